//! The marks on those arcs of a level that have been deleted.

use std::ops::Range;
use std::sync::Arc;

/// A bit for each cell of a level. A version that shares the bits with another copies them before it sets one.
#[derive(Clone, Debug, Default)]
pub(super) struct Tombstones {
    /// There are no bits until one is set.
    bits: Option<Arc<[u64]>>,
    /// The number of bits that are set.
    pub(super) count: usize,
}

impl Tombstones {
    /// Marks a cell that is alive, in a level of `len` cells.
    pub(super) fn bury(&mut self, cell: usize, len: usize) {
        let bits = self.bits.get_or_insert_with(|| std::iter::repeat_n(0, len / 64 + 1).collect());
        Arc::make_mut(bits)[cell / 64] |= 1 << (cell % 64);
        self.count += 1;
    }

    #[inline(always)]
    pub(super) fn has(&self, cell: usize) -> bool {
        self.bits.as_ref().is_some_and(|bits| bits[cell / 64] >> (cell % 64) & 1 != 0)
    }

    /// Returns the first dead cell among some, or their end.
    #[inline(always)]
    pub(super) fn first_among(&self, cells: &Range<usize>) -> usize {
        let Some(bits) = &self.bits else { return cells.end };
        let mut at = cells.start;
        loop {
            let (ahead, next_word) = (bits[at / 64] >> (at % 64), (at | 63) + 1);
            if (ahead != 0) | (next_word >= cells.end) {
                return cells.end.min(at + ahead.trailing_zeros() as usize);
            }
            at = next_word;
        }
    }

    /// Returns how many of some cells are alive.
    #[inline]
    pub(super) fn alive_among(&self, cells: Range<usize>) -> usize {
        let Some(bits) = &self.bits else { return cells.len() };
        let before = |cell: usize| (bits[cell / 64] & ((1 << (cell % 64)) - 1)).count_ones() as usize;
        let whole: usize = bits[cells.start / 64..cells.end / 64].iter().map(|word| word.count_ones() as usize).sum();
        cells.len() - (whole + before(cells.end) - before(cells.start))
    }

    /// Returns the dead cells, ascending.
    pub(super) fn cells(&self) -> impl Iterator<Item = usize> {
        let words = self.bits.as_deref().unwrap_or_default().iter().enumerate();
        words.flat_map(|(word, &bits)| crate::simd::ones(bits).map(move |bit| 64 * word + bit))
    }

    /// Returns those of a level's cells or weights that are alive. No weights give none.
    pub(super) fn survivors<T: Copy>(&self, items: &[T]) -> Vec<T> {
        if items.is_empty() {
            return Vec::new();
        }
        let (mut alive, mut start) = (Vec::with_capacity(items.len() - self.count), 0);
        for dead in self.cells().chain([items.len()]) {
            alive.extend_from_slice(&items[start..dead]);
            start = dead + 1;
        }
        alive
    }

    pub(super) fn bytes(&self) -> usize {
        self.bits.as_deref().map_or(0, size_of_val)
    }

    /// Checks the marks on a level of `len` cells.
    pub(super) fn check(&self, len: usize) -> Result<(), String> {
        let is_right = self.cells().count() == self.count && self.cells().all(|cell| cell < len);
        if is_right { Ok(()) } else { Err(format!("{} tombstones are not what {len} cells have", self.count)) }
    }
}
