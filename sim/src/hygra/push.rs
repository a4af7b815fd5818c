//! One round of pushing, and the accesses that it makes to the paper's arrays.

use hypertide_algos::{Hypergraph, Network};
use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::{Lists, Monitor, Result};
use hypertide_cpu::Cpu;
use hypertide_cpu::trace::{Array, Event, Tracer};

/// The sides of a hypergraph, as the trace numbers them.
pub(super) const VERTICES: usize = 0;
pub(super) const HYPEREDGES: usize = 1;

/// The paper's tuple of two ids and two values has 24 bytes.
const ID_BYTES: usize = 4;
const VALUE_BYTES: usize = 8;

/// What an update has done to the value of its target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Update {
    Nothing,
    Written,
    /// It was written, and the target is active in the next round.
    Activated,
}

pub(super) struct Pusher<'a> {
    store: &'a Hypergraph<Cpu>,
    /// For each side, the neighbours of each element, laid end to end as in the paper's Figure 4.
    pub(super) lists: [Lists; 2],
    tracer: &'a dyn Tracer,
    monitor: &'a Monitor,
}

impl<'a> Pusher<'a> {
    pub(super) fn new(store: &'a Hypergraph<Cpu>, tracer: &'a dyn Tracer, monitor: &'a Monitor) -> Self {
        let lists =
            |side, slots| (0..store.lists().slots(slots) as u32).map(|slot| store.lists().list(side, slot)).collect();
        Self { store, lists: [lists(VERTICES, Side::Vertices), lists(HYPEREDGES, Side::Hyperedges)], tracer, monitor }
    }

    /// An array with this value for each element of each side.
    pub(super) fn values<T: Clone>(&self, value: T) -> [Vec<T>; 2] {
        self.lists.each_ref().map(|lists| vec![value.clone(); lists.len()])
    }

    pub(super) fn all(&self, side: usize) -> Vec<u32> {
        (0..self.lists[side].len() as u32).collect()
    }

    /// Calls `update(from, to)` for each pin of the `active` elements of a side, which must ascend. Returns the elements
    /// of the other side that it has activated, ascending.
    pub(super) fn push(
        &self,
        side: usize,
        active: &[u32],
        mut update: impl FnMut(usize, usize) -> Update,
    ) -> Result<Vec<u32>> {
        let (lists, record) = (&self.lists[side], |event| self.tracer.record(side, event));
        let access = |array, byte, write| record(Event::Access { array, byte, write });
        let mut activated = Vec::new();
        record(Event::Begin { nodes: lists.len(), whole: active.len() == lists.len() });
        for from in self.store.lists().traced_order(side, active) {
            record(Event::Visit(from));
            let from = from as usize;
            access(Array::Values { far: false, base: 0 }, from * VALUE_BYTES, false);
            access(Array::Heads, from * ID_BYTES, false);
            for (&to, pin) in lists[from].iter().zip(lists.offsets()[from]..) {
                let done = update(from, to as usize);
                access(Array::Lists, pin * ID_BYTES, false);
                access(Array::Values { far: true, base: 0 }, to as usize * VALUE_BYTES, done != Update::Nothing);
                activated.extend((done == Update::Activated).then_some(to));
            }
        }
        record(Event::End);
        activated.sort_unstable();
        activated.dedup();
        self.monitor.advance(active.len() as u64).map(|()| activated)
    }

    /// Pushes from these vertices, then from the hyperedges that they activate, and so on until none is active.
    /// `update` gets the side of `from` first.
    pub(super) fn until_still(
        &self,
        mut active: Vec<u32>,
        mut update: impl FnMut(usize, usize, usize) -> Update,
    ) -> Result<()> {
        for side in [VERTICES, HYPEREDGES].into_iter().cycle() {
            if active.is_empty() {
                break;
            }
            active = self.push(side, &active, |from, to| update(side, from, to))?;
        }
        Ok(())
    }
}
