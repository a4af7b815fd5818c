//! Timing, thread pools and tables.

use std::hint::black_box;
use std::time::Instant;

use rayon::prelude::*;

/// What `work` returns, and its seconds.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The median of the seconds that `run` returns.
pub(crate) fn median(mut run: impl FnMut() -> f64) -> f64 {
    in_turn::<1>(|_| run())[0]
}

/// The median seconds of each of some jobs. They take turns, so that all meet the same state of the machine:
/// five times, or as often as starts within five seconds.
pub(crate) fn in_turn<const N: usize>(mut run: impl FnMut(usize) -> f64) -> [f64; N] {
    let (start, mut turns) = (Instant::now(), Vec::<[f64; N]>::new());
    while turns.is_empty() || (turns.len() < 5 && start.elapsed().as_secs() < 5) {
        turns.push(std::array::from_fn(&mut run));
    }
    std::array::from_fn(|job| {
        turns.sort_by(|a, b| a[job].total_cmp(&b[job]));
        turns[turns.len() / 2][job]
    })
}

/// The median of each figure over some runs.
pub(crate) fn medians<const RUNS: usize, const FIGURES: usize>(runs: [[f64; FIGURES]; RUNS]) -> [f64; FIGURES] {
    std::array::from_fn(|figure| {
        let mut values = runs.map(|run| run[figure]);
        values.sort_by(f64::total_cmp);
        values[RUNS / 2]
    })
}

/// The seconds that `run` returns on one thread and on two.
pub(crate) fn one_and_two(run: impl Fn() -> f64 + Sync) -> [f64; 2] {
    in_turn(|job| on_threads(job + 1, &run))
}

/// Runs `work` in a pool of this many threads.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("a thread pool").install(work)
}

/// Starts a table with these columns, which ` | ` separates.
pub(crate) fn table(columns: &str) {
    println!("\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// What two threads gain on a loop that shares nothing: the most that any kernel can.
pub(crate) fn machine() {
    let spin = |seed: u64| (0..2_000_000).fold(seed, |state, _| black_box(state.wrapping_mul(3) ^ state >> 7));
    let [one, two] = one_and_two(|| timed(|| (0..100).into_par_iter().map(spin).max()).1);
    table("Loop | Two threads against one");
    println!("| trivially parallel | {:.2}× |", one / two);
}
