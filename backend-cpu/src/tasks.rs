//! Running tasks in the caller's rayon pool. Each goes through one function behind a pointer: a copy of
//! rayon's machinery for every closure would take longer to compile than all the kernels.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use hypertide_core::Result;
use parking_lot::Mutex;
use rayon::prelude::*;

fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count == 1 || rayon::current_num_threads() == 1 {
        (0..count).for_each(task);
    } else {
        (0..count).into_par_iter().with_max_len(1).for_each(task);
    }
}

/// One task for each input; the results in order.
pub(crate) fn map_tasks<I: Send, R: Send>(inputs: impl IntoIterator<Item = I>, work: impl Fn(I) -> R + Sync) -> Vec<R> {
    let cells: Vec<_> = inputs.into_iter().map(|input| Mutex::new((Some(input), None))).collect();
    run(cells.len(), &|at| {
        let (input, result) = &mut *cells[at].lock();
        *result = input.take().map(&work);
    });
    cells.into_iter().map(|cell| cell.into_inner().1.expect("each task has run")).collect()
}

/// The same for tasks that can fail. After a failure, no more are started.
pub(crate) fn try_tasks<I: Send, R: Send>(
    inputs: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let failure = std::sync::OnceLock::new();
    let attempt = |input| failure.get().is_none().then(|| work(input).map_err(|error| _ = failure.set(error)).ok())?;
    let results = map_tasks(inputs, attempt);
    failure.into_inner().map_or_else(|| Ok(results.into_iter().flatten().collect()), Err)
}

/// Two tasks.
pub(crate) fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    fn both(one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        rayon::join(one, other);
    }
    let (mut one, mut other, mut first, mut second) = (Some(one), Some(other), None, None);
    both(&mut || first = one.take().map(|one| one()), &mut || second = other.take().map(|other| other()));
    first.zip(second).expect("both have run")
}

/// `map(0)` to `map(len - 1)`, in tasks of `chunk` items.
pub(crate) fn tabulate<T: Send>(len: usize, chunk: usize, map: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut items = Vec::with_capacity(len);
    crate::pages::advise(&items);
    let fill = |(part, cells): (usize, &mut [MaybeUninit<T>])| {
        cells.iter_mut().enumerate().for_each(|(at, cell)| _ = cell.write(map(part * chunk + at)));
    };
    if chunk >= len {
        fill((0, &mut items.spare_capacity_mut()[..len]));
    } else {
        map_tasks(items.spare_capacity_mut()[..len].chunks_mut(chunk).enumerate(), fill);
    }
    // SAFETY: the chunks cover the first `len` cells, and `fill` has returned from each, having written all of it.
    unsafe { items.set_len(len) };
    items
}
