//! One set's occurrences as centres: a pass over the events that meet it, with a window of δ.
//!
//! The set is C, the current event B, and A an earlier one in the window. The occurrences of C that fit
//! before, between and after A and B are differences of a term for A and a term for B. So the window keeps
//! the sums of A's terms for each set, and repeats cost nothing.

use std::ops::Range;

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, pattern_of};
use hypertide_core::{Monitor, Result};

use super::timeline::Timeline;
use crate::kernels::sets::signature;
use crate::pool::zeros;

/// Triples by pattern, and by whether the centre is first, second or last.
pub(super) type Totals = [[u128; 3]; 128];

/// How a set lies to the centre.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    /// The centre's vertices that it holds, if the centre has at most 64.
    trace: u64,
    /// The signature of its other vertices.
    outside: u64,
    set: u32,
    /// The sweep that worked this out, from 1.
    sweep: u32,
}

/// The events of one set in the window.
#[derive(Clone, Copy, Debug)]
struct Group {
    shape: Shape,
    count: u64,
    /// The sums of their terms.
    terms: [u64; 3],
}

/// The earlier events within δ of the current one.
#[derive(Debug, Default)]
struct Window {
    groups: Vec<Group>,
    /// By set: one more than its place in `groups`, or zero.
    places: Vec<u32>,
}

impl Window {
    #[inline]
    fn enter(&mut self, shape: Shape, terms: [u64; 3]) {
        let place = &mut self.places[shape.set as usize];
        if *place == 0 {
            self.groups.push(Group { shape, count: 0, terms: [0; 3] });
            *place = self.groups.len() as u32;
        }
        let group = &mut self.groups[*place as usize - 1];
        group.count += 1;
        group.terms = [0, 1, 2].map(|at| group.terms[at].wrapping_add(terms[at]));
    }

    #[inline]
    fn leave(&mut self, set: u32, terms: [u64; 3]) {
        let place = self.places[set as usize];
        let group = &mut self.groups[place as usize - 1];
        group.count -= 1;
        group.terms = [0, 1, 2].map(|at| group.terms[at].wrapping_sub(terms[at]));
        if group.count == 0 {
            self.places[self.groups[self.groups.len() - 1].shape.set as usize] = place;
            self.places[set as usize] = 0;
            self.groups.swap_remove(place as usize - 1);
        }
    }

    fn clear(&mut self) {
        self.groups.drain(..).for_each(|group| self.places[group.shape.set as usize] = 0);
    }
}

#[derive(Debug)]
pub(super) struct Sweep {
    sweeps: u32,
    /// By set.
    shapes: Vec<Shape>,
    /// The events that meet the centre, and what each adds to its window.
    stream: Vec<u32>,
    terms: Vec<[u64; 3]>,
    merged: Vec<u32>,
    /// For the events that have not changed, and those that have.
    windows: [Window; 2],
    tally: Box<[[u64; 3]; 128]>,
    /// No number in `tally` is more.
    load: u64,
    totals: Box<Totals>,
}

impl Default for Sweep {
    fn default() -> Self {
        let (tally, totals) = (Box::new([[0; 3]; 128]), Box::new([[0; 3]; 128]));
        let (shapes, stream, terms, merged, windows) = Default::default();
        Self { sweeps: 0, shapes, stream, terms, merged, windows, tally, load: 0, totals }
    }
}

impl Sweep {
    /// Counts the triples that these events centre.
    pub(super) fn run(&mut self, timeline: &Timeline, centres: &[u32], monitor: &Monitor) -> Result<()> {
        let Some(&first) = centres.first() else { return Ok(()) };
        let vertices = &timeline.sets[timeline.set_of[first as usize] as usize];
        self.sweeps += 1;
        zeros(&mut self.shapes, timeline.sets.len());
        self.windows.iter_mut().for_each(|window| zeros(&mut window.places, timeline.sets.len()));
        let near = |event: u32| &timeline.near[event as usize];
        for centres in centres.chunk_by(|&one, &next| near(next).start < near(one).end) {
            self.gather(timeline, vertices, near(centres[0]).start..near(centres[centres.len() - 1]).end);
            if self.stream.len() >= 3 {
                self.pass(timeline, vertices, centres, monitor)?;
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

    /// The events in a span that hold one of these vertices.
    fn gather(&mut self, timeline: &Timeline, vertices: &[u32], span: Range<u32>) {
        self.stream.clear();
        for &vertex in vertices {
            let events = &timeline.holders[vertex as usize];
            let events = &events[events.partition_point(|&event| event < span.start)..];
            let events = &events[..events.iter().take_while(|&&event| event < span.end).count()];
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

    fn pass(&mut self, timeline: &Timeline, vertices: &[u32], centres: &[u32], monitor: &Monitor) -> Result<()> {
        let (times, skip_ties) = (&timeline.events.times, timeline.events.skip_ties);
        // Two events may share a triple in this order if the first has the lower rank.
        let rank = |event: u32| if skip_ties { times[event as usize] } else { event.into() };
        let all_count = timeline.has_changed(centres[0]);
        let window_of = |event: u32| usize::from(all_count || timeline.has_changed(event));
        let centre = Centre { vertices, full: u64::MAX >> (64 - vertices.len().min(64)), timeline };
        let most = self.stream.len() as u64 * centres.len() as u64;
        let (mut oldest, mut waiting) = (0, 0);
        // The centres that are too early for the current event, before it, not after it, and not too late.
        let mut passed = [0; 4];
        self.terms.clear();
        for at in 0..self.stream.len() {
            let event = self.stream[at];
            let near = &timeline.near[event as usize];
            let mut pass = |which: usize, test: &dyn Fn(u32) -> bool| {
                passed[which] += centres[passed[which]..].iter().take_while(|&&centre| test(centre)).count();
                passed[which] as u64
            };
            let (early, before) = (pass(0, &|other| other < near.start), pass(1, &|other| rank(other) < rank(event)));
            let (not_after, in_time) =
                (pass(2, &|other| rank(other) <= rank(event)), pass(3, &|other| other < near.end));
            self.terms.push([before, not_after.wrapping_neg(), in_time]);
            while rank(self.stream[waiting]) < rank(event) {
                let set = timeline.set_of[self.stream[waiting] as usize];
                self.windows[window_of(self.stream[waiting])].enter(self.shapes[set as usize], self.terms[waiting]);
                waiting += 1;
            }
            while self.stream[oldest] < near.start {
                let set = timeline.set_of[self.stream[oldest] as usize];
                self.windows[window_of(self.stream[oldest])].leave(set, self.terms[oldest]);
                oldest += 1;
            }
            let set = timeline.set_of[event as usize];
            if self.shapes[set as usize].sweep != self.sweeps {
                self.shapes[set as usize] = centre.shape(set, self.sweeps);
            }
            if self.load.checked_add(most).is_none() {
                self.flush();
            }
            self.load += most;
            let terms = [early.wrapping_neg(), before, not_after.wrapping_neg()];
            for window in &self.windows[1 - window_of(event)..] {
                centre.add_pairs(&window.groups, self.shapes[set as usize], terms, &mut self.tally);
            }
            if at % 4096 == 4095 {
                monitor.advance(0)?;
            }
        }
        self.windows.iter_mut().for_each(Window::clear);
        Ok(())
    }
}

struct Centre<'a> {
    vertices: &'a [u32],
    full: u64,
    timeline: &'a Timeline<'a>,
}

#[inline]
fn region(present: bool, region: u8) -> u8 {
    u8::from(present) * region
}

impl Centre<'_> {
    fn shape(&self, set: u32, sweep: u32) -> Shape {
        let mut shape = Shape { set, sweep, ..Shape::default() };
        for &vertex in &self.timeline.sets[set as usize] {
            match self.vertices.binary_search(&vertex) {
                Ok(place) => shape.trace |= 1 << (place % 64),
                Err(_) => shape.outside |= signature([vertex]),
            }
        }
        shape
    }

    /// Adds the triples of the current event, which has these terms, with each group and the centres.
    #[inline]
    fn add_pairs(&self, groups: &[Group], b: Shape, terms: [u64; 3], tally: &mut [[u64; 3]; 128]) {
        let narrow = self.vertices.len() <= 64;
        for Group { shape: a, count, terms: sums } in groups {
            let pattern = if narrow && (a.outside & b.outside == 0 || a.set == b.set) {
                let (apart, same) = (a.set != b.set, a.set == b.set);
                region(a.trace & b.trace != 0, ABC)
                    | region(a.trace & !b.trace != 0, CA)
                    | region(b.trace & !a.trace != 0, BC)
                    | region(a.trace | b.trace != self.full, C)
                    | region(apart & (a.outside != 0), A)
                    | region(apart & (b.outside != 0), B)
                    | region(same & (b.outside != 0), AB)
            } else {
                self.pattern(a, &b)
            };
            let tally = &mut tally[pattern as usize % 128];
            (0..3).for_each(|place| tally[place] += sums[place].wrapping_add(count.wrapping_mul(terms[place])));
        }
    }

    /// From the vertices themselves.
    fn pattern(&self, a: &Shape, b: &Shape) -> u8 {
        let (one, other) = (&self.timeline.sets[a.set as usize], &self.timeline.sets[b.set as usize]);
        let (mut i, mut j, mut both) = (0, 0, 0);
        while i < one.len() && j < other.len() {
            let (x, y) = (one[i], other[j]);
            (i, j, both) = (i + usize::from(x <= y), j + usize::from(y <= x), both + usize::from(x == y));
        }
        let [ca, bc, abc] = if self.vertices.len() <= 64 {
            [a.trace, b.trace, a.trace & b.trace].map(|trace| trace.count_ones() as usize)
        } else {
            let inside = |vertex: &&u32| self.vertices.binary_search(vertex).is_ok();
            let common = one.iter().filter(inside).filter(|vertex| other.binary_search(vertex).is_ok());
            [one.iter().filter(inside).count(), other.iter().filter(inside).count(), common.count()]
        };
        pattern_of([one.len(), other.len(), self.vertices.len()], [both, bc, ca], abc)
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
