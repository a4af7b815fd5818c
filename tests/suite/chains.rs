//! Overlap graphs, chains and s-line graphs, and that neither a layout nor a schedule changes a result.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use hypertide::{Chains, Cpu, Error, Hyperedge, Hypergraph, IndependentSet, Live, Monitor, SLineGraph, Strategy};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::analytics::plain::Plain;
use crate::analytics::tracked::Everything;
use crate::support::for_each_seed;
use crate::support::model::{Model, Shape};

/// A hypergraph that has taken a batch, and so has free slots.
fn worn(shape: Shape, count: usize, rng: &mut impl Rng) -> (Model, Hypergraph<Cpu>) {
    let (mut model, mut hypergraph) = Model::random(&Cpu::default(), shape, count, rng);
    hypergraph.apply(&model.batch(shape, count / 4, rng)).unwrap();
    (model, hypergraph)
}

fn random_chains(rng: &mut impl Rng) -> Chains {
    Chains::new().min_weight(rng.random_range(1..4)).max_depth(rng.random_range(1..20)).chunks(rng.random_range(0..6))
}

/// Each two hyperedges that meet, by their places in order of arrival, with the size of their overlap.
fn all_overlaps(model: &Model) -> BTreeMap<[u32; 2], u32> {
    let sets = || model.hyperedges.iter().map(|entry| &entry.members).zip(0..);
    let pairs = sets().flat_map(|(a, i)| sets().map(move |(b, j)| ([i, j], a.intersection(b).count() as u32)));
    pairs.filter(|&([i, j], shared)| i != j && shared > 0).collect()
}

#[test]
fn the_papers_example_is_one_chain() {
    let sets = [vec![0, 4, 6], vec![1, 2, 3, 5], vec![0, 2, 4], vec![1, 3, 6]];
    let hypergraph = Hypergraph::from_edges(Cpu::default(), sets).unwrap();
    let (all, chains) = (hypergraph.hyperedges(), Chains::new().min_weight(1).chunks(1));
    let found = |chains, active: &[Hyperedge]| -> Vec<Vec<u64>> {
        let found = hypergraph.hyperedge_chains(chains, active).unwrap();
        found.iter().map(|chain| chain.iter().map(|handle| handle.arrival()).collect()).collect()
    };
    assert_eq!(found(chains, &all), [[0, 2, 1, 3]]);
    assert_eq!(found(chains.min_weight(2), &all), [[0, 2], [1, 3]]);
    assert_eq!(found(chains.max_depth(3), &all), [vec![0, 2, 1], vec![3]]);
    assert_eq!(found(chains, &[all[3], all[1], all[0]]), [[0, 3, 1]]);
    assert!(matches!(hypergraph.hyperedge_chains(chains.max_depth(0), &all), Err(Error::InvalidArgument(_))));
}

#[test]
fn the_overlap_graph_keeps_the_heaviest_neighbours() {
    for_each_seed(12, |rng| {
        let has_hubs = rng.random();
        let (shape, count) = if has_hubs { (Shape::new(8, 5), 500) } else { (Shape::new(25, 10), 80) };
        let (model, hypergraph) = Model::random(&Cpu::default(), shape, count, rng);
        let (chains, handles, exact) = (random_chains(rng).chunks(1), hypergraph.hyperedges(), all_overlaps(&model));
        let place = |handle| handles.binary_search(&handle).unwrap() as u32;
        let mut kept = vec![Vec::new(); handles.len()];
        for (from, to, weight) in hypergraph.hyperedge_overlaps(chains).unwrap() {
            assert!(weight >= chains.min_weight && exact[&[place(from), place(to)]] == weight);
            kept[place(from) as usize].push(weight);
        }
        assert!(kept.iter().any(|weights| !weights.is_empty()));
        for (weights, from) in kept.iter().zip(0..) {
            let all = exact.range([from, 0]..[from + 1, 0]).map(|(_, &weight)| weight);
            let mut best = Vec::from_iter(all.filter(|&weight| weight >= chains.min_weight));
            best.sort_unstable_by(|a, b| b.cmp(a));
            best.truncate(8);
            assert!(if has_hubs { weights.len() <= 8 && weights.iter().rev().is_sorted() } else { *weights == best });
        }
        for (a, b, weight) in hypergraph.vertex_overlaps(chains).unwrap() {
            let both = model.hyperedges.iter().filter(|entry| entry.members.contains(&a) && entry.members.contains(&b));
            assert_eq!(both.count(), weight as usize);
        }
    });
}

#[test]
fn chains_cover_each_active_element_once_along_overlaps() {
    fn verify<T: Copy + Ord>(found: Vec<Vec<T>>, active: Vec<T>, overlaps: Vec<(T, T, u32)>, chains: Chains) {
        let mut left = BTreeSet::from_iter(active);
        for chain in found {
            assert!(chain.len() <= chains.max_depth as usize);
            for (at, node) in chain.iter().enumerate() {
                assert!(left.remove(node));
                let heaviest = overlaps.iter().find(|(from, to, _)| from == node && left.contains(to));
                assert!(at + 1 == chains.max_depth as usize || chain.get(at + 1) == heaviest.map(|(_, to, _)| to));
            }
        }
        assert!(left.is_empty());
    }
    for_each_seed(16, |rng| {
        let ((_, store), chains) = (worn(Shape::new(90, 9), 200, rng), random_chains(rng));
        let active = Vec::from_iter(store.hyperedges().into_iter().filter(|_| rng.random_bool(0.7)));
        verify(
            store.hyperedge_chains(chains, &active).unwrap(),
            active,
            store.hyperedge_overlaps(chains).unwrap(),
            chains,
        );
        let active = Vec::from_iter(store.vertices().into_iter().filter(|_| rng.random_bool(0.7)));
        verify(store.vertex_chains(chains, &active).unwrap(), active, store.vertex_overlaps(chains).unwrap(), chains);
    });
}

#[test]
fn the_s_line_graph_is_exact() {
    for_each_seed(8, |rng| {
        let ((model, hypergraph), s) = (worn(Shape::new(30, 7), 300, rng), rng.random_range(1..5));
        let expected = all_overlaps(&model).into_iter().filter(|&([i, j], shared)| i < j && shared >= s);
        let expected: (Vec<_>, Vec<_>) = expected.map(|(ends, shared)| (ends, f64::from(shared))).unzip();
        let line = hypergraph.compute(SLineGraph::new(s).limit(expected.0.len())).unwrap();
        assert!(hypergraph.compute(SLineGraph::new(s).limit(expected.0.len() - 1)).is_err());
        assert_eq!((line.hyperedges, (line.graph.edges, line.graph.weights)), (hypergraph.hyperedges(), expected));
        assert!(hypergraph.compute(SLineGraph::new(0)).is_err());
    });
}

#[test]
fn layouts_and_schedules_change_no_id_and_no_result() {
    for_each_seed(12, |rng| {
        let shape = Shape::new(*[20, 20, 200, 1500].choose(rng).unwrap(), 5);
        let (mut model, mut hypergraph) = worn(shape, 2 * shape.vertices as usize, rng);
        hypergraph.keep_line_graph(rng.random()).unwrap();
        let mut live = Live::new(hypergraph);
        live.set_strategy(Strategy::Incremental);
        let all = Everything::track(&mut live, *model.vertices.first().unwrap());
        for _ in 0..3 {
            let view = |store: &Hypergraph<Cpu>| {
                (store.to_data().unwrap(), BTreeSet::from_iter(store.compute(IndependentSet::new()).unwrap().iter()))
            };
            let (before, handles) = (view(live.store()), live.store().hyperedges());
            if rng.random_bool(0.7) {
                live.lay_out(random_chains(rng)).unwrap();
            }
            live.schedule(rng.random_bool(0.6).then(|| random_chains(rng))).unwrap();
            live.store().check().unwrap();
            assert!(view(live.store()) == before);
            for (&handle, entry) in handles.iter().zip(&model.hyperedges) {
                assert!(live.store().members(handle).unwrap().iter().eq(&entry.members));
            }
            for _ in 0..2 {
                live.apply(&model.batch(shape, 20, rng)).unwrap();
                all.verify(&live, &Plain::of_hypergraph(&model));
            }
        }
    });
}

#[test]
fn an_empty_hypergraph_has_a_layout() {
    let mut hypergraph = Hypergraph::new(Cpu::default()).unwrap();
    hypergraph.lay_out(Chains::new()).unwrap();
    hypergraph.schedule(Some(Chains::new())).unwrap();
    assert_eq!(hypergraph.compute(IndependentSet::new()).unwrap().size(), 0);
}

#[test]
fn a_cancelled_layout_changes_nothing() {
    for_each_seed(8, |rng| {
        let shape = Shape::new(20, 5);
        let (mut model, hypergraph) = worn(shape, 40, rng);
        let mut live = Live::new(hypergraph);
        live.set_strategy(Strategy::Incremental);
        let all = Everything::track(&mut live, *model.vertices.first().unwrap());
        let calls = AtomicI32::new(rng.random_range(0..12));
        live.set_monitor(Monitor::new(move |_| if calls.fetch_sub(1, Relaxed) > 0 { Continue(()) } else { Break(()) }));
        assert_eq!(live.lay_out(random_chains(rng)), Err(Error::Cancelled));
        live.set_monitor(Monitor::default());
        for _ in 0..3 {
            all.verify(&live, &Plain::of_hypergraph(&model));
            live.apply(&model.batch(shape, 5, rng)).unwrap();
        }
    });
}
