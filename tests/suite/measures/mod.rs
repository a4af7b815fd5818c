//! Higher-order motifs, clustering, simpliciality, distances and s-walks, against plain verifiers.

mod distances;
mod higher_order;
mod nesting;

use hypertide::{Analysis, Cpu, Graph, Hypergraph, Live, Strategy};
use proptest::prelude::Strategy as _;
use proptest::sample::select;

use crate::graph::history::graph_history;
use crate::graph::model::GraphModel;
use crate::support::for_all;
use crate::support::history::{Set, Shape};
use crate::support::model::Model;

/// What the verifiers read. An edge is a set of two.
struct Plain {
    vertices: Set,
    sets: Vec<Set>,
    /// The arcs of a directed graph.
    arcs: Option<Vec<[u32; 2]>>,
}

impl Plain {
    fn of_hypergraph(model: &Model) -> Self {
        let sets = model.hyperedges.iter().map(|entry| entry.members.clone()).collect();
        Self { vertices: model.vertices.clone(), sets, arcs: None }
    }

    fn of_graph(model: &GraphModel) -> Self {
        let sets = std::collections::BTreeSet::from_iter(model.edges.keys().map(|&ends| Set::from(ends)));
        let arcs = model.directed.then(|| model.edges.keys().copied().collect());
        Self { vertices: model.vertices.clone(), sets: sets.into_iter().collect(), arcs }
    }

    fn shared(&self, one: u32, other: u32) -> usize {
        self.sets.iter().filter(|set| one != other && set.contains(&one) && set.contains(&other)).count()
    }
}

/// Checks a tracked result at the start and after every batch. One that `is_maintained` must have been repaired.
fn follow_hypergraphs<A: Analysis<Hypergraph<Cpu>> + Copy>(
    shapes: &[(Shape, usize)],
    analysis: A,
    is_maintained: bool,
    check: impl Fn(&A::Output, &Plain) + Sync,
) {
    let histories = select(shapes.to_vec()).prop_ind_flat_map(|(shape, count)| shape.history(count, 5, 1..12_usize));
    for_all(16, histories, |history| {
        let (mut model, store) = Model::build(&Cpu::default(), &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let tracked = live.track(analysis).unwrap();
        check(&live[tracked], &Plain::of_hypergraph(&model));
        for operations in &history.batches {
            let way = live.apply(&model.apply(operations)).unwrap().strategy(tracked);
            assert_eq!(way == Some(Strategy::Incremental), is_maintained);
            check(&live[tracked], &Plain::of_hypergraph(&model));
        }
        check(&live.store().compute(analysis).unwrap(), &Plain::of_hypergraph(&model));
    });
}

fn follow_graphs<A: Analysis<Graph<Cpu>> + Copy>(analysis: A, check: impl Fn(&A::Output, &Plain) + Sync) {
    let sizes = select(&[(7, 20), (14, 25), (14, 90)]);
    for_all(8, sizes.prop_ind_flat_map(|(span, edges)| graph_history(span, edges, 5, &[1, 10])), |history| {
        let (mut model, graph) = GraphModel::build(&Cpu::default(), &history);
        let mut live = Live::new(graph);
        live.set_strategy(Strategy::Incremental);
        let tracked = live.track(analysis).unwrap();
        for operations in &history.batches {
            check(&live[tracked], &Plain::of_graph(&model));
            live.apply(&model.apply(operations)).unwrap();
        }
        check(&live[tracked], &Plain::of_graph(&model));
    });
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs().max(1.0), "{found} is not {expected}");
}

/// The mean, or 0 of nothing.
fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..items.len()).flat_map(move |second| (0..second).map(move |first| (items[first], items[second])))
}
