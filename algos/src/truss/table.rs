//! The levels of pins under users' ids. A level is a trussness plus 1; pins at level 0 are left out.

use std::sync::OnceLock;

use hypertide_core::backend::PinLevels;
use hypertide_core::{Backend, Hyperedge, Key, Spans, Vertex};
use rustc_hash::FxHashMap;

use crate::Hypergraph;

/// Some hyperedges, and rows of pins that ascend by vertex. In a patch, each hyperedge has its own row.
#[derive(Debug)]
pub(super) struct Rows {
    hyperedges: Vec<Hyperedge>,
    keys: Vec<Key>,
    offsets: Vec<usize>,
    pins: Vec<(Vertex, u64)>,
}

impl Rows {
    pub(super) fn new<B: Backend>(store: &Hypergraph<B>, levels: &PinLevels) -> Self {
        let (members, tasks) = (&levels.members, B::HOST.for_items(levels.hyperedges.len()));
        let of_row = |row: usize| &levels.levels[members.offsets()[row]..members.offsets()[row + 1]];
        let list_pins = || {
            let mut offsets = vec![0; members.len() + 1];
            for row in 0..members.len() {
                offsets[row + 1] = offsets[row] + of_row(row).iter().filter(|&&level| level > 0).count();
            }
            let mut pins = vec![(0, 0); offsets[members.len()]];
            tasks.for_each_row(&offsets, &mut pins, |row, pins| {
                let kept = members[row].iter().zip(of_row(row)).filter(|&(_, &level)| level > 0);
                pins.iter_mut()
                    .zip(kept)
                    .for_each(|(pin, (&slot, &level))| *pin = (store.vertices.vertex(slot), level));
                pins.sort_unstable_by_key(|&(vertex, _)| vertex);
            });
            (offsets, pins)
        };
        let names = |&slot: &u32| (store.catalog.handle(slot), Key(store.catalog.record(slot).key));
        let ((offsets, pins), (hyperedges, keys)) =
            tasks.join(list_pins, || levels.hyperedges.iter().map(names).unzip());
        Self { hyperedges, keys, offsets, pins }
    }
}

/// A hyperedge and its pins.
pub(super) type Row<'a> = (Hyperedge, &'a [(Vertex, u64)]);

/// The pins of each hyperedge slot.
#[derive(Clone, Debug)]
pub(super) struct Table {
    hyperedges: Vec<Hyperedge>,
    keys: Vec<Key>,
    /// The rows that repeats share, and after them a row for each slot.
    pins: Spans<(Vertex, u64)>,
    shared_rows: u32,
    /// The row of each slot. Those past the end have their own.
    row_of: Vec<u32>,
    /// The slots in order of arrival, and by vertex. Both are made when a query first needs them after a batch.
    order: OnceLock<Vec<u32>>,
    holders: OnceLock<FxHashMap<Vertex, Vec<u32>>>,
}

impl Table {
    /// Takes all slots in order, with the row of each. If `row_of` is empty, each has its own.
    pub(super) fn new(Rows { hyperedges, keys, offsets, pins }: Rows, row_of: Vec<u32>) -> Self {
        let (pins, (order, holders)) = (Spans::from_parts(&offsets, pins), Default::default());
        let shared_rows = if row_of.is_empty() { 0 } else { pins.len() as u32 };
        Self { hyperedges, keys, pins, shared_rows, row_of, order, holders }
    }

    #[inline]
    fn pins_in(&self, slot: u32) -> &[(Vertex, u64)] {
        self.pins.get(self.row_of.get(slot as usize).copied().unwrap_or(self.shared_rows.saturating_add(slot)))
    }

    /// Each row of a table that has had no patch, with the number of slots that have it.
    pub(super) fn counted_rows(&self) -> impl Iterator<Item = (&[(Vertex, u64)], usize)> {
        let mut counts = vec![0; self.shared_rows as usize];
        self.row_of.iter().for_each(|&row| counts[row as usize] += 1);
        (0..self.pins.len()).map(move |row| (&self.pins[row as u32], counts.get(row).copied().unwrap_or(1)))
    }

    /// A copy that has only the pins that pass the test.
    pub(super) fn filtered(&self, keep: impl Fn(u32, Vertex, u64) -> bool) -> Self {
        let (mut offsets, mut pins) = (vec![0], Vec::new());
        for slot in 0..self.slots() {
            pins.extend(self.pins_in(slot).iter().filter(|&&(vertex, level)| keep(slot, vertex, level)));
            offsets.push(pins.len());
        }
        Self::new(Rows { hyperedges: self.hyperedges.clone(), keys: self.keys.clone(), offsets, pins }, Vec::new())
    }

    pub(super) fn slots(&self) -> u32 {
        self.hyperedges.len() as u32
    }

    /// The row of a slot, which may lie past the end.
    pub(super) fn row(&self, slot: u32) -> Row<'_> {
        (self.hyperedges.get(slot as usize).copied().unwrap_or(Hyperedge::from_arrival(u64::MAX)), self.pins_in(slot))
    }

    /// Replaces rows, and shows each old one with its key, and its new one, to `see`.
    pub(super) fn patch(&mut self, rows: &Rows, mut see: impl FnMut(Row<'_>, Option<Key>, Row<'_>)) {
        for ((&hyperedge, &key), ends) in rows.hyperedges.iter().zip(&rows.keys).zip(rows.offsets.windows(2)) {
            let (slot, pins) = (hyperedge.slot_hint(), &rows.pins[ends[0]..ends[1]]);
            if self.row(slot) != (hyperedge, pins) {
                see(self.row(slot), self.keys.get(slot as usize).copied(), (hyperedge, pins));
                self.hyperedges.resize(self.hyperedges.len().max(slot as usize + 1), hyperedge);
                self.keys.resize(self.hyperedges.len(), key);
                (self.hyperedges[slot as usize], self.keys[slot as usize]) = (hyperedge, key);
                self.row_of.get_mut(slot as usize).into_iter().for_each(|row| *row = self.shared_rows + slot);
                self.pins.replace(self.shared_rows + slot, pins);
            }
        }
        (self.order, self.holders) = Default::default();
    }

    fn order(&self) -> &[u32] {
        self.order.get_or_init(|| {
            let mut slots: Vec<u32> = (0..self.slots()).filter(|&slot| !self.pins_in(slot).is_empty()).collect();
            slots.sort_unstable_by_key(|&slot| self.hyperedges[slot as usize]);
            slots
        })
    }

    /// The rows that have pins, in order of arrival.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.order().iter().map(|&slot| self.row(slot))
    }

    /// The slot of a hyperedge that has pins.
    fn slot(&self, hyperedge: Hyperedge) -> Option<u32> {
        match self.row(hyperedge.slot_hint()) {
            (there, pins) if there == hyperedge && !pins.is_empty() => Some(hyperedge.slot_hint()),
            _ => {
                let found = self.order().binary_search_by_key(&hyperedge, |&slot| self.hyperedges[slot as usize]);
                found.ok().map(|at| self.order()[at])
            }
        }
    }

    pub(super) fn pins(&self, hyperedge: Hyperedge) -> &[(Vertex, u64)] {
        self.slot(hyperedge).map_or(&[], |slot| self.pins_in(slot))
    }

    pub(super) fn key(&self, hyperedge: Hyperedge) -> Option<Key> {
        self.slot(hyperedge).map(|slot| self.keys[slot as usize])
    }

    /// The slots that have a pin on a vertex.
    pub(super) fn holders(&self, vertex: Vertex) -> &[u32] {
        let by_vertex = || {
            let mut holders = FxHashMap::<Vertex, Vec<u32>>::default();
            for slot in 0..self.slots() {
                self.pins_in(slot).iter().for_each(|&(vertex, _)| holders.entry(vertex).or_default().push(slot));
            }
            holders
        };
        self.holders.get_or_init(by_vertex).get(&vertex).map_or(&[], Vec::as_slice)
    }
}

/// The level of a vertex among a row's pins.
pub(super) fn level_in(pins: &[(Vertex, u64)], vertex: Vertex) -> Option<u64> {
    pins.binary_search_by_key(&vertex, |&(vertex, _)| vertex).ok().map(|at| pins[at].1)
}
