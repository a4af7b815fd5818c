//! A distinct number for each hyperedge slot, searchable by value.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use hypertide_core::NONE;
use rustc_hash::FxBuildHasher;

/// The value of a free slot.
pub(super) const VACANT: u64 = u64::MAX;

/// A distinct `u64` for each slot in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    values: Vec<u64>,
    /// It is built at the first search that needs it, since most programs never make one.
    index: OnceLock<Index>,
}

/// The slot of each value.
#[derive(Clone, Debug)]
struct Index {
    /// The slot of each small value, or [`NONE`]. It is empty unless the values were dense when it was built.
    near: Vec<u32>,
    /// The slots of the other values, by the values' hashes.
    far: HashTable<u32>,
}

impl Column {
    pub(super) fn new(values: Vec<u64>) -> Self {
        Self { values, index: OnceLock::new() }
    }

    pub(super) fn values(&self) -> &[u64] {
        &self.values
    }

    /// The slot with this value, trying `hint` first.
    #[inline]
    pub(super) fn find(&self, value: u64, hint: u32) -> Option<u32> {
        let has_it = |&slot: &u32| self.values.get(slot as usize) == Some(&value);
        if value == VACANT {
            return None;
        }
        let guesses = [hint, if self.index.get().is_none() { value as u32 } else { NONE }];
        guesses.into_iter().find(has_it).or_else(|| {
            let index = self.index.get_or_init(|| Index::new(&self.values));
            match index.place(value) {
                Some(place) => Some(index.near[place]).filter(|&slot| slot != NONE),
                None => index.far.find(FxBuildHasher.hash_one(value), has_it).copied(),
            }
        })
    }

    /// Frees the slots that have these values, and then gives free slots values.
    pub(super) fn exchange(&mut self, out: impl Iterator<Item = (u32, u64)>, into: impl Iterator<Item = (u32, u64)>) {
        let mut index = self.index.get_mut();
        for (slot, value) in out {
            self.values[slot as usize] = VACANT;
            index.iter_mut().for_each(|index| index.remove(slot, value));
        }
        for (slot, value) in into {
            *cell(&mut self.values, slot, VACANT) = value;
            index.iter_mut().for_each(|index| index.insert(slot, value, &self.values));
        }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.values.capacity()
            + self.index.get().map_or(0, |index| 4 * index.near.len() + index.far.allocation_size())
    }
}

impl Index {
    fn new(values: &[u64]) -> Self {
        let dense = values.iter().filter(|&&value| value < 2 * values.len() as u64);
        let (count, end) = dense.fold((0, 0), |(count, end), &value| (count + 1, end.max(value as usize + 1)));
        let (count, end) = if end <= 3 * count { (count, end) } else { (0, 0) };
        let used = (0..).zip(values).filter(|&(_, &value)| value != VACANT);
        let mut index = Self { near: vec![NONE; end], far: HashTable::with_capacity(used.clone().count() - count) };
        used.for_each(|(slot, &value)| index.insert(slot, value, values));
        index
    }

    /// The place of a value in `near`, if it has one.
    #[inline]
    fn place(&self, value: u64) -> Option<usize> {
        (value < self.near.len() as u64).then_some(value as usize)
    }

    #[inline]
    fn insert(&mut self, slot: u32, value: u64, values: &[u64]) {
        let hash = |&slot: &u32| FxBuildHasher.hash_one(values[slot as usize]);
        match self.place(value) {
            Some(place) => self.near[place] = slot,
            None => _ = self.far.insert_unique(FxBuildHasher.hash_one(value), slot, hash),
        }
    }

    #[inline]
    fn remove(&mut self, slot: u32, value: u64) {
        match self.place(value) {
            Some(place) => self.near[place] = NONE,
            None => {
                _ = self
                    .far
                    .find_entry(FxBuildHasher.hash_one(value), |&other| other == slot)
                    .map(|entry| entry.remove())
            }
        }
    }
}

/// The entry of a slot, growing the vector by a sixteenth if need be: doubling would waste too much.
#[inline]
pub(super) fn cell<T: Clone>(values: &mut Vec<T>, slot: u32, filler: T) -> &mut T {
    let slot = slot as usize;
    if slot >= values.len() {
        if slot >= values.capacity() {
            values.reserve_exact(slot + slot / 16 + 1 - values.len());
        }
        values.resize(slot + 1, filler);
    }
    &mut values[slot]
}
