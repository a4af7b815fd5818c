//! The stream of a burst: the events that meet its set within δ of it, in order of time.

use hypertide_core::NONE;

use super::events::Event;
use super::ranks::Ranks;
use super::timeline::Timeline;
use super::traces::Traces;
use crate::memory::grow;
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
    /// The size and the burst of the event.
    pub(super) size: u32,
    pub(super) burst: u32,
    /// Whether it or the centres have changed, as in its class.
    has_changed: bool,
    /// Whether it is listed in `heavier`.
    is_heavier: bool,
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
    /// The events, ascending.
    pub(super) events: Vec<u32>,
    /// The step of each event, followed by stale ones from earlier streams.
    steps: Vec<Step>,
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
    #[inline(always)]
    pub(super) fn steps(&self) -> &[Step] {
        &self.steps[..self.events.len()]
    }

    /// Returns the number of events in the burst.
    #[inline(always)]
    pub(super) fn centres(&self) -> u32 {
        self.centres_before[self.events.len()]
    }

    pub(super) fn gather(&mut self, timeline: &Timeline, burst: usize, simd: Level) {
        let (span, first) = (timeline.span(burst), timeline.first_of(burst));
        (self.burst, self.centre_size, self.has_changed) = (burst, first.size, first.has_changed);
        self.traces.refine(timeline.holders_near(burst), span.clone());
        if span.len() > CACHED_EVENTS {
            timeline.prefetch_events(self.traces.events());
        }
        simd.run(
            #[inline(always)]
            || {
                let (met, words_per_event) = (self.traces.events(), timeline.tuning.words_per_event);
                let bitmap = self.ranks.order(met, span, words_per_event, &mut self.events);
                grow(&mut self.steps, self.events.len());
                grow(&mut self.centres_before, self.events.len() + 1);
                let (ids, steps, centres) = (&self.events[..], &mut self.steps[..], &mut self.centres_before[1..]);
                match bitmap {
                    Some(bitmap) => start_steps(timeline, first, ids, steps, centres, |event| bitmap.rank(event)),
                    None => start_steps(timeline, first, ids, steps, centres, |event| {
                        ids.partition_point(|&other| other < event) as u32
                    }),
                }
            },
        );
        self.finish_steps();
    }

    /// Gives each step its class and its numbers of centres, and lists the heavier steps.
    #[inline(never)]
    fn finish_steps(&mut self) {
        let (len, centre_size) = (self.events.len(), self.centre_size);
        self.classes.clear();
        self.class_of.clear();
        self.class_of.resize(self.traces.nodes.len(), [NONE; 4]);
        self.heavier.resize(len, 0);
        let (steps, class_of, centres_before) =
            (&mut self.steps[..len], &mut self.class_of[..], &self.centres_before[..]);
        let mut take = self.traces.taker();
        for (&id, step) in self.events.iter().zip(&mut *steps) {
            let (trace, trace_size) = take(id);
            let (has_outside, has_changed) = (step.size > trace_size, step.has_changed);
            let class = &mut class_of[trace as usize][2 * usize::from(has_outside) + usize::from(has_changed)];
            if *class == NONE {
                *class = self.classes.len() as u32;
                self.classes.push(Class { trace, trace_size, has_outside, has_changed });
            }
            step.class = *class;
            step.is_heavier &= has_outside & (trace_size < centre_size);
        }
        let (heavier, mut heavier_len) = (&mut self.heavier[..], 0);
        for (place, step) in steps.iter_mut().enumerate() {
            let before = |nth: usize| centres_before[step.bounds[nth] as usize];
            step.centres = [before(0), before(1), before(2), before(3)];
            heavier[heavier_len] = place as u32;
            heavier_len += usize::from(step.is_heavier);
        }
        self.heavier.truncate(heavier_len);
    }
}

/// Copies to each step what it needs of its event, and counts the centres up to it. `rank` tells how many of `ids` come
/// before any event. The events are seldom in the nearest cache, so no address or branch in this loop depends on them.
#[inline(always)]
fn start_steps(
    timeline: &Timeline,
    centre: &Event,
    ids: &[u32],
    steps: &mut [Step],
    centres_up_to: &mut [u32],
    rank: impl Fn(u32) -> u32,
) {
    let (events, ties, centre) = (&timeline.events[..], &timeline.ties[..], centre.clone());
    let (steps, centres_up_to, mut centres) = (&mut steps[..ids.len()], &mut centres_up_to[..ids.len()], 0);
    for (place, &id) in ids.iter().enumerate() {
        let (event, step) = (&events[id as usize], &mut steps[place]);
        let (tied_from, tied_to) = match ties.get(id as usize) {
            Some(ties) => (rank(ties.start), rank(ties.end)),
            None => (place as u32, place as u32 + 1),
        };
        step.bounds = [rank(event.near.start), tied_from, tied_to, rank(event.near.end)];
        (step.size, step.burst) = (event.size, event.burst);
        (step.has_changed, step.is_heavier) =
            (centre.has_changed | event.has_changed, event.weight() > centre.weight());
        centres += u32::from(event.burst == centre.burst);
        centres_up_to[place] = centres;
    }
}
