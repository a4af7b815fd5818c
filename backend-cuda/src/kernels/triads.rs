//! Vertex triads. Around a batch, only the triples with a pair in a changed hyperedge are summed.

use hypertide_core::backend::{PairLimit, TriadKernels, TriadSums, Update};
use hypertide_core::{Lists, Monitor, Outcome, Result};

use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Work, counts};
use crate::stores::{Incidence, Packed, Pairs, PinPairs};

#[derive(Debug)]
pub struct TriadState {
    pairs: Pairs,
    limit: u64,
    /// The pairs in the hyperedges of the current change, before or after it. It is `None` if there are too many to
    /// repair.
    touched: Option<Buffer<u64>>,
}

/// Counts the triples inside `lists`, takes the sums over the pairs in `keys`, and multiplies both by `sign`. `all`
/// says that `keys` holds every pair.
fn sum(
    store: &Incidence,
    pairs: &Pairs,
    lists: &Packed,
    keys: &Buffer<u64>,
    all: bool,
    sign: i128,
    monitor: &Monitor,
) -> Result<TriadSums> {
    let (device, pairs) = (&store.device, pairs.rows());
    let sums = device.zeros::<[u64; 2]>(5)?;
    launch!(device, Triads::sum_triples, Threads(lists.len()), lists, sums)?;
    let costs = counts(device, keys.len())?;
    launch!(device, Triads::cost_triads, Threads(keys.len()), store.holders(), pairs, keys, keys.len(), costs)?;
    Work::new(costs)?.run(monitor, |stretch| {
        launch!(device, Triads::sum_triads, stretch.grid(), store, pairs, keys, stretch, all, sums)
    })?;
    let sums = sums.download()?;
    let [inside, folded, products, triangles, closed] =
        std::array::from_fn(|at| sign * (i128::from(sums[at][1]) << 64 | i128::from(sums[at][0])));
    Ok(TriadSums { inside, folded, products, triangles, closed })
}

impl TriadKernels for Cuda {
    type TriadState = TriadState;

    fn start_triads(
        &self,
        store: &Incidence,
        max_pairs: PairLimit,
        monitor: &Monitor,
    ) -> Result<(TriadSums, TriadState)> {
        let limit = max_pairs.most;
        let (lists, vertices) = (store.members().copy_all()?, store.holders().count);
        let mut pairs = Pairs::new(&self.device, vertices, limit)?;
        pairs.count(&PinPairs::new(&lists, 2, limit)?, true, vertices, monitor)?;
        let sums = sum(store, &pairs, &lists, &pairs.keys()?, true, 1, monitor)?;
        Ok((sums, TriadState { pairs, limit, touched: None }))
    }

    fn triads_before(&self, state: &mut TriadState, update: Update<'_, Incidence>) -> Result<TriadSums> {
        let Update { store, change, monitor } = update;
        let both = Lists::from_iter(change.before.iter().chain(change.after.iter()).map(|list| list.iter().copied()));
        state.touched = PinPairs::new(&Packed::upload(&self.device, &both)?, 2, u64::MAX)?.pairs()?;
        let Some(touched) = &state.touched else { return Ok(TriadSums::default()) };
        let before = Packed::upload(&self.device, &change.before)?;
        let sums = sum(store, &state.pairs, &before, touched, false, -1, monitor)?;
        state.pairs.count(&PinPairs::new(&before, 2, state.limit)?, false, store.holders().count, monitor)?;
        Ok(sums)
    }

    fn triads_after(&self, state: &mut TriadState, update: Update<'_, Incidence>) -> Result<Outcome<TriadSums>> {
        let Update { store, change, monitor } = update;
        let Some(touched) = &state.touched else { return Ok(Outcome::GaveUp) };
        let after = Packed::upload(&self.device, &change.after)?;
        state.pairs.count(&PinPairs::new(&after, 2, state.limit)?, true, store.holders().count, monitor)?;
        sum(store, &state.pairs, &after, touched, false, 1, monitor).map(Outcome::Done)
    }
}
