//! Parallel building blocks that the stores and kernels share.

use std::ops::Range;

use hypertide_core::Lists;

use crate::tasks::{map_tasks, tabulate};

/// Fewer cheap items than this are not worth waking another thread for.
pub(crate) const GRAIN: usize = 4096;

/// Lists in one task of a traversal. Fixed, so that sums of floats do not depend on the number of threads.
pub(crate) const CHUNK: usize = 1024;

/// Whether [`map_indices`] and [`emit_chunks`] share this many items among threads.
pub(crate) fn is_shared(len: usize) -> bool {
    len > CHUNK && rayon::current_num_threads() > 1
}

/// `map(0)` to `map(len - 1)`.
pub(crate) fn map_indices<T: Send>(len: usize, map: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    let tasks = if is_shared(len) { 16 * rayon::current_num_threads() } else { 1 };
    tabulate(len, len.div_ceil(tasks).max(CHUNK), map)
}

/// All that `emit` appends for the chunks of `0..len`, in order.
pub(crate) fn emit_chunks<T: Send + Copy>(len: usize, emit: impl Fn(Range<usize>, &mut Vec<T>) + Sync) -> Vec<T> {
    let part = |range| {
        let mut out = Vec::new();
        emit(range, &mut out);
        out
    };
    if !is_shared(len) {
        return part(0..len);
    }
    map_tasks((0..len).step_by(CHUNK), |start| part(start..len.min(start + CHUNK))).concat()
}

/// `0..len` in ranges of about equal length: at least `grain` each, and a few for each thread.
pub(crate) fn ranges(len: usize, grain: usize) -> Vec<Range<usize>> {
    let threads = rayon::current_num_threads();
    let count = if threads == 1 { 1 } else { (len / grain).clamp(1, 4 * threads) };
    (0..count).map(|part| part * len / count..(part + 1) * len / count).collect()
}

/// Cuts `items` into consecutive parts of these lengths.
pub(crate) fn split_mut<T>(mut items: &mut [T], lengths: impl IntoIterator<Item = usize>) -> Vec<&mut [T]> {
    let cut = |len| {
        let (part, rest) = std::mem::take(&mut items).split_at_mut(len);
        items = rest;
        part
    };
    lengths.into_iter().map(cut).collect()
}

/// Turns lengths into the offsets where each starts, from `base` on, and returns where the last ends.
pub(crate) fn prefix_sum(lengths: &mut [usize], base: usize) -> usize {
    let chunk = lengths.len().div_ceil(ranges(lengths.len(), 8 * GRAIN).len()).max(1);
    let scan = |start: usize, lengths: &mut [usize]| {
        lengths.iter_mut().fold(start, |start, length| start + std::mem::replace(length, start))
    };
    if chunk >= lengths.len() {
        return scan(base, lengths);
    }
    let mut starts: Vec<usize> = map_tasks(lengths.chunks(chunk), |lengths| lengths.iter().sum());
    let end = scan(base, &mut starts);
    map_tasks(lengths.chunks_mut(chunk).zip(starts), |(lengths, start)| scan(start, lengths));
    end
}

/// Lists of known lengths: `fill(index, list)` writes each.
pub(crate) fn fill_lists(
    count: usize,
    length: impl Fn(usize) -> usize + Sync,
    fill: impl Fn(usize, &mut [u32]) + Sync,
) -> Lists {
    let mut offsets = map_indices(count + 1, |index| if index < count { length(index) } else { 0 });
    let mut items = vec![0; prefix_sum(&mut offsets, 0)];
    let parts = ranges(count, GRAIN);
    let outputs = split_mut(&mut items, parts.iter().map(|part| offsets[part.end] - offsets[part.start]));
    map_tasks(parts.into_iter().zip(outputs), |(part, output)| {
        let base = offsets[part.start];
        part.for_each(|index| fill(index, &mut output[offsets[index] - base..offsets[index + 1] - base]));
    });
    Lists::from_parts(offsets, items).expect("prefix sums ascend")
}

/// Lists of unknown lengths: `make(index, list)` fills an empty vector with each.
pub(crate) fn collect_lists(count: usize, grain: usize, make: impl Fn(usize, &mut Vec<u32>) + Sync) -> Lists {
    let make_part = |part: Range<usize>| {
        let (mut lists, mut list) = (Lists::default(), Vec::new());
        for index in part {
            make(index, &mut list);
            lists.push(list.drain(..));
        }
        lists
    };
    let mut parts = map_tasks(ranges(count, grain), make_part).into_iter();
    let mut all = parts.next().unwrap_or_default();
    parts.for_each(|part| part.iter().for_each(|list| all.push(list.iter().copied())));
    all
}

/// About `8 log₂ value`: a key below 1024 for a rough order.
pub(crate) fn magnitude(value: u64) -> u32 {
    (value as f32).to_bits().saturating_sub(1_f32.to_bits()) >> 20
}

/// Sorts by a key below `keys`, keeping the order of equal ones: a radix sort.
pub(crate) fn sort_by_key<T: Copy + Send + Sync>(items: &mut Vec<T>, keys: usize, key: impl Fn(&T) -> u32 + Sync) {
    /// The widest digit whose write positions all stay in the first-level cache.
    const DIGIT: u32 = 11;
    if items.len() < 512 {
        return items.sort_by_key(key);
    }
    let bits = keys.next_power_of_two().trailing_zeros();
    let width = bits.div_ceil(bits.div_ceil(DIGIT).max(1)).max(1);
    let parts = ranges(items.len(), 8 * GRAIN);
    let mut sorted = items.clone();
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

    #[test]
    fn prefix_sums_cross_chunks() {
        let mut lengths = vec![3; 200_000];
        assert_eq!(prefix_sum(&mut lengths, 5), 600_005);
        assert!(lengths.iter().enumerate().all(|(index, &start)| start == 5 + 3 * index));
    }
}
