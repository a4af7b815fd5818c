//! Finding the hyperedges that hold the same vertices.

use std::hash::BuildHasher;

use hypertide_core::{Lists, NONE};
use rustc_hash::FxBuildHasher;

use crate::memory::prefetch;
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::parallel::{copied_lists, emit_chunks, inverse, map_indices};
use crate::stores::Incidence;

/// The hyperedges of a store, and which of them are the first with their vertices.
#[derive(Debug)]
pub(crate) struct Distinct {
    /// The vertices of each slot.
    pub(crate) all: Lists,
    /// For each slot, the lowest with the same vertices; `NONE` if it has no vertices.
    first_of: Vec<u32>,
    /// The slots that are their own first, ascending.
    pub(crate) firsts: Vec<u32>,
}

impl Distinct {
    pub(crate) fn new(store: &Incidence) -> Self {
        Self::of(store.members.read_all())
    }

    /// Takes each of these ascending lists as a slot.
    pub(crate) fn of(all: Lists) -> Self {
        const VACANT: u64 = u64::MAX;
        let hashes = map_indices(all.len(), |slot| FxBuildHasher.hash_one(&all[slot]));
        // All threads fill this table at once, which std's cannot do. It has open addressing, and a cell holds half a
        // hash and the lowest slot seen with its set.
        let table = map_indices((all.len() * 3 / 2 + 1).next_power_of_two(), |_| AtomicU64::new(VACANT));
        let home = |slot: usize| hashes[slot] as usize & (table.len() - 1);
        let cell_of = |slot: usize| {
            prefetch(&table, home((slot + 8).min(all.len() - 1)));
            let (entry, mut at) = (hashes[slot] >> 32 << 32 | slot as u64, home(slot));
            while let Err(other) = table[at].compare_exchange(VACANT, entry, Relaxed, Relaxed) {
                if other >> 32 == entry >> 32 && all[other as u32 as usize] == all[slot] {
                    if entry < other {
                        table[at].fetch_min(entry, Relaxed);
                    }
                    break;
                }
                at = (at + 1) & (table.len() - 1);
            }
            at
        };
        let cells = map_indices(all.len(), |slot| if all[slot].is_empty() { usize::MAX } else { cell_of(slot) });
        let first_of =
            map_indices(all.len(), |slot| table.get(cells[slot]).map_or(NONE, |cell| cell.load(Relaxed) as u32));
        let firsts = emit_chunks(all.len(), |slots, firsts| {
            firsts.extend(slots.map(|slot| slot as u32).filter(|&slot| first_of[slot as usize] == slot));
        });
        Self { all, first_of, firsts }
    }

    pub(crate) fn is_first(&self, slot: u32) -> bool {
        self.first_of[slot as usize] == slot
    }

    /// Returns, for each slot, the place of its first in `order`, which holds all firsts. A slot without vertices gets
    /// `NONE`.
    pub(crate) fn numbered(&self, order: &[u32]) -> Vec<u32> {
        let places = inverse(order, self.all.len());
        map_indices(self.all.len(), |slot| places.get(self.first_of[slot] as usize).copied().unwrap_or(NONE))
    }
}

/// Returns the distinct ones among these ascending lists, and the number of each list among those. An empty list is
/// left out, and gets `NONE`.
pub fn distinct_sets(all: Lists) -> (Lists, Vec<u32>) {
    let distinct = Distinct::of(all);
    let sets = copied_lists(distinct.firsts.len(), |at| &distinct.all[distinct.firsts[at] as usize]);
    (sets, distinct.numbered(&distinct.firsts))
}

/// Returns how often each number below `len` occurs among those that [`distinct_sets`] has given.
pub fn occurrences(numbers: &[u32], len: usize) -> Vec<u32> {
    let mut counts = vec![0; len];
    numbers.iter().filter(|&&number| number != NONE).for_each(|&number| counts[number as usize] += 1);
    counts
}
