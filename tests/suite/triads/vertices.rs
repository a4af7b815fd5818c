//! Vertex triads, and their limit on pairs.

use hypertide::{Batch, Cpu, Error, Hypergraph, Key, Live, Strategy, TriadCounts, TriadKernels, Triads, Vertex};
use proptest::prelude::Strategy as _;
use proptest::sample::select;

use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

on_every_backend!(counts_follow_batches, too_many_pairs_are_refused);

/// Types 1 to 3, closed and open.
fn brute_force(model: &Model) -> [u128; 5] {
    let holding = |vertices: &[Vertex]| {
        model.hyperedges.iter().filter(|entry| vertices.iter().all(|vertex| entry.members.contains(vertex))).count()
            as u128
    };
    let mut counts = [0; 5];
    for &u in &model.vertices {
        for &v in model.vertices.range(..u).filter(|&&v| holding(&[u, v]) > 0) {
            for &w in model.vertices.range(..v) {
                let (m, t) = ([holding(&[u, v]), holding(&[v, w]), holding(&[u, w])], holding(&[u, v, w]));
                if !m.contains(&0) {
                    let type2 = t * (m.iter().sum::<u128>() - 3);
                    let found = [t, type2, m.iter().product::<u128>() - t - type2, (t > 0).into(), (t == 0).into()];
                    counts.iter_mut().zip(found).for_each(|(count, more)| *count += more);
                }
            }
        }
    }
    counts
}

fn all(counts: &TriadCounts) -> [u128; 5] {
    [counts.type1(), counts.type2(), counts.type3(), counts.closed(), counts.open()]
}

fn counts_follow_batches<B: TriadKernels>(backend: B) {
    let shapes = select(vec![Shape::new(7, 5), Shape::new(15, 2), Shape { rare_size: 25, ..Shape::new(25, 4) }]);
    for_all(20, shapes.prop_ind_flat_map(|shape| shape.history(30, 6, 1..10_usize)), |history| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let triads = live.track(Triads::new()).unwrap();
        for operations in &history.batches {
            live.apply(&model.apply(operations)).unwrap();
            assert_eq!(all(&live[triads]), brute_force(&model));
            assert_eq!(live.store().compute(Triads::new()).unwrap(), live[triads]);
        }
    });
}

fn too_many_pairs_are_refused<B: TriadKernels>(backend: B) {
    let store = Hypergraph::from_edges(backend.clone(), [0..2, 0..200_000]).unwrap();
    let refusal = store.compute(Triads::new().max_pairs(1 << 30)).unwrap_err();
    assert!(refusal.to_string().ends_with("all pairs would take up to 399 GB"), "{refusal}");
    assert!(matches!(refusal, Error::TooManyPairs { hyperedge: Key(1), size: 200_000, .. }), "{refusal}");

    let (mut live, mut batch) = (Live::new(Hypergraph::from_edges(backend, [[0, 1, 2, 3]]).unwrap()), Batch::new());
    let triads = live.track(Triads::new().max_pairs(10)).unwrap();
    batch.insert(2..7);
    for strategy in [Strategy::Incremental, Strategy::Recompute] {
        live.set_strategy(strategy);
        assert!(matches!(live.apply(&batch), Err(Error::TooManyPairs { hyperedge: Key(1), size: 5, limit: 10, .. })));
        assert_eq!((live.store().hyperedge_count(), live[triads].type1()), (1, 4));
    }
}

#[test]
fn counts_follow_batches_with_small_hyperedges_as_giants() {
    counts_follow_batches(Cpu::default().pairless());
    too_many_pairs_are_refused(Cpu::default().pairless());
}

#[test]
fn giants_need_no_pairs_even_when_a_batch_brings_them() {
    let triples = |vertices: u128| vertices * (vertices - 1) * (vertices - 2) / 6;
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[0, 299_999]]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let triads = live.track(Triads::new()).unwrap();
    live.apply(&Batch::from_iter([0..200_000, 150_000..300_000])).unwrap();
    assert_eq!(live[triads].closed(), triples(200_000) + triples(150_000) - triples(50_000));
    // The pair and each vertex of both giants are an open triple.
    assert_eq!((live[triads].type1(), live[triads].open()), (triples(200_000) + triples(150_000), 50_000));
    live.apply(&Batch::from_iter([[1, 299_998]])).unwrap();
    assert_eq!(live[triads].open(), 100_000);
}

#[test]
fn wide_hyperedges_cover_each_triple_once() {
    let triples = |vertices: u128| vertices * (vertices - 1) * (vertices - 2) / 6;
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [0..400, 100..600]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let (triads, mut batch) = (live.track(Triads::new()).unwrap(), Batch::new());
    assert_eq!(live[triads].closed(), triples(400) + triples(500) - triples(300));
    batch.insert(0..600);
    live.apply(&batch).unwrap();
    assert_eq!((live[triads].closed(), live[triads].open()), (triples(600), 0));
}
