//! What the tests share: back ends, thread pools, and a plain hypergraph to compare with.

pub(crate) mod model;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

/// Makes a test for each back end from each of these functions, which take the back end.
macro_rules! on_every_backend {
    ($($body:ident),* $(,)?) => {$(
        mod $body {
            #[test]
            fn cpu() {
                super::$body(hypertide::Cpu::default());
            }
        }
    )*};
}

/// Runs a case for each seed below `cases`, on 1 to 4 threads in turn. A failure shows its seed last.
pub(crate) fn for_each_seed(cases: u64, case: impl Fn(&mut Pcg64Mcg) + Sync) {
    for seed in 0..cases {
        let threads = 1 + seed as usize % 4;
        println!("seed {seed}, {threads} threads");
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case(&mut Pcg64Mcg::seed_from_u64(seed)));
    }
}
