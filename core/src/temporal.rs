//! From wedges and proper triangles to the counts of the 96 temporal motifs.
//!
//! `backend-cpu/src/kernels/temporal/README.md` derives the equations.

use crate::venn::{A, AB, ABC, B, BC, C, CA, TEMPORAL_MOTIFS, reordered};

/// Triples by pattern, and by whether the centre is first, second or last. In the pattern, C is the centre, A is the
/// earlier of the other two events, and B is the later.
pub type Table = [[u128; 3]; 128];

/// Each cell of a [`Table`] as a pattern in which A, B and C are in order of time.
const IN_TIME_ORDER: [[u8; 3]; 128] = {
    let (mut table, mut pattern) = ([[0; 3]; 128], 0);
    while pattern < 128 {
        table[pattern as usize] = [reordered(pattern, [1, 2, 0]), reordered(pattern, [0, 2, 1]), pattern];
        pattern += 1;
    }
    table
};

/// What the 96 counts follow from.
#[derive(Debug)]
pub struct Census {
    /// Every wedge, under the pattern that it would have if its ends shared no vertex outside its centre.
    pub wedges: Table,
    /// Every proper triangle, at one of its centres, under its true pattern.
    pub triangles: Table,
}

impl Default for Census {
    fn default() -> Self {
        Self { wedges: [[0; 3]; 128], triangles: [[0; 3]; 128] }
    }
}

impl Census {
    /// The sum of two.
    #[must_use]
    pub fn merged(mut self: Box<Self>, other: Box<Self>) -> Box<Self> {
        for (mine, other) in [(&mut self.wedges, &other.wedges), (&mut self.triangles, &other.triangles)] {
            mine.as_flattened_mut().iter_mut().zip(other.as_flattened()).for_each(|(mine, other)| *mine += other);
        }
        self
    }

    /// Returns the count of each motif. The wedges of one pattern are the triples that truly have it, and those that
    /// also have the region AB, which the centre cannot see. So the patterns are solved in descending number of pair
    /// regions.
    pub fn counts(&self) -> [u128; 96] {
        let mut counts = [0; 128];
        let index = |pattern: u8, place: usize| usize::from(IN_TIME_ORDER[usize::from(pattern)][place]);
        let with_pairs = |pairs: u8| (0..16).map(move |rest| pairs | (rest & (A | B | C)) | ((rest >> 3) * ABC));
        for pattern in with_pairs(AB | BC | CA) {
            (0..3).for_each(|place| counts[index(pattern, place)] += self.triangles[usize::from(pattern)][place]);
        }
        for pairs in [BC | CA, BC, CA, 0] {
            for pattern in with_pairs(pairs).filter(|pattern| pattern & ABC != 0 || pairs == BC | CA) {
                for (place, wedges) in self.wedges[usize::from(pattern)].into_iter().enumerate() {
                    let with_ab = |own: u8| counts[index(pattern & !(A | B) | own | AB, place)];
                    let hidden =
                        if pattern & (A | B) == A | B { [0, A, B, A | B].map(with_ab).iter().sum() } else { 0 };
                    counts[index(pattern, place)] = wedges - hidden;
                }
            }
        }
        TEMPORAL_MOTIFS.map(|pattern| counts[usize::from(pattern)])
    }
}
