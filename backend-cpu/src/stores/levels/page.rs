//! The levels of one page of vertices: taking a batch in, and deciding what merges.

use std::ops::{ControlFlow, Range};

use hypertide_core::backend::EdgeEdits;

use super::level::Level;
use super::rows::PAGE;
use super::sorted::{Builder, Sorted};
use crate::memory::prefetch;
use crate::stores::arcs::{ArcEdit, EditReport};

/// Each level has more than this many times the cells of the next. A higher ratio makes fewer levels for a reader to
/// visit, and a merge copies more old arcs for each new one.
const RATIO: usize = 8;
/// A level of so few cells takes the next one in at once, because copying it costs less than keeping one more.
const SMALL: usize = 32;
/// A level is cleaned once more than one in this many of its cells are dead.
const DEAD_ONE_IN: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Page {
    /// The oldest and largest level comes first. An arc is alive in at most one.
    pub(super) levels: Vec<Level>,
}

fn must_merge(neighbours: &[Level]) -> bool {
    neighbours[0].len() <= SMALL.max(RATIO * neighbours[1].len())
}

fn must_clean(level: &Level) -> bool {
    DEAD_ONE_IN * level.dead > level.len()
}

impl Page {
    /// Returns the level and the cell of an arc that is there.
    #[inline(always)]
    pub(super) fn find(&self, row: usize, to: u32) -> Option<(usize, usize)> {
        self.levels.iter().enumerate().find_map(|(at, level)| Some((at, level.find(row, to)?)))
    }

    /// Visits the stretches of a row's cells that are alive, level by level.
    #[inline(always)]
    pub(super) fn try_stretches<B>(
        &self,
        row: usize,
        mut visit: impl FnMut(&Sorted, Range<usize>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for level in &self.levels {
            level.try_stretches(
                row,
                #[inline(always)]
                |cells| visit(&level.arcs, cells),
            )?;
        }
        ControlFlow::Continue(())
    }

    /// Prefetches where a row starts in the oldest level, which has most of the arcs.
    #[inline(always)]
    pub(super) fn prefetch_start(&self, row: usize) {
        if let Some(Level { arcs, .. }) = self.levels.first() {
            prefetch(&arcs.starts, arcs.rows.rank(row));
        }
    }

    /// Prefetches the first cells of a row in the oldest level.
    #[inline(always)]
    pub(super) fn prefetch_row(&self, row: usize) {
        if let Some(Level { arcs, .. }) = self.levels.first() {
            let start = arcs.starts[arcs.rows.rank(row)];
            prefetch(&arcs.cells, start);
            prefetch(&arcs.cells, start + 16);
        }
    }

    /// Applies the edits of this page's arcs, which are sorted by arc and then by their order in the batch. An edit that
    /// `is_new` inserts an edge that was certainly absent before the batch.
    #[inline(always)]
    pub(super) fn edit(&mut self, arcs: &[ArcEdit], edits: &EdgeEdits, is_new: &[bool], report: &mut EditReport) {
        let doubtful = Vec::from_iter(arcs.iter().filter(|arc| !is_new[arc.index]).map(|arc| arc.from as usize % PAGE));
        doubtful.iter().for_each(|&row| self.prefetch_start(row));
        doubtful.iter().for_each(|&row| self.prefetch_row(row));

        let mut added = Builder::with_capacity(arcs.len());
        for run in arcs.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let (row, to) = (run[0].from as usize % PAGE, run[0].to);
            let place = if is_new[run[0].index] { None } else { self.find(row, to) };
            let before = place.map(|(level, cell)| self.levels[level].arcs.weight(cell));
            let after = report.replay(edits, run, before);
            if after.map(f64::to_bits) != before.map(f64::to_bits) {
                place.into_iter().for_each(|(level, cell)| self.levels[level].bury(cell));
                after.into_iter().for_each(|weight| added.extend(row, &[to], &[weight]));
            }
        }
        self.push(added.finish());
    }

    /// Adds a level, which may be empty, and restores the bounds on the levels' sizes and tombstones.
    #[inline(always)]
    pub(super) fn push(&mut self, arcs: Sorted) {
        self.levels.iter_mut().filter(|level| must_clean(level)).for_each(|level| *level = level.cleaned());
        self.levels.retain(|level| level.len() > 0);
        if !arcs.cells.is_empty() {
            self.levels.push(arcs.into());
        }
        while let Some(at) = self.levels.windows(2).rposition(must_merge) {
            let newer = self.levels.remove(at + 1).cleaned();
            self.levels[at] = self.levels[at].cleaned().arcs.merged(&newer.arcs).into();
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.levels.iter().try_for_each(Level::check)?;
        if self.levels.windows(2).any(must_merge) || self.levels.iter().any(|l| l.len() == 0 || must_clean(l)) {
            let sizes = Vec::from_iter(self.levels.iter().map(|level| (level.len(), level.dead)));
            return Err(format!("levels with these cells and tombstones are out of bounds: {sizes:?}"));
        }
        for row in 0..PAGE {
            let mut list = Vec::new();
            let _ = self.try_stretches::<()>(row, |arcs, cells| {
                list.extend_from_slice(&arcs.cells[cells]);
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
