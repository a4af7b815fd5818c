//! Cutting work into parts for the threads.

use std::ops::Range;

/// Fewer cheap items than this are not worth waking another thread for.
pub(crate) const GRAIN: usize = 4096;

/// The number of lists in one task of a traversal. It is fixed, so that sums of floats do not depend on the number of
/// threads.
pub(crate) const CHUNK: usize = 1024;

/// Returns whether `map_indices` and `emit_chunks` share this many items among threads.
pub(crate) fn is_shared(len: usize) -> bool {
    len > CHUNK && rayon::current_num_threads() > 1
}

/// Cuts `0..len` into ranges of about equal length. Each has at least `grain` items, and each thread gets a few.
pub(crate) fn ranges(len: usize, grain: usize) -> Vec<Range<usize>> {
    let threads = rayon::current_num_threads();
    let count = if threads == 1 { 1 } else { (len / grain).clamp(1, 4 * threads) };
    // With three equal parts on two threads, one would wait for a third of the time.
    let count = if count > threads { count - count % threads } else { count };
    (0..count).map(|part| part * len / count..(part + 1) * len / count).collect()
}

/// Cuts the rows with these boundaries into ranges that have about as many items each.
pub(crate) fn ranges_of_rows(offsets: &[usize]) -> Vec<Range<usize>> {
    let (rows, starts) = (offsets.len() - 1, &offsets[..offsets.len() - 1]);
    let row_at = |item: usize| starts.partition_point(|&start| start < item);
    ranges(offsets[rows] + 1, 2 * GRAIN).into_iter().map(|part| row_at(part.start)..row_at(part.end)).collect()
}

/// Moves both ends of a part forward to where a group starts, so that no two parts share a group. A group is a run of
/// items with one key.
pub(crate) fn whole_groups<T>(items: &[T], part: Range<usize>, key: impl Fn(&T) -> u32) -> Range<usize> {
    let start = |at: usize| match at {
        0 => 0,
        _ => at + items[at..].iter().take_while(|item| key(item) == key(&items[at - 1])).count(),
    };
    start(part.start)..start(part.end)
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
