//! Algorithms of your own on a hypergraph, in parallel on the CPU.
//!
//! An algorithm keeps [`Values`] on the vertices and on the hyperedges, and alternates between the two sides
//! with [`Engine::spread`]. The engine pushes from a small frontier and pulls towards a large one. Each value
//! is changed by one thread at a time and sees its neighbours in a fixed order, so no atomics are needed,
//! and results do not depend on the direction or the number of threads.
//!
//! ```
//! use hypertide::engine::{Engine, Hyperedges, Vertices};
//! use hypertide::{Cpu, Hypergraph};
//!
//! let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4]])?;
//! let engine = Engine::new(&hypergraph);
//! // For each vertex, the sum of the sizes of its hyperedges.
//! let mut sums = engine.values::<Vertices, _>(0);
//! engine.spread(&engine.all::<Hyperedges>(), &mut sums, |_| true, |hyperedge, sum| {
//!     *sum += engine.degree(hyperedge);
//!     true
//! });
//! assert_eq!(sums[engine.vertex_node(3)?], 5);
//! # Ok::<(), hypertide::Error>(())
//! ```

mod nodes;

use std::marker::PhantomData;

use hypertide_algos::{Network, Transaction};
use hypertide_core::backend::{self, IncidenceStore};
#[doc(hidden)]
pub use hypertide_cpu::Way;

use self::nodes::node;
pub use self::nodes::{Frontier, Hyperedges, Node, Side, Values, Vertices};
use crate::{Cpu, Hyperedge, Hypergraph, Result, Vertex};

/// A hypergraph, held still for an algorithm.
#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    hypergraph: &'a Hypergraph<Cpu>,
    way: Way,
}

impl<'a> Engine<'a> {
    /// An engine on this hypergraph. It costs nothing to make.
    pub fn new(hypergraph: &'a Hypergraph<Cpu>) -> Self {
        Self { hypergraph, way: Way::Auto }
    }

    /// Makes every step push, or pull, for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn way(self, way: Way) -> Self {
        Self { way, ..self }
    }

    /// The node of a vertex.
    pub fn vertex_node(&self, vertex: Vertex) -> Result<Node<Vertices>> {
        self.hypergraph.vertex_map().known(vertex).map(node)
    }

    /// The node of a hyperedge.
    pub fn hyperedge_node(&self, hyperedge: Hyperedge) -> Result<Node<Hyperedges>> {
        self.hypergraph.slot_of(hyperedge).map(node)
    }

    /// The vertex of a node.
    pub fn vertex(&self, node: Node<Vertices>) -> Vertex {
        self.hypergraph.vertex_map().vertex(node.0)
    }

    /// The hyperedge of a node.
    pub fn hyperedge(&self, node: Node<Hyperedges>) -> Hyperedge {
        self.hypergraph.handle_at(node.0).expect("the node is this engine's")
    }

    /// How many hyperedges hold a vertex, or how many vertices a hyperedge holds.
    #[inline]
    pub fn degree<S: Side>(&self, node: Node<S>) -> usize {
        self.hypergraph.lists().list_len(S::INDEX, node.0)
    }

    /// The hyperedges of a vertex, or the vertices of a hyperedge.
    pub fn neighbours<S: Side>(&self, of: Node<S>) -> impl Iterator<Item = Node<S::Other>> + Clone + use<'a, S> {
        self.hypergraph.lists().list(S::INDEX, of.0).map(node)
    }

    /// All nodes of a side.
    pub fn all<S: Side>(&self) -> Frontier<S> {
        let slots = match S::INDEX {
            0 => self.hypergraph.vertex_map().iter().map(|(slot, _)| slot).collect(),
            _ => (0..self.slots::<S>() as u32).filter(|&slot| self.hypergraph.handle_at(slot).is_some()).collect(),
        };
        Frontier(slots, PhantomData)
    }

    /// This value for each node of a side.
    pub fn values<S: Side, T: Clone>(&self, value: T) -> Values<S, T> {
        Values(vec![value; self.slots::<S>()], PhantomData)
    }

    /// One step. For each pin of the frontier, `update` gets the frontier's node and the value at the pin's
    /// other end, for as long as `wants` holds of that value. Returns the nodes for which any update said true.
    pub fn spread<S: Side, T: Send>(
        &self,
        frontier: &Frontier<S>,
        values: &mut Values<S::Other, T>,
        wants: impl Fn(&T) -> bool + Sync,
        update: impl Fn(Node<S>, &mut T) -> bool + Sync,
    ) -> Frontier<S::Other> {
        let update = |from, value: &mut T| update(node(from), value);
        let changed = self.hypergraph.lists().spread((S::INDEX, &frontier.0), &mut values.0, self.way, wants, update);
        Frontier(changed, PhantomData)
    }

    fn slots<S: Side>(&self) -> usize {
        self.hypergraph.lists().slots([backend::Side::Vertices, backend::Side::Hyperedges][S::INDEX])
    }
}
