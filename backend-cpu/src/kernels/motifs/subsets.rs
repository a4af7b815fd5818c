//! The subsets that tabled sets share, and how many tabled sets hold each.

use std::ops::Range;

use hypertide_core::{Monitor, Result};

use crate::kernels::sets::Sets;
use crate::kernels::splitter::Splitter;
use crate::memory::{prefetch, prefetch_address};
use crate::parallel::sync::{AtomicU32, AtomicU64, Relaxed};
use crate::parallel::{Pool, map_indices, prefix_sum};

/// One subset of one tabled set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell(u64);

impl Cell {
    const EXACT: u64 = 1;
    const OWNED: u64 = 2;

    /// Returns how many tabled sets hold it.
    #[inline]
    pub(super) fn degree(self) -> u32 {
        self.0 as u32 >> 2
    }

    /// Returns whether it is itself a tabled set.
    #[inline]
    pub(super) fn is_exact(self) -> bool {
        self.0 & Self::EXACT != 0
    }

    /// Returns whether this set is the first that holds it.
    #[inline]
    pub(super) fn is_owned(self) -> bool {
        self.0 & Self::OWNED != 0
    }

    /// Returns its number among the shared subsets, if its degree is over 1.
    #[inline]
    pub(super) fn id(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// A tabled set that holds some subset, and the subset's place in it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holder {
    /// Where the set's cells start.
    table: u32,
    pub(super) set: u32,
    pub(super) mask: u16,
    /// The mask of the whole set.
    pub(super) full: u16,
}

/// Subsets that three or more sets hold, each as its holders.
#[derive(Debug, Default)]
pub(super) struct Bases {
    holders: Vec<Holder>,
    ends: Vec<usize>,
}

impl Bases {
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Holder]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.holders[std::mem::replace(start, end)..end]))
    }
}

/// A cell for each subset of each tabled set, at the subset's mask.
#[derive(Debug)]
pub(super) struct Subsets {
    /// A cell is zero where no other set holds the subset.
    cells: Vec<AtomicU64>,
    /// Every tabled set, as a holder of the empty subset.
    pub(super) tabled: Vec<Holder>,
    pub(super) bases: Vec<Bases>,
    /// No id is this or more.
    pub(super) ids: usize,
}

/// One task's walk over the subsets that start at its vertices.
struct Walk<'a> {
    sets: &'a Sets,
    cells: &'a [AtomicU64],
    next_id: &'a AtomicU32,
    ids: Range<u32>,
    bases: Bases,
}

impl Subsets {
    /// Finds the shared subsets of the sets from `first` on, which are the tabled ones.
    pub(super) fn new(sets: &Sets, first: usize, monitor: &Monitor) -> Result<Self> {
        let mut tables = map_indices(sets.len() - first, |at| 1 << sets.members.len_of((first + at) as u32));
        let cells = map_indices(prefix_sum(&mut tables, 0), |_| AtomicU64::new(0));
        let tabled = map_indices(tables.len(), |at| {
            let set = (first + at) as u32;
            Holder { table: tables[at] as u32, set, mask: 0, full: (1 << sets.members.len_of(set)) - 1 }
        });
        let (next_id, silent) = (AtomicU32::new(0), monitor.clone());
        let cost = |vertex: usize| 5 + 100 * sets.holders.len_of(vertex as u32) as u64;
        let vertices = if tabled.is_empty() { 0 } else { sets.holders.len() };
        let bases = Pool::default().run(vertices, cost, &silent, |splitter: &mut Splitter<Holder>, range| {
            let mut walk = Walk { sets, cells: &cells, next_id: &next_id, ids: 0..0, bases: Bases::default() };
            let tabled_holders = |vertex: u32| {
                let holders = sets.holders.get(vertex);
                &holders[holders.partition_point(|&set| (set as usize) < first)..]
            };
            let shared =
                range.map(|vertex| (vertex as u32, tabled_holders(vertex as u32))).filter(|(_, sets)| sets.len() > 1);
            let (vertices_of, holders): (Vec<u32>, Vec<u32>) =
                shared.flat_map(|(vertex, sets)| sets.iter().map(move |&set| (vertex, set))).unzip();
            splitter.reset(vertices);
            for (at, (&vertex, &set)) in vertices_of.iter().zip(&holders).enumerate() {
                sets.members.look_ahead(&holders, at, prefetch_address);
                prefetch(&tabled, holders.get(at + 8).map_or(0, |&ahead| ahead as usize - first));
                let place = sets.members[set].iter().filter(|&&other| other < vertex).count();
                let holder = Holder { mask: 1 << place, ..tabled[set as usize - first] };
                prefetch(&cells, holder.table as usize + (1 << place));
                splitter.stage(vertex, holder);
                // Small vertices go together, so that what was prefetched has time to come.
                if vertices_of.get(at + 1).is_none_or(|&next| next != vertex && splitter.staged() > 64) {
                    walk.descend(splitter);
                }
            }
            Ok(walk.bases)
        })?;
        Ok(Self { cells, tabled, bases, ids: next_id.into_inner() as usize })
    }

    /// Returns the subset of a holder that has this mask, which is not 0.
    #[inline]
    pub(super) fn cell(&self, holder: Holder, mask: u16) -> Cell {
        let cell = self.cells[holder.table as usize + mask as usize].load(Relaxed);
        let alone = 1 << 2 | Cell::OWNED | u64::from(mask == holder.full);
        Cell(if cell == 0 { alone } else { cell })
    }

    #[inline]
    pub(super) fn prefetch(&self, holder: Holder) {
        prefetch(&self.cells, holder.table as usize + holder.mask as usize);
        prefetch(&self.cells, holder.table as usize + holder.full as usize);
    }
}

impl Walk<'_> {
    /// Records each subset that the staged holders share, and all that extend it by later vertices.
    fn descend(&mut self, splitter: &mut Splitter<Holder>) {
        let groups = splitter.split();
        for group in groups.clone() {
            self.record(&splitter.items[splitter.group(group)]);
            for at in splitter.group(group) {
                let holder = splitter.items[at];
                if holder.mask <= holder.full / 2 {
                    let later = self.sets.members[holder.set].iter().enumerate().skip(holder.mask.ilog2() as usize + 1);
                    later.for_each(|(place, &vertex)| {
                        splitter.stage(vertex, Holder { mask: holder.mask | 1 << place, ..holder });
                    });
                }
            }
            self.descend(splitter);
        }
        splitter.pop(groups.start);
    }

    fn record(&mut self, holders: &[Holder]) {
        const IDS_AT_ONCE: u32 = 64;
        if self.ids.is_empty() {
            let first = self.next_id.fetch_add(IDS_AT_ONCE, Relaxed);
            self.ids = first..first + IDS_AT_ONCE;
        }
        let exact = holders.iter().any(|holder| holder.mask == holder.full);
        let cell = u64::from(self.ids.start) << 32 | (holders.len() as u64) << 2 | u64::from(exact);
        self.ids.start += 1;
        for (at, holder) in holders.iter().enumerate() {
            let owned = if at == 0 { Cell::OWNED } else { 0 };
            self.cells[holder.table as usize + holder.mask as usize].store(cell | owned, Relaxed);
        }
        if holders.len() >= 3 {
            self.bases.holders.extend_from_slice(holders);
            self.bases.ends.push(self.bases.holders.len());
        }
    }
}
