//! The triads that giant hyperedges take part in, without their pairs.
//!
//! Vertices that lie in the same giants have one **type**. Then m(u,v) = G(u,v) + r(u,v), where G counts the giants and
//! depends only on the two types, and r counts the other hyperedges. Multiplied out, the sum of m · m · m over all
//! triples has terms with none, one, two and three factors r. The last is the usual count, on the other hyperedges.
//! The first three are sums over types, over the pairs that have an r, and over each vertex's neighbours by type.
//!
//! The triples whose pairs all meet are the same sum, of 1 where G > 0 and of 1 where only r > 0.

use std::cmp::Reverse;

use hypertide_core::backend::TriadSums;
use hypertide_core::{Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::sum;
use crate::kernels::pairs::{Pair, Pairs, pairs_among};
use crate::memory::zeros;
use crate::parallel::{Pool, collect_lists, copied_lists, map_indices, total};

/// No smaller hyperedge is a giant, unless a test asks for it.
pub(super) const LEAST_SIZE: usize = 256;
/// The sums over types take the cube of their number.
const MOST_TYPES: usize = 512;
/// A pair of a hyperedge costs a count about as much as this many triangles.
const PAIR_COST: u64 = 200;

/// A bit for each giant.
type Mask = u128;

pub(super) struct Giants {
    /// The size of each giant, and the number of hyperedges that have its set.
    giants: Vec<(usize, usize)>,
    is_giant: Vec<bool>,
    type_of: Vec<u32>,
    /// The giants of each type, and the number of its vertices.
    masks: Vec<Mask>,
    counts: Vec<i128>,
}

/// A value for each two types.
struct Table {
    types: usize,
    cells: Vec<i128>,
}

impl Table {
    fn new(types: usize, cell: impl Fn(usize, usize) -> i128 + Sync) -> Self {
        Self { types, cells: map_indices(types * types, |at| cell(at / types, at % types)) }
    }

    #[inline]
    fn get(&self, one: usize, other: usize) -> i128 {
        self.cells[one * self.types + other]
    }
}

impl Giants {
    /// Chooses among the largest hyperedges, as long as each spares more triples than its types add.
    pub(super) fn choose(members: &Lists, vertices: usize, least_size: usize) -> Option<Self> {
        let mut large = Vec::from_iter((0..members.len()).filter(|&at| members[at].len() >= least_size));
        large.first()?;
        large.sort_unstable_by_key(|&at| (Reverse(members[at].len()), &members[at]));
        let (type_of, is_giant) = (vec![0; vertices], vec![false; members.len()]);
        let mut this = Self { giants: Vec::new(), is_giant, type_of, masks: vec![0], counts: vec![vertices as i128] };
        for repeats in large.chunk_by(|&one, &other| members[one] == members[other]) {
            let set = &members[repeats[0]];
            let mut inside = FxHashMap::<usize, i128>::default();
            set.iter().for_each(|&vertex| *inside.entry(this.type_at(vertex)).or_default() += 1);
            let types = this.masks.len() + inside.iter().filter(|&(&of, &count)| count < this.counts[of]).count();
            let is_worth = least_size < LEAST_SIZE
                || (set.len() as u128).pow(3) >= 6 * (types.pow(2) * (types - this.masks.len())) as u128;
            if types <= MOST_TYPES && this.giants.len() < Mask::BITS as usize && is_worth {
                this.add(set, inside, repeats);
            }
        }
        // Giants make the count of the other hyperedges take up to three times as long, so they must be worth more.
        let cost = |size: usize| pairs_among(size).saturating_mul(PAIR_COST + size as u64 / 3);
        let others = total(members.len(), |at| if this.is_giant[at] { 0 } else { cost(members[at].len()) });
        (least_size < LEAST_SIZE || this.triples() > others.into()).then_some(this)
    }

    /// Splits each type by a new giant, given how many vertices of each lie `inside` it.
    fn add(&mut self, set: &[u32], inside: FxHashMap<usize, i128>, slots: &[usize]) {
        let mut renamed = vec![0; self.masks.len()];
        for (old, count) in inside {
            renamed[old] = if count < self.counts[old] { self.masks.len() } else { old };
            if renamed[old] != old {
                self.counts[old] -= count;
                self.counts.push(count);
                self.masks.push(self.masks[old]);
            }
            self.masks[renamed[old]] |= 1 << self.giants.len();
        }
        set.iter().for_each(|&vertex| self.type_of[vertex as usize] = renamed[self.type_at(vertex)] as u32);
        slots.iter().for_each(|&slot| self.is_giant[slot] = true);
        self.giants.push((set.len(), slots.len()));
    }

    #[inline]
    fn type_at(&self, vertex: u32) -> usize {
        self.type_of[vertex as usize] as usize
    }

    #[inline]
    fn mask_at(&self, vertex: u32) -> Mask {
        self.masks[self.type_at(vertex)]
    }

    /// Returns the pairs of each distinct giant, summed.
    pub(super) fn pin_pairs(&self) -> u64 {
        self.giants.iter().fold(0, |sum: u64, &(size, _)| sum.saturating_add(pairs_among(size)))
    }

    /// Returns the hyperedges, with the giants left empty.
    pub(super) fn others(&self, members: &Lists) -> Lists {
        copied_lists(members.len(), |at| if self.is_giant[at] { &[] } else { &members[at] })
    }

    /// Returns, for each two types, a sum over the giants that hold both.
    fn table(&self, term: impl Fn(usize, usize) -> usize + Sync) -> Table {
        Table::new(self.masks.len(), |one, other| {
            let both = self.masks[one] & self.masks[other];
            let holding = self.giants.iter().enumerate().filter(|&(bit, _)| both >> bit & 1 == 1);
            holding.map(|(_, &(size, repeats))| term(size, repeats) as i128).sum()
        })
    }

    /// Returns the sum of a term over the ordered pairs of different vertices, by their types.
    fn over_pairs(&self, term: impl Fn(usize, usize) -> i128 + Sync) -> i128 {
        let pairs = |one: usize, other: usize| self.counts[one] * (self.counts[other] - i128::from(one == other));
        Table::new(self.masks.len(), |one, other| pairs(one, other) * term(one, other)).cells.iter().sum()
    }

    /// Returns the sum of a term over the vertices but two, by their types. The two have the given ones.
    fn over_thirds(&self, ends: [usize; 2], term: impl Fn(usize) -> i128) -> i128 {
        self.counts.iter().enumerate().map(|(third, count)| count * term(third)).sum::<i128>()
            - term(ends[0])
            - term(ends[1])
    }

    /// Returns the number of triples that lie in some giant.
    fn triples(&self) -> i128 {
        let thirds = |one: usize, other: usize| {
            let both = self.masks[one] & self.masks[other];
            self.over_thirds([one, other], |third| i128::from(both & self.masks[third] != 0))
        };
        self.over_pairs(thirds) / 6
    }

    /// Adds the giants to the sums over the `pairs` of the other hyperedges. Also returns the number of distinct pairs.
    pub(super) fn complete(
        &self,
        others: TriadSums,
        pairs: &Pairs<'_>,
        monitor: &Monitor,
    ) -> Result<(TriadSums, u128)> {
        let (shared, thirds) = (self.table(|_, repeats| repeats), self.table(|size, repeats| repeats * (size - 2)));
        let meet = Table::new(self.masks.len(), |one, other| shared.get(one, other).signum());
        let is_outside = |one: u32, other: u32| self.mask_at(one) & self.mask_at(other) == 0;
        let (starts, entries) = pairs.both_ways(|other, at| Pair { other, m: pairs.pairs[at].m }, |pair| pair.other);
        let row = |vertex: usize| &entries[starts[vertex]..starts[vertex + 1]];
        let outside = collect_lists(pairs.vertices(), 256, |vertex, list| {
            list.extend(
                pairs
                    .row(vertex as u32)
                    .iter()
                    .map(|pair| pair.other)
                    .filter(|&other| is_outside(vertex as u32, other)),
            );
        });
        let inside = |&(size, repeats): &(usize, usize)| {
            repeats as i128 * i128::from(pairs_among(size)) * (size as i128 - 2) / 3
        };
        let own = TriadSums {
            inside: self.giants.iter().map(inside).sum(),
            folded: self.over_pairs(|one, other| (shared.get(one, other) - 1) * thirds.get(one, other)) / 2,
            products: self.mixed(&shared, row, |_, pair| pair.m.into(), monitor)?,
            triangles: self.mixed(&meet, row, |vertex, pair| is_outside(vertex, pair.other).into(), monitor)?
                + triangles(&outside, monitor)?,
            closed: self.triples(),
        };
        let distinct = self.over_pairs(|one, other| meet.get(one, other)) as u128 / 2 + outside.items().len() as u128;
        let overlaps = self.overlaps(pairs, [&shared, &thirds], monitor)?;
        Ok((TriadSums { triangles: 0, ..others }.plus(own).plus(overlaps), distinct))
    }

    /// Returns the sum over all triples of the product of their three sides, each of which is `table` plus `sparse`,
    /// but for the term that has `sparse` three times.
    fn mixed<'a>(
        &self,
        table: &Table,
        row: impl Fn(usize) -> &'a [Pair] + Sync,
        sparse: impl Fn(u32, &Pair) -> i128 + Sync,
        monitor: &Monitor,
    ) -> Result<i128> {
        let wedges = Table::new(table.types, |one, other| {
            self.over_thirds([one, other], |third| table.get(one, third) * table.get(other, third))
        });
        let cost =
            |vertex: usize| 10 + 10 * row(vertex).len() as u64 + (row(vertex).len().min(table.types) as u64).pow(2);
        let add = |(sums, met): &mut (Vec<i128>, Vec<usize>), vertex: usize, twice: &mut i128| {
            zeros(sums, table.types);
            for pair in row(vertex) {
                let (weight, of) = (sparse(vertex as u32, pair), self.type_at(pair.other));
                // Each pair is seen from both its ends. The square of the sums below has each neighbour with itself.
                *twice += weight * wedges.get(self.type_at(vertex as u32), of) - weight * weight * table.get(of, of);
                met.extend((sums[of] == 0 && weight > 0).then_some(of));
                sums[of] += weight;
            }
            let with_all = |one: usize| met.iter().map(|&other| sums[other] * table.get(one, other)).sum::<i128>();
            *twice += met.iter().map(|&one| sums[one] * with_all(one)).sum::<i128>();
            met.drain(..).for_each(|of| sums[of] = 0);
            Ok(())
        };
        let twice: i128 = Pool::default().accumulate(self.type_of.len(), cost, monitor, add)?.into_iter().sum();
        Ok(self.over_pairs(|one, other| table.get(one, other) * wedges.get(one, other)) / 6 + twice / 2)
    }

    /// Returns the triangles of type 2 that a giant makes with another hyperedge, and takes off the closed triples that
    /// lie in both. The tables have the giants on a pair, and their other vertices.
    fn overlaps(&self, pairs: &Pairs<'_>, [shared, thirds]: [&Table; 2], monitor: &Monitor) -> Result<TriadSums> {
        let cost =
            |vertex: usize| 10 + 20 * pairs.degree(vertex) as u64 + (pairs.row(vertex as u32).len() as u64).pow(2) / 8;
        let add = |(places, cover): &mut (Vec<u32>, Cover), vertex: usize, sums: &mut TriadSums| {
            let (vertex, row) = (vertex as u32, pairs.row(vertex as u32));
            let (own, mask) = (self.type_at(vertex), self.mask_at(vertex));
            if mask == 0 {
                return Ok(());
            }
            for tail in pairs.tails(vertex) {
                let term = |of: usize| shared.get(own, of) * (tail.size as i128 - 2) + thirds.get(own, of);
                sums.folded += tail.higher.iter().map(|&other| term(self.type_at(other))).sum::<i128>();
            }
            zeros(places, pairs.vertices());
            row.iter().zip(0..).for_each(|(pair, place)| places[pair.other as usize] = place);
            // What lies in both kinds is what lies in each, less what lies in either.
            for (takes_others, takes_giants, sign) in [(true, false, -1), (false, true, -1), (true, true, 1)] {
                for tail in pairs.tails(vertex).filter(|_| takes_others) {
                    cover.push(tail.higher.iter().map(|&other| places[other as usize]));
                }
                for bit in (0..self.giants.len()).filter(|bit| takes_giants && mask >> bit & 1 == 1) {
                    let inside =
                        (0..row.len() as u32).filter(|&place| self.mask_at(row[place as usize].other) >> bit & 1 == 1);
                    cover.push(Vec::from_iter(inside).into_iter());
                }
                sums.closed += sign * i128::from(cover.take(row.len()));
            }
            Ok(())
        };
        Pool::default().accumulate(pairs.vertices(), cost, monitor, add).map(sum)
    }
}

/// Counts the triangles of a graph that has each edge in the list of its lower end.
fn triangles(higher: &Lists, monitor: &Monitor) -> Result<i128> {
    let add = |marks: &mut Vec<u8>, vertex: usize, count: &mut i128| {
        zeros(marks, higher.len());
        higher[vertex].iter().for_each(|&other| marks[other as usize] = 1);
        let thirds = higher[vertex].iter().flat_map(|&second| &higher[second as usize]);
        *count += i128::from(thirds.map(|&third| u64::from(marks[third as usize])).sum::<u64>());
        higher[vertex].iter().for_each(|&other| marks[other as usize] = 0);
        Ok(())
    };
    let cost = |vertex: usize| 10 + (higher[vertex].len() as u64).pow(2);
    Ok(Pool::default().accumulate(higher.len(), cost, monitor, add)?.into_iter().sum())
}
