//! The kernels that say which triples are behind a count, and where they lie.

use std::fmt::Debug;

use super::{Events, MotifKernels, TemporalKernels};
use crate::{Lists, Monitor, Result};

/// The hyperedges among which instances are sought.
#[derive(Clone, Debug)]
pub enum Among {
    /// The distinct sets of these slots, for an h-motif. The first slot with a set stands for it.
    Sets(Vec<u32>),
    /// These events, for a temporal motif. Under `around`, just those that hold the vertex are marked as changed.
    Events(Events),
}

impl Among {
    /// The slots. A triple is three places in this list.
    pub fn slots(&self) -> &[u32] {
        match self {
            Self::Sets(slots) => slots,
            Self::Events(events) => &events.slots,
        }
    }
}

/// Which triples are wanted.
#[derive(Clone, Debug)]
pub struct InstanceQuery {
    /// An index in [`MOTIFS`](crate::venn::MOTIFS) or, among events, in
    /// [`TEMPORAL_MOTIFS`](crate::venn::TEMPORAL_MOTIFS).
    pub motif: usize,
    /// The slot of a vertex that one of the three must hold.
    pub around: Option<u32>,
    /// The hyperedges.
    pub among: Among,
}

/// Three hyperedges, as the members A, B and C of the motif's pattern.
pub type Triple = [u32; 3];

/// A search that finds each triple once. It owns all that it reads, so the store may change meanwhile.
pub trait Listing: Debug + Send + Sync {
    /// The next triple. After a cancellation, the next call goes on where this one stopped.
    fn next(&mut self, monitor: &Monitor) -> Result<Option<Triple>>;
}

/// A back end that finds the instances of motifs, and counts those of a vertex or of a candidate.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait InstanceKernels: MotifKernels + TemporalKernels {
    /// The h-motif counts of the triples in which some set holds this vertex slot.
    #[doc(hidden)]
    fn motifs_around(&self, store: &Self::Incidence, vertex: u32, monitor: &Monitor) -> Result<[u128; 26]>;

    /// For each of these ascending sets, the h-motif counts of the triples that it forms with two other sets of the
    /// store. The first slot past the store's vertices stands for any that it lacks.
    #[doc(hidden)]
    fn candidate_motifs(&self, store: &Self::Incidence, sets: &Lists, monitor: &Monitor) -> Result<Vec<[u64; 26]>>;

    /// Starts the search for all triples.
    #[doc(hidden)]
    fn list_instances(
        &self,
        store: &Self::Incidence,
        query: &InstanceQuery,
        monitor: &Monitor,
    ) -> Result<Box<dyn Listing>>;

    /// Draws `count` triples uniformly and independently, or none if there is none.
    #[doc(hidden)]
    fn sample_instances(
        &self,
        store: &Self::Incidence,
        query: &InstanceQuery,
        count: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Vec<Triple>>;
}
