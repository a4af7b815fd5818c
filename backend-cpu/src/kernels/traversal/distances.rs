//! Shortest paths by Meyer and Sanders' Δ-stepping. Only occupied buckets exist, so any spread of weights will do.

use std::collections::BTreeMap;

use hypertide_core::backend::{Advance, Distances};
use hypertide_core::{Error, Result};

use crate::engine::{Net, rounds};
use crate::memory::pages;
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::parallel::{is_shared, map_indices};
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// The number of weights that are sampled to choose the width of a bucket.
const SAMPLES: usize = 512;

/// The buckets that a large round fills without the tree.
const NEAR: usize = 64;

pub(super) const TOO_LONG: Error = Error::Overflow("a path is longer than a 64-bit float can hold");

/// A search under way. A round takes one step from the vertices of the nearest bucket.
#[derive(Debug)]
pub struct DeltaStepping {
    pub(super) source: u32,
    /// The distances on each side, as bits. The bits of floats that are not negative compare as the floats do.
    distances: Vec<Vec<AtomicU64>>,
    /// The distance at which each vertex last took its step.
    stepped: Vec<u64>,
    pub(super) crossings: Vec<f64>,
    width: f64,
    buckets: BTreeMap<u64, Vec<u32>>,
}

impl DeltaStepping {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, Distances { source, crossings }: Distances) -> Result<Self> {
        let (lists, vertices) = (net.ahead[0], net.nodes(0));
        let mut sample: Vec<f64> = crossings.iter().step_by(crossings.len() / SAMPLES + 1).copied().collect();
        let mut least = crossings.iter().copied().fold(0.0, f64::min);
        if lists.is_weighted() {
            let lightest = map_indices(vertices, |vertex| {
                let mut least = f64::INFINITY;
                lists.for_each_weighted(vertex as u32, |_, weight| least = least.min(weight));
                least
            });
            least = lightest.into_iter().fold(least, f64::min);
            for vertex in (0..vertices).step_by(vertices / SAMPLES + 1) {
                lists.for_each_weighted(vertex as u32, |_, weight| sample.push(weight));
            }
        }
        if least < 0.0 {
            return Err(Error::NegativeWeight(least));
        }
        // With about one arc of a vertex lighter than the width, few vertices take their step twice.
        sample.retain(|&weight| weight > 0.0);
        sample.sort_unstable_by(f64::total_cmp);
        let width = sample.get(sample.len() / (net.arcs / vertices + 2)).copied().unwrap_or(1.0);

        let unreached = || AtomicU64::new(f64::INFINITY.to_bits());
        let distances: Vec<Vec<_>> = net.for_each_side(|nodes| pages::collected((0..nodes).map(|_| unreached())));
        distances[0][source as usize].store(0, Relaxed);
        let buckets = BTreeMap::from([(0, vec![source])]);
        Ok(Self { source, distances, stepped: vec![u64::MAX; vertices], crossings, width, buckets })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        let mut nodes = self.buckets.pop_first().map(|(_, vertices)| vertices).unwrap_or_default();
        rounds::sort_if_large(&mut nodes, net.nodes(0));
        nodes.retain(|&vertex| {
            let distance = self.distances[0][vertex as usize].load(Relaxed);
            std::mem::replace(&mut self.stepped[vertex as usize], distance) != distance
        });
        let work = nodes.len();
        for side in 0..net.sides {
            nodes = self.relax(net, side, &nodes);
            rounds::sort_if_large(&mut nodes, net.nodes(net.next(side)));
        }
        self.fill_buckets(nodes);
        let more = !self.buckets.is_empty();
        if !more && self.distances[0].iter().any(|distance| distance.load(Relaxed) == f64::MAX.to_bits()) {
            return Err(TOO_LONG);
        }
        Ok(Advance { work, more })
    }

    pub(super) fn finish(self) -> Vec<f64> {
        self.distances[0].iter().map(|distance| f64::from_bits(distance.load(Relaxed))).collect()
    }

    /// Puts vertices in their buckets.
    fn fill_buckets(&mut self, mut vertices: Vec<u32>) {
        let bucket =
            |vertex: u32| (f64::from_bits(self.distances[0][vertex as usize].load(Relaxed)) / self.width) as u64;
        // Many vertices go to few buckets, which an array finds faster than the tree does.
        if vertices.len() > 4 * NEAR {
            let first = vertices.iter().map(|&vertex| bucket(vertex)).min().unwrap_or(0);
            let mut near = vec![Vec::new(); NEAR];
            vertices.retain(|&vertex| {
                let offset = (bucket(vertex) - first).min(NEAR as u64) as usize;
                near.get_mut(offset).map(|near| near.push(vertex)).is_none()
            });
            for (offset, mut near) in near.into_iter().enumerate().filter(|(_, near)| !near.is_empty()) {
                self.buckets.entry(first + offset as u64).or_default().append(&mut near);
            }
        }
        vertices.into_iter().for_each(|vertex| self.buckets.entry(bucket(vertex)).or_default().push(vertex));
    }

    /// Relaxes the arcs of some nodes, and returns the nodes that have come nearer. One may be returned more than once.
    fn relax<A: Adjacency>(&self, net: &Net<A>, side: usize, nodes: &[u32]) -> Vec<u32> {
        let (lists, from, to) = (net.ahead[side], &self.distances[side][..], &self.distances[net.next(side)][..]);
        let shared = is_shared(nodes.len());
        rounds::sparse(lists, nodes, |node, nearer| {
            lists.touch(Touch::ReadOwn, from, node as usize);
            let start = f64::from_bits(from[node as usize].load(Relaxed));
            let mut offer = |next: u32, weight: f64| {
                let (offered, known) = ((start + weight).min(f64::MAX).to_bits(), &to[next as usize]);
                lists.touch(Touch::far(offered < known.load(Relaxed)), to, next as usize);
                if offered < known.load(Relaxed) {
                    if shared {
                        _ = known.fetch_min(offered, Relaxed)
                    } else {
                        known.store(offered, Relaxed)
                    }
                    nearer.push(next);
                }
            };
            if net.sides == 1 {
                lists.for_each_weighted(node, offer);
            } else {
                // Entering a hyperedge is free, and leaving it costs its weight.
                let weight = if side == 0 { 0.0 } else { self.crossings.get(node as usize).copied().unwrap_or(1.0) };
                lists.for_each(node, |next| offer(next, weight));
            }
        })
    }
}
