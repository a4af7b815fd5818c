//! The triples of each set. A centre counts those that it can see, and credits its neighbours with the rest.

use std::num::Wrapping;
use std::ops::Range;

use hypertide_core::venn::Census;
use hypertide_core::wedges::{Ends, add_within};
use hypertide_core::{Monitor, Result};
use parking_lot::Mutex;

use super::account::{Account, AtVertex, MINUS, PLUS, Rings, Sum, add_times};
use super::counters::{Counters, Receiver, count_pairs};
use super::ego::{EgoNetwork, Neighbour};
use super::relations::ThinPair;
use super::shapes::{Overlap, SHAPES, add_shapes, ring, star_with_one};
use super::splits::Splits;
use super::{Index, Scratch};
use crate::memory::zeros;
use crate::parallel::{Pool, map_indices};
use crate::simd::Level;

/// All credits. Thin neighbours are too many to be credited one by one, so their credits go to vertices, and to pairs
/// of vertices, and from there to all holders at the end. Thick holders, who are not meant, are debited beforehand.
pub(super) struct Ledger {
    sets: Vec<Mutex<Account>>,
    /// The credits for the holders of each vertex, but not for its singleton.
    vertices: Vec<Mutex<AtVertex>>,
    /// The credits for the holders of each pair of vertices, beside the rows of co-occurrences.
    pairs: Vec<Mutex<Vec<Rings>>>,
}

/// What one centre has for its neighbours.
#[derive(Debug, Default)]
pub(super) struct Credits {
    /// The credits for the thin neighbours at each place.
    at_place: Vec<AtVertex>,
    /// For each local number, the credits for each thin neighbour that holds the vertex.
    rings: Vec<Rings>,
    /// The credits for the thick neighbours of one block.
    block: Vec<Account>,
}

impl Ledger {
    pub(super) fn new(index: &Index) -> Self {
        let rows = &index.cooccurrence.rows;
        Self {
            sets: map_indices(index.sets.len(), |_| Mutex::default()),
            vertices: map_indices(index.sets.holders.len(), |_| Mutex::default()),
            pairs: map_indices(rows.len(), |row| Mutex::new(vec![Rings::default(); rows[row].1.len()])),
        }
    }

    /// Credits a centre's neighbours, and returns its own terms.
    pub(super) fn visit(&self, index: &Index, centre: u32, scratch: &mut Scratch, monitor: &Monitor) -> Result<Census> {
        let Scratch { ego, thin, splits, partners, bits, credits } = scratch;
        let mut shapes = [0; SHAPES];
        index.simd.run(
            #[inline(always)]
            || {
                ego.read(index, centre, |_| false);
                thin.add_up(index, ego);
                splits.find(ego);
                ego.strata.iter().for_each(|one| thin.thirds(ego, one).add_to(&mut shapes, one.overlap));
                credits.work_out(ego, splits);
                self.credit_thin(index, ego, credits);
            },
        );
        thin.add_pairs(ego, &mut shapes);
        let mut census = Census { splits: splits.wedges(ego), ..Census::default() };
        add_within(&mut census.wedges, ego.ends());
        add_shapes(&mut census, shapes);
        partners.add_closed(ego, &ego.neighbours, (index.simd, bits), &mut census, monitor)?;
        let receiver = &mut ThickCredits { ledger: self, ego, splits, credits, ends: ego.ends() };
        count_pairs::<ThinPair>(ego, &ego.neighbours, receiver, (index.simd, bits), monitor)?;
        Ok(census)
    }

    #[inline(always)]
    fn credit_thin(&self, index: &Index, ego: &EgoNetwork, credits: &mut Credits) {
        let (sets, mut own) = (index.sets, AtVertex::default());
        let has_rings = ego.strata.iter().any(|stratum| !stratum.overlap.is_nested());
        let rings_at = |vertex: u32| credits.rings[ego.numbers[vertex as usize].saturating_sub(1) as usize];
        for (place, (&vertex, credit)) in ego.vertices.iter().zip(&mut credits.at_place).enumerate() {
            let [others, singletons] = ego.thin_ends(place);
            if singletons > 0 {
                let mut account = self.sets[index.singletons[vertex as usize] as usize].lock();
                add_times(&mut account.at_vertex.stars, credit.stars, PLUS);
                add_times(&mut account.inside[0], [credit.wedges[0], credit.wedges[1] - PLUS], PLUS);
                add_times(&mut account.inside[1], credit.splits, PLUS);
            }
            if others == 0 && ego.rows[place].is_none() {
                *credit = AtVertex::default();
                continue;
            }
            credit.wedges[0] -= PLUS;
            self.vertices[vertex as usize].lock().add(credit, PLUS);
            own.add(credit, MINUS);
            if !has_rings {
                continue;
            }
            if let Some(row) = ego.rows[place] {
                let (entries, sums) = (&index.cooccurrence.rows[row].1, &mut self.pairs[row].lock()[..]);
                let credits = ego.vertices.iter().zip(&credits.rings).skip(ego.size);
                if entries.len() == sets.holders.len() {
                    credits.for_each(|(&other, &rings)| add_times(&mut sums[other as usize], rings, PLUS));
                } else if 12 * credits.len() < entries.len() {
                    for (other, &rings) in credits {
                        if let Ok(at) = entries.binary_search_by_key(other, |entry| entry.vertex) {
                            add_times(&mut sums[at], rings, PLUS);
                        }
                    }
                } else {
                    sums.iter_mut()
                        .zip(entries)
                        .for_each(|(sums, entry)| add_times(sums, rings_at(entry.vertex), PLUS));
                }
            } else {
                for set in ego.thin_holders(sets, vertex) {
                    self.credit_rings(set, sets.members[set].iter().map(|&other| rings_at(other)));
                }
            }
        }
        if ego.size > 1 {
            self.sets[ego.centre as usize].lock().at_vertex.add(&own, PLUS);
        }
    }

    #[inline(always)]
    fn credit_rings(&self, set: u32, parts: impl Iterator<Item = Rings>) {
        let sum = sum_of(parts);
        if sum != Rings::default() {
            add_times(&mut self.sets[set as usize].lock().rings, sum, PLUS);
        }
    }

    /// Hands the credits of pairs of vertices to their holders. All centres must have been visited.
    pub(super) fn distribute_pairs(&self, index: &Index, monitor: &Monitor) -> Result<()> {
        let (sets, rows) = (index.sets, &index.cooccurrence.rows);
        let distribute = |by_vertex: &mut Vec<Rings>, range: Range<usize>| {
            zeros(by_vertex, sets.holders.len());
            for ((vertex, entries), credits) in rows[range.clone()].iter().zip(&self.pairs[range]) {
                let credits = std::mem::take(&mut *credits.lock());
                entries.iter().zip(credits).for_each(|(entry, credit)| by_vertex[entry.vertex as usize] = credit);
                for &set in &sets.holders[*vertex] {
                    self.credit_rings(set, sets.members[set].iter().map(|&other| by_vertex[other as usize]));
                }
                entries.iter().for_each(|entry| by_vertex[entry.vertex as usize] = Rings::default());
            }
            Ok(())
        };
        let cost = |row: usize| 50 * sets.holders.len_of(rows[row].0) as u64;
        Pool::default().run(rows.len(), cost, &monitor.clone(), distribute).map(drop)
    }

    /// Returns the terms that others have found for a set, modulo 2⁶⁴.
    pub(super) fn census(&self, index: &Index, set: u32) -> Census {
        let (members, mut account) = (&index.sets.members[set], *self.sets[set as usize].lock());
        if members.len() > 1 {
            members.iter().for_each(|&vertex| account.at_vertex.add(&self.vertices[vertex as usize].lock(), PLUS));
        }
        account.census(members.len())
    }
}

#[inline(always)]
fn sum_of(parts: impl Iterator<Item = Rings>) -> Rings {
    parts.fold(Rings::default(), |sum, part| std::array::from_fn(|lane| sum[lane] + part[lane]))
}

fn sums(ends: Ends) -> [Sum; 2] {
    ends.map(Wrapping)
}

impl Credits {
    /// Works out the credits for the centre's thin neighbours. A thin neighbour X is credited as the third set of the
    /// centre and each thick neighbour B: in a star if B holds its trace, and in a ring for each other vertex that it
    /// shares with B. That is too much where X is thick with B, which is found with B as the centre.
    #[inline(always)]
    fn work_out(&mut self, ego: &EgoNetwork, splits: &Splits) {
        let wedges = sums(ego.ends());
        self.at_place.clear();
        self.at_place.extend(splits.of_thin.iter().map(|&ends| AtVertex {
            wedges,
            splits: sums(ends),
            ..AtVertex::default()
        }));
        self.rings.clear();
        self.rings.resize(ego.vertices.len(), Rings::default());
        for stratum in &ego.strata {
            let (overlap, shared) = (stratum.overlap, Wrapping(u64::from(stratum.overlap.shared)));
            let mut rings = [Wrapping(0), Wrapping(0), Wrapping(0), shared];
            rings[overlap.covered_in_ring()] = PLUS;
            for neighbour in ego.members_of(stratum) {
                for &place in ego.trace(neighbour) {
                    let credit = &mut self.at_place[place as usize];
                    credit.stars[usize::from(overlap.is_nested())] += PLUS;
                    credit.beyond[usize::from(overlap.has_dyad())] += shared - PLUS;
                }
                if !overlap.is_nested() {
                    ego.outside(neighbour).iter().for_each(|&at| add_times(&mut self.rings[at as usize], rings, PLUS));
                }
            }
        }
    }
}

/// Credits the thick neighbours of a centre, block by block.
struct ThickCredits<'a> {
    ledger: &'a Ledger,
    ego: &'a EgoNetwork,
    splits: &'a Splits,
    credits: &'a mut Credits,
    ends: Ends,
}

impl Receiver for ThickCredits<'_> {
    fn counts_both_ways(&self) -> bool {
        true
    }

    fn group(&self, index: usize) -> Option<Range<usize>> {
        self.ego.strata.get(index).map(|stratum| stratum.neighbours.clone())
    }

    fn receive(&mut self, stratum: usize, counters: &Counters, simd: Level) {
        simd.run(
            #[inline(always)]
            || {
                let (ego, block, other) = (self.ego, &counters.block, self.ego.strata[stratum].overlap);
                self.credits.block.resize(block.len(), Account::default());
                let chunks = self.credits.block.chunks_mut(32).zip(ego.neighbours[block.clone()].chunks(32));
                for (chunk, (accounts, neighbours)) in chunks.enumerate() {
                    let [stars, rings] = counters.each(chunk);
                    for (at, (account, neighbour)) in accounts.iter_mut().zip(neighbours).enumerate() {
                        if stars[at] | rings[at] != 0 {
                            credit_end(
                                account,
                                ego.overlap(neighbour),
                                other,
                                [stars[at], rings[at]].map(|count| Wrapping(count.into())),
                            );
                        }
                    }
                }
            },
        );
    }

    fn finish(&mut self, block: Range<usize>, simd: Level) {
        simd.run(
            #[inline(always)]
            || {
                let mut accounts = std::mem::take(&mut self.credits.block);
                accounts.resize(block.len(), Account::default());
                for (at, account) in block.zip(&mut accounts) {
                    let neighbour = &self.ego.neighbours[at];
                    self.credit(account, neighbour, self.splits.of_thick(self.ego, at));
                    self.ledger.sets[neighbour.set as usize].lock().add(account);
                }
                accounts.clear();
                self.credits.block = accounts;
            },
        );
    }
}

impl ThickCredits<'_> {
    /// Credits a thick neighbour with the wedges that it ends, and debits what it will get as if it were thin.
    #[inline(always)]
    fn credit(&self, account: &mut Account, neighbour: &Neighbour, complements: Ends) {
        let (ego, [outside, inside]) = (self.ego, sums(self.ends));
        if neighbour.outside == 0 {
            account.inside = [[outside, inside - PLUS], sums(complements)];
        } else {
            (account.at_vertex.wedges, account.at_vertex.splits) = ([outside - PLUS, inside], sums(complements));
        }
        let trace = ego.trace(neighbour);
        trace.iter().for_each(|&place| account.at_vertex.add(&self.credits.at_place[place as usize], MINUS));
        let rings = sum_of(ego.outside(neighbour).iter().map(|&number| self.credits.rings[number as usize]));
        add_times(&mut account.rings, rings, -Wrapping(ego.places_with_rows(trace)));
    }
}

/// Credits one end of the wedges that a thin pair closes, where the other ends overlap the centre as `other` does.
#[inline(always)]
fn credit_end(account: &mut Account, own: Overlap, other: Overlap, [stars, rings]: [Sum; 2]) {
    let [own_shared, other_shared] = [own, other].map(|overlap| Wrapping(u64::from(overlap.shared)));
    let [star_shape, ring_shape] = own.shapes_with(other);
    account.shapes[star_shape] += stars;
    account.shapes[ring_shape] += rings;
    // The end has taken the other end for a third set of its pair with this centre.
    account.shapes[star_with_one(own.is_nested(), false)] -= stars;
    account.shapes[ring(own.covered_in_ring() + usize::from(other.is_dyad()))] -=
        (other_shared - PLUS) * stars + other_shared * rings;
    // The other end has credited this one as a third set of its own pair with this centre.
    account.at_vertex.stars[usize::from(other.is_nested())] -= stars;
    account.at_vertex.beyond[usize::from(other.has_dyad())] -= (other_shared - PLUS) * stars;
    if !other.is_nested() {
        let credited = (own_shared - PLUS) * stars + own_shared * rings;
        account.rings[other.covered_in_ring()] -= credited;
        account.rings[3] -= other_shared * credited;
    }
}
