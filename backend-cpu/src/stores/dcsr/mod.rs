//! DCSR holds all neighbour lists in one packed memory array, and updates it a leaf at a time. `README.md` has the
//! invariants and an example.
//!
//! The array holds, for each vertex in turn, a sentinel and then its neighbours in ascending order; one
//! more sentinel ends it. It is cut into leaves, each filled from the left.
//!
//! A batch has two phases. In the first ([`update`]) threads edit leaves under their locks, and nothing
//! moves from one leaf to another: an edit that meets a full leaf is spilled to an overflow list. In the
//! second ([`rebalance`]) disjoint windows of leaves take the overflow in and share their elements out anew.
//!
//! Cells are written only during a call that took `&mut self`, so a reader with `&self` meets no writer.

#![allow(unsafe_code)]

mod check;
mod lock;
#[cfg(all(test, loom))]
mod loom_models;
mod offsets;
mod rebalance;
mod shares;
mod sweep;
#[cfg(all(test, not(loom)))]
mod tests;
mod update;

use std::ops::{ControlFlow, Range};

use hypertide_core::backend::{EdgeEdits, Neighbours};
use hypertide_core::{Density, NONE, Result};

use self::lock::Lock;
use self::offsets::Offsets;
use self::rebalance::Sequence;
use crate::memory::prefetch_address;
use crate::parallel::sync::{AtomicU8, AtomicU32, Cells, Relaxed};
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcStore, EditReport, Orientation};

/// The cell before each vertex's neighbours. It is greater than any of them.
const SENTINEL: u32 = NONE;

/// Sorted lists of arcs. With leaves of 128 cells most lists lie in one leaf, and a shift is still short. Tests
/// take smaller leaves, and fewer `BITS` in an offset.
#[derive(Debug)]
pub(crate) struct Dcsr<const LEAF: usize = 128, const BITS: u32 = 32> {
    cells: Cells<u32, LEAF>,
    /// The weight of each cell's arc, or `None` while every weight is 1.
    weights: Option<Cells<f64, LEAF>>,
    /// How many cells of each leaf are in use. In phase one, the leaf's lock guards this number.
    lens: Vec<AtomicU8>,
    /// Each leaf's first cell as of its last rebalance. Searches read these without a lock, so a head stays when its
    /// element is deleted: it still separates the leaf from the one before.
    heads: Vec<AtomicU32>,
    locks: Vec<Lock>,
    /// The cell of each sentinel. In phase one it moves only within its leaf, under that leaf's lock.
    offsets: Offsets<BITS>,
    /// The number of cells in use, sentinels included.
    elements: usize,
}

impl<const LEAF: usize, const BITS: u32> Dcsr<LEAF, BITS> {
    /// Returns a new array that holds `sequence`, with more room around the elements at the places `hot`.
    fn holding(sequence: &Sequence, offsets: Offsets<BITS>, hot: &[usize]) -> Self {
        const { assert!(LEAF <= u8::MAX as usize && LEAF.is_power_of_two() && LEAF.ilog2() <= BITS) };
        let shape = Density::fresh(LEAF, sequence.cells.len());
        let array = Self {
            cells: Cells::new(shape.leaves, 0),
            weights: sequence.weights.is_some().then(|| Cells::new(shape.leaves, 0.0)),
            lens: (0..shape.leaves).map(|_| AtomicU8::new(0)).collect(),
            heads: (0..shape.leaves).map(|_| AtomicU32::new(0)).collect(),
            locks: (0..shape.leaves).map(|_| Lock::default()).collect(),
            offsets: offsets.for_cells(shape.leaves * LEAF),
            elements: sequence.cells.len(),
        };
        // SAFETY: nothing else has the new array yet.
        unsafe { array.scatter(0..shape.leaves, 0, sequence, hot) };
        array
    }

    fn shape(&self) -> Density {
        Density { leaf: LEAF, leaves: self.lens.len() }
    }

    #[inline]
    fn len_of(&self, leaf: usize) -> usize {
        self.lens[leaf].load(Relaxed).into()
    }

    /// Returns the cells between a vertex's sentinel and the next.
    #[inline]
    fn span(&self, vertex: u32) -> Range<usize> {
        let [own, next] = self.offsets.pair(vertex as usize);
        own + 1..next
    }

    /// Returns the leaf where an arc is or belongs. This needs no lock: in phase one heads stay as they are, and
    /// sentinels stay in their leaves.
    #[inline(always)]
    fn leaf_of(&self, from: u32, to: u32) -> usize {
        let span = self.span(from);
        let first = (span.start - 1) / LEAF;
        first + self.heads[first + 1..=span.end / LEAF].partition_point(|head| head.load(Relaxed) <= to)
    }

    /// Returns how many cells of its leaf come before an arc, and whether it is there.
    ///
    /// # Safety
    /// No other thread writes the leaf.
    #[inline(always)]
    unsafe fn rank(&self, leaf: usize, from: u32, to: u32) -> (usize, bool) {
        let (span, base) = (self.span(from), leaf * LEAF);
        let start = span.start.max(base);
        // SAFETY: the caller rules out writers.
        let run = unsafe { self.cells.read(start..span.end.min(base + self.len_of(leaf))) };
        let before = run.partition_point(|&cell| cell < to);
        (start - base + before, run.get(before) == Some(&to))
    }

    /// Returns the weight of the arc in a cell.
    ///
    /// # Safety
    /// No other thread writes the cell's leaf.
    #[inline(always)]
    unsafe fn weight_at(&self, cell: usize) -> f64 {
        // SAFETY: the caller rules out writers.
        self.weights.as_ref().map_or(1.0, |weights| unsafe { weights.read(cell..cell + 1)[0] })
    }

    /// Visits the cells of a vertex's neighbours, a leaf at a time.
    #[inline(always)]
    fn try_ranges<B>(&self, vertex: u32, mut visit: impl FnMut(Range<usize>) -> ControlFlow<B>) -> ControlFlow<B> {
        let Range { mut start, end } = self.span(vertex);
        let mut leaf = (start - 1) / LEAF;
        loop {
            visit(start..end.min(leaf * LEAF + self.len_of(leaf)))?;
            leaf += 1;
            start = leaf * LEAF;
            if start >= end {
                return ControlFlow::Continue(());
            }
        }
    }
}

impl<const LEAF: usize, const BITS: u32> Adjacency for Dcsr<LEAF, BITS> {
    const SWEEPS: bool = true;

    fn slots(&self) -> usize {
        self.offsets.len() - 1
    }

    fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    #[inline(always)]
    fn try_runs<B>(&self, vertex: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        // SAFETY: a reader meets no writer.
        self.try_ranges(vertex, |cells| visit(unsafe { self.cells.read(cells) }))
    }

    #[inline]
    fn for_each_weighted(&self, vertex: u32, mut visit: impl FnMut(u32, f64)) {
        let Some(weights) = &self.weights else {
            return self.for_each(vertex, |to| visit(to, 1.0));
        };
        let _ = self.try_ranges::<()>(vertex, |cells| {
            // SAFETY: a reader meets no writer.
            let (run, weights) = unsafe { (self.cells.read(cells.clone()), weights.read(cells)) };
            run.iter().zip(weights).for_each(|(&to, &weight)| visit(to, weight));
            ControlFlow::Continue(())
        });
    }

    #[inline]
    fn degree(&self, vertex: u32) -> usize {
        // The span also holds the gap at the end of each leaf that it passes.
        let Range { start, end } = self.span(vertex);
        let passed = &self.lens[(start - 1) / LEAF..end / LEAF];
        end - start - (passed.len() * LEAF - passed.iter().map(|len| usize::from(len.load(Relaxed))).sum::<usize>())
    }

    fn find(&self, from: u32, to: u32) -> Option<f64> {
        let leaf = self.leaf_of(from, to);
        // SAFETY: a reader meets no writer.
        let (rank, present) = unsafe { self.rank(leaf, from, to) };
        // SAFETY: a reader meets no writer.
        present.then(|| unsafe { self.weight_at(leaf * LEAF + rank) })
    }

    fn gather_from(&self, first: usize, values: &[f64], sums: &mut [f64]) {
        self.sweep(first, values, sums);
    }

    #[inline]
    fn prefetch_place(&self, vertex: u32) {
        self.offsets.prefetch(vertex as usize);
    }

    #[inline]
    fn prefetch_list(&self, vertex: u32) {
        // A list that goes on in the next leaf has its second line there.
        let Range { start, end } = self.span(vertex);
        let next_leaf = start.next_multiple_of(LEAF);
        prefetch_address(self.cells.address(start));
        prefetch_address(self.cells.address(end.min(start + 16)));
        prefetch_address(self.cells.address(if next_leaf < end { next_leaf } else { end.min(start + 32) }));
    }

    #[inline(always)]
    fn prefetch_arc(&self, from: u32, to: u32) {
        let (leaf, span) = (self.leaf_of(from, to), self.span(from));
        let (first, last) = (span.start.max(leaf * LEAF), span.end.min(leaf * LEAF + self.len_of(leaf)));
        (0..4).for_each(|line| prefetch_address(self.cells.address(first + (last - first) * line / 3)));
    }

    #[inline]
    fn prefetch_start(&self, vertex: u32) {
        prefetch_address(self.cells.address(self.offsets.get(vertex as usize) + 1));
    }
}

impl<const LEAF: usize, const BITS: u32> ArcStore for Dcsr<LEAF, BITS> {
    fn build(arcs: Neighbours, _: Orientation) -> Result<Self> {
        let sequence = Sequence::with_sentinels(&arcs);
        let offsets = Offsets::new(arcs.lists.len() + 1);
        drop(arcs);
        Ok(Self::holding(&sequence, offsets, &[]))
    }

    fn apply(&mut self, edits: &EdgeEdits, orientation: Orientation) -> Result<EditReport> {
        if self.weights.is_none() && edits.need_weights() {
            self.weights = Some(Cells::new(self.lens.len(), 1.0));
        }
        self.add_vertices(edits.slots);
        let mut log = self.update(edits, orientation);
        let overflow = self.resolve_spills(edits, &mut log);
        self.rebalance(&overflow, log.underfull, log.report.gained);
        Ok(log.report)
    }

    fn bytes(&self) -> usize {
        let cell = size_of::<u32>() + if self.is_weighted() { size_of::<f64>() } else { 0 };
        let leaf = LEAF * cell + size_of::<AtomicU8>() + size_of::<AtomicU32>() + size_of::<Lock>();
        self.lens.len() * leaf + self.offsets.bytes()
    }

    fn check(&self) -> Result<(), String> {
        self.check_array()
    }
}
