//! Betweenness centrality.

use hypertide_core::backend::{Dependencies, Run};
use hypertide_core::{Monitor, Result, Vertex};

use super::Network;
use crate::{Analysis, PerVertex};

/// Sources in one round: enough for every thread, and few enough to report progress.
const ROUND: usize = 256;

/// Brandes' dependencies: for each vertex, its share of the shortest paths from a source to all others.
///
/// Paths are counted in steps. Those through different hyperedges differ, and only vertices are their
/// ends. Without a source the values are summed over all sources, so an undirected path counts from both
/// of its ends.
///
/// # Cost
/// Each source takes time linear in the vertices and pins, so the sum over all sources is quadratic. A tracked result
/// is recomputed after each batch.
///
/// # Errors
/// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the source is not in the store, and
/// [`Error::Overflow`](hypertide_core::Error::Overflow) if there are more shortest paths than a float can count.
///
/// # Example
/// ```
/// use hypertide::{Betweenness, Cpu, Graph};
///
/// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
/// // The path between 1 and 3 passes through 2, and counts from both of its ends.
/// assert_eq!(graph.compute(Betweenness::new())?.get(2), Some(2.0));
/// assert_eq!(graph.compute(Betweenness::new().source(1))?.get(2), Some(1.0));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Betweenness {
    source: Option<Vertex>,
}

impl Betweenness {
    /// The sum over all sources.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only the paths from this vertex. It must exist at the start; while it is deleted, all values are 0.
    #[must_use]
    pub fn source(self, source: Vertex) -> Self {
        Self { source: Some(source) }
    }
}

impl<S: Network<Lists: Run<Dependencies>>> Analysis<S> for Betweenness {
    type Output = PerVertex<f64>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<PerVertex<f64>> {
        let (vertices, lists) = (store.vertex_map(), store.lists());
        let sources: Vec<u32> = match self.source {
            Some(source) => vertices.slot(source).into_iter().collect(),
            None => vertices.iter().map(|(slot, _)| slot).collect(),
        };
        let mut state = lists.begin(Dependencies)?;
        monitor.begin(sources.len() as u64);
        for round in sources.chunks(ROUND) {
            lists.round(&mut state, round.to_vec())?;
            monitor.advance(round.len() as u64)?;
        }
        Ok(PerVertex::new(vertices, lists.finish(state)?))
    }

    fn admit(&self, store: &S) -> Result<()> {
        self.source.map_or(Ok(()), |source| store.vertex_map().known(source).map(drop))
    }
}
