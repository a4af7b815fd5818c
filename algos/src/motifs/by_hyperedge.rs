//! The h-motif counts of each hyperedge.

use hypertide_core::backend::{HyperedgeMotifKernels, SetMotifs};
use hypertide_core::{Hyperedge, Monitor, NONE, Result};

use crate::{Analysis, Hypergraph};

/// For each distinct vertex set, counts the triples of each h-motif that hold it: features for link
/// prediction. Over all sets they sum to three times the counts of [`Motifs`](crate::Motifs).
///
/// # Cost
/// It takes a few times as long as the total count, and 208 bytes for each distinct set. A tracked result is recomputed
/// after each batch.
///
/// # Errors
/// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) for 2³⁰ distinct sets or more, and by some methods for 2³² pins
/// or more in them.
///
/// # Example
/// ```
/// use hypertide::{Cpu, HyperedgeMotifs, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1], [8, 9]])?;
/// let rows = hypergraph.compute(HyperedgeMotifs::new())?;
/// let triples = Vec::from_iter(rows.iter().map(|(_, counts)| counts.iter().sum::<u64>()));
/// assert_eq!(triples, [1, 1, 1, 0]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct HyperedgeMotifs {}

impl HyperedgeMotifs {
    /// Counts for every set.
    pub fn new() -> Self {
        Self {}
    }
}

/// The 26 counts of each distinct vertex set.
#[derive(Clone, Debug)]
pub struct HyperedgeMotifCounts {
    /// The hyperedges that are not empty, in order of arrival, each with its row.
    hyperedges: Vec<(Hyperedge, u32)>,
    rows: Vec<[u64; 26]>,
}

impl HyperedgeMotifCounts {
    /// The counts of a hyperedge's set, from id 1 to id 26; `None` if it is empty or unknown.
    pub fn get(&self, hyperedge: Hyperedge) -> Option<&[u64; 26]> {
        let at = self.hyperedges.binary_search_by_key(&hyperedge, |&(handle, _)| handle).ok()?;
        Some(&self.rows[self.hyperedges[at].1 as usize])
    }

    /// Every hyperedge that is not empty, in order of arrival, and its counts. A repeat of a set has that set's.
    pub fn with_repeats(&self) -> impl Iterator<Item = (Hyperedge, &[u64; 26])> {
        self.hyperedges.iter().map(|&(hyperedge, row)| (hyperedge, &self.rows[row as usize]))
    }

    /// The first hyperedge with each set, in order of arrival, and its counts.
    pub fn iter(&self) -> impl Iterator<Item = (Hyperedge, &[u64; 26])> {
        let mut seen = vec![false; self.rows.len()];
        let firsts = self.hyperedges.iter().filter(move |&&(_, row)| !std::mem::replace(&mut seen[row as usize], true));
        firsts.map(|&(hyperedge, row)| (hyperedge, &self.rows[row as usize]))
    }
}

impl<B: HyperedgeMotifKernels> Analysis<Hypergraph<B>> for HyperedgeMotifs {
    type Output = HyperedgeMotifCounts;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<HyperedgeMotifCounts> {
        let SetMotifs { row_of, rows } = store.backend.motifs_by_set(&store.incidence, monitor)?;
        let with_rows = store.hyperedges().into_iter().map(|handle| (handle, row_of[handle.slot_hint() as usize]));
        Ok(HyperedgeMotifCounts { hyperedges: with_rows.filter(|&(_, row)| row != NONE).collect(), rows })
    }
}
