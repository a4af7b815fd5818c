//! What [`Live`](crate::Live) needs of a hypergraph or a graph.

use hypertide_core::{Hyperedge, Result, VertexMap};

use crate::{Strategy, Tracked};

/// A hypergraph or a graph. Use it as a bound; only Hypertide's own types implement it.
pub trait Store: Transaction {
    /// What changes it.
    type Batch;

    /// Checks a batch and finds its net effect. Nothing that a user can see changes.
    #[doc(hidden)]
    fn plan(&mut self, batch: &Self::Batch) -> Result<(Self::Plan, Applied)>;

    /// Applies a batch whose net effect nobody needs to know.
    #[doc(hidden)]
    fn apply_unwatched(&mut self, batch: &Self::Batch) -> Result<Applied> {
        let (plan, applied) = self.plan(batch)?;
        self.commit(&plan)?;
        Ok(applied)
    }
}

/// The part of [`Store`] that users cannot name.
pub trait Transaction: Send + Sync + 'static {
    /// The net effect of a batch, in slots.
    type Plan;

    /// Carries out the last plan, whole or not at all.
    fn commit(&mut self, plan: &Self::Plan) -> Result<()>;

    /// Takes back the last commit.
    fn undo(&mut self, plan: &Self::Plan) -> Result<()>;

    /// The users' ids of the vertex slots.
    fn vertex_map(&self) -> &VertexMap;

    /// Vertices plus pins or edges: what the cost of recomputing is taken to follow.
    fn volume(&self) -> usize;
}

/// What a batch did.
#[derive(Clone, Debug, Default)]
pub struct Applied {
    pub(crate) inserted: Vec<Hyperedge>,
    pub(crate) ignored: usize,
    pub(crate) self_loops: usize,
    /// How each tracked result followed, by its id.
    pub(crate) ways: Vec<(u64, Strategy)>,
}

impl Applied {
    /// A handle for each hyperedge that the batch created, in order, even if it went on to delete it.
    pub fn inserted(&self) -> &[Hyperedge] {
        &self.inserted
    }

    /// How many of the hyperedges, edges, pins and vertices to delete were absent.
    pub fn ignored(&self) -> usize {
        self.ignored
    }

    /// How many self-loops a graph dropped.
    pub fn self_loops(&self) -> usize {
        self.self_loops
    }

    /// Which way a tracked result followed the batch: never [`Strategy::Auto`]. `None` if it was not tracked.
    pub fn strategy<T>(&self, result: Tracked<T>) -> Option<Strategy> {
        self.ways.iter().find(|(id, _)| *id == result.id()).map(|&(_, way)| way)
    }
}
