//! Betweenness centrality.

use hypertide_core::backend::{Dependencies, Run};
use hypertide_core::{Error, Monitor, Result, Vertex, VertexMap};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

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
/// Each source takes time linear in the vertices and pins, so the sum over all sources is quadratic, although the
/// CPU shares much of the work between them. [`samples`](Self::samples) estimates that sum. A tracked result is
/// recomputed after each batch.
///
/// # Errors
/// [`Error::UnknownVertex`] if the source is not in the store,
/// [`Error::InvalidArgument`] for no samples or for samples beside a source, and
/// [`Error::Overflow`] if there are more shortest paths than a float can count.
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
    samples: Option<u32>,
    seed: u64,
}

impl Betweenness {
    /// The sum over all sources.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only the paths from this vertex. It must exist at the start; while it is deleted, all values are 0.
    #[must_use]
    pub fn source(self, source: Vertex) -> Self {
        Self { source: Some(source), ..self }
    }

    /// Estimates the sum over all n sources from this many, k, which are drawn evenly and without replacement. Their
    /// sum is scaled by n / k, so the estimate is unbiased; with k ≥ n it is exact.
    ///
    /// Brandes and Pich, "Centrality Estimation in Large Networks".
    #[must_use]
    pub fn samples(self, samples: u32) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Chooses the samples. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The slots of the sources, unless all vertices are sources, and the factor on their sum.
    fn chosen(&self, vertices: &VertexMap) -> Result<Option<(Vec<u32>, f64)>> {
        match (self.source, self.samples) {
            (Some(_), Some(_)) => Err(Error::InvalidArgument("samples cannot go with a source".into())),
            (_, Some(0)) => Err(Error::InvalidArgument("betweenness needs at least one sample".into())),
            (Some(source), _) => Ok(Some((vertices.slot(source).into_iter().collect(), 1.0))),
            (_, Some(samples)) if (samples as usize) < vertices.len() => {
                let mut all = vertices.slots_by_id();
                let (drawn, _) = all.partial_shuffle(&mut Pcg64Mcg::seed_from_u64(self.seed), samples as usize);
                Ok(Some((drawn.to_vec(), vertices.len() as f64 / f64::from(samples))))
            }
            _ => Ok(None),
        }
    }
}

impl<S: Network<Lists: Run<Dependencies>>> Analysis<S> for Betweenness {
    type Output = PerVertex<f64>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<PerVertex<f64>> {
        let (vertices, lists) = (store.vertex_map(), store.lists());
        let (sources, factor) = match self.chosen(vertices)? {
            Some(chosen) => chosen,
            None => match lists.at_once(monitor)? {
                Some(sums) => return Ok(PerVertex::new(vertices, sums)),
                None => (vertices.iter().map(|(slot, _)| slot).collect(), 1.0),
            },
        };
        let mut state = lists.begin(Dependencies)?;
        monitor.begin(sources.len() as u64);
        for round in sources.chunks(ROUND) {
            lists.round(&mut state, round.to_vec())?;
            monitor.advance(round.len() as u64)?;
        }
        Ok(PerVertex::new(vertices, lists.finish(state)?.into_iter().map(|sum| factor * sum).collect()))
    }

    fn admit(&self, store: &S) -> Result<()> {
        self.source.map_or(Ok(()), |source| store.vertex_map().known(source).map(drop))
    }
}
