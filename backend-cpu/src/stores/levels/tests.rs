//! What versions share and when it is freed, and the example of the design note.

use std::sync::Arc;

use hypertide_core::backend::Edit;

use super::{Levels, PAGE};
use crate::stores::arcs::{ArcStore, Orientation};
use crate::stores::tests::{Arcs, apply_and_compare, edits_of, empty};

fn apply(store: &mut Levels, model: &mut Arcs, kind: Edit, from: usize, targets: std::ops::Range<u32>) {
    apply_and_compare(store, model, &edits_of(2 * PAGE, kind, targets.map(|to| [from as u32, to])));
}

#[test]
fn a_view_shares_all_levels_and_frees_those_that_only_it_holds() {
    let (mut store, mut model) = (empty::<Levels>(), Arcs::new());
    [0, PAGE].into_iter().for_each(|from| apply(&mut store, &mut model, Edit::Insert, from, 0..1000));
    let view = store.view();
    assert!(Arc::ptr_eq(&store.pages, &view.pages));
    let [merged, untouched] = [0, 1].map(|page| Arc::downgrade(&store.pages[page].base.arcs));

    // A tombstone and a small level leave the arcs shared, and a merge leaves them to the view.
    apply(&mut store, &mut model, Edit::Delete, 0, 0..1);
    apply(&mut store, &mut model, Edit::Insert, 0, 1000..1001);
    assert_eq!((merged.strong_count(), view.pages[0].base.dead.count), (2, 0));
    apply(&mut store, &mut model, Edit::Insert, 0, 2000..3000);
    assert_eq!(merged.strong_count(), 1);
    drop(view);
    assert_eq!([merged.strong_count(), untouched.strong_count()], [0, 1]);
}

#[test]
fn the_example_of_the_design_note_has_its_levels() {
    let (mut store, mut model) = (empty::<Levels>(), Arcs::new());
    let mut step = |kind, targets| {
        apply(&mut store, &mut model, kind, 0, targets);
        let (base, uppers) = (&store.pages[0].base, store.pages[0].uppers.iter());
        (base.arcs.cells.len(), base.dead.count, Vec::from_iter(uppers.map(|level| level.arcs.run.len())))
    };
    assert_eq!(step(Edit::Insert, 0..1000), (1000, 0, vec![]));
    assert_eq!(step(Edit::Insert, 1000..1100), (1000, 0, vec![100]));
    assert_eq!(step(Edit::Insert, 1100..1140), (1000, 0, vec![100, 40]));
    assert_eq!(step(Edit::Delete, 0..20), (1000, 20, vec![100, 40]));
    assert_eq!(step(Edit::Insert, 2000..2030), (1000, 20, vec![170]));
    assert_eq!(step(Edit::Insert, 3000..3100), (1250, 0, vec![]));
    assert_eq!(step(Edit::Delete, 20..120), (1150, 0, vec![]));
}

#[test]
fn a_few_edges_among_many_vertices_do_not_rebuild_the_filter_at_each_batch() {
    let mut store = empty::<Levels>();
    for step in 0..10 {
        for kind in [Edit::Insert, Edit::Delete] {
            let edits = edits_of(100 * PAGE, kind, (0..200).map(|to| [step, to]));
            store.apply(&edits, Orientation::Forward).unwrap();
        }
    }
    // The first batch built it for the new vertices, and it has counted every edge since.
    assert!(store.filter.taken > 1990, "{}", store.filter.taken);
}
