//! Core numbers.

use hypertide_core::backend::{Peeling, Run};
use hypertide_core::{Monitor, Result};

use super::Network;
use super::traversal::{self, TraversalRepair};
use crate::{Analysis, PerVertex, Started};

/// For each vertex, the largest k whose k-core holds it.
///
/// The k-core is the largest vertex set in which each vertex has at least k edges or hyperedges that lie
/// wholly inside the set. In a directed graph, edges of both directions count.
///
/// # Cost
/// Peeling visits each pin a few times. A repair visits the vertices near the change whose core number may move.
///
/// # Errors
/// It has no errors of its own.
///
/// # Example
/// ```
/// use hypertide::{Cores, Cpu, Graph};
///
/// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1], [3, 4]])?;
/// let cores = graph.compute(Cores::new())?;
/// assert_eq!([1, 4].map(|vertex| cores.get(vertex)), [Some(2), Some(1)]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Cores;

impl Cores {
    /// The core numbers.
    pub fn new() -> Self {
        Self
    }
}

impl<S: Network<Lists: Run<Peeling>>> Analysis<S> for Cores {
    type Output = PerVertex<u32>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<PerVertex<u32>> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, PerVertex<u32>> {
        let (cores, kernel) = traversal::run(store.lists(), Peeling, prepare, monitor)?;
        Ok((PerVertex::new(store.vertex_map(), cores), TraversalRepair::of(kernel, None, PerVertex::patch)))
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        30.0 * store.changed_share(plan)
    }
}
