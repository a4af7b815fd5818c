//! The wedges of a stream, by the classes of their ends.
//!
//! A tile is as many classes as a vector has lanes. One pass over the stream takes prefix sums of each lane's events and
//! their terms. A second pass pairs each event with all those of the tile in its window, by a difference of two sums.

use std::array::from_fn;
use std::num::Wrapping;
use std::ops::{Add, BitAnd, Mul, Sub};

use hypertide_core::venn::{A, B};
use hypertide_core::{Monitor, NONE, Result};

use super::Tuning;
use super::census::{Table, exchanged, region, regions_inside};
use super::stream::{Step, Stream};

/// An integer that wraps. Sums may wrap on the way, as long as each count of wedges fits.
trait Lane: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + BitAnd<Output = Self> {
    fn wrap(value: i64) -> Self;
    fn widen(self) -> u128;
}

macro_rules! lanes {
    ($($integer:ty),*) => {$(
        impl Lane for Wrapping<$integer> {
            #[inline(always)]
            fn wrap(value: i64) -> Self {
                Self(value as $integer)
            }

            #[inline(always)]
            fn widen(self) -> u128 {
                self.0.into()
            }
        }
    )*};
}
lanes!(u32, u64, u128);

#[derive(Debug, Default)]
pub(super) struct Wedges {
    narrow: Tiles<Wrapping<u32>, 8>,
    wide: Tiles<Wrapping<u64>, 4>,
    widest: Tiles<Wrapping<u128>, 2>,
}

impl Wedges {
    /// Adds the stream's wedges to the table, in the narrowest integers that are sure to hold them.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        stream: &Stream,
        tuning: Tuning,
        table: &mut Table,
        monitor: &Monitor,
    ) -> Result<()> {
        let most = (stream.steps.len() as u128).pow(2) / 2 * u128::from(stream.centres());
        match (u128::BITS - most.leading_zeros()).max(tuning.least_bits) {
            ..=32 => self.narrow.count(stream, table, monitor),
            33..=64 => self.wide.count(stream, table, monitor),
            _ => self.widest.count(stream, table, monitor),
        }
    }
}

/// For each lane, a number of events and the sums of their three terms.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Sums<T, const LANES: usize> {
    count: [T; LANES],
    terms: [[T; LANES]; 3],
}

#[derive(Debug, Default)]
struct Tiles<T, const LANES: usize> {
    /// The sums over the events before each place in the stream.
    prefixes: Vec<Sums<T, LANES>>,
    /// The wedges between each class and each lane, by the place of the centre.
    wedges: Vec<[[T; LANES]; 3]>,
    /// For each vertex of the centre, 1 in the lanes whose traces hold it.
    holds: Vec<[u32; LANES]>,
    /// For each trace, the number of vertices that it shares with each lane.
    overlaps: Vec<[u32; LANES]>,
}

impl<T: Lane, const LANES: usize> Tiles<T, LANES> {
    /// A wedge counts if its earlier end has changed, or else if its later end has. So only changed classes get lanes.
    #[inline(always)]
    fn count(&mut self, stream: &Stream, table: &mut Table, monitor: &Monitor) -> Result<()> {
        let all_changed = stream.classes.iter().all(|class| class.has_changed);
        let mut changed = (0..).zip(&stream.classes).filter(|(_, class)| class.has_changed).map(|(number, _)| number);
        loop {
            let (mut tile, mut lanes) = ([NONE; LANES], 0);
            for (lane, class) in tile.iter_mut().zip(&mut changed) {
                (*lane, lanes) = (class, lanes + 1);
            }
            if lanes == 0 {
                return Ok(());
            }
            self.find_overlaps(stream, &tile[..lanes]);
            self.pair::<true>(stream, tile);
            self.tabulate::<true>(stream, &tile[..lanes], table);
            if !all_changed {
                self.pair::<false>(stream, tile);
                self.tabulate::<false>(stream, &tile[..lanes], table);
            }
            if stream.steps.len() >= 1 << 10 {
                monitor.advance(0)?;
            }
        }
    }

    #[inline(always)]
    fn find_overlaps(&mut self, stream: &Stream, tile: &[u32]) {
        self.holds.clear();
        self.holds.resize(stream.centre_size as usize, [0; LANES]);
        for (lane, &class) in tile.iter().enumerate() {
            stream.traces.places(stream.classes[class as usize].trace).for_each(|place| self.holds[place][lane] = 1);
        }
        self.overlaps.resize(stream.traces.nodes.len(), [0; LANES]);
        for (at, node) in stream.traces.nodes.iter().enumerate().skip(1) {
            let (parent, added) = (self.overlaps[node.parent as usize], self.holds[node.place as usize]);
            self.overlaps[at] = from_fn(|lane| parent[lane] + added[lane]);
        }
    }

    /// Counts the wedges that have one end in the tile: the earlier end if `EARLIER`, and otherwise the later.
    #[inline(always)]
    fn pair<const EARLIER: bool>(&mut self, stream: &Stream, tile: [u32; LANES]) {
        let terms_of = |step: &Step, earlier| if earlier { step.terms_as_earlier() } else { step.terms_as_later() };
        let zero = [T::default(); LANES];
        let mut sums = Sums { count: zero, terms: [zero; 3] };
        if self.prefixes.len() <= stream.steps.len() {
            self.prefixes.resize(stream.steps.len() + 1, sums);
        }
        for (step, prefix) in stream.steps.iter().zip(&mut self.prefixes[1..]) {
            let mask: [T; LANES] = from_fn(|lane| T::wrap(-i64::from(tile[lane] == step.class)));
            sums.count = from_fn(|lane| sums.count[lane] - mask[lane]);
            for (sums, term) in sums.terms.iter_mut().zip(terms_of(step, EARLIER)) {
                *sums = from_fn(|lane| sums[lane] + (mask[lane] & T::wrap(term)));
            }
            *prefix = sums;
        }
        self.wedges.clear();
        self.wedges.resize(stream.classes.len(), [zero; 3]);
        let (prefixes, wedges) = (&self.prefixes[..], &mut self.wedges[..]);
        for step in &stream.steps {
            let window = if EARLIER { &step.bounds[..2] } else { &step.bounds[2..] };
            let (from, to) = (&prefixes[window[0] as usize], &prefixes[window[1] as usize]);
            let count: [T; LANES] = from_fn(|lane| to.count[lane] - from.count[lane]);
            let (terms, wedges) = (terms_of(step, !EARLIER), &mut wedges[step.class as usize]);
            let mut new = *wedges;
            for (place, new) in new.iter_mut().enumerate() {
                let (from, to, term) = (from.terms[place], to.terms[place], T::wrap(terms[place]));
                *new = from_fn(|lane| new[lane] + to[lane] - from[lane] + count[lane] * term);
            }
            *wedges = new;
        }
    }

    /// Adds what `pair` has counted to the table.
    #[inline(always)]
    fn tabulate<const EARLIER: bool>(&self, stream: &Stream, tile: &[u32], table: &mut Table) {
        let (mut sizes, mut outsides) = ([0; LANES], [0; LANES]);
        for (lane, &class) in tile.iter().enumerate() {
            let class = stream.classes[class as usize];
            (sizes[lane], outsides[lane]) = (class.trace_size, region(class.has_outside, A));
        }
        for (class, wedges) in
            stream.classes.iter().zip(&self.wedges).filter(|(class, _)| EARLIER || !class.has_changed)
        {
            let overlaps = self.overlaps[class.trace as usize];
            let patterns: [u32; LANES] = from_fn(|lane| {
                let inside = regions_inside(stream.centre_size, sizes[lane], class.trace_size, overlaps[lane]);
                let pattern = inside | outsides[lane] | region(class.has_outside, B);
                if EARLIER { pattern } else { exchanged(pattern) }
            });
            for (lane, &pattern) in patterns.iter().enumerate().take(tile.len()) {
                for (total, wedges) in table[pattern as usize % 128].iter_mut().zip(wedges) {
                    *total += wedges[lane].widen();
                }
            }
        }
    }
}
