//! ESCHER's arena: a list for each slot, in blocks of 32 cells.
//!
//! A list's blocks lie side by side, so that a warp reads it coalesced and a thread can search it. A list that
//! outgrows them moves to fresh blocks, handed out by a prefix sum. A freed slot keeps its blocks for the next
//! list. When the arena is used up, it is compacted, and grows if that leaves little room.

use hypertide_core::Result;
use hypertide_core::blocks::check_arena;

use super::edits::Edits;
use super::{Layout, Packed, Rows, described, ensure};
use crate::device::Grid::{Threads, Warps};
use crate::device::{Buffer, Device};
use crate::primitives::{Work, counts, runs, scan, unit_weights};

/// The cells of a block: one for each lane of a warp.
const GRANULE: usize = 32;

#[derive(Debug)]
pub(super) struct Blocks {
    cells: Buffer<u32>,
    /// The weight of each cell. It is empty while every weight is 1.
    weights: Buffer<f64>,
    /// These three hold each slot's first block, its number of items, and its number of blocks.
    start: Buffer<u32>,
    length: Buffer<u32>,
    room: Buffer<u32>,
    /// The first block that has not been handed out.
    top: usize,
}

argument!(Blocks, |arena| arena.cells, arena.weights, arena.start, arena.length, arena.room);

/// New lists for some slots, with all the memory that writing them needs.
#[derive(Debug)]
pub(super) struct Rewrite {
    old: Overwritten,
    lists: Packed,
    /// The prefix sums of the fresh blocks that the lists need, and their total.
    fresh: (Buffer<u64>, usize),
}

/// The lists that some slots had.
#[derive(Debug)]
pub(super) struct Overwritten {
    slots: Buffer<u32>,
    lists: Packed,
}

impl Overwritten {
    pub(super) fn bytes(&self) -> usize {
        self.slots.bytes() + self.lists.bytes()
    }
}

impl Blocks {
    /// Makes an empty arena with room for `slots` lists that hold `items` items in all.
    pub(super) fn new(device: &Device, slots: usize, items: usize) -> Result<Self> {
        let cells = slots.saturating_add(items / GRANULE).max(1).saturating_mul(GRANULE);
        check_arena(cells, GRANULE)?;
        let (start, length, room) = (device.zeros(slots)?, device.zeros(slots)?, device.zeros(slots)?);
        Ok(Self { cells: device.alloc(cells)?, weights: device.empty(), start, length, room, top: 0 })
    }

    /// The first `count` lists.
    pub(super) fn rows(&self, count: usize) -> Rows<'_> {
        let Self { cells, weights, start, length, .. } = self;
        Rows { cells, weights, length, count, layout: Layout::InBlocks { start } }
    }

    pub(super) fn cells(&self) -> usize {
        self.cells.len()
    }

    fn all(&self) -> Rows<'_> {
        self.rows(self.length.len())
    }

    /// Makes sure that there are this many slots, and weights if they are wanted.
    pub(super) fn reserve(&mut self, slots: usize, weighted: bool) -> Result<()> {
        if slots > self.length.len() {
            let grown = |table: &Buffer<u32>| table.grown(slots.max(table.len() + table.len() / 2), 0);
            (self.start, self.length, self.room) = (grown(&self.start)?, grown(&self.length)?, grown(&self.room)?);
        }
        if weighted && self.weights.is_empty() {
            self.weights = unit_weights(self.cells.device(), self.cells.len())?;
        }
        Ok(())
    }

    /// Groups edits by list, and merges each list with its edits.
    pub(super) fn edit(&mut self, edits: &Edits) -> Result<Rewrite> {
        let (device, groups) = (self.cells.device(), runs(&edits.keys, 32)?);
        let count = groups.len() - 1;
        let (slots, lengths, costs) = (device.alloc(count)?, counts(device, count)?, counts(device, count)?);
        launch!(
            device,
            Stores::edited_lengths,
            Threads(count),
            self.all(),
            edits,
            groups,
            count,
            slots,
            lengths,
            costs
        )?;
        let lists = Packed::with_lengths(lengths, !self.weights.is_empty())?;
        Work::new(costs)?.pass(|stretch| {
            launch!(device, Stores::merge_edits, stretch.grid(), self.all(), edits, groups, slots, lists, stretch)
        })?;
        self.replace(slots, lists)
    }

    /// Finds room for new lists in these slots.
    pub(super) fn replace(&mut self, slots: Buffer<u32>, lists: Packed) -> Result<Rewrite> {
        loop {
            let mut needed = counts(slots.device(), slots.len())?;
            launch!(slots.device(), Stores::blocks_needed, Threads(slots.len()), &*self, slots, lists, needed)?;
            let total = scan(&mut needed)?;
            if self.top + total <= self.cells.len() / GRANULE {
                let old = Overwritten { lists: self.all().copy(&slots)?, slots };
                return Ok(Rewrite { old, lists, fresh: (needed, total) });
            }
            // A list then has no spare block, and may need more than it does now: at most 1.5 times the blocks that it
            // fills.
            self.compact(total.max((lists.items.len() / GRANULE + lists.len()) * 3 / 2))?;
        }
    }

    /// Moves all lists to the front of a new arena in which `wanted` blocks are free.
    fn compact(&mut self, wanted: usize) -> Result<()> {
        let (device, count) = (self.cells.device(), self.length.len());
        let mut places = counts(device, count)?;
        launch!(device, Stores::blocks_used, Threads(count), self.length, count, places)?;
        let used = scan(&mut places)?;
        let (least, blocks) = (used + wanted, self.cells.len() / GRANULE);
        let cells = GRANULE * if least + used / 4 <= blocks { blocks } else { least + used };
        check_arena(cells, GRANULE)?;
        let weights = device.alloc(if self.weights.is_empty() { 0 } else { cells })?;
        let cells = device.alloc(cells)?;
        launch!(device, Stores::compact_lists, Warps(count), &*self, count, places, cells, weights)?;
        (self.cells, self.weights, self.top) = (cells, weights, used);
        Ok(())
    }

    pub(super) fn commit(&mut self, Rewrite { old, lists, fresh }: Rewrite) -> Result<Overwritten> {
        self.write(&old.slots, &lists, &fresh.0)?;
        self.top += fresh.1;
        Ok(old)
    }

    /// Takes back the last commit. No slot has lost blocks in it, so the old lists fit.
    pub(super) fn restore(&mut self, old: &Overwritten) -> Result<()> {
        self.write(&old.slots, &old.lists, &self.cells.device().empty())
    }

    fn write(&self, slots: &Buffer<u32>, lists: &Packed, fresh: &Buffer<u64>) -> Result<()> {
        let (device, items) = (slots.device(), lists.stretch());
        launch!(device, Stores::place_lists, Threads(slots.len()), self, slots, lists, fresh, self.top)?;
        launch!(device, Stores::write_lists, items.grid(), self, slots, lists, items)
    }

    pub(super) fn bytes(&self) -> usize {
        self.cells.bytes() + self.weights.bytes() + 3 * self.length.bytes()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let [start, length, room] = [&self.start, &self.length, &self.room].map(|table| described(table.download()));
        let (start, length, room) = (start?, length?, room?);
        ensure(length.iter().zip(&room).all(|(&items, &room)| items <= room * GRANULE as u32), "a list overflows")?;
        let mut spans =
            Vec::from_iter(start.iter().zip(room).filter(|span| span.1 > 0).map(|(&at, room)| [at, at + room]));
        spans.sort_unstable();
        spans.push([self.top as u32, (self.cells.len() / GRANULE) as u32]);
        ensure(spans.as_flattened().is_sorted(), "blocks overlap")
    }
}
