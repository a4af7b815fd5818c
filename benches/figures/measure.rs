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

/// The median of the seconds that `run` returns: of five runs, or of those that start within three seconds.
pub(crate) fn median(mut run: impl FnMut() -> f64) -> f64 {
    let (start, mut seconds) = (Instant::now(), vec![run()]);
    while seconds.len() < 5 && start.elapsed().as_secs() < 3 {
        seconds.push(run());
    }
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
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
    let seconds = |threads| on_threads(threads, || median(|| timed(|| (0..100).into_par_iter().map(spin).max()).1));
    table("Loop | Two threads against one");
    println!("| trivially parallel | {:.2}× |", seconds(1) / seconds(2));
}

/// The memory that the process holds, as Linux reports it; NaN elsewhere.
pub(crate) mod megabytes {
    fn field(name: &str) -> f64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let value = status.lines().find_map(|line| line.strip_prefix(name)?.trim().strip_suffix(" kB")?.parse().ok());
        value.unwrap_or(f64::NAN) / 1e3
    }

    /// The most since [`reset_peak`].
    pub(crate) fn peak() -> f64 {
        field("VmHWM:")
    }

    /// What the allocator has kept from earlier work still counts afterwards.
    pub(crate) fn reset_peak() {
        let _ = std::fs::write("/proc/self/clear_refs", "5");
    }
}
