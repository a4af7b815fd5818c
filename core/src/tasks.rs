//! Work on the host, in tasks that a back end may share among its threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Lists;

/// Cheap items in one task.
const GRAIN: usize = 4096;

/// A function that runs `task(0)` to `task(count - 1)` and returns when all are done. Tasks go behind a
/// pointer: a copy of a thread pool's machinery for every closure would take longer to compile than all kernels.
#[derive(Clone, Copy, Debug)]
pub struct Tasks(pub fn(usize, &(dyn Fn(usize) + Sync)));

impl Tasks {
    /// One after another, on the caller's thread.
    pub const IN_TURN: Self = Self(|count, task| (0..count).for_each(task));

    /// These tasks, or [`IN_TURN`](Self::IN_TURN) if work on this many cheap items is not worth waking a thread for.
    pub fn for_items(self, count: usize) -> Self {
        if count > GRAIN { self } else { Self::IN_TURN }
    }

    /// One task for each input; the results in order.
    pub fn map<I: Send, R: Send>(self, inputs: impl IntoIterator<Item = I>, work: impl Fn(I) -> R + Sync) -> Vec<R> {
        let cells: Vec<_> = inputs.into_iter().map(|input| Mutex::new((Some(input), None))).collect();
        self.0(cells.len(), &|at| {
            let (input, result) = &mut *cells[at].lock().expect("a cell has one task");
            *result = input.take().map(&work);
        });
        cells.into_iter().map(|cell| cell.into_inner().ok().and_then(|cell| cell.1).expect("each has run")).collect()
    }

    /// Two tasks.
    pub fn join<A: Send, B: Send>(self, one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
        let (mut one, mut other, mut first, mut second) = (Some(one), Some(other), None, None);
        self.both([&mut || first = one.take().map(|one| one()), &mut || second = other.take().map(|other| other())]);
        first.zip(second).expect("both have run")
    }

    fn both(self, tasks: [&mut (dyn FnMut() + Send); 2]) {
        self.map(tasks, |task| task());
    }

    /// `map` of each item.
    pub fn each<I: Sync, T: Copy + Default + Send>(self, items: &[I], map: impl Fn(&I) -> T + Sync) -> Vec<T> {
        if items.len() <= GRAIN {
            return items.iter().map(map).collect();
        }
        let mut mapped = vec![T::default(); items.len()];
        self.map(mapped.chunks_mut(GRAIN).zip(items.chunks(GRAIN)), |(mapped, items)| {
            mapped.iter_mut().zip(items).for_each(|(cell, item)| *cell = map(item));
        });
        mapped
    }

    /// Calls `visit(index, row)` for each row of `items`, whose boundaries are `offsets`.
    pub fn for_each_row<T: Send>(self, offsets: &[usize], mut items: &mut [T], visit: impl Fn(usize, &mut [T]) + Sync) {
        let parts = (0..offsets.len() - 1).step_by(GRAIN).map(|first| {
            let ends = &offsets[first..offsets.len().min(first + GRAIN + 1)];
            (first, ends, items.split_off_mut(..ends[ends.len() - 1] - ends[0]).expect("offsets lie in the items"))
        });
        self.map(parts, |(first, ends, items)| {
            for (row, index) in ends.windows(2).zip(first..) {
                visit(index, &mut items[row[0] - ends[0]..row[1] - ends[0]]);
            }
        });
    }

    /// `map` of the items of each list, sorted and without repeats.
    pub fn mapped_sets(self, lists: &Lists, map: impl Fn(u32) -> u32 + Sync) -> Lists {
        let (items, offsets) =
            self.for_items(lists.len()).join(|| self.each(lists.items(), |&item| map(item)), || lists.offsets.clone());
        self.sets(Lists { offsets, items })
    }

    /// Each list sorted and without repeats.
    pub fn sets(self, lists: Lists) -> Lists {
        if lists.len() <= GRAIN {
            return lists.into_sets();
        }
        let (offsets, mut items) = lists.into_parts();
        let has_repeats = AtomicBool::new(false);
        self.for_each_row(&offsets, &mut items, |_, list| {
            if !list.is_sorted_by(|a, b| a < b) {
                list.sort_unstable();
                if !list.is_sorted_by(|a, b| a < b) {
                    has_repeats.store(true, Relaxed);
                }
            }
        });
        let sorted = Lists { offsets, items };
        if has_repeats.into_inner() { sorted.into_sets() } else { sorted }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_in_tasks_are_those_of_one_pass() {
        for modulus in [5, 1000] {
            let lists: Lists = (0..10_000).map(|at| (0..at % 8).map(move |nth| (at + 3 * nth) % modulus)).collect();
            assert_eq!(Tasks::IN_TURN.sets(lists.clone()), lists.into_sets());
        }
    }
}
