//! The work of the store of levels, and its views.

use hypertide::*;

use super::sorted;
use super::work::with_multiprocessors;
use crate::support::cuda;

fn path(backend: &Cuda, edges: u32) -> Graph<Cuda> {
    let data = GraphData::from_iter((0..edges).map(|at| [at, at + 1]));
    Graph::from_data(backend.clone(), &data, Storage::Levels).unwrap()
}

/// Replaces ten edges of a path by longer ones.
fn detours(round: u32) -> EdgeBatch {
    let mut batch = EdgeBatch::new();
    for at in 10 * round..10 * round + 10 {
        batch.delete(at, at + 1);
        batch.insert(at, at + 2);
    }
    batch
}

/// A search takes more steps in a larger graph, but only by its logarithm.
#[test]
fn batches_and_reads_follow_their_own_size_and_not_the_graph() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let [small, large] = [2000, 32_000].map(|edges| {
        let mut graph = path(&backend, edges);
        let batches = stand_in.account_for(|| (0..31).for_each(|round| drop(graph.apply(&detours(round)).unwrap())));
        let reads = stand_in.account_for(|| {
            assert_eq!((graph.degree(7), graph.neighbours(7)), (Ok(2), Ok(vec![5, 9])));
            assert_eq!(graph.weights(&[[7, 8], [7, 9], [7, 1 << 30]]), Ok(vec![None, Some(1.0), None]));
        });
        [batches.1.accesses(), reads.1.accesses()]
    });
    assert!(large[0] < small[0] * 5 / 4 && large[1] < small[1] * 3 / 2, "{large:?} against {small:?}");
}

#[test]
fn the_merges_of_a_growing_graph_cost_little_for_each_edge() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let [small, large] = [8, 64].map(|batches| {
        let mut graph = path(&backend, 0);
        let grow = |at: u32| drop(graph.apply(&(100 * at..100 * at + 100).map(|to| [0, to + 1]).collect()).unwrap());
        stand_in.account_for(|| (0..batches).for_each(grow)).1.accesses() / u64::from(100 * batches)
    });
    // A merge of everything in each batch would make it eight times as much.
    assert!(large < 3 * small, "{large} against {small}");
}

#[test]
fn a_view_takes_no_work_and_shares_the_merged_rows_of_its_version() {
    let backend = cuda();
    let graph = path(&backend, 500);
    let (traffic, allocated) = (backend.traffic(), backend.allocated());
    backend.refuse_allocations_after(Some(0));
    let view = graph.view();
    backend.refuse_allocations_after(None);
    assert_eq!((backend.traffic(), backend.allocated()), (traffic, allocated));

    assert_eq!(view.unwrap().compute(Components::new()).unwrap().count(), 1);
    let with_rows = backend.allocated();
    assert_eq!(graph.compute(Components::new()).unwrap().count(), 1);
    assert!(with_rows > allocated && backend.allocated() == with_rows);
}

#[test]
fn a_view_that_is_dropped_frees_its_memory() {
    let [plain, viewed] = [cuda(), cuda()];
    let [mut twin, mut graph] = [&plain, &viewed].map(|backend| path(backend, 500));
    let view = graph.view().unwrap();
    assert_eq!(view.compute(Triangles::new()).unwrap().total(), 0);
    // The first batch merges the view's level away, and the second ends the graph's own hold on it.
    for batch in [EdgeBatch::from_iter((0..499).map(|at| [at, at + 2])), detours(0)] {
        twin.apply(&batch).unwrap();
        graph.apply(&batch).unwrap();
    }
    assert!(viewed.allocated() > plain.allocated() + 1000 * 12);
    std::thread::spawn(move || drop(view)).join().unwrap();
    assert_eq!(viewed.allocated(), plain.allocated());
    drop(graph);
    assert_eq!(viewed.allocated(), 0);
}

#[test]
fn threads_compute_on_views_while_batches_go_on() {
    let data = GraphData { directed: true, ..generate::rmat(7, 600, 1).unwrap() };
    let mut graph = Graph::from_data(cuda(), &data, Storage::Levels).unwrap();
    let mut twin = Graph::from_data(Cpu::default(), &data, Storage::Dcsr).unwrap();
    std::thread::scope(|scope| {
        for round in 0..8 {
            let (view, edges) = (graph.view().unwrap(), sorted(twin.to_data().unwrap()));
            let triangles = twin.compute(Triangles::new()).unwrap().total();
            scope.spawn(move || {
                assert_eq!(view.compute(Triangles::new()).unwrap().total(), triangles);
                assert_eq!((view.check(), sorted(view.to_data().unwrap())), (Ok(()), edges));
            });
            // The graph and its view race to merge the same version.
            assert_eq!(graph.compute(Triangles::new()).unwrap().total(), triangles);
            let mut batch = EdgeBatch::from_iter(generate::rmat(8, 60, round.into()).unwrap().edges);
            batch.delete_vertex(round);
            batch.insert_weighted(round + 1, 300, 0.5);
            graph.apply(&batch).unwrap();
            twin.apply(&batch).unwrap();
        }
    });
}
