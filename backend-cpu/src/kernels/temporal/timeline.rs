//! Events by vertex and by burst. An event is known by its place in time.

use std::ops::Range;

use hypertide_core::backend::Events;
use hypertide_core::{Lists, NONE};
use rustc_hash::FxHashMap;

use super::Tuning;
use crate::kernels::sets::Distinct;
use crate::parallel::{GRAIN, concat, joined, ranges};
use crate::simd::{look_ahead, prefetch};
use crate::tasks::{assemble, map_tasks};
use crate::transpose::transpose;

/// With fewer vertices, the parts of their lists that are in use stay in the cache, and prefetching only costs time.
const CACHED_VERTICES: usize = 1 << 14;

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

/// The most recent burst of a set, and what the next occurrence must meet to join it.
#[derive(Clone, Copy, Debug)]
struct Latest {
    burst: u32,
    span_end: u32,
    deadline: i64,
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
    /// For each vertex of each burst, where the events within δ of the burst start and end among the vertex's holders.
    near_holders: Lists,
}

impl Timeline {
    /// `members` has the vertices of each event, which are below `vertices`.
    pub(super) fn new(mut members: Lists, mut vertices: usize, input: &Events, tuning: Tuning) -> Self {
        if members.items().len() < vertices / 8 {
            (members, vertices) = renumbered(members);
        }
        let ties = if input.skip_ties { within(&input.times, 0, |_, ties| ties) } else { Vec::new() };
        let events = within(&input.times, input.delta, |event, near| Event {
            near,
            size: members[event].len() as u32,
            burst: NONE,
            reach: 0,
            has_changed: input.changed.as_ref().is_none_or(|changed| changed[event]),
        });
        let distinct = Distinct::of(members);
        let (set_of, sets, members) = (distinct.numbered(&distinct.firsts), distinct.firsts.len(), distinct.all);
        let (holders, bursts, near_holders) = (transpose(&members, vertices), Vec::new(), Lists::default());
        let mut timeline = Self { tuning, events, ties, members, holders, bursts, near_holders };
        timeline.find_bursts(&set_of, sets, input);
        timeline.find_near_holders();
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
        self.near_holders[burst].as_chunks().0.iter().map(|&[start, end]| start as usize..end as usize)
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

    /// An event joins the latest burst of its set if their spans overlap and the burst does not get too long.
    fn find_bursts(&mut self, set_of: &[u32], sets: usize, input: &Events) {
        let is_centre = input.changed.as_ref().map(|changed| self.meeting(changed));
        let longest = input.delta.saturating_mul(self.tuning.burst_deltas);
        let mut latest = vec![Latest { burst: NONE, span_end: 0, deadline: 0 }; 2 * sets];
        for (at, (event, (&set, &time))) in (0..).zip(self.events.iter_mut().zip(set_of.iter().zip(&input.times))) {
            if set == NONE || is_centre.as_ref().is_some_and(|is_centre| !is_centre[at as usize]) {
                continue;
            }
            let latest = &mut latest[set as usize + if event.has_changed { 0 } else { sets }];
            if (event.near.start < latest.span_end) & (time <= latest.deadline) {
                self.bursts[latest.burst as usize].last = at;
            } else {
                (latest.burst, latest.deadline) = (self.bursts.len() as u32, time.saturating_add_unsigned(longest));
                self.bursts.push(Burst { first: at, last: at, reach: 0 });
            }
            (event.burst, latest.span_end) = (latest.burst, event.near.end);
        }
    }

    /// The spans of the bursts start in ascending order, so each task keeps a cursor in the holders of each vertex.
    fn find_near_holders(&mut self) {
        let per_thread = self.bursts.len().div_ceil(rayon::current_num_threads());
        let parts = map_tasks(ranges(self.bursts.len(), per_thread.max(self.holders.len() / 4).max(GRAIN)), |bursts| {
            let mut cursors = vec![0; self.holders.len()];
            let (mut offsets, mut bounds, mut reaches) = (vec![0], Vec::new(), Vec::with_capacity(bursts.len()));
            offsets.reserve(bursts.len());
            bounds.reserve(2 * bursts.clone().map(|burst| self.vertices_of(burst).len()).sum::<usize>());
            for burst in bursts {
                self.prefetch_cursors_after(burst, &cursors);
                let (span, mut reach) = (self.span(burst), 0_u32);
                for &vertex in self.vertices_of(burst) {
                    let (holders, start) = (&self.holders[vertex as usize], &mut cursors[vertex as usize]);
                    *start += count_below(&holders[*start as usize..], span.start);
                    let len = count_below(&holders[*start as usize..], span.end);
                    bounds.extend([*start, *start + len]);
                    reach = reach.saturating_add(len);
                }
                offsets.push(bounds.len());
                reaches.push(reach);
            }
            (Lists::from_parts(offsets, bounds).expect("lengths ascend"), reaches)
        });
        let (near_holders, reaches): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let reaches = concat(reaches);
        self.near_holders = joined(near_holders);
        self.bursts.iter_mut().zip(&reaches).for_each(|(burst, &reach)| burst.reach = reach);
        for event in &mut self.events {
            event.reach = reaches.get(event.burst as usize).copied().unwrap_or(0);
        }
    }

    #[inline(always)]
    fn prefetch_cursors_after(&self, burst: usize, cursors: &[u32]) {
        if self.holders.len() < CACHED_VERTICES {
            return;
        }
        look_ahead::<2>(burst, self.bursts.len(), 4, |stage, burst| {
            for vertex in self.vertices_of(burst).iter().map(|&vertex| vertex as usize) {
                if stage == 0 {
                    prefetch(self.holders.offsets(), vertex);
                    prefetch(cursors, vertex);
                } else {
                    prefetch(&self.holders[vertex], cursors[vertex] as usize);
                }
            }
        });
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

/// How many of these ascending items are below a bound. It scans without branches, as the answer is mostly small.
#[inline(always)]
fn count_below<T: Copy + Ord>(items: &[T], bound: T) -> u32 {
    let below = |items: &[T]| items.iter().map(|&item| u32::from(item < bound)).sum::<u32>();
    let (chunks, rest) = items.as_chunks::<8>();
    match chunks.iter().position(|chunk| chunk[7] >= bound) {
        Some(at) => 8 * at as u32 + below(&chunks[at]),
        None => 8 * chunks.len() as u32 + below(rest),
    }
}

/// Calls `make` on the place of each of these ascending times, with the places of those that differ by at most `delta`.
fn within<T: Send>(times: &[i64], delta: u64, make: impl Fn(usize, Range<u32>) -> T + Sync) -> Vec<T> {
    let (parts, make) = (ranges(times.len(), 4 * GRAIN), &make);
    assemble(&Vec::from_iter(parts.iter().map(Range::len)), |part| {
        let first = parts[part].start;
        let earliest = times.get(first).map_or(0, |time| time.saturating_sub_unsigned(delta));
        let mut start = times.partition_point(|&time| time < earliest) as u32;
        let mut end = times
            .get(first)
            .map_or(0, |time| times.partition_point(|&other| other <= time.saturating_add_unsigned(delta)))
            as u32;
        move |nth| {
            let time = times[first + nth];
            start += count_below(&times[start as usize..], time.saturating_sub_unsigned(delta));
            end = match time.checked_add_unsigned(delta).and_then(|latest| latest.checked_add(1)) {
                Some(too_late) => end + count_below(&times[end as usize..], too_late),
                None => times.len() as u32,
            };
            make(first + nth, start..end)
        }
    })
}
