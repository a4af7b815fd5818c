//! The levels of one page of vertices, and how they are read.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::base::Base;
use super::run::{Entry, row};
use super::tombstones::Tombstones;
use super::upper::Upper;
use super::{PAGE, weight_at};
use crate::memory::prefetch;

/// A level as one version of the graph sees it: arcs that all versions share, less those under its own tombstones.
#[derive(Debug, Default)]
pub(super) struct Level<T> {
    pub(super) arcs: Arc<T>,
    pub(super) dead: Tombstones,
}

impl<T> From<T> for Level<T> {
    fn from(arcs: T) -> Self {
        Self { arcs: Arc::new(arcs), dead: Tombstones::default() }
    }
}

impl<T> Clone for Level<T> {
    fn clone(&self) -> Self {
        Self { arcs: Arc::clone(&self.arcs), dead: self.dead.clone() }
    }
}

/// An arc is alive in at most one level of its page.
#[derive(Clone, Debug, Default)]
pub(super) struct Page {
    pub(super) base: Level<Base>,
    /// The oldest and largest comes first.
    pub(super) uppers: Vec<Level<Upper>>,
}

/// Where an arc is alive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The index of its upper level, or `None` for the base.
    pub(super) upper: Option<usize>,
    pub(super) cell: usize,
    pub(super) weight: f64,
}

impl Page {
    pub(super) fn find(&self, entry: Entry) -> Option<Place> {
        let span = self.base.arcs.span(row(entry));
        self.find_from(entry, span.start + self.base.arcs.cells[span].partition_point(|&to| to < entry[0]))
    }

    /// Finds an arc that is or belongs in this cell of the base.
    #[inline(always)]
    pub(super) fn find_from(&self, entry: Entry, cell: usize) -> Option<Place> {
        let Level { arcs, dead } = &self.base;
        if cell < arcs.span(row(entry)).end && arcs.cells[cell] == entry[0] && !dead.has(cell) {
            return Some(Place { upper: None, cell, weight: weight_at(&arcs.weights, cell) });
        }
        self.uppers.iter().enumerate().find_map(|(upper, Level { arcs, dead })| {
            let cell = arcs.run.find(arcs.span(row(entry))?, entry).filter(|&cell| !dead.has(cell))?;
            Some(Place { upper: Some(upper), cell, weight: arcs.run.weight(cell) })
        })
    }

    /// Visits the neighbours of a row, with their weights or none if all are 1. The base has them in stretches between
    /// its tombstones, which may be empty, and an upper level one at a time.
    #[inline(always)]
    pub(super) fn try_runs<B>(
        &self,
        row: usize,
        mut visit: impl FnMut(&[u32], &[f64]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let weights = |all, cells: Range<usize>| <[f64]>::get(all, cells).unwrap_or_default();
        let Level { arcs, dead } = &self.base;
        let mut rest = arcs.span(row);
        loop {
            let end = dead.first_among(&rest);
            visit(&arcs.cells[rest.start..end], weights(&arcs.weights, rest.start..end))?;
            rest.start = end + 1;
            if rest.start >= rest.end {
                break;
            }
        }
        for Level { arcs, dead } in &self.uppers {
            for cell in arcs.span(row).unwrap_or_default() {
                if !dead.has(cell) {
                    visit(&arcs.run.entries[cell][..1], weights(&arcs.run.weights, cell..cell + 1))?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Returns whether a neighbour of a row passes a test. Most searches end at one of the first few, so this looks at
    /// one tombstone at a time, and not for the next.
    #[inline(always)]
    pub(super) fn any(&self, row: usize, mut test: impl FnMut(u32) -> bool) -> bool {
        let Level { arcs, dead } = &self.base;
        let span = arcs.span(row);
        arcs.cells[span.clone()].iter().zip(span).any(|(&to, cell)| !dead.has(cell) && test(to))
            || self.uppers.iter().any(|Level { arcs, dead }| {
                arcs.span(row).unwrap_or_default().any(|cell| !dead.has(cell) && test(arcs.run.entries[cell][0]))
            })
    }

    #[inline]
    pub(super) fn degree(&self, row: usize) -> usize {
        let uppers = self.uppers.iter().filter_map(|level| Some(level.dead.alive_among(level.arcs.span(row)?)));
        self.base.dead.alive_among(self.base.arcs.span(row)) + uppers.sum::<usize>()
    }

    /// Writes for each row the sum of `values`, which are finite, over its neighbours. It takes a level at a time, and
    /// counts a dead cell as zero, so that only the ends of the base's rows are mispredicted.
    pub(super) fn sum_rows(&self, values: &[f64], sums: &mut [f64]) {
        /// The values are prefetched this many cells ahead.
        const AHEAD: usize = 64;
        let term =
            |to: u32, is_dead: bool| f64::from_bits(values[to as usize].to_bits() & u64::from(is_dead).wrapping_sub(1));
        let Level { arcs, dead } = &self.base;
        let cells = &arcs.cells[..];
        cells.iter().take(AHEAD).for_each(|&to| prefetch(values, to as usize));
        for (row, sum) in sums.iter_mut().enumerate() {
            prefetch(cells, arcs.starts[row] + 8 * AHEAD);
            *sum = arcs.span(row).fold(0.0, |sum, cell| {
                prefetch(values, cells[(cell + AHEAD).min(cells.len() - 1)] as usize);
                sum + term(cells[cell], dead.has(cell))
            });
        }
        for Level { arcs, dead } in &self.uppers {
            let entries = &arcs.run.entries[..];
            for (cell, &entry) in entries.iter().enumerate() {
                prefetch(values, entries[(cell + AHEAD).min(entries.len() - 1)][0] as usize);
                sums[row(entry)] += term(entry[0], dead.has(cell));
            }
        }
    }

    /// Prefetches where a row starts in the base.
    #[inline(always)]
    pub(super) fn prefetch_place(&self, row: usize) {
        prefetch(&self.base.arcs.starts, row);
    }

    /// Prefetches some lines of a row in the base.
    #[inline(always)]
    pub(super) fn prefetch_row(&self, row: usize, lines: usize) {
        let base = &*self.base.arcs;
        (0..lines).for_each(|line| prefetch(&base.cells, base.starts[row % PAGE] + 16 * line));
    }

    pub(super) fn bytes(&self) -> usize {
        let uppers = self.uppers.iter().map(|level| size_of_val(level) + level.arcs.bytes() + level.dead.bytes());
        size_of::<Self>() + self.base.arcs.bytes() + self.base.dead.bytes() + uppers.sum::<usize>()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.base.arcs.check().and(self.base.dead.check(self.base.arcs.cells.len()))?;
        self.uppers.iter().try_for_each(|Level { arcs, dead }| arcs.check().and(dead.check(arcs.run.len())))?;
        self.check_bounds()?;
        for row in 0..PAGE {
            let mut list = Vec::new();
            let _ = self.try_runs::<()>(row, |run, _| {
                list.extend_from_slice(run);
                ControlFlow::Continue(())
            });
            list.sort_unstable();
            if !list.is_sorted_by(|a, b| a < b) {
                return Err(format!("an arc of row {row} is alive in two levels"));
            }
        }
        Ok(())
    }
}
