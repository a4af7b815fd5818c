//! The arcs of one level, which are written once: building them, and merging two levels into a new one.

use std::ops::Range;

use super::rows::Rows;

/// A CSR of some of a page's vertices. Each row is ascending, and none is empty.
#[derive(Debug)]
pub(super) struct Sorted {
    pub(super) rows: Rows,
    /// The first cell of each row by its rank, and the end of the last.
    pub(super) starts: Vec<usize>,
    pub(super) cells: Vec<u32>,
    /// The weight of each cell's arc. If this is empty, every weight is 1.
    pub(super) weights: Vec<f64>,
}

/// A level in the making, which takes its arcs in ascending order.
#[derive(Debug, Default)]
pub(super) struct Builder {
    rows: Vec<u16>,
    starts: Vec<usize>,
    cells: Vec<u32>,
    weights: Vec<f64>,
}

impl Builder {
    pub(super) fn with_capacity(cells: usize) -> Self {
        let rows = cells.min(super::rows::PAGE);
        let (starts, cells) = (Vec::with_capacity(rows + 1), Vec::with_capacity(cells));
        Self { rows: Vec::with_capacity(rows), starts, cells, weights: Vec::new() }
    }

    /// Appends some arcs of a row. Their `weights` may be empty if all are 1.
    #[inline(always)]
    pub(super) fn extend(&mut self, row: usize, cells: &[u32], weights: &[f64]) {
        if !cells.is_empty() && self.rows.last() != Some(&(row as u16)) {
            self.rows.push(row as u16);
            self.starts.push(self.cells.len());
        }
        if weights.iter().any(|&weight| weight != 1.0) {
            self.weights.resize(self.cells.len(), 1.0);
            self.weights.extend_from_slice(weights);
        }
        self.cells.extend_from_slice(cells);
    }

    pub(super) fn finish(self) -> Sorted {
        let Self { rows, mut starts, cells, mut weights } = self;
        starts.push(cells.len());
        if !weights.is_empty() {
            weights.resize(cells.len(), 1.0);
            weights.shrink_to_fit();
        }
        Sorted { rows: Rows::of(rows.into_iter().map(usize::from)), starts, cells, weights }
    }
}

impl Sorted {
    /// Returns the cells of a row. If it has none, the empty range is where they would be.
    #[inline(always)]
    pub(super) fn span(&self, row: usize) -> Range<usize> {
        let rank = self.rows.rank(row);
        self.starts[rank]..self.starts[rank + usize::from(self.rows.contains(row))]
    }

    /// Returns the weights of some cells, or none if all are 1.
    #[inline(always)]
    pub(super) fn weights_of(&self, cells: Range<usize>) -> &[f64] {
        self.weights.get(cells).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn weight(&self, cell: usize) -> f64 {
        self.weights.get(cell).copied().unwrap_or(1.0)
    }

    /// Returns the union with a level that has none of these arcs. That one is usually far smaller, so each of its arcs
    /// is searched for here, and the stretches between them are copied whole.
    pub(super) fn merged(&self, newer: &Self) -> Self {
        let rows = self.rows.union(&newer.rows);
        let (mut starts, mut ranks) = (Vec::with_capacity(rows.len() + 1), [0, 0]);
        rows.for_each(|row| {
            starts.push(self.starts[ranks[0]] + newer.starts[ranks[1]]);
            ranks[0] += usize::from(self.rows.contains(row));
            ranks[1] += usize::from(newer.rows.contains(row));
        });
        starts.push(self.cells.len() + newer.cells.len());

        let (mut places, mut rank) = (Vec::with_capacity(newer.cells.len()), 0);
        newer.rows.for_each(|row| {
            let span = self.span(row);
            let place = |&cell: &u32| span.start + self.cells[span.clone()].partition_point(|&other| other < cell);
            places.extend(newer.cells[newer.starts[rank]..newer.starts[rank + 1]].iter().map(place));
            rank += 1;
        });
        let weights = if self.weights.is_empty() && newer.weights.is_empty() {
            Vec::new()
        } else {
            interleave(&self.all_weights(), &newer.all_weights(), &places)
        };
        Self { rows, starts, cells: interleave(&self.cells, &newer.cells, &places), weights }
    }

    fn all_weights(&self) -> std::borrow::Cow<'_, [f64]> {
        if self.weights.is_empty() { vec![1.0; self.cells.len()].into() } else { self.weights.as_slice().into() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of::<usize>() * self.starts.capacity()
            + size_of::<u32>() * self.cells.capacity()
            + size_of::<f64>() * self.weights.capacity()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let is_whole = self.starts.len() == self.rows.len() + 1
            && (self.starts.first(), self.starts.last()) == (Some(&0), Some(&self.cells.len()))
            && self.starts.is_sorted_by(|a, b| a < b)
            && [0, self.cells.len()].contains(&self.weights.len());
        if !is_whole {
            return Err("a level's rows, cells and weights do not fit together".into());
        }
        let ascends = |ends: &[usize]| self.cells[ends[0]..ends[1]].is_sorted_by(|a, b| a < b);
        if self.starts.windows(2).all(ascends) { Ok(()) } else { Err("a level's row is out of order".into()) }
    }
}

/// Returns `old` with each item of `new` put before the item at its place. The places ascend.
fn interleave<T: Copy>(old: &[T], new: &[T], places: &[usize]) -> Vec<T> {
    let (mut all, mut copied) = (Vec::with_capacity(old.len() + new.len()), 0);
    for (&item, &place) in new.iter().zip(places) {
        all.extend_from_slice(&old[copied..place]);
        all.push(item);
        copied = place;
    }
    all.extend_from_slice(&old[copied..]);
    all
}
