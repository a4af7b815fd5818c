//! The kernels that count vertex triads. m(u,v) is the number of hyperedges that hold u and v.

use super::{Backend, Update};
use crate::{Monitor, Outcome, Result};

/// The sums from which the counts of vertex triads follow. It also holds differences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TriadSums {
    /// Over hyperedges, the vertex triples in each: type 1.
    pub inside: i128,
    /// Over vertex pairs, m − 1 times the other vertices of each hyperedge that holds the pair: type 2.
    pub folded: i128,
    /// Over vertex triples, the product of the three m: all types.
    pub products: i128,
    /// The vertex triples whose three pairs all meet.
    pub triangles: i128,
    /// The vertex triples that lie in some hyperedge.
    pub closed: i128,
}

impl TriadSums {
    /// The sum of two.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            inside: self.inside + other.inside,
            folded: self.folded + other.folded,
            products: self.products + other.products,
            triangles: self.triangles + other.triangles,
            closed: self.closed + other.closed,
        }
    }
}

/// The most vertex pairs that a kernel may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairLimit {
    /// Their number.
    pub most: u64,
    /// Whether the user has set it. Then it counts every pair, and otherwise only those that a kernel holds.
    pub is_given: bool,
}

/// A back end that counts vertex triads. Past `max_pairs` distinct vertex pairs, its kernels fail with
/// [`Error::OverPairLimit`](crate::Error::OverPairLimit).
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait TriadKernels: Backend {
    /// What the kernels keep between batches.
    #[doc(hidden)]
    type TriadState: Send + Sync + 'static;

    /// The sums from scratch.
    #[doc(hidden)]
    fn count_triads(&self, store: &Self::Incidence, max_pairs: PairLimit, monitor: &Monitor) -> Result<TriadSums> {
        Ok(self.start_triads(store, max_pairs, monitor)?.0)
    }

    /// The sums from scratch, and the state from which they can be repaired.
    #[doc(hidden)]
    fn start_triads(
        &self,
        store: &Self::Incidence,
        max_pairs: PairLimit,
        monitor: &Monitor,
    ) -> Result<(TriadSums, Self::TriadState)>;

    /// The part of a change's difference that needs the store before it.
    #[doc(hidden)]
    fn triads_before(&self, state: &mut Self::TriadState, update: Update<'_, Self::Incidence>) -> Result<TriadSums>;

    /// The rest of the difference, on the store after the change.
    #[doc(hidden)]
    fn triads_after(
        &self,
        state: &mut Self::TriadState,
        update: Update<'_, Self::Incidence>,
    ) -> Result<Outcome<TriadSums>>;
}
