//! Running tasks in the caller's rayon pool.
#![allow(unsafe_code)]

use hypertide_core::{Result, Tasks};
use rayon::prelude::*;

use super::ranges::split_mut;

pub(crate) const POOL: Tasks = Tasks(|count, task| {
    if count == 1 || rayon::current_num_threads() == 1 {
        (0..count).for_each(task);
    } else {
        (0..count).into_par_iter().with_max_len(1).for_each(task);
    }
});

/// Runs one task for each input, and returns the results in order.
pub(crate) fn map_tasks<I: Send, R: Send>(inputs: impl IntoIterator<Item = I>, work: impl Fn(I) -> R + Sync) -> Vec<R> {
    POOL.map(inputs, work)
}

/// Runs one task that can fail for each input, and returns the results in order. After a failure, no more are started.
pub fn try_tasks<I: Send, R: Send>(
    inputs: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let failure = std::sync::OnceLock::new();
    let attempt = |input| failure.get().is_none().then(|| work(input).map_err(|error| _ = failure.set(error)).ok())?;
    let results = map_tasks(inputs, attempt);
    failure.into_inner().map_or_else(|| Ok(results.into_iter().flatten().collect()), Err)
}

/// Runs two tasks, and returns both results.
pub fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    POOL.join(one, other)
}

/// Builds a vector in parts of these lengths, each written by a task. `part(index)(place)` is a part's item at a place.
pub(crate) fn assemble<T: Send, F: FnMut(usize) -> T>(lengths: &[usize], part: impl Fn(usize) -> F + Sync) -> Vec<T> {
    let len = lengths.iter().sum();
    let mut items = Vec::with_capacity(len);
    crate::memory::pages::advise(&items);
    let fill = |(index, cells): (usize, &mut [std::mem::MaybeUninit<T>])| {
        let mut item = part(index);
        cells.iter_mut().enumerate().for_each(|(place, cell)| _ = cell.write(item(place)));
    };
    let cells = &mut items.spare_capacity_mut()[..len];
    if lengths.len() == 1 {
        fill((0, cells));
    } else {
        map_tasks(split_mut(cells, lengths.iter().copied()).into_iter().enumerate(), fill);
    }
    // SAFETY: the parts cover the first `len` cells, and `fill` has returned from each, having written all of it.
    unsafe { items.set_len(len) };
    items
}
