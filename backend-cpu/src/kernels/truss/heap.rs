//! A radix heap, which is a priority queue whose keys never fall below the last one taken.
//!
//! An entry is moved at most once for each digit of six bits in which its key differs from the last one. Levels are
//! mostly small and close, so it is seldom moved at all, where a binary heap compares it about log n times.

use crate::simd::ones;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 64_usize.div_ceil(DIGIT_BITS as usize);

/// Bucket `64 i + d` holds the keys whose highest digit that differs from `last` is digit `i`, and is `d`. Those that
/// equal `last` count as differing in digit 0.
#[derive(Clone, Debug)]
pub(super) struct RadixHeap<T = u32> {
    buckets: Vec<Vec<(u64, T)>>,
    /// A bit for each bucket that has entries.
    occupied: [u64; DIGITS],
    last: u64,
}

impl<T> Default for RadixHeap<T> {
    fn default() -> Self {
        Self { buckets: Vec::new(), occupied: [0; DIGITS], last: 0 }
    }
}

impl<T: Copy> RadixHeap<T> {
    pub(super) fn clear(&mut self) {
        for (place, digits) in std::mem::take(&mut self.occupied).into_iter().enumerate() {
            ones(digits).for_each(|digit| self.buckets[64 * place + digit].clear());
        }
        self.last = 0;
    }

    #[inline]
    pub(super) fn push(&mut self, key: u64, item: T) {
        let place = ((key ^ self.last) | 1).ilog2() / DIGIT_BITS;
        let (place, digit) = (place as usize, (key >> (DIGIT_BITS * place)) as usize % 64);
        if self.buckets.len() <= 64 * place {
            self.buckets.resize(64 * (place + 1), Vec::new());
        }
        self.occupied[place] |= 1 << digit;
        self.buckets[64 * place + digit].push((key, item));
    }

    /// Takes out the entries with the lowest key among those that are `current`, and returns that key. Other entries
    /// with that key or a lower one are dropped.
    pub(super) fn pop(&mut self, current: impl Fn(u64, T) -> bool, items: &mut Vec<T>) -> Option<u64> {
        loop {
            let place = self.occupied.iter().position(|&digits| digits != 0)?;
            let digit = self.occupied[place].trailing_zeros() as usize;
            self.occupied[place] &= !(1 << digit);
            let mut bucket = std::mem::take(&mut self.buckets[64 * place + digit]);
            self.last = bucket.iter().map(|&(key, _)| key).min().expect("its bit was set");
            let before = items.len();
            if place == 0 {
                items.extend(bucket.drain(..).filter(|&(key, item)| current(key, item)).map(|(_, item)| item));
            } else {
                bucket.drain(..).for_each(|(key, item)| self.push(key, item));
            }
            // A large bucket gives its memory back, since it may never be used again.
            bucket.shrink_to(1 << 10);
            self.buckets[64 * place + digit] = bucket;
            if items.len() > before {
                return Some(self.last);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn current_entries_come_out_in_the_order_of_their_keys() {
        let (mut heap, mut plain) = (RadixHeap::default(), BTreeMap::<u64, Vec<u64>>::new());
        let (mut last, is_current) = (0_u64, |_, item: u64| !item.is_multiple_of(3));
        for round in 0..3000_u64 {
            for item in 4 * round..4 * round + 4 {
                let key = last.saturating_add(item.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (item % 64));
                heap.push(key, item);
                if is_current(key, item) {
                    plain.entry(key).or_default().push(item);
                }
            }
            let mut items = Vec::new();
            last = heap.pop(is_current, &mut items).unwrap();
            items.sort_unstable();
            assert_eq!(Some((last, items)), plain.pop_first());
        }
        heap.clear();
        assert_eq!(heap.pop(is_current, &mut Vec::new()), None);
    }
}
