//! Core numbers.

use hypertide_core::backend::{Peeling, Run};
use hypertide_core::{Monitor, Result};

use super::Network;
use super::upkeep::{Patched, Upkeep, exhaust, maintained};
use crate::{Analysis, PerVertex, VertexPatch};

/// For each vertex, the largest k whose k-core holds it.
///
/// The k-core is the largest vertex set in which each vertex has at least k edges or hyperedges that lie
/// wholly inside the set. In a directed graph, edges of both directions count.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Cores;

impl Cores {
    /// The core numbers.
    pub fn new() -> Self {
        Self
    }

    fn run<S>(&self, store: &S, keep: bool, monitor: &Monitor) -> Result<(PerVertex<u32>, Upkeep<S, u32>)>
    where
        S: Network<Lists: Run<Peeling>>,
    {
        let (cores, upkeep) = Upkeep::finish(store, exhaust(store, Peeling, monitor)?, keep, monitor)?;
        Ok((PerVertex::new(store.vertex_map(), cores), upkeep))
    }
}

impl<S: Network<Lists: Run<Peeling>>> Analysis<S> for Cores {
    maintained!(Peeling, PerVertex<u32>, |changed| 30.0 * changed);
}

impl Patched<u32> for PerVertex<u32> {
    fn take_in(&mut self, patch: VertexPatch<u32>, _: usize) {
        self.patch(patch);
    }
}
