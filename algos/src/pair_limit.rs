//! The limit on vertex pairs that vertex triads, trusses and clustering share.

use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::{Backend, Error, Key, Result};

use crate::Hypergraph;

/// Just enough for one hyperedge of 10,000 vertices.
pub(crate) const DEFAULT: u64 = 50_000_000;

/// No limit is higher. Under 2³¹ pairs keep every support under 2⁶².
pub(crate) const MOST: u64 = 2_000_000_000;

/// Turns a kernel's refusal into an error that names the largest hyperedge.
pub(crate) fn explain<B: Backend, T>(outcome: Result<T>, store: &Hypergraph<B>, limit: u64) -> Result<T> {
    if !matches!(outcome, Err(Error::OverPairLimit)) {
        return outcome;
    }
    let slots: Vec<u32> = store.catalog.slots().collect();
    let sizes = store.incidence.lengths(Side::Hyperedges, &slots)?;
    let Some((size, slot)) = sizes.into_iter().zip(slots).max() else { return outcome };
    Err(Error::too_many_pairs(Key(store.catalog.record(slot).key), size as usize, limit))
}
