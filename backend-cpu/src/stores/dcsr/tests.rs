//! Cases that are worked out by hand. The random ones are shared with the other stores.

use hypertide_core::Lists;
use hypertide_core::backend::{EdgeEdits, Edit, Neighbours};

use super::{Dcsr, SENTINEL};
use crate::parallel::sync::Relaxed;
use crate::stores::arcs::{ArcStore, Orientation};
use crate::stores::tests::{Arcs, apply_and_compare};

/// A position saved with an overflow entry would be stale by the time the entry is merged.
#[test]
fn overflow_lands_in_place_after_its_leaf_has_shifted() {
    let (mut array, mut model) = (Dcsr::<8>::build(Neighbours::default(), Orientation::Forward).unwrap(), Arcs::new());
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
        assert_eq!(Vec::from_iter((0..4).map(|vertex| array.offsets.get(vertex))), offsets);
    };
    let lists = Lists::from_iter([vec![10, 20, 30, 40], vec![10, 50], vec![60, 70]]);
    let mut array = Dcsr::<8>::build(Neighbours { lists, weights: Vec::new() }, Orientation::Forward).unwrap();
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
