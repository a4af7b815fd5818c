//! The h-motif counts of sets that need not be in the hypergraph.

use hypertide_core::backend::{IncidenceStore, InstanceKernels, Side};
use hypertide_core::{Lists, Monitor, Result, Vertex};

use crate::{Analysis, Hypergraph};

/// For each candidate, a set of vertices, counts the triples of each h-motif that it forms with two other sets of the
/// hypergraph: the features of link prediction. It makes no difference whether the hypergraph holds the candidate, and
/// candidates do not see one another. A vertex that the hypergraph lacks is a new one.
///
/// # Cost
/// After a part of one count, each distinct candidate costs less than a repair for it would, and candidates are counted
/// in parallel. For all sets of the hypergraph, [`HyperedgeMotifs`](crate::HyperedgeMotifs) is faster. A tracked result
/// is recomputed after each batch.
///
/// # Errors
/// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) for 2³⁰ distinct sets or more.
///
/// # Example
/// ```
/// use hypertide::{CandidateMotifs, Cpu, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
/// let found = hypergraph.compute(CandidateMotifs::new([[3, 1], [7, 8]]))?;
/// assert_eq!(found.rows()[0][22], 1); // {1, 3} would close a ring, which is motif 23
/// assert_eq!(found.rows()[1], [0; 26]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CandidateMotifs {
    sets: Lists,
}

impl CandidateMotifs {
    /// Counts for these sets. A vertex that is listed twice is there once.
    pub fn new<S: IntoIterator<Item = Vertex>>(sets: impl IntoIterator<Item = S>) -> Self {
        Self { sets: sets.into_iter().collect() }
    }
}

/// The 26 counts of each candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CandidateCounts {
    rows: Vec<[u64; 26]>,
    with_new_vertices: Vec<usize>,
}

impl CandidateCounts {
    /// A row for each candidate, in their order, with the counts from id 1 to id 26.
    pub fn rows(&self) -> &[[u64; 26]] {
        &self.rows
    }

    /// The places of the candidates that have a vertex which the hypergraph lacks.
    pub fn with_new_vertices(&self) -> &[usize] {
        &self.with_new_vertices
    }
}

impl<B: InstanceKernels> Analysis<Hypergraph<B>> for CandidateMotifs {
    type Output = CandidateCounts;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<CandidateCounts> {
        let new = store.incidence.slots(Side::Vertices) as u32;
        let slots = B::HOST.each(self.sets.items(), |&vertex| store.vertices.slot(vertex).unwrap_or(new));
        let sets = B::HOST.sets(self.sets.with_items(slots));
        let with_new_vertices = (0..sets.len()).filter(|&at| sets[at].last() == Some(&new)).collect();
        Ok(CandidateCounts {
            rows: store.backend.candidate_motifs(&store.incidence, &sets, monitor)?,
            with_new_vertices,
        })
    }
}
