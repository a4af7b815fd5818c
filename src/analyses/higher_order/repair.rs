//! The census under changes. A hyperedge that comes or goes changes the shape of each vertex set that holds it.

use std::cmp::Reverse;

use hypertide_algos::{Repair, SetFamily};
use rustc_hash::FxHashMap;

use super::HigherOrderCounts;
use super::around_pair::AroundPair;
use super::fourths::Fourths;
use super::graphlets::triangles_at_vertices;
use super::shapes::{Census, QUAD, bit};
use super::small_sets::{Index, Padded, Sorted, at_vertices, link, padded, without};
use crate::{Monitor, Outcome, Patch, Result};

/// The sets in one report of progress.
const STRIDE: usize = 16;

pub(super) struct State {
    order: usize,
    census: Census,
    index: Index,
    /// The number that each vertex slot has in the index. Those past the end are their own.
    numbers: Vec<u32>,
    /// How many hyperedges have a set besides its first.
    repeats: FxHashMap<Padded, u32>,
    /// The number of triangles of pairs at each vertex, at order 4.
    triangles: Vec<u64>,
    fourths: Fourths,
}

impl State {
    pub(super) fn new(order: usize, sets: Sorted, census: Census, mut index: Index, monitor: &Monitor) -> Result<Self> {
        let Sorted { numbers, quads, repeats: dropped, .. } = sets;
        index.quads = at_vertices(&quads, numbers.len(), |quad, place| without(&quads[quad], place));
        let mut repeats = FxHashMap::default();
        dropped.into_iter().for_each(|set| *repeats.entry(set).or_default() += 1);
        let triangles = if order == 4 { triangles_at_vertices(&index.pairs, monitor)? } else { Vec::new() };
        Ok(Self { order, census, index, numbers, repeats, triangles, fourths: Fourths::default() })
    }

    /// Follows one hyperedge, whose vertices ascend. The census is changed while the index is without its set.
    fn step(&mut self, set: &[u32], comes: bool) {
        let key = padded(set);
        if comes && self.index.has(set) {
            *self.repeats.entry(key).or_default() += 1;
        } else if comes {
            self.recount(set, 1);
            self.list(set, true);
        } else if let Some(repeats) = self.repeats.remove(&key) {
            self.repeats.extend((repeats > 1).then_some((key, repeats - 1)));
        } else {
            self.list(set, false);
            self.recount(set, -1);
        }
    }

    /// Puts a set into the lists of its vertices, or takes it out.
    fn list(&mut self, set: &[u32], comes: bool) {
        let index = &mut self.index;
        let inner_pairs = set.try_into().ok().filter(|_| comes).map_or(0, |triple| index.pairs_within(triple));
        for (place, &vertex) in set.iter().enumerate() {
            let (Ok(at) | Err(at)) = index.place(set, place);
            match (set, comes) {
                ([_, _], true) => index.pairs.insert(vertex, at, set[1 - place]),
                ([_, _], false) => index.pairs.remove(vertex, at),
                (&[a, b, c], true) => index.triples.insert(vertex, at, link([a, b, c], inner_pairs, place)),
                ([_, _, _], false) => index.triples.remove(vertex, at),
                (_, true) => index.quads.insert(vertex, at, without(set, place)),
                (_, false) => index.quads.remove(vertex, at),
            }
        }
    }

    /// Moves the vertex sets that hold a set to their shapes with it, or for the `sign` −1 to those without it.
    fn recount(&mut self, set: &[u32], sign: i128) {
        let mut hubs_first = padded(set);
        let length = |vertex| self.index.pairs.len_of(vertex) + self.index.triples.len_of(vertex);
        hubs_first[..set.len()].sort_unstable_by_key(|&vertex| Reverse(length(vertex)));
        match (hubs_first, set.len()) {
            ([a, b, ..], 2) => self.recount_pair([a, b], sign),
            ([a, b, c, _], 3) => self.recount_triple([a, b, c], sign),
            (quad, _) => self.census.extend(self.index.mask_within(quad), QUAD, sign),
        }
    }

    fn recount_pair(&mut self, [a, b]: [u32; 2], sign: i128) {
        let Self { order, census, index, triangles, fourths, .. } = self;
        fourths.enter_a(index, a);
        fourths.enter_b(index, [a, b]);
        let mut extend = |mask: usize, count: i128| census.extend(mask, bit(&[0, 1]), sign * count);
        if *order == 3 {
            fourths.sizes.iter().enumerate().for_each(|(class, &size)| extend(class << 1, size.into()));
        } else {
            triangles.resize(triangles.len().max(a.max(b) as usize + 1), 0);
            AroundPair { index, fourths, ends: [a, b] }.follow(triangles, sign > 0, &mut extend);
        }
        for &third in &fourths.thirds {
            let links = index.triples.get_mut(third);
            let at = links.partition_point(|link| link.ends < [a.min(b), a.max(b)]);
            links[at].is_pair = sign > 0;
        }
        fourths.leave_b(index, b);
        fourths.leave_a(index, a);
    }

    fn recount_triple(&mut self, [a, b, c]: [u32; 3], sign: i128) {
        const ABC: usize = bit(&[0, 1, 2]);
        let Self { order, census, index, fourths, .. } = self;
        let has = |one: u32, other: u32| usize::from(index.has(&[one.min(other), one.max(other)]));
        let inner_pairs = has(a, b) | has(a, c) << 1 | has(b, c) << 2;
        if *order == 3 {
            return census.extend(inner_pairs, ABC, sign);
        }
        let mut sizes = [0; 64];
        fourths.enter_a(index, a);
        fourths.enter_b(index, [a, b]);
        fourths.count(index, [a, b, c], inner_pairs, &mut sizes);
        fourths.leave_b(index, b);
        fourths.leave_a(index, a);
        for (class, size) in sizes.into_iter().enumerate().filter(|&(_, size)| size != 0) {
            census.extend(inner_pairs | class << 4, ABC, sign * i128::from(size));
        }
        // A set of four that is a hyperedge itself has just been moved as if it were none.
        for &[x, y, z] in index.quads.get(c).iter().filter(|rest| rest.contains(&a) && rest.contains(&b)) {
            let mask = index.mask_within([a, b, c, x ^ y ^ z ^ a ^ b]);
            census.extend(mask, ABC, -sign);
            census.extend(mask | QUAD, ABC, sign);
        }
    }
}

impl<S: SetFamily> Repair<S, HigherOrderCounts> for State {
    fn after(&mut self, _: &S, plan: &S::Plan, monitor: &Monitor) -> Result<Outcome<Patch<HigherOrderCounts>>> {
        let (change, sizes) = (S::set_change(plan), 2..=self.order);
        for (done, (slots, comes)) in change.steps().filter(|(slots, _)| sizes.contains(&slots.len())).enumerate() {
            let mut set = padded(slots).map(|slot| self.numbers.get(slot as usize).copied().unwrap_or(slot));
            set[..slots.len()].sort_unstable();
            self.step(&set[..slots.len()], comes);
            if done % STRIDE == STRIDE - 1 {
                monitor.advance(STRIDE as u64)?;
            }
        }
        let counts = HigherOrderCounts::new(self.order, &self.census);
        Ok(Outcome::Done(Patch::new(move |output| *output = counts)))
    }
}
