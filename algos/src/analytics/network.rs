//! What the analytics need of a graph or a hypergraph.

use hypertide_core::Backend;
use hypertide_core::backend::{Delta, EdgeChange};

use crate::graph::EdgePlan;
use crate::{Graph, Hypergraph, HypergraphPlan, Transaction};

/// A store that can be traversed.
pub trait Network: Transaction {
    /// The back end's store.
    type Lists: 'static;

    /// The back end's store.
    fn lists(&self) -> &Self::Lists;

    /// The number of vertex slots there.
    fn slots(&self) -> usize;

    /// The weight of each hyperedge slot; 1 past the end.
    fn crossings(&self) -> Vec<f64>;

    /// A plan as traversals see it.
    fn delta(plan: &Self::Plan) -> Delta<'_>;
}

impl<B: Backend> Network for Graph<B> {
    type Lists = B::Edges;

    fn lists(&self) -> &B::Edges {
        self.edges()
    }

    fn slots(&self) -> usize {
        hypertide_core::backend::EdgeStore::slots(self.edges())
    }

    fn crossings(&self) -> Vec<f64> {
        Vec::new()
    }

    fn delta(plan: &EdgePlan) -> Delta<'_> {
        let [added_vertices, removed_vertices] = plan.moved_slots();
        Delta { added_vertices, removed_vertices, edges: plan.changes.as_slice().into(), crossings: Vec::new() }
    }
}

impl<B: Backend> Network for Hypergraph<B> {
    type Lists = B::Incidence;

    fn lists(&self) -> &B::Incidence {
        &self.incidence
    }

    fn slots(&self) -> usize {
        use hypertide_core::backend::{IncidenceStore, Side};
        self.incidence.slots(Side::Vertices)
    }

    fn crossings(&self) -> Vec<f64> {
        self.catalog.weights()
    }

    fn delta(plan: &HypergraphPlan) -> Delta<'_> {
        let mut edges = Vec::with_capacity(Self::extent(plan));
        plan.change.for_each_pin(|hyperedge, vertex, added| {
            edges.push(EdgeChange {
                ends: [vertex, hyperedge],
                before: (!added).then_some(1.0),
                after: added.then_some(1.0),
            });
        });
        let created = plan.created.iter().map(|record| (record.slot, record.weight));
        Delta {
            added_vertices: plan.change.added_vertices.clone(),
            removed_vertices: plan.change.removed_vertices.clone(),
            edges: edges.into(),
            crossings: created.chain(plan.reweighted().map(|(slot, [_, new])| (slot, new))).collect(),
        }
    }
}
