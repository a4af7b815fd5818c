//! The shape of one vertex's hash table, and the slabs that it lies in.

use std::ops::Range;

use hypertide_core::NONE;

/// The cells in a slab, which is one cache line.
pub(super) const SLAB: usize = 16;

/// Cells that each hold a neighbour or [`NONE`].
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Slab(pub(super) [u32; SLAB]);

impl Slab {
    pub(super) const EMPTY: Self = Self([NONE; SLAB]);

    /// Returns a bit for each cell that holds `value`.
    #[inline(always)]
    pub(super) fn matching(&self, value: u32) -> u32 {
        crate::simd::equal_cells(&self.0, value)
    }
}

/// Where a vertex's neighbours are. A table of under [`SLAB`] cells shares its slab with others of its size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Table {
    pub(super) first_slab: u32,
    /// The number of neighbours.
    pub(super) len: u32,
    /// A bit for each cell of a slab that is this table's.
    pub(super) window: u16,
    /// The table has `2^class` cells, but none in class 0.
    pub(super) class: u8,
}

/// Returns the number of cells in a table of a class.
#[inline(always)]
pub(super) fn cells_of(class: u8) -> usize {
    1 << class & !1
}

/// Returns the most neighbours that a table of a class holds. A single slab may be full. Several are at most 13/16
/// full, so that few of them are full, and a search seldom goes on to the next.
#[inline(always)]
pub(super) fn limit_of(class: u8) -> usize {
    let cells = cells_of(class);
    if cells <= SLAB { cells } else { cells / SLAB * 13 }
}

/// Returns the smallest class that holds this many neighbours.
pub(super) fn class_for(len: usize) -> u8 {
    let class = len.next_power_of_two().ilog2() as u8;
    class + u8::from(limit_of(class) < len)
}

impl Table {
    /// Returns the number of slabs that the table lies in. Class 0 has no cell of the slab 0.
    #[inline(always)]
    pub(super) fn slab_count(self) -> usize {
        (1_usize << self.class).div_ceil(SLAB)
    }

    #[inline(always)]
    pub(super) fn slabs(self) -> Range<usize> {
        self.first_slab as usize..self.first_slab as usize + self.slab_count()
    }

    /// Returns the first of a slab's cells that is this table's.
    #[inline(always)]
    pub(super) fn first_cell(self) -> usize {
        self.window.trailing_zeros() as usize % SLAB
    }

    /// Returns the slab where the search for a neighbour starts. It comes from the high bits of the hash, so when a
    /// table doubles, each slab splits into two that lie side by side.
    #[inline(always)]
    pub(super) fn home(self, neighbour: u32) -> usize {
        // One multiplication alone would crowd the neighbours of some strides into a few slabs.
        let mixed = u64::from(neighbour).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
        self.first_slab as usize + ((hash * self.slab_count() as u64) >> 32) as usize
    }

    /// Returns how many steps lead from one slab to another, around the table's end if need be.
    #[inline(always)]
    pub(super) fn distance(self, from: usize, to: usize) -> usize {
        to.wrapping_sub(from) & (self.slab_count() - 1)
    }

    #[inline(always)]
    pub(super) fn after(self, slab: usize) -> usize {
        self.first_slab as usize + self.distance(self.first_slab as usize, slab + 1)
    }

    /// Returns whether so few neighbours are left that a smaller table is due. The new one starts half full or so.
    #[inline(always)]
    pub(super) fn is_sparse(self) -> bool {
        4 * (self.len as usize) < cells_of(self.class) && self.class > 1
    }
}
