//! The cell of each vertex's sentinel, in four bytes.
//!
//! The array is cut into segments of `2^BITS` cells, and a vertex keeps only its place within its segment. Sentinels
//! ascend, so the first vertex of each segment tells which segment a vertex is in. Nearly every array has only one.

use crate::memory::{pages, prefetch};
use crate::parallel::sync::{AtomicU32, AtomicUsize, Relaxed};

#[derive(Debug, Default)]
pub(super) struct Offsets<const BITS: u32> {
    places: Vec<AtomicU32>,
    /// For each segment but the first, the vertex of the first sentinel in it or after it.
    firsts: Vec<AtomicUsize>,
}

impl<const BITS: u32> Offsets<BITS> {
    const SEGMENT: u64 = 1 << BITS;

    /// Returns room for this many sentinels.
    pub(super) fn new(len: usize) -> Self {
        Self { places: pages::collected((0..len).map(|_| AtomicU32::new(0))), firsts: Vec::new() }
    }

    /// Makes them fit a new array of this many cells, all of whose leaves are about to be filled.
    pub(super) fn for_cells(self, cells: usize) -> Self {
        Self { firsts: (1..(cells as u64).div_ceil(Self::SEGMENT)).map(|_| AtomicUsize::new(0)).collect(), ..self }
    }

    /// Adds sentinels up to this number, which are to be rebalanced in. Until then they count as lying in the last cell
    /// of the last segment.
    pub(super) fn grow(&mut self, len: usize) {
        if self.places.capacity() < len {
            self.places.reserve_exact((len - self.len()).max(len / 4));
        }
        self.places.resize_with(len, || AtomicU32::new((Self::SEGMENT - 1) as u32));
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, vertex: usize) -> usize {
        self.segment_start(vertex) + self.places[vertex].load(Relaxed) as usize
    }

    /// Returns the offsets of a vertex and of the next.
    #[inline(always)]
    pub(super) fn pair(&self, vertex: usize) -> [usize; 2] {
        let places = &self.places[vertex..vertex + 2];
        let [own, next] = [0, 1].map(|at| places[at].load(Relaxed) as usize);
        if self.firsts.is_empty() {
            [own, next]
        } else {
            [self.segment_start(vertex) + own, self.segment_start(vertex + 1) + next]
        }
    }

    #[inline(always)]
    fn segment_start(&self, vertex: usize) -> usize {
        (self.firsts.iter().take_while(|first| first.load(Relaxed) <= vertex).count() as u64 * Self::SEGMENT) as usize
    }

    /// Returns the vertex of the first sentinel from a cell on.
    pub(super) fn first_from(&self, cell: usize) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if self.get(middle) < cell { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// Records a leaf that starts at the cell `base`. Its sentinels have these ranks, and are those from `vertex` on.
    #[inline]
    pub(super) fn set_leaf(&self, base: usize, vertex: usize, ranks: &[u8]) {
        let (segment, place) = (base as u64 / Self::SEGMENT, base as u64 % Self::SEGMENT);
        if segment > 0 && place == 0 {
            self.firsts[segment as usize - 1].store(vertex, Relaxed);
        }
        for (offset, &rank) in self.places[vertex..][..ranks.len()].iter().zip(ranks) {
            offset.store(place as u32 + u32::from(rank), Relaxed);
        }
    }

    /// Moves the sentinels from `vertex` on that lie before the cell `end`, within their leaf.
    #[inline(always)]
    pub(super) fn shift(&self, vertex: usize, end: usize, by: i32) {
        for vertex in (vertex..self.len()).take_while(|&vertex| self.get(vertex) < end) {
            self.places[vertex].store(self.places[vertex].load(Relaxed).wrapping_add_signed(by), Relaxed);
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, vertex: usize) {
        prefetch(&self.places, vertex);
    }

    pub(super) fn bytes(&self) -> usize {
        self.places.capacity() * size_of::<AtomicU32>() + self.firsts.capacity() * size_of::<AtomicUsize>()
    }
}
