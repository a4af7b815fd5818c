//! A traversal that stays on the device between batches, so that only the values that change are downloaded.

use bytemuck::Pod;
use hypertide_core::backend::{Delta, Kept, Kernel, KernelRepair, ValuePatch};
use hypertide_core::{Monitor, Outcome, Result};

use super::{KernelState, Network};
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Queue, gather};

/// A finished [`KernelState`] that can be repaired after a batch.
pub(super) trait Repair<K: Kernel>: KernelState<K> + Send + Sync + 'static {
    /// The value of each vertex slot.
    fn values(&self, net: Network<'_>) -> Result<Buffer<K::Value>>;

    /// Repairs the values after a batch, and returns how many rounds went over the whole store.
    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>>;
}

struct Resident<S, K: Kernel, R> {
    state: R,
    /// The values that the host has.
    shown: Buffer<K::Value>,
    network: fn(&S) -> Result<Network<'_>>,
}

/// Implements [`Run::keep`](hypertide_core::backend::Run::keep).
pub(super) fn keep<S: 'static, K: Kernel<Value: Pod>, R: Repair<K>>(
    store: &S,
    network: fn(&S) -> Result<Network<'_>>,
    state: R,
) -> Result<Kept<S, K::Value>> {
    let shown = state.values(network(store)?)?;
    Ok((shown.download()?, Some(Box::new(Resident::<S, K, R> { state, shown, network }))))
}

impl<S, K: Kernel<Value: Pod>, R: Repair<K>> KernelRepair<S, K::Value> for Resident<S, K, R> {
    fn repair(&mut self, store: &S, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<ValuePatch<K::Value>>> {
        let net = (self.network)(store)?;
        let outcome = self.state.repair(net, delta, monitor)?;
        if outcome == Outcome::GaveUp {
            return Ok(Outcome::GaveUp);
        }
        let before = std::mem::replace(&mut self.shown, self.state.values(net)?);
        let values = changes(&before, &self.shown, &delta.added_vertices)?;
        Ok(outcome.map(|rounds| ValuePatch { values, rounds }))
    }
}

/// Downloads the values that have changed and those of the `added` slots, or all values if that takes fewer bytes.
fn changes<V: Pod>(before: &Buffer<V>, after: &Buffer<V>, added: &[u32]) -> Result<Vec<(u32, V)>> {
    let (device, count, words) = (after.device(), before.len().min(after.len()), size_of::<V>() as u32 / 4);
    let mut differing = Queue::new(device, count + added.len())?;
    launch!(device, Primitives::list_differences, Threads(count), before, after, count, words, differing)?;
    let found = differing.take()?;
    let total = found + added.len();
    if total * (size_of::<u32>() + size_of::<V>()) > after.bytes() {
        return Ok(after.download()?.into_iter().zip(0..).map(|(value, slot)| (slot, value)).collect());
    }
    differing.items.write(found, added)?;
    let slots = differing.items.read(0..found)?.into_iter().chain(added.iter().copied());
    Ok(slots.zip(gather(after, &differing.items, total)?).collect())
}
