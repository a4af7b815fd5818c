//! The multigraph that a repair reads. It has the hypergraph's vertices, and an edge for each pin pair.

use std::cmp::Ordering;

use hypertide_core::Spans;
use hypertide_core::backend::{PinLevels, TrussQuery};

use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::{fill_rows, group, map_indices};

/// The room between the places of two rounds of a decomposition, for the pins that a repair peels in between. Equal places
/// do no harm, but make a region larger.
pub(super) const GAP: i64 = 1 << 16;

/// A decomposition is taken to cost as much for each pin pair as reading this many half-pairs. It is a rough figure.
pub(super) const STEPS_A_PIN_PAIR: u64 = 400;

/// A level, and a place among the pins that have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rank {
    pub(super) level: u64,
    pub(super) place: i64,
}

/// Ranks are compared as one number, which takes no branch.
impl Ord for Rank {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let number = |rank: &Self| u128::from(rank.level) << 64 | u128::from(rank.place as u64 ^ 1 << 63);
        number(self).cmp(&number(other))
    }
}

impl PartialOrd for Rank {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A pin pair as one of its vertices has it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HalfPair {
    pub(super) other: u32,
    pub(super) hyperedge: u32,
    /// The lower rank of its two pins.
    pub(super) rank: Rank,
}

impl HalfPair {
    pub(super) fn key(&self) -> u64 {
        u64::from(self.other) << 32 | u64::from(self.hyperedge)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pin {
    pub(super) vertex: u32,
    pub(super) rank: Rank,
}

/// The ranked pins of a hypergraph, and their pin pairs by vertex.
#[derive(Debug)]
pub(super) struct Graph {
    pub(super) query: TrussQuery,
    /// The pins of each hyperedge, ascending.
    pub(super) pins: Spans<Pin>,
    /// The half-pairs of each vertex by ascending key. Hyperedges that are too small for any truss have none.
    pub(super) rows: Spans<HalfPair>,
}

/// Returns the places of each two of some pins, the lower first.
pub(super) fn pin_pairs(pins: &[Pin]) -> impl Iterator<Item = [usize; 2]> + use<> {
    (1..pins.len()).flat_map(|high| (0..high).map(move |low| [low, high]))
}

impl Graph {
    pub(super) fn new(all: &PinLevels, vertices: usize, query: TrussQuery) -> Self {
        let rank = |at: usize| Rank { level: all.levels[at], place: GAP * i64::from(all.rounds[at]) };
        let (offsets, items) = (all.members.offsets(), all.members.items());
        let pins = map_indices(items.len(), |at| Pin { vertex: items[at], rank: rank(at) });
        // Each vertex gets its hyperedges, each with its first pin and the number of half-pairs that the vertex has in
        // it.
        let (starts, holders) = group(offsets, items, vertices, |hyperedge, _| {
            let size = offsets[hyperedge + 1] - offsets[hyperedge];
            (offsets[hyperedge], hyperedge as u32, if size as u64 >= query.min_size { size as u32 - 1 } else { 0 })
        });
        let places = |vertex: usize| starts[vertex]..starts[vertex + 1];
        let length = |vertex: usize| holders[places(vertex)].iter().map(|&(.., others)| others as usize).sum();
        let (starts, mut halves) = fill_rows(vertices, length, |vertex, row: &mut [HalfPair]| {
            let mut cells = row.iter_mut();
            for at in places(vertex) {
                let ((first, hyperedge, others), ahead) = (holders[at], holders.get(at + 8).map_or(0, |ahead| ahead.0));
                [0, 2, 4].into_iter().for_each(|line| prefetch(&pins, ahead + line));
                let pins = &pins[first..=first + others as usize];
                let Some(own) = pins.iter().find(|pin| pin.vertex == vertex as u32) else { continue };
                for (pin, cell) in pins.iter().filter(|pin| pin.vertex != own.vertex).zip(&mut cells) {
                    *cell = HalfPair { other: pin.vertex, hyperedge, rank: pin.rank.min(own.rank) };
                }
            }
            row.sort_unstable_by_key(HalfPair::key);
        });
        // Rows that grow move to the end. With room there, the first insertion does not copy them all.
        halves.reserve(halves.len());
        Self { query, pins: Spans::from_parts(offsets, pins), rows: Spans::from_parts(&starts, halves) }
    }

    /// Returns whether a hyperedge of this size can be in a truss.
    pub(super) fn admits(&self, size: usize) -> bool {
        size as u64 >= self.query.min_size
    }

    /// Estimates the half-pairs that are read to find the triangles on all pin pairs of a hyperedge with these vertices.
    /// Each pair takes about three steps for each half-pair in its shorter row, so the longest row does not count.
    pub(super) fn steps(&self, vertices: impl ExactSizeIterator<Item = u32> + Clone) -> u64 {
        // The rows may not have this hyperedge yet.
        let lengths = vertices.clone().map(|vertex| self.rows.len_of(vertex).max(vertices.len() - 1) as u64);
        let shorter = lengths.clone().sum::<u64>() - lengths.max().unwrap_or(0);
        shorter.saturating_mul(3 * vertices.len() as u64) / 2
    }

    /// Returns the [`steps`](Self::steps) of a hyperedge that the graph has.
    pub(super) fn steps_of(&self, hyperedge: u32) -> u64 {
        self.steps(self.admitted(hyperedge).iter().map(|pin| pin.vertex))
    }

    /// Returns whether this many [`steps`](Self::steps) cost about as much as decomposing again. A few never do.
    pub(super) fn is_too_much(&self, steps: u64) -> bool {
        steps / STEPS_A_PIN_PAIR > self.rows.items() as u64 / 2 + (1 << 12)
    }

    /// Prefetches the pins and the rows of the hyperedges that come soon after index `at`, of `len`.
    #[inline]
    pub(super) fn prefetch_after(&self, at: usize, len: usize, hyperedge: impl Fn(usize) -> u32) {
        look_ahead::<4>(at, len, 1, |stage, at| self.prefetch(hyperedge(at), stage));
    }

    /// Runs one of the four stages of prefetching a hyperedge. Each reads what the one before has fetched.
    #[inline]
    pub(super) fn prefetch(&self, hyperedge: u32, stage: usize) {
        let vertices = || self.pins.get(hyperedge).iter().take(16).map(|pin| pin.vertex);
        let lines = |len: usize| (0..len.min(48)).step_by(2);
        match stage {
            0 => self.pins.prefetch_span(hyperedge, prefetch_address),
            1 => lines(self.pins.len_of(hyperedge)).for_each(|at| prefetch(self.pins.get(hyperedge), at)),
            2 => vertices().for_each(|vertex| self.rows.prefetch_span(vertex, prefetch_address)),
            _ => vertices()
                .map(|vertex| self.rows.get(vertex))
                .for_each(|row| lines(row.len()).for_each(|at| prefetch(row, at))),
        }
    }

    /// Returns the half-pairs between two vertices, from the shorter of their rows.
    #[inline]
    pub(super) fn halves(&self, [one, other]: [u32; 2]) -> &[HalfPair] {
        let (from, to) = if self.rows.len_of(one) <= self.rows.len_of(other) { (one, other) } else { (other, one) };
        let row = &self.rows[from];
        let rest = &row[row.partition_point(|half| half.other < to)..];
        &rest[..rest.iter().take_while(|half| half.other == to).count()]
    }

    /// Returns the pins of a hyperedge, or none if it is too small for any truss.
    #[inline]
    pub(super) fn admitted(&self, hyperedge: u32) -> &[Pin] {
        Some(self.pins.get(hyperedge)).filter(|pins| self.admits(pins.len())).unwrap_or_default()
    }

    /// Estimates the nanoseconds that it takes to examine a hyperedge.
    pub(super) fn cost(&self, hyperedge: u32) -> u64 {
        100 + 40 * (self.pins.len_of(hyperedge) as u64).pow(2)
    }

    /// Gives a hyperedge's pins these ranks.
    pub(super) fn set_ranks(&mut self, hyperedge: u32, ranks: &[Rank]) {
        let pins = self.pins.get_mut(hyperedge);
        for [low, high] in pin_pairs(pins) {
            let rank = ranks[low].min(ranks[high]);
            if rank != pins[low].rank.min(pins[high].rank) {
                for [from, to] in [[low, high], [high, low]] {
                    let (row, half) =
                        (self.rows.get_mut(pins[from].vertex), HalfPair { other: pins[to].vertex, hyperedge, rank });
                    row[row.partition_point(|other| other.key() < half.key())] = half;
                }
            }
        }
        pins.iter_mut().zip(ranks).for_each(|(pin, &rank)| pin.rank = rank);
    }

    /// Returns, for each common neighbour of two vertices, the half-pairs of each of the two to it.
    #[inline(always)]
    pub(super) fn triangles(&self, ends: [u32; 2]) -> impl Iterator<Item = [&[HalfPair]; 2]> {
        let (mut one, mut other) = (self.rows.get(ends[0]), self.rows.get(ends[1]));
        let search = one.len().max(other.len()) > 32 * one.len().min(other.len());
        std::iter::from_fn(
            #[inline(always)]
            move || {
                loop {
                    let (x, y) = (one.first()?.other, other.first()?.other);
                    if x == y {
                        let run = |row: &[HalfPair]| row.iter().take_while(|half| half.other == x).count();
                        return Some([one.split_off(..run(one))?, other.split_off(..run(other))?]);
                    }
                    let below = |row: &[HalfPair], bound: u32| match row.first_chunk::<4>() {
                        _ if search && row[0].other < bound => row.partition_point(|half| half.other < bound),
                        Some(four) => four.iter().map(|half| usize::from(half.other < bound)).sum(),
                        None => usize::from(row[0].other < bound),
                    };
                    (one, other) = (&one[below(one, y)..], &other[below(other, x)..]);
                }
            },
        )
    }

    /// Visits the pin pairs whose support changes when that of `hyperedge` on the vertices `ends` moves between the
    /// keys `low` and `high`. A pin pair counts only triangles whose other two sides have at least its own key. So
    /// these are the sides with a key in `(low, high]` whose opposite side has a pin pair that is no lower.
    #[inline]
    pub(super) fn for_each_dependent<K: Copy + Ord>(
        &self,
        hyperedge: u32,
        ends: [u32; 2],
        [low, high]: [K; 2],
        key: impl Fn(&HalfPair) -> K,
        mut visit: impl FnMut(u32, [u32; 2]),
    ) {
        for runs in self.triangles(ends) {
            for side in 0..2 {
                let top = runs[1 - side].iter().map(&key).fold(low, K::max).min(high);
                let depends = |half: &&HalfPair| low < key(half) && key(half) <= top && half.hyperedge != hyperedge;
                runs[side].iter().filter(depends).for_each(|half| visit(half.hyperedge, [ends[side], half.other]));
            }
        }
    }

    /// Returns the support of a pair among the pins of at least this rank, or no less than `enough` of it.
    pub(super) fn support(&self, ends: [u32; 2], rank: Rank, enough: u64) -> u64 {
        let (mut support, count) = (0, |run: &[HalfPair]| run.iter().filter(|half| half.rank >= rank).count() as u64);
        for [one, other] in self.triangles(ends) {
            support += count(one) * count(other);
            if support >= enough {
                break;
            }
        }
        support
    }
}

/// Drops the repeats from a long worklist, each time that it has doubled.
pub(super) fn dedup_if_doubled<T: Ord>(items: &mut Vec<T>) {
    if items.len() > 1 << 16 && items.len() > items.capacity() / 4 * 3 {
        items.sort_unstable();
        items.dedup();
        items.reserve(items.len());
    }
}
