//! The patterns of wedges, without branches.

use hypertide_core::venn::{A, ABC, B, BC, C, CA};

/// Returns the regions inside a centre of size `c`, from the sizes of the traces of A and B and of their intersection.
#[inline(always)]
pub(super) fn regions_inside(c: u32, a: u32, b: u32, both: u32) -> u32 {
    region(both > 0, ABC) | region(a > both, CA) | region(b > both, BC) | region(a.wrapping_sub(both) != c - b, C)
}

#[inline(always)]
pub(super) fn region(is_present: bool, region: u8) -> u32 {
    u32::from(is_present) * u32::from(region)
}

/// Returns the pattern with A and B exchanged.
#[inline(always)]
pub(super) fn exchanged(pattern: u32) -> u32 {
    let (up, down) = (u32::from(A | BC), u32::from(B | CA));
    pattern & !(up | down) | (pattern & up) << 1 | (pattern & down) >> 1
}
