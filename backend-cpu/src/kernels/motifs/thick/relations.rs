//! The relations between two thick neighbours of a centre that bit rows decide for a block of columns at once.

use super::counters::Relations;
use super::ego::{EgoNetwork, Neighbour};
use crate::simd::Bits;

/// The two share exactly one vertex: inside the centre, which makes a star, or outside it, which makes a ring.
pub(super) struct ThinPair;

impl Relations for ThinPair {
    #[inline(always)]
    fn vertices<'a>(ego: &'a EgoNetwork, neighbour: &Neighbour) -> &'a [u32] {
        ego.pins(neighbour)
    }

    /// Larger traces have two places in common.
    #[inline(always)]
    fn may_relate(ego: &EgoNetwork, one: u32, other: u32) -> bool {
        one as usize + other as usize <= ego.size + 1
    }

    #[inline(always)]
    fn relate<B: Bits>(ego: &EgoNetwork, neighbour: &Neighbour, rows: &[B]) -> [B; 2] {
        let (trace, outside) = ego.pins(neighbour).split_at(neighbour.shared as usize);
        // The columns that were met at least once, and at least twice.
        let (first, second) = (rows[trace[0] as usize], rows[trace[1] as usize]);
        let (mut once, mut twice) = (first | second, first & second);
        for &place in &trace[2..] {
            (once, twice) = (once | rows[place as usize], twice | once & rows[place as usize]);
        }
        let inside = once;
        for &number in outside {
            (once, twice) = (once | rows[number as usize], twice | once & rows[number as usize]);
        }
        let single = once.without(twice);
        [single & inside, single.without(inside)]
    }
}

/// The column holds some of the neighbour's outside vertices, or all of them. Neither holds if there are none.
pub(super) struct HoldsOutside;

impl Relations for HoldsOutside {
    #[inline(always)]
    fn vertices<'a>(ego: &'a EgoNetwork, neighbour: &Neighbour) -> &'a [u32] {
        ego.outside(neighbour)
    }

    #[inline(always)]
    fn relate<B: Bits>(ego: &EgoNetwork, neighbour: &Neighbour, rows: &[B]) -> [B; 2] {
        let Some((&first, others)) = ego.outside(neighbour).split_first() else { return [B::zero(); 2] };
        let [mut some, mut all] = [rows[first as usize]; 2];
        for &number in others {
            (some, all) = (some | rows[number as usize], all & rows[number as usize]);
        }
        [some, all]
    }
}
