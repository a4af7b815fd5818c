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

    /// Makes some cells the last block of a list.
    ///
    /// # Safety
    /// The head must be one that [`chain`](Self::chain) may be given. The cells must be whole granules that no list has
    /// and no other thread uses, and the last must hold `NONE`.
    pub(super) unsafe fn append_block(&self, head: &mut Head, start: usize, cells: usize) {
        assert!(cells > 1 && start + cells <= self.len);
        let address = (start / GRANULE) as u32;
        // SAFETY: the caller has the chain to itself.
        match head.blocks(|at| unsafe { self.link(at) }).last() {
            None => *head = Head { address, capacity: cells as u32 - 1, len: 0 },
            // SAFETY: that pointer has just been read, and the header is in bounds. Both are the caller's alone.
            Some(last) => unsafe {
                *self.cells.add(last.pointer()) = address;
                *self.cells.add(start) = cells as u32 - 2;
            },
        }
    }

    /// Reads a pointer or a header.
    ///
    /// # Safety
    /// It must be of a chain that the caller has to itself.
    #[inline]
    unsafe fn link(&self, at: usize) -> u32 {
        assert!(at < self.len);
        // SAFETY: the cell is in bounds, no other thread writes it, and no slice of items covers it.
        unsafe { *self.cells.add(at) }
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
        let arena @ &SharedArena { cells, len, .. } = self.arena;
        // SAFETY: this chain is ours alone.
        self.head.blocks(move |at| unsafe { arena.link(at) }).map(move |block| {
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
