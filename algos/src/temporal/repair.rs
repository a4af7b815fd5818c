//! The triples that a change takes away and brings, counted on the few hyperedges that can be in them.

use std::collections::BTreeMap;

use hypertide_core::backend::{Events, Fate, IncidenceStore, Side, TemporalKernels};
use hypertide_core::{Monitor, Outcome, Result};

use super::{Moment, Temporal, TemporalCounts, moment};
use crate::{Hypergraph, HypergraphPlan, Patch, Repair, Repaired};

/// A hyperedge's moment and slot.
type Event = (Moment, u32);

/// Sweeping an event costs about as much as reading this many pins.
const PINS_AN_EVENT: usize = 8;

/// The hyperedges in order of time, where a repair finds those within δ of a change.
pub(super) struct TemporalRepair {
    analysis: Temporal,
    timeline: BTreeMap<Moment, u32>,
    lost: [u128; 96],
}

impl TemporalRepair {
    pub(super) fn new(analysis: Temporal, order: Vec<Event>) -> Self {
        Self { analysis, timeline: order.into_iter().collect(), lost: [0; 96] }
    }

    /// The triples that hold a hyperedge that the plan changes, except the hyperedges whose fate is `absent`, which are
    /// not in the store.
    fn count<B: TemporalKernels>(
        &self,
        store: &Hypergraph<B>,
        plan: &HypergraphPlan,
        absent: Fate,
        monitor: &Monitor,
    ) -> Result<[u128; 96]> {
        let present = plan.change.hyperedges.iter().zip(&plan.change.fates).filter(|&(_, &fate)| fate != absent);
        let event = |(&slot, _): (&u32, _)| Ok((moment(store.catalog.record(slot))?, slot));
        let mut changed = present.map(event).collect::<Result<Vec<Event>>>()?;
        if changed.is_empty() {
            return Ok([0; 96]);
        }
        changed.sort_unstable();
        let near = match self.within_two_hops(store, &changed)? {
            Some(near) => near,
            None => self.within_delta(&changed).collect(),
        };
        let mut pending = changed.iter().peekable();
        let flags = near.iter().map(|event| pending.next_if_eq(&event).is_some()).collect();
        let events = Events { changed: Some(flags), ..self.analysis.events(near.into_iter())? };
        store.backend.count_temporal(&store.incidence, &events, monitor)
    }

    /// All events within δ of these. Both ascend.
    fn within_delta(&self, events: &[Event]) -> impl Iterator<Item = Event> {
        let delta = self.analysis.delta;
        let span = move |&((time, _), _): &Event| [time.saturating_sub(delta), time.saturating_add(delta)];
        events.chunk_by(move |one, next| span(next)[0] <= span(one)[1]).flat_map(move |run| {
            let (first, last) = (span(&run[0])[0], span(&run[run.len() - 1])[1]);
            self.timeline.range((first, 0)..=(last, u64::MAX)).map(|(&moment, &slot)| (moment, slot))
        })
    }

    /// These events, those that meet them within δ, and those that meet those: all that their triples can
    /// hold. `None` if finding them takes longer than sweeping all within δ, as it does at hubs.
    fn within_two_hops<B: TemporalKernels>(
        &self,
        store: &Hypergraph<B>,
        events: &[Event],
    ) -> Result<Option<Vec<Event>>> {
        let (mut others, mut all, mut frontier) = (self.within_delta(events), events.to_vec(), events.to_vec());
        for _ in 0..2 {
            let slots = Vec::from_iter(frontier.iter().map(|&(_, slot)| slot));
            let members = store.incidence.read(Side::Hyperedges, &slots)?;
            let pins = frontier.iter().zip(members.iter());
            let mut pins =
                Vec::from_iter(pins.flat_map(|(&((time, _), _), list)| list.iter().map(move |&v| (v, time))));
            pins.sort_unstable();
            let by_vertex = Vec::from_iter(pins.chunk_by(|one, next| one.0 == next.0));
            let vertices = Vec::from_iter(by_vertex.iter().map(|pins| pins[0].0));
            let reach: usize =
                store.incidence.lengths(Side::Vertices, &vertices)?.iter().map(|&len| len as usize).sum();
            if others.nth(reach / PINS_AN_EVENT + pins.len()).is_none() {
                return Ok(None);
            }
            let holders = store.incidence.read(Side::Vertices, &vertices)?;
            let times = B::HOST.each(holders.items(), |&slot| store.catalog.time(slot).unwrap_or_default());
            let (mut times, delta) = (times.into_iter(), self.analysis.delta);
            frontier.clear();
            for (pins, holders) in by_vertex.iter().zip(holders.iter()) {
                for (&slot, time) in holders.iter().zip(&mut times) {
                    let next = pins.get(pins.partition_point(|pin| pin.1 < time.saturating_sub(delta)));
                    if next.is_some_and(|pin| pin.1 <= time.saturating_add(delta)) {
                        frontier.push((moment(store.catalog.record(slot))?, slot));
                    }
                }
            }
            frontier.sort_unstable();
            frontier.dedup();
            frontier.retain(|event| all.binary_search(event).is_err());
            all.extend(&frontier);
            all.sort();
        }
        Ok(Some(all))
    }
}

impl<B: TemporalKernels> Repair<Hypergraph<B>, TemporalCounts> for TemporalRepair {
    fn before(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Result<bool> {
        self.lost = self.count(store, plan, Fate::Inserted, monitor)?;
        // The next batch overwrites `lost`, so the state is still good if this one fails.
        Ok(false)
    }

    fn after(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Repaired<TemporalCounts> {
        for &record in &plan.deleted {
            self.timeline.remove(&moment(record)?);
        }
        for &record in &plan.created {
            self.timeline.insert(moment(record)?, record.slot);
        }
        let (lost, gained) = (self.lost, self.count(store, plan, Fate::Deleted, monitor)?);
        Ok(Outcome::Done(Patch::new(move |TemporalCounts { counts }| {
            *counts = std::array::from_fn(|motif| counts[motif] - lost[motif] + gained[motif]);
        })))
    }
}
