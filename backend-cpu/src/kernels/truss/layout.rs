//! What stays fixed while a hypergraph is peeled: its pairs, their pin pairs, and tables to find them.

use std::ops::Range;

use hypertide_core::{Error, Lists, Monitor, NONE, Result, Spans};

use crate::kernels::pairs::{Pair, Pairs, pairs_among, prefetch_rows_after};
use crate::memory::{Marks, look_ahead, prefetch};
use crate::parallel::sync::{AtomicI64, AtomicU32, Relaxed};
use crate::parallel::{
    GRAIN, Pool, fill_lists, fill_rows, join, map_indices, map_tasks, prefix_sum, ranges, ranges_of_rows, split_mut,
    total,
};

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub(super) other: u32,
    pub(super) pair: u32,
}

/// Where one vertex's hash table lies. A table as long as the vertices is indexed by them directly. All tables lie in
/// one array, so that their cells can be prefetched, which those of a hash map cannot.
#[derive(Clone, Copy, Debug)]
struct Table {
    start: usize,
    factor: u32,
    shift: u8,
    bits: u8,
}

impl Table {
    #[inline]
    fn home(self, other: u32) -> usize {
        (u64::from(other.wrapping_mul(self.factor)) >> self.shift) as usize
    }

    /// Returns the cell that has this vertex, or else an empty one.
    #[inline(always)]
    fn probe(self, cells: &[Entry], other: u32) -> Entry {
        let mut at = self.home(other);
        // One branch tests for both the vertex and `NONE`, so that only a collision is mispredicted.
        while (cells[at].other ^ other).min(!cells[at].other) != 0 {
            at = (at + 1) & (cells.len() - 1);
        }
        cells[at]
    }
}

#[derive(Debug)]
pub(super) struct Layout {
    /// The hyperedges that are large enough; the others are empty. A pin is a place in its items.
    pub(super) members: Lists,
    pub(super) hyperedge_of: Vec<u32>,
    /// The two vertices of each pair.
    pub(super) ends: Vec<[u32; 2]>,
    /// The pair of each pin pair, by its lower pin and then its higher. Those of each lower pin begin at its entry in
    /// `first_pin_pairs`.
    pub(super) pair_numbers: Vec<u32>,
    pub(super) first_pin_pairs: Vec<usize>,
    tables: Vec<Table>,
    cells: Vec<Entry>,
}

/// What peeling starts from.
pub(super) struct Start {
    pub(super) rows: Spans<Entry>,
    /// The pin pairs of all pairs, each as its two pins. Those of each pair begin at its entry in `starts`.
    pub(super) pin_pairs: Vec<[u32; 2]>,
    pub(super) starts: Vec<usize>,
    pub(super) supports: Vec<i64>,
}

impl Layout {
    pub(super) fn new(members: Lists, vertices: usize, max_pairs: u64, monitor: &Monitor) -> Result<(Self, Start)> {
        if total(members.len(), |at| pairs_among(members[at].len())) > max_pairs {
            return Err(Error::OverPairLimit);
        }
        let higher_pins = |_, pins: &mut [usize]| pins.iter_mut().rev().enumerate().for_each(|(nth, pin)| *pin = nth);
        let (_, mut first_pin_pairs) = fill_rows(members.len(), |at| members[at].len(), higher_pins);
        let count = prefix_sum(&mut first_pin_pairs, 0);
        let pairs = Pairs::new(&members, vertices, max_pairs, monitor)?;
        let hyperedge_of =
            fill_lists(members.len(), |at| members[at].len(), |at, pins| pins.fill(at as u32)).into_parts().1;
        let by_vertex = || {
            let (starts, entries) =
                pairs.both_ways(|other, pair| Entry { other, pair: pair as u32 }, |entry| entry.other);
            let supports = supports(&pairs, &starts, &entries, monitor);
            let rows = Spans::from_parts(&starts, entries);
            let tables = tables(&rows);
            (rows, supports, tables)
        };
        let ((rows, supports, (tables, cells)), (ends, pair_numbers, (starts, pin_pairs))) =
            join(by_vertex, || list_pin_pairs(&pairs, &first_pin_pairs, count));
        let start = Start { rows, pin_pairs, starts, supports: supports? };
        Ok((Self { members, hyperedge_of, ends, pair_numbers, first_pin_pairs, tables, cells }, start))
    }

    #[inline]
    pub(super) fn pins_of(&self, hyperedge: usize) -> Range<usize> {
        self.members.offsets()[hyperedge]..self.members.offsets()[hyperedge + 1]
    }

    /// Returns the pair of the vertices of two pins in one hyperedge.
    #[inline]
    pub(super) fn pair_of(&self, one: usize, other: usize) -> u32 {
        self.pair_numbers[self.first_pin_pairs[one.min(other)] + one.abs_diff(other) - 1]
    }

    /// Prefetches where a vertex's table is or, once that has arrived, its first cells.
    #[inline]
    pub(super) fn prefetch_table(&self, vertex: u32, cells: bool) {
        if cells {
            let table = self.tables[vertex as usize];
            (0..1 << table.bits.min(6)).step_by(8).for_each(|at| prefetch(&self.cells, table.start + at));
        } else {
            prefetch(&self.tables, vertex as usize);
        }
    }

    /// Appends `[base, entry's pair, the vertex's pair with the entry's other vertex]` for each entry that has the last.
    #[inline]
    pub(super) fn find_all(&self, vertex: u32, entries: &[Entry], base: u32, found: &mut Vec<[u32; 3]>) {
        const AHEAD: usize = 16;
        let (table, mut len) = (self.tables[vertex as usize], found.len());
        let cells = &self.cells[table.start..][..1 << table.bits];
        found.resize(len + entries.len(), [0; 3]);
        if table.bits > 6 {
            entries.iter().take(AHEAD).for_each(|entry| prefetch(cells, table.home(entry.other)));
        }
        for (nth, entry) in entries.iter().enumerate() {
            entries.get(nth + AHEAD).inspect(|ahead| prefetch(cells, table.home(ahead.other)));
            let cell = table.probe(cells, entry.other);
            found[len] = [base, entry.pair, cell.pair];
            len += usize::from(cell.other != NONE);
        }
        found.truncate(len);
    }

    /// Returns a function that finds this vertex's pair with another.
    #[inline]
    pub(super) fn finder(&self, vertex: u32) -> impl Fn(u32) -> Option<u32> {
        let table = self.tables[vertex as usize];
        let cells = &self.cells[table.start..][..1 << table.bits];
        move |other| Some(table.probe(cells, other)).filter(|cell| cell.other == other).map(|cell| cell.pair)
    }
}

/// Where the pin pairs of each pair start, and those pin pairs.
type ByPair = (Vec<usize>, Vec<[u32; 2]>);

/// Returns the ends of each pair, the pair of each pin pair, and the pin pairs of each pair.
fn list_pin_pairs(pairs: &Pairs, first_pin_pairs: &[usize], count: usize) -> (Vec<[u32; 2]>, Vec<u32>, ByPair) {
    let mut starts = map_indices(pairs.pairs.len() + 1, |at| pairs.pairs.get(at).map_or(0, |pair| pair.m as usize));
    prefix_sum(&mut starts, 0);
    let (_, ends) = fill_rows(
        pairs.vertices(),
        |vertex| pairs.row(vertex as u32).len(),
        |vertex, ends| {
            ends.iter_mut().zip(pairs.row(vertex as u32)).for_each(|(ends, pair)| *ends = [vertex as u32, pair.other]);
        },
    );
    let (pair_numbers, mut pin_pairs) = (map_indices(count, |_| AtomicU32::new(0)), map_indices(count, |_| [0; 2]));
    let first = map_indices(pairs.vertices() + 1, |vertex| starts[pairs.starts[vertex]]);
    let parts = ranges_of_rows(&first);
    let outputs = split_mut(&mut pin_pairs, parts.iter().map(|part| first[part.end] - first[part.start]));
    map_tasks(parts.into_iter().zip(outputs), |(part, pin_pairs)| {
        // For each higher vertex, `next` has the pair and the place of its next pin pair.
        let (mut next, base) = (Marks::<[u32; 2]>::default(), first[part.start]);
        for vertex in part.map(|vertex| vertex as u32) {
            prefetch_pins_after(pairs, first_pin_pairs, &pair_numbers, vertex);
            next.reset(pairs.vertices(), pairs.row(vertex).len());
            for (pair, number) in pairs.row(vertex).iter().zip(pairs.numbers(vertex)) {
                next[pair.other] = [number as u32, (starts[number] - base) as u32];
            }
            for tail in pairs.tails(vertex) {
                for (at, &other) in tail.higher.iter().enumerate() {
                    let [pair, place] = &mut next[other];
                    pair_numbers[first_pin_pairs[tail.pin] + at].store(*pair, Relaxed);
                    pin_pairs[*place as usize] = [tail.pin as u32, (tail.pin + 1 + at) as u32];
                    *place += 1;
                }
            }
        }
    });
    (ends, pair_numbers.into_iter().map(AtomicU32::into_inner).collect(), (starts, pin_pairs))
}

/// Prefetches the entries of `pair_numbers` that the vertices soon after this one will write.
#[inline(always)]
fn prefetch_pins_after(pairs: &Pairs, first_pin_pairs: &[usize], pair_numbers: &[AtomicU32], vertex: u32) {
    look_ahead::<2>(vertex as usize, pairs.vertices(), 2, |stage, later| {
        pairs.pins(later).take(8).for_each(|pin| match stage {
            0 => prefetch(first_pin_pairs, pin),
            _ => prefetch(pair_numbers, first_pin_pairs[pin]),
        });
    });
}

/// Returns the support of each pair. The m of one vertex sum to at most the number of pin pairs, which is under 2³¹, so
/// no support passes 2⁶².
fn supports(pairs: &Pairs, starts: &[usize], entries: &[Entry], monitor: &Monitor) -> Result<Vec<i64>> {
    let weighted =
        map_indices(entries.len(), |at| Pair { other: entries[at].other, m: pairs.pairs[entries[at].pair as usize].m });
    let row = |vertex: u32| &weighted[starts[vertex as usize]..starts[vertex as usize + 1]];
    let supports = map_indices(pairs.pairs.len(), |_| AtomicI64::new(0));
    let cost = |vertex: usize| 5 + (row(vertex as u32).len() as u64).pow(2);
    Pool::default().run(pairs.vertices(), cost, &monitor.clone(), |marks: &mut Marks<u32>, vertices| {
        for vertex in vertices.map(|vertex| vertex as u32).filter(|&vertex| row(vertex).len() > 1) {
            let own = row(vertex);
            marks.reset(pairs.vertices(), own.len());
            own.iter().for_each(|pair| marks[pair.other] = pair.m);
            for (pair, at) in own.iter().zip(starts[vertex as usize]..) {
                prefetch_rows_after(starts, &weighted, at);
                let thirds = row(pair.other);
                if (thirds.len(), pair.other) < (own.len(), vertex) {
                    let support = thirds.iter().map(|third| i64::from(marks[third.other]) * i64::from(third.m)).sum();
                    supports[entries[at].pair as usize].store(support, Relaxed);
                }
            }
            marks.clear(own.iter().map(|pair| pair.other));
        }
        Ok(())
    })?;
    Ok(supports.into_iter().map(AtomicI64::into_inner).collect())
}

fn tables(rows: &Spans<Entry>) -> (Vec<Table>, Vec<Entry>) {
    let all_bits = rows.len().next_power_of_two().ilog2() as u8;
    let mut tables = map_indices(rows.len(), |vertex| {
        let bits = (2 * rows.len_of(vertex as u32)).next_power_of_two().ilog2() as u8;
        match bits + 2 >= all_bits && bits > 0 {
            true => Table { start: 0, factor: 1, shift: 0, bits: all_bits },
            false => Table { start: 0, factor: 0x9E37_79B1, shift: 32 - bits, bits },
        }
    });
    let mut end = 0;
    tables.iter_mut().for_each(|table| (table.start, end) = (end, end + (1 << table.bits)));
    let mut cells = map_indices(end, |_| Entry { other: NONE, pair: 0 });
    let parts = ranges(rows.len(), GRAIN);
    let start = |vertex: usize| tables.get(vertex).map_or(end, |table| table.start);
    let outputs = split_mut(&mut cells, parts.iter().map(|part| start(part.end) - start(part.start)));
    map_tasks(parts.into_iter().zip(outputs), |(part, cells)| {
        for vertex in part.clone() {
            let table = tables[vertex];
            let cells = &mut cells[table.start - start(part.start)..][..1 << table.bits];
            for &entry in &rows[vertex as u32] {
                let mut at = table.home(entry.other);
                while cells[at].other != NONE {
                    at = (at + 1) & (cells.len() - 1);
                }
                cells[at] = entry;
            }
        }
    });
    (tables, cells)
}
