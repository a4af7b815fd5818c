//! Overlap graphs, chains and s-line graphs, and that neither a layout nor a schedule changes a result.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::Relaxed};

use hypertide::{Chains, Cpu, Error, Hyperedge, Hypergraph, IndependentSet, Live, Monitor, SLineGraph, Strategy};
use proptest::option;
use proptest::prelude::{BoxedStrategy, Just, Strategy as _, any};
use proptest::sample::select;

use crate::analytics::plain::Plain;
use crate::analytics::tracked::Everything;
use crate::support::history::{History, Shape};
use crate::support::model::Model;
use crate::support::{for_all, list};

/// A hypergraph and one batch, which leaves it with free slots.
fn worn(shape: Shape, count: usize) -> BoxedStrategy<History> {
    shape.history(count, 1, Just(count / 4))
}

fn any_chains() -> BoxedStrategy<Chains> {
    let chains = |(weight, depth, chunks)| Chains::new().min_weight(weight).max_depth(depth).chunks(chunks);
    (1..4_u32, 1..20_u32, 0..6_u32).prop_map(chains).boxed()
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
    let starts = any::<bool>().prop_ind_flat_map(|has_hubs| {
        (if has_hubs { Shape::new(8, 5).start(500) } else { Shape::new(25, 10).start(80) }, Just(has_hubs))
    });
    let cases_with_overlaps = AtomicUsize::new(0);
    for_all(12, (starts, any_chains()), |((start, has_hubs), chains)| {
        let (model, hypergraph) = Model::build(&Cpu::default(), &start);
        let (chains, handles, exact) = (chains.chunks(1), hypergraph.hyperedges(), all_overlaps(&model));
        let place = |handle| handles.binary_search(&handle).unwrap() as u32;
        let mut kept = vec![Vec::new(); handles.len()];
        for (from, to, weight) in hypergraph.hyperedge_overlaps(chains).unwrap() {
            assert!(weight >= chains.min_weight && exact[&[place(from), place(to)]] == weight);
            kept[place(from) as usize].push(weight);
        }
        cases_with_overlaps.fetch_add(usize::from(kept.iter().any(|weights| !weights.is_empty())), Relaxed);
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
    assert_eq!(cases_with_overlaps.into_inner(), 12);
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
    fn all_but<T>(all: Vec<T>, idle: &[usize]) -> Vec<T> {
        all.into_iter().enumerate().filter(|(at, _)| !idle.contains(at)).map(|(_, node)| node).collect()
    }
    for_all(
        16,
        (worn(Shape::new(90, 9), 200), any_chains(), list(0..220_usize, Just(80))),
        |(history, chains, idle)| {
            let (_, store) = Model::after(&Cpu::default(), &history);
            let active = all_but(store.hyperedges(), &idle);
            verify(
                store.hyperedge_chains(chains, &active).unwrap(),
                active,
                store.hyperedge_overlaps(chains).unwrap(),
                chains,
            );
            let active = all_but(store.vertices(), &idle);
            verify(
                store.vertex_chains(chains, &active).unwrap(),
                active,
                store.vertex_overlaps(chains).unwrap(),
                chains,
            );
        },
    );
}

#[test]
fn the_s_line_graph_is_exact() {
    for_all(8, (worn(Shape::new(30, 7), 300), 1..5_u32), |(history, s)| {
        let (model, hypergraph) = Model::after(&Cpu::default(), &history);
        let expected = all_overlaps(&model).into_iter().filter(|&([i, j], shared)| i < j && shared >= s);
        let expected: (Vec<_>, Vec<_>) = expected.map(|(ends, shared)| (ends, f64::from(shared))).unzip();
        let line = hypergraph.compute(SLineGraph::new(s).limit(expected.0.len())).unwrap();
        if let Some(too_few) = expected.0.len().checked_sub(1) {
            assert!(hypergraph.compute(SLineGraph::new(s).limit(too_few)).is_err());
        }
        assert_eq!((line.hyperedges, (line.graph.edges, line.graph.weights)), (hypergraph.hyperedges(), expected));
        assert!(hypergraph.compute(SLineGraph::new(0)).is_err());
    });
}

#[test]
fn layouts_and_schedules_change_no_id_and_no_result() {
    let cases = select(&[20, 20, 200, 1500]).prop_ind_flat_map(|span| {
        let shape = Shape::new(span, 5);
        let round = (
            list(shape.batch(Just(20)), Just(2)),
            option::weighted(0.7, any_chains()),
            option::weighted(0.6, any_chains()),
        );
        (list(round, Just(3)), worn(shape, 2 * span as usize), any::<bool>())
    });
    for_all(12, cases, |(rounds, history, keeps_line_graph)| {
        let (mut model, mut hypergraph) = Model::after(&Cpu::default(), &history);
        let Some(&source) = model.vertices.first() else { return };
        hypergraph.keep_line_graph(keeps_line_graph).unwrap();
        let mut live = Live::new(hypergraph);
        live.set_strategy(Strategy::Incremental);
        let all = Everything::track(&mut live, source);
        for (batches, layout, schedule) in rounds {
            let view = |store: &Hypergraph<Cpu>| {
                (store.to_data().unwrap(), BTreeSet::from_iter(store.compute(IndependentSet::new()).unwrap().iter()))
            };
            let (before, handles) = (view(live.store()), live.store().hyperedges());
            if let Some(chains) = layout {
                live.lay_out(chains).unwrap();
            }
            live.schedule(schedule).unwrap();
            live.store().check().unwrap();
            assert!(view(live.store()) == before);
            for (&handle, entry) in handles.iter().zip(&model.hyperedges) {
                assert!(live.store().members(handle).unwrap().iter().eq(&entry.members));
            }
            for operations in &batches {
                live.apply(&model.apply(operations)).unwrap();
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
    let (shape, cancelled) = (Shape::new(20, 5), AtomicUsize::new(0));
    let cases = (list(shape.batch(Just(5)), Just(3)), worn(shape, 40), any_chains(), 0..12);
    for_all(8, cases, |(batches, history, chains, allowed)| {
        let (mut model, hypergraph) = Model::after(&Cpu::default(), &history);
        let Some(&source) = model.vertices.first() else { return };
        let mut live = Live::new(hypergraph);
        live.set_strategy(Strategy::Incremental);
        let (all, calls) = (Everything::track(&mut live, source), AtomicI32::new(allowed));
        live.set_monitor(Monitor::new(move |_| if calls.fetch_sub(1, Relaxed) > 0 { Continue(()) } else { Break(()) }));
        // A case that has shrunk may be done before the monitor cancels it.
        let Err(error) = live.lay_out(chains) else { return };
        assert_eq!(error, Error::Cancelled);
        cancelled.fetch_add(1, Relaxed);
        live.set_monitor(Monitor::default());
        all.verify(&live, &Plain::of_hypergraph(&model));
        for operations in &batches {
            live.apply(&model.apply(operations)).unwrap();
            all.verify(&live, &Plain::of_hypergraph(&model));
        }
    });
    assert_eq!(cancelled.into_inner(), 8);
}
