//! A level as one version of the graph sees it: arcs that all versions share, less those under its own tombstones.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::sorted::{Builder, Sorted};

#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) arcs: Arc<Sorted>,
    /// A bit for each cell, which is set if its arc has been deleted. A version that shares the bits with another copies
    /// them before it sets one.
    tombstones: Option<Arc<[u64]>>,
    /// The number of those bits that are set.
    pub(super) dead: usize,
}

impl From<Sorted> for Level {
    fn from(arcs: Sorted) -> Self {
        Self { arcs: Arc::new(arcs), tombstones: None, dead: 0 }
    }
}

impl Level {
    /// Returns the number of cells, dead or alive.
    pub(super) fn len(&self) -> usize {
        self.arcs.cells.len()
    }

    #[inline(always)]
    fn is_dead(&self, cell: usize) -> bool {
        self.tombstones.as_ref().is_some_and(|bits| bits[cell / 64] >> (cell % 64) & 1 != 0)
    }

    /// Returns the cell of an arc that is alive here.
    #[inline(always)]
    pub(super) fn find(&self, row: usize, to: u32) -> Option<usize> {
        let span = self.arcs.span(row);
        let cell = span.start + self.arcs.cells[span].binary_search(&to).ok()?;
        (!self.is_dead(cell)).then_some(cell)
    }

    /// Puts a tombstone on a cell that is alive.
    pub(super) fn bury(&mut self, cell: usize) {
        let words = self.len().div_ceil(64);
        let bits = self.tombstones.get_or_insert_with(|| std::iter::repeat_n(0, words).collect());
        Arc::make_mut(bits)[cell / 64] |= 1 << (cell % 64);
        self.dead += 1;
    }

    /// Returns the first dead cell among some, or their end.
    #[inline(always)]
    fn first_dead(&self, cells: &Range<usize>) -> usize {
        let Some(bits) = &self.tombstones else { return cells.end };
        let mut at = cells.start;
        loop {
            let ahead = bits[at / 64] >> (at % 64);
            let next_word = (at | 63) + 1;
            if (ahead != 0) | (next_word >= cells.end) {
                return cells.end.min(at + ahead.trailing_zeros() as usize);
            }
            at = next_word;
        }
    }

    /// Visits the stretches of a row's cells between its tombstones. A stretch may be empty.
    #[inline(always)]
    pub(super) fn try_stretches<B>(
        &self,
        row: usize,
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if !self.arcs.rows.contains(row) {
            return ControlFlow::Continue(());
        }
        let mut rest = self.arcs.span(row);
        loop {
            let end = self.first_dead(&rest);
            visit(rest.start..end)?;
            rest.start = end + 1;
            if rest.start >= rest.end {
                return ControlFlow::Continue(());
            }
        }
    }

    /// Returns the arcs that are alive, as a level without tombstones.
    pub(super) fn cleaned(&self) -> Self {
        if self.dead == 0 {
            return self.clone();
        }
        let mut alive = Builder::with_capacity(self.len() - self.dead);
        self.arcs.rows.for_each(|row| {
            let _ = self.try_stretches::<()>(row, |cells| {
                alive.extend(row, &self.arcs.cells[cells.clone()], self.arcs.weights_of(cells));
                ControlFlow::Continue(())
            });
        });
        alive.finish().into()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.arcs.bytes() + self.tombstones.as_deref().map_or(0, size_of_val)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.arcs.check()?;
        let dead = (0..self.len()).filter(|&cell| self.is_dead(cell)).count();
        if dead == self.dead { Ok(()) } else { Err(format!("a level has {dead} tombstones, not {}", self.dead)) }
    }
}
