//! The block store against the plain model.

use hypertide::{Backend, Batch, Error, Hyperedge, Hypergraph};
use proptest::prelude::{Just, Strategy as _, any};

use crate::support::history::{Operation, Set, Shape};
use crate::support::model::{Entry, Model};
use crate::support::{for_all, list, samples};

on_every_backend!(
    random_batches_match_the_model,
    large_batches_match_the_model,
    a_stale_handle_fails_the_whole_batch,
    a_bad_weight_fails_the_whole_batch,
    memory_is_reused,
);

fn assert_matches<B: Backend>(store: &Hypergraph<B>, model: &Model) {
    store.check().unwrap();
    let stored = |handle: Hyperedge| {
        let (key, members) = (store.key(handle).unwrap().0, Set::from_iter(store.members(handle).unwrap()));
        (handle.arrival(), key, members, store.time(handle).unwrap().unwrap(), store.weight(handle).unwrap())
    };
    let expected = model.hyperedges.iter().map(|e| (e.arrival, e.key, e.members.clone(), e.time, e.weight));
    assert_eq!(Vec::from_iter(store.hyperedges().into_iter().map(stored)), Vec::from_iter(expected));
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

/// A batch of only such operations has its pins edited after all its operations have been read, and in parallel.
fn names_its_hyperedge(operation: &Operation) -> bool {
    !matches!(operation, Operation::Delete(_) | Operation::DeleteVertex(_) | Operation::DeleteVertexWithHyperedges(_))
}

fn random_batches_match_the_model<B: Backend>(backend: B) {
    let histories = (3..300_u32, 0..60_usize).prop_ind_flat_map(|(vertices, count)| {
        Shape { rare_size: 200, ..Shape::new(vertices, 6) }.history(count, 25, 0..40_usize)
    });
    for_all(16, (histories, any::<bool>()), |(mut history, keeps_line_graph)| {
        let (mut model, mut store) = Model::build(&backend, &history.start);
        store.keep_line_graph(keeps_line_graph).unwrap();
        history.batches.iter_mut().step_by(2).for_each(|operations| operations.retain(names_its_hyperedge));
        for operations in &history.batches {
            let applied = store.apply(&model.apply(operations)).unwrap();
            assert_eq!(applied.ignored(), model.ignored);
            assert_matches(&store, &model);
        }
    });
}

fn large_batches_match_the_model<B: Backend>(backend: B) {
    for_all(3, Shape::new(3000, 8).history(5000, 2, Just(9000)), |mut history| {
        let (mut model, mut store) = Model::build(&backend, &history.start);
        history.batches.iter_mut().take(1).for_each(|operations| operations.retain(names_its_hyperedge));
        for operations in &history.batches {
            assert_eq!(store.apply(&model.apply(operations)).unwrap().ignored(), model.ignored);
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
    let (mut store, mut bytes) = (Hypergraph::new(backend).unwrap(), Vec::new());
    for (round, sets) in samples(list(list(0..200_u32, 1..9_usize), Just(100))).take(300).enumerate() {
        let mut batch = Batch::from_iter(sets);
        if round >= 10 {
            store.hyperedges().into_iter().step_by(10).for_each(|handle| batch.delete_hyperedge(handle));
        }
        store.apply(&batch).unwrap();
        bytes.push(store.bytes());
    }
    let most = |rounds: &[usize]| *rounds.iter().max().unwrap() as f64;
    assert!(most(&bytes[200..]) < 1.1 * most(&bytes[..100]), "{bytes:?}");
}
