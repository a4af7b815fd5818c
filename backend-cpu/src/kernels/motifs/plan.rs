//! Which way a count from scratch takes: by subset moments and anchors, or by thick pairs.

use std::sync::OnceLock;

use hypertide_core::backend::{Shard, TERM_SCALE};
use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Result};

use super::anchor::Counter;
use super::centres::Centres;
use super::count::{CostEstimate, Ranked};
use super::method::MotifMethod;
use super::neighbours::NARROW;
use super::survey::Survey;
use super::{costs, thick};
use crate::kernels::sets::{Distinct, Sets};
use crate::parallel::{magnitude, map_indices, sort_by_key};
use crate::simd::Level;
use crate::stores::Incidence;

/// The distinct sets of a store, and what is known of the cost of counting their triples.
pub(super) struct Plan<'a> {
    store: &'a Incidence,
    pub(super) distinct: &'a Distinct,
    pub(super) method: MotifMethod,
    /// How many distinct sets hold each vertex.
    pub(super) degrees: Vec<u32>,
    /// The size of each distinct set, and its reach, corrected by [`overlap`].
    pub(super) shapes: Vec<(usize, u64)>,
    /// What the way by moments and anchors costs.
    pub(super) estimate: CostEstimate,
    survey: OnceLock<Survey>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(store: &'a Incidence, distinct: &'a Distinct, method: MotifMethod) -> Self {
        let (Distinct { all, firsts, .. }, vertices) = (distinct, store.holders.slots());
        let degrees = if firsts.len() == all.len() {
            map_indices(vertices, |vertex| store.holders.len(vertex as u32) as u32)
        } else {
            let mut degrees = vec![0; vertices];
            firsts.iter().flat_map(|&slot| &all[slot as usize]).for_each(|&vertex| degrees[vertex as usize] += 1);
            degrees
        };
        let overlap = overlap(store, distinct);
        let shapes = map_indices(firsts.len(), |at| {
            let set = &all[firsts[at] as usize];
            let others: u64 = set.iter().map(|&vertex| u64::from(degrees[vertex as usize]) - 1).sum();
            (set.len(), set.len() as u64 + others * 16 / overlap)
        });
        let estimate = CostEstimate::within_memory(&shapes, method, all.items().len());
        Self { store, distinct, method, degrees, shapes, estimate, survey: OnceLock::new() }
    }

    pub(super) fn survey(&self) -> Survey {
        let is_tabled = |size, reach| costs::is_tabled(self.method, size, reach, self.estimate.bias);
        *self.survey.get_or_init(|| Survey::new(self.store, self.distinct, &self.shapes, is_tabled))
    }

    /// Returns the cost of the count by moments and anchors. Where the moments do most of the work, no survey is
    /// needed.
    fn by_anchors(&self) -> u64 {
        let CostEstimate { anchors, tabled, .. } = self.estimate;
        tabled.saturating_add(if self.estimate.is_mostly_tabled() { anchors } else { self.survey().anchors })
    }

    /// Returns the cost of the count by thick pairs, if that is the way to take.
    fn by_thick_pairs(&self) -> Option<u64> {
        match self.method {
            MotifMethod::Thick => Some(self.survey().centres),
            MotifMethod::Auto
                if !self.estimate.is_mostly_tabled() && self.distinct.all.items().len() <= thick::MAX_PINS =>
            {
                // Of the two estimates, that for anchors falls further short where it errs.
                Some(self.survey().centres).filter(|&cost| cost / 3 * 2 < self.by_anchors())
            }
            _ => None,
        }
    }

    /// Estimates the nanoseconds that the whole count takes on one thread.
    pub(super) fn cost(&self) -> u64 {
        self.by_thick_pairs().unwrap_or_else(|| self.by_anchors())
    }

    /// Returns the census of all triples, and what a repair starts from: the sets, and the slot of each.
    pub(super) fn count(&self, simd: Level, monitor: &Monitor) -> Result<(Census, Counter, Vec<u32>)> {
        let Some(cost) = self.by_thick_pairs() else {
            let ranked = self.ranked();
            let (census, counter) = ranked.count(simd, 0, 0..usize::MAX, monitor)?;
            return Ok((census, counter, ranked.order));
        };
        let (order, sets) = self.by_size()?;
        let centres = Centres::empty(&sets, |set| {
            let (size, reach) = self.shapes[order[set] as usize];
            costs::is_tabled(self.method, size, reach, self.estimate.bias)
        });
        let census = thick::Index::new(&sets, simd, monitor)?
            .term(Shard::WHOLE, cost, Some(&centres), monitor)?
            .divided_by(TERM_SCALE);
        Ok((census, Counter::new(sets, centres, simd, self.method), self.slots(&order)))
    }

    /// Returns the sets with the wedges at each, which is all that an anchor needs. No closed triple is counted.
    pub(super) fn counter(&self, simd: Level, monitor: &Monitor) -> Result<Counter> {
        Ok(self.ranked().count(simd, 0, 0..0, monitor)?.1)
    }

    /// Returns the census of one shard's triples. Only anchors can tell whose triples they count. Where dividing those
    /// would gain little over the whole count, the last shard has all triples.
    pub(super) fn count_shard(&self, simd: Level, shard: Shard, monitor: &Monitor) -> Result<Census> {
        let divides = shard.count > 1
            && match self.method {
                MotifMethod::Auto => self.estimate.slowest_shard(self.by_anchors(), shard.count) < self.cost() / 3 * 2,
                method => method != MotifMethod::Thick,
            };
        if divides {
            self.ranked().count_shard(simd, shard, monitor)
        } else if shard.index + 1 == shard.count {
            Ok(self.count(simd, monitor)?.0)
        } else {
            Ok(Census::default())
        }
    }

    /// Returns one of the terms that add up to `TERM_SCALE` times the census.
    pub(super) fn count_term(&self, simd: Level, shard: Shard, monitor: &Monitor) -> Result<Census> {
        match self.by_thick_pairs() {
            Some(cost) => thick::Index::new(&self.by_size()?.1, simd, monitor)?.term(shard, cost, None, monitor),
            None => self.ranked().count_term(simd, shard, monitor),
        }
    }

    /// Orders the sets for the count by moments and anchors.
    fn ranked(&self) -> Ranked<'a> {
        let is_tabled = |size, reach| costs::is_tabled(self.method, size, reach, self.estimate.bias);
        // Wide sets go first, so that no anchor has to read them. Then come those with few neighbours, which
        // leaves the fewest pairs of later neighbours.
        let order = self.order_by(|size, reach| match size {
            _ if is_tabled(size, reach) => 1023,
            ..=NARROW => 256 + magnitude(reach),
            _ => 256 - magnitude(size as u64),
        });
        let shape = |at: &u32| self.shapes[*at as usize];
        let anchors = map_indices(order.partition_point(|at| !is_tabled(shape(at).0, shape(at).1)), |rank| {
            let (size, reach) = shape(&order[rank]);
            costs::anchor(size, reach)
        });
        let (all, vertices, order) = (&self.distinct.all, self.vertices(), self.slots(&order));
        Ranked { all, vertices, method: self.method, order, anchors, tabled: self.estimate.tabled }
    }

    /// Orders the sets by size. That gives the loops over the vertices of one neighbour after another long runs of one
    /// length.
    pub(super) fn order_by_size(&self) -> Vec<u32> {
        self.order_by(|size, _| if size < 256 { size as u32 } else { 256 + magnitude(size as u64) })
    }

    fn by_size(&self) -> Result<(Vec<u32>, Sets)> {
        let order = self.order_by_size();
        let sets = Sets::new(&self.distinct.all, &self.slots(&order), self.vertices())?;
        Ok((order, sets))
    }

    /// Returns the positions of the distinct sets in the order of a key below 1024, which follows from size and reach.
    fn order_by(&self, key: impl Fn(usize, u64) -> u32 + Sync) -> Vec<u32> {
        let Distinct { all, firsts, .. } = self.distinct;
        let mut keyed = map_indices(firsts.len(), |at| {
            let hub = all[firsts[at] as usize].iter().max_by_key(|&&vertex| self.degrees[vertex as usize]);
            (key(self.shapes[at].0, self.shapes[at].1), at as u32, hub.copied().unwrap_or(0))
        });
        // Most neighbours of a set share its busiest vertex. In this order they lie together in every array.
        sort_by_key(&mut keyed, self.vertices(), |&(_, _, hub)| hub);
        sort_by_key(&mut keyed, 1024, |&(key, ..)| key);
        map_indices(keyed.len(), |at| keyed[at].1)
    }

    /// Returns the slots of the distinct sets at these positions.
    pub(super) fn slots(&self, positions: &[u32]) -> Vec<u32> {
        map_indices(positions.len(), |at| self.distinct.firsts[positions[at] as usize])
    }

    pub(super) fn vertices(&self) -> usize {
        self.degrees.len()
    }
}

/// Returns the factor, in sixteenths, by which a set's reach is divided before tables and anchors are compared.
///
/// A neighbour that shares t vertices with a set lies in t of its vertices' lists. So the reach less the set's size is
/// Σ t, which is the number of neighbours times their mean t. That mean is `shared / neighbours` over a sample of up to
/// 16 sets for which tables are in question. Dividing by it once gives the neighbours. Dividing by it again is a rule
/// of thumb: sets that share more vertices also share more subsets, which makes tables dearer against anchors by about
/// as much.
///
/// If each neighbour shares one vertex, the result is 16 and changes nothing. If each shares two, it is 64. The result
/// affects only the choice of method, and never a count.
fn overlap(store: &Incidence, distinct: &Distinct) -> u64 {
    const SAMPLE: usize = 16;
    let in_question = |&&slot: &&u32| (5..=costs::MAX_TABLED).contains(&distinct.all[slot as usize].len());
    let stride = distinct.firsts.iter().filter(in_question).count() / SAMPLE + 1;
    let (mut met, mut shared, mut neighbours) = (Vec::new(), 1_u64, 1_u64);
    for &slot in distinct.firsts.iter().filter(in_question).step_by(stride) {
        // A fixed part of the hyperedges is enough, and the lists ascend.
        let (vertices, mut end) = (&distinct.all[slot as usize], u32::MAX);
        vertices.iter().for_each(|&vertex| end = end.min(store.holders.iter(vertex).nth(512).unwrap_or(end)));
        let holders = vertices.iter().flat_map(|&vertex| store.holders.iter(vertex).take_while(|&other| other < end));
        met.clear();
        met.extend(holders.filter(|&other| other != slot && distinct.is_first(other)));
        met.sort_unstable();
        (shared, neighbours) = (shared + met.len() as u64, neighbours + met.chunk_by(u32::eq).count() as u64);
    }
    16 * shared.pow(2) / neighbours.pow(2)
}
