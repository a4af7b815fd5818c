//! One truss.

use hypertide_core::{Backend, Hyperedge, HypergraphData, Key, Result, Vertex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::FromLevels;
use super::table::{Row, Rows, Table, level_in};
use crate::Hypergraph;

/// The pins of one truss.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Truss};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3, 4], vec![1, 2, 4], vec![1, 5], vec![3, 5, 6]])?;
/// let truss = hypergraph.compute(Truss::new())?.truss(3);
/// assert_eq!((truss.vertices(), truss.hyperedges().len()), (vec![1, 2, 4], 2));
/// let group = truss.around(1).to_hypergraph(&hypergraph)?;
/// assert_eq!(group.vertices(), [1, 2, 4]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TrussPins {
    table: Table,
    sizes: Sizes,
    entered: Vec<(Hyperedge, Vertex)>,
    left: Vec<(Hyperedge, Vertex)>,
    /// The keys of the hyperedges in `left`, which may have been deleted.
    left_keys: FxHashMap<Hyperedge, Key>,
}

#[derive(Clone, Debug, Default)]
struct Sizes {
    pins: usize,
    hyperedges: usize,
    degrees: FxHashMap<Vertex, u32>,
}

impl TrussPins {
    /// The number of pins.
    pub fn pin_count(&self) -> usize {
        self.sizes.pins
    }

    /// The number of hyperedges that have pins in it.
    pub fn hyperedge_count(&self) -> usize {
        self.sizes.hyperedges
    }

    /// The number of vertices that have pins in it.
    pub fn vertex_count(&self) -> usize {
        self.sizes.degrees.len()
    }

    /// The vertices that have pins in it, ascending.
    pub fn vertices(&self) -> Vec<Vertex> {
        let mut vertices = Vec::from_iter(self.sizes.degrees.keys().copied());
        vertices.sort_unstable();
        vertices
    }

    /// The hyperedges that have pins in it, in order of arrival.
    pub fn hyperedges(&self) -> Vec<Hyperedge> {
        self.table.rows().map(|(hyperedge, _)| hyperedge).collect()
    }

    /// The truss's part of a hyperedge, ascending.
    pub fn members(&self, hyperedge: Hyperedge) -> Vec<Vertex> {
        self.table.pins(hyperedge).iter().map(|&(vertex, _)| vertex).collect()
    }

    /// Whether it holds a vertex in a hyperedge.
    pub fn contains(&self, hyperedge: Hyperedge, vertex: Vertex) -> bool {
        level_in(self.table.pins(hyperedge), vertex).is_some()
    }

    /// The pins, by arrival and then by vertex.
    pub fn pins(&self) -> impl Iterator<Item = (Hyperedge, Vertex)> {
        self.table.rows().flat_map(|(hyperedge, pins)| pins.iter().map(move |&(vertex, _)| (hyperedge, vertex)))
    }

    /// The pins that the last batch brought in, in the order of [`pins`](Self::pins).
    pub fn entered(&self) -> &[(Hyperedge, Vertex)] {
        &self.entered
    }

    /// The pins that the last batch took out or deleted, in that order too.
    pub fn left(&self) -> &[(Hyperedge, Vertex)] {
        &self.left
    }

    /// The key of a hyperedge in [`pins`](Self::pins) or [`left`](Self::left), even if it has been deleted.
    pub fn key(&self, hyperedge: Hyperedge) -> Option<Key> {
        self.left_keys.get(&hyperedge).copied().or_else(|| self.table.key(hyperedge))
    }

    /// The part that is connected to a vertex through the truss's own pins; empty if the vertex has none.
    pub fn around(&self, vertex: Vertex) -> Self {
        let (mut slots, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::from_iter([vertex]), vec![vertex]);
        while let Some(vertex) = pending.pop() {
            for &slot in self.table.holders(vertex).iter().filter(|&&slot| slots.insert(slot)) {
                pending.extend(
                    self.table.row(slot).1.iter().map(|&(vertex, _)| vertex).filter(|&vertex| seen.insert(vertex)),
                );
            }
        }
        Self::new(self.table.filtered(|slot, _, _| slots.contains(&slot)))
    }

    /// The truss as a hypergraph of its own, for [`Hypergraph::from_data`](crate::Hypergraph::from_data).
    /// The same handles and keys are valid in it; times and weights are not copied.
    pub fn to_data(&self) -> HypergraphData {
        HypergraphData {
            members: self.table.rows().map(|(_, pins)| pins.iter().map(|&(vertex, _)| vertex)).collect(),
            keys: self.table.rows().filter_map(|(hyperedge, _)| self.table.key(hyperedge)).collect(),
            arrivals: self.table.rows().map(|(hyperedge, _)| hyperedge.arrival()).collect(),
            ..HypergraphData::default()
        }
    }

    /// The truss as a hypergraph of its own, with the times and weights that its hyperedges have in `store`.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if one of them is not in the store.
    pub fn to_hypergraph<B: Backend>(&self, store: &Hypergraph<B>) -> Result<Hypergraph<B>> {
        let slots = self.table.rows().map(|(hyperedge, _)| store.catalog.slot(hyperedge));
        let HypergraphData { times, weights, .. } = store.catalog.to_data(&slots.collect::<Result<Vec<_>>>()?);
        Hypergraph::from_data(store.backend.clone(), &HypergraphData { times, weights, ..self.to_data() })
    }

    /// Takes the pins of a recomputed truss, and notes which of them entered and left.
    pub(super) fn replace(&mut self, recomputed: Self) {
        let old = std::mem::replace(self, recomputed).table;
        for slot in 0..old.slots().max(self.table.slots()) {
            add_difference(self.table.row(slot), old.row(slot), &mut self.entered);
            add_difference(old.row(slot), self.table.row(slot), &mut self.left);
        }
        self.left_keys.extend(self.left.iter().filter_map(|&(hyperedge, _)| Some((hyperedge, old.key(hyperedge)?))));
        self.sort_moves();
    }

    fn sort_moves(&mut self) {
        self.entered.sort_unstable();
        self.left.sort_unstable();
    }
}

/// Adds the pins of `row` that `other`, a row of the same slot, lacks.
fn add_difference((hyperedge, pins): Row<'_>, other: Row<'_>, to: &mut Vec<(Hyperedge, Vertex)>) {
    let lacked = pins.iter().filter(|&&(vertex, _)| other.0 != hyperedge || level_in(other.1, vertex).is_none());
    to.extend(lacked.map(|&(vertex, _)| (hyperedge, vertex)));
}

impl FromLevels for TrussPins {
    fn new(table: Table) -> Self {
        let mut sizes = Sizes::default();
        for (pins, repeats) in table.counted_rows().filter(|(pins, _)| !pins.is_empty()) {
            (sizes.pins, sizes.hyperedges) = (sizes.pins + repeats * pins.len(), sizes.hyperedges + repeats);
            pins.iter().for_each(|&(vertex, _)| *sizes.degrees.entry(vertex).or_default() += repeats as u32);
        }
        Self { table, sizes, entered: Vec::new(), left: Vec::new(), left_keys: FxHashMap::default() }
    }

    fn patch(&mut self, rows: Rows) {
        let Self { table, sizes, entered, left, left_keys } = self;
        entered.clear();
        left.clear();
        *left_keys = FxHashMap::default();
        table.patch(&rows, |old, old_key, new| {
            left_keys.extend(old_key.filter(|_| !old.1.is_empty()).map(|key| (old.0, key)));
            sizes.hyperedges = sizes.hyperedges + usize::from(!new.1.is_empty()) - usize::from(!old.1.is_empty());
            add_difference(new, old, entered);
            add_difference(old, new, left);
        });
        sizes.pins = sizes.pins + entered.len() - left.len();
        entered.iter().for_each(|&(_, vertex)| *sizes.degrees.entry(vertex).or_default() += 1);
        for &(_, vertex) in left.iter() {
            if *sizes.degrees.entry(vertex).and_modify(|degree| *degree -= 1).or_default() == 0 {
                sizes.degrees.remove(&vertex);
            }
        }
        self.sort_moves();
    }
}
