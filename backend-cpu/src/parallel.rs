//! Parallel building blocks that the stores and kernels share.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hypertide_core::Lists;
use rayon::slice::ParallelSliceMut;

use crate::tasks::{assemble, map_tasks};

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
    if !is_shared(len) {
        return assemble(&[len], |_| &map);
    }
    let (chunk, map) = (len.div_ceil(16 * rayon::current_num_threads()).max(CHUNK), &map);
    let lengths = Vec::from_iter((0..len).step_by(chunk).map(|start| chunk.min(len - start)));
    assemble(&lengths, |part| move |place| map(part * chunk + place))
}

/// The parts, end to end.
pub(crate) fn concat<T: Copy + Send + Sync>(mut parts: Vec<Vec<T>>) -> Vec<T> {
    let lengths = Vec::from_iter(parts.iter().map(Vec::len));
    match lengths[..] {
        [_] => parts.swap_remove(0),
        _ if lengths.iter().sum::<usize>() < 16 * GRAIN => parts.concat(),
        _ => assemble(&lengths, |part| {
            let part = &parts[part][..];
            move |place| part[place]
        }),
    }
}

/// All that `emit` appends for the chunks of `0..len`, in order.
pub(crate) fn emit_chunks<T: Copy + Send + Sync>(
    len: usize,
    emit: impl Fn(Range<usize>, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let part = |range| {
        let mut out = Vec::new();
        emit(range, &mut out);
        out
    };
    if !is_shared(len) {
        return part(0..len);
    }
    concat(map_tasks((0..len).step_by(CHUNK), |start| part(start..len.min(start + CHUNK))))
}

/// `0..len` in ranges of about equal length: at least `grain` each, and a few for each thread.
pub(crate) fn ranges(len: usize, grain: usize) -> Vec<Range<usize>> {
    let threads = rayon::current_num_threads();
    let count = if threads == 1 { 1 } else { (len / grain).clamp(1, 4 * threads) };
    (0..count).map(|part| part * len / count..(part + 1) * len / count).collect()
}

/// The rows with these boundaries, in ranges that have about as many items each.
pub(crate) fn ranges_of_rows(offsets: &[usize]) -> Vec<Range<usize>> {
    let (rows, starts) = (offsets.len() - 1, &offsets[..offsets.len() - 1]);
    let row_at = |item: usize| starts.partition_point(|&start| start < item);
    ranges(offsets[rows] + 1, 2 * GRAIN).into_iter().map(|part| row_at(part.start)..row_at(part.end)).collect()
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
    let (offsets, items) = fill_rows(count, length, fill);
    Lists::from_parts(offsets, items).expect("prefix sums ascend")
}

/// The same with items of any type: the rows' boundaries, and their items.
pub(crate) fn fill_rows<T: Default + Send>(
    count: usize,
    length: impl Fn(usize) -> usize + Sync,
    fill: impl Fn(usize, &mut [T]) + Sync,
) -> (Vec<usize>, Vec<T>) {
    let mut offsets = map_indices(count + 1, |index| if index < count { length(index) } else { 0 });
    let mut items = map_indices(prefix_sum(&mut offsets, 0), |_| T::default());
    let parts = ranges_of_rows(&offsets);
    let outputs = split_mut(&mut items, parts.iter().map(|part| offsets[part.end] - offsets[part.start]));
    map_tasks(parts.into_iter().zip(outputs), |(part, output)| {
        let base = offsets[part.start];
        part.for_each(|index| fill(index, &mut output[offsets[index] - base..offsets[index + 1] - base]));
    });
    (offsets, items)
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
    joined(map_tasks(ranges(count, grain), make_part))
}

/// The lists of all parts, in order.
pub(crate) fn joined(parts: Vec<Lists>) -> Lists {
    let (mut ends, items): (Vec<_>, Vec<_>) = parts.into_iter().map(Lists::into_parts).unzip();
    let mut starts = Vec::from_iter(items.iter().map(Vec::len));
    let end = prefix_sum(&mut starts, 0);
    map_tasks(ends.iter_mut().zip(starts), |(offsets, start)| {
        offsets.pop();
        offsets.iter_mut().for_each(|offset| *offset += start);
    });
    ends.push(vec![end]);
    Lists::from_parts(concat(ends), concat(items)).expect("the parts' offsets ascend")
}

/// For each number below `len`, its place in `order`; 0 if it has none.
pub(crate) fn inverse(order: &[u32], len: usize) -> Vec<u32> {
    let places = map_indices(len, |_| AtomicU32::new(0));
    map_indices(order.len(), |place| places[order[place] as usize].store(place as u32, Relaxed));
    places.into_iter().map(AtomicU32::into_inner).collect()
}

/// Sorts, with other threads where there are enough items.
pub(crate) fn sort_unstable_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if items.len() < GRAIN || rayon::current_num_threads() == 1 {
        items.sort_unstable_by_key(key);
    } else {
        items.par_sort_unstable_by_key(key);
    }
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

    #[test]
    fn prefix_sums_cross_chunks() {
        let mut lengths = vec![3; 200_000];
        assert_eq!(prefix_sum(&mut lengths, 5), 600_005);
        assert!(lengths.iter().enumerate().all(|(index, &start)| start == 5 + 3 * index));
    }
}
