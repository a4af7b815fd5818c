//! The cells of the arena, and the chains of blocks in it.
//!
//! A list's first block is `[items.., pointer]`, with its capacity in the list's [`Head`]. Each further block is
//! `[capacity, items.., pointer]`. The pointer is the next block's address in granules, or `NONE`.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use hypertide_core::NONE;

/// Blocks are multiples of this many cells. Most real hyperedges have 2 to 5 vertices, so a warp's
/// 32 cells would be nearly all waste.
pub(super) const GRANULE: usize = 4;

/// Where a list is. With no capacity it has no block, and `address` is 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub(super) address: u32,
    /// The capacity of the first block alone.
    pub(super) capacity: u32,
    pub(super) len: u32,
}

/// The cells for the items of one block. The pointer to the next block follows them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) start: usize,
    pub(super) capacity: usize,
}

impl Block {
    pub(super) fn pointer(self) -> usize {
        self.start + self.capacity
    }
}

impl Head {
    #[inline]
    pub(super) fn first(self) -> Block {
        Block { start: self.address as usize * GRANULE, capacity: self.capacity as usize }
    }

    /// Returns the blocks of the chain, and reads their pointers through `cell`. No pointer is read before it is
    /// needed.
    #[inline]
    pub(super) fn blocks(self, cell: impl Fn(usize) -> u32 + Clone) -> impl Iterator<Item = Block> + Clone {
        let mut last: Option<Block> = None;
        std::iter::from_fn(move || {
            last = Some(match last {
                None => Some(self.first()).filter(|block| block.capacity > 0)?,
                Some(block) => {
                    let header = Some(cell(block.pointer())).filter(|&pointer| pointer != NONE)? as usize * GRANULE;
                    Block { start: header + 1, capacity: cell(header) as usize }
                }
            });
            last
        })
    }
}

/// The arena while several threads write to it, each to chains of its own.
pub(super) struct SharedArena<'a> {
    cells: *mut u32,
    len: usize,
    borrow: PhantomData<&'a mut [u32]>,
}

// SAFETY: cells are reached only through `chain`, whose callers keep threads on different chains.
unsafe impl Sync for SharedArena<'_> {}

impl<'a> SharedArena<'a> {
    pub(super) fn new(cells: &'a mut [u32]) -> Self {
        Self { cells: cells.as_mut_ptr(), len: cells.len(), borrow: PhantomData }
    }

    #[inline]
    pub(super) fn prefetch(&self, head: Head) {
        crate::memory::prefetch_address(self.cells.wrapping_add(head.first().start));
    }

    /// Returns sole access to one list's blocks.
    ///
    /// # Safety
    /// `head` must be a head of this arena, and no other `Chain` of it may exist meanwhile. Different
    /// lists share no block, which `BlockLists::check` verifies.
    pub(super) unsafe fn chain(&self, head: Head) -> Chain<'_> {
        Chain { arena: self, head }
    }
}

/// Sole access to one list's blocks.
pub(super) struct Chain<'a> {
    arena: &'a SharedArena<'a>,
    head: Head,
}

impl Chain<'_> {
    /// Returns the items' cells of each block, spare ones included.
    #[inline]
    pub(super) fn blocks(&mut self) -> impl Iterator<Item = &mut [u32]> {
        let SharedArena { cells, len, .. } = *self.arena;
        let cell = move |at: usize| {
            assert!(at < len);
            // SAFETY: the cell is in bounds, and is a pointer or header of this chain, which no slice below covers.
            unsafe { *cells.add(at) }
        };
        self.head.blocks(cell).map(move |block| {
            assert!(block.pointer() < len);
            // SAFETY: the block is in bounds, is this chain's alone, and is visited once.
            unsafe { std::slice::from_raw_parts_mut(cells.add(block.start), block.capacity) }
        })
    }

    /// Overwrites the list; the blocks must have room.
    #[inline]
    pub(super) fn write(&mut self, mut items: &[u32]) {
        let mut blocks = self.blocks();
        while !items.is_empty() {
            let block = blocks.next().expect("room was made");
            let (here, rest) = items.split_at(items.len().min(block.len()));
            block[..here.len()].copy_from_slice(here);
            items = rest;
        }
    }
}
