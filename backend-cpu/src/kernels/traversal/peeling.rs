//! Core numbers, by peeling all vertices of the lowest degree at once.

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Peeling};
use hypertide_core::slices::retain;

use super::peeling_sets;
use crate::engine::{Net, rounds};
use crate::parallel::sync::{AtomicBool, Relaxed, SharedU32};
use crate::parallel::{CHUNK, GRAIN, concat, map_indices, map_tasks, ranges};
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// A peeling under way. A round takes one frontier away.
#[derive(Debug)]
pub struct Peeler {
    /// The degrees are never lowered past `level`, so each ends as its vertex's core number.
    degrees: Vec<SharedU32>,
    /// Whether each hyperedge has lost a vertex.
    broken: Vec<AtomicBool>,
    /// The vertices that were left when this level began, in a part for each task.
    left: Vec<Vec<u32>>,
    level: Option<u32>,
    frontier: Vec<u32>,
    /// The vertices that have been taken away, in order.
    pub(super) order: Vec<u32>,
}

impl Peeler {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Peeling) -> Result<Self> {
        let degree = |vertex| net.around(0).map(|lists| lists.degree(vertex as u32)).sum::<usize>();
        // Building the multiset takes as long as peeling, so it pays only for a store that is peeled again and again.
        if let Some(sets) = net.store.filter(|store| store.has_changed()).and_then(|store| store.multiset()) {
            let (cores, order) = peeling_sets::peel(sets, map_indices(net.nodes(0), |vertex| degree(vertex) as u32));
            let (degrees, (broken, left, frontier)) = (cores.into_iter().map(Into::into).collect(), Default::default());
            return Ok(Self { degrees, broken, left, level: None, frontier, order });
        }
        let degrees = map_indices(net.nodes(0), |vertex| SharedU32::from(degree(vertex) as u32));
        let broken = map_indices((net.sides - 1) * net.nodes(1), |_| AtomicBool::new(false));
        let left = map_tasks(ranges(net.nodes(0), GRAIN), |part| part.map(|vertex| vertex as u32).collect());
        let order = Vec::with_capacity(net.nodes(0));
        Ok(Self { degrees, broken, left, level: None, frontier: Vec::new(), order })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        if self.frontier.is_empty() {
            self.next_level();
        }
        let (work, Some(level)) = (self.frontier.len(), self.level) else {
            return Ok(Advance { work: 0, more: false });
        };
        self.order.extend(&self.frontier);
        if net.sides == 1 {
            self.frontier = net.around(0).flat_map(|lists| self.lower(lists, &self.frontier, level)).collect();
        } else {
            self.frontier = self.lower(net.ahead[1], &self.break_hyperedges(net.ahead[0]), level);
        }
        Ok(Advance { work, more: true })
    }

    /// Finds the lowest degree that is left, and makes its vertices the frontier.
    fn next_level(&mut self) {
        let (degrees, floor) = (&self.degrees, self.level.map_or(0, |level| level + 1));
        let degree = |vertex: u32| degrees[vertex as usize].get();
        let lowest = map_tasks(&mut self.left, |left| {
            let len = retain(left, |vertex| degree(vertex) >= floor);
            left.truncate(len);
            let level = left.iter().map(|&vertex| degree(vertex)).min();
            (level, Vec::from_iter(left.iter().copied().filter(|&vertex| Some(degree(vertex)) == level)))
        });
        self.level = lowest.iter().filter_map(|part| part.0).min();
        self.frontier = concat(lowest.into_iter().filter(|part| part.0 == self.level).map(|part| part.1).collect());
        if self.left.iter().map(Vec::len).sum::<usize>() < 2 * GRAIN {
            self.left = vec![concat(std::mem::take(&mut self.left))];
        }
    }

    pub(super) fn finish(self) -> Vec<u32> {
        self.degrees.into_iter().map(|degree| degree.get()).collect()
    }

    /// Returns the hyperedges of the frontier that were whole until now.
    fn break_hyperedges<A: Adjacency>(&self, lists: &A) -> Vec<u32> {
        rounds::sparse_in_chunks(lists, &self.frontier, chunk(lists, &self.frontier), |vertex, found| {
            lists.for_each(vertex, |hyperedge| {
                let broken = &self.broken[hyperedge as usize];
                lists.touch(Touch::far(!broken.load(Relaxed)), &self.broken, hyperedge as usize);
                if !broken.load(Relaxed) && !broken.swap(true, Relaxed) {
                    found.push(hyperedge);
                }
            });
        })
    }

    /// Takes one off the degree of each vertex in these nodes' lists, and returns those that reach `level`.
    fn lower<A: Adjacency>(&self, lists: &A, nodes: &[u32], level: u32) -> Vec<u32> {
        let (degrees, chunk) = (&self.degrees[..], chunk(lists, nodes));
        let shared = chunk < nodes.len();
        rounds::sparse_in_chunks(lists, nodes, chunk, |node, found| {
            lists.for_each(node, |vertex| {
                let before = degrees[vertex as usize].update(shared, |left| left - u32::from(left > level));
                lists.touch(Touch::far(before > level), degrees, vertex as usize);
                if before == level + 1 {
                    found.push(vertex);
                }
            });
        })
    }
}

/// Returns the number of these nodes in one task. The last levels have few vertices with long lists, so it goes by a
/// sample of the lengths.
fn chunk<A: Adjacency>(lists: &A, nodes: &[u32]) -> usize {
    /// The least number of arcs that is worth a task.
    const ARCS: usize = 512;
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return usize::MAX;
    }
    let sample = nodes.iter().step_by(nodes.len() / 8 + 1).map(|&node| 2 + lists.degree(node));
    let mean = sample.clone().sum::<usize>() / sample.len().max(1);
    (ARCS / mean.max(1)).max(nodes.len() / (8 * threads)).clamp(1, 4 * CHUNK)
}
