//! A packed memory array of edges, in leaves of 32 cells, after Sha, Li, He and Tan's "Accelerating Dynamic
//! Graph Analytics on GPUs".
//!
//! No lock is taken. A batch is grouped by leaf; windows are chosen level by level until each group lies in one
//! that is within its density bounds; then one warp rewrites each leaf of those windows. Every row starts with
//! a sentinel, and one more sentinel ends the last row.

use hypertide_core::Density;
use hypertide_core::blocks::fresh_slots;
use hypertide_core::{NONE, Result};

use super::edits::Edits;
use super::{Layout, Rows, described, ensure};
use crate::device::Grid::{Threads, Warps};
use crate::device::{Buffer, Device};
use crate::primitives::{counts, runs, scan, unit_weights};

const LEAF: usize = 32;

#[derive(Debug)]
pub(super) struct Cells {
    rows: Buffer<u32>,
    items: Buffer<u32>,
    /// This is empty while every weight is 1.
    weights: Buffer<f64>,
}

argument!(Cells, |cells| cells.rows, cells.items, cells.weights, cells.leaves());

impl Cells {
    /// Allocates `count` cells, with weights if these cells have them.
    fn room(&self, count: usize) -> Result<Self> {
        let (device, weights) = (self.rows.device(), if self.weights.is_empty() { 0 } else { count });
        Ok(Self { rows: device.alloc(count)?, items: device.alloc(count)?, weights: device.alloc(weights)? })
    }

    fn leaves(&self) -> usize {
        self.rows.len() / LEAF
    }

    fn bytes(&self) -> usize {
        self.rows.bytes() + self.items.bytes() + self.weights.bytes()
    }
}

/// A batch's edits by leaf, each group with the level of its window.
struct Groups {
    leaf_of: Buffer<u64>,
    starts: Buffer<u64>,
    level: Buffer<u32>,
}

argument!(Groups, |groups| groups.leaf_of, groups.starts, groups.level, groups.level.len());

/// The leaves to rewrite. If `leaf` is empty, all are rewritten.
#[derive(Debug)]
pub(super) struct Jobs {
    leaf: Buffer<u32>,
    before: Buffer<u64>,
    after: Buffer<u64>,
}

argument!(Jobs, |jobs| jobs.leaf, jobs.before, jobs.after, jobs.len());

impl Jobs {
    fn len(&self) -> usize {
        self.before.len() - 1
    }
}

/// A change with all the memory that it needs. Once it is made, it holds its own undo record.
#[derive(Debug)]
pub(super) struct Rebalance {
    edits: Edits,
    scope: Scope,
}

#[derive(Debug)]
enum Scope {
    Windows {
        jobs: Jobs,
        windows: Buffer<u64>,
        merged: Cells,
        saved: Cells,
    },
    /// Another array and its rows' starts, to be swapped with the current ones.
    Whole(Cells, Buffer<u32>),
}

impl Rebalance {
    pub(super) fn bytes(&self) -> usize {
        self.edits.bytes()
            + match &self.scope {
                Scope::Windows { jobs, windows, merged, saved } => {
                    jobs.leaf.bytes() + 2 * jobs.before.bytes() + windows.bytes() + merged.bytes() + saved.bytes()
                }
                Scope::Whole(array, start) => array.bytes() + start.bytes(),
            }
    }
}

#[derive(Debug)]
pub(super) struct Pma {
    array: Cells,
    /// The cell of each sentinel.
    start: Buffer<u32>,
    length: Buffer<u32>,
    sentinels: usize,
    /// The number of sentinels and edges together.
    elements: usize,
}

argument!(Pma, |pma| pma.array, pma.start);

impl Pma {
    pub(super) fn new(device: &Device) -> Result<Self> {
        let mut array = Cells { rows: device.ones(LEAF)?, items: device.ones(LEAF)?, weights: device.empty() };
        array.rows.write(0, &[0])?;
        Ok(Self { array, start: device.zeros(1)?, length: device.zeros(1)?, sentinels: 1, elements: 1 })
    }

    /// The first `count` rows.
    pub(super) fn rows(&self, count: usize) -> Rows<'_> {
        let Cells { items, weights, .. } = &self.array;
        Rows { cells: items, weights, length: &self.length, count, layout: Layout::WithGaps { start: &self.start } }
    }

    /// Makes sure that there are this many rows, and weights if they are wanted.
    pub(super) fn reserve(&mut self, rows: usize, weighted: bool) -> Result<()> {
        let device = self.start.device().clone();
        if weighted && self.array.weights.is_empty() {
            self.array.weights = unit_weights(&device, self.array.rows.len())?;
        }
        if rows >= self.sentinels {
            let sentinels = (rows + 1).max(self.sentinels + self.sentinels / 4).max(self.start.len());
            (self.start, self.length) = (self.start.grown(sentinels, 0)?, self.length.grown(sentinels, 0)?);
            let mut change = self.edit(Edits::sentinels(&device, self.sentinels, sentinels - self.sentinels)?)?;
            self.write(&mut change)?;
            self.sentinels = sentinels;
        }
        Ok(())
    }

    pub(super) fn edit(&self, edits: Edits) -> Result<Rebalance> {
        let (device, array, elements) =
            (self.start.device(), &self.array, self.elements.saturating_add_signed(edits.growth));
        let leaf_of = device.alloc(edits.len())?;
        launch!(device, Stores::locate_leaves, Threads(edits.len()), array, edits, leaf_of)?;
        let starts = runs(&leaf_of, 0)?;
        let groups = Groups { level: device.zeros(starts.len() - 1)?, leaf_of, starts };
        let scope = if self.shape().holds(elements) {
            let windows = self.choose_windows(&edits, &groups)?;
            let count = windows.get(windows.len() - 1)? as usize;
            let (jobs, merged) = self.merge(&edits, &groups, &windows, device.alloc(count)?, count)?;
            let saved = array.room(count * LEAF)?;
            launch!(device, Stores::save_leaves, Warps(count), array, jobs, saved)?;
            Scope::Windows { jobs, windows, merged, saved }
        } else {
            let leaves = Density::fresh(LEAF, elements).leaves;
            fresh_slots(0, leaves * LEAF, "cells of a packed memory array")?;
            let (_, merged) = self.merge(&edits, &groups, &device.empty(), device.empty(), array.leaves())?;
            let (fresh, start) = (array.room(leaves * LEAF)?, device.zeros(self.start.len())?);
            launch!(device, Stores::spread_all, Warps(leaves), fresh, start, merged, elements)?;
            Scope::Whole(fresh, start)
        };
        Ok(Rebalance { edits, scope })
    }

    fn shape(&self) -> Density {
        Density { leaf: LEAF, leaves: self.array.leaves() }
    }

    /// Gives each group the level of its window, and returns the prefix sums of the windows' sizes. The whole array
    /// must be within its density bounds.
    fn choose_windows(&self, edits: &Edits, groups: &Groups) -> Result<Buffer<u64>> {
        let (device, shape, count) = (self.start.device(), self.shape(), groups.level.len());
        let (array, grid, mut any_unfit) = (&self.array, Warps(count), device.zeros::<u32>(1)?);
        for level in 0..=shape.height() {
            let bounds = |leaf| shape.allowed(level, shape.window(leaf, level).len());
            let [usual, last] = [0, shape.leaves - 1].map(bounds);
            launch!(device, Stores::choose_windows, grid, array, edits, groups, level, usual, last, any_unfit)?;
            if any_unfit.get(0)? == 0 {
                break;
            }
            any_unfit.fill(0..1, 0)?;
        }
        let mut sizes = counts(device, count)?;
        launch!(device, Stores::window_sizes, Threads(count), groups, shape.leaves, sizes)?;
        scan(&mut sizes).map(|_| sizes)
    }

    /// Merges `count` leaves with the edits into one sequence.
    fn merge(
        &self,
        edits: &Edits,
        groups: &Groups,
        windows: &Buffer<u64>,
        leaf: Buffer<u32>,
        count: usize,
    ) -> Result<(Jobs, Cells)> {
        let device = self.start.device();
        let mut jobs = Jobs { leaf, before: counts(device, count)?, after: counts(device, count)? };
        launch!(device, Stores::list_jobs, Threads(count), self.array, groups, windows, jobs)?;
        let merged = self.array.room(scan(&mut jobs.before)?.saturating_add_signed(edits.growth))?;
        launch!(device, Stores::merge_leaves, Warps(count), self.array, edits, groups.leaf_of, jobs, merged)?;
        Ok((jobs, merged))
    }

    fn write(&mut self, change: &mut Rebalance) -> Result<()> {
        self.elements = self.elements.saturating_add_signed(change.edits.growth);
        let Scope::Windows { jobs, windows, merged, .. } = &change.scope else { return self.swap(change) };
        let (device, groups) = (self.start.device(), windows.len() - 1);
        launch!(device, Stores::spread_windows, Warps(jobs.len()), &*self, jobs, windows, groups, merged)
    }

    fn swap(&mut self, change: &mut Rebalance) -> Result<()> {
        if let Scope::Whole(array, start) = &mut change.scope {
            std::mem::swap(array, &mut self.array);
            std::mem::swap(start, &mut self.start);
        }
        Ok(())
    }

    fn adjust_lengths(&self, edits: &Edits, sign: i32) -> Result<()> {
        launch!(self.start.device(), Stores::adjust_lengths, Threads(edits.len()), edits, self.length, sign as u32)
    }

    pub(super) fn commit(&mut self, change: &mut Rebalance) -> Result<()> {
        self.write(change)?;
        self.adjust_lengths(&change.edits, 1)
    }

    /// Takes back the last commit.
    pub(super) fn restore(&mut self, change: &mut Rebalance) -> Result<()> {
        self.elements = self.elements.saturating_add_signed(-change.edits.growth);
        self.adjust_lengths(&change.edits, -1)?;
        let Scope::Windows { jobs, saved, .. } = &change.scope else { return self.swap(change) };
        launch!(self.start.device(), Stores::restore_leaves, Warps(jobs.len()), &*self, jobs, saved)
    }

    pub(super) fn bytes(&self) -> usize {
        self.array.bytes() + self.start.bytes() + self.length.bytes()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let tables = [&self.array.rows, &self.array.items, &self.start, &self.length];
        let [rows, items, start, length] = tables.map(|table| described(table.download()));
        let (rows, items, start, length) = (rows?, items?, start?, length?);
        ensure(
            rows.chunks(LEAF).all(|leaf| leaf[0] != NONE && leaf.is_sorted()),
            "a leaf is empty, or has a gap inside",
        )?;
        ensure(rows.iter().zip(&items).all(|(&row, &item)| row != NONE || item == NONE), "a gap holds an item")?;
        let cells = (0..rows.len()).filter(|&cell| rows[cell] != NONE);
        let keys = Vec::from_iter(cells.map(|cell| (rows[cell], items[cell].wrapping_add(1), cell as u32)));
        ensure(keys.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)), "the keys do not ascend")?;
        ensure(keys.len() == self.elements && self.shape().holds(keys.len()), "the array is too full or too empty")?;
        let found = keys.chunk_by(|a, b| a.0 == b.0).map(|row| (row[0], row.len() as u32 - 1));
        let listed = (0..self.sentinels).map(|row| ((row as u32, 0, start[row]), length[row]));
        ensure(found.eq(listed), "a row's start or length is wrong")
    }
}
