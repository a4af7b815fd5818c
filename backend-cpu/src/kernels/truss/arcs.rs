//! The links of a hypergraph with their levels, by vertex: what a repair reads.

use hypertide_core::Spans;
use hypertide_core::backend::{PinLevels, TrussQuery};

use crate::kernels::pairs::pairs_among;
use crate::parallel::prefix_sum;
use crate::transpose::transpose;

/// A level, and a place among the pins that have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) level: u64,
    pub(super) place: i64,
}

/// A link as one of its vertices has it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub(super) other: u32,
    pub(super) hyperedge: u32,
    /// The lower rank of its two pins.
    pub(super) rank: Rank,
}

impl Arc {
    pub(super) fn key(&self) -> u64 {
        u64::from(self.other) << 32 | u64::from(self.hyperedge)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pin {
    pub(super) vertex: u32,
    pub(super) rank: Rank,
}

#[derive(Debug)]
pub(super) struct Arcs {
    pub(super) query: TrussQuery,
    /// The pins of each hyperedge, ascending.
    pub(super) pins: Spans<Pin>,
    /// The arcs of each vertex by ascending key, but for hyperedges that are too small for any truss.
    pub(super) rows: Spans<Arc>,
}

/// Each two of some pins, the lower first.
pub(super) fn links(pins: &[Pin]) -> impl Iterator<Item = [usize; 2]> + use<> {
    (1..pins.len()).flat_map(|high| (0..high).map(move |low| [low, high]))
}

impl Arcs {
    pub(super) fn new(all: &PinLevels, vertices: usize, query: TrussQuery) -> Self {
        let rank = |at: usize| Rank { level: all.levels[at], place: all.rounds[at].into() };
        let pins = all.members.items().iter().enumerate().map(|(at, &vertex)| Pin { vertex, rank: rank(at) });
        let mut this =
            Self { query, pins: Spans::from_parts(all.members.offsets(), pins.collect()), rows: Spans::default() };
        let mut starts = vec![0; vertices + 1];
        for pins in (0..all.members.len() as u32).map(|hyperedge| this.linked(hyperedge)) {
            pins.iter().for_each(|pin| starts[pin.vertex as usize] += pins.len() - 1);
        }
        let mut arcs = vec![Arc::default(); prefix_sum(&mut starts, 0)];
        let mut next = starts.clone();
        for (hyperedges, other) in transpose(&all.members, vertices).iter().zip(0..) {
            for &hyperedge in hyperedges {
                let pins = this.linked(hyperedge);
                let Some(own) = pins.iter().find(|pin| pin.vertex == other) else { continue };
                for pin in pins.iter().filter(|pin| pin.vertex != other) {
                    arcs[next[pin.vertex as usize]] = Arc { other, hyperedge, rank: pin.rank.min(own.rank) };
                    next[pin.vertex as usize] += 1;
                }
            }
        }
        this.rows = Spans::from_parts(&starts, arcs);
        this
    }

    /// Whether a hyperedge of this size can be in a truss.
    pub(super) fn admits(&self, size: usize) -> bool {
        size as u64 >= self.query.min_size
    }

    /// The links that a hyperedge of this size has arcs for.
    pub(super) fn links_in(&self, size: usize) -> u64 {
        if self.admits(size) { pairs_among(size) } else { 0 }
    }

    /// The pins of a hyperedge, if they have arcs.
    #[inline]
    pub(super) fn linked(&self, hyperedge: u32) -> &[Pin] {
        Some(self.pins.get(hyperedge)).filter(|pins| self.admits(pins.len())).unwrap_or_default()
    }

    /// A guess at the nanoseconds that a look at a hyperedge takes.
    pub(super) fn cost(&self, hyperedge: u32) -> u64 {
        100 + 40 * (self.pins.len_of(hyperedge) as u64).pow(2)
    }

    /// Gives a hyperedge's pins these ranks.
    pub(super) fn set_ranks(&mut self, hyperedge: u32, ranks: &[Rank]) {
        let pins = self.pins.get_mut(hyperedge);
        for [low, high] in links(pins) {
            let rank = ranks[low].min(ranks[high]);
            if rank != pins[low].rank.min(pins[high].rank) {
                for [from, to] in [[low, high], [high, low]] {
                    let (row, arc) =
                        (self.rows.get_mut(pins[from].vertex), Arc { other: pins[to].vertex, hyperedge, rank });
                    row[row.partition_point(|other| other.key() < arc.key())] = arc;
                }
            }
        }
        pins.iter_mut().zip(ranks).for_each(|(pin, &rank)| pin.rank = rank);
    }

    /// Calls `visit` with the arcs of each of two vertices to each common neighbour.
    #[inline]
    pub(super) fn triangles(&self, ends: [u32; 2], mut visit: impl FnMut([&[Arc]; 2])) {
        let rows = ends.map(|vertex| self.rows.get(vertex));
        let search = rows[0].len().max(rows[1].len()) > 16 * rows[0].len().min(rows[1].len());
        let [mut one, mut other] = rows;
        loop {
            let (mut i, mut j) = (0, 0);
            while i < one.len() && j < other.len() && one[i].other != other[j].other {
                let (x, y) = (one[i].other, other[j].other);
                if !search {
                    (i, j) = (i + usize::from(x < y), j + usize::from(y < x));
                } else if x < y {
                    i += one[i..].partition_point(|arc| arc.other < y);
                } else {
                    j += other[j..].partition_point(|arc| arc.other < x);
                }
            }
            let (Some(first), Some(_)) = (one.get(i), other.get(j)) else { return };
            let run = |row: &[Arc]| row.iter().take_while(|arc| arc.other == first.other).count();
            let (left, right) = (one[i..].split_at(run(&one[i..])), other[j..].split_at(run(&other[j..])));
            visit([left.0, right.0]);
            (one, other) = (left.1, right.1);
        }
    }

    /// The support of a pair among the pins of at least this rank.
    pub(super) fn support(&self, ends: [u32; 2], rank: Rank) -> u64 {
        let (mut support, count) = (0, |run: &[Arc]| run.iter().filter(|arc| arc.rank >= rank).count() as u64);
        self.triangles(ends, |[one, other]| support += count(one) * count(other));
        support
    }
}

/// Drops the repeats from a long list of things to do, each time that it has doubled.
pub(super) fn thin<T: Ord>(items: &mut Vec<T>) {
    if items.len() > 1 << 16 && items.len() > items.capacity() / 4 * 3 {
        items.sort_unstable();
        items.dedup();
        items.reserve(items.len());
    }
}
