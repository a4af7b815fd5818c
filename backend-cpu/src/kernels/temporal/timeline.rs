//! Events by vertex and by set. An event is known by its place in time.

use std::ops::Range;

use hypertide_core::backend::Events;
use hypertide_core::{Lists, NONE};
use rustc_hash::FxHashMap;

use crate::blocks::Incidence;
use crate::kernels::sets::Distinct;
use crate::parallel::{emit_chunks, fill_lists, map_indices};
use crate::simd::{look_ahead, prefetch};
use crate::tasks::join;
use crate::transpose::transpose;

pub(super) struct Timeline<'a> {
    pub(super) events: &'a Events,
    /// The set of each event.
    pub(super) set_of: Vec<u32>,
    /// The vertices of each set, ascending.
    pub(super) sets: Lists,
    /// The events of each vertex, ascending.
    pub(super) holders: Lists,
    /// For each event, its place among the events of each of its vertices.
    pub(super) places: Lists,
    /// For each event, those within δ of it.
    pub(super) near: Vec<Range<u32>>,
    /// Groups of events to sweep as centres, ascending. All in a group have one set, and all or none have changed.
    pub(super) centres: Lists,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(store: &Incidence, events: &'a Events) -> Self {
        let mut members = store.members.read(&events.slots);
        let mut vertices = store.holders.slots();
        if members.items().len() < vertices / 8 {
            (members, vertices) = renumbered(members);
        }
        let (holders, (places, near)) =
            join(|| transpose(&members, vertices), || (places(&members, vertices), near(events)));
        let distinct = Distinct::of(members);
        let set = |at: usize| &distinct.all[distinct.firsts[at] as usize];
        let sets = fill_lists(distinct.firsts.len(), |at| set(at).len(), |at, to| to.copy_from_slice(set(at)));
        let set_of = distinct.numbered(&distinct.firsts);
        let mut timeline = Self { events, set_of, sets, holders, places, near, centres: Lists::default() };
        timeline.centres = timeline.group_centres();
        timeline
    }

    #[inline]
    pub(super) fn has_changed(&self, event: u32) -> bool {
        self.events.changed.as_ref().is_none_or(|changed| changed[event as usize])
    }

    /// A guess at the nanoseconds that one group takes.
    pub(super) fn cost(&self, group: usize) -> u64 {
        let centres = &self.centres[group];
        let near = |&first: &u32| self.near[first as usize].len() as u64;
        centres.len() as u64 * (200 + centres.first().map_or(0, near))
    }

    /// Asks for the events at the vertices of the groups that come soon after this one.
    #[inline]
    pub(super) fn prefetch_after(&self, group: usize) {
        look_ahead::<2>(group, self.centres.len(), 3, |stage, group| {
            let Some(&event) = self.centres[group].first() else { return };
            let vertices = &self.sets[self.set_of[event as usize] as usize];
            for (&vertex, &place) in vertices.iter().zip(&self.places[event as usize]) {
                match stage {
                    0 => prefetch(self.holders.offsets(), vertex as usize),
                    _ => prefetch(&self.holders[vertex as usize], place as usize),
                }
            }
        });
    }

    fn group_centres(&self) -> Lists {
        let wanted = self.events.changed.as_ref().map(|changed| self.meeting(changed));
        let copies = if wanted.is_some() { 2 } else { 1 };
        let group = |event: usize| match &wanted {
            _ if self.set_of[event] == NONE => None,
            Some(wanted) => wanted[event].then(|| 2 * self.set_of[event] + u32::from(self.has_changed(event as u32))),
            None => Some(self.set_of[event]),
        };
        let groups =
            fill_lists(self.set_of.len(), |at| group(at).iter().len(), |at, to| to.fill(group(at).unwrap_or(0)));
        transpose(&groups, copies * self.sets.len())
    }

    /// Which events share a vertex with a changed one within δ.
    fn meeting(&self, changed: &[bool]) -> Vec<bool> {
        let mut meeting = vec![false; changed.len()];
        for events in self.holders.iter() {
            let mut next = 0;
            for near in events.iter().filter(|&&event| changed[event as usize]).map(|&event| &self.near[event as usize])
            {
                while let Some(&event) = events.get(next).filter(|&&event| event < near.end) {
                    meeting[event as usize] |= event >= near.start;
                    next += 1;
                }
            }
        }
        meeting
    }
}

/// The lists with their items numbered from 0, and how many there are: a few events of a large
/// hypergraph must not cost time for all its vertices.
fn renumbered(mut lists: Lists) -> (Lists, usize) {
    let mut numbers = FxHashMap::default();
    for item in lists.items_mut() {
        let next = numbers.len() as u32;
        *item = *numbers.entry(*item).or_insert(next);
    }
    (lists.into_sets(), numbers.len())
}

/// For each item of the lists, how many earlier lists hold it.
fn places(lists: &Lists, universe: usize) -> Lists {
    let mut counts = vec![0; universe];
    let place = |&item: &u32| {
        counts[item as usize] += 1;
        counts[item as usize] - 1
    };
    lists.with_items(lists.items().iter().map(place).collect())
}

fn near(events: &Events) -> Vec<Range<u32>> {
    let (times, delta) = (&events.times, events.delta);
    let bounds = emit_chunks(times.len(), |part, bounds| {
        let Some(&first) = times.get(part.start) else { return };
        let mut start = times.partition_point(|&other| other < first.saturating_sub_unsigned(delta));
        let mut end = times.partition_point(|&other| other <= first.saturating_add_unsigned(delta));
        for &time in &times[part] {
            start += times[start..].iter().take_while(|&&other| other < time.saturating_sub_unsigned(delta)).count();
            end += times[end..].iter().take_while(|&&other| other <= time.saturating_add_unsigned(delta)).count();
            bounds.push((start as u32, end as u32));
        }
    });
    map_indices(bounds.len(), |at| bounds[at].0..bounds[at].1)
}
