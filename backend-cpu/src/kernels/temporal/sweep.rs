//! One set's occurrences as centres: a pass over the events that meet it, with a window of δ.
//!
//! The set is C, the current event B, and A an earlier one in the window. The occurrences of C that fit
//! before, between and after A and B are differences of a term for A and a term for B. So the window keeps
//! only the sums of A's terms for each kind of set, and repeats cost nothing.

use std::ops::Range;

use hypertide_core::{Monitor, Result};

use super::centre::{Centre, Shape, Tally};
use super::timeline::Timeline;
use super::window::Window;
use crate::simd::Level;

/// Triples by pattern, and by whether the centre is first, second or last.
pub(super) type Totals = [[u128; 3]; 128];

/// An event that meets the centre.
#[derive(Clone, Debug)]
struct Step {
    shape: Shape,
    near: Range<u32>,
    /// Which window it enters, and what it adds there.
    window: u32,
    terms: [u32; 3],
}

#[derive(Debug)]
pub(super) struct Sweep {
    centre: Centre,
    /// The events that meet the centre, their steps, and how many centres come before each.
    stream: Vec<u32>,
    steps: Vec<Step>,
    before: Vec<u32>,
    merged: Vec<u32>,
    /// For the events that have not changed, and those that have.
    windows: [Window; 2],
    tally: Box<Tally>,
    /// No number in `tally` is more.
    load: u64,
    totals: Box<Totals>,
}

impl Default for Sweep {
    fn default() -> Self {
        let (tally, totals) = (Box::new([[0; 3]; 128]), Box::new([[0; 3]; 128]));
        let (centre, stream, steps, before, merged, windows) = Default::default();
        Self { centre, stream, steps, before, merged, windows, tally, load: 0, totals }
    }
}

impl Sweep {
    /// Counts the triples that these events centre.
    pub(super) fn run(&mut self, timeline: &Timeline, centres: &[u32], simd: Level, monitor: &Monitor) -> Result<()> {
        let Some(&first) = centres.first() else { return Ok(()) };
        let set = timeline.set_of[first as usize] as usize;
        self.centre.start(&timeline.sets, set);
        let near = |event: u32| &timeline.near[event as usize];
        for centres in centres.chunk_by(|&one, &next| near(next).start < near(one).end) {
            self.gather(
                timeline,
                &timeline.sets[set],
                centres[0],
                near(centres[0]).start..near(centres[centres.len() - 1]).end,
            );
            if self.stream.len() >= 3 {
                self.prepare(timeline, centres);
                simd.run(
                    #[inline(always)]
                    || self.pass(timeline, monitor),
                )?;
            }
        }
        Ok(())
    }

    /// The totals since the last call.
    pub(super) fn take(&mut self) -> Box<Totals> {
        self.flush();
        std::mem::replace(&mut self.totals, Box::new([[0; 3]; 128]))
    }

    fn flush(&mut self) {
        let tally = self.tally.as_flattened_mut().iter_mut().map(std::mem::take);
        self.totals.as_flattened_mut().iter_mut().zip(tally).for_each(|(total, more)| *total += u128::from(more));
        self.load = 0;
    }

    /// The events in a span that hold one of these vertices, which are those of an event in it.
    fn gather(&mut self, timeline: &Timeline, vertices: &[u32], event: u32, span: Range<u32>) {
        self.stream.clear();
        for (&vertex, &place) in vertices.iter().zip(&timeline.places[event as usize]) {
            let (events, place) = (&timeline.holders[vertex as usize], place as usize);
            let earlier = events[..place].iter().rev().take_while(|&&event| event >= span.start).count();
            let later = events[place..].iter().take_while(|&&event| event < span.end).count();
            let events = &events[place - earlier..place + later];
            if self.stream.is_empty() || vertices.len() > 32 {
                self.stream.extend_from_slice(events);
            } else {
                union(&self.stream, events, &mut self.merged);
                std::mem::swap(&mut self.stream, &mut self.merged);
            }
        }
        if vertices.len() > 32 {
            self.stream.sort();
            self.stream.dedup();
        }
    }

    fn prepare(&mut self, timeline: &Timeline, centres: &[u32]) {
        let (all_count, mut passed) = (timeline.has_changed(centres[0]), 0);
        self.centre.expect(&timeline.sets, self.stream.len());
        self.steps.clear();
        self.before.clear();
        self.before.push(0);
        for &event in &self.stream {
            let shape = self.centre.shape(&timeline.sets, timeline.set_of[event as usize]);
            let window = u32::from(all_count || timeline.has_changed(event));
            self.steps.push(Step { shape, near: timeline.near[event as usize].clone(), window, terms: [0; 3] });
            passed += usize::from(centres.get(passed) == Some(&event));
            self.before.push(passed as u32);
        }
        self.stream.push(u32::MAX);
        for window in &mut self.windows {
            window.by_class.reset(self.centre.classes());
            window.by_set.reset(self.centre.shapes());
        }
    }

    #[inline(always)]
    fn pass(&mut self, timeline: &Timeline, monitor: &Monitor) -> Result<()> {
        let (times, len) = (&timeline.events.times, self.steps.len());
        let most = len as u64 * u64::from(self.before[len]);
        let as_earlier = |[before, not_after, in_time]: [u32; 3]| {
            [before.into(), u64::from(not_after).wrapping_neg(), in_time.into()]
        };
        // The window is `oldest..run.start`. No two events of the run may share a triple.
        let (mut oldest, mut run, mut horizon) = (0, 0..0, 0);
        for at in 0..len {
            if at == run.end {
                for step in &self.steps[run] {
                    step.shape.enter(&mut self.windows[step.window as usize], as_earlier(step.terms));
                }
                let ties = |&&later: &&u32| {
                    timeline.events.skip_ties && times[later as usize] == times[self.stream[at] as usize]
                };
                run = at..at + 1 + self.stream[at + 1..len].iter().take_while(ties).count();
            }
            let Step { shape, ref near, window, .. } = self.steps[at];
            while self.stream[oldest] < near.start {
                let step = &self.steps[oldest];
                step.shape.leave(&mut self.windows[step.window as usize], as_earlier(step.terms));
                oldest += 1;
            }
            loop {
                let within: usize =
                    self.stream[horizon..].iter().take(4).map(|&event| usize::from(event < near.end)).sum();
                horizon += within;
                if within < 4 {
                    break;
                }
            }
            let [early, before, not_after, in_time] = [oldest, run.start, run.end, horizon].map(|end| self.before[end]);
            self.steps[at].terms = [before, not_after, in_time];
            if self.load.checked_add(most).is_none() {
                self.flush();
            }
            self.load += most;
            let as_later = [u64::from(early).wrapping_neg(), before.into(), u64::from(not_after).wrapping_neg()];
            for window in self.windows[1 - window as usize..].iter().filter(|window| !window.by_class.keys.is_empty()) {
                self.centre.add_pairs(&timeline.sets, window, &shape, as_later, &mut self.tally);
            }
            if at % 4096 == 4095 {
                monitor.advance(0)?;
            }
        }
        Ok(())
    }
}

/// The union of two ascending lists.
fn union(one: &[u32], other: &[u32], merged: &mut Vec<u32>) {
    merged.clear();
    let (mut i, mut j) = (0, 0);
    while i < one.len() && j < other.len() {
        let (x, y) = (one[i], other[j]);
        merged.push(x.min(y));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    merged.extend_from_slice(&one[i..]);
    merged.extend_from_slice(&other[j..]);
}
