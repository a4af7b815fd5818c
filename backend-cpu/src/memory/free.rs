//! How much memory this process could still take.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use sysinfo::System;

/// Asking the system takes as long as a small computation, so an answer serves for this long.
const FRESH: Duration = Duration::from_secs(1);

/// Returns the bytes that are available, swap included and within the limit of a container, if the system tells.
pub(crate) fn free_bytes() -> Option<u64> {
    static LAST: Mutex<Option<(Instant, u64)>> = Mutex::new(None);
    // The lock is never waited for, so that a forked child cannot hang on it.
    let known = LAST.try_lock().and_then(|last| *last).filter(|(when, _)| when.elapsed() < FRESH);
    let (when, bytes) = known.unwrap_or_else(|| (Instant::now(), ask()));
    LAST.try_lock().into_iter().for_each(|mut last| *last = Some((when, bytes)));
    (bytes > 0).then_some(bytes)
}

fn ask() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    // A container's cached files count as used, although they give way, so only its resident memory is taken off.
    let in_container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    system.available_memory().min(in_container.unwrap_or(u64::MAX)).saturating_add(system.free_swap())
}
