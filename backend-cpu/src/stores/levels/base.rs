//! The lowest level of a page, which has most of its arcs: a CSR.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::run::{Entry, Run, row};
use super::tombstones::Tombstones;
use super::{PAGE, with_ones};

#[derive(Debug)]
pub(super) struct Base {
    /// The second end of each arc, row by row. Each row is ascending.
    pub(super) cells: Vec<u32>,
    /// The weight of each cell's arc. If this is empty, every weight is 1.
    pub(super) weights: Vec<f64>,
    /// The first cell of each row, and the end of the last.
    pub(super) starts: [usize; PAGE + 1],
}

impl Default for Base {
    fn default() -> Self {
        Self { cells: Vec::new(), weights: Vec::new(), starts: [0; PAGE + 1] }
    }
}

impl Base {
    #[inline(always)]
    pub(super) fn span(&self, row: usize) -> Range<usize> {
        self.starts[row % PAGE]..self.starts[row % PAGE + 1]
    }

    /// Returns the cell where each of some arcs is or belongs. Binary searches go in step, a few at a time, so that
    /// they wait for memory together and no branch depends on a comparison.
    #[inline(always)]
    pub(super) fn places(&self, entries: &[Entry]) -> Vec<usize> {
        const TOGETHER: usize = 16;
        let Some(last) = self.cells.len().checked_sub(1) else { return vec![0; entries.len()] };
        let mut places = Vec::with_capacity(entries.len());
        for entries in entries.chunks(TOGETHER) {
            // Each search has its first cell, its number of cells, and the neighbour that it looks for.
            let mut searches = [(0, 0, 0); TOGETHER];
            let (searches, mut longest) = (&mut searches[..entries.len()], 0);
            for (search, &entry) in searches.iter_mut().zip(entries) {
                let span = self.span(row(entry));
                (*search, longest) = ((span.start, span.len(), entry[0]), longest | span.len());
            }
            for _ in 0..usize::BITS - longest.leading_zeros() {
                for (start, len, to) in &mut *searches {
                    let is_before = self.cells[last.min(*start + *len / 2)] < *to;
                    (*start, *len) = (select_unpredictable(is_before, *start + *len - *len / 2, *start), *len / 2);
                }
            }
            places.extend(searches.iter().map(|&(start, ..)| start));
        }
        places
    }

    pub(super) fn without(&self, dead: &Tombstones) -> Self {
        let (mut cells, mut gone) = (dead.cells().peekable(), 0);
        let starts = self.starts.map(|start| {
            while cells.next_if(|&cell| cell < start).is_some() {
                gone += 1;
            }
            start - gone
        });
        Self { cells: dead.survivors(&self.cells), weights: dead.survivors(&self.weights), starts }
    }

    /// Returns the union with a run that has none of these arcs. That is usually far smaller, so each of its arcs is
    /// searched for here, and the stretches between them are copied whole.
    #[inline(always)]
    pub(super) fn merged(&self, run: &Run) -> Self {
        let (mut starts, places) = ([0; PAGE + 1], self.places(&run.entries));
        run.entries.iter().for_each(|&entry| starts[row(entry) + 1] += 1);
        starts.iter_mut().zip(&self.starts).fold(0, |before, (start, old)| {
            let added = before + *start;
            *start = old + added;
            added
        });
        let cells = interleave(&self.cells, run.entries.iter().map(|entry| entry[0]), &places);
        if self.weights.is_empty() && run.weights.is_empty() {
            return Self { cells, weights: Vec::new(), starts };
        }
        let new = (0..run.len()).map(|cell| run.weight(cell));
        Self { cells, weights: interleave(&with_ones(&self.weights, self.cells.len()), new, &places), starts }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<u32>() * self.cells.capacity() + size_of::<f64>() * self.weights.capacity()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let is_whole = self.starts.is_sorted()
            && [self.starts[0], self.starts[PAGE]] == [0, self.cells.len()]
            && [0, self.cells.len()].contains(&self.weights.len())
            && (0..PAGE).all(|row| self.cells[self.span(row)].is_sorted_by(|a, b| a < b));
        if is_whole { Ok(()) } else { Err("the rows of a base are out of order, or do not fit its cells".into()) }
    }
}

/// Returns `old` with each item of `new` put before the item at its place. The places ascend.
#[inline(always)]
fn interleave<T: Copy>(old: &[T], new: impl Iterator<Item = T>, places: &[usize]) -> Vec<T> {
    /// Most stretches are shorter than this. Copying so many items, and dropping the excess, needs no branch.
    const SHORT: usize = 24;
    let (mut all, mut copied) = (Vec::with_capacity(old.len() + places.len()), 0);
    for (item, &place) in new.zip(places) {
        match old[copied..].first_chunk::<SHORT>() {
            Some(items) if place - copied <= SHORT => {
                let len = all.len() + place - copied;
                all.extend_from_slice(items);
                all.truncate(len);
            }
            _ => all.extend_from_slice(&old[copied..place]),
        }
        all.push(item);
        copied = place;
    }
    all.extend_from_slice(&old[copied..]);
    all
}
