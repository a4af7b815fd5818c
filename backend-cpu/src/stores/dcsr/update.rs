//! Phase one: edits go into their leaves, unsorted, each under its leaf's lock.
//!
//! A full leaf takes no edit, not even a deletion, and so stays full. The edits of one arc therefore split into a first
//! part, applied in order, and a rest, spilled in order. The spills are then sorted and resolved arc by arc, which
//! finds repeats without searching any overflow list and keeps a batch that is aimed at one leaf from going quadratic.

use std::ops::{Range, RangeInclusive};

use hypertide_core::backend::{EdgeEdits, Edit};
use hypertide_core::{Density, Tasks};

use super::Dcsr;
use super::rebalance::Overflow;
use crate::memory::{pipeline, prefetch, prefetch_address};
use crate::parallel::sync::Relaxed;
use crate::parallel::{POOL, map_tasks};
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcEdit, EditReport, Orientation, arcs_of, group_arcs, group_by_arc};

/// Fewer edits than this take less time than waking another thread, and need no locks.
const PARALLEL: usize = 512;
/// From this many edits on, grouping the arcs by ranges of vertices gains more than it costs.
const PARTITION: usize = 4096;
/// The number of ranges of vertices. With the fewest, those that have hubs do not hold the other threads up. With the
/// most, the leaves of one stay in the cache, and so do the places that grouping writes to.
const RANGES: RangeInclusive<usize> = 128..=1024;
const EDITS_IN_RANGE: usize = 256;
/// An arc goes through four stages, this many arcs apart. Each stage prefetches what the next one reads.
const LAG: usize = 6;
const RING: usize = 32;
const CELLS_IN_LINE: usize = 16;

/// What phase one leaves for phase two.
#[derive(Debug, Default)]
pub(super) struct UpdateLog {
    pub(super) report: EditReport,
    /// Edits that met a full leaf. They hold no position, since that could go stale.
    pub(super) spills: Vec<ArcEdit>,
    /// Leaves that fell under their lower bound.
    pub(super) underfull: Vec<usize>,
}

impl UpdateLog {
    pub(super) fn merge(mut self, mut other: Self) -> Self {
        self.report = self.report.merge(other.report);
        self.spills.append(&mut other.spills);
        self.underfull.append(&mut other.underfull);
        self
    }
}

impl<const LEAF: usize, const BITS: u32> Dcsr<LEAF, BITS> {
    pub(super) fn update(&mut self, edits: &EdgeEdits, orientation: Orientation) -> UpdateLog {
        let (len, threads) = (edits.ends.len(), rayon::current_num_threads);
        if len >= PARTITION
            && let Some(log) = self.update_by_ranges(edits, orientation, POOL, threads())
        {
            return log;
        }
        if len < PARALLEL || threads() == 1 {
            // SAFETY: this thread has the whole array.
            return unsafe { self.edit_all(edits, &arcs_of(edits, orientation, 0..len), 0..usize::MAX) };
        }
        let tasks = (len / (PARALLEL / 2)).min(8 * threads());
        let first = edits.kinds[0];
        let mut shares: Vec<_> = (0..tasks).map(|_| Vec::with_capacity(len / tasks * 9 / 8)).collect();
        if first != Edit::Set && edits.kinds.iter().all(|&kind| kind == first) {
            // The edits commute, so any thread may take any of them.
            shares
                .iter_mut()
                .zip(0..)
                .for_each(|(share, task)| share.extend(len * task / tasks..len * (task + 1) / tasks));
        } else {
            // All edits of one edge go to one task, which keeps their order.
            for (index, &[from, to]) in edits.ends.iter().enumerate() {
                let hash = from.wrapping_add(to).wrapping_mul(0x9e37_79b9);
                shares[((u64::from(hash) * tasks as u64) >> 32) as usize].push(index);
            }
        }
        // SAFETY: all threads lock every leaf.
        let edit =
            |share: Vec<usize>| unsafe { self.edit_all(edits, &arcs_of(edits, orientation, share.into_iter()), 0..0) };
        map_tasks(shares, edit).into_iter().fold(UpdateLog::default(), UpdateLog::merge)
    }

    /// Gives each task the arcs of one range of vertices. Its offsets then stay in the cache, and only the leaves at
    /// its two ends need locks. It does nothing and returns `None` if one range would hold the other `threads` up. The
    /// `pool` is a parameter so that loom can run the tasks.
    pub(super) fn update_by_ranges(
        &mut self,
        edits: &EdgeEdits,
        orientation: Orientation,
        pool: Tasks,
        threads: usize,
    ) -> Option<UpdateLog> {
        let slots = self.slots();
        let shift = slots
            .div_ceil((edits.ends.len() / EDITS_IN_RANGE).clamp(*RANGES.start(), *RANGES.end()).max(8 * threads))
            .next_power_of_two()
            .ilog2();
        let tasks = slots.div_ceil(1 << shift);
        let (starts, arcs) = group_arcs(edits, orientation, tasks, |from| from >> shift);
        let largest = starts.windows(2).map(|ends| ends[1] - ends[0]).max()?;
        if threads > 1 && largest > 3 * orientation.arcs() * edits.ends.len() / threads / 2 {
            return None;
        }
        let edit = |task: usize| {
            let own = self.leaves_within(task << shift..slots.min((task + 1) << shift));
            // SAFETY: no other task has an arc in those leaves, and all lock the rest.
            unsafe { self.edit_all(edits, &arcs[starts[task]..starts[task + 1]], own) }
        };
        Some(pool.map(0..tasks, edit).into_iter().fold(UpdateLog::default(), UpdateLog::merge))
    }

    /// Returns the leaves in which no other vertex than these has a place for an arc.
    fn leaves_within(&self, vertices: Range<usize>) -> Range<usize> {
        let leaf = |vertex: usize| self.offsets.get(vertex) / LEAF;
        leaf(vertices.start) + 1..leaf(vertices.end)
    }

    /// Applies some arcs' edits in order. While one is edited, the offsets, heads and leaves of later ones
    /// are on their way from memory. It locks each leaf that is not its `own`.
    ///
    /// # Safety
    /// Other threads use the array only through this function, and have no arc in `own` nor own a leaf of these arcs.
    pub(super) unsafe fn edit_all(&self, edits: &EdgeEdits, arcs: &[ArcEdit], own: Range<usize>) -> UpdateLog {
        let (mut log, mut leaves) = (UpdateLog::default(), [0; RING]);
        pipeline::<4>(
            arcs.len(),
            LAG,
            #[inline(always)]
            |stage, at| {
                let (arc, leaf) = (arcs[at], &mut leaves[at % RING]);
                match stage {
                    0 => self.prefetch_place(arc.from),
                    1 => self.prefetch_heads(arc),
                    2 => *leaf = self.locate(arc, own.is_empty()),
                    _ => {
                        let _guard = (!own.contains(leaf)).then(|| self.locks[*leaf].lock());
                        // SAFETY: this thread holds the leaf's lock, or owns the leaf.
                        unsafe { self.edit(*leaf, arc, edits, &mut log) };
                    }
                }
            },
        );
        log
    }

    /// Prefetches the heads and lengths that lead to an arc's leaf.
    #[inline(always)]
    fn prefetch_heads(&self, arc: ArcEdit) {
        let first = self.span(arc.from).start / LEAF;
        prefetch(&self.heads, first + 1);
        prefetch(&self.lens, first);
    }

    /// Finds an arc's leaf, and prefetches the part of it that an edit reads or shifts.
    #[inline(always)]
    fn locate(&self, arc: ArcEdit, locks: bool) -> usize {
        let leaf = self.leaf_of(arc.from, arc.to);
        if locks {
            prefetch(&self.locks, leaf);
        }
        // A fixed number of prefetches, some for the same line, costs less than a mispredicted loop.
        let (first, last) = (self.span(arc.from).start.max(leaf * LEAF), leaf * LEAF + self.len_of(leaf));
        for line in 0..LEAF / 2 / CELLS_IN_LINE + 1 {
            prefetch_address(self.cells.address(last.min(first + line * CELLS_IN_LINE)));
        }
        leaf
    }

    /// Applies one edit to its leaf, or spills it if the leaf is full.
    ///
    /// # Safety
    /// No other thread uses the leaf.
    #[inline(always)]
    unsafe fn edit(&self, leaf: usize, arc: ArcEdit, edits: &EdgeEdits, log: &mut UpdateLog) {
        if self.len_of(leaf) == LEAF {
            return log.spills.push(arc);
        }
        // SAFETY: the caller has the leaf to itself. For that reason too, the rank is found only now.
        unsafe {
            let (rank, present) = self.rank(leaf, arc.from, arc.to);
            log.report.record(edits, arc, present.then(|| self.weight_at(leaf * LEAF + rank)));
            match (edits.kinds[arc.index], present) {
                (Edit::Insert, true) => {}
                (Edit::Insert, false) => self.insert(leaf, rank, arc, 1.0),
                (Edit::Set, true) => self.set_weight(leaf, rank, edits.weights[arc.index]),
                (Edit::Set, false) => self.insert(leaf, rank, arc, edits.weights[arc.index]),
                (Edit::Delete, true) => self.remove(leaf, rank, arc.from, &mut log.underfull),
                (Edit::Delete, false) => {}
            }
        }
    }

    /// Works out the net effect of the spills, and carries out all of it but the insertions.
    pub(super) fn resolve_spills(&mut self, edits: &EdgeEdits, log: &mut UpdateLog) -> Vec<Overflow> {
        let mut overflow = Vec::with_capacity(log.spills.len());
        // Arcs come in ascending order, so a removal never shifts a rank that was found before it.
        for (from, to, run) in group_by_arc(&mut log.spills) {
            let leaf = self.leaf_of(from, to);
            // SAFETY: this thread has the whole array.
            unsafe {
                let (rank, present) = self.rank(leaf, from, to);
                let before = present.then(|| self.weight_at(leaf * LEAF + rank));
                match (present, log.report.replay(edits, run, before)) {
                    (true, Some(weight)) => self.set_weight(leaf, rank, weight),
                    (true, None) => self.remove(leaf, rank, from, &mut log.underfull),
                    (false, Some(weight)) => overflow.push(Overflow { leaf, rank: rank as u32, cell: to, weight }),
                    (false, None) => {}
                }
            }
        }
        overflow
    }

    /// Inserts an arc at its rank in a leaf that has room.
    ///
    /// # Safety
    /// No other thread uses the leaf.
    #[inline(always)]
    unsafe fn insert(&self, leaf: usize, rank: usize, arc: ArcEdit, weight: f64) {
        fn shift_in<T: Copy>(cells: &mut [T], rank: usize, len: usize, value: T) {
            cells.copy_within(rank..len, rank + 1);
            cells[rank] = value;
        }
        let len = self.len_of(leaf);
        // SAFETY: the caller has the leaf to itself.
        shift_in(unsafe { self.cells.write(leaf) }, rank, len, arc.to);
        if let Some(weights) = &self.weights {
            // SAFETY: as above.
            shift_in(unsafe { weights.write(leaf) }, rank, len, weight);
        }
        self.shifted(leaf, len, arc.from, 1);
    }

    /// Removes the arc at a rank, and lists the leaf if that makes it underfull.
    ///
    /// # Safety
    /// No other thread uses the leaf.
    #[inline(always)]
    unsafe fn remove(&self, leaf: usize, rank: usize, from: u32, underfull: &mut Vec<usize>) {
        let len = self.len_of(leaf);
        // SAFETY: the caller has the leaf to itself.
        unsafe { self.cells.write(leaf) }.copy_within(rank + 1..len, rank);
        if let Some(weights) = &self.weights {
            // SAFETY: as above.
            unsafe { weights.write(leaf) }.copy_within(rank + 1..len, rank);
        }
        self.shifted(leaf, len, from, -1);
        if Density::is_underfull(LEAF, len - 1) && !Density::is_underfull(LEAF, len) {
            underfull.push(leaf);
        }
    }

    /// Sets the weight of the arc at a rank.
    ///
    /// # Safety
    /// No other thread uses the leaf.
    unsafe fn set_weight(&self, leaf: usize, rank: usize, weight: f64) {
        if let Some(weights) = &self.weights {
            // SAFETY: the caller has the leaf to itself.
            let weights = unsafe { weights.write(leaf) };
            weights[rank] = weight;
        }
    }

    /// Records that a leaf of `len` cells gained or lost an arc of `from`, which moved the later sentinels in it.
    #[inline(always)]
    fn shifted(&self, leaf: usize, len: usize, from: u32, by: i32) {
        self.lens[leaf].store(len.wrapping_add_signed(by as isize) as u8, Relaxed);
        self.offsets.shift(from as usize + 1, (leaf + 1) * LEAF, by);
    }
}
