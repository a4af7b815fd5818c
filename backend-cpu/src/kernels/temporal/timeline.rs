//! Events by vertex and by burst. An event is known by its place in time.

use std::ops::Range;

use hypertide_core::backend::Events;
use hypertide_core::{Lists, NONE};
use rustc_hash::FxHashMap;

use super::Tuning;
use crate::kernels::sets::Distinct;
use crate::parallel::{emit_chunks, map_indices};
use crate::simd::{look_ahead, prefetch};
use crate::tasks::join;
use crate::transpose::transpose;

#[derive(Clone, Debug)]
pub(super) struct Event {
    /// The events within δ of it.
    pub(super) near: Range<u32>,
    /// Its number of vertices.
    pub(super) size: u32,
    /// Its burst, or `NONE` if it is in no triple that counts as a centre.
    pub(super) burst: u32,
    /// The reach of its burst, or zero.
    reach: u32,
    /// Whether the triples that hold it count. In a count from scratch, this is true of all events.
    pub(super) has_changed: bool,
}

impl Event {
    /// A total order on bursts, in which those with short streams come first.
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        u64::from(self.reach) << 32 | u64::from(self.burst)
    }
}

/// Occurrences of one set that are close in time, and are centres together. Either all have changed, or none has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Burst {
    pub(super) first: u32,
    last: u32,
    /// The sum over its vertices of their events within δ of it, up to `u32::MAX`. No stream is longer.
    reach: u32,
}

pub(super) struct Timeline {
    pub(super) tuning: Tuning,
    pub(super) events: Vec<Event>,
    /// For each event, those with the same time. It is empty unless triples with ties are left out.
    pub(super) ties: Vec<Range<u32>>,
    /// The vertices of each event, ascending.
    pub(super) members: Lists,
    /// The events of each vertex, ascending.
    pub(super) holders: Lists,
    /// They are in order of their first events, so that consecutive bursts read the same memory.
    pub(super) bursts: Vec<Burst>,
    /// For each item of `members`, where the events within δ start and end among the holders of that vertex.
    near_holders: [Vec<u32>; 2],
}

impl Timeline {
    /// `members` has the vertices of each event, which are below `vertices`.
    pub(super) fn new(mut members: Lists, mut vertices: usize, input: &Events, tuning: Tuning) -> Self {
        if members.items().len() < vertices / 8 {
            (members, vertices) = renumbered(members);
        }
        let near = within(&input.times, input.delta);
        let ties = if input.skip_ties { within(&input.times, 0) } else { Vec::new() };
        let holders = transpose(&members, vertices);
        let near_holders: [Vec<u32>; 2] = join(
            || holders_before(&members, vertices, |event| near[event].start),
            || holders_before(&members, vertices, |event| near[event].end),
        )
        .into();
        let distinct = Distinct::of(members);
        let (set_of, sets, members) = (distinct.numbered(&distinct.firsts), distinct.firsts.len(), distinct.all);
        let events = map_indices(members.len(), |event| Event {
            near: near[event].clone(),
            size: members[event].len() as u32,
            burst: NONE,
            reach: 0,
            has_changed: input.changed.as_ref().is_none_or(|changed| changed[event]),
        });
        let mut timeline = Self { tuning, events, ties, members, holders, bursts: Vec::new(), near_holders };
        timeline.find_bursts(&set_of, sets, input);
        timeline.weigh_bursts();
        timeline
    }

    #[inline(always)]
    pub(super) fn vertices_of(&self, burst: usize) -> &[u32] {
        &self.members[self.bursts[burst].first as usize]
    }

    /// The events within δ of a burst.
    #[inline(always)]
    pub(super) fn span(&self, burst: usize) -> Range<u32> {
        let Burst { first, last, .. } = self.bursts[burst];
        self.events[first as usize].near.start..self.events[last as usize].near.end
    }

    /// For each vertex of a burst, its events within δ of the burst.
    #[inline(always)]
    pub(super) fn holders_near(&self, burst: usize) -> impl Iterator<Item = &[u32]> {
        let bounds = self.vertices_of(burst).iter().zip(self.bounds(burst));
        bounds.map(|(&vertex, bounds)| &self.holders[vertex as usize][bounds])
    }

    /// Where `holders_near` lie among all holders of their vertices.
    #[inline(always)]
    fn bounds(&self, burst: usize) -> impl Iterator<Item = Range<usize>> {
        let (Burst { first, last, .. }, offsets) = (self.bursts[burst], self.members.offsets());
        let starts = &self.near_holders[0][offsets[first as usize]..offsets[first as usize + 1]];
        let ends = &self.near_holders[1][offsets[last as usize]..];
        starts.iter().zip(ends).map(|(&start, &end)| start as usize..end as usize)
    }

    /// Whether the stream of a burst can have three events.
    #[inline(always)]
    pub(super) fn may_centre_triples(&self, burst: usize) -> bool {
        let Burst { first, reach, .. } = self.bursts[burst];
        reach - self.events[first as usize].size >= 2
    }

    /// An estimate of the nanoseconds that a burst takes.
    pub(super) fn cost(&self, burst: usize) -> u64 {
        200 + 20 * u64::from(self.bursts[burst].reach)
    }

    /// Prefetches the events at the vertices of the bursts that come soon after this one.
    #[inline(always)]
    pub(super) fn prefetch_after(&self, burst: usize) {
        look_ahead::<2>(burst, self.bursts.len(), 3, |stage, burst| {
            for (&vertex, bounds) in self.vertices_of(burst).iter().zip(self.bounds(burst)) {
                match stage {
                    0 => prefetch(self.holders.offsets(), vertex as usize),
                    _ => prefetch(&self.holders[vertex as usize], bounds.start),
                }
            }
        });
    }

    /// An event joins the latest burst of its set if their spans overlap and the burst does not get too long.
    fn find_bursts(&mut self, set_of: &[u32], sets: usize, input: &Events) {
        let is_centre = input.changed.as_ref().map(|changed| self.meeting(changed));
        let longest = input.delta.saturating_mul(self.tuning.burst_deltas);
        let mut latest = vec![[NONE; 2]; sets];
        for (at, &set) in set_of.iter().enumerate() {
            if set == NONE || is_centre.as_ref().is_some_and(|is_centre| !is_centre[at]) {
                continue;
            }
            let event = &self.events[at];
            let latest = &mut latest[set as usize][usize::from(event.has_changed)];
            match self.bursts.get_mut(*latest as usize) {
                Some(burst)
                    if event.near.start < self.events[burst.last as usize].near.end
                        && input.times[at].abs_diff(input.times[burst.first as usize]) <= longest =>
                {
                    burst.last = at as u32;
                }
                _ => {
                    *latest = self.bursts.len() as u32;
                    self.bursts.push(Burst { first: at as u32, last: at as u32, reach: 0 });
                }
            }
            self.events[at].burst = *latest;
        }
    }

    fn weigh_bursts(&mut self) {
        self.bursts = map_indices(self.bursts.len(), |burst| {
            let reach: usize = self.bounds(burst).map(|bounds| bounds.len()).sum();
            Burst { reach: reach.try_into().unwrap_or(u32::MAX), ..self.bursts[burst] }
        });
        for event in &mut self.events {
            event.reach = self.bursts.get(event.burst as usize).map_or(0, |burst| burst.reach);
        }
    }

    /// Which events share a vertex with a changed one within δ.
    fn meeting(&self, changed: &[bool]) -> Vec<bool> {
        let mut meeting = vec![false; changed.len()];
        for events in self.holders.iter() {
            let mut next = 0;
            for &change in events.iter().filter(|&&event| changed[event as usize]) {
                let near = &self.events[change as usize].near;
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

/// For each vertex of each event, how many events before `bound(event)` hold it. The bounds must ascend.
fn holders_before(members: &Lists, vertices: usize, bound: impl Fn(usize) -> u32) -> Vec<u32> {
    let (mut counts, mut counted) = (vec![0; vertices], 0);
    let mut before = Vec::with_capacity(members.items().len());
    for (event, list) in members.iter().enumerate() {
        let end = members.offsets()[bound(event) as usize];
        members.items()[counted..end].iter().for_each(|&vertex| counts[vertex as usize] += 1);
        counted = end;
        before.extend(list.iter().map(|&vertex| counts[vertex as usize]));
    }
    before
}

/// For each of these ascending times, the places of those that differ from it by at most `delta`.
fn within(times: &[i64], delta: u64) -> Vec<Range<u32>> {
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
