//! The limit on vertex pairs that vertex triads, trusses and clustering share.

use hypertide_core::backend::{IncidenceStore, PairLimit, Side};
use hypertide_core::{Backend, Error, Key, Result};

use crate::Hypergraph;

/// The limit on a back end that cannot tell its free memory. It is just enough for one hyperedge of 10,000 vertices.
const FALLBACK: u64 = 50_000_000;

/// No limit is higher. Under 2³¹ pairs keep every support under 2⁶².
pub(crate) const MOST: u64 = 2_000_000_000;

/// The peak bytes for each distinct pair of a count, and of one that is prepared for repairs. The first is the pair's 8
/// bytes, twice while the parts of the tasks are joined. The second adds 16 in the row of each vertex, and their
/// sorting.
pub(crate) const COUNTED: u64 = 20;
pub(crate) const KEPT: u64 = 64;
/// The peak bytes for each pair of each hyperedge in a truss, as measured on real data.
pub(crate) const PEELED: u64 = 200;

/// A limit, with the bytes that each pair takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) limit: PairLimit,
    bytes: u64,
}

impl Budget {
    /// The limit that the user has `given`, or else as many pairs as fit in the free memory.
    pub(crate) fn new(backend: &impl Backend, given: Option<u64>, bytes: u64) -> Self {
        Self::within(given, given.is_none().then(|| backend.free_bytes()).flatten(), bytes)
    }

    fn within(given: Option<u64>, free_bytes: Option<u64>, bytes: u64) -> Self {
        let most = given.or(free_bytes.map(|free| free / bytes)).unwrap_or(FALLBACK);
        Self { limit: PairLimit { most: most.min(MOST), is_given: given.is_some() }, bytes }
    }

    /// Turns a kernel's refusal into an error that names the largest hyperedge, and the memory that is needed.
    pub(crate) fn explain<B: Backend, T>(self, outcome: Result<T>, store: &Hypergraph<B>) -> Result<T> {
        if !matches!(outcome, Err(Error::OverPairLimit)) {
            return outcome;
        }
        let slots: Vec<u32> = store.catalog.slots().collect();
        let sizes = store.incidence.lengths(Side::Hyperedges, &slots)?;
        let pairs = sizes
            .iter()
            .map(|&size| u64::from(size) * u64::from(size.saturating_sub(1)) / 2)
            .fold(0, u64::saturating_add);
        let Some((size, slot)) = sizes.into_iter().zip(slots).max() else { return outcome };
        let largest = Key(store.catalog.record(slot).key);
        Err(Error::too_many_pairs(largest, size as usize, self.limit.most, pairs.saturating_mul(self.bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_limit_follows_the_free_memory() {
        let most = |given, free| Budget::within(given, free, PEELED).limit.most;
        assert_eq!(most(None, Some(1 << 30)), (1 << 30) / PEELED);
        assert_eq!([most(None, None), most(None, Some(u64::MAX)), most(Some(7), Some(0))], [FALLBACK, MOST, 7]);
    }
}
