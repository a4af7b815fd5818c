//! Small cases with known answers, and bad input.

use std::ops::ControlFlow;

use hypertide::*;
use hypertide_core::backend::Traversal;

on_every_backend!(
    pagerank_adds_links_dangling_rank_and_jumps,
    self_loops_count_for_nothing,
    bad_options_are_refused,
    a_negative_weight_changes_nothing,
    a_cycle_of_weight_zero_does_not_hold_itself_up,
    everything_can_go_and_return,
);

fn graph<B: Backend>(backend: B, directed: bool, edges: &[[Vertex; 2]], weights: &[f64]) -> Graph<B> {
    let data = GraphData { directed, edges: edges.to_vec(), weights: weights.to_vec(), ..GraphData::default() };
    Graph::from_data(backend, &data, Storage::Dcsr).unwrap()
}

fn repairing<S: Store>(store: S) -> Live<S> {
    let mut live = Live::new(store);
    live.set_strategy(Strategy::Incremental);
    live
}

fn pagerank_adds_links_dangling_rank_and_jumps<B: Backend<Edges: Traversal>>(backend: B) {
    let graph = graph(backend, true, &[[0, 2], [1, 2]], &[]);
    let cases = [(PageRank::new(), [10.0, 10.0, 27.0], 47.0), (PageRank::new().source(0), [20.0, 0.0, 17.0], 37.0)];
    for (pagerank, parts, whole) in cases {
        let ranks = graph.compute(pagerank).unwrap();
        assert!((0..3).all(|id| (ranks.get(id).unwrap() - parts[id as usize] / whole).abs() < 1e-6), "{ranks:?}");
    }

    let mut live = repairing(graph);
    let (one_round, batch) = (PageRank::new().iterations(1), EdgeBatch::from_iter([[2, 0]]));
    let ranks = live.track(one_round).unwrap();
    live.apply(&batch).unwrap();
    assert_eq!((live[ranks].iterations(), live[ranks].get(0)), (1, live.store().compute(one_round).unwrap().get(0)));
    assert!(live.track(PageRank::new().iterations(0)).is_err());
}

fn self_loops_count_for_nothing<B: Backend<Edges: Traversal>>(backend: B) {
    let cores = graph(backend, false, &[[1, 2], [1, 1], [2, 2], [3, 3]], &[]).compute(Cores::new()).unwrap();
    assert_eq!([1, 2, 3].map(|id| cores.get(id)), [Some(1), Some(1), Some(0)]);
}

fn bad_options_are_refused<B: Backend<Edges: Traversal>>(backend: B) {
    let huge = graph(backend.clone(), false, &[[1, 2], [2, 3]], &[1e308, 1e308]);
    assert!(matches!(huge.compute(ShortestPaths::new(1)), Err(Error::Overflow(_))));
    let graph = graph(backend, false, &[[1, 2], [3, 4]], &[1.0, -2.0]);
    assert_eq!(graph.compute(ShortestPaths::new(1)).unwrap_err(), Error::NegativeWeight(-2.0));
    let errors = [
        graph.compute(Bfs::new(9)).unwrap_err(),
        graph.compute(ShortestPaths::new(9)).unwrap_err(),
        graph.compute(PageRank::new().source(9)).unwrap_err(),
        graph.compute(Betweenness::new().source(9)).unwrap_err(),
        graph.compute(Adsorption::new([(9, 0)])).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| *error == Error::UnknownVertex(9)));
    for pagerank in [PageRank::new().damping(1.0), PageRank::new().damping(f64::NAN), PageRank::new().tolerance(0.0)] {
        assert!(matches!(graph.compute(pagerank), Err(Error::InvalidArgument(_))));
    }
    let cancelled = graph.compute_with(Cores::new(), &Monitor::new(|_| ControlFlow::Break(())));
    assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
}

fn a_negative_weight_changes_nothing<B: Backend<Edges: Traversal>>(backend: B) {
    let mut live = repairing(graph(backend, false, &[[1, 2], [2, 3]], &[]));
    let (components, paths) = (live.track(Components::new()).unwrap(), live.track(ShortestPaths::new(1)).unwrap());
    let mut good = EdgeBatch::new();
    good.delete(2, 3);
    let mut bad = good.clone();
    bad.insert_weighted(7, 8, -1.0);
    assert_eq!(live.apply(&bad).unwrap_err(), Error::NegativeWeight(-1.0));
    assert_eq!((live.store().vertex_count(), live[components].count(), live[paths].get(3)), (3, 1, Some(2.0)));
    live.apply(&good).unwrap();
    assert_eq!((live[components].count(), live[paths].get(3)), (2, None));
}

fn a_cycle_of_weight_zero_does_not_hold_itself_up<B: Backend<Edges: Traversal>>(backend: B) {
    let mut live = repairing(graph(backend, false, &[[0, 1], [1, 2], [2, 3], [3, 1]], &[5.0, 0.0, 0.0, 0.0]));
    let (paths, mut batch) = (live.track(ShortestPaths::new(0)).unwrap(), EdgeBatch::new());
    assert_eq!(live[paths].get(3), Some(5.0));
    batch.delete(0, 1);
    live.apply(&batch).unwrap();
    assert_eq!(live[paths].reached(), 1);
}

fn everything_can_go_and_return<B: Backend<Edges: Traversal>>(backend: B) {
    let mut live = repairing(graph(backend, false, &[[1, 2], [2, 3]], &[]));
    // No float is this exact, and still every repair must end.
    let ranks = live.track(PageRank::new().tolerance(1e-30)).unwrap();
    let (bfs, [mut going, mut coming]) = (live.track(Bfs::new(1)).unwrap(), [EdgeBatch::new(), EdgeBatch::new()]);
    (1..=3).for_each(|id| going.delete_vertex(id));
    live.apply(&going).unwrap();
    assert_eq!((live[bfs].reached(), live[ranks].iter().count()), (0, 0));
    [[5, 1], [5, 6], [5, 7]].into_iter().for_each(|[from, to]| coming.insert(from, to));
    live.apply(&coming).unwrap();
    assert_eq!(live[bfs].get(7), Some(2));
    assert!((live[ranks].get(5).unwrap() - 71.0 / 148.0).abs() < 1e-12);
}
