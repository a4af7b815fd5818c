//! Which of a page's vertices have arcs in a level.

use crate::simd::ones;

/// The vertices in a page.
pub(super) const PAGE: usize = 1024;
const WORDS: usize = PAGE / 64;

/// A set of a page's vertices, here called rows, that finds the rank of each in constant time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rows {
    bits: [u64; WORDS],
    /// How many rows of the set come before each word.
    before: [u16; WORDS],
}

impl Rows {
    pub(super) fn of(rows: impl Iterator<Item = usize>) -> Self {
        let mut bits = [0; WORDS];
        rows.for_each(|row| bits[row / 64 % WORDS] |= 1 << (row % 64));
        Self::of_bits(bits)
    }

    fn of_bits(bits: [u64; WORDS]) -> Self {
        let mut count = 0;
        let before = bits.map(|word| {
            let before = count;
            count += word.count_ones() as u16;
            before
        });
        Self { bits, before }
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self::of_bits(std::array::from_fn(|word| self.bits[word] | other.bits[word]))
    }

    pub(super) fn len(&self) -> usize {
        usize::from(self.before[WORDS - 1]) + self.bits[WORDS - 1].count_ones() as usize
    }

    #[inline(always)]
    pub(super) fn contains(&self, row: usize) -> bool {
        self.bits[row / 64 % WORDS] >> (row % 64) & 1 != 0
    }

    /// Returns how many rows of the set are below this one.
    #[inline(always)]
    pub(super) fn rank(&self, row: usize) -> usize {
        let word = row / 64 % WORDS;
        usize::from(self.before[word]) + (self.bits[word] & ((1 << (row % 64)) - 1)).count_ones() as usize
    }

    /// Visits the rows in ascending order.
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (word, &bits) in self.bits.iter().enumerate() {
            ones(bits).for_each(|bit| visit(64 * word + bit));
        }
    }
}
