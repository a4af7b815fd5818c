//! Every interleaving of a few threads in the shipped code. Each model says what it guards, and which
//! change to that code makes it fail.
//!
//! `RUSTFLAGS="--cfg loom" cargo test --release -p hypertide-cpu loom`

use std::sync::Arc;

use hypertide_core::backend::{EdgeEdits, Edit, Neighbours};
use hypertide_core::{Lists, Tasks};
use loom::cell::UnsafeCell;
use loom::thread;

use super::Dcsr;
use super::lock::Lock;
use super::update::UpdateLog;
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcStore, Orientation, arcs_of};

fn model(body: impl Fn() + Send + Sync + 'static) {
    bounded_model(None, body);
}

fn bounded_model(preemptions: Option<usize>, body: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    // Building and checking an array is many steps, though on one thread.
    builder.max_branches = 100_000;
    builder.preemption_bound = preemptions;
    builder.check(body);
}

/// Runs `work(shared, 0)` to `work(shared, threads - 1)` at once.
fn together<S: 'static, T: 'static>(shared: S, threads: usize, work: fn(&S, usize) -> T) -> (S, Vec<T>) {
    let shared = Arc::new(shared);
    let spawn = |index| {
        let shared = Arc::clone(&shared);
        thread::spawn(move || work(&shared, index))
    };
    let others: Vec<_> = (1..threads).map(spawn).collect();
    let mut results = vec![work(&shared, 0)];
    results.extend(others.into_iter().map(|thread| thread.join().unwrap()));
    (Arc::into_inner(shared).unwrap(), results)
}

/// Runs the even tasks on one of loom's threads, and the odd ones on another.
const TWO_THREADS: Tasks = Tasks(|count, task| {
    // SAFETY: only the lifetime changes, and `together` joins both threads before it returns.
    let task: &'static (dyn Fn(usize) + Sync) = unsafe { std::mem::transmute(task) };
    together((count, task), 2, |&(count, task), first| (first..count).step_by(2).for_each(task));
});

fn count_under_the_lock(threads: usize, preemptions: Option<usize>) {
    bounded_model(preemptions, move || {
        let ((_, count), _) = together((Lock::default(), UnsafeCell::new(0)), threads, |(lock, count), _| {
            let _guard = lock.lock();
            // SAFETY: the lock is held, as loom checks.
            count.with_mut(|count| unsafe { *count += 1 });
        });
        assert_eq!(count.into_inner(), threads);
    });
}

fn array<const LEAF: usize>(lists: &[&[u32]]) -> Dcsr<LEAF> {
    let lists: Lists = lists.iter().map(|list| list.iter().copied()).collect();
    Dcsr::build(Neighbours { lists, weights: Vec::new() }, Orientation::Forward).unwrap()
}

fn edits<const LEAF: usize>(array: &Dcsr<LEAF>, list: &[(Edit, u32, u32)]) -> EdgeEdits {
    let mut edits = EdgeEdits { slots: array.slots(), ..EdgeEdits::default() };
    list.iter().for_each(|&(kind, from, to)| edits.push([from, to], kind, 1.0));
    edits
}

fn checked_lists<const LEAF: usize>(array: &Dcsr<LEAF>) -> Vec<Vec<u32>> {
    array.check().unwrap();
    let list = |vertex| {
        let mut list = Vec::new();
        array.for_each(vertex, |to| list.push(to));
        list
    };
    (0..array.slots() as u32).map(list).collect()
}

/// Returns the lists after a batch whose first phase gives each edit a thread of its own.
fn after_race<const LEAF: usize>(array: Dcsr<LEAF>, list: &[(Edit, u32, u32)]) -> Vec<Vec<u32>> {
    let edits = edits(&array, list);
    let ((array, edits), logs) = together((array, edits), list.len(), |(array, edits), index| {
        // SAFETY: all threads lock every leaf.
        unsafe { array.edit_all(edits, &arcs_of(edits, Orientation::Forward, index..index + 1), 0..0) }
    });
    after_phase_two(array, &edits, logs.into_iter().fold(UpdateLog::default(), UpdateLog::merge))
}

/// Returns the lists after a batch whose first phase is split by ranges of vertices, on two threads.
fn after_ranges<const LEAF: usize>(
    mut array: Dcsr<LEAF>,
    list: &[(Edit, u32, u32)],
    orientation: Orientation,
) -> Vec<Vec<u32>> {
    let edits = edits(&array, list);
    let log = array.update_by_ranges(&edits, orientation, TWO_THREADS, 2).expect("the ranges are balanced");
    after_phase_two(array, &edits, log)
}

fn after_phase_two<const LEAF: usize>(mut array: Dcsr<LEAF>, edits: &EdgeEdits, mut log: UpdateLog) -> Vec<Vec<u32>> {
    let overflow = array.resolve_spills(edits, &mut log);
    array.rebalance(&overflow, log.underfull, log.report.gained);
    checked_lists(&array)
}

/// This guards exclusion, and that each holder sees the last one's writes. The model fails if the unlock is `Relaxed`.
#[test]
fn the_lock_excludes() {
    count_under_the_lock(2, None);
}

/// This guards the wake-up of every sleeper. The model deadlocks if a woken thread takes the lock as `HELD`, and so
/// forgets that another still sleeps.
#[test]
fn the_lock_wakes_every_sleeper() {
    // Without a bound, three threads take minutes.
    count_under_the_lock(3, Some(3));
}

/// A search reads offsets without the lock while an insertion shifts a sentinel; so the place in the leaf
/// is found only under the lock. The model fails if that is taken after the place is found.
#[test]
fn a_search_survives_a_shifting_sentinel() {
    model(|| {
        let lists = after_race(array::<16>(&[&[5], &[2, 8]]), &[(Edit::Insert, 0, 3), (Edit::Insert, 1, 4)]);
        assert_eq!(lists, [vec![3, 5], vec![2, 4, 8]]);
    });
}

/// Threads that have ranges of vertices to themselves still share the leaf between them. The model fails if a range
/// takes that leaf for its own.
#[test]
fn neighbouring_ranges_lock_the_leaf_that_they_share() {
    model(|| {
        let array = array::<8>(&[&[10, 20, 30, 40], &[10, 20, 30, 40, 50]]);
        assert_eq!(array.leaf_of(0, 45), array.leaf_of(1, 5));
        let lists = after_ranges(array, &[(Edit::Insert, 0, 45), (Edit::Insert, 1, 5)], Orientation::Forward);
        assert_eq!(lists, [vec![10, 20, 30, 40, 45], vec![5, 10, 20, 30, 40, 50]]);
    });
}

/// With 130 vertices a range has two, and each of the first two ranges has a leaf of its own. Each range edits that
/// leaf without a lock, and the leaf that the two share under its lock. The model fails if a range takes the leaf at
/// either of its ends for its own.
#[test]
fn ranges_of_several_vertices_edit_their_own_leaves_without_locks() {
    model(|| {
        let mut lists = vec![Vec::new(); 130];
        lists[..4].fill(vec![10, 20, 30, 40, 50]);
        lists[1].truncate(4);
        let array = array::<8>(&Vec::from_iter(lists.iter().map(Vec::as_slice)));
        let arcs = [[1, 45], [2, 5], [0, 45], [3, 5]];
        assert_eq!(arcs.map(|[from, to]| array.leaf_of(from, to)), [2, 2, 1, 3]);
        let found = after_ranges(array, &arcs.map(|[from, to]| (Edit::Insert, to, from)), Orientation::Backward);
        for [from, to] in arcs {
            lists[from as usize].push(to);
            lists[from as usize].sort_unstable();
        }
        assert_eq!(found, lists);
    });
}

/// Searches go by a leaf's head, which therefore outlives its element. The model fails if a deletion renews the head.
#[test]
fn a_search_survives_the_deletion_of_a_head() {
    model(|| {
        let array = array::<8>(&[&[10, 20, 30, 40, 50, 60]]);
        assert_eq!((array.leaf_of(0, 39), array.leaf_of(0, 40)), (0, 1));
        let lists = after_race(array, &[(Edit::Delete, 0, 40), (Edit::Insert, 0, 45)]);
        assert_eq!(lists, [[10, 20, 30, 45, 50, 60]]);
    });
}

/// Two threads insert one edge into a leaf that is full, or that the first of them fills. The model fails if the spills
/// of one arc are not resolved together.
#[test]
fn an_edge_that_two_threads_spill_is_stored_once() {
    for more in [&[21, 22, 23][..], &[21, 22, 23, 24]] {
        model(move || {
            let mut array = array::<8>(&[&[10, 20, 30, 40, 50, 60]]);
            let filling = edits(&array, &Vec::from_iter(more.iter().map(|&to| (Edit::Insert, 0, to))));
            array.apply(&filling, Orientation::Forward).unwrap();
            assert_eq!(array.len_of(0), 4 + more.len());
            let lists = after_race(array, &[(Edit::Insert, 0, 25); 2]);
            assert_eq!(lists, [[&[10, 20], more, &[25, 30, 40, 50, 60]].concat()]);
        });
    }
}

/// Rebalances take no locks, so their windows must be disjoint. The model fails if a window that a later one
/// covers is kept.
#[test]
fn rebalances_share_no_leaf() {
    model(|| {
        let stored = Vec::from_iter((1..=36).map(|at| 100 * at));
        let added = Vec::from_iter((101..106).chain(1501..1509).chain(6000..6005));
        // 16 leaves of 8 cells. The overflow of leaf 0 fits two leaves; that of leaf 3 needs four or more.
        let mut array = array::<8>(&[&[&stored[..], &Vec::from_iter(5000..5038)].concat()]);
        let edits = edits(&array, &Vec::from_iter(added.iter().map(|&to| (Edit::Insert, 0, to))));
        let mut log = array.update(&edits, Orientation::Forward);
        let overflow = array.resolve_spills(&edits, &mut log);
        array.elements += added.len();
        let windows = array.windows(&overflow, Vec::new());
        let threads = windows.len();
        assert!(threads >= 2, "{windows:?}");
        let ((array, ..), _) = together((array, windows, overflow), threads, |(array, windows, overflow), index| {
            // SAFETY: the windows are disjoint, as loom checks.
            unsafe { array.redistribute(&windows[index], overflow) }
        });
        let mut expected = [&stored[..], &added, &Vec::from_iter(5000..5038)].concat();
        expected.sort_unstable();
        assert_eq!(checked_lists(&array), [expected]);
    });
}
