//! Distances from a source, after Ramalingam and Reps.
//!
//! First the nodes that have lost every shortest path have their distances invalidated. Then Dijkstra's search runs
//! from them and from the new arcs. A node keeps its distance if a strictly nearer one still gives it, so a cycle of
//! weight zero cannot support itself. A hyperedge's weight is paid on entering it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypertide_core::backend::{Delta, ValuePatch};
use hypertide_core::{Error, NONE, Result};

use super::super::distances::{DeltaStepping, TOO_LONG};
use super::super::levels::BreadthFirst;
use super::Meter;
use crate::engine::{Net, Node, Sided};
use crate::parallel::map_indices;
use crate::stores::Adjacency;

/// A number of steps, or the bits of a weight.
pub(crate) trait Length: Copy + Ord + Send + Sync {
    type Value;
    const WEIGHTED: bool;
    const UNREACHED: Self;
    fn plus(self, weight: f64) -> Self;
    fn value(self) -> Result<Self::Value>;
}

impl Length for u32 {
    type Value = u32;
    const WEIGHTED: bool = false;
    const UNREACHED: Self = NONE;

    #[inline]
    fn plus(self, weight: f64) -> Self {
        self.saturating_add(weight as u32)
    }

    fn value(self) -> Result<u32> {
        Ok(self)
    }
}

impl Length for u64 {
    type Value = f64;
    const WEIGHTED: bool = true;
    const UNREACHED: Self = f64::INFINITY.to_bits();

    #[inline]
    fn plus(self, weight: f64) -> Self {
        (f64::from_bits(self) + weight).min(f64::MAX).to_bits().max(self)
    }

    fn value(self) -> Result<f64> {
        if self == f64::MAX.to_bits() { Err(TOO_LONG) } else { Ok(f64::from_bits(self)) }
    }
}

#[derive(Debug)]
pub(crate) struct Paths<L> {
    source: Node,
    distances: Sided<L>,
    /// The weight of each hyperedge; 1 past the end.
    crossings: Vec<f64>,
}

type Queue<L> = BinaryHeap<Reverse<(L, Node)>>;

impl Paths<u32> {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, search: BreadthFirst) -> (Vec<u32>, Self) {
        let (source, levels) = (search.source, search.finish());
        (levels.clone(), Self::with(net, source, levels, Vec::new()))
    }
}

impl Paths<u64> {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, mut search: DeltaStepping) -> (Vec<f64>, Self) {
        let (source, crossings) = (search.source, std::mem::take(&mut search.crossings));
        let distances = search.finish();
        let bits = distances.iter().map(|distance| distance.to_bits()).collect();
        (distances, Self::with(net, source, bits, crossings))
    }
}

impl<L: Length> Paths<L> {
    fn with<A: Adjacency>(net: &Net<A>, source: u32, vertices: Vec<L>, crossings: Vec<f64>) -> Self {
        let mut paths = Self { source: Node::vertex(source), distances: Sided([vertices, Vec::new()]), crossings };
        let hyperedges = (net.sides - 1) * net.nodes(1);
        paths.distances.0[1] =
            map_indices(hyperedges, |slot| paths.best_offer(net, Node { side: 1, slot: slot as u32 }));
        paths
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<ValuePatch<L::Value>> {
        let reweighted = if L::WEIGHTED { &delta.crossings[..] } else { &[] };
        let weights =
            delta.edges.iter().filter_map(|edge| edge.after).chain(reweighted.iter().map(|&(_, weight)| weight));
        if let Some(least) = weights.filter(|&weight| L::WEIGHTED && weight < 0.0).reduce(f64::min) {
            return Err(Error::NegativeWeight(least));
        }
        self.distances.grow(net, L::UNREACHED);

        let mut queue = Queue::new();
        for (edge, before) in delta.edges.iter().filter_map(|edge| Some((edge, edge.before?))) {
            if edge.after.is_none_or(|after| L::WEIGHTED && after > before) {
                meter.spend(0)?;
                for [from, to] in net.arcs_of(edge) {
                    self.queue_if_affected(self.distances[from].plus(self.cost(net, to, before)), to, &mut queue);
                }
            }
        }
        let mut stale = Vec::new();
        for &(slot, weight) in reweighted.iter().filter(|&&(slot, _)| (slot as usize) < net.nodes(1)) {
            let hyperedge = Node { side: 1, slot };
            if weight != self.crossing(slot) {
                self.crossings.resize(self.crossings.len().max(slot as usize + 1), 1.0);
                self.crossings[slot as usize] = weight;
                self.queue_if_affected(self.distances[hyperedge], hyperedge, &mut queue);
                stale.push(hyperedge);
            }
        }
        self.invalidate(net, &mut queue, &mut stale, meter)?;

        for &node in &stale {
            meter.spend(net.behind[node.side].degree(node.slot))?;
            self.offer(self.best_offer(net, node), node, &mut queue);
        }
        for (edge, after) in delta.edges.iter().filter_map(|edge| Some((edge, edge.after?))) {
            meter.spend(0)?;
            for [from, to] in net.arcs_of(edge) {
                self.offer(self.distances[from].plus(self.cost(net, to, after)), to, &mut queue);
            }
        }
        let mut changed = stale;
        while let Some(Reverse((distance, node))) = queue.pop() {
            if distance == self.distances[node] {
                changed.push(node);
                meter.spend(net.ahead[node.side].degree(node.slot))?;
                for_each_arc::<L, A>(net.ahead[node.side], node, |slot, weight| {
                    let to = net.beyond(node, slot);
                    self.offer(distance.plus(self.cost(net, to, weight)), to, &mut queue);
                });
            }
        }
        let vertices = changed.iter().filter(|node| node.side == 0).map(|node| &node.slot).chain(&delta.added_vertices);
        let values = vertices.map(|&slot| Ok((slot, self.distances[Node::vertex(slot)].value()?)));
        Ok(ValuePatch { values: values.collect::<Result<_>>()?, rounds: 0 })
    }

    /// Invalidates the distance of each queued node that no nearer node supports, and queues those that it supported.
    fn invalidate<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        worklist: &mut Queue<L>,
        invalidated: &mut Vec<Node>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let mut last = None;
        while let Some(Reverse((distance, node))) = worklist.pop() {
            if last.replace(node) == Some(node) || distance != self.distances[node] {
                continue;
            }
            meter.spend(net.behind[node.side].degree(node.slot))?;
            if !self.is_supported(net, node) {
                self.distances[node] = L::UNREACHED;
                invalidated.push(node);
                for_each_arc::<L, A>(net.ahead[node.side], node, |slot, weight| {
                    let to = net.beyond(node, slot);
                    self.queue_if_affected(distance.plus(self.cost(net, to, weight)), to, worklist);
                });
            }
        }
        Ok(())
    }

    fn is_supported<A: Adjacency>(&self, net: &Net<A>, node: Node) -> bool {
        let (lists, own) = (net.behind[node.side], self.distances[node]);
        let holds = |slot: u32, weight: f64| {
            let from = self.distances[net.beyond(node, slot)];
            if net.sides == 2 && node.side == 0 {
                // A hyperedge that costs something was entered from a strictly nearer vertex.
                from <= own && from.plus(self.crossing(slot)) > from
            } else {
                from < own && from.plus(self.cost(net, node, weight)) <= own
            }
        };
        if !(L::WEIGHTED && lists.is_weighted()) {
            return lists.any(node.slot, |slot| holds(slot, 1.0));
        }
        let mut held = false;
        lists.for_each_weighted(node.slot, |slot, weight| held = held || holds(slot, weight));
        held
    }

    fn best_offer<A: Adjacency>(&self, net: &Net<A>, node: Node) -> L {
        let mut best = L::UNREACHED;
        for_each_arc::<L, A>(net.behind[node.side], node, |slot, weight| {
            best = best.min(self.distances[net.beyond(node, slot)].plus(self.cost(net, node, weight)));
        });
        best
    }

    /// Queues a node that may have owed its distance to an offer that is gone.
    #[inline]
    fn queue_if_affected(&self, lost: L, node: Node, worklist: &mut Queue<L>) {
        let distance = self.distances[node];
        if lost <= distance && distance != L::UNREACHED && node != self.source {
            worklist.push(Reverse((distance, node)));
        }
    }

    #[inline]
    fn offer(&mut self, distance: L, node: Node, queue: &mut Queue<L>) {
        if distance < self.distances[node] {
            self.distances[node] = distance;
            queue.push(Reverse((distance, node)));
        }
    }

    /// Returns the cost of an arc that ends in `to`, and that has this weight if it is an edge.
    #[inline]
    fn cost<A: Adjacency>(&self, net: &Net<A>, to: Node, weight: f64) -> f64 {
        match (net.sides, to.side) {
            (1, _) if L::WEIGHTED => weight,
            (2, 0) => 0.0,
            _ => self.crossing(to.slot),
        }
    }

    #[inline]
    fn crossing(&self, hyperedge: u32) -> f64 {
        if L::WEIGHTED { self.crossings.get(hyperedge as usize).copied().unwrap_or(1.0) } else { 1.0 }
    }
}

#[inline]
fn for_each_arc<L: Length, A: Adjacency>(lists: &A, node: Node, mut visit: impl FnMut(u32, f64)) {
    if L::WEIGHTED { lists.for_each_weighted(node.slot, visit) } else { lists.for_each(node.slot, |to| visit(to, 1.0)) }
}
