//! The wedges of a stream, by the classes of their ends.
//!
//! A tile is as many classes as a vector has lanes. One pass over the stream takes prefix sums of each lane's events
//! and their terms. A second pairs each event with all those of the tile in its window, by a difference of two sums.

use hypertide_core::temporal::Table;
use hypertide_core::venn::{A, ABC, B, BC, C, CA};
use hypertide_core::{Monitor, NONE, Result};

use super::Tuning;
use super::patterns::{exchanged, region};
use super::stream::{Step, Stream};
use crate::memory::grow;
use crate::simd::{Lanes, Level, MAX_LANES, Portable};

#[derive(Debug, Default)]
pub(super) struct Wedges {
    narrow: Tiles<[u32; 8]>,
    wide: Tiles<[u64; 4]>,
    widest: Tiles<[u128; 2]>,
}

impl Wedges {
    /// Adds the stream's wedges to the table. Sums may wrap on the way, so the lanes need only hold the results.
    pub(super) fn count(
        &mut self,
        stream: &Stream,
        tuning: Tuning,
        simd: Level,
        table: &mut Table,
        monitor: &Monitor,
    ) -> Result<()> {
        let most = u128::from((stream.steps().len() as u64).pow(2) / 2) * u128::from(stream.centres());
        match ((u128::BITS - most.leading_zeros()).max(tuning.least_bits), simd.lanes()) {
            (..=32, Some(lanes)) => self.narrow.count(lanes, simd, stream, table, monitor),
            (..=32, None) => self.narrow.count(Portable::<32>, simd, stream, table, monitor),
            (33..=64, _) => self.wide.count(Portable::<64>, simd, stream, table, monitor),
            _ => self.widest.count(Portable::<128>, simd, stream, table, monitor),
        }
    }
}

/// For each lane, a number of events and the sums of their three terms.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Sums<V> {
    count: V,
    terms: [V; 3],
}

/// For each lane, its wedges with one class, by the place of the centre.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Counts<V>([V; 3]);

/// The classes that are in the lanes of a vector. The lanes from `len` on have `NONE`.
#[derive(Clone, Copy, Debug)]
struct Tile {
    classes: [u32; MAX_LANES],
    len: usize,
}

#[derive(Debug, Default)]
struct Tiles<V> {
    /// The sums over the events before each place in the stream.
    prefixes: Vec<Sums<V>>,
    /// The counts of each class. They are zero between uses.
    counts: Vec<Counts<V>>,
    /// For each vertex of the centre, 1 in the lanes whose traces hold it.
    holds: Vec<V>,
    /// For each trace, the number of vertices that it shares with each lane.
    overlaps: Vec<V>,
}

impl<V: Copy + Default> Tiles<V> {
    /// Adds the wedges, a tile at a time. A wedge counts if its earlier end has changed, or else if its later end has.
    /// So only changed classes get lanes.
    fn count<L: Lanes<Vector = V>>(
        &mut self,
        lanes: L,
        simd: Level,
        stream: &Stream,
        table: &mut Table,
        monitor: &Monitor,
    ) -> Result<()> {
        grow(&mut self.prefixes, stream.steps().len() + 1);
        grow(&mut self.counts, stream.classes.len());
        grow(&mut self.holds, stream.centre_size as usize);
        grow(&mut self.overlaps, stream.traces.nodes.len());
        let mut changed = (0..).zip(&stream.classes).filter(|(_, class)| class.has_changed);
        loop {
            let mut tile = Tile { classes: [NONE; MAX_LANES], len: 0 };
            for (lane, (number, _)) in tile.classes[..L::LEN].iter_mut().zip(&mut changed) {
                (*lane, tile.len) = (number, tile.len + 1);
            }
            if tile.len == 0 {
                return Ok(());
            }
            simd.run(
                #[inline(always)]
                || {
                    self.find_overlaps(lanes, stream, tile);
                    pair::<L, true>(lanes, stream.steps(), tile, &mut self.prefixes, &mut self.counts);
                    self.tabulate::<L, true>(lanes, stream, tile, table);
                    if !stream.has_changed {
                        pair::<L, false>(lanes, stream.steps(), tile, &mut self.prefixes, &mut self.counts);
                        self.tabulate::<L, false>(lanes, stream, tile, table);
                    }
                },
            );
            if stream.steps().len() >= 1 << 10 {
                monitor.advance(0)?;
            }
        }
    }

    #[inline(always)]
    fn find_overlaps<L: Lanes<Vector = V>>(&mut self, lanes: L, stream: &Stream, tile: Tile) {
        let (holds, overlaps) = (&mut self.holds[..stream.centre_size as usize], &mut self.overlaps[..]);
        for &class in &tile.classes[..tile.len] {
            let lane = lanes.where_equal(lanes.load(&tile.classes), lanes.splat(class.into()), lanes.splat(1));
            for place in stream.traces.places(stream.classes[class as usize].trace) {
                holds[place] = lanes.add(holds[place], lane);
            }
        }
        for (at, node) in stream.traces.nodes.iter().enumerate().skip(1) {
            overlaps[at] = lanes.add(overlaps[node.parent as usize], holds[node.place as usize]);
        }
        holds.fill(V::default());
    }

    /// Moves what `pair` has counted to the table. The patterns are those of `regions_inside`, a tile at a time.
    #[inline(always)]
    fn tabulate<L: Lanes<Vector = V>, const EARLIER: bool>(
        &mut self,
        lanes: L,
        stream: &Stream,
        tile: Tile,
        table: &mut Table,
    ) {
        let (mut sizes, mut outsides) = ([0; MAX_LANES], [0; MAX_LANES]);
        for (lane, &class) in tile.classes[..tile.len].iter().enumerate() {
            let class = stream.classes[class as usize];
            (sizes[lane], outsides[lane]) = (class.trace_size, region(class.has_outside, A));
        }
        let (a, outsides) = (lanes.load(&sizes), lanes.load(&outsides));
        for (class, counts) in stream.classes.iter().zip(&mut self.counts) {
            let (b, both) = (lanes.splat(class.trace_size.into()), self.overlaps[class.trace as usize]);
            let not_in_b = lanes.splat((stream.centre_size - class.trace_size).into());
            let all_inside = region(true, ABC | CA | BC | C);
            let mut patterns = lanes.add(outsides, lanes.splat((all_inside | region(class.has_outside, B)).into()));
            let empty_if_equal =
                [(ABC, both, lanes.splat(0)), (CA, a, both), (BC, b, both), (C, lanes.sub(a, both), not_in_b)];
            for (region, one, other) in empty_if_equal {
                patterns = lanes.sub(patterns, lanes.where_equal(one, other, lanes.splat(region.into())));
            }
            for lane in 0..if EARLIER || !class.has_changed { tile.len.min(L::LEN) } else { 0 } {
                let pattern = lanes.get(&patterns, lane) as u32;
                let totals = &mut table[if EARLIER { pattern } else { exchanged(pattern) } as usize % 128];
                for (total, counts) in totals.iter_mut().zip(&counts.0) {
                    *total += lanes.get(counts, lane);
                }
            }
            *counts = Counts::default();
        }
    }
}

/// Counts the wedges that have one end in the tile: the earlier end if `EARLIER`, and otherwise the later.
#[inline(always)]
fn pair<L: Lanes, const EARLIER: bool>(
    lanes: L,
    steps: &[Step],
    tile: Tile,
    prefixes: &mut [Sums<L::Vector>],
    counts: &mut [Counts<L::Vector>],
) {
    let terms = |step: &Step, earlier| if earlier { step.terms_as_earlier() } else { step.terms_as_later() };
    let (tile, zero) = (lanes.load(&tile.classes), lanes.splat(0));
    let mut sums = Sums { count: zero, terms: [zero; 3] };
    for (step, prefix) in steps.iter().zip(&mut prefixes[1..]) {
        let class = lanes.splat(step.class.into());
        sums.count = lanes.add(sums.count, lanes.where_equal(tile, class, lanes.splat(1)));
        for (sum, term) in sums.terms.iter_mut().zip(terms(step, EARLIER)) {
            *sum = lanes.add(*sum, lanes.where_equal(tile, class, lanes.splat(term)));
        }
        *prefix = sums;
    }
    for step in steps {
        let window = if EARLIER { &step.bounds[..2] } else { &step.bounds[2..] };
        let (from, to) = (&prefixes[window[0] as usize], &prefixes[window[1] as usize]);
        let (count, terms) = (lanes.sub(to.count, from.count), terms(step, !EARLIER));
        for (place, total) in counts[step.class as usize].0.iter_mut().enumerate() {
            let of_window = lanes.sub(to.terms[place], from.terms[place]);
            *total = lanes.add(*total, lanes.add(of_window, lanes.mul(count, lanes.splat(terms[place]))));
        }
    }
}
