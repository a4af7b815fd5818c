//! The weights of a weighted walk.

use hypertide_core::Result;
use hypertide_core::backend::{check_strength, check_weights};

use crate::engine::{Net, Node};
use crate::parallel::map_indices;
use crate::stores::Adjacency;

/// A vertex's **strength** is the sum of the weights of its ways out. It takes each with that weight over its strength.
#[derive(Debug)]
pub(super) struct Strengths {
    pub(super) vertices: Vec<f64>,
    /// The weight of each hyperedge slot.
    pub(super) crossings: Vec<f64>,
}

impl Strengths {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, crossings: Vec<f64>) -> Result<Self> {
        check_weights(crossings.iter().copied())?;
        let mut strengths = Self { vertices: Vec::new(), crossings };
        strengths.grow(net);
        let sums = map_indices(net.nodes(0), |vertex| strengths.sum(net, vertex as u32));
        sums.iter().try_for_each(|&sum| check_strength(sum))?;
        Ok(Self { vertices: sums, ..strengths })
    }

    pub(super) fn grow<A: Adjacency>(&mut self, net: &Net<A>) {
        self.vertices.resize(net.nodes(0), 0.0);
        self.crossings.resize(if net.sides == 2 { net.nodes(1) } else { 0 }, 1.0);
    }

    /// Returns the strength of a vertex, or its lowest weight if that is negative.
    pub(super) fn sum<A: Adjacency>(&self, net: &Net<A>, vertex: u32) -> f64 {
        let (mut sum, mut lowest) = (0.0, 0.0_f64);
        self.for_each(net, Node::vertex(vertex), |_, weight| (sum, lowest) = (sum + weight, lowest.min(weight)));
        if lowest < 0.0 { lowest } else { sum }
    }

    /// Visits each way out of a node with its weight. Those of a hyperedge weigh 1.
    #[inline]
    pub(super) fn for_each<A: Adjacency>(&self, net: &Net<A>, node: Node, mut visit: impl FnMut(u32, f64)) {
        let lists = net.ahead[node.side];
        match (net.sides, node.side) {
            (2, 0) => lists.for_each(node.slot, |hyperedge| visit(hyperedge, self.crossings[hyperedge as usize])),
            _ => lists.for_each_weighted(node.slot, visit),
        }
    }
}
