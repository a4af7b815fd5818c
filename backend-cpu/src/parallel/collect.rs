//! Building vectors and lists in parallel.

use std::ops::Range;

use hypertide_core::Lists;

use super::ranges::{CHUNK, GRAIN, is_shared, ranges, ranges_of_rows, split_mut};
use super::tasks::{assemble, map_tasks};

/// Returns `map(0)` to `map(len - 1)`.
pub fn map_indices<T: Send>(len: usize, map: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if !is_shared(len) {
        return assemble(&[len], |_| &map);
    }
    let (chunk, map) = (len.div_ceil(16 * rayon::current_num_threads()).max(CHUNK), &map);
    let lengths = Vec::from_iter((0..len).step_by(chunk).map(|start| chunk.min(len - start)));
    assemble(&lengths, |part| move |place| map(part * chunk + place))
}

/// Joins the parts end to end.
pub fn concat<T: Copy + Send + Sync>(mut parts: Vec<Vec<T>>) -> Vec<T> {
    let lengths = Vec::from_iter(parts.iter().map(Vec::len));
    match lengths[..] {
        [_] => parts.swap_remove(0),
        _ if lengths.iter().sum::<usize>() * size_of::<T>() < 64 * GRAIN => parts.concat(),
        _ => assemble(&lengths, |part| {
            let part = &parts[part][..];
            move |place| part[place]
        }),
    }
}

/// Returns all that `emit` appends for the chunks of `0..len`, in order.
pub fn emit_chunks<T: Copy + Send + Sync>(len: usize, emit: impl Fn(Range<usize>, &mut Vec<T>) + Sync) -> Vec<T> {
    emit_chunks_of(len, CHUNK, emit)
}

/// Works as [`emit_chunks`] does, with chunks of a given length.
pub(crate) fn emit_chunks_of<T: Copy + Send + Sync>(
    len: usize,
    chunk: usize,
    emit: impl Fn(Range<usize>, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let part = |range| {
        let mut out = Vec::new();
        emit(range, &mut out);
        out
    };
    if len <= chunk || rayon::current_num_threads() == 1 {
        return part(0..len);
    }
    concat(map_tasks((0..len).step_by(chunk), |start| part(start..len.min(start + chunk))))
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

/// Builds lists of known lengths. `fill(index, list)` writes each.
pub(crate) fn fill_lists(
    count: usize,
    length: impl Fn(usize) -> usize + Sync,
    fill: impl Fn(usize, &mut [u32]) + Sync,
) -> Lists {
    let (offsets, items) = fill_rows(count, length, fill);
    Lists::from_parts(offsets, items).expect("prefix sums ascend")
}

/// Builds lists that are copies of `list(0)` to `list(count - 1)`.
pub fn copied_lists<'a>(count: usize, list: impl Fn(usize) -> &'a [u32] + Sync) -> Lists {
    fill_lists(count, |at| list(at).len(), |at, copy| copy.copy_from_slice(list(at)))
}

/// Builds sorted lists of known lengths from the items of `list(index)`, each replaced by its entry in `numbers`.
pub fn renumbered_lists<L: Iterator<Item = u32>>(
    count: usize,
    length: impl Fn(usize) -> usize + Sync,
    list: impl Fn(usize) -> L + Sync,
    numbers: &[u32],
) -> Lists {
    fill_lists(count, length, |index, cells| {
        cells.iter_mut().zip(list(index)).for_each(|(cell, item)| *cell = numbers[item as usize]);
        cells.sort_unstable();
    })
}

/// Works as [`fill_lists`] does for items of any type, and returns the rows' boundaries and their items.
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

/// Builds lists of unknown lengths. `make(index, list)` fills an empty vector with each.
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

/// Returns the lists of all parts, in order.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefix_sums_cross_chunks() {
        let mut lengths = vec![3; 200_000];
        assert_eq!(prefix_sum(&mut lengths, 5), 600_005);
        assert!(lengths.iter().enumerate().all(|(index, &start)| start == 5 + 3 * index));
    }
}
