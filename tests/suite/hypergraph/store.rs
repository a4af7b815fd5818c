//! The block store against the plain model.

use hypertide::{Backend, Batch, Error, Hyperedge, Hypergraph};
use rand::Rng;

use crate::support::for_each_seed;
use crate::support::model::{Entry, Model, Shape};

on_every_backend!(
    random_batches_match_the_model,
    large_batches_match_the_model,
    a_stale_handle_fails_the_whole_batch,
    a_bad_weight_fails_the_whole_batch,
    memory_is_reused,
);

fn assert_matches<B: Backend>(store: &Hypergraph<B>, model: &Model) {
    store.check().unwrap();
    let entry = |handle: Hyperedge| Entry {
        arrival: handle.arrival(),
        key: store.key(handle).unwrap().0,
        members: store.members(handle).unwrap().into_iter().collect(),
        time: store.time(handle).unwrap().unwrap(),
        weight: store.weight(handle).unwrap(),
    };
    assert_eq!(store.hyperedges().into_iter().map(entry).collect::<Vec<_>>(), model.hyperedges);
    assert_eq!(store.vertices(), Vec::from_iter(model.vertices.iter().copied()));
    let those = |wanted: &dyn Fn(&Entry) -> bool| -> Vec<Hyperedge> {
        model.hyperedges.iter().filter(|&entry| wanted(entry)).map(|e| Hyperedge::from_arrival(e.arrival)).collect()
    };
    for &vertex in model.vertices.iter().take(10) {
        let incident = those(&|entry| entry.members.contains(&vertex));
        assert_eq!(store.degree(vertex), Ok(incident.len()));
        assert_eq!(store.incident(vertex), Ok(incident));
    }
    for one in model.hyperedges.iter().rev().take(10) {
        let neighbours = those(&|other| other != one && !other.members.is_disjoint(&one.members));
        assert_eq!(store.neighbours(Hyperedge::from_arrival(one.arrival)), Ok(neighbours));
    }
}

fn random_batches_match_the_model<B: Backend>(backend: B) {
    for_each_seed(16, |rng| {
        let shape = Shape { rare_size: 200, ..Shape::new(rng.random_range(3..300), 6) };
        let (mut model, mut store) = Model::random(&backend, shape, rng.random_range(0..60), rng);
        store.keep_line_graph(rng.random()).unwrap();
        for _ in 0..25 {
            let applied = store.apply(&model.batch(shape, rng.random_range(0..40), rng)).unwrap();
            assert_eq!(applied.ignored(), model.ignored);
            assert_matches(&store, &model);
        }
    });
}

fn large_batches_match_the_model<B: Backend>(backend: B) {
    for_each_seed(2, |rng| {
        let shape = Shape::new(3000, 8);
        let (mut model, mut store) = Model::random(&backend, shape, 5000, rng);
        for _ in 0..2 {
            store.apply(&model.batch(shape, 9000, rng)).unwrap();
            assert_matches(&store, &model);
        }
    });
}

fn a_stale_handle_fails_the_whole_batch<B: Backend>(backend: B) {
    let mut store = Hypergraph::from_edges(backend, [[1, 2], [2, 3]]).unwrap();
    let stale = store.hyperedges()[0];
    let mut batch = Batch::new();
    batch.delete_hyperedge(stale);
    store.apply(&batch).unwrap();
    store.apply(&Batch::from_iter([[7, 8]])).unwrap();
    let before = store.to_data().unwrap();

    let mut batch = Batch::from_iter([[9, 10]]);
    batch.add_pins(stale, [4]);
    assert_eq!(store.apply(&batch).unwrap_err(), Error::StaleHandle(stale));
    assert_eq!(store.members(stale), Err(Error::StaleHandle(stale)));
    assert_eq!(store.to_data().unwrap(), before);
}

fn a_bad_weight_fails_the_whole_batch<B: Backend>(backend: B) {
    let mut store = Hypergraph::from_edges(backend, [[1, 2]]).unwrap();
    let mut batch = Batch::from_iter([[3, 4]]);
    batch.insert([5]).weight(f64::INFINITY);
    assert_eq!(store.apply(&batch).unwrap_err(), Error::InvalidWeight(f64::INFINITY));
    assert_eq!((store.hyperedge_count(), store.vertex_count()), (1, 2));
}

fn memory_is_reused<B: Backend>(backend: B) {
    for_each_seed(1, |rng| {
        let mut store = Hypergraph::new(backend.clone()).unwrap();
        let mut bytes = Vec::new();
        for round in 0..300 {
            let mut set = || Vec::from_iter((0..rng.random_range(1..9)).map(|_| rng.random_range(0..200)));
            let mut batch: Batch = (0..100).map(|_| set()).collect();
            if round >= 10 {
                store.hyperedges().into_iter().step_by(10).for_each(|handle| batch.delete_hyperedge(handle));
            }
            store.apply(&batch).unwrap();
            bytes.push(store.bytes());
        }
        let most = |rounds: &[usize]| *rounds.iter().max().unwrap() as f64;
        assert!(most(&bytes[200..]) < 1.1 * most(&bytes[..100]), "{bytes:?}");
    });
}
