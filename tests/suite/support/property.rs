//! Runs properties on proptest's cases, which are the same in every run.

use std::panic;
use std::sync::Once;
use std::thread;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestError, TestRunner};
use rayon::ThreadPoolBuilder;

use super::effort;

/// The name of the threads whose panics are not printed, since shrinking causes thousands.
const QUIET: &str = "shrinking";

/// Shrinking ends after this many milliseconds, with the smallest case so far.
const PATIENCE: u32 = 60_000;

fn runner(seed: u64) -> TestRunner {
    TestRunner::new(Config {
        cases: 1,
        failure_persistence: None,
        max_shrink_iters: 1 << 20,
        max_shrink_time: PATIENCE,
        rng_algorithm: RngAlgorithm::XorShift,
        rng_seed: RngSeed::Fixed(seed),
        ..Config::default()
    })
}

fn silence_quiet_threads() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if thread::current().name() != Some(QUIET) {
                print(info);
            }
        }));
    });
}

/// Checks a property on `cases` values, on 1 to 4 threads in turn. A failure shows the smallest value that still fails.
///
/// Shrinking may empty any list, so a property must also hold for the empty ones.
pub(crate) fn for_all<T: Clone + Send + std::fmt::Debug>(
    cases: u64,
    values: impl Strategy<Value = T>,
    property: impl Fn(T) + Sync,
) {
    silence_quiet_threads();
    for seed in 0..effort(cases, cases.div_ceil(4)) {
        let threads = 1 + seed as usize % 4;
        let pool = |name: &'static str| {
            ThreadPoolBuilder::new().num_threads(threads).thread_name(move |_| name.into()).build().unwrap()
        };
        let quiet = pool(QUIET);
        let outcome = runner(seed).run(&values, |value| {
            quiet.install(|| property(value));
            Ok(())
        });
        if let Err(TestError::Fail(reason, smallest)) = outcome {
            println!("Case {seed} fails on {threads} threads, and shrinks to {smallest:?}");
            // One more run prints where it fails.
            pool("smallest").install(|| property(smallest));
            panic!("it fails only now and then: {reason}");
        }
        outcome.unwrap();
    }
}

/// Endless values that never shrink, for data that is only the setting of a test.
pub(crate) fn samples<S: Strategy>(values: S) -> impl Iterator<Item = S::Value> {
    let mut runner = runner(1);
    std::iter::repeat_with(move || values.new_tree(&mut runner).unwrap().current())
}

#[test]
#[should_panic(expected = "[50, 50]")]
fn a_failure_in_a_long_list_shrinks_to_its_cause() {
    for_all(1, super::list(0..100, Just(5000)), |numbers| {
        assert!(numbers.iter().filter(|&&number| number >= 50).count() < 2, "{numbers:?}");
    });
}
