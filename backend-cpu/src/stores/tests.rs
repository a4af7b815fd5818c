//! Each store of arcs on real threads, against a `BTreeMap`.

use std::collections::BTreeMap;

use hypertide_core::backend::{EdgeEdits, Edit, Neighbours};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::adjacency::Adjacency;
use super::arcs::{ArcStore, Orientation};
use super::blocks::BlockArcs;
use super::dcsr::Dcsr;
use super::hashed::Hashed;
use super::levels::Levels;
use crate::parallel::CHUNK;

pub(super) type Arcs = BTreeMap<[u32; 2], f64>;

pub(super) fn empty<A: ArcStore>() -> A {
    A::build(Neighbours::default(), Orientation::Forward).unwrap()
}

/// Returns edits that each do the same to an arc.
pub(super) fn edits_of(slots: usize, kind: Edit, arcs: impl IntoIterator<Item = [u32; 2]>) -> EdgeEdits {
    let mut edits = EdgeEdits { directed: true, slots, ..EdgeEdits::default() };
    arcs.into_iter().for_each(|ends| edits.push(ends, kind, 1.0));
    edits
}

/// Returns the arcs in the order in which a kernel meets them.
fn stored(store: &impl Adjacency) -> Vec<([u32; 2], f64)> {
    let mut arcs = Vec::new();
    for from in 0..store.slots() as u32 {
        store.for_each_weighted(from, |to, weight| arcs.push(([from, to], weight)));
    }
    arcs
}

pub(super) fn apply_and_compare<A: ArcStore>(store: &mut A, model: &mut Arcs, edits: &EdgeEdits) {
    let mut absent = 0;
    for (index, &ends) in edits.ends.iter().enumerate() {
        match edits.outcome(index, model.get(&ends).copied()) {
            Some(weight) => _ = model.insert(ends, weight),
            None => absent += usize::from(model.remove(&ends).is_none()),
        }
    }
    let unexpected = store.apply(edits, Orientation::Forward).unwrap().unexpected;
    assert_eq!(unexpected.iter().filter(|(_, found)| found.is_none()).count(), absent);
    store.check().unwrap();
    let mut arcs = stored(store);
    if !A::SORTED {
        arcs.sort_unstable_by_key(|arc| arc.0);
    }
    assert!(arcs.into_iter().eq(model.iter().map(|(&ends, &weight)| (ends, weight))));
    let mut degrees = vec![0; store.slots()];
    model.keys().for_each(|&[from, _]| degrees[from as usize] += 1);
    assert!((0..store.slots() as u32).map(|from| store.degree(from)).eq(degrees));
    let found = store.find_all(&edits.ends);
    assert!(found.into_iter().eq(edits.ends.iter().map(|ends| model.get(ends).copied())));
}

/// Compares the ways of going through lists that a store may have its own code for.
fn compare_scans(store: &impl Adjacency, model: &Arcs) {
    // Sums of whole numbers are exact in any order.
    let values = Vec::from_iter((0..100_000).map(|to| f64::from(to % 97 + 1)));
    let (mut expected, mut sums) = (vec![0.0; store.slots()], vec![-1.0; store.slots()]);
    model.keys().for_each(|&[from, to]| expected[from as usize] += values[to as usize]);
    sums.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)).for_each(|(sums, first)| store.gather_from(first, &values, sums));
    assert_eq!(sums, expected);
    let tested = |from: u32| {
        let mut sum = 0.0;
        let is_found = store.any(from, |to| {
            sum += values[to as usize];
            false
        });
        (is_found, sum)
    };
    assert!((0..store.slots() as u32).map(tested).eq(expected.into_iter().map(|sum| (false, sum))));
}

/// Returns the arcs after the batches that mix insertions and deletions, in their order in the store.
fn stress<A: ArcStore>(seed: u64) -> Vec<([u32; 2], f64)> {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let (mut store, mut model, mut mixed) = (empty::<A>(), Arcs::new(), Vec::new());
    let mut slots = 1;
    for round in 0..40 {
        slots += rng.random_range(0..[8, 200][seed as usize / 2]);
        let mut edits = edits_of(slots as usize, Edit::Insert, []);
        // Growth, then a mixture, then shrinking; on all vertices or on one; in any order or ascending.
        let deleting = [0.0, 0.5, 0.3, 1.0][round / 10];
        let (sources, ascending) = (if rng.random_bool(0.3) { 1 } else { slots }, rng.random_bool(0.3));
        let known: Vec<[u32; 2]> = model.keys().copied().collect();
        let len = [5, 300, 2000, 9000][rng.random_range(0..4)] + if round >= 30 { known.len() } else { 0 };
        for at in 0..len as u32 {
            let to = if ascending { 1000 * round as u32 + at } else { rng.random_range(0..400) };
            let ends = [rng.random_range(0..sources), to];
            if !rng.random_bool(deleting) {
                edits.push(ends, if seed % 2 == 1 && rng.random() { Edit::Set } else { Edit::Insert }, at.into());
            } else if known.is_empty() || rng.random_bool(0.3) {
                edits.push(ends, Edit::Delete, 1.0);
            } else {
                edits.push(known[rng.random_range(0..known.len())], Edit::Delete, 1.0);
            }
        }
        apply_and_compare(&mut store, &mut model, &edits);
        if round % 5 == 4 {
            compare_scans(&store, &model);
        }
        if round == 29 {
            mixed = stored(&store);
        }
    }
    mixed
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn random_batches_on_real_threads_match_a_tree() {
    for (seed, threads) in (0..).zip([1, 4, 8, 3]) {
        // Small leaves make every rebalance common, and offsets of six bits give an array many segments.
        let stores = [stress::<Dcsr<8, 6>>, stress::<Dcsr>, stress::<BlockArcs>, stress::<Hashed>, stress::<Levels>];
        on_threads(threads, || stores.map(|stress| stress(seed)));
    }
}

/// Sums of floats follow that order.
#[test]
fn the_order_of_unsorted_lists_does_not_depend_on_the_threads() {
    for stress in [stress::<Hashed>, stress::<Levels>] {
        assert!(on_threads(1, || stress(3)) == on_threads(5, || stress(3)));
    }
}
