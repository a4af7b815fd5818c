//! A thread's marks on a few of many vertices or sets, in memory that is proportional to the few.

use std::ops::{Index, IndexMut};

use hypertide_core::NONE;

use super::prefetch::prefetch;
use super::scratch::zeros;

/// The size up to which [`Marks`] are a plain array.
pub(crate) const PLAIN_BYTES: usize = 1 << 21;

/// These marks are for uses that touch a plain array too thinly to keep it in the cache.
pub(crate) type ThinMarks<T> = Marks<T, { 1 << 18 }>;

/// A value for each key, which is the default until it is written. The user puts the defaults back after each use.
///
/// It is a plain array while that has at most `SMALL` bytes, and otherwise a table with open addressing. Unlike a hash
/// map it neither grows nor branches on whether a key is new. Measured on an AMD EPYC with 200 increments and 200 reads
/// a use, an access takes 1 ns in the array (50,000 keys), 3 ns in the table (10 million keys), and 9 to 10 ns in std's
/// `HashMap` with the Fx hash.
#[derive(Debug, Default)]
pub(crate) struct Marks<T, const SMALL: usize = PLAIN_BYTES> {
    /// The value at each place.
    pub(crate) values: Vec<T>,
    /// The key at each place, or `NONE`. The vector is empty while each key is its own place.
    keys: Vec<u32>,
    shift: u32,
}

impl<T: Copy + Default, const SMALL: usize> Marks<T, SMALL> {
    /// Starts a use that writes at most `most` keys, all below `universe`.
    #[inline]
    pub(crate) fn reset(&mut self, universe: usize, most: usize) {
        let places = (4 * most).next_power_of_two().max(32);
        let is_plain = universe * size_of::<T>() <= SMALL || universe <= 2 * places;
        self.keys.clear();
        if !is_plain {
            self.keys.resize(places, NONE);
            self.shift = 32 - places.ilog2();
        }
        zeros(&mut self.values, if is_plain { universe } else { places });
    }

    /// Returns whether each key is its own place, and any number of them may be written.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        self.keys.is_empty()
    }

    /// Returns the place that a key has, or would get.
    #[inline(always)]
    pub(crate) fn find(&self, key: u32) -> usize {
        if self.is_plain() {
            return key as usize;
        }
        let mut place = (key.wrapping_mul(0x9E37_79B1) >> self.shift) as usize;
        while (self.keys[place] ^ key).min(!self.keys[place]) != 0 {
            place = (place + 1) & (self.keys.len() - 1);
        }
        place
    }

    /// Gives a key its place in `values`.
    #[inline(always)]
    pub(crate) fn place(&mut self, key: u32) -> usize {
        let place = self.find(key);
        if !self.is_plain() {
            self.keys[place] = key;
        }
        place
    }

    /// Returns the key that has this place.
    #[inline(always)]
    pub(crate) fn key(&self, place: u32) -> u32 {
        if self.is_plain() { place } else { self.keys[place as usize] }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, key: u32) {
        if self.is_plain() {
            prefetch(&self.values, key as usize);
        }
    }

    /// Ends a use that has written no other keys than these.
    #[inline]
    pub(crate) fn clear(&mut self, keys: impl IntoIterator<Item = u32>) {
        if self.is_plain() {
            keys.into_iter().for_each(|key| self.values[key as usize] = T::default());
        } else {
            self.values[..self.keys.len()].fill(T::default());
        }
    }
}

impl<T: Copy + Default, const SMALL: usize> Index<u32> for Marks<T, SMALL> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: u32) -> &T {
        &self.values[self.find(key)]
    }
}

impl<T: Copy + Default, const SMALL: usize> IndexMut<u32> for Marks<T, SMALL> {
    #[inline(always)]
    fn index_mut(&mut self, key: u32) -> &mut T {
        let place = self.place(key);
        &mut self.values[place]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_follows_the_keys_written() {
        let (mut marks, keys) = (Marks::<u64>::default(), (0..2000).map(|nth| nth * 1_048_576 + nth % 3));
        for _ in 0..2 {
            marks.reset(NONE as usize, 2000);
            keys.clone().chain(keys.clone()).for_each(|key| marks[key] += u64::from(key) + 1);
            assert!(keys.clone().all(|key| marks[key] == 2 * u64::from(key) + 2 && marks[key + 7] == 0));
            marks.clear(keys.clone());
        }
        assert!(marks.values.len() < 10_000);
    }
}
