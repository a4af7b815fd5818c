//! The stream of a burst: the events that meet its set within δ of it, in order of time.

use hypertide_core::NONE;

use super::ranks::{Rank, Ranks};
use super::timeline::Timeline;
use super::traces::Traces;
use crate::simd::Level;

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
        simd.run(
            #[inline(always)]
            || {
                let (met, words_per_event) = (self.traces.events(), timeline.tuning.words_per_event);
                match self.ranks.order(met, span, words_per_event, &mut self.events) {
                    Some(bitmap) => find_bounds(timeline, &self.events, bitmap, &mut self.steps),
                    None => find_bounds(timeline, &self.events, &self.events[..], &mut self.steps),
                }
            },
        );
        self.find_classes(timeline);
        for step in &mut self.steps {
            let before = |nth: usize| self.centres_before[step.bounds[nth] as usize];
            step.centres = [before(0), before(1), before(2), before(3)];
        }
    }

    /// Gives each step its class, and counts the centres before it.
    #[inline(never)]
    fn find_classes(&mut self, timeline: &Timeline) {
        self.classes.clear();
        self.class_of.clear();
        self.class_of.resize(self.traces.nodes.len(), [NONE; 4]);
        self.centres_before.resize(self.events.len() + 1, 0);
        let (events, class_of, classes) = (&timeline.events[..], &mut self.class_of[..], &mut self.classes);
        let (burst, centres_changed, mut centres, mut take) =
            (self.burst as u32, self.has_changed, 0, self.traces.taker());
        for ((&id, step), before_next) in self.events.iter().zip(&mut self.steps).zip(&mut self.centres_before[1..]) {
            let (event, (trace, trace_size)) = (&events[id as usize], take(id));
            let (has_outside, has_changed) = (event.size > trace_size, centres_changed | event.has_changed);
            let class = &mut class_of[trace as usize][2 * usize::from(has_outside) + usize::from(has_changed)];
            if *class == NONE {
                *class = classes.len() as u32;
                classes.push(Class { trace, trace_size, has_outside, has_changed });
            }
            centres += u32::from(event.burst == burst);
            (step.class, *before_next) = (*class, centres);
        }
    }
}

/// Makes a step for each of these ascending events, with its bounds.
#[inline(always)]
fn find_bounds(timeline: &Timeline, ids: &[u32], ranks: impl Rank, steps: &mut Vec<Step>) {
    let (events, ties) = (&timeline.events[..], &timeline.ties[..]);
    steps.resize(ids.len(), Step::default());
    for ((place, &id), step) in (0..).zip(ids).zip(steps) {
        let (tied_from, tied_to) = match ties.get(id as usize) {
            Some(ties) => (ranks.rank(ties.start), ranks.rank(ties.end)),
            None => (place, place + 1),
        };
        let near = &events[id as usize].near;
        step.bounds = [ranks.rank(near.start), tied_from, tied_to, ranks.rank(near.end)];
    }
}
