//! The counts around a vertex, of h-motifs and of temporal motifs.

use hypertide_core::backend::{InstanceKernels, TemporalKernels};
use hypertide_core::{Error, Monitor, Result, Vertex};

use crate::{Analysis, Hypergraph, MotifCounts, Motifs, Temporal, TemporalCounts};

/// Counts only the triples in which at least one hyperedge holds a vertex, each once. [`Motifs::around`] and
/// [`Temporal::around`] make it.
///
/// # Cost
/// It takes at most about two whole counts, and much less for a vertex in few hyperedges. A tracked result is
/// recomputed after each batch, and is all zeros while its vertex is gone.
///
/// # Errors
/// [`Error::UnknownVertex`] if the vertex is not there at the start, [`Error::InvalidArgument`] for a shard, and the
/// errors of the whole count.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Motifs};
///
/// let chain = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 4], [4, 5]])?;
/// assert_eq!(chain.compute(Motifs::new().around(1))?.total(), 1);
/// assert_eq!(chain.compute(Motifs::new().around(3))?.total(), 2);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Around<A> {
    analysis: A,
    vertex: Vertex,
}

impl Motifs {
    /// Counts only the triples in which some set holds this vertex.
    #[must_use]
    pub fn around(self, vertex: Vertex) -> Around<Self> {
        Around { analysis: self, vertex }
    }
}

impl Temporal {
    /// Counts only the triples in which some hyperedge holds this vertex.
    #[must_use]
    pub fn around(self, vertex: Vertex) -> Around<Self> {
        Around { analysis: self, vertex }
    }
}

impl<B: InstanceKernels> Analysis<Hypergraph<B>> for Around<Motifs> {
    type Output = MotifCounts;

    fn admit(&self, store: &Hypergraph<B>) -> Result<()> {
        store.vertices.known(self.vertex).map(drop)
    }

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<MotifCounts> {
        if !self.analysis.is_whole() {
            return Err(Error::InvalidArgument("the counts around a vertex cannot be divided into shards".into()));
        }
        let count = |slot| store.backend.motifs_around(&store.incidence, slot, monitor);
        Ok(MotifCounts { counts: store.vertices.slot(self.vertex).map_or(Ok([0; 26]), count)? })
    }
}

impl<B: TemporalKernels> Analysis<Hypergraph<B>> for Around<Temporal> {
    type Output = TemporalCounts;

    fn admit(&self, store: &Hypergraph<B>) -> Result<()> {
        store.vertices.known(self.vertex).map(drop)
    }

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<TemporalCounts> {
        let events = self.analysis.events_around(store, self.vertex)?;
        Ok(TemporalCounts { counts: store.backend.count_temporal(&store.incidence, &events, monitor)? })
    }
}
