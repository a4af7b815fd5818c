//! The rounds of peeling in blocks. They have the phases of the other peeler, with multiplicities.
//!
//! All that is called from [`Peeler::run`] is inlined, so that it is compiled with the vector instructions of the caller.

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Monitor, NONE, Result};

use super::super::heap::RadixHeap;
use super::matrix::{Matrix, Pattern, UNWATCHED};
use crate::simd::Lanes;

/// A floor leaves a support one part in this many of its way down to k. On dense data k rises faster than supports sink,
/// and a half would have pairs examined twice as often.
const ROOM: i32 = 8;
/// This count of remaining pin pairs marks a pin that has been peeled.
const PEELED: u16 = u16::MAX;

#[derive(Clone, Copy)]
struct Pin {
    set: u32,
    vertex: u16,
    /// How many of its pin pairs have not been dropped.
    remaining: u16,
}

#[derive(Clone, Copy)]
struct Set {
    /// The place of its first pin, here and among the levels that are returned.
    first: u32,
    first_level: u32,
    multiplicity: u32,
    /// The number of its pins, and of those that remain.
    len: u16,
    size: u16,
}

/// The sets to peel.
#[derive(Default)]
pub(super) struct Sets {
    sets: Vec<Set>,
    pins: Vec<Pin>,
}

impl Sets {
    #[inline]
    pub(super) fn push(&mut self, vertices: impl ExactSizeIterator<Item = u16>, multiplicity: u32, first_level: usize) {
        let (set, first, len) = (self.sets.len() as u32, self.pins.len() as u32, vertices.len() as u16);
        self.sets.push(Set { first, first_level: first_level as u32, multiplicity, len, size: len });
        self.pins.extend(vertices.map(|vertex| Pin { set, vertex, remaining: len - 1 }));
    }

    /// Visits each pin pair with its set, its two pins and their vertices.
    #[inline(always)]
    fn for_each_pin_pair(&self, mut visit: impl FnMut(&Set, [u32; 2], [u16; 2])) {
        for set in &self.sets {
            let pins = &self.pins[set.first as usize..][..set.len.into()];
            for (high, one) in (set.first..).zip(pins).skip(1) {
                for (low, other) in (set.first..high).zip(pins) {
                    visit(set, [low, high], [other.vertex, one.vertex]);
                }
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Pair {
    /// Its two vertices, the one with more pin pairs first, and its cell in the row of each.
    ends: [u16; 2],
    cells: [u32; 2],
    /// The floor and the slacks of the two cells add up to the support, less `largest` − 2.
    floor: i32,
    /// No set with a remaining pin pair on the pair is larger.
    largest: u32,
    /// Where its remaining pin pairs start, and how many they are.
    start: u32,
    len: u32,
    /// What the current round takes off m.
    lost: u32,
}

pub(super) struct Peeler<'a> {
    query: TrussQuery,
    sets: Vec<Set>,
    pins: Vec<Pin>,
    matrix: Matrix,
    pairs: Vec<Pair>,
    /// The pair in each cell.
    pair_in: Vec<u32>,
    pin_pairs: Vec<[u32; 2]>,
    heap: RadixHeap,
    /// The pins that have lost their last pin pair, and the pairs whose m sinks in this round.
    to_peel: Vec<u32>,
    weakened: Vec<u32>,
    round: u32,
    found: &'a mut PinLevels,
}

impl<'a> Peeler<'a> {
    /// Writes the levels and rounds of the sets' pins. Returns false if the supports are too large for 32 bits.
    #[inline(always)]
    pub(super) fn run(
        lanes: impl Lanes<Vector = [u32; 8]>,
        sets: Sets,
        vertices: usize,
        query: TrussQuery,
        found: &'a mut PinLevels,
        monitor: &Monitor,
    ) -> Result<bool> {
        let Some(mut peeler) = Self::new(sets, vertices, query, found) else { return Ok(false) };
        monitor.begin(peeler.pairs.len() as u64 + peeler.pin_pairs.len() as u64);
        // For a single truss, one peeling at this k is all.
        let only = query.only.map(|level| (level.min(1 << 30) as i32) - 2);
        let (mut worklist, mut sunk, mut unreported) = (Vec::new(), Vec::new(), 0);
        for at in 0..peeler.pairs.len() {
            let Pair { ends, largest, .. } = peeler.pairs[at];
            let weakest = peeler.matrix.support(lanes, ends) as i32 + 2 - largest as i32;
            let floor = only.map_or(weakest - weakest / ROOM, |k| weakest.min(k + 1));
            peeler.set_floor(at, weakest, floor);
            match only {
                Some(k) => worklist.extend((weakest <= k).then_some(at as u32)),
                None => peeler.heap.push(floor as u64, at as u32),
            }
            if at % 1024 == 1023 {
                monitor.advance(1024)?;
            }
        }
        let mut k = only.unwrap_or(0);
        loop {
            for pair in worklist.drain(..) {
                peeler.examine(pair as usize, k);
            }
            if peeler.to_peel.is_empty() {
                let pairs = &peeler.pairs;
                let is_current =
                    |floor: u64, at: u32| (pairs[at as usize].floor == floor as i32) & (pairs[at as usize].len > 0);
                let Some(next) = peeler.heap.pop(is_current, &mut worklist) else { return Ok(true) };
                k = next as i32;
                continue;
            }
            peeler.remove_pins(k);
            for at in peeler.weakened.drain(..) {
                let pair = &mut peeler.pairs[at as usize];
                peeler.matrix.weaken(lanes, (pair.ends, pair.cells), std::mem::take(&mut pair.lost), &mut sunk);
                unreported += 1;
                if unreported == 1024 {
                    monitor.advance(std::mem::take(&mut unreported))?;
                }
            }
            worklist.extend(sunk.drain(..).map(|cell| peeler.pair_in[cell as usize]));
        }
    }

    #[inline(always)]
    fn new(sets: Sets, vertices: usize, query: TrussQuery, found: &'a mut PinLevels) -> Option<Self> {
        let mut pattern = Pattern::new(vertices);
        sets.for_each_pin_pair(
            #[inline(always)]
            |_, _, [one, other]| {
                pattern.add(one, other);
                pattern.add(other, one);
            },
        );
        let mut matrix = Matrix::new(pattern);
        let (mut pairs, mut pair_in, mut numbers) = (Vec::new(), vec![NONE; matrix.cells()], Vec::new());
        sets.for_each_pin_pair(
            #[inline(always)]
            |set, _, [one, other]| {
                let ends = [one.min(other), one.max(other)];
                let cell = matrix.cell(ends[0], ends[1]);
                if pair_in[cell as usize] == NONE {
                    let cells = [cell, matrix.cell(ends[1], ends[0])];
                    (pair_in[cells[0] as usize], pair_in[cells[1] as usize]) = (pairs.len() as u32, pairs.len() as u32);
                    pairs.push(Pair { ends, cells, ..Pair::default() });
                }
                numbers.push(pair_in[cell as usize]);
                let pair = &mut pairs[pair_in[cell as usize] as usize];
                // Until the matrix is filled, `lost` sums the m.
                (pair.len, pair.lost) = (pair.len + 1, pair.lost + set.multiplicity);
                pair.largest = pair.largest.max(set.len.into());
            },
        );
        let (mut squares, mut end) = (vec![0_u64; vertices], 0);
        for pair in &mut pairs {
            let m = std::mem::take(&mut pair.lost);
            for (vertex, cell) in pair.ends.into_iter().zip(pair.cells) {
                *matrix.m(cell) = m;
                squares[usize::from(vertex)] = squares[usize::from(vertex)].saturating_add(u64::from(m).pow(2));
            }
            end += pair.len;
            pair.start = end;
        }
        if !squares.into_iter().all(Matrix::is_small) {
            return None;
        }
        let (mut pin_pairs, mut numbers) = (vec![[0; 2]; end as usize], numbers.into_iter());
        sets.for_each_pin_pair(
            #[inline(always)]
            |_, pins, _| {
                let pair = &mut pairs[numbers.next().expect("one for each pin pair") as usize];
                pair.start -= 1;
                pin_pairs[pair.start as usize] = pins;
            },
        );
        if let Some(level) = query.only {
            sets.sets.iter().for_each(|set| found.levels[set.first_level as usize..][..set.len.into()].fill(level));
        }
        let (Sets { sets, pins }, (heap, to_peel, weakened)) = (sets, Default::default());
        Some(Self { query, sets, pins, matrix, pairs, pair_in, pin_pairs, heap, to_peel, weakened, round: 0, found })
    }

    /// Shares the room above the floor between the two cells. A triangle mostly loses its side at the vertex with fewer
    /// pin pairs first, so that one's cell gets more.
    #[inline(always)]
    fn set_floor(&mut self, pair: usize, weakest: i32, floor: i32) {
        let (pair, room) = (&mut self.pairs[pair], (weakest - floor) as u32);
        pair.floor = floor;
        *self.matrix.slack(pair.cells[0]) = room / 4;
        *self.matrix.slack(pair.cells[1]) = room - room / 4;
    }

    /// Drops a pair's weak pin pairs, and gives it a floor above `k`.
    #[inline(always)]
    fn examine(&mut self, at: usize, k: i32) {
        let pair = &mut self.pairs[at];
        if pair.len == 0 {
            return;
        }
        let mut weakest =
            pair.floor + *self.matrix.slack(pair.cells[0]) as i32 + *self.matrix.slack(pair.cells[1]) as i32;
        if weakest <= k {
            let (support, mut largest, mut kept) = (weakest + pair.largest as i32 - 2, 2, 0);
            let pin_pairs = &mut self.pin_pairs[pair.start as usize..][..pair.len as usize];
            for place in 0..pin_pairs.len() {
                let pins = pin_pairs[place];
                let size = self.sets[self.pins[pins[0] as usize].set as usize].size;
                if size > 0 && support + 2 - i32::from(size) > k {
                    pin_pairs[kept] = pins;
                    (largest, kept) = (largest.max(size), kept + 1);
                } else if size > 0 {
                    for pin in pins {
                        let remaining = &mut self.pins[pin as usize].remaining;
                        *remaining -= 1;
                        self.to_peel.extend((*remaining == 0).then_some(pin));
                    }
                }
            }
            (pair.len, pair.largest) = (kept as u32, largest.into());
            if kept == 0 {
                return pair.cells.into_iter().for_each(|cell| *self.matrix.slack(cell) = UNWATCHED);
            }
            weakest = support + 2 - i32::from(largest);
        }
        // The old floor serves if only one cell has run out. Else the gap to k shrinks by a factor, which bounds how
        // often a pair is examined by the logarithm of its support.
        let (old, new) = (pair.floor, weakest - (weakest - k) / ROOM);
        let floor = if self.query.only.is_some() {
            k + 1
        } else if k < old && old <= new {
            old
        } else {
            new
        };
        self.set_floor(at, weakest, floor);
        if floor != old && self.query.only.is_none() {
            self.heap.push(floor as u64, at as u32);
        }
    }

    /// Takes away the pins that have lost their last pin pair, and each set that gets too small by that.
    #[inline(always)]
    fn remove_pins(&mut self, k: i32) {
        self.round += 2;
        let level = if self.query.only.is_some() { 0 } else { k as u64 + 1 };
        for pin in self.to_peel.drain(..) {
            let set = &mut self.sets[self.pins[pin as usize].set as usize];
            let (pins, pin) = (&mut self.pins[set.first as usize..][..set.len.into()], (pin - set.first) as usize);
            if pins[pin].remaining == PEELED {
                continue;
            }
            for place in if u64::from(set.size) <= self.query.min_size { 0..pins.len() } else { pin..pin + 1 } {
                let Pin { vertex, remaining, .. } = pins[place];
                if remaining == PEELED {
                    continue;
                }
                (pins[place].remaining, set.size) = (PEELED, set.size - 1);
                self.found.levels[set.first_level as usize + place] = level;
                // Those that go with their set have the round after the others.
                self.found.rounds[set.first_level as usize + place] = self.round + u32::from(remaining > 0);
                for other in pins.iter().filter(|other| other.remaining != PEELED) {
                    let at = self.pair_in[self.matrix.cell(vertex, other.vertex) as usize];
                    let lost = &mut self.pairs[at as usize].lost;
                    self.weakened.extend((*lost == 0).then_some(at));
                    *lost += set.multiplicity;
                }
            }
        }
    }
}
