//! Phase one: edits go into their leaves, unsorted, each under its leaf's lock.
//!
//! A full leaf takes no edit, not even a deletion, and so stays full. The edits of one arc therefore
//! split into a first part, applied in order, and a rest, spilled in order. The spills are then sorted
//! and settled arc by arc, which finds repeats without searching any overflow list and keeps a batch
//! that is aimed at one leaf from going quadratic.

use std::sync::atomic::Ordering::Relaxed;

use hypertide_core::Density;
use hypertide_core::backend::{EdgeEdits, Edit};
use rayon::prelude::*;

use super::Dcsr;
use super::rebalance::Overflow;
use crate::edges::{ArcEdit, Orientation, Tally, settle_arcs};
use crate::engine::Adjacency;
use crate::simd::prefetch_address;

/// Fewer edits than this take less time than waking another thread, and need no locks.
const PARALLEL: usize = 512;
/// Arcs whose memory is asked for together, before any of them is edited.
const GROUP: usize = 32;
const CELLS_IN_LINE: usize = 16;

/// What phase one leaves for phase two.
#[derive(Debug, Default)]
pub(super) struct Harvest {
    pub(super) tally: Tally,
    /// Edits that met a full leaf. They hold no position, since that could go stale.
    pub(super) spills: Vec<ArcEdit>,
    /// Leaves that fell under their lower bound.
    pub(super) starved: Vec<usize>,
}

impl Harvest {
    pub(super) fn merge(mut self, mut other: Self) -> Self {
        self.tally.gained += other.tally.gained;
        self.tally.absent += other.tally.absent;
        self.spills.append(&mut other.spills);
        self.starved.append(&mut other.starved);
        self
    }
}

impl<const LEAF: usize> Dcsr<LEAF> {
    pub(super) fn update(&mut self, edits: &EdgeEdits, orientation: Orientation) -> Harvest {
        let len = edits.ends.len();
        if len < PARALLEL || rayon::current_num_threads() == 1 {
            // SAFETY: this thread has the whole array.
            return unsafe { self.edit_all::<false>(edits, orientation, 0..len) };
        }
        let tasks = (len / (PARALLEL / 2)).min(8 * rayon::current_num_threads());
        let first = edits.kinds[0];
        if first != Edit::Set && edits.kinds.iter().fold(true, |same, &kind| same & (kind == first)) {
            // The edits commute, so any thread may take any of them.
            let shares = (0..tasks).into_par_iter().map(|task| len * task / tasks..len * (task + 1) / tasks);
            // SAFETY: all threads lock.
            let harvests = shares.map(|share| unsafe { self.edit_all::<true>(edits, orientation, share) });
            return harvests.reduce(Harvest::default, Harvest::merge);
        }
        // All edits of one edge go to one task, which keeps their order.
        let mut shares: Vec<_> = (0..tasks).map(|_| Vec::with_capacity(len / tasks * 9 / 8)).collect();
        for (index, &[from, to]) in edits.ends.iter().enumerate() {
            let hash = from.wrapping_add(to).wrapping_mul(0x9e37_79b9);
            shares[((u64::from(hash) * tasks as u64) >> 32) as usize].push(index);
        }
        // SAFETY: all threads lock.
        let edit = |share: Vec<usize>| unsafe { self.edit_all::<true>(edits, orientation, share.into_iter()) };
        shares.into_par_iter().map(edit).reduce(Harvest::default, Harvest::merge)
    }

    /// Applies some of the edits in order. While one group of arcs is edited, the leaves of the next
    /// and the offsets of the one after are on their way from memory.
    ///
    /// # Safety
    /// No other thread uses the array, except, if `LOCK`, through this same function.
    pub(super) unsafe fn edit_all<const LOCK: bool>(
        &self,
        edits: &EdgeEdits,
        orientation: Orientation,
        indices: impl Iterator<Item = usize>,
    ) -> Harvest {
        let mut harvest = Harvest::default();
        let mut ring = [(ArcEdit::default(), 0); 2 * GROUP];
        let (mut taken, mut located, mut done) = (0, 0, 0);
        let mut finish = |(arc, leaf): (ArcEdit, usize)| {
            let _guard = LOCK.then(|| self.locks[leaf].lock());
            // SAFETY: this thread holds the leaf's lock, or has the whole array.
            unsafe { self.edit(leaf, arc, edits, &mut harvest) };
        };
        for index in indices {
            orientation.for_each_arc(edits.ends[index], |from, to| {
                self.prefetch_place(from);
                ring[taken % ring.len()].0 = ArcEdit { from, to, index };
                taken += 1;
                if taken - located > GROUP / 2 {
                    self.locate::<LOCK>(&mut ring[located % (2 * GROUP)]);
                    located += 1;
                }
                if located - done > GROUP / 2 {
                    finish(ring[done % ring.len()]);
                    done += 1;
                }
            });
        }
        (located..taken).for_each(|at| self.locate::<LOCK>(&mut ring[at % (2 * GROUP)]));
        (done..taken).for_each(|at| finish(ring[at % ring.len()]));
        harvest
    }

    /// Finds an arc's leaf, and asks for the part of it that an edit reads or shifts.
    #[inline(always)]
    fn locate<const LOCK: bool>(&self, (arc, leaf): &mut (ArcEdit, usize)) {
        *leaf = self.leaf_of(arc.from, arc.to);
        let base = *leaf * LEAF;
        if LOCK {
            prefetch_address(&raw const self.locks[*leaf]);
        }
        let cells = self.span(arc.from).start.max(base)..base + self.len_of(*leaf) + CELLS_IN_LINE;
        cells.step_by(CELLS_IN_LINE).for_each(|cell| prefetch_address(self.cells.address(cell)));
    }

    /// # Safety
    /// No other thread uses the leaf.
    #[inline(always)]
    unsafe fn edit(&self, leaf: usize, arc: ArcEdit, edits: &EdgeEdits, harvest: &mut Harvest) {
        if self.len_of(leaf) == LEAF {
            return harvest.spills.push(arc);
        }
        // SAFETY: the caller has the leaf to itself. For that reason too, the rank is found only now.
        unsafe {
            let (rank, present) = self.rank(leaf, arc.from, arc.to);
            match (edits.kinds[arc.index], present) {
                (Edit::Insert, true) => {}
                (Edit::Insert, false) => self.insert(leaf, rank, arc, 1.0),
                (Edit::Set, true) => self.set_weight(leaf, rank, edits.weights[arc.index]),
                (Edit::Set, false) => self.insert(leaf, rank, arc, edits.weights[arc.index]),
                (Edit::Delete, true) => self.remove(leaf, rank, arc.from, &mut harvest.starved),
                (Edit::Delete, false) => {}
            }
            harvest.tally.count(present, edits.kinds[arc.index]);
        }
    }

    /// Works out the net effect of the spills, and carries out all of it but the insertions.
    pub(super) fn settle(&mut self, edits: &EdgeEdits, harvest: &mut Harvest) -> Vec<Overflow> {
        let mut overflow = Vec::with_capacity(harvest.spills.len());
        // Arcs come in ascending order, so a removal never shifts a rank that was found before it.
        for (from, to, run) in settle_arcs(&mut harvest.spills) {
            let leaf = self.leaf_of(from, to);
            // SAFETY: this thread has the whole array.
            unsafe {
                let (rank, present) = self.rank(leaf, from, to);
                let before = if present { self.find(from, to) } else { None };
                match (present, harvest.tally.fold(edits, run, before)) {
                    (true, Some(weight)) => self.set_weight(leaf, rank, weight),
                    (true, None) => self.remove(leaf, rank, from, &mut harvest.starved),
                    (false, Some(weight)) => overflow.push(Overflow { leaf, rank: rank as u32, cell: to, weight }),
                    (false, None) => {}
                }
            }
        }
        overflow
    }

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

    /// # Safety
    /// No other thread uses the leaf.
    #[inline(always)]
    unsafe fn remove(&self, leaf: usize, rank: usize, from: u32, starved: &mut Vec<usize>) {
        let len = self.len_of(leaf);
        // SAFETY: the caller has the leaf to itself.
        unsafe { self.cells.write(leaf) }.copy_within(rank + 1..len, rank);
        if let Some(weights) = &self.weights {
            // SAFETY: as above.
            unsafe { weights.write(leaf) }.copy_within(rank + 1..len, rank);
        }
        self.shifted(leaf, len, from, -1);
        if Density::starved(LEAF, len - 1) && !Density::starved(LEAF, len) {
            starved.push(leaf);
        }
    }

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
    fn shifted(&self, leaf: usize, len: usize, from: u32, by: isize) {
        self.lens[leaf].store(len.wrapping_add_signed(by) as u8, Relaxed);
        for offset in &self.offsets[from as usize + 1..] {
            let cell = offset.load(Relaxed);
            if cell >= (leaf + 1) * LEAF {
                break;
            }
            offset.store(cell.wrapping_add_signed(by), Relaxed);
        }
    }
}
