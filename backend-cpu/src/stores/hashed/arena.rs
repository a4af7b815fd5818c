//! The slabs of one shard. Tables are cut from the end, and the space of old ones returns when all are packed anew.

use super::table::{SLAB, Slab, Table, cells_of};
use crate::memory::pages;

/// The classes whose tables are parts of a slab.
const PARTIAL: usize = SLAB.ilog2() as usize;

#[derive(Debug)]
pub(super) struct Arena {
    pub(super) slabs: Vec<Slab>,
    /// The weight of each cell's arc, or `None` while every weight is 1.
    pub(super) weights: Option<Vec<[f64; SLAB]>>,
    /// For each class of partial tables, the next free cell in the slab that is being divided. At the start of a slab
    /// it means that there is none.
    dividing: [usize; PARTIAL],
}

impl Arena {
    /// Returns an arena with room for this many slabs. The slab 0 is always there, so that any table has a home.
    pub(super) fn new(capacity: usize, is_weighted: bool) -> Self {
        let slabs = Vec::with_capacity(capacity);
        pages::advise(&slabs);
        let mut arena = Self { slabs, weights: None, dividing: [0; PARTIAL] };
        arena.append(1);
        if is_weighted {
            arena.add_weights();
        }
        arena
    }

    /// Returns the capacity for some tables with these cells in all. The spare quarter, and the spare cell for every
    /// two tables, take so many edits to use up that they pay for packing the arena again.
    pub(super) fn capacity_for(cells: usize, tables: usize) -> usize {
        (cells + cells / 4 + tables / 2).div_ceil(SLAB) + PARTIAL + 1
    }

    pub(super) fn add_weights(&mut self) {
        let mut weights = Vec::with_capacity(self.slabs.capacity());
        pages::advise(&weights);
        weights.resize(self.slabs.len(), [1.0; SLAB]);
        self.weights = Some(weights);
    }

    /// Returns an empty table.
    #[inline]
    pub(super) fn allocate(&mut self, class: u8) -> Table {
        let cells = cells_of(class);
        let start = match self.dividing.get(usize::from(class)) {
            Some(_) if cells == 0 => 0,
            Some(&next) => {
                let start = if next % SLAB == 0 { self.append(1) } else { next };
                self.dividing[usize::from(class)] = start + cells;
                start
            }
            None => self.append(cells / SLAB),
        };
        let first_slab = u32::try_from(start / SLAB).expect("a sixteenth of a graph takes under 256 GiB");
        Table { first_slab, len: 0, window: (((1_u32 << cells.min(SLAB)) - 1) << (start % SLAB)) as u16, class }
    }

    /// Appends empty slabs, and returns their first cell.
    #[inline]
    fn append(&mut self, count: usize) -> usize {
        let start = self.slabs.len();
        self.slabs.resize(start + count, Slab::EMPTY);
        if let Some(weights) = &mut self.weights {
            weights.resize(start + count, [1.0; SLAB]);
        }
        start * SLAB
    }

    /// Returns a copy here of a table of another arena.
    pub(super) fn copy(&mut self, table: Table, from: &Self) -> Table {
        let copy = Table { len: table.len, ..self.allocate(table.class) };
        let (old, new, cells) = (table.first_cell(), copy.first_cell(), cells_of(table.class).min(SLAB));
        for (source, target) in table.slabs().zip(copy.slabs()) {
            self.slabs[target].0[new..][..cells].copy_from_slice(&from.slabs[source].0[old..][..cells]);
            if let (Some(weights), Some(sources)) = (&mut self.weights, &from.weights) {
                weights[target][new..][..cells].copy_from_slice(&sources[source][old..][..cells]);
            }
        }
        copy
    }

    /// Returns the neighbours that a table has in one of its slabs.
    #[inline(always)]
    pub(super) fn run(&self, table: Table, slab: usize) -> &[u32] {
        let slab = &self.slabs[slab];
        let used = !slab.matching(hypertide_core::NONE) & u32::from(table.window);
        &slab.0[table.first_cell()..(u32::BITS - used.leading_zeros()).max(table.first_cell() as u32) as usize]
    }

    #[inline(always)]
    pub(super) fn weight(&self, cell: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[cell / SLAB][cell % SLAB])
    }

    #[inline(always)]
    pub(super) fn neighbour(&self, cell: usize) -> u32 {
        self.slabs[cell / SLAB].0[cell % SLAB]
    }

    #[inline(always)]
    pub(super) fn write(&mut self, cell: usize, neighbour: u32, weight: f64) {
        self.slabs[cell / SLAB].0[cell % SLAB] = neighbour;
        if let Some(weights) = &mut self.weights {
            weights[cell / SLAB][cell % SLAB] = weight;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let weights = self.weights.as_ref().map_or(0, Vec::capacity);
        self.slabs.capacity() * size_of::<Slab>() + weights * size_of::<[f64; SLAB]>()
    }
}
