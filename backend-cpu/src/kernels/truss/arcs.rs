//! The links of a hypergraph with their levels, by vertex: what a repair reads.

use hypertide_core::Spans;
use hypertide_core::backend::{PinLevels, TrussQuery};

use crate::kernels::pairs::pairs_among;
use crate::parallel::prefix_sum;
use crate::transpose::transpose;

/// A link as one of its vertices has it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub(super) other: u32,
    pub(super) hyperedge: u32,
    /// The lower level of its two pins.
    pub(super) level: u64,
}

impl Arc {
    pub(super) fn key(&self) -> u64 {
        u64::from(self.other) << 32 | u64::from(self.hyperedge)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pin {
    pub(super) vertex: u32,
    pub(super) level: u64,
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
        let pins = all.members.items().iter().zip(&all.levels).map(|(&vertex, &level)| Pin { vertex, level });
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
                    arcs[next[pin.vertex as usize]] = Arc { other, hyperedge, level: pin.level.min(own.level) };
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

    /// Gives a hyperedge's pins these levels.
    pub(super) fn set_levels(&mut self, hyperedge: u32, levels: &[u64]) {
        let pins = self.pins.get_mut(hyperedge);
        for [low, high] in links(pins) {
            let level = levels[low].min(levels[high]);
            if level != pins[low].level.min(pins[high].level) {
                for [from, to] in [[low, high], [high, low]] {
                    let (row, arc) =
                        (self.rows.get_mut(pins[from].vertex), Arc { other: pins[to].vertex, hyperedge, level });
                    row[row.partition_point(|other| other.key() < arc.key())] = arc;
                }
            }
        }
        pins.iter_mut().zip(levels).for_each(|(pin, &level)| pin.level = level);
    }

    /// Calls `visit` with the arcs of each of two vertices to each common neighbour.
    #[inline]
    pub(super) fn triangles(&self, ends: [u32; 2], mut visit: impl FnMut([&[Arc]; 2])) {
        let mut rows = ends.map(|vertex| self.rows.get(vertex));
        let search = rows[0].len().max(rows[1].len()) > 16 * rows[0].len().min(rows[1].len());
        while let [Some(one), Some(other)] = rows.map(<[Arc]>::first) {
            let ahead = one.other.max(other.other);
            if one.other == other.other {
                let runs = rows.map(|row| row.split_at(row.iter().take_while(|arc| arc.other == ahead).count()));
                visit(runs.map(|(run, _)| run));
                rows = runs.map(|(_, rest)| rest);
            } else if search {
                rows = rows.map(|row| {
                    if row[0].other < ahead { &row[row.partition_point(|arc| arc.other < ahead)..] } else { row }
                });
            } else {
                rows = rows.map(|row| &row[usize::from(row[0].other < ahead)..]);
            }
        }
    }

    /// The support of a pair among all pins.
    pub(super) fn support(&self, ends: [u32; 2]) -> u64 {
        let mut support = 0;
        self.triangles(ends, |[one, other]| support += one.len() as u64 * other.len() as u64);
        support
    }
}
