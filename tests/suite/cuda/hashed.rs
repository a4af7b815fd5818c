//! The work and the memory of the hashed store.

use std::ops::Range;

use hypertide::*;

use super::work::with_multiprocessors;
use crate::support::cuda;

fn star(backend: &Cuda, leaves: u32) -> Graph<Cuda> {
    let data = GraphData::from_iter((1..=leaves).map(|leaf| [0, leaf]));
    Graph::from_data(backend.clone(), &data, Storage::Hashed).unwrap()
}

fn spokes(leaves: Range<u32>, insert: bool) -> EdgeBatch {
    let mut batch = EdgeBatch::new();
    leaves.for_each(|leaf| if insert { batch.insert(0, leaf) } else { batch.delete(0, leaf) });
    batch
}

/// The same edges go and come again and again, which would pile up tombstones if deletions left any. They are those of
/// the highest leaves, which lose every contest for a cell.
#[test]
fn an_edit_or_a_look_up_costs_the_same_at_any_degree() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let [small, large] = [1000, 32_000].map(|degree| {
        let mut graph = star(&backend, degree);
        let toggle = |round| drop(graph.apply(&spokes(degree - 10..degree, round % 2 == 1)).unwrap());
        let edits = stand_in.account_for(|| (0..24).for_each(toggle)).1.accesses();
        // Half of these are there, and the others have a vertex but no edge.
        graph.apply(&spokes(degree - 400..degree - 200, false)).unwrap();
        let edges = Vec::from_iter((degree - 400..degree).map(|leaf| [0, leaf]));
        let (weights, account) = stand_in.account_for(|| graph.weights(&edges).unwrap());
        assert_eq!(weights, [[None; 200], [Some(1.0); 200]].concat());
        [edits, account.accesses()]
    });
    assert!(large[0] < small[0] * 5 / 4 && large[1] < small[1] * 5 / 4, "{large:?} against {small:?}");
}

#[test]
fn a_hub_grows_from_nothing_and_shrinks_at_a_constant_cost_for_each_edge() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let [small, large] = [4, 32].map(|batches| {
        let mut graph = star(&backend, 0);
        let (_, account) = stand_in.account_for(|| {
            for (insert, at) in [true, false].into_iter().flat_map(|insert| (0..batches).map(move |at| (insert, at))) {
                graph.apply(&spokes(1 + 500 * at..501 + 500 * at, insert)).unwrap();
            }
        });
        assert_eq!((graph.check(), graph.edge_count()), (Ok(()), 0));
        account.accesses() / u64::from(1000 * batches)
    });
    assert!(large < small * 3 / 2, "{large} against {small}");
}

#[test]
fn a_hub_is_moved_and_read_by_many_blocks() {
    let Some((backend, stand_in)) = with_multiprocessors(108) else { return };
    let mut graph = star(&backend, 20_000);
    let (_, account) = stand_in.account_for(|| {
        graph.apply(&spokes(1..11_001, false)).unwrap();
        assert_eq!(graph.neighbours(0).unwrap(), Vec::from_iter(11_001..=20_000));
    });
    for kernel in ["claim_for_moves", "settle_moves", "list_hashed_items"] {
        let launch = account.launches.iter().find(|launch| launch.kernel == kernel).unwrap();
        assert!(10 * launch.longest_block < launch.accesses(), "{launch:?}");
    }
}

#[test]
fn a_vertex_of_low_degree_takes_one_slab() {
    let (backend, path) = (cuda(), GraphData::from_iter((0..1000).map(|at| [at, at + 1])));
    let _graph = Graph::from_data(backend.clone(), &path, Storage::Hashed).unwrap();
    // A slab has 36 bytes and a header 12, and the arena has room for five eighths as many slabs again.
    assert!(backend.allocated() < 72 * 1001, "{}", backend.allocated());
}
