//! A hash table of slabs for each slot, after Awad, Ashkiani, Porumbescu and Owens's "Dynamic Graphs on the GPU".
//!
//! An item lies in the slab that its hash names or, if that was full, in one of the next. A table's slabs lie side by
//! side and are not chained, so that kernels can split a hub over many threads. Each slab counts the items that have
//! gone past it, which tells a search where to stop, so a deletion leaves no tombstone. A table that becomes too full
//! or too empty moves to fresh slabs. When those are used up, or half of the items have gone, all tables move to a new
//! arena.

use hypertide_core::blocks::fresh_slots;
use hypertide_core::{NONE, Result};

use super::edits::Edits;
use super::{Layout, Rows, described, ensure};
use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};
use crate::primitives::{Work, counts, runs, scan, unit_weights};

/// The cells of a slab, which fill one sector of the device's memory; `SLAB` in prelude.cu.
const SLAB: usize = 8;

/// The slabs of all tables.
#[derive(Debug)]
struct Arena {
    cells: Buffer<u32>,
    /// The weight of each cell. It is empty while every weight is 1.
    weights: Buffer<f64>,
    /// The mark of each slab, which prelude.cu describes.
    marks: Buffer<u32>,
    /// The number of items that it was made for.
    first_items: usize,
}

impl Arena {
    /// Allocates slabs that have yet to be cleared.
    fn new(device: &Device, slabs: usize, weighted: bool, first_items: usize) -> Result<Self> {
        fresh_slots(0, slabs, "slabs of hash tables")?;
        let weights = device.alloc(if weighted { slabs * SLAB } else { 0 })?;
        Ok(Self { cells: device.alloc(slabs * SLAB)?, weights, marks: device.alloc(slabs)?, first_items })
    }

    fn clear(&mut self, first: usize, count: usize) -> Result<()> {
        self.cells.fill(first * SLAB..(first + count) * SLAB, 0xff)?;
        self.marks.fill(first..first + count, 0)
    }

    fn rows<'a>(&'a self, bounds: &'a Buffer<[u32; 2]>, length: &'a Buffer<u32>, count: usize) -> Rows<'a> {
        let layout = Layout::Hashed { bounds, marks: &self.marks };
        Rows { cells: &self.cells, weights: &self.weights, length, count, layout }
    }

    fn bytes(&self) -> usize {
        self.cells.bytes() + self.weights.bytes() + self.marks.bytes()
    }
}

/// The bounds and lengths of some rows, to be swapped with the current ones.
#[derive(Debug)]
struct Headers {
    rows: Buffer<u32>,
    bounds: Buffer<[u32; 2]>,
    length: Buffer<u32>,
}

argument!(Headers, |headers| headers.rows, headers.bounds, headers.length, headers.rows.len());

/// The tables that some rows need after a batch.
struct Sizes {
    headers: Headers,
    /// The prefix sums of the sizes of the new tables, in slabs, and their total.
    places: Buffer<u64>,
    slabs: usize,
    costs: Buffer<u64>,
}

/// A change with all the memory that it needs. Once it is made, it holds its own undo record.
#[derive(Debug)]
pub(super) struct Rehash {
    edits: Edits,
    /// The cell in which each edit's item lies now.
    cells: Buffer<u64>,
    /// The weight of each edit's item before the change.
    before: Buffer<f64>,
    /// The work of going through the tables that move, until that is done.
    moves: Option<Work>,
    /// These four are swapped with those of the store. There is an arena only if all tables move.
    headers: Headers,
    arena: Option<Arena>,
    top: usize,
    items: usize,
}

impl Rehash {
    pub(super) fn bytes(&self) -> usize {
        let Headers { rows, bounds, length } = &self.headers;
        let tables = rows.bytes() + bounds.bytes() + length.bytes() + self.arena.as_ref().map_or(0, Arena::bytes);
        self.edits.bytes() + self.cells.bytes() + self.before.bytes() + tables
    }
}

#[derive(Debug)]
pub(super) struct Hashed {
    arena: Arena,
    /// The first slab of each slot's table, and the one after its last. A slot without items has no slab.
    bounds: Buffer<[u32; 2]>,
    length: Buffer<u32>,
    /// The first slab that has not been handed out.
    top: usize,
    items: usize,
}

argument!(Hashed, |store| store.arena.cells, store.arena.weights, store.arena.marks, store.bounds, store.length);

impl Hashed {
    pub(super) fn new(device: &Device) -> Result<Self> {
        // An arena is never empty, since its weights would then say that it has none.
        let arena = Arena::new(device, 1, false, 0)?;
        Ok(Self { arena, bounds: device.empty(), length: device.empty(), top: 0, items: 0 })
    }

    /// The first `count` tables.
    pub(super) fn rows(&self, count: usize) -> Rows<'_> {
        self.arena.rows(&self.bounds, &self.length, count)
    }

    /// Makes sure that there are this many slots, and weights if they are wanted.
    pub(super) fn reserve(&mut self, slots: usize, weighted: bool) -> Result<()> {
        if slots > self.length.len() {
            let slots = slots.max(self.length.len() + self.length.len() / 2).min(NONE as usize);
            (self.bounds, self.length) = (self.bounds.grown(slots, 0)?, self.length.grown(slots, 0)?);
        }
        if weighted && self.arena.weights.is_empty() {
            self.arena.weights = unit_weights(self.length.device(), self.arena.cells.len())?;
        }
        Ok(())
    }

    /// Finds the edits' items, and room for the tables that must move.
    pub(super) fn edit(&mut self, edits: Edits) -> Result<Rehash> {
        let (device, slots) = (self.length.device().clone(), self.length.len());
        let (cells, before) = (device.alloc(edits.len())?, device.alloc(edits.len())?);
        launch!(device, Stores::locate_items, Threads(edits.len()), self.rows(slots), edits, cells, before)?;
        let (groups, items) = (runs(&edits.keys, 32)?, self.items.saturating_add_signed(edits.growth));
        let (mut sizes, mut arena) = (self.sizes(&edits, &groups, groups.len() - 1)?, None);
        // A new arena takes a pass over all slots. Both bounds grow with those, so that enough edits come between two.
        if self.top + sizes.slabs > self.arena.marks.len() || 2 * items + slots / 2 < self.arena.first_items {
            sizes = self.sizes(&edits, &device.empty(), slots)?;
            let slabs = sizes.slabs + sizes.slabs / 2 + slots / 8 + 1;
            arena = Some(Arena::new(&device, slabs, !self.arena.weights.is_empty(), items)?);
        }
        let Sizes { headers, places, slabs, costs } = sizes;
        let first = if arena.is_some() { 0 } else { self.top };
        arena.as_mut().unwrap_or(&mut self.arena).clear(first, slabs)?;
        launch!(device, Stores::place_tables, Threads(headers.rows.len()), headers, places, first)?;
        Ok(Rehash { edits, cells, before, moves: Some(Work::new(costs)?), headers, arena, top: first + slabs, items })
    }

    /// Sizes the tables of `count` groups of edits or, if `groups` is empty, new tables for all rows.
    fn sizes(&self, edits: &Edits, groups: &Buffer<u64>, count: usize) -> Result<Sizes> {
        let device = self.length.device();
        let headers =
            Headers { rows: device.alloc(count)?, bounds: device.alloc(count)?, length: device.alloc(count)? };
        let (mut places, costs) = (counts(device, count)?, counts(device, count)?);
        launch!(device, Stores::size_tables, Threads(count), self, edits, groups, headers, places, costs)?;
        Ok(Sizes { headers, slabs: scan(&mut places)?, places, costs })
    }

    pub(super) fn commit(&mut self, change: &mut Rehash) -> Result<()> {
        self.remove_and_swap(change)?;
        let moves = change.moves.take().expect("a change is committed once");
        let (Rehash { edits, cells, headers, arena, .. }, device) = (&*change, self.length.device());
        let (store, grid, rows) = (&*self, Threads(edits.len()), &headers.rows);
        let old = arena.as_ref().unwrap_or(&self.arena).rows(&headers.bounds, &headers.length, rows.len());
        launch!(device, Stores::claim_for_edits, grid, store, edits, edits.after)?;
        moves.pass(|stretch| launch!(device, Stores::claim_for_moves, stretch.grid(), store, old, rows, stretch))?;
        launch!(device, Stores::settle_edits, grid, store, edits, edits.after, cells)?;
        moves.pass(|stretch| launch!(device, Stores::settle_moves, stretch.grid(), store, old, rows, stretch))
    }

    /// Takes back the last commit. A table that moved in it still holds all items but the edits' in its old slabs.
    pub(super) fn restore(&mut self, change: &mut Rehash) -> Result<()> {
        self.remove_and_swap(change)?;
        let (Rehash { edits, cells, before, .. }, device) = (&*change, self.length.device());
        launch!(device, Stores::claim_for_edits, Threads(edits.len()), &*self, edits, before)?;
        launch!(device, Stores::settle_edits, Threads(edits.len()), &*self, edits, before, cells)
    }

    /// Takes the edits' items out of the tables, and then swaps the tables with those of the change.
    fn remove_and_swap(&mut self, change: &mut Rehash) -> Result<()> {
        let (Rehash { edits, cells, headers, .. }, device) = (&*change, self.length.device());
        launch!(device, Stores::remove_items, Threads(edits.len()), &*self, edits, cells)?;
        launch!(device, Stores::swap_headers, Threads(headers.rows.len()), &*self, headers)?;
        if let Some(arena) = &mut change.arena {
            std::mem::swap(arena, &mut self.arena);
        }
        std::mem::swap(&mut change.top, &mut self.top);
        std::mem::swap(&mut change.items, &mut self.items);
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.arena.bytes() + self.bounds.bytes() + self.length.bytes()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let Arena { cells, weights, marks, .. } = &self.arena;
        let [cells, marks, length] = [cells, marks, &self.length].map(|table| described(table.download()));
        let (cells, marks, length) = (cells?, marks?, length?);
        let (weights, bounds) = (described(weights.download())?, described(self.bounds.download())?);
        ensure(weights.is_empty() || weights.len() == cells.len(), "only some cells have weights")?;
        let mut spans = Vec::from_iter(bounds.iter().copied().filter(|&span| span != [0, 0]));
        spans.sort_unstable();
        spans.push([self.top as u32, marks.len() as u32]);
        ensure(spans.as_flattened().is_sorted(), "tables overlap")?;
        for (&[first, last], &length) in bounds.iter().zip(&length) {
            let (slabs, span) = (first as usize..last as usize, first as usize * SLAB..last as usize * SLAB);
            let is_sound = |cell: usize| cells[cell] == NONE || weights.get(cell).is_none_or(|weight| !weight.is_nan());
            ensure(span.clone().all(is_sound), "an item has no weight")?;
            check_table(&cells[span], &marks[slabs], length as usize)?;
        }
        let items: usize = length.iter().map(|&length| length as usize).sum();
        ensure(items == self.items, "the count of items is wrong")?;
        ensure(2 * items + length.len() / 2 >= self.arena.first_items, "the arena is too empty")
    }
}

fn check_table(cells: &[u32], marks: &[u32], length: usize) -> Result<(), String> {
    let (mut items, mut expected) = (Vec::new(), vec![0; marks.len()]);
    for (cell, &item) in cells.iter().enumerate().filter(|&(_, &item)| item != NONE) {
        let mut slab = home(item, marks.len());
        while slab != cell / SLAB {
            expected[slab] += 1 << SLAB;
            slab = (slab + 1) % marks.len();
        }
        expected[slab] += 1 << (cell % SLAB);
        items.push(item);
    }
    items.sort_unstable();
    ensure(items.is_sorted_by(|a, b| a < b), "a table holds an item twice")?;
    ensure(items.len() == length, "a table's length is wrong")?;
    ensure(marks == expected, "a slab's mark is wrong")?;
    ensure(suits(marks.len(), length), "a table is too full or too empty")
}

/// `HashTable::home` in prelude.cu, counted from the table's first slab.
fn home(item: u32, slabs: usize) -> usize {
    let mixed = (item ^ item >> 16).wrapping_mul(0x85eb_ca6b);
    let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
    ((u64::from(mixed) * slabs as u64) >> 32) as usize
}

/// `suits` in hashed.cu.
fn suits(slabs: usize, items: usize) -> bool {
    match slabs {
        0 => items == 0,
        1 => (1..=SLAB).contains(&items),
        _ => (slabs * SLAB..=3 * slabs * SLAB).contains(&(4 * items)),
    }
}

#[cfg(test)]
mod tests {
    use hypertide_core::backend::Edit;

    use super::super::edits::{Uploaded, Ways};
    use super::*;

    /// The stand-in gives the threads other turns in each launch, and so in each of the two runs.
    #[test]
    #[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
    fn the_layout_does_not_depend_on_the_order_of_threads() {
        let device = Device::open(0).unwrap();
        let layout = || {
            let mut store = Hashed::new(&device).unwrap();
            store.reserve(3, false).unwrap();
            for (items, kind) in [(0..3000, Edit::Insert), (3000..4400, Edit::Insert), (500..4000, Edit::Delete)] {
                let ends = Vec::from_iter(items.map(|item| [item % 3, item]));
                let uploaded = Uploaded::new(&device, &ends, &vec![kind; ends.len()], &[]).unwrap();
                let mut change = store.edit(uploaded.resolve(store.rows(3), Ways::Forward).unwrap()).unwrap();
                store.commit(&mut change).unwrap();
                store.check().unwrap();
            }
            (store.bounds.download().unwrap(), store.arena.cells.read(0..store.top * SLAB).unwrap())
        };
        assert_eq!(layout(), layout());
    }
}
