//! The 26 h-motifs: counted, kept current, by hyperedge, around a vertex, listed, and against chance.

mod around;
mod by_hyperedge;
mod candidates;
mod instances;
pub(crate) mod significance;

use hypertide_core::backend::{MotifKernels, Shard};
use hypertide_core::venn::{self, Census};
use hypertide_core::{Error, Monitor, Result};

pub use self::around::Around;
pub use self::by_hyperedge::{HyperedgeMotifCounts, HyperedgeMotifs};
pub use self::candidates::{CandidateCounts, CandidateMotifs};
pub use self::instances::{Instance, InstanceListing, Instances, SampledInstances};
pub use self::significance::{MotifSignificance, Significance};
use crate::{Analysis, Hypergraph, HypergraphPlan, Patch, Repair, Repaired, Started};

/// Counts the 26 h-motifs: the connected triples of distinct vertex sets, by which of the seven regions
/// of their Venn diagram hold a vertex. Repeats of a set count as one.
///
/// Lee, Ko and Shin, "Hypergraph Motifs: Concepts, Algorithms, and Discoveries".
///
/// # Cost
/// No triple is visited alone, so the time follows the overlaps more than the size. It is about linear in the subsets
/// of small hyperedges, however many meet at a hub, and at worst quadratic in the neighbours of each larger one. A
/// repair costs what the changed sets do.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if the index of a shard is not below the number
/// of shards, and [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) for 2³⁰ distinct sets or more.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, MotifCounts, Motifs};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1]])?;
/// let found = hypergraph.compute(Motifs::new())?;
/// assert_eq!((found.total(), found.counts()[22]), (1, 1));
/// // In motif 23 each two sets share a vertex that the third lacks, and there is no other vertex.
/// assert_eq!(MotifCounts::regions(23), Some([false, false, false, true, true, true, false]));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Motifs {
    shard: Shard,
}

impl Default for Motifs {
    fn default() -> Self {
        Self::new()
    }
}

impl Motifs {
    /// Counts all triples.
    pub fn new() -> Self {
        Self { shard: Shard::WHOLE }
    }

    /// Counts only part `index` of `count`, from 0. The parts add up to the whole if each is computed by
    /// the same release and back end on a store that was built in the same way. A tracked part is
    /// recomputed after each batch.
    #[must_use]
    pub fn shard(self, index: u32, count: u32) -> Self {
        Self { shard: Shard { index, count } }
    }

    /// In place of the shard, one term of a sum that is six times the counts. A term may be negative. It divides the
    /// work evenly where a shard, which must count whole triples, cannot.
    #[doc(hidden)]
    pub fn term<B: MotifKernels>(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<[i128; 26]> {
        self.check_shard()?;
        Ok(store.backend.count_motif_term(&store.incidence, self.shard, monitor)?.terms())
    }

    fn check_shard(&self) -> Result<()> {
        match self.shard {
            Shard { index, count } if index < count => Ok(()),
            Shard { index, count } => {
                Err(Error::InvalidArgument(format!("there is no shard {index} of {count}: they count from 0")))
            }
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.shard == Shard::WHOLE
    }
}

/// The number of triples of each h-motif.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MotifCounts {
    counts: [u128; 26],
}

impl MotifCounts {
    /// The counts, from id 1 to id 26, numbered as by MoCHy.
    pub fn counts(&self) -> &[u128; 26] {
        &self.counts
    }

    /// The number of connected triples.
    pub fn total(&self) -> u128 {
        self.counts.iter().sum()
    }

    /// Which regions hold a vertex in the motif with this id, in the order A, B, C, AB, BC, CA, ABC.
    /// `None` unless the id is from 1 to 26.
    pub fn regions(id: usize) -> Option<[bool; 7]> {
        venn::MOTIFS.get(id.checked_sub(1)?).copied().map(venn::regions)
    }
}

/// The census of a hypergraph, and the back end's state for it.
struct MotifRepair<B: MotifKernels> {
    census: Census,
    state: B::MotifState,
}

impl<B: MotifKernels> Analysis<Hypergraph<B>> for Motifs {
    type Output = MotifCounts;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<MotifCounts> {
        self.check_shard()?;
        Ok(MotifCounts { counts: store.backend.count_motifs(&store.incidence, self.shard, monitor)?.counts() })
    }

    fn start(&self, store: &Hypergraph<B>, prepare: bool, monitor: &Monitor) -> Started<Hypergraph<B>, MotifCounts> {
        if !(prepare && self.is_whole()) {
            return Ok((self.compute(store, monitor)?, None));
        }
        let (census, state) = store.backend.start_motifs(&store.incidence, monitor)?;
        Ok((MotifCounts { counts: census.counts() }, Some(Box::new(MotifRepair::<B> { census, state }))))
    }

    fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
        store.backend.motif_repair_factor(&store.incidence, &plan.change) * plan.share_of(store)
    }
}

impl<B: MotifKernels> Repair<Hypergraph<B>, MotifCounts> for MotifRepair<B> {
    fn cost_factor(&self) -> f64 {
        B::motif_state_factor(&self.state)
    }

    fn before(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Result<bool> {
        self.census.add(&store.backend.motifs_lost(&mut self.state, plan.on(store, monitor))?, -1);
        Ok(true)
    }

    fn after(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Repaired<MotifCounts> {
        Ok(store.backend.motifs_gained(&mut self.state, plan.on(store, monitor))?.map(|gained| {
            self.census.add(&gained, 1);
            let counts = self.census.counts();
            Patch::new(move |output| *output = MotifCounts { counts })
        }))
    }
}
