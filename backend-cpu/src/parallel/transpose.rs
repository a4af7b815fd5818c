//! Grouping by key, in parallel: from hyperedges' vertices to vertices' hyperedges, and the like.
#![allow(unsafe_code)]

use hypertide_core::Lists;

use super::collect::{map_indices, prefix_sum};
use super::ranges::{GRAIN, ranges, split_mut};
use super::sync::{AtomicPtr, Relaxed};
use super::tasks::map_tasks;
use crate::memory::{prefetch, prefetch_address};

/// Returns, for each item below `universe`, the lists that hold it, ascending.
pub fn transpose(lists: &Lists, universe: usize) -> Lists {
    let (offsets, items) = group(lists.offsets(), lists.items(), universe, |list, _| list as u32);
    Lists::from_parts(offsets, items).expect("prefix sums ascend")
}

/// Groups entries by a stable counting sort. `offsets` cuts `keys`, which are below `universe`, into lists, and each
/// key has `entry(its list, its index)`. Returns the boundaries of the groups, and their entries.
pub fn group<T: Copy + Send>(
    offsets: &[usize],
    keys: &[u32],
    universe: usize,
    entry: impl Fn(usize, usize) -> T + Sync,
) -> (Vec<usize>, Vec<T>) {
    // Each task counts its own keys, so there are no more tasks than those counts are worth. Two
    // for each thread let one that has been busy with other work catch up.
    let threads = rayon::current_num_threads();
    let tasks = (if threads == 1 { 1 } else { 2 * threads })
        .min(keys.len() / (4 * GRAIN))
        .min(2 * keys.len() / (universe + 1))
        .max(1);
    let parts = Vec::from_iter((0..tasks).map(|task| keys.len() * task / tasks..keys.len() * (task + 1) / tasks));
    let mut places = map_tasks(&parts, |part| {
        let mut counts = vec![0; universe + 1];
        keys[part.clone()].iter().for_each(|&key| counts[key as usize] += 1);
        counts
    });
    let starts = into_places(&mut places);
    let mut entries = Vec::<T>::with_capacity(keys.len());
    crate::memory::pages::advise(&entries);
    let cells = AtomicPtr::new(entries.as_mut_ptr());
    map_tasks(parts.into_iter().zip(places), |(part, mut next)| {
        let (cells, mut list) = (cells.load(Relaxed), offsets.partition_point(|&start| start <= part.start) - 1);
        for at in part {
            while offsets[list + 1] <= at {
                list += 1;
            }
            prefetch_after(keys, at, &next, cells);
            let (entry, place) = (entry(list, at), &mut next[keys[at] as usize]);
            // SAFETY: the counts gave this task one place below `keys.len()` for each of its keys, and no other task
            // has it.
            unsafe { cells.add(*place).write(entry) };
            *place += 1;
        }
    });
    // SAFETY: each key has written a place of its own.
    unsafe { entries.set_len(keys.len()) };
    (starts, entries)
}

/// Prefetches the next place of a key well after index `at`, and the cell at that of a nearer key.
#[inline(always)]
fn prefetch_after<T>(keys: &[u32], at: usize, next: &[usize], cells: *const T) {
    const AHEAD: usize = 12;
    if let Some(&far) = keys.get(at + 2 * AHEAD) {
        prefetch(next, far as usize);
        prefetch_address(cells.wrapping_add(next[keys[at + AHEAD] as usize]));
    }
}

/// Turns each task's count of each key into the place of its first entry, and returns where the groups start.
fn into_places(counts: &mut [Vec<usize>]) -> Vec<usize> {
    let mut starts = map_indices(counts[0].len(), |key| counts.iter().map(|counts| counts[key]).sum());
    prefix_sum(&mut starts, 0);
    let bands = ranges(starts.len(), 4 * GRAIN);
    let mut columns = Vec::from_iter(
        counts.iter_mut().map(|counts| split_mut(counts, bands.iter().map(|band| band.len())).into_iter()),
    );
    let rows =
        bands.iter().map(|band| (&starts[band.clone()], Vec::from_iter(columns.iter_mut().flat_map(Iterator::next))));
    map_tasks(rows, |(starts, mut counts)| {
        for (at, &start) in starts.iter().enumerate() {
            counts.iter_mut().fold(start, |start, counts| start + std::mem::replace(&mut counts[at], start));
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
