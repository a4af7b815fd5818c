//! How many sets hold each pair of vertices, for the vertices that have many holders.

use hypertide_core::{Monitor, NONE, Result};

use crate::kernels::sets::Sets;
use crate::memory::zeros;
use crate::parallel::Pool;
use crate::parallel::sync::{AtomicUsize, Relaxed};

/// The holders of a vertex with fewer than this are as quickly read one by one.
const MIN_DEGREE: usize = 12;

/// One vertex that occurs with another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) vertex: u32,
    /// Twice the number of larger sets that hold both, plus 1 if the two are a set themselves.
    weight: u32,
}

impl Entry {
    /// Returns the sets that hold both: the larger ones in the low half, and the dyad in the high half.
    #[inline(always)]
    pub(super) fn holders(self) -> u64 {
        u64::from(self.weight >> 1) | u64::from(self.weight & 1) << 32
    }
}

/// Some rows of the co-occurrence matrix, without its diagonal. The busiest vertices get theirs first, until the
/// memory is spent. No count depends on which have one.
#[derive(Debug)]
pub(super) struct Cooccurrence {
    /// The index of each vertex's row, or `NONE`.
    row_of: Vec<u32>,
    /// Each row, with its vertex. A row that would be a quarter full is **dense**: it has an entry for every vertex.
    pub(super) rows: Vec<(u32, Vec<Entry>)>,
}

impl Cooccurrence {
    pub(super) fn new(sets: &Sets, monitor: &Monitor) -> Result<Self> {
        let degree = |vertex: u32| sets.holders.len_of(vertex);
        let mut busy = Vec::from_iter((0..sets.holders.len() as u32).filter(|&vertex| degree(vertex) >= MIN_DEGREE));
        busy.sort_unstable_by_key(|&vertex| !degree(vertex));
        let (spent, most_entries) = (AtomicUsize::new(0), (1 << 24) + sets.members.items());
        let build = |weights: &mut Vec<u32>, range: std::ops::Range<usize>| {
            zeros(weights, sets.holders.len());
            let affordable = busy[range].iter().take_while(|_| spent.load(Relaxed) < most_entries);
            let rows = affordable.map(|&vertex| {
                let row = row(sets, vertex, weights);
                spent.fetch_add(row.len(), Relaxed);
                (vertex, row)
            });
            Ok(Vec::from_iter(rows))
        };
        let parts = Pool::default().run(busy.len(), |at| 50 * degree(busy[at]) as u64, &monitor.clone(), build)?;
        let (rows, mut row_of) = (Vec::from_iter(parts.into_iter().flatten()), vec![NONE; sets.holders.len()]);
        rows.iter().zip(0..).for_each(|(&(vertex, _), index)| row_of[vertex as usize] = index);
        Ok(Self { row_of, rows })
    }

    /// Returns the index of a vertex's row, if it has one.
    #[inline(always)]
    pub(super) fn index_of(&self, vertex: u32) -> Option<usize> {
        Some(self.row_of[vertex as usize]).filter(|&index| index != NONE).map(|index| index as usize)
    }
}

/// Builds the row of a vertex. `weights` is zero before and after.
fn row(sets: &Sets, vertex: u32, weights: &mut [u32]) -> Vec<Entry> {
    let mut met = Vec::new();
    for members in sets.holders[vertex].iter().map(|&set| &sets.members[set]) {
        for &other in members.iter().filter(|&&other| other != vertex) {
            if weights[other as usize] == 0 {
                met.push(other);
            }
            weights[other as usize] += if members.len() == 2 { 1 } else { 2 };
        }
    }
    met.sort_unstable();
    if 4 * met.len() >= sets.holders.len() {
        met = Vec::from_iter(0..sets.holders.len() as u32);
    }
    met.into_iter().map(|vertex| Entry { vertex, weight: std::mem::take(&mut weights[vertex as usize]) }).collect()
}
