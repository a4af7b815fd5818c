//! What other centres have found out about the triples of a set.

use std::num::Wrapping;

use hypertide_core::venn::Census;

use super::shapes::{SHAPES, add_shapes, ring, star_with_one, thin_star};

/// A sum may pass through any value on its way to one that fits.
pub(super) type Sum = Wrapping<u64>;

/// The part of an [`Account`] that all thin neighbours at one vertex of a centre receive alike.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct AtVertex {
    /// The wedges that the set ends, by whether the other end lies inside the centre.
    pub(super) wedges: [Sum; 2],
    /// The part of `wedges` that splits the centre.
    pub(super) splits: [Sum; 2],
    /// Twice the stars in which the set is the third of a thick pair, by whether that pair is nested.
    pub(super) stars: [Sum; 2],
    /// Twice the vertices that such pairs share outside the set, by whether the pair has a dyad.
    pub(super) beyond: [Sum; 2],
}

/// Twice the rings in which a set is the third of a thick pair, by how many of that pair are covered; and last,
/// twice the vertices that those pairs share.
pub(super) type Rings = [Sum; 4];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Account {
    /// The closed triples in which the set is thick with one other set only.
    pub(super) shapes: [Sum; SHAPES],
    /// What it got as a neighbour that reaches outside the centre.
    pub(super) at_vertex: AtVertex,
    /// The `wedges` and `splits` that it got as a neighbour inside the centre.
    pub(super) inside: [[Sum; 2]; 2],
    pub(super) rings: Rings,
}

/// Adds each of `more`, `times` over.
#[inline(always)]
pub(super) fn add_times<const N: usize>(sums: &mut [Sum; N], more: [Sum; N], times: Sum) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more * times);
}

pub(super) const PLUS: Sum = Wrapping(1);
pub(super) const MINUS: Sum = Wrapping(u64::MAX);

impl AtVertex {
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self, sign: Sum) {
        add_times(&mut self.wedges, other.wedges, sign);
        add_times(&mut self.splits, other.splits, sign);
        add_times(&mut self.stars, other.stars, sign);
        add_times(&mut self.beyond, other.beyond, sign);
    }
}

impl Account {
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        add_times(&mut self.shapes, other.shapes, PLUS);
        self.at_vertex.add(&other.at_vertex, PLUS);
        self.inside.iter_mut().zip(other.inside).for_each(|(sums, more)| add_times(sums, more, PLUS));
        add_times(&mut self.rings, other.rings, PLUS);
    }

    /// Returns the account's terms in the census of a set of this size, modulo 2⁶⁴. As a centre, the set has taken the
    /// triples in which it is the third of a thick pair for triples with no thick pair, which is put right here.
    pub(super) fn census(&self, size: usize) -> Census {
        let (mut shapes, is_dyad) = (self.shapes, usize::from(size == 2));
        for (is_nested, twice) in [false, true].into_iter().zip(self.at_vertex.stars) {
            shapes[star_with_one(is_nested, size == 1)] += twice >> 1;
            shapes[thin_star(size == 1)] -= twice >> 1;
        }
        if size > 1 {
            (0..3).for_each(|covered| shapes[ring(covered + is_dyad)] += self.rings[covered] >> 1);
            shapes[ring(is_dyad)] -= (self.at_vertex.beyond[0] + self.rings[3]) >> 1;
            shapes[ring(1 + is_dyad)] -= self.at_vertex.beyond[1] >> 1;
        }
        let by_ends_inside = |outside: [Sum; 2], inside: [Sum; 2]| {
            [outside[0], outside[1] + inside[0], inside[1]].map(|sum| i128::from(sum.0))
        };
        let wedges = by_ends_inside(self.at_vertex.wedges, self.inside[0]);
        let mut census =
            Census { wedges, splits: by_ends_inside(self.at_vertex.splits, self.inside[1]), ..Census::default() };
        add_shapes(&mut census, shapes.map(|sum| i128::from(sum.0)));
        census
    }
}
