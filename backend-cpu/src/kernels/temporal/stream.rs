//! The stream of a burst: the events that meet its set within δ of it, in order of time.

use hypertide_core::NONE;

use super::ranks::Ranks;
use super::timeline::Timeline;
use super::traces::Traces;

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
    pub(super) steps: Vec<Step>,
    pub(super) classes: Vec<Class>,
    pub(super) traces: Traces,
    ranks: Ranks,
    /// The number of centres before each place, and before the end.
    centres_before: Vec<u32>,
    /// The class of each trace, by `has_outside` and `has_changed`, or `NONE`.
    class_of: Vec<[u32; 4]>,
}

impl Stream {
    /// The event of each step.
    #[inline(always)]
    pub(super) fn events(&self) -> &[u32] {
        &self.ranks.events
    }

    /// The number of events in the burst.
    #[inline(always)]
    pub(super) fn centres(&self) -> u32 {
        self.centres_before[self.steps.len()]
    }

    #[inline(always)]
    pub(super) fn gather(&mut self, timeline: &Timeline, burst: usize) {
        let (span, first) = (timeline.span(burst), &timeline.events[timeline.bursts[burst].first as usize]);
        (self.burst, self.centre_size) = (burst, first.size);
        self.traces.refine(timeline.holders_near(burst), span.clone());
        self.ranks.build(self.traces.events(), span, timeline.tuning.words_per_event);
        self.count_centres(timeline);
        self.classes.clear();
        self.class_of.clear();
        self.class_of.resize(self.traces.nodes.len(), [NONE; 4]);
        self.steps.resize(self.ranks.events.len(), Step::default());
        let (ranks, centres_before, class_of) = (&self.ranks, &self.centres_before[..], &mut self.class_of[..]);
        for ((place, &id), step) in (0..).zip(&ranks.events).zip(&mut self.steps) {
            let (event, trace) = (&timeline.events[id as usize], self.traces.take(id));
            let trace_size = self.traces.nodes[trace as usize].size;
            let (has_outside, has_changed) = (event.size > trace_size, first.has_changed | event.has_changed);
            let class = &mut class_of[trace as usize][2 * usize::from(has_outside) + usize::from(has_changed)];
            if *class == NONE {
                *class = self.classes.len() as u32;
                self.classes.push(Class { trace, trace_size, has_outside, has_changed });
            }
            let (tied_from, tied_to) = match timeline.ties.get(id as usize) {
                Some(ties) => (ranks.rank(ties.start), ranks.rank(ties.end)),
                None => (place, place + 1),
            };
            let bounds = [ranks.rank(event.near.start), tied_from, tied_to, ranks.rank(event.near.end)];
            let before = |nth: usize| centres_before[bounds[nth] as usize];
            *step = Step { class: *class, bounds, centres: [before(0), before(1), before(2), before(3)] };
        }
    }

    #[inline(always)]
    fn count_centres(&mut self, timeline: &Timeline) {
        let mut count = 0;
        self.centres_before.resize(self.ranks.events.len() + 1, 0);
        for (&event, before) in self.ranks.events.iter().zip(&mut self.centres_before[1..]) {
            count += u32::from(timeline.events[event as usize].burst as usize == self.burst);
            *before = count;
        }
    }
}
