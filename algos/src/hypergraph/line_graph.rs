//! The s-line graph.

use hypertide_core::backend::ChainKernels;
use hypertide_core::{Backend, Error, GraphData, Hyperedge, Monitor, Result};

use super::Hypergraph;
use crate::Analysis;

/// The graph that has a vertex for each hyperedge, and joins two that share at least s vertices.
///
/// # Cost
/// Time and memory can be quadratic in the number of hyperedges, so there is a limit on the edges. A tracked result is
/// recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if s is 0, or if there are more edges than the
/// [`limit`](Self::limit).
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, SLineGraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [2, 3, 4], [4, 5, 6]])?;
/// let line = hypergraph.compute(SLineGraph::new(2))?;
/// assert_eq!((line.graph.edges, line.graph.weights), (vec![[0, 1]], vec![2.0]));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SLineGraph {
    s: u32,
    limit: usize,
}

/// An s-line graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineGraph {
    /// The hyperedges, in order of arrival. The graph's vertex `i` stands for `hyperedges[i]`.
    pub hyperedges: Vec<Hyperedge>,
    /// Its edges ascend, and each weight is the number of vertices shared.
    pub graph: GraphData,
}

impl SLineGraph {
    /// The graph for this s, which is at least 1.
    pub fn new(s: u32) -> Self {
        Self { s, limit: 100_000_000 }
    }

    /// Sets the number of edges past which it is an error; otherwise a hundred million, or about 3 GB.
    #[must_use]
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }
}

impl<B: Backend<Incidence: ChainKernels>> Analysis<Hypergraph<B>> for SLineGraph {
    type Output = LineGraph;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<LineGraph> {
        let Self { s, limit } = *self;
        if s == 0 {
            return Err(Error::InvalidArgument("s must be at least 1".into()));
        }
        let mut pairs = store.incidence.s_line_graph(s, limit, monitor)?.ok_or_else(|| {
            Error::InvalidArgument(format!("the {s}-line graph has over {limit} edges: raise s, or the limit"))
        })?;
        let hyperedges = store.hyperedges();
        let mut places = vec![0; store.catalog.slots().last().map_or(0, |slot| slot as usize + 1)];
        hyperedges.iter().zip(0..).for_each(|(handle, place)| places[handle.slot_hint() as usize] = place);
        for [a, b, _] in &mut pairs {
            let ends = [places[*a as usize], places[*b as usize]];
            (*a, *b) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        }
        pairs.sort_unstable();
        let (edges, weights) = pairs.into_iter().map(|[a, b, shared]| ([a, b], f64::from(shared))).unzip();
        let graph =
            GraphData { edges, weights, vertices: (0..hyperedges.len() as u32).collect(), ..GraphData::default() };
        Ok(LineGraph { hyperedges, graph })
    }
}
