//! One mapping of the block store: a sorted list of `u32` for each slot.

mod write;

use std::ops::{ControlFlow, Range};

use hypertide_core::blocks::{block_size, fresh_slots};
use hypertide_core::{Lists, NONE, Result};

use self::write::lay_out;
use super::arena::{Block, GRANULE, Head};
use super::edit::{Edit, merge};
use super::manager::Manager;
use crate::memory::prefetch;
use crate::parallel::{
    GRAIN, concat, fill_lists, map_indices, map_tasks, ranges, sort_by_key, split_mut, whole_groups,
};
use crate::stores::adjacency::{Adjacency, lagged};

/// A sorted list for each slot, in chains of blocks. A freed slot keeps its blocks for its next owner.
///
/// A batch starts with [`prepare_replace`](Self::prepare_replace) or [`prepare_edit`](Self::prepare_edit), which may
/// fail and changes nothing. The [`Write`] that it returns and [`end_batch`](Self::end_batch) follow, and cannot fail.
#[derive(Clone, Debug)]
pub(crate) struct BlockLists {
    arena: Vec<u32>,
    heads: Vec<Head>,
    manager: Manager,
    /// The cells that the arena would have just after compaction.
    compact_cells: usize,
    /// The number of blocks that are not the first of their chain.
    extra_blocks: usize,
}

/// Makes the changes that have been prepared, on the lists for which they were.
pub(crate) trait Write: FnOnce(&mut BlockLists) + Send {}

impl<F: FnOnce(&mut BlockLists) + Send> Write for F {}

/// Returns the cells of a list's one block after compaction. The eighth to spare spares most lists a second block.
#[inline]
fn compact_size(len: usize) -> usize {
    if len == 0 { 0 } else { block_size((len + len / 8).min(NONE as usize - GRANULE), GRANULE) }
}

/// Makes room for `len` items, growing by a sixteenth: doubling would waste too much.
fn grow<T: Clone>(items: &mut Vec<T>, len: usize, filler: T) {
    if len > items.capacity() {
        items.reserve_exact(len + len / 16 - items.len());
    }
    items.resize(len.max(items.len()), filler);
}

impl BlockLists {
    /// Builds the store from sorted lists, with every slot in use.
    pub(crate) fn build(lists: &Lists) -> Result<Self> {
        fresh_slots(0, lists.len(), "lists")?;
        let (arena, heads) = lay_out(lists.len(), |at| lists[at].len(), |at, to| to.copy_from_slice(&lists[at]))?;
        Ok(Self { compact_cells: arena.len(), arena, heads, manager: Manager::new(lists.len()), extra_blocks: 0 })
    }

    /// Returns one more than the highest slot ever used.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn is_free(&self, slot: u32) -> bool {
        self.manager.is_free(slot)
    }

    /// Returns the lowest `count` free slots, running on past the end; `what` names them in an error.
    pub(crate) fn free_slots(&self, count: usize, what: &'static str) -> Result<Vec<u32>> {
        let reused = count.min(self.manager.available());
        let fresh = fresh_slots(self.slots(), count - reused, what)?;
        let mut slots = self.manager.lowest_free(reused);
        slots.extend(fresh);
        Ok(slots)
    }

    #[inline]
    pub(crate) fn len(&self, slot: u32) -> usize {
        self.heads[slot as usize].len as usize
    }

    /// Returns the items in a later block. Chains are short, so walking to it costs little.
    #[cold]
    fn segment(&self, slot: u32, index: usize) -> &[u32] {
        self.segments(slot).nth(index).expect("the list goes on")
    }

    /// Returns the list, a block at a time.
    #[inline]
    pub(crate) fn segments(&self, slot: u32) -> impl Iterator<Item = &[u32]> + Clone {
        let (mut blocks, mut left) = (self.blocks(slot), self.len(slot));
        std::iter::from_fn(move || {
            let block = if left > 0 { blocks.next()? } else { return None };
            let len = left.min(block.capacity);
            left -= len;
            Some(&self.arena[block.start..][..len])
        })
    }

    #[inline]
    pub(crate) fn iter(&self, slot: u32) -> impl Iterator<Item = u32> + Clone {
        self.segments(slot).flatten().copied()
    }

    /// Returns the list as one slice, which is copied to `scratch` if it lies in several blocks.
    #[inline]
    pub(crate) fn slice<'a>(&'a self, slot: u32, scratch: &'a mut Vec<u32>) -> &'a [u32] {
        let head = self.heads[slot as usize];
        if head.len <= head.capacity {
            return &self.arena[head.first().start..][..head.len as usize];
        }
        scratch.clear();
        scratch.extend(self.iter(slot));
        scratch
    }

    /// Returns where a slot's head lies among the heads.
    pub(crate) fn byte_of_head(slot: u32) -> usize {
        slot as usize * size_of::<Head>()
    }

    /// Returns where an item of a list lies in the arena.
    pub(crate) fn byte_of(&self, item: &u32) -> usize {
        std::ptr::from_ref(item).addr() - self.arena.as_ptr().addr()
    }

    pub(crate) fn read(&self, slots: &[u32]) -> Lists {
        let copy = |at: usize, to: &mut [u32]| {
            self.prefetch_after(slots, at);
            self.copy(slots[at], to);
        };
        fill_lists(slots.len(), |at| self.len(slots[at]), copy)
    }

    /// Returns the list of every slot.
    pub(crate) fn read_all(&self) -> Lists {
        fill_lists(self.slots(), |at| self.len(at as u32), |at, to| self.copy(at as u32, to))
    }

    /// Prepares to give each of these distinct slots a new sorted list. Slots may lie past the end.
    pub(crate) fn prepare_replace<'a>(&self, slots: &[u32], lists: &'a Lists) -> Result<impl Write + use<'a>> {
        let mut order = map_indices(slots.len(), |at| [slots[at], at as u32]);
        sort_by_key(&mut order, slots.iter().max().map_or(0, |&last| last as usize + 1), |&[slot, _]| slot);
        let list = |[_, at]: [u32; 2]| &lists[at as usize];
        let room = self.find_room(map_indices(order.len(), |at| order[at][0]), |at, _| list(order[at]).len())?;
        Ok(move |this: &mut Self| this.rewrite(&room, |at, _, chain, _| chain.write(&lists[order[at][1] as usize])))
    }

    /// Prepares to add items that are absent and to remove items that are present, each at most once, in any order.
    /// Lists may lie past the end.
    pub(crate) fn prepare_edit(&self, mut edits: Vec<Edit>) -> Result<impl Write + use<>> {
        let end = |part: Range<usize>| edits[part].iter().map(|edit| edit.list as usize + 1).max().unwrap_or(0);
        let end = map_tasks(ranges(edits.len(), 4 * GRAIN), end).into_iter().max().unwrap_or(0);
        sort_by_key(&mut edits, end, |edit| edit.list);
        let whole = |part| whole_groups(&edits, part, |edit| edit.list);
        let parts = Vec::from_iter(ranges(edits.len(), GRAIN).into_iter().map(whole));
        let find_groups = |(edits, part): (&mut [Edit], &Range<usize>)| {
            let mut start = part.start;
            Vec::from_iter(edits.chunk_by_mut(|a, b| a.list == b.list).map(|group| {
                group.sort_unstable_by_key(|edit| edit.item);
                start += group.len();
                [start - group.len(), start]
            }))
        };
        let groups =
            concat(map_tasks(split_mut(&mut edits, parts.iter().map(Range::len)).into_iter().zip(&parts), find_groups));
        let length = |at: usize, len: usize| {
            let [start, end] = groups[at];
            len + 2 * edits[start..end].iter().filter(|edit| edit.add).count() - (end - start)
        };
        let room = self.find_room(map_indices(groups.len(), |at| edits[groups[at][0]].list), length)?;
        Ok(move |this: &mut Self| {
            this.rewrite(&room, |at, head, chain, scratch| {
                merge(head, chain, &edits[groups[at][0]..groups[at][1]], scratch)
            });
        })
    }

    /// Ends a batch: frees slots whose lists are now empty, takes others, and compacts if chains or
    /// free space have piled up.
    pub(crate) fn end_batch(&mut self, released: &[u32], taken: &[u32]) {
        self.manager.update(released, taken);
        grow(&mut self.heads, self.manager.slots, Head::default());
        self.heads.truncate(self.manager.slots);
        // Compaction visits every slot, so the waste must pay for that too.
        let waste = (self.compact_cells / 4).max(self.slots() / 2) + 64;
        if self.arena.len() > self.compact_cells + waste || self.extra_blocks > self.slots() / 4 + 16 {
            let compact = lay_out(self.slots(), |at| self.len(at as u32), |at, to| self.copy(at as u32, to));
            if let Ok((arena, heads)) = compact {
                (self.arena, self.heads, self.extra_blocks) = (arena, heads, 0);
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        4 * self.arena.capacity() + size_of::<Head>() * self.heads.capacity() + self.manager.bytes()
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        self.manager.check()?;
        let (mut owned, mut extra_blocks, mut compact_cells) = (vec![false; self.arena.len()], 0, 0);
        for slot in 0..self.slots() as u32 {
            for (index, block) in self.blocks(slot).enumerate() {
                let cells = &mut owned[block.start - usize::from(index > 0)..=block.pointer()];
                if cells.len() % GRANULE != 0 || cells.contains(&true) {
                    return Err(format!("a block of list {slot} is ragged or overlaps another"));
                }
                cells.fill(true);
                extra_blocks += usize::from(index > 0);
            }
            if self.iter(slot).count() != self.len(slot) || !self.iter(slot).is_sorted_by(|a, b| a < b) {
                return Err(format!("list {slot} is cut short or out of order"));
            }
            if self.is_free(slot) && self.len(slot) > 0 {
                return Err(format!("free slot {slot} has items"));
            }
            compact_cells += compact_size(self.len(slot));
        }
        if owned.contains(&false) || (extra_blocks, compact_cells) != (self.extra_blocks, self.compact_cells) {
            return Err("a block is lost, or the totals are off".into());
        }
        Ok(())
    }

    #[inline]
    fn blocks(&self, slot: u32) -> impl Iterator<Item = Block> + Clone {
        self.heads[slot as usize].blocks(|at| self.arena[at])
    }

    #[inline]
    fn copy(&self, slot: u32, to: &mut [u32]) {
        let head = self.heads[slot as usize];
        // Nearly all lists lie in one block.
        if head.len <= head.capacity {
            to.copy_from_slice(&self.arena[head.first().start..][..head.len as usize]);
        } else {
            to.iter_mut().zip(self.iter(slot)).for_each(|(cell, item)| *cell = item);
        }
    }
}

impl Adjacency for BlockLists {
    fn slots(&self) -> usize {
        self.slots()
    }

    #[inline(always)]
    fn try_runs<B>(&self, slot: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        // With one call of `visit` it is inlined once, and what it sums stays in registers.
        let head = self.heads[slot as usize];
        let (start, len) = (head.first().start, head.len.min(head.capacity));
        let (mut run, mut left, mut index) = (&self.arena[start..start + len as usize], (head.len - len) as usize, 0);
        loop {
            visit(run)?;
            if left == 0 {
                return ControlFlow::Continue(());
            }
            index += 1;
            run = self.segment(slot, index);
            left -= run.len();
        }
    }

    #[inline]
    fn degree(&self, slot: u32) -> usize {
        self.len(slot)
    }

    #[inline(always)]
    fn beyond(&self, _: u32, run: &[u32]) -> &[u32] {
        lagged(&self.arena, run, 80)
    }

    #[inline]
    fn prefetch_place(&self, slot: u32) {
        prefetch(&self.heads, slot as usize);
    }

    #[inline]
    fn prefetch_list(&self, slot: u32) {
        prefetch(&self.arena, self.heads[slot as usize].first().start);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_cases_of_insertion() {
        let mut lists = BlockLists::build(&(0..100).map(|at| [at, at + 1]).collect()).unwrap();
        lists.prepare_replace(&[7, 3], &Lists::from_iter([[], []])).unwrap()(&mut lists);
        lists.end_batch(&[7, 3], &[]);
        let (slots, cells) = (lists.free_slots(3, "lists").unwrap(), lists.arena.len());
        assert_eq!(slots, [3, 7, 100]);

        let inserted = Lists::from_iter([vec![1, 2, 3], vec![1, 2, 3, 4, 5], vec![9]]);
        lists.prepare_replace(&slots, &inserted).unwrap()(&mut lists);
        lists.end_batch(&[], &slots);
        assert_eq!(lists.read(&slots), inserted);
        assert_eq!(slots.iter().map(|&slot| lists.blocks(slot).count()).collect::<Vec<_>>(), [1, 2, 1]);
        assert_eq!(lists.arena.len(), cells + 2 * GRANULE);
        lists.check().unwrap();
    }

    #[test]
    fn the_checker_sees_a_shared_block() {
        let mut lists = BlockLists::build(&Lists::from_iter([[1], [2]])).unwrap();
        lists.heads[1].address = 0;
        assert!(lists.check().unwrap_err().contains("overlaps"));
    }
}
