//! The patterns of closed triples that have a thin pair. Sizes alone tell them apart.
//!
//! A closed triple with a thin pair is a **star** if the one vertex of that pair lies in the third set too, and a
//! **ring** if it does not. A set is **covered** if it has no vertex of its own in the triple.

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, Census};

/// The number of such patterns. The functions below give each an index.
pub(super) const SHAPES: usize = 16;

/// Returns the index of a ring in which this many sets are covered.
pub(super) const fn ring(covered: usize) -> usize {
    covered
}

/// Returns the index of a star with no thick pair. Only a set of one vertex can be covered there.
pub(super) const fn thin_star(has_singleton: bool) -> usize {
    4 + has_singleton as usize
}

/// Returns the index of a star with one thick pair, in which one set may lie inside the other, and a third set that may
/// be a singleton.
pub(super) const fn star_with_one(nested: bool, has_singleton: bool) -> usize {
    6 + 2 * nested as usize + has_singleton as usize
}

/// Returns the index of a star with two thick pairs, by how many ends of that wedge are covered, and whether its centre
/// is.
const fn star_with_two(covered_ends: usize, covered_centre: bool) -> usize {
    10 + 2 * covered_ends + covered_centre as usize
}

/// The pattern at each index.
#[rustfmt::skip]
const PATTERNS: [u8; SHAPES] = [
    AB | BC | CA | A | B | C,  AB | BC | CA | A | B,  AB | BC | CA | A,  AB | BC | CA,
    ABC | A | B | C,           ABC | A | B,
    ABC | AB | A | B | C,      ABC | AB | A | B,      ABC | AB | A | C,  ABC | AB | A,
    ABC | CA | BC | A | B | C, ABC | CA | BC | A | B,
    ABC | CA | BC | A | C,     ABC | CA | BC | A,
    ABC | CA | BC | C,         ABC | CA | BC,
];

/// Adds closed triples that were counted by shape.
pub(super) fn add_shapes(census: &mut Census, counts: [i128; SHAPES]) {
    PATTERNS.into_iter().zip(counts).for_each(|(pattern, count)| census.add_closed(pattern, count));
}

/// How a thick neighbour overlaps a centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Overlap {
    /// The size of its trace, which is at least 2.
    pub(super) shared: u32,
    /// How many of its vertices lie outside the centre, where 2 stands for 2 or more.
    pub(super) outside: u32,
    /// How many of the centre's vertices it lacks.
    pub(super) lacked: u32,
}

impl Overlap {
    /// Returns whether one of the two lies inside the other.
    pub(super) fn is_nested(self) -> bool {
        self.outside == 0 || self.lacked == 0
    }

    /// Returns whether the neighbour has just two vertices.
    pub(super) fn is_dyad(self) -> bool {
        self.shared == 2 && self.outside == 0
    }

    /// Returns whether the neighbour or the centre has just two vertices.
    pub(super) fn has_dyad(self) -> bool {
        self.shared == 2 && self.is_nested()
    }

    /// Returns how many of the two are covered in a ring with a set that is thin with both, and so gives each one
    /// vertex.
    pub(super) fn covered_in_ring(self) -> usize {
        usize::from(self.outside <= 1) + usize::from(self.lacked <= 1)
    }

    /// Returns the shapes of the star and of the ring that the centre makes with this neighbour and another, where the
    /// two share one vertex. In the star that vertex is in both traces; in the ring it is outside the centre.
    pub(super) fn shapes_with(self, other: Self) -> [usize; 2] {
        let ends_with = |outside: u32| usize::from(self.outside == outside) + usize::from(other.outside == outside);
        [
            star_with_two(ends_with(0), other.shared - 1 == self.lacked),
            ring(ends_with(1) + usize::from(other.shared == self.lacked)),
        ]
    }
}
