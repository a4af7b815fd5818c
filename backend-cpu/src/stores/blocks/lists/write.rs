//! Finding blocks for lists, and writing them in parallel.
#![allow(unsafe_code)]

use std::ops::Range;

use hypertide_core::blocks::{block_size, check_arena};
use hypertide_core::{NONE, Result};

use super::{BlockLists, compact_size, grow};
use crate::parallel::{GRAIN, map_indices, map_tasks, prefix_sum, ranges, split_mut};
use crate::stores::adjacency::AHEAD;
use crate::stores::blocks::arena::{Chain, GRANULE, Head, SharedArena};

/// The lengths and the blocks that some lists are to get.
pub(super) struct Room {
    slots: Vec<u32>,
    parts: Vec<Part>,
}

/// The share of one task in a [`Room`].
struct Part {
    range: Range<usize>,
    lengths: Vec<u32>,
    /// The index of each list that needs another block, and the cells of that block.
    blocks: Vec<(usize, usize)>,
    /// The sum of those cells.
    cells: usize,
}

impl BlockLists {
    /// Finds room for new lists in slots that ascend. `length(index, old length)` is a list's new length.
    pub(super) fn find_room(&self, slots: Vec<u32>, length: impl Fn(usize, usize) -> usize + Sync) -> Result<Room> {
        debug_assert!(slots.is_sorted_by(|a, b| a < b));
        let head = |at: usize| self.heads.get(slots[at] as usize).copied().unwrap_or_default();
        let parts = map_tasks(ranges(slots.len(), GRAIN / 4), |range| {
            let lengths = Vec::from_iter(range.clone().map(|at| length(at, head(at).len as usize) as u32));
            let wanted =
                range.clone().zip(&lengths).filter_map(|(at, &len)| Some((at, self.new_block(head(at), len)?)));
            let blocks = Vec::from_iter(wanted);
            Part { range, lengths, cells: blocks.iter().map(|&(_, cells)| cells).sum(), blocks }
        });
        check_arena(self.arena.len() + parts.iter().map(|part| part.cells).sum::<usize>(), GRANULE)?;
        Ok(Room { slots, parts })
    }

    /// Returns the cells of the block that a list needs for a new length. There are three cases: it fits the blocks that
    /// its slot has; it gets one more at the end of its chain; or the slot has none and gets its first.
    #[inline]
    fn new_block(&self, head: Head, len: u32) -> Option<usize> {
        if len <= head.capacity {
            return None;
        }
        let room: usize = head.blocks(|at| self.arena[at]).map(|block| block.capacity).sum();
        let missing = (len as usize).checked_sub(room).filter(|&missing| missing > 0)?;
        // Growing by a share of the whole keeps chains logarithmic.
        Some(if room > 0 { block_size(1 + missing.max(room / 4), GRANULE) } else { compact_size(missing) })
    }

    /// Rewrites the lists that room has been found for, in parallel. A prefix sum places the new blocks, and then
    /// `write(index, head with the old length, chain, scratch)` writes each list.
    pub(super) fn rewrite(&mut self, room: &Room, write: impl Fn(usize, Head, &mut Chain<'_>, &mut Vec<u32>) + Sync) {
        let Room { slots, parts } = room;
        let mut starts = Vec::from_iter(parts.iter().map(|part| part.cells));
        let end = prefix_sum(&mut starts, self.arena.len());
        grow(&mut self.arena, end, NONE);
        grow(&mut self.heads, slots.last().map_or(0, |&last| last as usize + 1), Head::default());
        // Each task has the heads from its own first slot to that of the next task.
        let count = self.heads.len();
        let first = |at: usize| if at == 0 { 0 } else { slots.get(at).map_or(count, |&slot| slot as usize) };
        let heads =
            split_mut(&mut self.heads, parts.iter().map(|part| first(part.range.end) - first(part.range.start)));
        let arena = SharedArena::new(&mut self.arena);
        let totals = map_tasks(parts.iter().zip(starts).zip(heads), |((part, mut start), heads)| {
            let (own, first) = (&slots[part.range.clone()], first(part.range.start));
            let (mut extra_blocks, mut compact_cells, mut scratch) = (0, 0_isize, Vec::new());
            for &(at, cells) in &part.blocks {
                let head = &mut heads[slots[at] as usize - first];
                extra_blocks += usize::from(head.capacity > 0);
                // SAFETY: the head is this arena's and this task's, and the prefix sum has given it these new cells.
                unsafe { arena.append_block(head, start, cells) };
                start += cells;
            }
            for (nth, (&slot, &len)) in own.iter().zip(&part.lengths).enumerate() {
                own.get(nth + AHEAD).inspect(|&&ahead| arena.prefetch(heads[ahead as usize - first]));
                let head = &mut heads[slot as usize - first];
                // SAFETY: the head is this arena's and this task's, which has one chain at a time.
                write(part.range.start + nth, *head, &mut unsafe { arena.chain(*head) }, &mut scratch);
                compact_cells += compact_size(len as usize) as isize - compact_size(head.len as usize) as isize;
                head.len = len;
            }
            (extra_blocks, compact_cells)
        });
        for (extra_blocks, compact_cells) in totals {
            self.extra_blocks += extra_blocks;
            self.compact_cells = self.compact_cells.wrapping_add_signed(compact_cells);
        }
    }
}

/// Builds an arena with one block for each list, in order, and returns it with the heads.
pub(super) fn lay_out(
    count: usize,
    length: impl Fn(usize) -> usize + Sync,
    copy: impl Fn(usize, &mut [u32]) + Sync,
) -> Result<(Vec<u32>, Vec<Head>)> {
    let parts = ranges(count, GRAIN);
    let cells: Vec<usize> = map_tasks(&parts, |part| part.clone().map(|at| compact_size(length(at))).sum());
    let mut starts = cells.clone();
    let end = prefix_sum(&mut starts, 0);
    check_arena(end, GRANULE)?;
    let (mut arena, mut heads) = (map_indices(end, |_| 0), map_indices(count, |_| Head::default()));
    let outputs = (split_mut(&mut arena, cells), split_mut(&mut heads, parts.iter().map(|part| part.len())));
    map_tasks(parts.into_iter().zip(starts).zip(outputs.0).zip(outputs.1), |(((part, start), arena), heads)| {
        let mut offset = 0;
        for (at, head) in part.zip(heads).filter(|&(at, _)| length(at) > 0) {
            let (len, cells) = (length(at), compact_size(length(at)));
            copy(at, &mut arena[offset..offset + len]);
            arena[offset + cells - 1] = NONE;
            *head = Head { address: ((start + offset) / GRANULE) as u32, capacity: cells as u32 - 1, len: len as u32 };
            offset += cells;
        }
    });
    Ok((arena, heads))
}
