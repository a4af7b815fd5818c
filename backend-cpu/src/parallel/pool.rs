//! Scratch memory that tasks borrow and give back, and tasks of balanced cost.

use std::ops::Range;

use hypertide_core::{Monitor, Result};
use parking_lot::Mutex;

use super::ranges::{GRAIN, ranges};
use super::tasks::{map_tasks, try_tasks};

/// Scratch values, at most one for each task that runs at a time. The lock is taken twice a task.
#[derive(Debug, Default)]
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default + Send> Pool<T> {
    /// Lends a value to `work`. After a failure the value may be dirty, so it is dropped.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let mut scratch = self.0.lock().pop().unwrap_or_default();
        let result = work(&mut scratch)?;
        self.0.lock().push(scratch);
        Ok(result)
    }

    /// Returns the scratch values, for work that leaves its results in them.
    pub fn into_values(self) -> Vec<T> {
        self.0.into_inner()
    }

    /// Runs `work` on ranges that cover `0..count`, in parallel, and returns its results in order. `cost` estimates an
    /// item's nanoseconds, and progress is reported in the same unit.
    pub fn run<R: Send>(
        &self,
        count: usize,
        cost: impl Fn(usize) -> u64 + Sync,
        monitor: &Monitor,
        work: impl Fn(&mut T, Range<usize>) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let run = |(range, cost): (Range<usize>, u64)| {
            let result = self.with(|scratch| work(scratch, range))?;
            monitor.advance(cost).map(|()| result)
        };
        try_tasks(tasks(count, &cost), run)
    }

    /// Works as [`run`](Self::run) does, but calls `add(scratch, item, result)` for each item. Each task has one
    /// result, which starts as the default.
    pub fn accumulate<R: Default + Send>(
        &self,
        count: usize,
        cost: impl Fn(usize) -> u64 + Sync,
        monitor: &Monitor,
        add: impl Fn(&mut T, usize, &mut R) -> Result<()> + Sync,
    ) -> Result<Vec<R>> {
        self.run(count, cost, monitor, |scratch, mut range| {
            let mut result = R::default();
            range.try_for_each(|at| add(scratch, at, &mut result)).map(|()| result)
        })
    }
}

/// Cuts `0..count` into ranges, each with its cost. They are short at first, so that small jobs spread too, and never
/// so long that cancelling has to wait.
fn tasks(count: usize, cost: &(impl Fn(usize) -> u64 + Sync)) -> Vec<(Range<usize>, u64)> {
    const SHORTEST: u64 = 60_000;
    const LONGEST: u64 = 20_000_000;
    let stretches = ranges(count, 2 * GRAIN);
    let parts = (32 * rayon::current_num_threads() / stretches.len()) as u64;
    let cut = |stretch: Range<usize>| {
        let (mut tasks, mut start, mut sum, mut total) = (Vec::new(), stretch.start, 0_u64, 0_u64);
        for at in stretch.clone() {
            sum = sum.saturating_add(cost(at));
            if sum >= (total / parts).clamp(SHORTEST, LONGEST) || at + 1 == stretch.end {
                tasks.push((start..at + 1, sum));
                (start, total, sum) = (at + 1, total.saturating_add(sum), 0);
            }
        }
        tasks
    };
    map_tasks(stretches, cut).concat()
}

/// Returns the cost of all items below `count`.
pub fn total(count: usize, cost: impl Fn(usize) -> u64 + Sync) -> u64 {
    let parts = map_tasks(ranges(count, 2 * GRAIN), |part| part.map(&cost).fold(0, u64::saturating_add));
    parts.into_iter().fold(0, u64::saturating_add)
}
