//! The hash tables of some vertices: searching, inserting, deleting and resizing.
//!
//! A table's cells in each slab are filled from the left. A neighbour lies in its home slab or a later one, and all
//! slabs from its home up to its own are full. So a search ends at the first slab that has room.

use std::ops::Range;

use hypertide_core::NONE;

use super::arena::Arena;
use super::table::{SLAB, Table, cells_of, class_for, limit_of};

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Probe {
    /// The cell where the neighbour is, or belongs. If it is absent from a table at its limit, this means nothing.
    pub(super) cell: usize,
    pub(super) is_found: bool,
}

#[derive(Debug)]
pub(super) struct Shard {
    pub(super) tables: Vec<Table>,
    pub(super) arena: Arena,
    /// The cells of all tables together.
    cells: usize,
}

impl Shard {
    /// Returns empty tables that will hold these numbers of neighbours.
    pub(super) fn with_room(lens: &[usize], is_weighted: bool) -> Self {
        let cells = lens.iter().map(|&len| cells_of(class_for(len))).sum();
        let mut arena = Arena::new(Arena::capacity_for(cells, lens.len()), is_weighted);
        Self { tables: lens.iter().map(|&len| arena.allocate(class_for(len))).collect(), arena, cells }
    }

    #[inline(always)]
    pub(super) fn probe(&self, table: Table, neighbour: u32) -> Probe {
        let (mut slab, window) = (table.home(neighbour), u32::from(table.window));
        loop {
            let cells = &self.arena.slabs[slab];
            let (found, empty) = (cells.matching(neighbour) & window, cells.matching(NONE) & window);
            if ((found | empty) != 0) | (table.slab_count() == 1) {
                // The cells in use come before the empty ones.
                return Probe {
                    cell: slab * SLAB + (found | empty).trailing_zeros() as usize % SLAB,
                    is_found: found != 0,
                };
            }
            slab = table.after(slab);
        }
    }

    /// Returns the cell where a neighbour that is absent belongs, in a table that is under its limit.
    #[inline(always)]
    fn vacancy(&self, table: Table, neighbour: u32) -> usize {
        let mut slab = table.home(neighbour);
        loop {
            match self.arena.slabs[slab].matching(NONE) & u32::from(table.window) {
                0 => slab = table.after(slab),
                empty => return slab * SLAB + empty.trailing_zeros() as usize,
            }
        }
    }

    /// Adds an absent neighbour to a table that is under its limit.
    #[inline(always)]
    pub(super) fn put(&mut self, place: usize, neighbour: u32, weight: f64) {
        self.arena.write(self.vacancy(self.tables[place], neighbour), neighbour, weight);
        self.tables[place].len += 1;
    }

    /// Adds a neighbour whose search has just ended in the `vacant` cell.
    #[inline(always)]
    pub(super) fn insert(&mut self, place: usize, vacant: usize, neighbour: u32, weight: f64) {
        let table = &mut self.tables[place];
        if table.len as usize == limit_of(table.class) {
            let class = table.class + 1;
            self.resize(place, class);
            return self.put(place, neighbour, weight);
        }
        table.len += 1;
        self.arena.write(vacant, neighbour, weight);
    }

    /// Removes the neighbour in a cell. No tombstone is left: if the slab was full, a neighbour that had to go past it
    /// moves back, and leaves a hole in its turn.
    #[inline(always)]
    pub(super) fn remove(&mut self, place: usize, mut hole: usize) {
        self.tables[place].len -= 1;
        let table = self.tables[place];
        loop {
            let used = self.used(table, hole / SLAB);
            if used.len() == SLAB
                && table.slab_count() > 1
                && let Some(cell) = self.displaced_past(table, hole / SLAB)
            {
                self.arena.write(hole, self.arena.neighbour(cell), self.arena.weight(cell));
                hole = cell;
                continue;
            }
            let last = used.end - 1;
            self.arena.write(hole, self.arena.neighbour(last), self.arena.weight(last));
            self.arena.write(last, NONE, 1.0);
            break;
        }
        if table.is_sparse() {
            self.resize(place, table.class - 1);
        }
    }

    /// Returns the cells in use that a table has in one of its slabs.
    #[inline(always)]
    pub(super) fn used(&self, table: Table, slab: usize) -> Range<usize> {
        let start = slab * SLAB + table.first_cell();
        start..start + self.arena.run(table, slab).len()
    }

    /// Returns the cell of a neighbour whose search leads through the `full` slab, if there is one.
    fn displaced_past(&self, table: Table, full: usize) -> Option<usize> {
        let mut slab = full;
        loop {
            slab = table.after(slab);
            let (used, steps) = (self.used(table, slab), table.distance(full, slab));
            let has_passed = |&cell: &usize| table.distance(table.home(self.arena.neighbour(cell)), slab) >= steps;
            let found = used.clone().find(has_passed);
            if found.is_some() || used.len() < SLAB {
                return found;
            }
        }
    }

    /// Moves a table's neighbours to a new one of another class.
    #[inline(never)]
    fn resize(&mut self, place: usize, class: u8) {
        self.make_room(cells_of(class));
        let (old, new) = (self.tables[place], self.arena.allocate(class));
        for slab in old.slabs() {
            for (cell, rank) in self.used(old, slab).zip(0..) {
                let neighbour = self.arena.neighbour(cell);
                let target = match old.slab_count().max(new.slab_count()) {
                    1 => new.first_slab as usize * SLAB + new.first_cell() + rank,
                    _ => self.vacancy(new, neighbour),
                };
                self.arena.write(target, neighbour, self.arena.weight(cell));
            }
        }
        self.tables[place] = Table { len: old.len, ..new };
        self.cells = self.cells + cells_of(class) - cells_of(old.class);
    }

    /// Packs the tables into a new arena, if this one lacks room for so many more cells or is far too large.
    fn make_room(&mut self, cells: usize) {
        let (slabs, wanted) = (&self.arena.slabs, Arena::capacity_for(self.cells + cells, self.tables.len()));
        if slabs.len() + cells.div_ceil(SLAB) > slabs.capacity() || slabs.capacity() > 2 * wanted {
            let mut packed = Arena::new(wanted, self.arena.weights.is_some());
            self.tables.iter_mut().for_each(|table| *table = packed.copy(*table, &self.arena));
            self.arena = packed;
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let mut taken = vec![0; self.arena.slabs.len()];
        for (place, &table) in self.tables.iter().enumerate() {
            let mut len = 0;
            for slab in table.slabs() {
                if taken[slab] & table.window != 0 {
                    return Err(format!("table {place} shares cells with another"));
                }
                taken[slab] |= table.window;
                for cell in self.used(table, slab) {
                    len += 1;
                    let neighbour = self.arena.neighbour(cell);
                    if neighbour == NONE || self.probe(table, neighbour) != (Probe { cell, is_found: true }) {
                        return Err(format!("a search of table {place} misses cell {cell}"));
                    }
                }
            }
            if len != table.len as usize || len > limit_of(table.class) || table.is_sparse() {
                return Err(format!("{len} neighbours do not suit table {place}, {table:?}"));
            }
        }
        let cells: usize = taken.iter().map(|window| window.count_ones() as usize).sum();
        if cells == self.cells { Ok(()) } else { Err(format!("the tables have {cells} cells, not {}", self.cells)) }
    }
}
