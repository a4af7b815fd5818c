//! Grouping the items of lists by value, in parallel: from hyperedges' vertices to vertices' hyperedges.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use hypertide_core::Lists;

use crate::parallel::{GRAIN, map_indices, prefix_sum, ranges, split_mut};
use crate::simd::prefetch;
use crate::tasks::map_tasks;

/// For each item below `universe`, the lists that hold it, ascending.
pub(crate) fn transpose(lists: &Lists, universe: usize) -> Lists {
    let cells = map_indices(lists.items().len(), |_| AtomicU32::new(0));
    let offsets = scatter(lists, universe, &cells, |cell, list, _| cell.store(list as u32, Relaxed));
    Lists::from_parts(offsets, cells.into_iter().map(AtomicU32::into_inner).collect()).expect("prefix sums ascend")
}

/// The same with `entry(list, place in that list)` for each: the boundaries and the entries.
pub(crate) fn transpose_with(
    lists: &Lists,
    universe: usize,
    entry: impl Fn(usize, usize) -> u64 + Sync,
) -> (Vec<usize>, Vec<u64>) {
    let cells = map_indices(lists.items().len(), |_| AtomicU64::new(0));
    let offsets = scatter(lists, universe, &cells, |cell, list, place| cell.store(entry(list, place), Relaxed));
    (offsets, cells.into_iter().map(AtomicU64::into_inner).collect())
}

/// A counting sort. Each task counts its own lists, so there are no more tasks than those counts are worth.
fn scatter<T: Sync>(lists: &Lists, universe: usize, cells: &[T], put: impl Fn(&T, usize, usize) + Sync) -> Vec<usize> {
    const AHEAD: usize = 12;
    let (items, offsets) = (lists.items(), lists.offsets());
    let tasks =
        rayon::current_num_threads().min(items.len() / (4 * GRAIN)).min(2 * items.len() / (universe + 1)).max(1);
    let first = |task: usize| offsets.partition_point(|&start| start < items.len() * task / tasks);
    let parts = Vec::from_iter((0..tasks).map(|task| first(task)..first(task + 1)));
    let mut places = map_tasks(&parts, |part| {
        let mut counts = vec![0; universe + 1];
        items[offsets[part.start]..offsets[part.end]].iter().for_each(|&item| counts[item as usize] += 1);
        counts
    });
    let mut starts = map_indices(universe + 1, |item| places.iter().map(|counts| counts[item]).sum());
    prefix_sum(&mut starts, 0);
    let bands = ranges(universe + 1, 4 * GRAIN);
    let mut columns = Vec::from_iter(
        places.iter_mut().map(|counts| split_mut(counts, bands.iter().map(|band| band.len())).into_iter()),
    );
    let rows =
        bands.iter().map(|band| (&starts[band.clone()], Vec::from_iter(columns.iter_mut().flat_map(Iterator::next))));
    map_tasks(rows, |(starts, mut counts)| {
        for (at, &start) in starts.iter().enumerate() {
            counts.iter_mut().fold(start, |start, counts| start + std::mem::replace(&mut counts[at], start));
        }
    });
    map_tasks(parts.into_iter().zip(places), |(part, mut next)| {
        for list in part {
            for (place, &item) in lists[list].iter().enumerate() {
                if let Some(&[near, .., far]) =
                    items.get(offsets[list] + place + AHEAD..).and_then(<[u32]>::first_chunk::<AHEAD>)
                {
                    prefetch(&next, far as usize);
                    prefetch(cells, next[near as usize]);
                }
                put(&cells[next[item as usize]], list, place);
                next[item as usize] += 1;
            }
        }
    });
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_agree_with_one_pass() {
        let lists: Lists =
            (0..60_000).map(|at| [at % 7, 7 + at % 1000, 2000 + at].into_iter().take(at as usize % 4)).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        assert_eq!(pool.install(|| transpose(&lists, 62_000)), lists.transposed(62_000));
    }
}
