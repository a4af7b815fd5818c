//! The kernel that counts temporal motifs.

use super::Backend;
use crate::{Monitor, Result};

/// Hyperedges in order of time, and then of arrival, and which triples of them count.
#[derive(Clone, Debug, Default)]
pub struct Events {
    /// Their slots. Some may be empty.
    pub slots: Vec<u32>,
    /// Their times, ascending.
    pub times: Vec<i64>,
    /// Which of them have changed, if only the triples that hold one of those count.
    pub changed: Option<Vec<bool>>,
    /// The longest time from the first of a triple to the last.
    pub delta: u64,
    /// Whether triples in which two times are equal are left out.
    pub skip_ties: bool,
}

/// A back end that counts temporal motifs.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait TemporalKernels: Backend {
    /// The connected triples of these events, by index in [`TEMPORAL_MOTIFS`](crate::venn::TEMPORAL_MOTIFS).
    #[doc(hidden)]
    fn count_temporal(&self, store: &Self::Incidence, events: &Events, monitor: &Monitor) -> Result<[u128; 96]>;
}
