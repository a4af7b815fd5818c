//! What holds of the CUDA back end alone. The tests in `on_every_backend!` run on it too.

mod hashed;
mod levels;
mod results;
mod work;

use std::fmt::Debug;

use hypertide::{
    Analysis, Batch, Bfs, Components, Cores, Cpu, Cuda, DeviceError, EdgeBatch, Error, Graph, GraphData, Hypergraph,
    Live, Motifs, PageRank, ShortestPaths, Storage, Store, Strategy, Traffic, Triads, Triangles, Truss, generate,
};
use proptest::prelude::{Just, any};

use crate::support::history::Shape;
use crate::support::model::Model;
use crate::support::{cuda, for_all, list, samples};

/// Refuses the batch's first allocation, then its second, and so on until the batch goes through.
/// `look` must see no change until then. The stand-in alone can do this.
///
/// A failure drops what repairs start from. With `repairing`, an empty batch brings that back before each try.
fn starve<S: Store<Batch: Default>, T: Debug + PartialEq>(
    backend: &Cuda,
    live: &mut Live<S>,
    batch: &S::Batch,
    repairing: bool,
    look: impl Fn(&Live<S>) -> T,
) {
    for allowed in 0.. {
        if repairing {
            live.apply(&S::Batch::default()).unwrap();
        }
        let before = look(live);
        let refusing = backend.refuse_allocations_after(Some(allowed));
        let outcome = live.apply(batch);
        backend.refuse_allocations_after(None);
        let Err(error) = outcome else { return assert!(allowed > 20 || !refusing) };
        assert_eq!(error, Error::Device(DeviceError::OutOfMemory));
        assert_eq!(look(live), before, "after {allowed} allocations");
    }
}

#[test]
fn running_out_of_memory_leaves_a_hypergraph_as_it_was() {
    // Each batch must need many allocations, which a smaller one would not, so nothing shrinks here.
    let (backend, shape) = (cuda(), Shape { rare_size: 50, ..Shape::new(80, 4) });
    let (start, batches) = samples((shape.start(8), [60, 10].map(|len| shape.batch(Just(len))))).next().unwrap();
    let (mut model, store) = Model::build(&backend, &start);
    let mut twin = Hypergraph::from_data(Cpu::default(), &store.to_data().unwrap()).unwrap();
    let mut live = Live::new(store);
    let motifs = live.track(Motifs::new()).unwrap();
    let look = |live: &Live<Hypergraph<Cuda>>| (live.store().check(), live.store().to_data(), live[motifs].clone());
    for operations in batches {
        let batch = model.apply(&operations);
        starve(&backend, &mut live, &batch, false, look);
        twin.apply(&batch).unwrap();
        assert_eq!(look(&live), (Ok(()), twin.to_data(), twin.compute(Motifs::new()).unwrap()));
    }
}

#[test]
fn running_out_of_memory_in_a_repair_leaves_the_results_as_they_were() {
    let (backend, mut batch) = (cuda(), Batch::new());
    let mut live = Live::new(Hypergraph::from_edges(backend.clone(), [[0, 1, 2], [1, 2, 3], [3, 4, 5]]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let (paths, parts) = (live.track(ShortestPaths::new(0)).unwrap(), live.track(Components::new()).unwrap());
    let (cores, ranks) = (live.track(Cores::new()).unwrap(), live.track(PageRank::new().damping(0.1)).unwrap());
    let (truss, motifs) = (live.track(Truss::new()).unwrap(), live.track(Motifs::new()).unwrap());
    batch.delete([3, 4, 5]);
    batch.insert([0, 3, 6]).weight(0.5);
    starve(&backend, &mut live, &batch, true, |live| {
        let whole = (Vec::from_iter(live[parts].iter()), Vec::from_iter(live[cores].iter()));
        let floats = (Vec::from_iter(live[paths].iter()), Vec::from_iter(live[ranks].iter()));
        (live.store().to_data(), whole, floats, Vec::from_iter(live[truss].pins()), live[motifs].clone())
    });
    assert_eq!((live[paths].get(6), live[paths].get(4), live[parts].count()), (Some(0.5), None, 3));
    assert!(live[truss].pins().eq(live.store().compute(Truss::new()).unwrap().pins()));
}

fn sorted(data: GraphData) -> Vec<([u32; 2], f64)> {
    let weights = data.weights.into_iter().chain(std::iter::repeat(1.0));
    let mut edges = Vec::from_iter(data.edges.into_iter().zip(weights));
    edges.sort_by_key(|edge| edge.0);
    edges
}

#[test]
fn running_out_of_memory_leaves_a_graph_as_it_was() {
    use Storage::{Blocks, Dcsr, Hashed, Levels};
    for (storage, directed) in [(Dcsr, false), (Dcsr, true), (Blocks, true), (Hashed, true), (Levels, true)] {
        let (backend, data) = (cuda(), GraphData { directed, ..generate::rmat(4, 40, 1).unwrap() });
        let mut live = Live::new(Graph::from_data(backend.clone(), &data, storage).unwrap());
        let mut twin = Graph::from_data(Cpu::default(), &data, storage).unwrap();
        let parts = live.track(Components::new()).unwrap();
        let look = |live: &Live<Graph<Cuda>>| {
            (live.store().check(), sorted(live.store().to_data().unwrap()), live[parts].count())
        };
        let mut small = EdgeBatch::new();
        small.insert_weighted(3, 99, 0.5);
        small.delete_vertex(1);
        for batch in [EdgeBatch::from_iter(generate::rmat(5, 150, 2).unwrap().edges), small] {
            starve(&backend, &mut live, &batch, false, look);
            twin.apply(&batch).unwrap();
            assert_eq!(
                look(&live),
                (Ok(()), sorted(twin.to_data().unwrap()), twin.compute(Components::new()).unwrap().count())
            );
        }
    }
}

#[test]
fn the_packed_array_takes_skewed_batches() {
    takes_skewed_batches(Storage::Dcsr);
}

#[test]
fn hash_tables_take_skewed_batches() {
    takes_skewed_batches(Storage::Hashed);
}

#[test]
fn levels_take_skewed_batches() {
    takes_skewed_batches(Storage::Levels);
}

/// Hubs grow, and go with all their edges.
fn takes_skewed_batches(storage: Storage) {
    let rounds = list((0..8_u32, list(0..300_u32, Just(40))), Just(24));
    for_all(2, (rounds, any::<bool>()), |(rounds, directed)| {
        let data = GraphData { directed, ..generate::rmat(8, 3000, 3).unwrap() };
        let mut graph = Graph::from_data(cuda(), &data, storage).unwrap();
        let mut twin = Graph::from_data(Cpu::default(), &data, Storage::Dcsr).unwrap();
        for ((hub, tails), round) in rounds.into_iter().zip(0..) {
            let mut batch = EdgeBatch::new();
            match round % 3 {
                0 => (0..1 << (round / 2)).for_each(|leaf| batch.insert(hub, leaf)),
                1 => (hub..hub + round * round).for_each(|vertex| batch.delete_vertex(vertex)),
                _ => tails.into_iter().zip(0..).for_each(|(tail, leaf)| batch.insert_weighted(tail, leaf, 0.25)),
            }
            assert_eq!(graph.apply(&batch).unwrap().ignored(), twin.apply(&batch).unwrap().ignored());
            graph.check().unwrap();
            assert_eq!(sorted(graph.to_data().unwrap()), sorted(twin.to_data().unwrap()));
        }
    });
}

#[test]
fn hash_tables_and_levels_shrink_after_deletions() {
    let (backend, edges) = (cuda(), Vec::from_iter((0..150).flat_map(|a| (0..a).map(move |b| [a, b]))));
    for storage in [Storage::Hashed, Storage::Levels] {
        let mut graph = Graph::from_data(backend.clone(), &edges.iter().copied().collect(), storage).unwrap();
        let full = backend.allocated();
        for some in edges[100..].chunks(2000) {
            let mut batch = EdgeBatch::new();
            some.iter().for_each(|&[a, b]| batch.delete(a, b));
            graph.apply(&batch).unwrap();
        }
        // What a batch overwrote is kept until the next.
        graph.apply(&EdgeBatch::new()).unwrap();
        assert!(20 * backend.allocated() < full, "{storage:?}: {} of {full}", backend.allocated());
        assert_eq!((graph.check(), graph.edge_count()), (Ok(()), 100));
    }
}

/// The traffic of a batch under a tracked result.
fn traffic<S: Store>(backend: &Cuda, store: S, analysis: impl Analysis<S>, batch: &S::Batch) -> Traffic {
    let mut live = Live::new(store);
    live.set_strategy(Strategy::Incremental);
    live.track(analysis).unwrap();
    let before = backend.traffic();
    live.apply(batch).unwrap();
    backend.traffic() - before
}

/// The bytes that `changes` of each kind move in a store of `size` parts. The parts meet only in vertex 0, so that
/// neither a change's effect nor the number of rounds grows with the store.
fn bytes_moved(backend: &Cuda, size: u32, changes: u32) -> Vec<(&'static str, u64)> {
    let parts = |count: u32| (0..count).map(|part| [1, 2, 3, 4].map(|place| 4 * part + place));
    let sets = || parts(size).flat_map(|[a, b, c, d]| [[0, a, b], [a, b, c], [b, c, d]]);
    let hypergraph = || Hypergraph::from_edges(backend.clone(), sets()).unwrap();
    let pairs = || parts(size).flat_map(|[a, b, c, d]| [[0, a], [a, b], [b, c], [c, d]]);
    let graph = || Graph::from_edges(backend.clone(), pairs()).unwrap();
    let graph_in = |storage| Graph::from_data(backend.clone(), &pairs().collect(), storage).unwrap();
    let (mut batch, mut edges) = (Batch::new(), EdgeBatch::new());
    for [a, b, c, d] in parts(changes) {
        batch.insert([a, c, 1_000_000 + d]).weight(0.5);
        batch.delete([b, c, d]);
        edges.insert(a, c);
        edges.insert(b, 1_000_000 + d);
        edges.delete(c, d);
    }
    let both = |traffic: Traffic| traffic.uploaded + traffic.downloaded;
    let ranks = PageRank::new().damping(0.1);
    // Every triple around vertex 0 would be a motif.
    let apart = Hypergraph::from_edges(backend.clone(), sets().filter(|set| set[0] != 0)).unwrap();
    vec![
        ("motifs", both(traffic(backend, apart, Motifs::new(), &batch))),
        ("triads", both(traffic(backend, hypergraph(), Triads::new(), &batch))),
        ("truss", both(traffic(backend, hypergraph(), Truss::new(), &batch))),
        ("paths over hyperedges", both(traffic(backend, hypergraph(), ShortestPaths::new(0), &batch))),
        ("triangles", both(traffic(backend, graph(), Triangles::new(), &edges))),
        ("levels", both(traffic(backend, graph(), Bfs::new(0), &edges))),
        ("paths", both(traffic(backend, graph(), ShortestPaths::new(0), &edges))),
        ("paths over hash tables", both(traffic(backend, graph_in(Storage::Hashed), ShortestPaths::new(0), &edges))),
        ("paths over levels", both(traffic(backend, graph_in(Storage::Levels), ShortestPaths::new(0), &edges))),
        ("components", both(traffic(backend, graph(), Components::new(), &edges))),
        ("cores", both(traffic(backend, graph(), Cores::new(), &edges))),
        // Nearly every rank changes, and so must come down.
        ("ranks", traffic(backend, graph(), ranks, &edges).uploaded),
        ("ranks computed again", traffic(backend, graph(), ranks.iterations(2), &edges).uploaded),
    ]
}

#[test]
fn the_bytes_moved_follow_the_batch_and_not_the_store() {
    let backend = cuda();
    let [base, larger_store, larger_batch] =
        [(100, 5), (500, 5), (100, 50)].map(|(size, changes)| bytes_moved(&backend, size, changes));
    for (((job, base), (_, larger_store)), (_, larger_batch)) in base.into_iter().zip(larger_store).zip(larger_batch) {
        assert!(larger_store < base + 100, "{job}: {larger_store} against {base}");
        assert!((4 * base..11 * base).contains(&larger_batch), "{job}: {larger_batch} against {base}");
    }
}

#[test]
fn a_store_with_room_reserved_does_not_grow() {
    let growth = |backend: Cuda| {
        let mut store = Hypergraph::new(backend).unwrap();
        let before = store.bytes();
        store.apply(&Batch::from_iter((0..1000).map(|at| [at, at + 1]))).unwrap();
        store.bytes() - before
    };
    // Each hyperedge and each vertex has a block of 128 bytes.
    assert!(growth(cuda().reserve(1001, 1000, 2000)) + 2000 * 128 <= growth(cuda()));
}

#[test]
fn a_driver_without_memory_pools_serves_too() {
    let Some(stand_in) = hypertide::StandIn::get() else { return };
    assert!(cuda().description()[1].1.contains("with memory pools"));
    stand_in.set("POOLS", 0);
    let (backend, data) = (cuda(), generate::power_law(40, 60, 180, 1).unwrap());
    assert!(backend.description()[1].1.contains("without memory pools"));
    let mut live = Live::new(Hypergraph::from_data(backend, &data).unwrap());
    let (mut twin, batch) = (Hypergraph::from_data(Cpu::default(), &data).unwrap(), Batch::from_iter([[1, 2, 3]]));
    let motifs = live.track(Motifs::new()).unwrap();
    live.apply(&batch).unwrap();
    twin.apply(&batch).unwrap();
    assert_eq!(live[motifs], twin.compute(Motifs::new()).unwrap());
}
