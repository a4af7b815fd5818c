//! The stream of a burst: the events that meet its set within δ of it, in order of time.

use hypertide_core::NONE;

use super::ranks::Ranks;
use super::timeline::{Event, Timeline};
use super::traces::Traces;
use crate::simd::Level;

/// The events of a shorter span are still in the cache from the bursts before.
const CACHED_EVENTS: usize = 1 << 15;

/// The events that look alike from the centre.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    /// The node of their trace, and its number of vertices.
    pub(super) trace: u32,
    pub(super) trace_size: u32,
    /// Whether they hold a vertex outside the centre.
    pub(super) has_outside: bool,
    /// Whether they or the centres have changed. A triple counts only if one of its ends has this flag.
    pub(super) has_changed: bool,
}

/// An event of the stream.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    pub(super) class: u32,
    /// Places in the stream. The events that may precede this one in a triple are `bounds[0]..bounds[1]`, and those
    /// that may follow it are `bounds[2]..bounds[3]`.
    pub(super) bounds: [u32; 4],
    /// The number of centres before each bound.
    centres: [u32; 4],
}

/// With ends A before B, the number of centres that fit before, between and after them is the sum of A's terms as the
/// earlier end and B's terms as the later end.
impl Step {
    #[inline(always)]
    pub(super) fn terms_as_earlier(&self) -> [i64; 3] {
        let [_, before, not_after, in_time] = self.centres.map(i64::from);
        [before, -not_after, in_time]
    }

    #[inline(always)]
    pub(super) fn terms_as_later(&self) -> [i64; 3] {
        let [too_early, before, not_after, _] = self.centres.map(i64::from);
        [-too_early, before, -not_after]
    }
}

#[derive(Debug, Default)]
pub(super) struct Stream {
    pub(super) burst: usize,
    /// The number of vertices in the centre.
    pub(super) centre_size: u32,
    /// Whether the centres have changed, so that all their triples count.
    pub(super) has_changed: bool,
    /// The events, ascending, and the step of each.
    pub(super) events: Vec<u32>,
    pub(super) steps: Vec<Step>,
    /// The places of the steps that can be ends of a proper triangle here: they are in heavier bursts, have an outside,
    /// and lack a vertex of the centre.
    pub(super) heavier: Vec<u32>,
    pub(super) classes: Vec<Class>,
    pub(super) traces: Traces,
    ranks: Ranks,
    /// The number of centres before each place, and before the end.
    centres_before: Vec<u32>,
    /// The class of each trace, by `has_outside` and `has_changed`, or `NONE`.
    class_of: Vec<[u32; 4]>,
}

impl Stream {
    /// The number of events in the burst.
    #[inline(always)]
    pub(super) fn centres(&self) -> u32 {
        self.centres_before[self.steps.len()]
    }

    pub(super) fn gather(&mut self, timeline: &Timeline, burst: usize, simd: Level) {
        let (span, first) = (timeline.span(burst), &timeline.events[timeline.bursts[burst].first as usize]);
        (self.burst, self.centre_size, self.has_changed) = (burst, first.size, first.has_changed);
        self.traces.refine(timeline.holders_near(burst), span.clone());
        if span.len() > CACHED_EVENTS {
            timeline.prefetch_events(self.traces.events());
        }
        let mut ranks = std::mem::take(&mut self.ranks);
        simd.run(
            #[inline(always)]
            || match ranks.order(self.traces.events(), span, timeline.tuning.words_per_event, &mut self.events) {
                Some(bitmap) => self.make_steps(timeline, first, |_, event| bitmap.rank(event)),
                None => self
                    .make_steps(timeline, first, |events, event| events.partition_point(|&other| other < event) as u32),
            },
        );
        self.ranks = ranks;
        let centres_before = &self.centres_before[..];
        for step in &mut self.steps {
            let before = |nth: usize| centres_before[step.bounds[nth] as usize];
            step.centres = [before(0), before(1), before(2), before(3)];
        }
    }

    /// Fills in all but the steps' `centres`. `rank` tells how many of the stream's events come before any event.
    #[inline(always)]
    fn make_steps(&mut self, timeline: &Timeline, centre: &Event, rank: impl Fn(&[u32], u32) -> u32) {
        let (ids, events, ties) = (&self.events[..], &timeline.events[..], &timeline.ties[..]);
        self.classes.clear();
        self.class_of.clear();
        self.class_of.resize(self.traces.nodes.len(), [NONE; 4]);
        self.steps.resize(ids.len(), Step::default());
        self.centres_before.resize(ids.len() + 1, 0);
        self.heavier.resize(ids.len(), 0);
        let (class_of, heavier, mut take) = (&mut self.class_of[..], &mut self.heavier[..], self.traces.taker());
        let (mut centres, mut heavier_len) = (0, 0);
        for (((place, &id), step), before_next) in
            (0..).zip(ids).zip(&mut self.steps).zip(&mut self.centres_before[1..])
        {
            let (event, (trace, trace_size)) = (&events[id as usize], take(id));
            let (has_outside, has_changed) = (event.size > trace_size, centre.has_changed | event.has_changed);
            let class = &mut class_of[trace as usize][2 * usize::from(has_outside) + usize::from(has_changed)];
            if *class == NONE {
                *class = self.classes.len() as u32;
                self.classes.push(Class { trace, trace_size, has_outside, has_changed });
            }
            let (tied_from, tied_to) = match ties.get(id as usize) {
                Some(ties) => (rank(ids, ties.start), rank(ids, ties.end)),
                None => (place, place + 1),
            };
            step.class = *class;
            step.bounds = [rank(ids, event.near.start), tied_from, tied_to, rank(ids, event.near.end)];
            centres += u32::from(event.burst == centre.burst);
            *before_next = centres;
            heavier[heavier_len] = place;
            heavier_len += usize::from(has_outside & (trace_size < centre.size) & (event.weight() > centre.weight()));
        }
        self.heavier.truncate(heavier_len);
    }
}
