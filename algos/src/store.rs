//! What [`Live`](crate::Live) needs of a hypergraph or a graph.

use hypertide_core::{Hyperedge, Result, VertexMap};

use crate::change::{Effect, Lazy};
use crate::{NetChange, Strategy, Tracked};

/// A hypergraph or a graph. Use it as a bound; only Hypertide's own types implement it.
pub trait Store: Transaction {
    /// What changes it.
    type Batch;

    /// Checks a batch and finds its net effect. Nothing that a user can see changes.
    #[doc(hidden)]
    fn plan(&mut self, batch: &Self::Batch) -> Result<(Self::Plan, Applied)>;

    /// Applies a batch that no tracked result has to follow.
    #[doc(hidden)]
    fn apply_unwatched(&mut self, batch: &Self::Batch) -> Result<Applied> {
        let (plan, applied) = self.plan(batch)?;
        self.commit(&plan)?;
        Ok(applied.with_change(plan, self.vertex_map_mut()))
    }
}

/// The part of [`Store`] that users cannot name.
pub trait Transaction: Send + Sync + 'static {
    /// The net effect of a batch, in slots.
    type Plan: Effect;

    /// Carries out the last plan, whole or not at all.
    fn commit(&mut self, plan: &Self::Plan) -> Result<()>;

    /// Takes back the last commit.
    fn undo(&mut self, plan: &Self::Plan) -> Result<()>;

    /// The users' ids of the vertex slots.
    fn vertex_map(&self) -> &VertexMap;

    /// The same map, so that it can lend its ids to a net change.
    fn vertex_map_mut(&mut self) -> &mut VertexMap;

    /// The number of vertices plus that of pins or edges. The cost of recomputing is taken to follow it.
    fn volume(&self) -> usize;

    /// About how many edges, pins and vertices a plan changes.
    fn extent(plan: &Self::Plan) -> usize;

    /// The share of the store that a plan changes.
    fn changed_share(&self, plan: &Self::Plan) -> f64 {
        Self::extent(plan) as f64 / self.volume().max(1) as f64
    }
}

/// What a batch did.
///
/// # Example
/// ```
/// use hypertide::{Batch, Cpu, Hypergraph};
///
/// let mut hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2]])?;
/// let mut batch = Batch::from_iter([[2, 3]]);
/// batch.delete([8, 9]);
/// let applied = hypergraph.apply(&batch)?;
/// assert_eq!(hypergraph.members(applied.inserted()[0])?, [2, 3]);
/// assert_eq!((applied.ignored(), applied.change().added_vertices()), (1, &[3][..]));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Applied {
    pub(crate) inserted: Vec<Hyperedge>,
    pub(crate) ignored: usize,
    pub(crate) self_loops: usize,
    pub(crate) change: NetChange,
    /// How each tracked result followed, by its id.
    pub(crate) ways: Vec<(u64, Strategy)>,
}

impl Applied {
    /// Call this just after the commit.
    pub(crate) fn with_change(self, effect: impl Effect, vertices: &mut VertexMap) -> Self {
        Self { change: NetChange(Some(Lazy::new(effect, vertices))), ..self }
    }

    /// The vertices, hyperedges, pins and edges that came and went. They are worked out only if they are read.
    pub fn change(&self) -> &NetChange {
        &self.change
    }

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
