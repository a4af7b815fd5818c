//! The count from scratch: which sets are tabled, in which order the others anchor, and shards.

use std::ops::Range;

use hypertide_core::backend::{MotifMethod, Shard};
use hypertide_core::venn::Census;
use hypertide_core::{Lists, Monitor, Result};

use super::anchor::Counter;
use super::centres::Centres;
use super::neighbours::NARROW;
use super::subsets::Subsets;
use super::{costs, moments, sum};
use crate::blocks::Incidence;
use crate::kernels::sets::{Distinct, Sets};
use crate::parallel::{GRAIN, magnitude, map_indices, sort_by_key};
use crate::simd::Level;
use crate::tasks::{join, map_tasks};

/// The distinct sets in order: anchors first.
pub(super) struct Ranked<'a> {
    all: &'a Lists,
    vertices: usize,
    method: MotifMethod,
    /// A slot for each set.
    pub(super) order: Vec<u32>,
    /// The cost of each anchor.
    anchors: Vec<u64>,
    /// The cost of all tabled sets.
    tabled: u64,
}

/// What tabling by one rule costs.
#[derive(Clone, Copy, Default)]
struct Bill {
    anchors: u64,
    tabled: u64,
    cells: u64,
}

impl<'a> Ranked<'a> {
    pub(super) fn new(store: &Incidence, distinct: &'a Distinct, method: MotifMethod, shards: u32) -> Self {
        let Distinct { all, firsts, .. } = distinct;
        let vertices = store.holders.slots();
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
        let (bias, bill) = choose_bias(&shapes, method, shards, all.items().len());
        // Wide sets go first, so that no anchor has to read them. Then come those with few neighbours, which
        // leaves the fewest pairs of later neighbours.
        let mut keyed = map_indices(firsts.len(), |at| {
            let (size, reach) = shapes[at];
            let key = match size {
                _ if costs::is_tabled(method, size, reach, bias) => 1023,
                ..=NARROW => 256 + magnitude(reach),
                _ => 256 - magnitude(size as u64),
            };
            let hub = all[firsts[at] as usize].iter().max_by_key(|&&vertex| degrees[vertex as usize]);
            (key, at as u32, hub.copied().unwrap_or(0))
        });
        // Most neighbours of a set share its busiest vertex. In this order they lie together in every array.
        sort_by_key(&mut keyed, vertices, |&(_, _, hub)| hub);
        sort_by_key(&mut keyed, 1024, |&(key, ..)| key);
        let anchors = map_indices(keyed.partition_point(|&(key, ..)| key < 1023), |at| {
            let (size, reach) = shapes[keyed[at].1 as usize];
            costs::anchor(size, reach)
        });
        let order = map_indices(keyed.len(), |at| firsts[keyed[at].1 as usize]);
        Self { all, vertices, method, order, anchors, tabled: bill.tabled }
    }

    /// The wedges among the sets from rank `first` on, and the closed triples whose first set has a rank
    /// in `closed`. The tabled sets all count as one rank, after the last anchor's.
    pub(super) fn count(
        &self,
        simd: Level,
        first: usize,
        closed: Range<usize>,
        monitor: &Monitor,
    ) -> Result<(Census, Counter)> {
        let (sets, anchors) = (Sets::new(self.all, &self.order[first..], self.vertices)?, &self.anchors[first..]);
        monitor.begin(anchors.iter().fold(self.tabled, |sum, &cost| sum.saturating_add(cost)));
        let subsets = Subsets::new(&sets, anchors.len(), monitor)?;
        let (centres, mut census) = Centres::new(&sets, anchors.len(), &subsets);
        let counter = Counter::new(sets, centres, simd, self.method);
        let at_anchors = || {
            counter.scratch.run(
                anchors.len(),
                |at| anchors[at],
                monitor,
                |scratch, range| {
                    let mut census = Census::default();
                    for at in range {
                        counter.count_at(at as u32, closed.contains(&(first + at)), scratch, &mut census, monitor)?;
                    }
                    Ok(census)
                },
            )
        };
        let among_tabled = || match closed.contains(&self.anchors.len()) {
            true => moments::closed_triples(&subsets, monitor),
            false => Ok(Census::default()),
        };
        let (among_tabled, at_anchors) = join(among_tabled, at_anchors);
        census.add(&among_tabled?, 1);
        census.add(&sum(at_anchors?), 1);
        Ok((census, counter))
    }

    /// A shard is the triples whose first set lies in a range of ranks.
    pub(super) fn count_shard(&self, simd: Level, shard: Shard, monitor: &Monitor) -> Result<Census> {
        let total = self.anchors.iter().map(|&cost| u128::from(cost)).sum::<u128>() + u128::from(self.tabled);
        let start = |index: u32| {
            let before = total * u128::from(index) / u128::from(shard.count);
            let sums = self.anchors.iter().scan(0, |sum, &cost| {
                *sum += u128::from(cost);
                Some(*sum)
            });
            sums.take_while(|&sum| sum <= before).count()
        };
        let first = start(shard.index);
        if shard.index + 1 == shard.count {
            return Ok(self.count(simd, first, first..usize::MAX, monitor)?.0);
        }
        let end = start(shard.index + 1);
        let mut census = Census::default();
        if first < end {
            census = self.count(simd, first, first..end, monitor)?.0;
            census.add(&self.count(simd, end, 0..0, monitor)?.0, -1);
        }
        Ok(census)
    }
}

/// A guess at the nanoseconds that the whole count takes on one thread. It is the same on every machine.
pub(in crate::kernels) fn exact_cost(store: &Incidence, distinct: &Distinct) -> u64 {
    let ranked = Ranked::new(store, distinct, MotifMethod::Auto, 1);
    ranked.anchors.iter().fold(ranked.tabled, |sum, &cost| sum.saturating_add(cost))
}

/// In sixteenths, the square of the number of vertices that neighbours share, from a sample of the sets for
/// which tables are in question. Where it is high, degrees overstate the neighbours, and tables cost more.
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

/// The bias against tables under which they fit in memory and the slowest shard is fastest.
fn choose_bias(shapes: &[(usize, u64)], method: MotifMethod, shards: u32, pins: usize) -> (u32, Bill) {
    let bill = |bias: u32| {
        let one = |&(size, reach): &(usize, u64)| match costs::is_tabled(method, size, reach, bias) {
            true => Bill { anchors: 0, tabled: costs::tabled(size), cells: costs::cells(size) },
            false => Bill { anchors: costs::anchor(size, reach), ..Bill::default() },
        };
        let add = |a: Bill, b: Bill| Bill {
            anchors: a.anchors.saturating_add(b.anchors),
            tabled: a.tabled + b.tabled,
            cells: a.cells + b.cells,
        };
        let parts = map_tasks(shapes.chunks(4 * GRAIN), |shapes| shapes.iter().map(one).fold(Bill::default(), add));
        parts.into_iter().fold(Bill::default(), add)
    };
    let slowest = |bill: Bill| bill.tabled.max(bill.tabled.saturating_add(bill.anchors) / u64::from(shards));
    let most_cells = (12 * pins as u64 + (1 << 24)).min((1 << 31) - 1);
    let mut best = (0, bill(0));
    while best.1.cells > most_cells {
        best = (best.0 + 1, bill(best.0 + 1));
    }
    while shards > 1 && best.1.tabled > 0 {
        let next = (best.0 + 1, bill(best.0 + 1));
        if slowest(next.1) > slowest(best.1) {
            break;
        }
        best = next;
    }
    best
}
