//! One side of a hypergraph, as the engine walks it.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::schedule::trace::{Array, Event, Tracer};
use crate::schedule::{OverlapGraph, Schedule};
use crate::stores::{Adjacency, BlockLists, Incidence};

#[derive(Debug)]
pub(crate) struct View<'a, const TRACED: bool> {
    lists: &'a BlockLists,
    schedule: &'a Schedule,
    side: usize,
}

impl<'a, const TRACED: bool> View<'a, TRACED> {
    /// Returns the vertices and the hyperedges.
    pub(crate) fn both(hypergraph: &'a Incidence) -> [Self; 2] {
        let schedule = &hypergraph.schedule;
        [Self { lists: &hypergraph.holders, schedule, side: 0 }, Self { lists: &hypergraph.members, schedule, side: 1 }]
    }
}

impl<const TRACED: bool> Adjacency for View<'_, TRACED> {
    const TRACED: bool = TRACED;

    fn slots(&self) -> usize {
        self.lists.slots()
    }

    #[inline(always)]
    fn try_runs<B>(&self, slot: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        if !TRACED {
            return self.lists.try_runs(slot, visit);
        }
        self.trace_read(Array::Heads, BlockLists::byte_of_head(slot));
        self.lists.segments(slot).flatten().try_for_each(|item| {
            self.trace_read(Array::Lists, self.lists.byte_of(item));
            visit(std::slice::from_ref(item))
        })
    }

    #[inline]
    fn degree(&self, slot: u32) -> usize {
        self.trace_read(Array::Heads, BlockLists::byte_of_head(slot));
        self.lists.len(slot)
    }

    #[inline(always)]
    fn beyond(&self, slot: u32, run: &[u32]) -> &[u32] {
        self.lists.beyond(slot, run)
    }

    #[inline]
    fn prefetch_place(&self, slot: u32) {
        self.lists.prefetch_place(slot);
    }

    #[inline]
    fn prefetch_list(&self, slot: u32) {
        self.lists.prefetch_list(slot);
    }

    fn overlap(&self) -> Option<&OverlapGraph> {
        self.schedule.overlaps.as_ref().map(|overlaps| &overlaps[self.side])
    }

    #[inline(always)]
    fn trace(&self, event: Event) {
        if TRACED && let Some(tracer) = &self.schedule.tracer {
            tracer.record(self.side, event);
        }
    }
}

impl Incidence {
    /// Reports the accesses of all traversals from now on. They must run on one thread.
    #[doc(hidden)]
    pub fn set_tracer(&mut self, tracer: Arc<dyn Tracer>) {
        self.schedule.tracer = Some(tracer);
    }

    /// Returns some active nodes of a side in the order of their chains, whose generating it reports. Without chains,
    /// their order stays.
    #[doc(hidden)]
    pub fn traced_order(&self, side: usize, active: &[u32]) -> Vec<u32> {
        let view = &View::<true>::both(self)[side];
        view.overlap().map_or_else(|| active.to_vec(), |overlap| overlap.order(active, |event| view.trace(event)))
    }
}
