//! The density bounds of a packed memory array.
//!
//! The leaves lie under an implicit binary tree. A node at `level` covers an aligned window of
//! `2^level` leaves, cut short at the array's end, so any number of leaves will do. The bounds close in
//! linearly from the leaves to the root, with the values of the DCSR paper.

use std::ops::{Range, RangeInclusive};

const LEAF_BOUNDS: (f64, f64) = (0.125, 1.0);
const ROOT_BOUNDS: (f64, f64) = (0.25, 0.75);
/// The density of a new array. Doubling would leave 0.375: more memory, and slower scans.
const FRESH: f64 = 0.6;

/// The shape of a packed memory array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Density {
    /// Cells in a leaf.
    pub leaf: usize,
    /// Leaves in the array.
    pub leaves: usize,
}

impl Density {
    /// The shape of a new array for this many elements.
    pub fn fresh(leaf: usize, elements: usize) -> Self {
        Self { leaf, leaves: ((elements as f64 / (FRESH * leaf as f64)).ceil() as usize).max(1) }
    }

    /// The level of the root.
    pub fn height(self) -> u32 {
        self.leaves.next_power_of_two().ilog2()
    }

    /// The leaves under the ancestor of `leaf` at `level`.
    pub fn window(self, leaf: usize, level: u32) -> Range<usize> {
        let start = leaf >> level << level;
        start..(start + (1 << level)).min(self.leaves)
    }

    /// How many elements this many leaves may hold under the bounds of `level`; at least one each.
    pub fn allowed(self, level: u32, leaves: usize) -> RangeInclusive<usize> {
        if self.leaves == 1 {
            return 1..=self.leaf;
        }
        let up = f64::from(level) / f64::from(self.height());
        let cells = |at_leaf: f64, at_root: f64| (at_leaf + (at_root - at_leaf) * up) * (leaves * self.leaf) as f64;
        (cells(LEAF_BOUNDS.0, ROOT_BOUNDS.0) as usize).max(leaves)..=cells(LEAF_BOUNDS.1, ROOT_BOUNDS.1) as usize
    }

    /// Whether the whole array may hold this many elements; if not, it must grow or shrink.
    pub fn holds(self, elements: usize) -> bool {
        self.allowed(self.height(), self.leaves).contains(&elements)
    }

    /// Whether a leaf with this many elements is under its lower bound.
    #[inline]
    pub fn is_underfull(leaf: usize, elements: usize) -> bool {
        elements < ((LEAF_BOUNDS.0 * leaf as f64) as usize).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_array_holds_its_elements() {
        for leaf in [4, 8, 128] {
            assert!((1..5000).all(|elements| Density::fresh(leaf, elements).holds(elements)));
        }
    }

    #[test]
    fn bounds_close_in_towards_the_root() {
        let shape = Density { leaf: 64, leaves: 4 };
        assert_eq!([0, 1, 2].map(|level| shape.allowed(level, 1)), [8..=64, 12..=56, 16..=48]);
        assert_eq!(Density { leaf: 64, leaves: 7 }.window(5, 2), 4..7);
    }
}
