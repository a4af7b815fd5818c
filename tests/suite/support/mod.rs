//! What the tests share: back ends, thread pools, and a plain hypergraph to compare with.

pub(crate) mod model;

use std::cell::Cell;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

thread_local! {
    /// Whether this test runs on the stand-in for a GPU, which is slow.
    static SLOW: Cell<bool> = const { Cell::new(false) };
}

/// `usual`, or `less` on the stand-in for a GPU.
pub(crate) fn effort<T>(usual: T, less: T) -> T {
    if SLOW.get() { less } else { usual }
}

/// Makes a test for each back end from each of these functions, which take the back end.
macro_rules! on_every_backend {
    ($($body:ident),* $(,)?) => {$(
        mod $body {
            #[test]
            fn cpu() {
                super::$body(hypertide::Cpu::default());
            }

            #[test]
            #[cfg(feature = "cuda")]
            fn cuda() {
                super::$body(crate::support::cuda());
            }
        }
    )*};
}

/// Runs a case for each seed below `cases`, on 1 to 4 threads in turn. A failure shows its seed last.
pub(crate) fn for_each_seed(cases: u64, case: impl Fn(&mut Pcg64Mcg) + Sync) {
    for seed in 0..effort(cases, cases.div_ceil(4)) {
        let threads = 1 + seed as usize % 4;
        println!("seed {seed}, {threads} threads");
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case(&mut Pcg64Mcg::seed_from_u64(seed)));
    }
}

/// The first GPU, or the stand-in under `backend-cuda/without-gpu`.
#[cfg(feature = "cuda")]
pub(crate) fn cuda() -> hypertide::Cuda {
    let cuda = hypertide::Cuda::new(0).unwrap_or_else(|error| panic!("{error}; see backend-cuda/without-gpu"));
    SLOW.set(cuda.name() == "stand-in" && std::env::var_os("HYPERTIDE_ALL_SEEDS").is_none());
    cuda
}
