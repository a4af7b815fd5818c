//! The kernels that count h-motifs: connected triples of distinct vertex sets.

use super::{Backend, Change, Update};
use crate::venn::Census;
use crate::{Monitor, Outcome, Result};

/// One of `count` parts into which a back end divides the triples, whatever its number of threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// The number of this part, which is below `count`.
    pub index: u32,
    /// The number of parts, which is at least 1.
    pub count: u32,
}

impl Shard {
    /// All triples.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// A triple has this many orders, so sums over ordered triples are whole numbers in this unit.
pub const TERM_SCALE: i128 = 6;

/// The triples that hold each distinct vertex set.
#[derive(Clone, Debug, Default)]
pub struct SetMotifs {
    /// The row of each hyperedge slot; [`NONE`](crate::NONE) if it is free or empty.
    pub row_of: Vec<u32>,
    /// The 26 counts of each set. One set is in fewer than 2⁶³ triples.
    pub rows: Vec<[u64; 26]>,
}

/// A back end that counts h-motifs.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait MotifKernels: Backend {
    /// What the kernels keep between batches.
    #[doc(hidden)]
    type MotifState: Send + Sync + 'static;

    /// The census of one shard's triples.
    #[doc(hidden)]
    fn count_motifs(&self, store: &Self::Incidence, shard: Shard, monitor: &Monitor) -> Result<Census>;

    /// One of `shard.count` terms that add up to [`TERM_SCALE`] times the census. Unlike a shard it need not be the
    /// census of any triples, and so can take its share of work whose results only make sense once they are summed.
    #[doc(hidden)]
    fn count_motif_term(&self, store: &Self::Incidence, shard: Shard, monitor: &Monitor) -> Result<Census> {
        self.count_motifs(store, shard, monitor).map(|census| census.times(TERM_SCALE))
    }

    /// The census of all triples, and the state from which it can be repaired.
    #[doc(hidden)]
    fn start_motifs(&self, store: &Self::Incidence, monitor: &Monitor) -> Result<(Census, Self::MotifState)>;

    /// A quick guess at how many times more a changed hyperedge costs in a repair than any one costs in the
    /// whole count, on the store before the change.
    #[doc(hidden)]
    fn motif_repair_factor(&self, store: &Self::Incidence, change: &Change) -> f64;

    /// The factor on that guess for repairs that start from this state.
    #[doc(hidden)]
    fn motif_state_factor(state: &Self::MotifState) -> f64;

    /// The census of the triples that hold a set which the change will take away, on the store before it.
    #[doc(hidden)]
    fn motifs_lost(&self, state: &mut Self::MotifState, update: Update<'_, Self::Incidence>) -> Result<Census>;

    /// The census of the triples that hold a set which the change has brought, on the store after it.
    #[doc(hidden)]
    fn motifs_gained(
        &self,
        state: &mut Self::MotifState,
        update: Update<'_, Self::Incidence>,
    ) -> Result<Outcome<Census>>;
}

/// A back end that counts the h-motifs of each hyperedge.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait HyperedgeMotifKernels: Backend {
    /// The counts for each distinct set.
    #[doc(hidden)]
    fn motifs_by_set(&self, store: &Self::Incidence, monitor: &Monitor) -> Result<SetMotifs>;
}
