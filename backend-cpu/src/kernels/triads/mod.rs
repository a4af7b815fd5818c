//! Vertex triads: weighted triangles in the graph of vertex pairs, and the triples that hyperedges cover.

mod count;
mod cover;
mod coverage;

use hypertide_core::backend::{TriadKernels, TriadSums, Update};
use hypertide_core::{Monitor, Outcome, Result};

use self::coverage::Coverage;
use super::pairs::{PairRows, PairWatcher, Pairs};
use crate::Cpu;
use crate::parallel::join;
use crate::stores::Incidence;

/// What a repair of vertex triads keeps.
#[derive(Debug)]
pub struct TriadState {
    rows: PairRows,
    coverage: Coverage,
}

impl TriadKernels for Cpu {
    type TriadState = TriadState;

    fn count_triads(&self, store: &Incidence, max_pairs: u64, monitor: &Monitor) -> Result<TriadSums> {
        let (numbers, members) = count::by_degree(store);
        count::count(&Pairs::new(&members, numbers.len(), max_pairs, monitor)?, self.simd, monitor)
    }

    fn start_triads(&self, store: &Incidence, max_pairs: u64, monitor: &Monitor) -> Result<(TriadSums, TriadState)> {
        let (numbers, members) = count::by_degree(store);
        let pairs = Pairs::new(&members, numbers.len(), max_pairs, monitor)?;
        let (sums, (rows, coverage)) = join(
            || count::count(&pairs, self.simd, monitor),
            || (PairRows::new(&pairs, numbers, max_pairs, &monitor.clone()), Coverage::new(store)),
        );
        Ok((sums?, TriadState { rows: rows?, coverage }))
    }

    fn triads_before(&self, state: &mut TriadState, update: Update<'_, Incidence>) -> Result<TriadSums> {
        let Update { store, change, monitor } = update;
        state.coverage.triples(store, &change.hyperedges, &change.before, -1, monitor)
    }

    fn triads_after(&self, state: &mut TriadState, update: Update<'_, Incidence>) -> Result<Outcome<TriadSums>> {
        let Update { store, change, monitor } = update;
        let (triangles, folded) = state.rows.change([&change.before, &change.after], monitor)?;
        state.coverage.follow(change);
        let covered = state.coverage.triples(store, &change.hyperedges, &change.after, 1, monitor)?;
        Ok(Outcome::Done(TriadSums { folded, ..sum(triangles) }.plus(covered)))
    }
}

impl PairWatcher for TriadSums {
    fn minds([before, after]: [u32; 2]) -> bool {
        before != after
    }

    #[inline]
    fn add(&mut self, _: [u32; 2], m: [u32; 2], thirds: impl Iterator<Item = (u32, u64)>) {
        let add = |(products, triangles), (_, product)| (products + product, triangles + u64::from(product != 0));
        let ((products, triangles), [before, after]) = (thirds.fold((0_u64, 0_u64), add), m.map(i128::from));
        self.products += (after - before) * i128::from(products);
        self.triangles += (after.signum() - before.signum()) * i128::from(triangles);
    }
}

fn sum(parts: Vec<TriadSums>) -> TriadSums {
    parts.into_iter().fold(TriadSums::default(), TriadSums::plus)
}
