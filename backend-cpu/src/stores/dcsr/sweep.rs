//! Sums over the lists of consecutive vertices, in one pass along the array.
//!
//! A loop over each list is mispredicted at every end of a list and of a leaf. This pass has one loop for each leaf,
//! and no branch in it. It keeps a running sum and writes it after each cell. A sentinel sets it to zero, and moves on
//! to the next vertex's place. The terms are added in the order of each list, as [`gather`] adds them.
//!
//! [`gather`]: crate::stores::Adjacency::gather

use super::{Dcsr, SENTINEL};
use crate::memory::{prefetch, prefetch_address};
use crate::parallel::sync::Relaxed;

/// The cells are prefetched this many leaves ahead, and their values one leaf ahead.
const LEAVES_AHEAD: usize = 6;

impl<const LEAF: usize, const BITS: u32> Dcsr<LEAF, BITS> {
    /// Writes the sum of `values` over the list of each vertex from `first` on.
    pub(super) fn sweep(&self, first: usize, values: &[f64], sums: &mut [f64]) {
        let (start, end) = (self.offsets.get(first) + 1, self.offsets.get(first + sums.len()));
        // A choice by a float that the compiler cannot see becomes a mask, where one by the cell would be a branch.
        let flags = std::hint::black_box(&[0.0, 1.0]);
        let (Some(last), mut place, mut sum) = (values.len().checked_sub(1), 0, 0.0) else { return };
        sums.fill(0.0);
        // SAFETY: a reader meets no writer.
        let all = unsafe { self.cells.read(0..self.lens.len() * LEAF) };
        for leaf in start / LEAF..end.div_ceil(LEAF) {
            let (base, ahead) = (leaf * LEAF, (leaf + LEAVES_AHEAD) * LEAF);
            (0..LEAF * 3 / 4).step_by(16).for_each(|line| prefetch_address(self.cells.address(ahead + line)));
            let used = start.max(base)..end.min(base + self.len_of(leaf));
            let later = all.get(used.start + LEAF..used.end + LEAF).unwrap_or(&all[used.clone()]);
            // The loop below prefetches for as many cells of the next leaf as this one has, and this for any others.
            if let Some(next_len) = self.lens.get(leaf + 1).map(|len| usize::from(len.load(Relaxed))) {
                let rest = all.get(used.end + LEAF..base + LEAF + next_len).unwrap_or_default();
                rest.iter().for_each(|&later| prefetch(values, last.min(later as usize)));
            }
            for (&cell, &later) in all[used].iter().zip(later) {
                prefetch(values, last.min(later as usize));
                let (is_sentinel, more) = (usize::from(cell == SENTINEL), sum + values[last.min(cell as usize)]);
                sum = if flags[is_sentinel] < 0.5 { more } else { 0.0 };
                place += is_sentinel;
                sums[place] = sum;
            }
        }
    }
}
