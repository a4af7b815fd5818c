//! From sums over subsets to the triples with each pattern.
//!
//! Take disjoint vertex sets G, X, Y, Z and the ordered triples of distinct sets with G∪X∪Z in A,
//! G∪X∪Y in B and G∪Y∪Z in C, where a **flagged** member holds nothing else. Weigh each by
//! g^|G| x^|X| y^|Y| z^|Z| and sum over all G, X, Y, Z. One triple then adds a product with a factor for
//! each of its vertices: the sum of the weights of the places where that vertex may go. With the right
//! weights the factor is 0 in chosen regions and 1 in the rest, so the sum counts the triples in which
//! those regions are empty. Inclusion–exclusion over regions gives the exact patterns.

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, Census};

use super::costs::MAX_TABLED;

/// The sums for all G of one size, by which of X, Y, Z are not empty. Each of those has weight 1 if it lies
/// in a flagged member and −1 if not; the only other weight that is needed is 0, which leaves a term out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    /// The sum with X, Y and Z empty, by the number of flags.
    pub(super) points: [i128; 2],
    /// The sum over X alone, by the flags on A and B, then by the flag on C.
    pub(super) nodes: [[i128; 2]; 2],
    /// The sum over X and Y, by the flags on A and C, then by the flag on B.
    pub(super) links: [[i128; 2]; 3],
    /// The sum over all three, by the number of flags.
    pub(super) triangles: [i128; 4],
}

/// The moments for each size of G.
pub(super) type AllMoments = [Moments; MAX_TABLED + 1];

impl Moments {
    pub(super) fn add(&mut self, other: &Self) {
        let add = |mine: &mut [i128], other: &[i128]| mine.iter_mut().zip(other).for_each(|(sum, more)| *sum += more);
        add(&mut self.points, &other.points);
        add(self.nodes.as_flattened_mut(), other.nodes.as_flattened());
        add(self.links.as_flattened_mut(), other.links.as_flattened());
        add(&mut self.triangles, &other.triangles);
    }

    /// Returns one of the sums that [`by_pattern`] needs. No two distinct sets are the same subset, so two flags on one
    /// subset give 0.
    fn get(&self, parts: usize, flags: usize) -> i128 {
        let count = |bits: usize| bits.count_ones() as usize;
        let (with, without) = (count(flags & parts), count(flags & !parts));
        match count(parts) {
            0 => self.points.get(without).copied().unwrap_or(0),
            1 => self.nodes.get(without).map_or(0, |sums| sums[with]),
            2 => self.links[with][without],
            _ => self.triangles[with],
        }
    }
}

/// Returns the triples in which at least the regions of `empty` are empty.
fn with_empty(empty: u8, sizes: usize, sum: &impl Fn(usize, usize, usize) -> i128) -> i128 {
    let flags = empty & (A | B | C);
    // Index `i` stands for the part that member `i` does not hold.
    let weights =
        [(A, BC), (B, CA), (C, AB)].map(|(member, region)| match (flags & !member != 0, empty & region != 0) {
            (true, false) => 1,
            (false, true) => -1,
            _ => 0,
        });
    let other_places: i128 = (0..3).filter(|member| flags >> member & 1 == 0).map(|member| weights[member]).sum();
    let g = i128::from(empty & ABC == 0) - i128::from(flags == 0) - other_places;
    let weighed: usize = (0..3).map(|part| usize::from(weights[part] != 0) << part).sum();
    let term =
        |size| (0..8).filter(|parts| parts & !weighed == 0).map(|parts| sum(size, parts, flags.into())).sum::<i128>();
    (0..sizes).rev().fold(0, |total, size| total * g + term(size))
}

/// Returns the ordered triples with each pattern. `sum(size of G, parts, flags)` is called for sizes below `sizes`.
/// `parts` has a bit for each of Y, Z and X that is not empty, and `flags` for each of A, B and C that is flagged.
pub(super) fn by_pattern(sizes: usize, sum: impl Fn(usize, usize, usize) -> i128) -> [i128; 128] {
    let mut by_empty: [i128; 128] = std::array::from_fn(|empty| with_empty(empty as u8, sizes, &sum));
    for region in (0..7).map(|bit| 1 << bit) {
        (0..128).filter(|empty| empty & region == 0).for_each(|empty| by_empty[empty] -= by_empty[empty | region]);
    }
    by_empty.reverse();
    by_empty
}

/// Returns the closed triples, each in its six orders.
pub(super) fn ordered_triples(moments: &AllMoments) -> Census {
    let counts = by_pattern(moments.len(), |size, parts, flags| moments[size].get(parts, flags));
    let mut census = Census::default();
    (0..128).for_each(|pattern| census.add_closed(pattern, counts[pattern as usize]));
    census
}
