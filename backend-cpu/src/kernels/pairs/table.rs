//! The row of each vertex's pairs, laid out so that a change moves little.
//!
//! The pairs that were there when the table was built stay in place. Later ones go into short rows of their own, and a
//! pair that has gone keeps its cell, with an m of 0. When those two kinds pile up, the table is built again.

use hypertide_core::Spans;
use hypertide_core::slices::insert;

use super::Pair;
use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::{POOL, fill_rows, map_indices, map_tasks, split_mut};

/// A row of up to this many cells is prefetched whole.
const SHORT: usize = 96;

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub(super) pair: Pair,
    /// The number of other vertices, summed over the hyperedges that hold the pair.
    pub(super) thirds: u32,
}

/// Where a pair is in its row, or where it belongs among the later ones.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Built(u32),
    Later(u32),
    Absent(u32),
}

/// An entry's new value, and the m that it had.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edit {
    pub(super) vertex: u32,
    pub(super) entry: Entry,
    pub(super) old_m: u32,
    pub(super) place: Place,
}

/// Each pair is in the rows of both its vertices. Rows ascend.
#[derive(Debug)]
pub(super) struct Table {
    starts: Vec<usize>,
    /// The thirds lie apart from the pairs, since only an edit reads them.
    built: Vec<Pair>,
    thirds: Vec<u32>,
    later: Spans<Entry>,
    /// The number of cells whose m is not 0.
    alive: usize,
}

impl Table {
    pub(super) fn new(starts: Vec<usize>, entries: Vec<Entry>) -> Self {
        let (built, thirds) =
            (map_indices(entries.len(), |at| entries[at].pair), map_indices(entries.len(), |at| entries[at].thirds));
        let later = Spans::from_parts(&vec![0; starts.len()], Vec::new());
        Self { starts, built, thirds, later, alive: entries.len() }
    }

    pub(super) fn pairs(&self) -> usize {
        self.alive / 2
    }

    pub(super) fn vertices(&self) -> usize {
        self.later.len().max(self.starts.len() - 1)
    }

    /// Returns where a vertex's row starts among the built ones. The vertex may lie past the end.
    #[inline]
    fn start(&self, vertex: usize) -> usize {
        self.starts.get(vertex).copied().unwrap_or(self.built.len())
    }

    #[inline]
    fn built(&self, vertex: u32) -> &[Pair] {
        &self.built[self.start(vertex as usize)..self.start(vertex as usize + 1)]
    }

    #[inline]
    pub(super) fn len_of(&self, vertex: u32) -> usize {
        self.built(vertex).len() + self.later.len_of(vertex)
    }

    /// Returns the cells of a row, in no order.
    #[inline]
    pub(super) fn row(&self, vertex: u32) -> impl Iterator<Item = Pair> {
        self.built(vertex).iter().copied().chain(self.later.get(vertex).iter().map(|entry| entry.pair))
    }

    /// Prefetches where a vertex's row is or, once that has arrived, its cells: all of a short row, and of a long one
    /// those at which a search starts.
    #[inline(always)]
    pub(super) fn prefetch(&self, vertex: u32, cells: bool) {
        if cells {
            let row = self.built(vertex);
            let (end, step) = if row.len() <= SHORT { (row.len() + 7, 8) } else { (row.len(), row.len() / 4) };
            (0..end).step_by(step).for_each(|at| prefetch(row, at));
            self.later.get(vertex).first().inspect(|&entry| prefetch_address(entry));
        } else {
            prefetch(&self.starts, vertex as usize);
            self.later.prefetch_span(vertex, prefetch_address);
        }
    }

    /// Prefetches what an edit of a short row reads besides its cells.
    #[inline(always)]
    pub(super) fn prefetch_thirds(&self, vertex: u32) {
        let (start, end) = (self.start(vertex as usize), self.start(vertex as usize + 1));
        if end - start <= SHORT {
            (start..end + 15).step_by(16).for_each(|at| prefetch(&self.thirds, at));
        }
    }

    #[inline]
    pub(super) fn place(&self, vertex: u32, other: u32) -> Place {
        if let Ok(at) = self.built(vertex).binary_search_by_key(&other, |pair| pair.other) {
            return Place::Built(at as u32);
        }
        match self.later.get(vertex).binary_search_by_key(&other, |entry| entry.pair.other) {
            Ok(at) => Place::Later(at as u32),
            Err(at) => Place::Absent(at as u32),
        }
    }

    #[inline]
    pub(super) fn entry(&self, vertex: u32, place: Place) -> Entry {
        match place {
            Place::Built(at) => {
                let at = self.starts[vertex as usize] + at as usize;
                Entry { pair: self.built[at], thirds: self.thirds[at] }
            }
            Place::Later(at) => self.later[vertex][at as usize],
            Place::Absent(_) => Entry::default(),
        }
    }

    #[inline]
    pub(super) fn m(&self, vertex: u32, other: u32) -> u32 {
        self.entry(vertex, self.place(vertex, other)).pair.m
    }

    /// Makes edits that ascend by vertex, in parts that share no vertex.
    pub(super) fn edit(&mut self, parts: &[&[Edit]]) {
        let ends = Vec::from_iter(parts.iter().map(|part| self.start(part[part.len() - 1].vertex as usize + 1)));
        let firsts = || [0].into_iter().chain(ends.iter().copied());
        let lengths = || firsts().zip(&ends).map(|(first, end)| end - first);
        let cells = split_mut(&mut self.built, lengths()).into_iter().zip(split_mut(&mut self.thirds, lengths()));
        let others = map_tasks(parts.iter().zip(firsts()).zip(cells), |((edits, first), (built, thirds))| {
            let (mut later, mut gain) = (Vec::new(), 0);
            for (nth, edit) in edits.iter().enumerate() {
                look_ahead::<2>(nth, edits.len(), 12, |stage, nth| match (stage, edits[nth].place) {
                    (0, _) => prefetch(&self.starts, edits[nth].vertex as usize),
                    (_, Place::Built(at)) => {
                        let at = self.starts[edits[nth].vertex as usize] + at as usize - first;
                        prefetch(built, at);
                        prefetch(thirds, at);
                    }
                    _ => {}
                });
                gain += isize::from(edit.entry.pair.m > 0) - isize::from(edit.old_m > 0);
                if let Place::Built(at) = edit.place {
                    let at = self.starts[edit.vertex as usize] + at as usize - first;
                    (built[at], thirds[at]) = (edit.entry.pair, edit.entry.thirds);
                } else {
                    later.push(*edit);
                }
            }
            (later, gain)
        });
        self.alive = self.alive.wrapping_add_signed(others.iter().map(|(_, gain)| gain).sum());
        self.edit_later(&Vec::from_iter(
            others.iter().flat_map(|(later, _)| later.chunk_by(|a, b| a.vertex == b.vertex)),
        ));
        if self.later.items() > self.built.len() / 2 + self.vertices()
            || self.alive + self.vertices() < self.built.len() / 2
        {
            self.build_again();
        }
    }

    fn edit_later(&mut self, by_vertex: &[&[Edit]]) {
        let new = |at: usize| {
            by_vertex[at].iter().filter_map(|edit| {
                if let Place::Absent(place) = edit.place { Some((place as usize, edit.entry)) } else { None }
            })
        };
        let vertices = Vec::from_iter(by_vertex.iter().map(|edits| edits[0].vertex));
        self.later.edit_all(
            POOL,
            &vertices,
            |at| new(at).count(),
            |at, row| {
                for edit in by_vertex[at] {
                    if let Place::Later(place) = edit.place {
                        row[place as usize] = edit.entry;
                    }
                }
                insert(row, new(at).count(), new(at));
                row.len()
            },
        );
    }

    fn build_again(&mut self) {
        let alive = |vertex: usize| {
            let built = (self.start(vertex)..self.start(vertex + 1))
                .map(|at| Entry { pair: self.built[at], thirds: self.thirds[at] });
            built.chain(self.later.get(vertex as u32).iter().copied()).filter(|entry| entry.pair.m > 0)
        };
        let fill = |vertex: usize, row: &mut [Entry]| {
            row.iter_mut().zip(alive(vertex)).for_each(|(cell, entry)| *cell = entry);
            row.sort_by_key(|entry| entry.pair.other);
        };
        let (starts, entries) = fill_rows(self.vertices(), |vertex| alive(vertex).count(), fill);
        *self = Self::new(starts, entries);
    }
}
