//! The triples that hold one set C, as the sums that [`solve`] turns into patterns.
//!
//! For any two subsets S and T of C, the pairs of other sets that hold S∪X and T∪X, summed over all X, are the
//! inner product of the links of S and T. The empty set is linked to every node. The pairs for which both S and T
//! are empty are left out, which changes only the counts of patterns that are not connected.

use hypertide_core::venn::Census;

use super::super::solve;
use super::parts::{Link, Weight};
use super::shard::{Shard, Step};

/// Pairs of sets A and B, by which of them hold nothing else: neither, A, B, or both.
type Pairs = [i64; 4];

/// As [`solve::by_pattern`] reads them: by the size of G, by which of Y, Z and X are not empty, and by the flags.
#[derive(Debug, Default)]
pub(super) struct Sums(Vec<[[i128; 8]; 8]>);

impl Sums {
    /// A share of the census that has each triple twice, as A and B change places.
    pub(super) fn take_census(&mut self) -> Census {
        let (sums, mut census) = (std::mem::take(&mut self.0), Census::default());
        let counts = solve::by_pattern(sums.len(), |size, parts, flags| sums[size][parts][flags]);
        (0..128).for_each(|pattern| census.add_triples(pattern, counts[pattern as usize]));
        census
    }

    /// Adds the pairs that hold two parts of a set whose mask is `full`, with an X that is empty or not.
    fn add(&mut self, [s, t]: [u64; 2], full: u64, has_x: bool, pairs: Pairs) {
        let (size, y, z) = ((s & t).count_ones() as usize, t & !s, s & !t);
        self.0.resize(self.0.len().max(size + 1), Default::default());
        let sign = |mask: u64| 1 - 2 * i64::from(mask.count_ones() % 2);
        let (orders, signs) = (1 + i64::from(s != t), [sign(y) * sign(z), sign(y), sign(z), 1]);
        let sums = &mut self.0[size][usize::from(y != 0) | usize::from(z != 0) << 1 | usize::from(has_x) << 2];
        for (flags, pairs) in pairs.into_iter().enumerate() {
            sums[flags] += i128::from(orders * signs[flags] * pairs);
            sums[flags | 4] += i128::from(orders * pairs * i64::from(s | t == full));
        }
    }
}

/// The pairs of a holder of one subset and a holder of another.
#[inline(always)]
fn add_pairs(pairs: &mut Pairs, a: Weight, b: Weight) {
    pairs[0] += a.degree() * b.signed();
    pairs[1] += -a.exact() & b.degree();
    pairs[2] += -b.exact() & a.degree();
    pairs[3] += a.exact() & b.exact();
}

/// The inner product of a weight for each node with some links. The arithmetic is apart, so that it goes in vectors.
#[inline(always)]
fn product(weights: &[Weight], links: &[Link]) -> Pairs {
    let (mut pairs, mut buffer) = (Pairs::default(), [Weight::default(); 128]);
    for links in links.chunks(buffer.len()) {
        buffer.iter_mut().zip(links).for_each(|(weight, link)| *weight = weights[link.other as usize]);
        buffer.iter().zip(links).for_each(|(&weight, link)| add_pairs(&mut pairs, weight, link.weight));
    }
    pairs
}

/// Takes off the pairs of a set with itself. `both` hold both parts, and `exact` hold nothing besides each.
fn distinct(pairs: Pairs, [s, t]: [u64; 2], both: i64, exact: [i64; 2]) -> Pairs {
    let same =
        [both, i64::from(t & !s == 0) * exact[0], i64::from(s & !t == 0) * exact[1], i64::from(s == t) * exact[0]];
    std::array::from_fn(|flags| pairs[flags] - same[flags])
}

/// What the holders of one part come to.
#[derive(Clone, Copy, Default)]
struct Holders {
    mask: u64,
    weight: Weight,
    /// Over its links: the signed degrees, and the exact ones.
    signed: i64,
    exact: i64,
}

impl Shard {
    /// Notes this shard's share of the triples of a set, which is not counted in the graph.
    pub(super) fn add_triples(&mut self, &Step { ref parts, full, others, .. }: &Step) {
        // What needs no links goes to the shards in turn.
        let has_turn = others % self.count as usize == self.index as usize;
        let (Self { weights, links, marks, sums, simd, .. }, mut parts) = (self, parts.clone());
        // The longer list of each two is spread out, and the shorter is read.
        parts.sort_unstable_by_key(|part| links.len_of(part.node));
        let mut all = vec![Holders { weight: Weight::new(others, false, false), ..Holders::default() }];
        let mut products = Vec::with_capacity(parts.len() * (parts.len() + 3) / 2);
        simd.run(
            #[inline(always)]
            || {
                for (at, part) in parts.iter().enumerate() {
                    let (row, mut squares, mut signed) = (&links[part.node], Pairs::default(), 0);
                    for link in row {
                        add_pairs(&mut squares, link.weight, link.weight);
                        signed += link.weight.signed();
                    }
                    all.push(Holders { mask: part.mask, weight: part.weight, signed, exact: squares[3] });
                    products.extend([([at + 1, at + 1], squares), ([0, at + 1], product(weights, row))]);
                    let (marks, spread) = (&mut marks[..], if at > 0 { row } else { &[] });
                    spread.iter().for_each(|link| marks[link.other as usize] = link.weight);
                    for (other, shorter) in parts[..at].iter().enumerate() {
                        products.push(([at + 1, other + 1], product(marks, &links[shorter.node])));
                    }
                    spread.iter().for_each(|link| marks[link.other as usize] = Weight::default());
                }
            },
        );
        let mut by_mask = all.clone();
        by_mask.sort_unstable_by_key(|holders| holders.mask);
        for (ends, linked) in products {
            let [s, t] = ends.map(|at| all[at]);
            let (masks, mut alone) = ([s.mask, t.mask], Pairs::default());
            let union = by_mask.binary_search_by_key(&(s.mask | t.mask), |holders| holders.mask);
            let both = union.map_or(Holders::default(), |at| by_mask[at]);
            sums.add(masks, full, true, distinct(linked, masks, both.signed, [s.exact, t.exact]));
            if has_turn {
                add_pairs(&mut alone, s.weight, t.weight);
                let exact = [s.weight.exact(), t.weight.exact()];
                sums.add(masks, full, false, distinct(alone, masks, both.weight.degree(), exact));
            }
        }
    }
}
