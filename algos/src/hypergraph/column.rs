//! A distinct number for each hyperedge slot, searchable by value.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

/// The value of a free slot.
pub(super) const VACANT: u64 = u64::MAX;

/// A distinct `u64` for each slot in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    values: Vec<u64>,
    /// The slots of the values that differ from their slot. Built at the first search that needs it,
    /// since most programs never make one.
    displaced: OnceLock<FxHashMap<u64, u32>>,
}

impl Column {
    pub(super) fn new(values: Vec<u64>) -> Self {
        Self { values, displaced: OnceLock::new() }
    }

    pub(super) fn values(&self) -> &[u64] {
        &self.values
    }

    /// The slot with this value, trying `hint` first.
    #[inline]
    pub(super) fn find(&self, value: u64, hint: u32) -> Option<u32> {
        if value == VACANT {
            return None;
        }
        let guess = [hint, value as u32].into_iter().find(|&slot| self.values.get(slot as usize) == Some(&value));
        guess.or_else(|| {
            let slots = || self.values.iter().copied().zip(0..).filter(|&(value, slot)| is_displaced(value, slot));
            self.displaced.get_or_init(|| slots().collect()).get(&value).copied()
        })
    }

    #[inline]
    pub(super) fn set(&mut self, slot: u32, value: u64) {
        let old = std::mem::replace(cell(&mut self.values, slot, VACANT), value);
        if let Some(displaced) = self.displaced.get_mut() {
            displaced.remove(&old);
            if is_displaced(value, slot) {
                displaced.insert(value, slot);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.values.capacity() + self.displaced.get().map_or(0, |displaced| 17 * displaced.capacity())
    }
}

fn is_displaced(value: u64, slot: u32) -> bool {
    value != VACANT && value != u64::from(slot)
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
