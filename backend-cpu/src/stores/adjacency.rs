//! What kernels read: lists that lie in memory as a few runs each.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::memory::{pipeline, prefetch};
use crate::parallel::{GRAIN, concat, is_shared, map_tasks};
use crate::schedule::OverlapGraph;
use crate::schedule::trace::{Array, Event, Touch};

/// A pass over scattered lists prefetches this many lists ahead.
pub(super) const AHEAD: usize = 8;

/// Returns the items of `all` from `lag` places after the start of `run` on. The run lies in `all`.
#[inline(always)]
pub(crate) fn lagged<'a>(all: &'a [u32], run: &[u32], lag: usize) -> &'a [u32] {
    all.get((run.as_ptr().addr() - all.as_ptr().addr()) / size_of::<u32>() + lag..).unwrap_or_default()
}

/// A list of distinct slots for each slot.
pub(crate) trait Adjacency: Sync {
    /// Whether [`trace`](Self::trace) does anything.
    const TRACED: bool = false;
    /// Whether the runs of a list ascend, in themselves and from one to the next. A kernel that needs ascending lists
    /// calls [`append_sorted`](Self::append_sorted).
    const SORTED: bool = true;
    /// Whether [`gather_from`](Self::gather_from) is faster than one [`gather`](Self::gather) after another.
    const SWEEPS: bool = false;

    fn slots(&self) -> usize;

    /// Visits a list, a contiguous run at a time. A run may be empty.
    fn try_runs<B>(&self, slot: u32, visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B>;

    /// Prefetches the entry that says where a list is.
    fn prefetch_place(&self, slot: u32);

    /// Prefetches the start of a list.
    fn prefetch_list(&self, slot: u32);

    /// Prefetches no more of a list than its first item needs.
    #[inline(always)]
    fn prefetch_start(&self, slot: u32) {
        self.prefetch_list(slot);
    }

    /// Prefetches the part of a list where a search for an arc starts.
    #[inline(always)]
    fn prefetch_arc(&self, from: u32, _to: u32) {
        self.prefetch_list(from);
    }

    /// Returns the overlap graph along whose chains a round over these lists runs, if there is one.
    fn overlap(&self) -> Option<&OverlapGraph> {
        None
    }

    #[inline(always)]
    fn trace(&self, _event: Event) {}

    #[inline(always)]
    fn trace_read(&self, array: Array, byte: usize) {
        self.trace(Event::Access { array, byte, write: false });
    }

    /// Reports the use of `values[index]` during a visit of one of these lists.
    #[inline(always)]
    fn touch<T>(&self, touch: Touch, values: &[T], index: usize) {
        self.touch_at(touch, values.as_ptr().addr(), index * size_of::<T>());
    }

    #[inline(always)]
    fn touch_at(&self, touch: Touch, base: usize, byte: usize) {
        let array = Array::Values { far: matches!(touch, Touch::ReadFar | Touch::WriteFar), base };
        self.trace(Event::Access { array, byte, write: matches!(touch, Touch::WriteOwn | Touch::WriteFar) });
    }

    /// Returns whether any weight may be other than 1.
    fn is_weighted(&self) -> bool {
        false
    }

    #[inline]
    fn for_each_weighted(&self, slot: u32, mut visit: impl FnMut(u32, f64)) {
        self.for_each(slot, |to| visit(to, 1.0));
    }

    /// Returns the weight of an arc that is there.
    fn find(&self, from: u32, to: u32) -> Option<f64> {
        self.contains(from, to).then_some(1.0)
    }

    /// Calls [`find`](Self::find) for some arcs, which may start past the last slot.
    fn find_all(&self, arcs: &[[u32; 2]]) -> Vec<Option<f64>> {
        let find = |arcs: &[[u32; 2]]| {
            let (mut found, slots) = (Vec::with_capacity(arcs.len()), self.slots());
            pipeline::<3>(
                arcs.len(),
                2 * AHEAD,
                #[inline(always)]
                |stage, at| match (stage, arcs[at], (arcs[at][0] as usize) < slots) {
                    (0, [from, _], true) => self.prefetch_place(from),
                    (1, [from, to], true) => self.prefetch_arc(from, to),
                    (2, [from, to], is_inside) => found.push(if is_inside { self.find(from, to) } else { None }),
                    _ => {}
                },
            );
            found
        };
        if is_shared(arcs.len()) { concat(map_tasks(arcs.chunks(GRAIN), find)) } else { find(arcs) }
    }

    /// Returns whether a sorted list has an item.
    #[inline]
    fn contains(&self, from: u32, to: u32) -> bool {
        debug_assert!(Self::SORTED);
        let search = |run: &[u32]| match run.last() {
            Some(&last) if last >= to => Break(run.binary_search(&to).is_ok()),
            _ => Continue(()),
        };
        self.try_runs(from, search) == Break(true)
    }

    #[inline(always)]
    fn for_each_run(&self, slot: u32, mut visit: impl FnMut(&[u32])) {
        let _ = self.try_runs::<()>(
            slot,
            #[inline(always)]
            |run| {
                visit(run);
                Continue(())
            },
        );
    }

    #[inline(always)]
    fn for_each(&self, slot: u32, mut visit: impl FnMut(u32)) {
        self.for_each_run(
            slot,
            #[inline(always)]
            |run| run.iter().for_each(|&to| visit(to)),
        );
    }

    /// Appends a list in ascending order.
    #[inline]
    fn append_sorted(&self, slot: u32, items: &mut Vec<u32>) {
        let start = items.len();
        self.for_each_run(slot, |run| items.extend_from_slice(run));
        if !Self::SORTED {
            // The stable sort merges the ascending runs that it finds.
            items[start..].sort();
        }
    }

    #[inline(always)]
    fn any(&self, slot: u32, mut test: impl FnMut(u32) -> bool) -> bool {
        self.try_runs(slot, |run| if run.iter().any(|&to| test(to)) { Break(()) } else { Continue(()) }).is_break()
    }

    #[inline]
    fn degree(&self, slot: u32) -> usize {
        let mut degree = 0;
        self.for_each_run(slot, |run| degree += run.len());
        degree
    }

    /// Returns what lies in memory from about a hundred items after a run on: the lists of the next slots, and gaps.
    #[inline(always)]
    fn beyond(&self, _slot: u32, _run: &[u32]) -> &[u32] {
        &[]
    }

    /// Returns the sum of `values`, which are finite, over a list. A pass `in_order` of the slots prefetches the values
    /// of later lists, if they are too many for the cache.
    #[inline(always)]
    fn gather(&self, slot: u32, values: &[f64], in_order: bool) -> f64 {
        const TOO_MANY: usize = 1 << 18;
        static KEPT: [[f64; 4]; 4] = [[1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 1.0, 1.0, 0.0], [1.0; 4]];
        let (mut sum, prefetches) = (0.0, in_order && !Self::TRACED && values.len() > TOO_MANY);
        self.for_each_run(
            slot,
            #[inline(always)]
            |run| {
                let Some(last) = run.len().checked_sub(1) else { return };
                run.iter().for_each(|&to| self.touch(Touch::ReadFar, values, to as usize));
                let mut later = if prefetches { self.beyond(slot, run) } else { &[] }.as_chunks::<4>().0.iter();
                let mut prefetch_next = || {
                    if let Some(four) = later.next() {
                        prefetch(four, 256);
                        four.iter().for_each(|&to| prefetch(values, to as usize));
                    }
                };
                // Most lists are short, and the end of a loop over one is mispredicted. So items go four at
                // a time, and those past the end add zero.
                let (fours, rest) = run.split_at(last / 4 * 4);
                for four in fours.as_chunks::<4>().0 {
                    prefetch_next();
                    four.iter().for_each(|&to| sum += values[to as usize]);
                }
                prefetch_next();
                for (at, kept) in KEPT[last % 4].iter().enumerate() {
                    sum += kept * values[rest[at.min(last % 4)] as usize];
                }
            },
        );
        sum
    }

    /// Writes the sum of `values` over the list of each slot from `first` on. The slots are one chunk of a traversal.
    fn gather_from(&self, first: usize, values: &[f64], sums: &mut [f64]) {
        sums.iter_mut().zip(first as u32..).for_each(|(sum, slot)| *sum = self.gather(slot, values, true));
    }

    /// Prefetches the start of a list that a pass in the order of the slots will reach later. The processor's own
    /// prefetcher loses its way at the gaps between lists.
    #[inline(always)]
    fn prefetch_list_after(&self, slot: usize) {
        self.prefetch_start((slot + 4 * AHEAD).min(self.slots() - 1) as u32);
    }

    /// Prefetches the lists that a pass over `slots` will reach soon after index `at`.
    #[inline(always)]
    fn prefetch_after(&self, slots: &[u32], at: usize) {
        if let Some(&later) = slots.get(at + 2 * AHEAD) {
            self.prefetch_place(later);
        }
        if let Some(&soon) = slots.get(at + AHEAD) {
            self.prefetch_list(soon);
        }
    }

    /// Visits slots in order, and prefetches the lists of the next few.
    #[inline(always)]
    fn visit_prefetching(&self, slots: &[u32], mut visit: impl FnMut(u32)) {
        for (at, &slot) in slots.iter().enumerate() {
            self.prefetch_after(slots, at);
            visit(slot);
        }
    }
}
