//! The array on real threads, against a `BTreeMap`. Small leaves make every rebalance common.

use std::collections::BTreeMap;

use hypertide_core::Lists;
use hypertide_core::backend::{EdgeEdits, Edit, Neighbours};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Dcsr, SENTINEL};
use crate::parallel::sync::Relaxed;
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcStore, Orientation};

type Arcs = BTreeMap<[u32; 2], f64>;

fn apply_and_compare<const LEAF: usize>(array: &mut Dcsr<LEAF>, model: &mut Arcs, edits: &EdgeEdits) {
    let mut absent = 0;
    for (index, &ends) in edits.ends.iter().enumerate() {
        match edits.outcome(index, model.get(&ends).copied()) {
            Some(weight) => _ = model.insert(ends, weight),
            None => absent += usize::from(model.remove(&ends).is_none()),
        }
    }
    let unexpected = array.apply(edits, Orientation::Forward).unwrap().unexpected;
    assert_eq!(unexpected.iter().filter(|(_, found)| found.is_none()).count(), absent);
    array.check().unwrap();
    let mut stored = Vec::new();
    for from in 0..array.slots() as u32 {
        array.for_each_weighted(from, |to, weight| stored.push(([from, to], weight)));
    }
    assert!(stored.into_iter().eq(model.iter().map(|(&ends, &weight)| (ends, weight))));
}

fn stress<const LEAF: usize>(seed: u64) {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let (mut array, mut model) = (Dcsr::<LEAF>::build(Neighbours::default()).unwrap(), Arcs::new());
    let mut slots = 1;
    for round in 0..40 {
        slots += rng.random_range(0..8);
        let mut edits = EdgeEdits { directed: true, slots: slots as usize, ..EdgeEdits::default() };
        // Growth, then a mixture, then shrinking; on all vertices or on one; in any order or ascending.
        let deleting = [0.0, 0.5, 0.3, 1.0][round / 10];
        let (sources, ascending) = (if rng.random_bool(0.3) { 1 } else { slots }, rng.random_bool(0.3));
        let stored: Vec<[u32; 2]> = model.keys().copied().collect();
        let len = [5, 300, 2000, 9000][rng.random_range(0..4)] + if round >= 30 { stored.len() } else { 0 };
        for at in 0..len as u32 {
            let to = if ascending { 1000 * round as u32 + at } else { rng.random_range(0..400) };
            let ends = [rng.random_range(0..sources), to];
            if !rng.random_bool(deleting) {
                edits.push(ends, if seed % 2 == 1 && rng.random() { Edit::Set } else { Edit::Insert }, at.into());
            } else if stored.is_empty() || rng.random_bool(0.3) {
                edits.push(ends, Edit::Delete, 1.0);
            } else {
                edits.push(stored[rng.random_range(0..stored.len())], Edit::Delete, 1.0);
            }
        }
        apply_and_compare(&mut array, &mut model, &edits);
    }
}

#[test]
fn random_batches_on_real_threads_match_a_tree() {
    for seed in 0..4 {
        rayon::ThreadPoolBuilder::new().num_threads([1, 4, 8, 3][seed as usize]).build().unwrap().install(|| {
            stress::<8>(seed);
            stress::<128>(seed);
        });
    }
}

/// A position saved with an overflow entry would be stale by the time the entry is merged.
#[test]
fn overflow_lands_in_place_after_its_leaf_has_shifted() {
    let (mut array, mut model) = (Dcsr::<8>::build(Neighbours::default()).unwrap(), Arcs::new());
    let mut edits = EdgeEdits { directed: true, slots: 1, ..EdgeEdits::default() };
    [10, 20, 30, 40, 50, 60, 45, 15].into_iter().for_each(|to| edits.push([0, to], Edit::Insert, 1.0));
    [10, 20, 15].into_iter().for_each(|to| edits.push([0, to], Edit::Delete, 1.0));
    apply_and_compare(&mut array, &mut model, &edits);
    assert_eq!(Vec::from_iter(model.keys().map(|ends| ends[1])), [30, 40, 45, 50, 60]);
}

#[test]
fn the_example_of_the_design_note_has_its_cells() {
    const S: u32 = SENTINEL;
    let assert_layout = |array: &Dcsr<8>, leaves: [&[u32]; 3], heads: [u32; 3], offsets: [usize; 4]| {
        // SAFETY: no other thread has the array.
        let cells = |leaf: usize| unsafe { array.cells.read(8 * leaf..8 * leaf + array.len_of(leaf)) };
        assert_eq!([0, 1, 2].map(cells), leaves);
        assert_eq!(Vec::from_iter(array.heads.iter().map(|head| head.load(Relaxed))), heads);
        assert_eq!(Vec::from_iter(array.offsets.iter().map(|offset| offset.load(Relaxed))), offsets);
    };
    let lists = Lists::from_iter([vec![10, 20, 30, 40], vec![10, 50], vec![60, 70]]);
    let mut array = Dcsr::<8>::build(Neighbours { lists, weights: Vec::new() }).unwrap();
    let last = &[S, 60, 70, S];
    assert_layout(&array, [&[S, 10, 20, 30], &[40, S, 10, 50], last], [S, 40, S], [0, 9, 16, 19]);

    let mut edits = EdgeEdits { directed: true, slots: 3, ..EdgeEdits::default() };
    edits.push([0, 40], Edit::Delete, 1.0);
    [45, 11, 12, 13, 14, 15].into_iter().for_each(|to| edits.push([0, to], Edit::Insert, 1.0));
    let mut log = array.update(&edits, Orientation::Forward);
    assert_layout(&array, [&[S, 10, 11, 12, 13, 14, 20, 30], &[45, S, 10, 50], last], [S, 40, S], [0, 9, 16, 19]);

    let overflow = array.resolve_spills(&edits, &mut log);
    array.rebalance(&overflow, log.underfull, log.report.gained);
    assert_layout(&array, [&[S, 10, 11, 12, 13, 14], &[15, 20, 30, 45, S, 10, 50], last], [S, 15, S], [0, 12, 16, 19]);
}
