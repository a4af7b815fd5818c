//! A maximal independent set.

use hypertide_core::backend::{Greedy, Run};
use hypertide_core::{Monitor, Result, Vertex};

use super::Network;
use super::traversal;
use crate::{Analysis, PerVertex};

/// A vertex set that holds no edge or hyperedge whole, and to which no vertex can be added.
///
/// Vertices join in a random order that depends on the seed and their ids alone, so the set is the same
/// however the store came about.
///
/// # Cost
/// It sorts the vertices, and then takes time about linear in the pins. A tracked result is recomputed after each
/// batch.
///
/// # Errors
/// It has no errors of its own.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, IndependentSet};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2, 3]])?;
/// // Any two of the three vertices may be in the set, but not all of them.
/// assert_eq!(hypergraph.compute(IndependentSet::new().seed(7))?.size(), 2);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct IndependentSet {
    seed: u64,
}

/// Some of the vertices.
#[derive(Clone, Debug)]
pub struct VertexSet {
    members: PerVertex<bool>,
}

impl IndependentSet {
    /// The set of seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed }
    }

    /// A vertex's place in the order. Each step can be undone, so no two vertices tie.
    fn priority(self, vertex: Vertex) -> u32 {
        let mix = |bits: u32| (bits ^ bits >> 16).wrapping_mul(0x9e37_79b1);
        mix(mix(mix(vertex) ^ self.seed as u32) ^ (self.seed >> 32) as u32)
    }
}

impl<S: Network<Lists: Run<Greedy>>> Analysis<S> for IndependentSet {
    type Output = VertexSet;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<VertexSet> {
        let vertices = store.vertex_map();
        let key = |(slot, vertex)| u64::from(self.priority(vertex)) << 32 | u64::from(slot);
        let mut keys: Vec<u64> = vertices.iter().map(key).collect();
        keys.sort_unstable();
        let kernel = Greedy { order: keys.iter().map(|&key| key as u32).collect() };
        Ok(VertexSet { members: PerVertex::new(vertices, traversal::run(store.lists(), kernel, false, monitor)?.0) })
    }
}

impl VertexSet {
    /// The number of vertices in the set. Takes a pass over the vertices.
    pub fn size(&self) -> usize {
        self.iter().count()
    }

    /// Whether a vertex is in the set.
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.members.get(vertex) == Some(true)
    }

    /// The vertices in the set, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = Vertex> + Clone + '_ {
        self.members.iter().filter_map(|(vertex, member)| member.then_some(vertex))
    }

    /// For each vertex of the store, whether it is in the set.
    pub fn membership(&self) -> &PerVertex<bool> {
        &self.members
    }
}
