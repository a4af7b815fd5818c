//! Triangles, counted and maintained, against a search of each vertex's pairs of neighbours.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{Backend, Cpu, Live, Strategy, TriangleCounts, Triangles, Vertex};
use hypertide_core::backend::TriangleKernels;
use proptest::prelude::Strategy as _;
use proptest::sample::select;

use super::history::graph_history;
use super::model::GraphModel;
use crate::support::for_all;

on_every_backend!(tracked_triangles_match_a_search);

fn compare(found: &TriangleCounts, model: &GraphModel) {
    let mut around: BTreeMap<Vertex, BTreeSet<Vertex>> =
        model.vertices.iter().map(|&id| (id, BTreeSet::new())).collect();
    for [from, to] in model.edges.keys().flat_map(|&[from, to]| [[from, to], [to, from]]) {
        around.get_mut(&from).unwrap().insert(to);
    }
    let at = |set: &BTreeSet<Vertex>| {
        set.iter().map(|other| around[other].intersection(set).count() as u64).sum::<u64>() / 2
    };
    let expected: BTreeMap<Vertex, u64> = around.iter().map(|(&vertex, set)| (vertex, at(set))).collect();
    assert_eq!(BTreeMap::from_iter(found.iter()), expected);
    assert_eq!(found.total(), u128::from(expected.values().sum::<u64>() / 3));
}

fn tracked_triangles_match_a_search<B: Backend<Edges: TriangleKernels>>(backend: B) {
    let sizes = select(&[(8, 20), (40, 500), (40, 500), (1500, 6000)]);
    let histories = sizes.prop_ind_flat_map(|(span, edges)| graph_history(span, edges, 8, &[1, 10, edges / 2]));
    for_all(24, histories, |history| {
        let (mut model, graph) = GraphModel::build(&backend, &history);
        let mut live = Live::new(graph);
        live.set_strategy(Strategy::Incremental);
        let triangles = live.track(Triangles::new()).unwrap();
        for operations in &history.batches {
            compare(&live[triangles], &model);
            live.apply(&model.apply(operations)).unwrap();
        }
        compare(&live[triangles], &model);
    });
}

#[test]
fn every_set_of_vector_instructions_counts_alike() {
    for backend in Cpu::every_level() {
        for_all(2, graph_history(150, 5000, 0, &[0]), |history| {
            let (model, graph) = GraphModel::build(&backend, &history);
            compare(&graph.compute(Triangles::new()).unwrap(), &model);
        });
    }
}
