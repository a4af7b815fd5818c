//! Faults with ids that users of other graph libraries have met. The program's tests hold the rest.

use hypertide::{Backend, Batch, Error, Hypergraph};

on_every_backend!(
    a_deletion_moves_no_other_hyperedge,
    a_freed_handle_deletes_nothing_else,
    a_vertex_takes_its_hyperedges_along,
);

fn batch(fill: impl FnOnce(&mut Batch)) -> Batch {
    let mut batch = Batch::new();
    fill(&mut batch);
    batch
}

fn a_deletion_moves_no_other_hyperedge<B: Backend>(backend: B) {
    let mut store = Hypergraph::from_edges(backend, [[1, 2], [2, 3], [3, 4]]).unwrap();
    let handles = store.hyperedges();
    store.apply(&batch(|batch| batch.delete_hyperedge(handles[0]))).unwrap();
    assert_eq!([1, 2].map(|at| store.members(handles[at]).unwrap()), [[2, 3], [3, 4]]);
}

fn a_freed_handle_deletes_nothing_else<B: Backend>(backend: B) {
    let mut store = Hypergraph::from_edges(backend, [[1, 2]]).unwrap();
    let old = store.hyperedges()[0];
    let deletion = batch(|batch| batch.delete_hyperedge(old));
    store.apply(&deletion).unwrap();
    let new = store.apply(&Batch::from_iter([[8, 9]])).unwrap().inserted()[0];
    assert_eq!(store.apply(&deletion).unwrap_err(), Error::StaleHandle(old));
    assert_eq!(store.members(new).unwrap(), [8, 9]);
}

fn a_vertex_takes_its_hyperedges_along<B: Backend>(backend: B) {
    let mut store = Hypergraph::from_edges(backend, [vec![5, 6, 7], vec![7, 8]]).unwrap();
    store.apply(&batch(|batch| batch.delete_vertex_with_hyperedges(5))).unwrap();
    assert_eq!(store.hyperedge_count(), 1);
    assert_eq!([6, 7, 8].map(|vertex| store.degree(vertex).unwrap()), [0, 1, 1]);
}
