//! Core numbers, by peeling all vertices of the lowest degree at once.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Peeling};

use crate::engine::{Adjacency, Net, Touch, rounds};
use crate::parallel::{is_shared, map_indices};

/// A peeling under way. A round takes one frontier away.
#[derive(Debug)]
pub struct Peeler {
    /// Never lowered past `level`, so each ends as its vertex's core number.
    degrees: Vec<AtomicU32>,
    /// Whether each hyperedge has lost a vertex.
    broken: Vec<AtomicBool>,
    /// The vertices that were left when this level began.
    left: Vec<u32>,
    level: Option<u32>,
    frontier: Vec<u32>,
    /// The vertices that have been taken away, in order.
    pub(super) order: Vec<u32>,
}

impl Peeler {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Peeling) -> Result<Self> {
        let degree = |vertex| net.around(0).map(|lists| lists.degree(vertex as u32)).sum::<usize>();
        let degrees = map_indices(net.nodes(0), |vertex| AtomicU32::new(degree(vertex) as u32));
        let broken = (0..(net.sides - 1) * net.nodes(1)).map(|_| AtomicBool::new(false)).collect();
        let (left, order) = ((0..net.nodes(0) as u32).collect(), Vec::with_capacity(net.nodes(0)));
        Ok(Self { degrees, broken, left, level: None, frontier: Vec::new(), order })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        if self.frontier.is_empty() {
            let degree = |vertex: &u32| Some(self.degrees[*vertex as usize].load(Relaxed));
            self.left.retain(|vertex| degree(vertex) > self.level);
            self.level = self.left.iter().filter_map(degree).min();
            self.frontier = self.left.iter().copied().filter(|vertex| degree(vertex) == self.level).collect();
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

    pub(super) fn finish(self) -> Vec<u32> {
        self.degrees.into_iter().map(AtomicU32::into_inner).collect()
    }

    /// The hyperedges of the frontier that were whole until now.
    fn break_hyperedges<A: Adjacency>(&self, lists: &A) -> Vec<u32> {
        rounds::sparse(lists, &self.frontier, |vertex, found| {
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
        let (degrees, shared) = (&self.degrees[..], is_shared(nodes.len()));
        rounds::sparse(lists, nodes, |node, found| {
            lists.for_each(node, |vertex| {
                let before = rounds::lower(&degrees[vertex as usize], shared, |left| left - u32::from(left > level));
                lists.touch(Touch::far(before > level), degrees, vertex as usize);
                if before == level + 1 {
                    found.push(vertex);
                }
            });
        })
    }
}
