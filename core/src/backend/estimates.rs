//! The kernels that estimate h-motifs and temporal motifs from a sample.

use super::{Events, MotifKernels, TemporalKernels};
use crate::{Estimate, Monitor, Result};

/// What is asked of a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    /// The relative error allowed for each motif that holds 1% of the triples or more. It lies between 0 and 1.
    pub error: f64,
    /// The seed of the draws.
    pub seed: u64,
    /// The exact count is preferred while it costs at most this many times as much as the sample.
    /// Tests set it to 0, which forces a sample.
    pub exact_within: f64,
}

/// A back end that estimates the counts of motifs.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait EstimateKernels: MotifKernels + TemporalKernels {
    /// An estimate for each h-motif, or `None` if the exact count is preferred.
    #[doc(hidden)]
    fn sample_motifs(
        &self,
        store: &Self::Incidence,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 26]>>;

    /// An estimate for each temporal motif among all these events, or `None` if the exact count is preferred.
    #[doc(hidden)]
    fn sample_temporal(
        &self,
        store: &Self::Incidence,
        events: &Events,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 96]>>;
}
