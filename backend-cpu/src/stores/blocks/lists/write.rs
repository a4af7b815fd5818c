//! Finding blocks for lists, and writing them in parallel.
#![allow(unsafe_code)]

use hypertide_core::blocks::{block_size, check_arena};
use hypertide_core::{NONE, Result};

use super::{BlockLists, compact_size, grow};
use crate::parallel::{GRAIN, emit_chunks, map_indices, map_tasks, prefix_sum, ranges, split_mut};
use crate::stores::adjacency::AHEAD;
use crate::stores::blocks::arena::{Block, Chain, GRANULE, Head, SharedArena};

impl BlockLists {
    /// Rewrites the lists of distinct slots in parallel. `length(index, old length)` is a list's new
    /// length, and `write(index, head with the old length, chain, scratch)` writes it.
    pub(super) fn rewrite(
        &mut self,
        slots: &[u32],
        length: impl Fn(usize, usize) -> usize + Sync,
        write: impl Fn(usize, Head, &mut Chain<'_>, &mut Vec<u32>) + Sync,
    ) -> Result<()> {
        let end = slots.iter().map(|&slot| slot as usize + 1).max().unwrap_or(0);
        grow(&mut self.heads, end, Head::default());
        let lengths = map_indices(slots.len(), |at| {
            let old = self.len(slots[at]);
            [old as u32, length(at, old) as u32]
        });
        self.make_room(slots, &lengths)?;
        // The writes below are sound only on distinct slots, so a slot is marked as it is seen.
        for (&slot, &[old, new]) in slots.iter().zip(&lengths) {
            assert_ne!(std::mem::replace(&mut self.heads[slot as usize].len, NONE), NONE, "slot {slot} comes twice");
            self.compact_cells = self.compact_cells + compact_size(new as usize) - compact_size(old as usize);
        }
        slots.iter().zip(&lengths).for_each(|(&slot, &[_, new])| self.heads[slot as usize].len = new);

        let (heads, arena) = (&self.heads, SharedArena::new(&mut self.arena));
        map_tasks(ranges(slots.len(), GRAIN / 4), |part| {
            let mut scratch = Vec::new();
            for at in part {
                if let Some(&ahead) = slots.get(at + AHEAD) {
                    arena.prefetch(heads[ahead as usize]);
                }
                let head = Head { len: lengths[at][0], ..heads[slots[at] as usize] };
                // SAFETY: the head is this arena's, and each slot comes once, as asserted above.
                write(at, head, &mut unsafe { arena.chain(head) }, &mut scratch);
            }
        });
        Ok(())
    }

    /// Finds room for the new lengths, in the three cases of insertion: a list fits the blocks that its slot has; it
    /// gets one more block at the end of its chain; or the slot has none and gets its first. A prefix sum places the
    /// new blocks.
    fn make_room(&mut self, slots: &[u32], lengths: &[[u32; 2]]) -> Result<()> {
        let new_block = |(&slot, &[_, len]): (&u32, &[u32; 2])| {
            if len <= self.heads[slot as usize].capacity {
                return None;
            }
            let (room, last) =
                self.blocks(slot).fold((0, None), |(room, _), block| (room + block.capacity, Some(block)));
            let missing = (len as usize).checked_sub(room).filter(|&missing| missing > 0)?;
            // Growing by a share of the whole keeps chains logarithmic.
            let cells =
                if last.is_some() { block_size(1 + missing.max(room / 4), GRANULE) } else { compact_size(missing) };
            Some((cells, (slot, last)))
        };
        let wanted = emit_chunks(slots.len(), |part, wanted| {
            wanted.extend(slots[part.clone()].iter().zip(&lengths[part]).filter_map(new_block));
        });
        let (mut starts, owners): (Vec<usize>, Vec<(u32, Option<Block>)>) = wanted.into_iter().unzip();
        let end = prefix_sum(&mut starts, self.arena.len());
        check_arena(end, GRANULE)?;
        starts.push(end);
        grow(&mut self.arena, end, NONE);
        for ((slot, last), ends) in owners.into_iter().zip(starts.windows(2)) {
            let (address, cells) = ((ends[0] / GRANULE) as u32, (ends[1] - ends[0]) as u32);
            if let Some(last) = last {
                (self.arena[last.pointer()], self.arena[ends[0]]) = (address, cells - 2);
                self.extra_blocks += 1;
            } else {
                self.heads[slot as usize] = Head { address, capacity: cells - 1, len: 0 };
            }
        }
        Ok(())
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
