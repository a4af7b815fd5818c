//! Trusses against their definition.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hypertide::{
    Batch, Cpu, Error, GraphData, Hyperedge, Hypergraph, Key, Live, Strategy, Truss, TrussKernels, Trussness, Vertex,
};
use proptest::prelude::{Just, Strategy as _};
use proptest::sample::select;

use crate::support::history::{Set, Shape, vertex};
use crate::support::model::Model;
use crate::support::{for_all, list};

on_every_backend!(the_papers_example, trussness_follows_batches, too_many_pairs_are_refused);

type Pin = (Hyperedge, Vertex);

/// Removes pins that violate the definition until none is left.
fn shrink(sets: &mut [(Hyperedge, Set)], k_in: u32, k_out: u64) {
    loop {
        let mut m = BTreeMap::<Vertex, BTreeMap<Vertex, u64>>::new();
        for (u, v) in sets.iter().flat_map(|(_, set)| set.iter().flat_map(|&u| set.iter().map(move |&v| (u, v)))) {
            *m.entry(u).or_default().entry(v).or_default() += u64::from(u != v);
        }
        let support = |u, v| m[&u].iter().map(|(w, times)| times * m[&v].get(w).unwrap_or(&0)).sum::<u64>();
        let mut stable = true;
        for (_, set) in sets.iter_mut() {
            let (all, size) = (set.clone(), set.len() as u64);
            set.retain(|&u| {
                size >= u64::from(k_in) + 2 && all.iter().any(|&v| v != u && support(u, v) + 2 - size >= k_out)
            });
            stable &= *set == all;
        }
        if stable {
            return;
        }
    }
}

pub(crate) fn by_definition(model: &Model, k_in: u32) -> BTreeMap<Pin, u64> {
    let handle = Hyperedge::from_arrival;
    let mut sets: Vec<_> =
        model.hyperedges.iter().map(|entry| (handle(entry.arrival), entry.members.clone())).collect();
    let mut trussness = BTreeMap::new();
    for k_out in 0.. {
        shrink(&mut sets, k_in, k_out);
        sets.retain(|(_, set)| !set.is_empty());
        trussness
            .extend(sets.iter().flat_map(|(hyperedge, set)| set.iter().map(|&vertex| ((*hyperedge, vertex), k_out))));
        if sets.is_empty() {
            break;
        }
    }
    trussness
}

fn by_pin(trussness: &Trussness) -> BTreeMap<Pin, u64> {
    trussness.pins().map(|(hyperedge, vertex, value)| ((hyperedge, vertex), value)).collect()
}

fn the_papers_example<B: TrussKernels>(backend: B) {
    let store =
        Hypergraph::from_edges(backend.clone(), [vec![1, 2, 3, 4], vec![1, 2, 4], vec![1, 5], vec![3, 5, 6]]).unwrap();
    let (trussness, edges) = (store.compute(Truss::new()).unwrap(), store.hyperedges());
    assert_eq!(Vec::from_iter(trussness.pins().map(|pin| pin.2)), [3, 3, 2, 3, 3, 3, 3, 1, 1, 1, 1, 0]);
    assert_eq!(
        [trussness.pin(edges[0], 3), trussness.pin(edges[1], 3), trussness.pair(edges[3], 5, 6)],
        [Some(2), None, Some(0)]
    );
    assert_eq!([trussness.vertex(3), trussness.vertex(9), trussness.hyperedge(edges[3])], [Some(2), None, Some(1)]);
    let truss = Hypergraph::from_data(backend, &trussness.truss(3).to_data()).unwrap();
    assert_eq!((truss.hyperedge_count(), truss.members(edges[0]).unwrap()), (2, vec![1, 2, 4]));
}

fn trussness_follows_batches<B: TrussKernels>(backend: B) {
    let shapes =
        vec![(Shape::new(7, 4), 12), (Shape::new(12, 2), 50), (Shape { rare_size: 9, ..Shape::new(25, 5) }, 22)];
    let cases = select(shapes).prop_ind_flat_map(|(shape, count)| {
        let k_in = if shape.max_size == 2 { 0..1 } else { 0..4_u32 };
        (shape.history(count, 8, 1..7_usize), k_in, 0..9_u64)
    });
    for_all(40, cases, |(history, k_in, k_out)| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        let all = live.track(Truss::new().k_in(k_in)).unwrap();
        let one = live.track(Truss::new().k_in(k_in).k_out(k_out)).unwrap();
        for (round, operations) in history.batches.iter().enumerate() {
            let before: BTreeSet<Pin> = live[one].pins().collect();
            live.set_strategy(if round == 6 { Strategy::Recompute } else { Strategy::Incremental });
            live.apply(&model.apply(operations)).unwrap();
            let expected = by_definition(&model, k_in);
            assert_eq!(by_pin(&live.store().compute(Truss::new().k_in(k_in)).unwrap()), expected);
            assert_eq!(by_pin(&live[all]), expected, "maintained");
            let mut histogram = BTreeMap::new();
            expected.values().for_each(|&value| *histogram.entry(value).or_insert(0) += 1);
            assert_eq!(live[all].histogram(), &histogram);
            assert!(
                expected.iter().all(|(&(hyperedge, vertex), &value)| live[all].pin(hyperedge, vertex) == Some(value))
            );

            let pins: BTreeSet<Pin> =
                expected.iter().filter(|&(_, &value)| value >= k_out).map(|(&pin, _)| pin).collect();
            let truss = &live[one];
            assert!(truss.pins().eq(pins.iter().copied()), "one truss");
            assert!(
                truss.entered().iter().eq(pins.difference(&before)) && truss.left().iter().eq(before.difference(&pins))
            );
            let (hyperedges, vertices): (BTreeSet<_>, BTreeSet<_>) = pins.iter().copied().unzip();
            let counts = [truss.pin_count(), truss.hyperedge_count(), truss.vertex_count()];
            assert_eq!(counts, [pins.len(), hyperedges.len(), vertices.len()]);
        }
    });
}

/// Small stores are peeled in blocks, with the processor's vectors. This reaches the other peeler, and the plain lanes.
#[test]
fn trussness_follows_batches_in_every_peeler() {
    trussness_follows_batches(Cpu::default().unmerged());
    too_many_pairs_are_refused(Cpu::default().unmerged());
    trussness_follows_batches(Cpu::every_level()[0]);
    trussness_follows_batches(Cpu::default().pairless());
    too_many_pairs_are_refused(Cpu::default().pairless());
}

/// A few wide sets among few vertices have many twins, and the histories bring repeats and near-copies.
#[test]
fn witnesses_agree_with_pairs_on_wide_sets_twins_and_repeats() {
    let shapes = select(vec![
        (Shape::new(60, 90), 6),
        (Shape { rare_size: 200, ..Shape::new(120, 6) }, 60),
        (Shape::new(40, 9), 200),
    ]);
    let histories = shapes.prop_ind_flat_map(|(shape, count)| shape.history(count, 3, 1..5_usize));
    for_all(12, (histories, select(&[0, 0, 2, 20])), |(history, k_in)| {
        let [(mut model, store), (_, mut by_pairs)] =
            [Cpu::default().pairless(), Cpu::default().unmerged()].map(|cpu| Model::build(&cpu, &history.start));
        let mut live = Live::new(store);
        let all = live.track(Truss::new().k_in(k_in)).unwrap();
        for operations in &history.batches {
            let batch = model.apply(operations);
            live.apply(&batch).unwrap();
            by_pairs.apply(&batch).unwrap();
            let expected = by_pairs.compute(Truss::new().k_in(k_in)).unwrap();
            assert_eq!(by_pin(&live[all]), by_pin(&expected));
            assert_eq!(live.store().compute(Truss::new().k_in(k_in)).unwrap().histogram(), expected.histogram());
            for &k_out in expected.histogram().keys().step_by(50) {
                let fixed = live.store().compute(Truss::new().k_in(k_in).k_out(k_out + 1)).unwrap();
                assert!(fixed.pins().eq(expected.truss(k_out + 1).pins()), "k_out {k_out}");
            }
        }
    });
}

#[test]
fn a_giant_hyperedge_needs_no_pairs_even_when_a_batch_brings_it() {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[0, 1]]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let truss = live.track(Truss::new()).unwrap();
    // With one copy the giant has no triangle outside itself. With two, each of 199,998 thirds makes 2 · 2 − 1.
    for most in [0, 3 * 199_998] {
        assert_eq!(
            live.apply(&Batch::from_iter(std::iter::once(2..200_002))).unwrap().strategy(truss),
            Some(Strategy::Recompute)
        );
        assert_eq!(live[truss].max(), Some(most));
    }
}

#[test]
fn the_peeler_of_simple_graphs_agrees_with_the_others() {
    let graphs = select(&[(12_u32, 40), (60, 900), (200, 4000), (6000, 20_000)])
        .prop_ind_flat_map(|(span, count)| list([vertex(span), vertex(span)], Just(count)));
    for_all(12, (graphs, 0..12_u64), |(edges, k_out)| {
        let data = GraphData::from_iter(edges).to_pairs();
        let [store, other] =
            [Cpu::default(), Cpu::default().unmerged()].map(|cpu| Hypergraph::from_data(cpu, &data).unwrap());
        let expected = other.compute(Truss::new()).unwrap();
        assert!(store.compute(Truss::new().k_out(k_out)).unwrap().pins().eq(expected.truss(k_out).pins()));
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let all = live.track(Truss::new()).unwrap();
        assert_eq!(by_pin(&live[all]), by_pin(&expected));
        // A repair rests on the order in which the edges were peeled.
        live.apply(&Batch::from_iter((1..8).map(|other| [0, other * 1_000_003]))).unwrap();
        assert_eq!(by_pin(&live[all]), by_pin(&live.store().compute(Truss::new()).unwrap()));
    });
}

/// The vertices fill several words of a row of blocks, and the last case has supports past what blocks hold.
#[test]
fn both_peelers_agree_on_repeats() {
    let sets =
        |vertices: u32, count: usize| list((list(0..vertices, 1..5_usize), select(&[1, 1, 1, 2, 40])), Just(count));
    let agree = |edges: Vec<Vec<Vertex>>| {
        let [blocks, other] =
            [Cpu::default(), Cpu::default().unmerged()].map(|cpu| Hypergraph::from_edges(cpu, edges.clone()).unwrap());
        assert_eq!(by_pin(&blocks.compute(Truss::new()).unwrap()), by_pin(&other.compute(Truss::new()).unwrap()));
    };
    for_all(
        6,
        select(&[(40, 600), (1200, 4000), (3000, 2000)])
            .prop_ind_flat_map(move |(vertices, count)| sets(vertices, count)),
        |sets| {
            agree(sets.into_iter().flat_map(|(set, repeats)| vec![set; repeats]).collect());
        },
    );
    for repeats in [23_000, 70_000] {
        agree(
            [[1, 2], [2, 3], [3, 1]]
                .iter()
                .flat_map(|pair| vec![pair.to_vec(); repeats])
                .chain([vec![1, 2, 4]])
                .collect(),
        );
    }
}

fn too_many_pairs_are_refused<B: TrussKernels>(backend: B) {
    let store = Hypergraph::from_edges(backend.clone(), [0..200_000, 0..2]).unwrap();
    assert!(matches!(
        store.compute(Truss::new().max_pairs(1 << 30)),
        Err(Error::TooManyPairs { hyperedge: Key(0), size: 200_000, .. })
    ));

    let (mut live, mut batch) = (Live::new(Hypergraph::from_edges(backend, [[0, 1, 2]]).unwrap()), Batch::new());
    live.set_strategy(Strategy::Incremental);
    let truss = live.track(Truss::new().max_pairs(8)).unwrap();
    batch.insert(0..4);
    assert!(matches!(live.apply(&batch), Err(Error::TooManyPairs { hyperedge: Key(1), limit: 8, .. })));
    assert_eq!((live.store().hyperedge_count(), live[truss].pins().count()), (1, 3));
}

/// Too dense for the definition, so that levels are peeled in ranges and rounds run on several threads.
/// Each fixed truss is peeled at once, with no order among its levels.
#[test]
fn dense_decompositions_agree_with_fixed_trusses_and_repairs() {
    let histories = Shape { rare_size: 12, ..Shape::new(110, 5) }.history(2500, 1, Just(2));
    let spreading = AtomicUsize::new(0);
    let backends = [Cpu::default().unmerged(), Cpu::default().unmerged(), Cpu::default()];
    for_all(5, (histories, 0..3_u32, select(backends.to_vec())), |(history, k_in, backend)| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let all = live.track(Truss::new().k_in(k_in)).unwrap();
        for &k_out in live[all].histogram().keys().step_by(37) {
            for k_out in [k_out, k_out + 1] {
                let fixed = live.store().compute(Truss::new().k_in(k_in).k_out(k_out)).unwrap();
                assert!(fixed.pins().eq(live[all].truss(k_out).pins()), "k_out {k_out}");
            }
        }
        for operations in &history.batches {
            let before = by_pin(&live[all]);
            live.apply(&model.apply(operations)).unwrap();
            let after = by_pin(&live[all]);
            assert_eq!(after, by_pin(&live.store().compute(Truss::new().k_in(k_in)).unwrap()));
            let moved = after.iter().filter(|&(pin, now)| before.get(pin).is_some_and(|then| then != now));
            spreading.fetch_add(usize::from(moved.count() > 20), Relaxed);
        }
    });
    assert!(spreading.into_inner() > 0, "no batch changed enough to test a repair");
}

/// Sparse data with groups, on which most batches have a region peeled. Each repair rests on the ranks that the ones
/// before it have left, whether by peeling or by rounds.
#[test]
fn regions_agree_with_decompositions_over_many_batches() {
    let shapes = select(vec![
        (Shape::new(60, 2), 400),
        (Shape::new(40, 4), 90),
        (Shape { rare_size: 12, ..Shape::new(400, 4) }, 500),
    ]);
    let histories = shapes.prop_ind_flat_map(|(shape, count)| shape.history(count, 30, select(&[1, 1, 4, 25])));
    let spreading = AtomicUsize::new(0);
    for_all(24, (histories, select(&[0, 0, 0, 1, 2])), |(history, k_in)| {
        let (mut model, store) = Model::build(&Cpu::default(), &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let all = live.track(Truss::new().k_in(k_in)).unwrap();
        for operations in &history.batches {
            let before = by_pin(&live[all]);
            let way = live.apply(&model.apply(operations)).unwrap().strategy(all);
            let after = by_pin(&live[all]);
            assert_eq!(after, by_pin(&live.store().compute(Truss::new().k_in(k_in)).unwrap()));
            let moved = after.iter().filter(|&(pin, now)| before.get(pin) != Some(now)).count();
            spreading.fetch_add(usize::from(moved > 50 && way == Some(Strategy::Incremental)), Relaxed);
        }
    });
    assert!(spreading.into_inner() > 50, "too few repairs changed enough to peel a region");
}

#[test]
fn a_repair_gives_up_where_nearly_everything_changes() {
    let clique = (0..200).flat_map(|high| (0..high).map(move |low| [low, high]));
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), clique).unwrap());
    live.set_strategy(Strategy::Incremental);
    let truss = live.track(Truss::new()).unwrap();
    // An edge away from the triangles changes nothing else. One of the clique lowers all the others.
    assert_eq!(live.apply(&Batch::from_iter([[0, 900]])).unwrap().strategy(truss), Some(Strategy::Incremental));
    let mut batch = Batch::new();
    batch.delete([0, 1]);
    assert_eq!(live.apply(&batch).unwrap().strategy(truss), Some(Strategy::Recompute));
    assert_eq!(live[truss].histogram(), &BTreeMap::from([(0, 2), (197, 200 * 199 - 2)]));
}

/// The large hyperedge is not queued: the region reaches it. Its own triangles would take gigabytes to list.
#[test]
fn a_region_gives_up_at_a_large_hyperedge() {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), std::iter::once(0..1000)).unwrap());
    live.set_strategy(Strategy::Incremental);
    let truss = live.track(Truss::new()).unwrap();
    let batch = Batch::from_iter((2000..2040).flat_map(|third| [[0, third], [1, third]]));
    assert_eq!(live.apply(&batch).unwrap().strategy(truss), Some(Strategy::Recompute));
    assert_eq!(live[truss].histogram(), &BTreeMap::from([(0, 998), (1, 162)]));
}

#[test]
fn the_part_around_a_vertex_stops_at_the_trusss_border() {
    let store =
        Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [1, 3], [3, 4], [4, 5], [5, 6], [4, 6]]).unwrap();
    let truss = store.compute(Truss::new().k_out(1)).unwrap();
    assert_eq!(BTreeSet::from_iter(truss.around(5).pins().map(|pin| pin.1)), BTreeSet::from([4, 5, 6]));
    assert_eq!([truss.pin_count(), truss.around(9).pin_count()], [12, 0]);
}
