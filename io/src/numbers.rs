//! A set of numbers that is small when they lie close together.

use rustc_hash::FxHashMap;

/// A bit for each number, in words that exist only where a bit is set. The ids of most files are dense, and
/// then this stays in the cache where a hash set would not.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Numbers(FxHashMap<u64, u64>);

impl Numbers {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn contains(&self, number: u64) -> bool {
        self.0.get(&(number / 64)).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn insert(&mut self, number: u64) {
        *self.0.entry(number / 64).or_default() |= 1 << (number % 64);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        self.0
            .iter()
            .flat_map(|(at, word)| (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * at + bit))
    }
}
