//! Nodes, links and their weights.

use hypertide_core::NONE;

/// How many sets hold a subset, whether it is itself one, and whether the node that it is read for has an odd size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weight(pub(super) u32);

impl Weight {
    pub(super) fn new(degree: usize, odd: bool, exact: bool) -> Self {
        Self((degree as u32) << 2 | u32::from(odd) << 1 | u32::from(exact))
    }

    #[inline(always)]
    pub(super) fn degree(self) -> i64 {
        (self.0 >> 2).into()
    }

    #[inline(always)]
    pub(super) fn exact(self) -> i64 {
        (self.0 & 1).into()
    }

    /// Returns the degree, negative for an odd node.
    #[inline(always)]
    pub(super) fn signed(self) -> i64 {
        let (degree, minus) = ((self.0 >> 2) as i32, (self.0 << 30) as i32 >> 31);
        ((degree ^ minus) - minus).into()
    }

    /// Returns the same holders, read for the node that `other` is read for.
    #[inline(always)]
    pub(super) fn with_parity_of(self, other: Self) -> Self {
        Self(self.0 & !2 | other.0 & 2)
    }

    /// Returns the weight without one holder, which alone would give the weight `holder`.
    #[inline(always)]
    pub(super) fn without(mut self, holder: Self) -> Self {
        self.step(-1, holder.exact() == 1);
        self
    }

    /// Counts a set in or out; `exact` if it is the subset itself.
    #[inline]
    pub(super) fn step(&mut self, by: i32, exact: bool) {
        self.0 = self.0.wrapping_add_signed(4 * by) ^ u32::from(exact);
    }
}

/// A link as one of its nodes has it, with the weight of their union.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    /// The other node, as its partition numbers it.
    pub(super) other: u32,
    pub(super) weight: Weight,
}

/// A node, and its place in a set that holds it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    pub(super) mask: u64,
    pub(super) node: u32,
    /// The node's weight without that set.
    pub(super) weight: Weight,
}

impl Part {
    pub(super) const EMPTY: Self = Self { mask: 0, node: NONE, weight: Weight(0) };

    /// Returns the weight of this part's link from a disjoint part, in a set whose mask is `full`, if there is no other
    /// holder.
    #[inline(always)]
    pub(super) fn weight_from(self, other: u64, full: u64) -> Weight {
        Weight::new(1, self.mask.count_ones() % 2 == 1, self.mask | other == full)
    }
}

pub(super) fn full_mask(set: &[u32]) -> u64 {
    u64::MAX >> (64 - set.len())
}
