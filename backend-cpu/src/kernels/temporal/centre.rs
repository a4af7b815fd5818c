//! The patterns that pairs of sets make with one centre. The centre is C, the later event B, the earlier A.

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, pattern_of};
use hypertide_core::{Lists, NONE};
use rustc_hash::FxHashMap;

use super::window::{Sums, Window};
use crate::kernels::sets::signature;
use crate::marks::ThinMarks;

/// Triples by pattern, and by whether the centre is first, second or last. Numbers wrap on the way.
pub(super) type Tally = [[u64; 3]; 128];

/// How a set lies to the centre. For a centre of over 64 vertices, no set has a trace, and all seem to meet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    /// The centre's vertices that it holds.
    trace: u64,
    /// The signature of its other vertices.
    outside: u64,
    set: u32,
    /// Its place among the shapes.
    number: u32,
    /// Twice the number of its trace, plus 1 if it has an outside.
    class: u32,
}

#[derive(Debug, Default)]
pub(super) struct Centre {
    set: usize,
    size: usize,
    /// Its first vertices, and then `NONE`.
    few: [u32; SMALL],
    /// Those met so far; and by set, one more than its place there.
    shapes: Vec<Shape>,
    numbers: ThinMarks<u32>,
    /// The number of each trace, if the centre is too large for a trace to be its own.
    traces: FxHashMap<u64, u32>,
}

/// The largest centre whose traces are their own numbers.
const SMALL: usize = 8;

#[inline]
fn region(present: bool, region: u8) -> usize {
    usize::from(present) * usize::from(region)
}

impl Shape {
    #[inline(always)]
    pub(super) fn enter(&self, window: &mut Window, terms: [u64; 3]) {
        window.by_class.enter(self.class, self.trace, terms);
        if self.outside != 0 {
            window.by_set.enter(self.number, self.outside, terms);
        }
    }

    #[inline(always)]
    pub(super) fn leave(&self, window: &mut Window, terms: [u64; 3]) {
        window.by_class.leave(self.class, terms);
        if self.outside != 0 {
            window.by_set.leave(self.number, terms);
        }
    }
}

impl Centre {
    pub(super) fn start(&mut self, sets: &Lists, set: usize) {
        (self.set, self.size) = (set, sets[set].len());
        self.few = std::array::from_fn(|nth| sets[set].get(nth).copied().unwrap_or(NONE));
        self.forget();
        self.traces.clear();
    }

    fn forget(&mut self) {
        if !self.shapes.is_empty() {
            self.numbers.clear(self.shapes.drain(..).map(|shape| shape.set));
        }
    }

    /// Makes room for the shapes of this many more events. Earlier ones are kept where that costs nothing.
    pub(super) fn expect(&mut self, sets: &Lists, events: usize) {
        if self.shapes.is_empty() || !self.numbers.is_plain() {
            self.forget();
            self.numbers.reset(sets.len(), events);
        }
    }

    /// No shape's number is this or more.
    pub(super) fn shapes(&self) -> usize {
        self.shapes.len()
    }

    /// No class is this or more.
    pub(super) fn classes(&self) -> usize {
        2 * self.traces.len().max(1 << SMALL)
    }

    #[inline]
    pub(super) fn shape(&mut self, sets: &Lists, set: u32) -> Shape {
        let place = self.numbers.place(set);
        if self.numbers.values[place] == 0 {
            let shape = self.new_shape(sets, set);
            self.shapes.push(shape);
            self.numbers.values[place] = self.shapes.len() as u32;
        }
        self.shapes[self.numbers.values[place] as usize - 1]
    }

    fn new_shape(&mut self, sets: &Lists, set: u32) -> Shape {
        let (mut trace, mut outside) = (0, if self.size > 64 { u64::MAX } else { 0 });
        for &vertex in if self.size > 64 { &[] } else { &sets[set as usize] } {
            let bit = match self.size {
                ..=SMALL => (0..SMALL).fold(0, |bit, nth| bit | u32::from(self.few[nth] == vertex) << nth).into(),
                _ => sets[self.set].binary_search(&vertex).map_or(0, |place| 1 << place),
            };
            trace |= bit;
            outside |= signature([vertex]) * u64::from(bit == 0);
        }
        let next = self.traces.len() as u32;
        let number = if self.size <= SMALL { trace as u32 } else { *self.traces.entry(trace).or_insert(next) };
        Shape { trace, outside, set, number: self.shapes.len() as u32, class: 2 * number + u32::from(outside != 0) }
    }

    /// Adds the triples of an event, which has these terms, with those in a window.
    #[inline(always)]
    pub(super) fn add_pairs(&self, sets: &Lists, window: &Window, b: &Shape, terms: [u64; 3], tally: &mut Tally) {
        let full = u64::MAX >> (64 - self.size.min(64));
        let inside = |a: u64| {
            region(a & b.trace != 0, ABC)
                | region(a & !b.trace != 0, CA)
                | region(b.trace & !a != 0, BC)
                | region(a | b.trace != full, C)
        };
        let triples =
            |sums: &Sums| [0, 1, 2].map(|place| sums.terms[place].wrapping_add(sums.count.wrapping_mul(terms[place])));
        let mut add = |pattern: usize, triples: [u64; 3]| {
            let tally = &mut tally[pattern % 128];
            *tally = [0, 1, 2].map(|place| tally[place].wrapping_add(triples[place]));
        };
        let Window { by_class, by_set } = window;
        for ((&class, &trace), sums) in by_class.keys.iter().zip(&by_class.words).zip(&by_class.sums) {
            add(inside(trace) | region(class & 1 != 0, A) | region(b.outside != 0, B), triples(sums));
        }
        for (chunk, words) in if b.outside == 0 { &[][..] } else { &by_set.words }.chunks(64).enumerate() {
            let mut hits = words.iter().rev().fold(0, |hits, word| hits << 1 | u64::from(word & b.outside != 0));
            while hits != 0 {
                let at = 64 * chunk + hits.trailing_zeros() as usize;
                let (a, triples) = (&self.shapes[by_set.keys[at] as usize], triples(&by_set.sums[at]));
                let inside = inside(a.trace);
                add(inside | usize::from(A | B), triples.map(u64::wrapping_neg));
                add(
                    if a.set == b.set && self.size <= 64 { inside | usize::from(AB) } else { self.pattern(sets, a, b) },
                    triples,
                );
                hits &= hits - 1;
            }
        }
    }

    /// From the vertices themselves.
    #[inline(always)]
    fn pattern(&self, sets: &Lists, a: &Shape, b: &Shape) -> usize {
        let (one, other) = (&sets[a.set as usize], &sets[b.set as usize]);
        let (mut i, mut j, mut both) = (0, 0, 0);
        while i < one.len() && j < other.len() {
            let (x, y) = (one[i], other[j]);
            (i, j, both) = (i + usize::from(x <= y), j + usize::from(y <= x), both + usize::from(x == y));
        }
        let [ca, bc, abc] = if self.size <= 64 {
            [a.trace, b.trace, a.trace & b.trace].map(|trace| trace.count_ones() as usize)
        } else {
            let inside = |vertex: &&u32| sets[self.set].binary_search(vertex).is_ok();
            let common = one.iter().filter(inside).filter(|vertex| other.binary_search(vertex).is_ok());
            [one.iter().filter(inside).count(), other.iter().filter(inside).count(), common.count()]
        };
        pattern_of([one.len(), other.len(), self.size], [both, bc, ca], abc).into()
    }
}
