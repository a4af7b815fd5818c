//! The first maximal independent set in a given order of the vertices.
//!
//! In a graph one thread makes the choices in order, and reads only the lists of those that join. In a hypergraph a
//! hyperedge can exclude only its last vertex, so a vertex is decided as soon as the hyperedges that it ends are. That
//! goes in parallel rounds, and gives the same set.

use hypertide_core::backend::{Advance, Greedy};
use hypertide_core::{NONE, Result};

use crate::engine::{Net, rounds};
use crate::parallel::is_shared;
use crate::parallel::sync::{AtomicBool, Relaxed, SharedU32};
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// The number of a graph's vertices in one round.
const ROUND: usize = 1 << 16;

/// A choice under way.
#[derive(Debug)]
pub struct GreedyChoice {
    /// In a graph, the vertices that are left, last first. In a hypergraph, those that have just been decided.
    frontier: Vec<u32>,
    excluded: Vec<AtomicBool>,
    /// For each vertex, how many of the hyperedges that it ends have no excluded vertex before it.
    undecided: Vec<SharedU32>,
    endings: Vec<Ending>,
}

#[derive(Debug, Default)]
struct Ending {
    last: u32,
    /// How many vertices before the last have yet to join. It is 0 once one of them is excluded.
    missing: SharedU32,
}

impl GreedyChoice {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, Greedy { mut order }: Greedy) -> Result<Self> {
        let excluded = Vec::from_iter((0..net.nodes(0)).map(|_| AtomicBool::new(false)));
        if net.sides == 1 {
            order.reverse();
            return Ok(Self { frontier: order, excluded, undecided: Vec::new(), endings: Vec::new() });
        }
        let mut places = vec![0u32; net.nodes(0)];
        order.iter().zip(0..).for_each(|(&vertex, place)| places[vertex as usize] = place);
        let (lists, mut endings) = (net.ahead[1], Vec::from_iter((0..net.nodes(1)).map(|_| Ending::default())));
        rounds::dense(lists, &mut endings, |hyperedge, ending| {
            let (mut latest, mut size) = (0, 0u32);
            lists.for_each(hyperedge as u32, |vertex| {
                lists.touch(Touch::ReadFar, &places, vertex as usize);
                latest = latest.max(u64::from(places[vertex as usize]) << 32 | u64::from(vertex));
                size += 1;
            });
            *ending =
                Ending { last: if size == 0 { NONE } else { latest as u32 }, missing: size.saturating_sub(1).into() };
            0.0
        });
        let undecided = Vec::from_iter((0..net.nodes(0)).map(|_| SharedU32::default()));
        for Ending { last, missing } in endings.iter().filter(|ending| ending.last != NONE) {
            undecided[*last as usize].add(1, false);
            if missing.get() == 0 {
                excluded[*last as usize].store(true, Relaxed);
            }
        }
        let is_decided =
            |&vertex: &u32| undecided[vertex as usize].get() == 0 || excluded[vertex as usize].load(Relaxed);
        Ok(Self { frontier: (0..net.nodes(0) as u32).filter(is_decided).collect(), excluded, undecided, endings })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        let work = self.frontier.len();
        if net.sides == 2 {
            self.frontier = self.announce(net.ahead[0]);
            return Ok(Advance { work, more: !self.frontier.is_empty() });
        }
        let vertices: Vec<u32> = self.frontier.drain(work.saturating_sub(ROUND)..).rev().collect();
        let excluded = &self.excluded[..];
        net.ahead[0].visit_prefetching(&vertices, |vertex| {
            if !excluded[vertex as usize].load(Relaxed) {
                net.around(0).for_each(|lists| lists.for_each(vertex, |to| excluded[to as usize].store(true, Relaxed)));
            }
        });
        Ok(Advance { work: vertices.len(), more: !self.frontier.is_empty() })
    }

    pub(super) fn finish(self) -> Vec<bool> {
        self.excluded.into_iter().map(|excluded| !excluded.into_inner()).collect()
    }

    /// Tells the hyperedges of the frontier what became of it, and returns the vertices that this decides.
    fn announce<A: Adjacency>(&self, lists: &A) -> Vec<u32> {
        let (Self { excluded, undecided, endings, .. }, shared) = (self, is_shared(self.frontier.len()));
        rounds::sparse(lists, &self.frontier, |vertex, decided| {
            lists.touch(Touch::ReadOwn, excluded, vertex as usize);
            let joins = !excluded[vertex as usize].load(Relaxed);
            lists.for_each(vertex, |hyperedge| {
                // When its last vertex is decided, a hyperedge no longer matters, so that needs no test.
                let Ending { last, missing } = &endings[hyperedge as usize];
                let before = missing.update(shared, |count| if joins { count.saturating_sub(1) } else { 0 });
                lists.touch(Touch::far(before > 0), endings, hyperedge as usize);
                if joins && before == 1 {
                    lists.touch(Touch::WriteOwn, excluded, *last as usize);
                    decided.extend((!excluded[*last as usize].swap(true, Relaxed)).then_some(*last));
                } else if !joins && before > 0 {
                    lists.touch(Touch::WriteOwn, undecided, *last as usize);
                    decided.extend((undecided[*last as usize].update(shared, |count| count - 1) == 1).then_some(*last));
                }
            });
        })
    }
}
