//! Work on the host, in tasks that a back end may share among its threads.

use std::sync::Mutex;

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

    /// Each list sorted and without repeats.
    pub fn sets(self, lists: Lists) -> Lists {
        if lists.len() <= GRAIN {
            return lists.into_sets();
        }
        let (offsets, mut items) = lists.into_parts();
        let mut rest = &mut items[..];
        let parts = (0..offsets.len() - 1).step_by(GRAIN).map(|first| {
            let ends = &offsets[first..offsets.len().min(first + GRAIN + 1)];
            (ends, rest.split_off_mut(..ends[ends.len() - 1] - ends[0]).expect("offsets lie in the items"))
        });
        let distinct = self.map(parts, |(ends, items)| {
            ends.windows(2).fold(true, |distinct, list| {
                let list = &mut items[list[0] - ends[0]..list[1] - ends[0]];
                list.sort_unstable();
                distinct & list.is_sorted_by(|a, b| a < b)
            })
        });
        let sorted = Lists::from_parts(offsets, items).expect("the offsets are the same");
        if distinct.contains(&false) { sorted.into_sets() } else { sorted }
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
