//! Core numbers, by peeling all vertices of the lowest degree at once.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Peeling};

use crate::engine::{Adjacency, Net, rounds};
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
}

impl Peeler {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Peeling) -> Result<Self> {
        let degree = |vertex| net.around(0).map(|lists| lists.degree(vertex as u32)).sum::<usize>();
        let degrees = map_indices(net.nodes(0), |vertex| AtomicU32::new(degree(vertex) as u32));
        let broken = (0..(net.sides - 1) * net.nodes(1)).map(|_| AtomicBool::new(false)).collect();
        Ok(Self { degrees, broken, left: (0..net.nodes(0) as u32).collect(), level: None, frontier: Vec::new() })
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
                let degree = &degrees[vertex as usize];
                let before = if shared {
                    degree.fetch_update(Relaxed, Relaxed, |degree| (degree > level).then(|| degree - 1)).unwrap_or(0)
                } else {
                    let before = degree.load(Relaxed);
                    degree.store(before - u32::from(before > level), Relaxed);
                    before
                };
                if before == level + 1 {
                    found.push(vertex);
                }
            });
        })
    }
}
