//! Vertex triads: weighted triangles in the graph of vertex pairs, and the triples that hyperedges cover.

mod count;
mod cover;
mod repair;

use hypertide_core::backend::{Change, TriadKernels, TriadSums};
use hypertide_core::{Monitor, Result};

use self::repair::TriadState;
use super::pairs::pairs_among;
use crate::Cpu;
use crate::blocks::Incidence;

impl TriadKernels for Cpu {
    type TriadState = TriadState;

    fn count_triads(&self, store: &Incidence, max_pairs: u64, monitor: &Monitor) -> Result<TriadSums> {
        count::count(store, self.simd, max_pairs, monitor)
    }

    fn start_triads(&self, store: &Incidence, max_pairs: u64, monitor: &Monitor) -> Result<(TriadSums, TriadState)> {
        Ok((self.count_triads(store, max_pairs, monitor)?, TriadState::new(store, max_pairs, monitor)?))
    }

    fn triads_before(
        &self,
        state: &mut TriadState,
        store: &Incidence,
        change: &Change,
        monitor: &Monitor,
    ) -> Result<TriadSums> {
        state.cover(store, &change.hyperedges, &change.before, -1, monitor)
    }

    fn triads_after(
        &self,
        state: &mut TriadState,
        store: &Incidence,
        change: &Change,
        monitor: &Monitor,
    ) -> Result<TriadSums> {
        let weighted = state.change_pairs(change, monitor)?;
        Ok(weighted.plus(state.cover(store, &change.hyperedges, &change.after, 1, monitor)?))
    }
}

/// The triples among this many vertices.
fn triples_among(vertices: usize) -> i128 {
    i128::from(pairs_among(vertices)) * (vertices as i128 - 2) / 3
}

fn sum(parts: Vec<TriadSums>) -> TriadSums {
    parts.into_iter().fold(TriadSums::default(), TriadSums::plus)
}
