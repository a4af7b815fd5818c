//! A hash table of slabs for each vertex, after Awad, Ashkiani, Porumbescu and Owens, "Dynamic Graphs on the GPU".
//! `README.md` has the invariants and an example.
//!
//! The vertices are dealt out to shards that share nothing, so threads edit different shards without locks.

mod arena;
mod shard;
mod table;

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use hypertide_core::backend::{EdgeEdits, Neighbours};
use hypertide_core::{NONE, Result};

use self::shard::{Probe, Shard};
use self::table::{SLAB, Table};
use super::adjacency::Adjacency;
use super::arcs::{ArcEdit, ArcStore, EditReport, Orientation, group_arcs};
use crate::memory::{pipeline, prefetch, prefetch_address};
use crate::parallel::{GRAIN, map_tasks};

/// The most threads that edit at once. More shards would be too small for huge pages.
const SHARDS: usize = 16;
/// This many consecutive vertices lie in one shard, so that a pass over all vertices reads long stretches.
const STRIPE: usize = 64;
/// From this many arcs on, even one thread gains by grouping them: it then stays in one part of the memory for a while.
const GROUPED: usize = 1 << 15;
/// The arcs of a shard are grouped into this many bands of vertices.
const BANDS: usize = 8;
/// The tables, and then the slabs, of later edits are prefetched this many edits apart.
const GAP: usize = 16;

#[derive(Debug)]
pub(crate) struct Hashed {
    shards: [Shard; SHARDS],
    slots: usize,
}

/// Returns a vertex's shard, and its place there. Each round of stripes starts at another shard, so that no pattern in
/// the ids of hubs puts them all in one.
#[inline(always)]
fn locate(vertex: u32) -> (usize, usize) {
    let (stripe, round) = (vertex as usize / STRIPE, vertex / (STRIPE * SHARDS) as u32);
    let turn = (round.wrapping_mul(0x9e37_79b9) >> 24) as usize;
    ((stripe + turn) % SHARDS, round as usize * STRIPE + vertex as usize % STRIPE)
}

impl Hashed {
    #[inline(always)]
    fn table(&self, vertex: u32) -> (&Shard, Table) {
        let (shard, place) = locate(vertex);
        (&self.shards[shard], self.shards[shard].tables[place])
    }

    fn add_vertices(&mut self, slots: usize) {
        for (shard, place) in (self.slots..slots).map(|vertex| locate(vertex as u32)) {
            let tables = &mut self.shards[shard].tables;
            if tables.len() == tables.capacity() {
                tables.reserve_exact(STRIPE + place / 4);
            }
            tables.push(Table::default());
        }
        self.slots = slots;
    }
}

/// Applies the edits `arc(0)` to `arc(count - 1)` in order. `shards` has all shards, or the one that they are in.
#[inline(always)]
fn edit_all<const N: usize>(
    shards: &mut [Shard; N],
    edits: &EdgeEdits,
    count: usize,
    arc: impl Fn(usize) -> ArcEdit,
) -> EditReport {
    let mut report = EditReport::default();
    pipeline::<3>(
        count,
        GAP,
        #[inline(always)]
        |stage, at| {
            let arc = arc(at);
            let (shard, place) = locate(arc.from);
            let shard = &mut shards[shard % N];
            match stage {
                0 => prefetch_table(shard, place),
                1 => prefetch_home(shard, shard.tables[place], arc.to),
                _ => edit(shard, place, arc, edits, &mut report),
            }
        },
    );
    report
}

#[inline(always)]
fn edit(shard: &mut Shard, place: usize, arc: ArcEdit, edits: &EdgeEdits, report: &mut EditReport) {
    let Probe { cell, is_found } = shard.probe(shard.tables[place], arc.to);
    let before = is_found.then(|| shard.arena.weight(cell));
    report.record(edits, arc, before);
    match (is_found, edits.outcome(arc.index, before)) {
        (true, Some(weight)) => shard.arena.write(cell, arc.to, weight),
        (true, None) => shard.remove(place, cell),
        (false, Some(weight)) => shard.insert(place, cell, arc.to, weight),
        (false, None) => {}
    }
}

/// Prefetches a table's entry, which may lie across two cache lines.
#[inline(always)]
fn prefetch_table(shard: &Shard, place: usize) {
    prefetch(&shard.tables, place);
    prefetch_address(shard.tables.as_ptr().wrapping_add(place + 1).wrapping_byte_sub(1));
}

#[inline(always)]
fn prefetch_home(shard: &Shard, table: Table, neighbour: u32) {
    let home = table.home(neighbour);
    prefetch(&shard.arena.slabs, home);
    if let Some(weights) = &shard.arena.weights {
        [0, 8, 15].into_iter().for_each(|cell| prefetch(weights.as_flattened(), home * SLAB + cell));
    }
}

impl Adjacency for Hashed {
    const SORTED: bool = false;

    fn slots(&self) -> usize {
        self.slots
    }

    #[inline(always)]
    fn try_runs<B>(&self, vertex: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        let (shard, table) = self.table(vertex);
        for slab in table.slabs() {
            visit(shard.arena.run(table, slab))?;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn degree(&self, vertex: u32) -> usize {
        self.table(vertex).1.len as usize
    }

    fn is_weighted(&self) -> bool {
        self.shards[0].arena.weights.is_some()
    }

    #[inline]
    fn for_each_weighted(&self, vertex: u32, mut visit: impl FnMut(u32, f64)) {
        let (shard, table) = self.table(vertex);
        for slab in table.slabs() {
            shard.used(table, slab).for_each(|cell| visit(shard.arena.neighbour(cell), shard.arena.weight(cell)));
        }
    }

    #[inline(always)]
    fn find(&self, from: u32, to: u32) -> Option<f64> {
        let (shard, table) = self.table(from);
        let Probe { cell, is_found } = shard.probe(table, to);
        // The search for `NONE` ends at an empty cell.
        select_unpredictable(is_found & (to != NONE), Some(shard.arena.weight(cell)), None)
    }

    #[inline(always)]
    fn beyond(&self, vertex: u32, run: &[u32]) -> &[u32] {
        let slabs = &self.shards[locate(vertex).0].arena.slabs;
        let cell = (run.as_ptr().addr() - slabs.as_ptr().addr()) / size_of::<u32>();
        slabs.get(cell / SLAB + 8).map_or(&[], |later| &later.0[cell % SLAB / 4 * 4..])
    }

    #[inline(always)]
    fn prefetch_place(&self, vertex: u32) {
        let (shard, place) = locate(vertex);
        prefetch_table(&self.shards[shard], place);
    }

    #[inline(always)]
    fn prefetch_list(&self, vertex: u32) {
        let (shard, table) = self.table(vertex);
        let slabs = table.slabs();
        [slabs.start, slabs.start + slabs.len() / 2].into_iter().for_each(|slab| prefetch(&shard.arena.slabs, slab));
    }

    #[inline(always)]
    fn prefetch_arc(&self, from: u32, to: u32) {
        let (shard, table) = self.table(from);
        prefetch_home(shard, table, to);
    }
}

impl ArcStore for Hashed {
    fn build(arcs: Neighbours, _: Orientation) -> Result<Self> {
        let (slots, offsets) = (arcs.lists.len(), arcs.lists.offsets());
        let build = |shard: usize| {
            let stripes = (0..slots).step_by(STRIPE).filter(|&first| locate(first as u32).0 == shard);
            let vertices = Vec::from_iter(stripes.flat_map(|first| first..slots.min(first + STRIPE)));
            let lens = Vec::from_iter(vertices.iter().map(|&vertex| arcs.lists[vertex].len()));
            let mut shard = Shard::with_room(&lens, !arcs.weights.is_empty());
            for (place, &vertex) in vertices.iter().enumerate() {
                for (&to, at) in arcs.lists[vertex].iter().zip(offsets[vertex]..) {
                    shard.put(place, to, arcs.weights.get(at).copied().unwrap_or(1.0));
                }
            }
            shard
        };
        Ok(Self { shards: map_tasks(0..SHARDS, build).try_into().expect("there is a task for each shard"), slots })
    }

    fn apply(&mut self, edits: &EdgeEdits, orientation: Orientation) -> Result<EditReport> {
        if !self.is_weighted() && edits.need_weights() {
            self.shards.iter_mut().for_each(|shard| shard.arena.add_weights());
        }
        self.add_vertices(edits.slots);
        let count = orientation.arcs() * edits.ends.len();
        if count < GRAIN || count < GROUPED && rayon::current_num_threads() == 1 {
            return Ok(edit_all(&mut self.shards, edits, count, |at| orientation.arc(edits, at)));
        }
        // Each vertex still meets its edits in the order of the batch, so its table is the same on any number of
        // threads.
        let shift = self.slots.div_ceil(BANDS).next_power_of_two().ilog2();
        let key = |from: u32| (locate(from).0 * BANDS) as u32 + (from >> shift);
        let (starts, arcs) = group_arcs(edits, orientation, SHARDS * BANDS, key);
        let reports = map_tasks(self.shards.iter_mut().enumerate(), |(at, shard)| {
            let arcs = &arcs[starts[at * BANDS]..starts[(at + 1) * BANDS]];
            edit_all(std::array::from_mut(shard), edits, arcs.len(), |at| arcs[at])
        });
        Ok(reports.into_iter().fold(EditReport::default(), EditReport::merge))
    }

    fn bytes(&self) -> usize {
        self.shards.iter().map(|shard| shard.tables.capacity() * size_of::<Table>() + shard.arena.bytes()).sum()
    }

    fn check(&self) -> Result<(), String> {
        self.shards.iter().try_for_each(Shard::check)?;
        let tables: usize = self.shards.iter().map(|shard| shard.tables.len()).sum();
        if tables == self.slots { Ok(()) } else { Err(format!("there are {tables} tables for {} slots", self.slots)) }
    }
}
