//! Sorts and permutations.

use std::ops::Range;

use rayon::slice::ParallelSliceMut;

use super::collect::map_indices;
use super::ranges::{GRAIN, ranges, split_mut};
use super::sync::{AtomicU32, Relaxed};
use super::tasks::map_tasks;

/// Returns the place in `order` of each number below `len`, or 0 where it has none.
pub fn inverse(order: &[u32], len: usize) -> Vec<u32> {
    let places = map_indices(len, |_| AtomicU32::new(0));
    map_indices(order.len(), |place| places[order[place] as usize].store(place as u32, Relaxed));
    places.into_iter().map(AtomicU32::into_inner).collect()
}

/// Returns the numbers below `len` in ascending order of a key below `keys`. Those with equal keys ascend.
pub fn order_by(len: usize, keys: usize, key: impl Fn(usize) -> u32 + Sync) -> Vec<u32> {
    let mut keyed = map_indices(len, |at| [key(at), at as u32]);
    sort_by_key(&mut keyed, keys, |&[key, _]| key);
    map_indices(len, |place| keyed[place][1])
}

/// Sorts, with other threads where there are enough items.
pub(crate) fn sort_unstable_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if items.len() < GRAIN || rayon::current_num_threads() == 1 {
        items.sort_unstable_by_key(key);
    } else {
        items.par_sort_unstable_by_key(key);
    }
}

/// Returns about `8 log₂ value`, which is a key below 1024 for a rough order.
pub fn magnitude(value: u64) -> u32 {
    (value as f32).to_bits().saturating_sub(1_f32.to_bits()) >> 20
}

/// Sorts by a key below `keys`, and keeps the order of equal ones.
///
/// This is a radix sort. Measured on one thread of an AMD EPYC with 500,000 random items of 8 bytes, it takes 7 ns an
/// item for 2¹⁰ keys and 12 ns for 2²⁰, where std's `sort_by_key` takes 11 and 25 ns. That is with an allocator that
/// keeps its pages; with fresh pages the two tie at 2¹⁰ keys.
pub fn sort_by_key<T: Copy + Send + Sync>(items: &mut Vec<T>, keys: usize, key: impl Fn(&T) -> u32 + Sync) {
    /// The widest digit whose write positions all stay in the first-level cache.
    const DIGIT: u32 = 11;
    if items.len() < 512 {
        return items.sort_by_key(key);
    }
    let bits = keys.next_power_of_two().trailing_zeros();
    let width = bits.div_ceil(bits.div_ceil(DIGIT).max(1)).max(1);
    // Each part costs a slice for each digit, so there is at most one for each thread.
    let parts = ranges(items.len(), (2 * GRAIN).max(items.len() / rayon::current_num_threads()));
    let filler = items[0];
    let mut sorted = map_indices(items.len(), |_| filler);
    for shift in (0..bits).step_by(width as usize) {
        let digit = |item: &T| (key(item) >> shift) as usize & ((1 << width) - 1);
        let histogram = |part: &Range<usize>| {
            let mut counts = vec![0; 1 << width];
            items[part.clone()].iter().for_each(|item| counts[digit(item)] += 1);
            counts
        };
        let counts: Vec<Vec<usize>> = map_tasks(&parts, histogram);
        let mut outputs: Vec<Vec<_>> = parts.iter().map(|_| Vec::with_capacity(1 << width)).collect();
        let lengths = (0..1 << width).flat_map(|digit| counts.iter().map(move |counts| counts[digit]));
        for (output, part) in split_mut(&mut sorted, lengths).into_iter().zip((0..parts.len()).cycle()) {
            outputs[part].push(output.iter_mut());
        }
        map_tasks(parts.iter().zip(outputs), |(part, mut outputs)| {
            for item in &items[part.clone()] {
                *outputs[digit(item)].next().expect("counted above") = *item;
            }
        });
        std::mem::swap(items, &mut sorted);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_radix_sort_is_stable() {
        for keys in [1, 2, 1000, 5_000_000, 1 << 32] {
            let key = |index: u64| (index * 0x9E37_79B9 % keys) as u32;
            let mut items: Vec<(u32, u64)> = (0..100_000).map(|index| (key(index), index)).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            sort_by_key(&mut items, keys as usize, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
