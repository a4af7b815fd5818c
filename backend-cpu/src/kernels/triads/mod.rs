//! Vertex triads: weighted triangles in the graph of vertex pairs, and the triples that hyperedges cover.

mod count;
mod cover;
mod coverage;
mod giants;

use hypertide_core::backend::{PairLimit, TriadKernels, TriadSums, Update};
use hypertide_core::{Error, Lists, Monitor, Outcome, Result};

use self::coverage::Coverage;
use self::giants::Giants;
use super::pairs::{PairRows, PairWatcher, Pairs, Third};
use crate::Cpu;
use crate::parallel::join;
use crate::stores::Incidence;

/// By default a repair keeps no more pairs of giant hyperedges than these. Without those, it gives up.
const MOST_GIANT_PAIRS: u64 = 50_000_000;
/// Nor does it follow a hyperedge of more vertices than these.
const MOST_REPAIRED: usize = 2048;

/// What a repair of vertex triads keeps.
#[derive(Debug)]
pub struct TriadState {
    rows: PairRows,
    coverage: Coverage,
}

impl Cpu {
    fn giants(&self, members: &Lists, vertices: usize) -> Option<Giants> {
        Giants::choose(members, vertices, if self.is_pairless { 4 } else { giants::LEAST_SIZE })
    }

    fn count_beside(
        &self,
        giants: &Giants,
        members: &Lists,
        vertices: usize,
        limit: PairLimit,
        monitor: &Monitor,
    ) -> Result<TriadSums> {
        let others = giants.others(members);
        let pairs = Pairs::new(&others, vertices, limit.most, monitor)?;
        let (sums, distinct) = giants.complete(count::count(&pairs, self.simd, monitor)?, &pairs, &monitor.clone())?;
        if limit.is_given && distinct > limit.most.into() { Err(Error::OverPairLimit) } else { Ok(sums) }
    }
}

impl TriadKernels for Cpu {
    type TriadState = Option<TriadState>;

    fn count_triads(&self, store: &Incidence, limit: PairLimit, monitor: &Monitor) -> Result<TriadSums> {
        let (numbers, members) = count::by_degree(store);
        match self.giants(&members, numbers.len()) {
            Some(giants) => self.count_beside(&giants, &members, numbers.len(), limit, monitor),
            None => count::count(&Pairs::new(&members, numbers.len(), limit.most, monitor)?, self.simd, monitor),
        }
    }

    fn start_triads(
        &self,
        store: &Incidence,
        limit: PairLimit,
        monitor: &Monitor,
    ) -> Result<(TriadSums, Self::TriadState)> {
        let (numbers, members) = count::by_degree(store);
        let (vertices, giants) = (numbers.len(), self.giants(&members, numbers.len()));
        let keep = |pairs: &Pairs<'_>| {
            let rows = PairRows::new(pairs, numbers, limit.most, &monitor.clone())?;
            Ok(TriadState { rows, coverage: Coverage::new(store) })
        };
        let Some(giants) = giants else {
            let pairs = Pairs::new(&members, vertices, limit.most, monitor)?;
            let (sums, state) = join(|| count::count(&pairs, self.simd, monitor), || keep(&pairs));
            return Ok((sums?, Some(state?)));
        };
        let sums = self.count_beside(&giants, &members, vertices, limit, monitor)?;
        let is_kept = limit.is_given || giants.pin_pairs() <= MOST_GIANT_PAIRS;
        let state = monitor.preparing(|| is_kept.then(|| keep(&Pairs::new(&members, vertices, limit.most, monitor)?)));
        Ok((sums, within_limit(state)?))
    }

    fn triads_before(&self, state: &mut Self::TriadState, update: Update<'_, Incidence>) -> Result<TriadSums> {
        let Update { store, change, monitor } = update;
        // A giant that comes or goes has billions of triangles, which a count does not visit.
        let sizes = [&change.before, &change.after].into_iter().flat_map(Lists::iter).map(<[u32]>::len);
        state.take_if(|_| sizes.max() > Some(MOST_REPAIRED));
        let Some(state) = state else { return Ok(TriadSums::default()) };
        state.coverage.triples((store, &state.rows), &change.hyperedges, &change.before, -1, monitor)
    }

    fn triads_after(&self, state: &mut Self::TriadState, update: Update<'_, Incidence>) -> Result<Outcome<TriadSums>> {
        let Update { store, change, monitor } = update;
        let repair = |state: &mut TriadState| {
            let (triangles, folded) = state.rows.change([&change.before, &change.after], monitor)?;
            state.coverage.follow(change);
            let covered =
                state.coverage.triples((store, &state.rows), &change.hyperedges, &change.after, 1, monitor)?;
            Ok(TriadSums { folded, ..sum(triangles) }.plus(covered))
        };
        Ok(within_limit(state.as_mut().map(repair))?.map_or(Outcome::GaveUp, Outcome::Done))
    }
}

/// Takes a repair that has too many pairs for none. A count may do without them, and refuses them if it cannot.
fn within_limit<T>(outcome: Option<Result<T>>) -> Result<Option<T>> {
    outcome.filter(|outcome| !matches!(outcome, Err(Error::OverPairLimit))).transpose()
}

impl PairWatcher for TriadSums {
    fn minds([before, after]: [u32; 2]) -> bool {
        before != after
    }

    #[inline]
    fn add(&mut self, _: [u32; 2], m: [u32; 2], thirds: impl Iterator<Item = Third>) {
        let add = |(products, triangles), third: Third| (products + third.product, triangles + third.triangles);
        let ((products, triangles), [before, after]) = (thirds.fold((0_i64, 0_i64), add), m.map(i128::from));
        self.products += (after - before) * i128::from(products);
        self.triangles += (after.signum() - before.signum()) * i128::from(triangles);
    }
}

fn sum(parts: Vec<TriadSums>) -> TriadSums {
    parts.into_iter().fold(TriadSums::default(), TriadSums::plus)
}
