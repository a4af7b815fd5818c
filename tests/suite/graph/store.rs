//! Each family of graph store, against a `BTreeMap`.

use std::collections::BTreeMap;

use hypertide::{Backend, Cpu, EdgeBatch, Error, Graph, GraphData, Storage};
use proptest::prelude::{Just, Strategy as _};
use proptest::sample::select;

use super::history::{GraphHistory, STORAGES, graph_history};
use super::model::GraphModel;
use crate::support::{effort, for_all};

on_every_backend!(random_batches_match_the_model, a_batch_keeps_its_order, a_bad_weight_changes_nothing);

pub(super) fn compare<B: Backend>(graph: &Graph<B>, model: &GraphModel) {
    graph.check().unwrap();
    let mut data = graph.to_data().unwrap();
    let weights = data.weights.iter().copied().chain(std::iter::repeat(1.0));
    assert_eq!(BTreeMap::from_iter(data.edges.iter().copied().zip(weights)), model.edges);
    data.vertices.sort_unstable();
    assert!(data.vertices.iter().eq(&model.vertices));
    assert_eq!((graph.vertex_count(), graph.edge_count()), (model.vertices.len(), model.edges.len()));
    for &vertex in model.vertices.iter().take(3) {
        let weight = |ends| model.edges.get(&model.key(ends)).copied();
        let ahead = Vec::from_iter(model.vertices.iter().copied().filter(|&to| weight([vertex, to]).is_some()));
        let behind = Vec::from_iter(model.vertices.iter().copied().filter(|&from| weight([from, vertex]).is_some()));
        assert_eq!(graph.degree(vertex), Ok(ahead.len()));
        assert_eq!((graph.neighbours(vertex), graph.predecessors(vertex)), (Ok(ahead), Ok(behind)));
        assert!(model.vertices.iter().take(20).all(|&to| graph.weight(vertex, to) == Ok(weight([vertex, to]))));
        let edges =
            Vec::from_iter(model.vertices.iter().chain(&[12_345_678]).flat_map(|&to| [[vertex, to], [to, vertex]]));
        assert_eq!(graph.weights(&edges), Ok(edges.into_iter().map(weight).collect()));
    }
}

fn random_batches_match_the_model<B: Backend>(backend: B) {
    let sizes = select(&[3, 30, 200, 2000]).prop_ind_flat_map(|span| (Just(span), 0..3 * span as usize));
    let histories = sizes.prop_ind_flat_map(|(span, edges)| graph_history(span, edges, 12, &[0, 1, 10, 200, 3000]));
    let follow = |history: GraphHistory| {
        let (mut model, mut graph) = GraphModel::build(&backend, &history);
        assert_eq!(graph.self_loops_dropped(), model.self_loops);
        compare(&graph, &model);
        for operations in &history.batches {
            let applied = graph.apply(&model.apply(operations)).unwrap();
            assert_eq!((applied.ignored(), applied.self_loops()), (model.ignored, model.self_loops));
            compare(&graph, &model);
        }
    };
    for storage in STORAGES {
        for_all(effort(24, 8), &histories, |history| follow(GraphHistory { storage, ..history }));
    }
}

fn a_batch_keeps_its_order<B: Backend>(backend: B) {
    let (mut graph, mut batch) = (Graph::from_edges(backend, [[1, 2]]).unwrap(), EdgeBatch::new());
    batch.delete(2, 1);
    batch.insert(1, 2);
    batch.insert(2, 3);
    batch.delete(3, 2);
    graph.apply(&batch).unwrap();
    assert_eq!((graph.neighbours(2), graph.degree(3)), (Ok(vec![1]), Ok(0)));
}

fn a_bad_weight_changes_nothing<B: Backend>(backend: B) {
    let (mut graph, mut batch) = (Graph::from_edges(backend, [[1, 2]]).unwrap(), EdgeBatch::new());
    batch.insert(3, 4);
    batch.insert_weighted(1, 2, f64::NAN);
    assert!(matches!(graph.apply(&batch), Err(Error::InvalidWeight(_))));
    assert_eq!((graph.vertex_count(), graph.weight(1, 2)), (2, Ok(Some(1.0))));
}

#[test]
fn a_huge_id_costs_no_more_than_a_small_one() {
    for storage in STORAGES {
        let bytes = |id| {
            let data = GraphData { edges: vec![[1, id]], ..GraphData::default() };
            Graph::from_data(Cpu::default(), &data, storage).unwrap().bytes()
        };
        assert!(bytes(4_000_000_000) < bytes(4) + 1000);
    }
}

#[test]
fn memory_follows_the_edges_up_and_down() {
    // Each store has the most bytes for a directed edge while it grows, and while it shrinks.
    for (storage, [growing, shrinking]) in
        [(Storage::Dcsr, [12, 18]), (Storage::Hashed, [14, 40]), (Storage::Levels, [7, 12])]
    {
        let mut graph = Graph::from_data(Cpu::default(), &(1..1000).map(|to| (0, to)).collect(), storage).unwrap();
        let start = graph.bytes();
        for (change, each) in [(EdgeBatch::insert as fn(&mut _, _, _), growing), (EdgeBatch::delete, shrinking)] {
            for step in 1..=100 {
                let mut batch = EdgeBatch::new();
                (1..900).for_each(|vertex| change(&mut batch, vertex, vertex + step));
                graph.apply(&batch).unwrap();
                let (bytes, most) = (graph.bytes(), 2 * start + each * 2 * graph.edge_count());
                assert!(bytes < most, "{storage:?} has {bytes} bytes, not under {most}, at step {step}");
            }
        }
    }
}
