//! Frozen views of a graph in levels.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hypertide::{
    Backend, Bfs, Cores, Cpu, EdgeBatch, Error, Graph, GraphData, Live, PageRank, Storage, Triangles, generate,
};
use hypertide_core::backend::{Traversal, TriangleKernels};

use super::history::{GraphHistory, STORAGES, graph_history};
use super::model::GraphModel;
use super::store::compare;
use crate::support::{effort, for_all, samples};

on_every_backend!(each_view_keeps_the_graph_of_its_time, a_view_gives_the_same_results_while_batches_pass);

fn each_view_keeps_the_graph_of_its_time<B: Backend>(backend: B) {
    for_all(8, graph_history(effort(3000, 100), effort(4000, 200), 10, &[1, 30, 500]), |history| {
        let history = GraphHistory { storage: Storage::Levels, ..history };
        let ((mut model, mut graph), mut versions) = (GraphModel::build(&backend, &history), Vec::new());
        for operations in &history.batches {
            versions.push((graph.view().unwrap(), model.clone()));
            graph.apply(&model.apply(operations)).unwrap();
        }
        compare(&graph, &model);
        drop(graph);
        versions.iter().for_each(|(view, model)| compare(view, model));
    });
}

fn a_view_gives_the_same_results_while_batches_pass<B: Backend<Edges: Traversal + TriangleKernels>>(backend: B) {
    let history = samples(graph_history(effort(1500, 40), effort(6000, 150), effort(1000, 40), &[8])).next().unwrap();
    let history = GraphHistory { storage: Storage::Levels, ..history };
    let (mut model, graph) = GraphModel::build(&backend, &history);
    let (view, start, source) = (graph.view().unwrap(), model.clone(), history.start[0].0[0]);
    let results = || {
        let exact = (view.compute(Triangles::new()), view.compute(Cores::new()), view.compute(Bfs::new(source)));
        (format!("{exact:?}"), view.compute(PageRank::new().iterations(3)).unwrap())
    };
    let (expected, is_done, mut live) = (results(), AtomicBool::new(false), Live::new(graph));
    let assert_unchanged = || {
        let (exact, ranks) = results();
        assert_eq!(exact, expected.0);
        // On CUDA, threads add their terms in any order, and so the last bits differ from run to run.
        assert!(expected.1.iter().all(|(vertex, rank)| (ranks.get(vertex).unwrap() - rank).abs() < 1e-14));
    };
    let triangles = live.track(Triangles::new()).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                assert_unchanged();
            }
        });
        let outcome = history.batches.iter().try_for_each(|operations| live.apply(&model.apply(operations)).map(drop));
        is_done.store(true, Relaxed);
        outcome.unwrap();
    });
    assert_unchanged();
    compare(&view, &start);
    compare(live.store(), &model);
    assert_eq!(live[triangles].total(), live.store().compute(Triangles::new()).unwrap().total());
}

#[test]
fn only_levels_have_views() {
    for storage in STORAGES {
        let view = Graph::from_data(Cpu::default(), &GraphData::from_iter([(1, 2)]), storage).unwrap().view();
        assert_eq!(matches!(view, Err(Error::InvalidArgument(_))), storage != Storage::Levels);
    }
}

#[test]
fn a_copy_of_a_view_takes_batches() {
    let view = Graph::from_data(Cpu::default(), &generate::rmat(6, 200, 1).unwrap(), Storage::Levels).unwrap().view();
    let (view, batch) = (view.unwrap(), EdgeBatch::from_iter([(100, 101)]));
    let mut copy = Graph::clone(&view);
    copy.apply(&batch).unwrap();
    assert_eq!((copy.edge_count(), copy.storage()), (view.edge_count() + 1, Storage::Levels));
}
