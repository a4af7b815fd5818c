//! From wedges and proper triangles to the counts of the 96 motifs.

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, TEMPORAL_MOTIFS, reordered};

/// Triples by pattern, and by whether the centre is first, second or last. In the pattern, C is the centre, A is the
/// earlier of the other two events, and B is the later.
pub(super) type Table = [[u128; 3]; 128];

/// Where A, B and C go in time when the centre is first, second and last.
const ORDERS: [[usize; 3]; 3] = [[1, 2, 0], [0, 2, 1], [0, 1, 2]];

const PAIR_REGIONS: u8 = AB | BC | CA;

#[derive(Debug)]
pub(super) struct Census {
    /// Every wedge, under the pattern that it would have if its ends shared no vertex outside its centre.
    pub(super) wedges: Table,
    /// Every proper triangle, at one of its centres, under its true pattern.
    pub(super) triangles: Table,
}

impl Default for Census {
    fn default() -> Self {
        Self { wedges: [[0; 3]; 128], triangles: [[0; 3]; 128] }
    }
}

impl Census {
    pub(super) fn add(&mut self, other: &Self) {
        for (mine, other) in [(&mut self.wedges, &other.wedges), (&mut self.triangles, &other.triangles)] {
            mine.as_flattened_mut().iter_mut().zip(other.as_flattened()).for_each(|(mine, other)| *mine += other);
        }
    }

    /// The count of each motif. The wedges of one pattern are the triples that truly have it, and those that also have
    /// the region AB, which the centre cannot see. So the patterns are solved in descending number of pair regions.
    pub(super) fn counts(&self) -> [u128; 96] {
        let mut in_time_order = [0; 128];
        let index = |pattern: u8, place: usize| usize::from(reordered(pattern, ORDERS[place]));
        let cells = |pair_regions: u32| {
            let patterns = (0..128_u8).filter(move |pattern| (pattern & PAIR_REGIONS).count_ones() == pair_regions);
            patterns.flat_map(|pattern| [0, 1, 2].map(|place| (pattern, place)))
        };
        for (pattern, place) in cells(3) {
            in_time_order[index(pattern, place)] += self.triangles[usize::from(pattern)][place];
        }
        let is_wedge = |pattern: u8| pattern & AB == 0 && pattern & (CA | ABC) != 0 && pattern & (BC | ABC) != 0;
        for (pattern, place) in (0..3).rev().flat_map(cells).filter(|&(pattern, _)| is_wedge(pattern)) {
            let with_ab = |own: u8| in_time_order[index(pattern & !(A | B) | own | AB, place)];
            let hidden = if pattern & (A | B) == A | B { [0, A, B, A | B].map(with_ab).iter().sum() } else { 0 };
            in_time_order[index(pattern, place)] = self.wedges[usize::from(pattern)][place] - hidden;
        }
        TEMPORAL_MOTIFS.map(|pattern| in_time_order[usize::from(pattern)])
    }
}

/// The regions inside a centre of size `c`, from the sizes of the traces of A and B and of their intersection.
#[inline(always)]
pub(super) fn regions_inside(c: u32, a: u32, b: u32, both: u32) -> u32 {
    region(both > 0, ABC) | region(a > both, CA) | region(b > both, BC) | region(a.wrapping_sub(both) != c - b, C)
}

#[inline(always)]
pub(super) fn region(is_present: bool, region: u8) -> u32 {
    u32::from(is_present) * u32::from(region)
}

/// The pattern with A and B exchanged.
#[inline(always)]
pub(super) fn exchanged(pattern: u32) -> u32 {
    let (up, down) = (u32::from(A | BC), u32::from(B | CA));
    pattern & !(up | down) | (pattern & up) << 1 | (pattern & down) >> 1
}
