//! The trussness of every pin.

use std::collections::BTreeMap;

use hypertide_core::{Hyperedge, Vertex};
use rustc_hash::FxHashMap;

use super::table::{Rows, Table, level_in};
use super::{FromLevels, TrussPins};

/// The trussness of every pin. A pin whose hyperedge has under k_in + 2 vertices has none, and neither
/// has one that is unknown.
#[derive(Clone, Debug)]
pub struct Trussness {
    table: Table,
    histogram: BTreeMap<u64, usize>,
}

impl Trussness {
    /// The trussness of a vertex in a hyperedge.
    pub fn pin(&self, hyperedge: Hyperedge, vertex: Vertex) -> Option<u64> {
        level_in(self.table.pins(hyperedge), vertex).map(|level| level - 1)
    }

    /// The trussness of two vertices in a hyperedge: the lower of their two pins'.
    pub fn pair(&self, hyperedge: Hyperedge, one: Vertex, other: Vertex) -> Option<u64> {
        self.pin(hyperedge, one).min(self.pin(hyperedge, other))
    }

    /// The highest trussness among a vertex's pins. The first call after a batch indexes all pins.
    pub fn vertex(&self, vertex: Vertex) -> Option<u64> {
        let levels = self.table.holders(vertex).iter().filter_map(|&slot| level_in(self.table.row(slot).1, vertex));
        levels.max().map(|level| level - 1)
    }

    /// The highest trussness among a hyperedge's pins.
    pub fn hyperedge(&self, hyperedge: Hyperedge) -> Option<u64> {
        self.table.pins(hyperedge).iter().map(|&(_, level)| level - 1).max()
    }

    /// The highest trussness of all.
    pub fn max(&self) -> Option<u64> {
        self.histogram.last_key_value().map(|(&trussness, _)| trussness)
    }

    /// How many pins have each trussness.
    pub fn histogram(&self) -> &BTreeMap<u64, usize> {
        &self.histogram
    }

    /// Each pin with its trussness, by arrival and then by vertex.
    pub fn pins(&self) -> impl Iterator<Item = (Hyperedge, Vertex, u64)> {
        self.table
            .rows()
            .flat_map(|(hyperedge, pins)| pins.iter().map(move |&(vertex, level)| (hyperedge, vertex, level - 1)))
    }

    /// The (k_in, k_out)-truss.
    pub fn truss(&self, k_out: u64) -> TrussPins {
        TrussPins::new(self.table.filtered(|_, _, level| level > k_out))
    }

    /// The community of a vertex: its connected part of the highest truss that holds it. It is empty if none does.
    pub fn around(&self, vertex: Vertex) -> TrussPins {
        self.truss(self.vertex(vertex).unwrap_or(u64::MAX)).around(vertex)
    }
}

impl FromLevels for Trussness {
    fn new(table: Table) -> Self {
        // Nearly all pins have small levels, which need no hashing.
        let (mut small, mut large) = ([0; 1024], FxHashMap::default());
        for (pins, repeats) in table.counted_rows() {
            for trussness in pins.iter().map(|&(_, level)| level - 1) {
                let cell = usize::try_from(trussness).ok().and_then(|at| small.get_mut(at));
                *cell.unwrap_or_else(|| large.entry(trussness).or_insert(0)) += repeats;
            }
        }
        Self { table, histogram: (0..).zip(small).filter(|&(_, count)| count > 0).chain(large).collect() }
    }

    fn patch(&mut self, rows: Rows) {
        let mut net = FxHashMap::<u64, isize>::default();
        self.table.patch(&rows, |(_, old), _, (_, new)| {
            old.iter().for_each(|&(_, level)| *net.entry(level - 1).or_default() -= 1);
            new.iter().for_each(|&(_, level)| *net.entry(level - 1).or_default() += 1);
        });
        for (trussness, more) in net {
            let count = self.histogram.entry(trussness).or_default();
            *count = count.wrapping_add_signed(more);
            if *count == 0 {
                self.histogram.remove(&trussness);
            }
        }
    }
}
