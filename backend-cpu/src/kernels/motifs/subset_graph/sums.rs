//! The triples that hold one set C, as the sums that [`solve`] turns into patterns.
//!
//! For any two subsets S and T of C, the pairs of other sets that hold S∪X and T∪X, summed over all X, are the
//! inner product of the links of S and T. The empty set is linked to every node. The pairs for which both S and T
//! are empty are left out, which changes only the counts of patterns that are not connected.

use hypertide_core::venn::{Census, MOTIF_OF, NO_MOTIF};

use super::super::solve;
use super::parts::{Link, Weight};

/// Pairs of sets A and B, by which of them hold nothing else: neither, A, B, or both.
pub(super) type Pairs = [i64; 4];

/// The sums as [`solve::by_pattern`] reads them: by the size of G, by which of Y, Z and X are not empty, and by the
/// flags.
#[derive(Debug, Default)]
pub(super) struct Sums(Vec<[[i128; 8]; 8]>);

impl Sums {
    /// Takes out a share of the census that has each triple twice, as A and B change places.
    pub(super) fn take_census(&mut self) -> Census {
        let (sums, mut census) = (std::mem::take(&mut self.0), Census::default());
        let counts = solve::by_pattern(sums.len(), |size, parts, flags| sums[size][parts][flags]);
        (0..128).for_each(|pattern| census.add_triples(pattern, counts[pattern as usize]));
        census
    }

    /// Returns the 26 counts of the one set whose sums these are. Twice a count fits 64 bits, so higher bits do not
    /// matter.
    pub(super) fn take_row(&mut self, solver: &Solver) -> [u64; 26] {
        let mut twice = [0_u64; 26];
        for (&sum, terms) in self.0.as_flattened().as_flattened().iter().zip(&solver.0).filter(|(sum, _)| **sum != 0) {
            for &(motif, factor) in terms {
                twice[motif] = twice[motif].wrapping_add(factor.wrapping_mul(sum as u64));
            }
        }
        self.0.clear();
        twice.map(|count| count / 2)
    }

    /// Adds another share of the same sums.
    pub(super) fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Default::default());
        let sums = self.0.as_flattened_mut().as_flattened_mut();
        sums.iter_mut().zip(other.0.as_flattened().as_flattened()).for_each(|(sum, more)| *sum += more);
    }

    /// Makes room for the sums of parts with up to this many vertices.
    #[inline(always)]
    pub(super) fn reserve(&mut self, largest: usize) {
        self.0.resize(self.0.len().max(largest + 1), Default::default());
    }

    /// Adds the pairs that hold the parts S and T and share some X besides, from the inner product of the parts' links.
    /// `both` are the holders of the union of the parts.
    #[inline(always)]
    pub(super) fn add_linked(&mut self, [s, t]: [Holders; 2], both: Holders, product: Pairs, full: u64) {
        self.add([s.mask, t.mask], full, true, distinct(product, [s.mask, t.mask], both.signed, [s.exact, t.exact]));
    }

    /// Adds the pairs that hold the parts S and T, with an empty X.
    #[inline(always)]
    pub(super) fn add_alone(&mut self, [s, t]: [Holders; 2], both: Holders, full: u64) {
        let (masks, mut pairs) = ([s.mask, t.mask], Pairs::default());
        add_pairs(&mut pairs, s.weight, t.weight);
        let exact = [s.weight.exact(), t.weight.exact()];
        self.add(masks, full, false, distinct(pairs, masks, both.weight.degree(), exact));
    }

    /// Adds the pairs that hold two parts of a set whose mask is `full`, with an X that is empty or not.
    #[inline(always)]
    fn add(&mut self, [s, t]: [u64; 2], full: u64, has_x: bool, pairs: Pairs) {
        let (size, y, z) = ((s & t).count_ones() as usize, t & !s, s & !t);
        let sign = |mask: u64| 1 - 2 * i64::from(mask.count_ones() % 2);
        let (orders, signs) = (1 + i64::from(s != t), [sign(y) * sign(z), sign(y), sign(z), 1]);
        let sums = &mut self.0[size][usize::from(y != 0) | usize::from(z != 0) << 1 | usize::from(has_x) << 2];
        for (flags, pairs) in pairs.into_iter().enumerate() {
            sums[flags] += i128::from(orders * signs[flags] * pairs);
            sums[flags | 4] += i128::from(orders * pairs * i64::from(s | t == full));
        }
    }
}

/// The counts are linear in the sums. For each sum, this has the motifs to which it adds, and the factors.
pub(super) struct Solver(Vec<Vec<(usize, u64)>>);

impl Solver {
    /// Builds the solver for parts with up to this many vertices.
    pub(super) fn new(largest: usize) -> Self {
        let terms = |one: usize| {
            let patterns =
                solve::by_pattern(one / 64 + 1, |size, parts, flags| (64 * size + 8 * parts + flags == one).into());
            let mut factors = [0; 26];
            let motifs = MOTIF_OF.into_iter().zip(patterns).filter(|&(motif, _)| motif != NO_MOTIF);
            motifs.for_each(|(motif, count)| factors[usize::from(motif)] += count);
            Vec::from_iter(
                factors.map(|factor| factor as u64).into_iter().enumerate().filter(|&(_, factor)| factor != 0),
            )
        };
        Self((0..64 * (largest + 1)).map(terms).collect())
    }
}

/// Adds the pairs of a holder of one subset and a holder of another.
#[inline(always)]
pub(super) fn add_pairs(pairs: &mut Pairs, a: Weight, b: Weight) {
    pairs[0] += a.degree() * b.signed();
    pairs[1] += -a.exact() & b.degree();
    pairs[2] += -b.exact() & a.degree();
    pairs[3] += a.exact() & b.exact();
}

/// Returns the inner product of a weight for each node with some links. The arithmetic is apart, so that it goes in
/// vectors.
#[inline(always)]
pub(super) fn product(weight_of: impl Fn(u32) -> Weight, links: &[Link]) -> Pairs {
    let mut pairs = Pairs::default();
    if links.len() < 16 {
        links.iter().for_each(|link| add_pairs(&mut pairs, weight_of(link.other), link.weight));
        return pairs;
    }
    let mut buffer = [Weight::default(); 128];
    for links in links.chunks(buffer.len()) {
        buffer.iter_mut().zip(links).for_each(|(weight, link)| *weight = weight_of(link.other));
        buffer.iter().zip(links).for_each(|(&weight, link)| add_pairs(&mut pairs, weight, link.weight));
    }
    pairs
}

/// Takes off the pairs of a set with itself. `both` hold both parts, and `exact` hold nothing besides each.
#[inline(always)]
fn distinct(pairs: Pairs, [s, t]: [u64; 2], both: i64, exact: [i64; 2]) -> Pairs {
    let same =
        [both, i64::from(t & !s == 0) * exact[0], i64::from(s & !t == 0) * exact[1], i64::from(s == t) * exact[0]];
    std::array::from_fn(|flags| pairs[flags] - same[flags])
}

/// What the holders of one part come to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holders {
    pub(super) mask: u64,
    pub(super) weight: Weight,
    /// The sum of its links' signed degrees, and the number of its links whose unions are sets.
    pub(super) signed: i64,
    pub(super) exact: i64,
}
