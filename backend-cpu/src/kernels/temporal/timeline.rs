//! The index that all threads read: events by vertex and by burst, and where each burst finds its stream.

use std::ops::Range;

use hypertide_core::Lists;
use hypertide_core::backend::Events;
use rustc_hash::FxHashMap;

use super::Tuning;
use super::bursts::{Burst, find_bursts, meeting_a_change};
use super::events::{Event, within};
use crate::memory::{look_ahead, prefetch};
use crate::parallel::{join, map_indices, prefix_sum, transpose};

/// With fewer vertices, the parts of their lists that are in use stay in the cache, and prefetching only costs time.
const CACHED_VERTICES: usize = 1 << 14;

pub(super) struct Timeline {
    pub(super) tuning: Tuning,
    pub(super) events: Vec<Event>,
    /// For each event, those with the same time. It is empty unless triples with ties are left out.
    pub(super) ties: Vec<Range<u32>>,
    /// The vertices of each event, ascending.
    pub(super) members: Lists,
    /// The events of each vertex, ascending.
    pub(super) holders: Lists,
    /// The bursts are in order of their first events, so that consecutive bursts read the same memory.
    pub(super) bursts: Vec<Burst>,
    /// For each vertex of each burst, where the events within δ of the burst start and end among the vertex's holders.
    near_holders: Lists,
}

impl Timeline {
    /// Builds the index. `members` has the vertices of each event, which are below `vertices`.
    pub(super) fn new(mut members: Lists, mut vertices: usize, input: &Events, tuning: Tuning) -> Self {
        if members.items().len() < vertices / 8 {
            (members, vertices) = renumbered(members);
        }
        let ties = if input.skip_ties { within(&input.times, 0, |_, ties| ties) } else { Vec::new() };
        let mut events = Event::all(&members, input);
        let longest = input.delta.saturating_mul(tuning.burst_deltas);
        let (holders, bursts) = if input.changed.is_some() {
            let holders = transpose(&members, vertices);
            let is_centre = meeting_a_change(&events, &holders);
            (holders, find_bursts(&mut events, &members, &input.times, longest, |event| is_centre[event]))
        } else {
            join(
                || transpose(&members, vertices),
                || find_bursts(&mut events, &members, &input.times, longest, |_| true),
            )
        };
        let mut timeline = Self { tuning, events, ties, members, holders, bursts, near_holders: Lists::default() };
        timeline.find_near_holders();
        timeline
    }

    #[inline(always)]
    pub(super) fn first_of(&self, burst: usize) -> &Event {
        &self.events[self.bursts[burst].first as usize]
    }

    #[inline(always)]
    pub(super) fn vertices_of(&self, burst: usize) -> &[u32] {
        &self.members[self.bursts[burst].first as usize]
    }

    /// Returns the events within δ of a burst.
    #[inline(always)]
    pub(super) fn span(&self, burst: usize) -> Range<u32> {
        let Burst { first, last } = self.bursts[burst];
        self.events[first as usize].near.start..self.events[last as usize].near.end
    }

    /// Returns, for each vertex of a burst, its events within δ of the burst.
    #[inline(always)]
    pub(super) fn holders_near(&self, burst: usize) -> impl Iterator<Item = &[u32]> {
        let bounds = self.vertices_of(burst).iter().zip(self.bounds(burst));
        bounds.map(|(&vertex, bounds)| &self.holders[vertex as usize][bounds])
    }

    /// Returns where `holders_near` lie among all holders of their vertices.
    #[inline(always)]
    fn bounds(&self, burst: usize) -> impl Iterator<Item = Range<usize>> {
        self.near_holders[burst].as_chunks().0.iter().map(|&[start, end]| start as usize..end as usize)
    }

    /// Returns whether the stream of a burst can have three events.
    #[inline(always)]
    pub(super) fn may_centre_triples(&self, burst: usize) -> bool {
        let first = self.first_of(burst);
        first.reach - first.size >= 2
    }

    /// Returns an estimate of the nanoseconds that a burst takes. A larger set has more classes, and so more tiles.
    pub(super) fn cost(&self, burst: usize) -> u64 {
        let first = self.first_of(burst);
        200 + u64::from(first.reach) * u64::from(10 + 12 * first.size.min(64))
    }

    /// Prefetches the events at the vertices of the bursts that come soon after this one.
    #[inline(always)]
    pub(super) fn prefetch_after(&self, burst: usize) {
        if self.holders.len() < CACHED_VERTICES {
            return;
        }
        look_ahead::<2>(burst, self.bursts.len(), 3, |stage, burst| {
            for (&vertex, bounds) in self.vertices_of(burst).iter().zip(self.bounds(burst)) {
                match stage {
                    0 => prefetch(self.holders.offsets(), vertex as usize),
                    _ => prefetch(&self.holders[vertex as usize], bounds.start),
                }
            }
        });
    }

    /// Prefetches what a stream reads of these events, for when they lie far apart.
    #[inline(always)]
    pub(super) fn prefetch_events(&self, events: &[u32]) {
        for &event in events {
            prefetch(&self.events, event as usize);
            prefetch(self.members.offsets(), event as usize);
        }
    }

    /// Fills in `near_holders`, and the reach of each event. A span starts among a vertex's holders at the number of
    /// its events before the span, and ends likewise. The starts ascend with the bursts' first events, and the ends
    /// with their last.
    fn find_near_holders(&mut self) {
        let Self { events, members, holders, bursts, .. } = self;
        let mut offsets = map_indices(bursts.len() + 1, |at| {
            bursts.get(at).map_or(0, |burst| 2 * events[burst.first as usize].size as usize)
        });
        let mut bounds = vec![0; prefix_sum(&mut offsets, 0)];
        let (mut starts, mut ends) = (Degrees::new(members, holders.len()), Degrees::new(members, holders.len()));
        let mut reaches = vec![0_u32; bursts.len()];
        for ((at, event), vertices) in (0..).zip(&*events).zip(members.iter()) {
            let Some(burst) = bursts.get(event.burst as usize) else { continue };
            let bounds = bounds[offsets[event.burst as usize]..].as_chunks_mut().0;
            if at == burst.first {
                let starts = starts.before(event.near.start);
                bounds.iter_mut().zip(vertices).for_each(|([start, _], &vertex)| *start = starts[vertex as usize]);
            }
            if at == burst.last {
                let (ends, mut reach) = (ends.before(event.near.end), 0);
                for ([start, end], &vertex) in bounds.iter_mut().zip(vertices) {
                    *end = ends[vertex as usize];
                    reach += u64::from(*end - *start);
                }
                reaches[event.burst as usize] = reach.try_into().unwrap_or(u32::MAX);
            }
        }
        events.iter_mut().for_each(|event| event.reach = reaches.get(event.burst as usize).copied().unwrap_or(0));
        self.near_holders = Lists::from_parts(offsets, bounds).expect("prefix sums ascend");
    }
}

/// Returns the lists with their items numbered from 0, and how many there are: a few events of a large hypergraph must
/// not cost time for all its vertices.
fn renumbered(mut lists: Lists) -> (Lists, usize) {
    let mut numbers = FxHashMap::default();
    for item in lists.items_mut() {
        let next = numbers.len() as u32;
        *item = *numbers.entry(*item).or_insert(next);
    }
    (lists.into_sets(), numbers.len())
}

/// For each vertex, the number of its events before a bound that only moves forward.
struct Degrees<'a> {
    members: &'a Lists,
    counts: Vec<u32>,
    /// How many items of `members` have been counted.
    counted: usize,
}

impl<'a> Degrees<'a> {
    fn new(members: &'a Lists, vertices: usize) -> Self {
        Self { members, counts: vec![0; vertices], counted: 0 }
    }

    #[inline(always)]
    fn before(&mut self, event: u32) -> &[u32] {
        let end = self.members.offsets()[event as usize];
        self.members.items()[self.counted..end].iter().for_each(|&vertex| self.counts[vertex as usize] += 1);
        self.counted = end;
        &self.counts
    }
}
