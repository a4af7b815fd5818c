//! h-motifs: every method, maintenance, shards, counts for each hyperedge, and significance.

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use hypertide::{
    Analysis, Batch, Cpu, Error, HyperedgeMotifs, Hypergraph, Live, Monitor, MotifCounts, MotifKernels, MotifMethod,
    Motifs, Significance, Strategy,
};
use proptest::bool::weighted;
use proptest::prelude::{BoxedStrategy, Just, Strategy as _};
use proptest::sample::select;

use super::regions;
use crate::support::history::{Set, Shape};
use crate::support::model::Model;
use crate::support::{for_all, list};

on_every_backend!(counts_follow_batches, shards_add_up);

pub(super) const METHODS: [MotifMethod; 7] = {
    use MotifMethod::*;
    [Auto, Moments, Rows, Histograms, Pairs, Graph, Thick]
};

/// A copy of a store that counts by this method.
pub(super) fn by(method: MotifMethod, store: &Hypergraph<Cpu>) -> Hypergraph<Cpu> {
    Hypergraph::from_data(Cpu::default().motif_method(method), &store.to_data().unwrap()).unwrap()
}

#[test]
fn each_method_follows_batches_and_adds_its_shards_up() {
    for cpu in METHODS[1..].iter().map(|&method| Cpu::default().motif_method(method)) {
        println!("{cpu:?}");
        counts_follow_batches(cpu);
        shards_add_up(cpu);
    }
}

/// Calls `visit` with each connected triple and the index of its motif.
pub(super) fn for_each_triple(sets: &[Set], mut visit: impl FnMut([usize; 3], usize)) {
    let ids: HashMap<[bool; 7], usize> = (0..26).map(|at| (MotifCounts::regions(at + 1).unwrap(), at)).collect();
    let mut known = HashMap::new();
    for a in 0..sets.len() {
        for b in 0..a {
            for c in 0..b {
                let orders = [[a, b, c], [a, c, b], [b, a, c], [b, c, a], [c, a, b], [c, b, a]];
                let pattern = |order: [usize; 3]| regions(order.map(|at| &sets[at]));
                let look_up = || orders.into_iter().find_map(|order| ids.get(&pattern(order)).copied());
                if let Some(motif) = *known.entry(pattern(orders[0])).or_insert_with(look_up) {
                    visit([a, b, c], motif);
                }
            }
        }
    }
}

pub(crate) fn brute_force(model: &Model) -> [u128; 26] {
    let mut counts = [0; 26];
    for_each_triple(&model.distinct_sets(), |_, motif| counts[motif] += 1);
    counts
}

/// Dense, sparse, and with hyperedges past 64 and 128 vertices; each with a number of hyperedges.
pub(super) fn shapes() -> BoxedStrategy<(Shape, usize)> {
    let shapes = vec![
        (Shape::new(6, 6), 30),
        (Shape::new(14, 12), 25),
        (Shape::new(40, 4), 35),
        (Shape { rare_size: 30, ..Shape::new(30, 5) }, 25),
        (Shape { rare_size: 700, ..Shape::new(170, 4) }, 20),
    ];
    select(shapes).boxed()
}

fn counts_follow_batches<B: MotifKernels>(backend: B) {
    for_all(24, shapes().prop_ind_flat_map(|(shape, count)| shape.history(count, 6, 1..10_usize)), |history| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let tracked = live.track(Motifs::new()).unwrap();
        let verify = |live: &Live<Hypergraph<B>>, model: &Model| {
            let expected = brute_force(model);
            assert_eq!(live[tracked].counts(), &expected, "maintained");
            assert_eq!(live.store().compute(Motifs::new()).unwrap().counts(), &expected);
            live.store().check().unwrap();
        };
        verify(&live, &model);
        for operations in &history.batches {
            live.apply(&model.apply(operations)).unwrap();
            verify(&live, &model);
        }
    });
}

fn shards_add_up<B: MotifKernels>(backend: B) {
    let starts = shapes().prop_ind_flat_map(|(shape, count)| shape.start(count + 15));
    for_all(8, (starts, 1..7_u32), |(start, shards)| {
        let (model, store) = Model::build(&backend, &start);
        let expected = brute_force(&model);
        let (mut sums, mut terms) = ([0; 26], [0; 26]);
        for part in (0..shards).map(|index| Motifs::new().shard(index, shards)) {
            sums.iter_mut().zip(store.compute(part).unwrap().counts()).for_each(|(sum, count)| *sum += count);
            let term = part.term(&store, &Monitor::default()).unwrap();
            terms.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
        }
        assert_eq!(sums, expected);
        assert_eq!(terms, expected.map(|count| 6 * count as i128));
        assert!(matches!(store.compute(Motifs::new().shard(shards, shards)), Err(Error::InvalidArgument(_))));
    });
}

/// Too many hyperedges for brute force, so that rows span several vectors and graphs several tasks.
#[test]
fn methods_and_vector_widths_agree() {
    let shapes =
        (12..90_u32, 8..120_usize).prop_map(|(vertices, rare_size)| Shape { rare_size, ..Shape::new(vertices, 6) });
    for_all(4, shapes.prop_ind_flat_map(|shape| shape.start(900)), |start| {
        let data = Model::build(&Cpu::default(), &start).1.to_data().unwrap();
        let count =
            |cpu: Cpu, method| Hypergraph::from_data(cpu.motif_method(method), &data).unwrap().compute(Motifs::new());
        let expected = count(Cpu::every_level()[0], MotifMethod::Rows).unwrap();
        let rows = |cpu: Cpu, method| {
            let rows = Hypergraph::from_data(cpu.motif_method(method), &data).unwrap().compute(HyperedgeMotifs::new());
            Vec::from_iter(rows.unwrap().iter().map(|(_, row)| *row))
        };
        let expected_rows = rows(Cpu::default(), MotifMethod::Graph);
        let thrice = |motif: usize| expected_rows.iter().map(|row| u128::from(row[motif])).sum::<u128>();
        assert_eq!(std::array::from_fn(thrice), expected.counts().map(|count| 3 * count));
        for cpu in Cpu::every_level() {
            assert_eq!(count(cpu, MotifMethod::Rows).unwrap(), expected);
            assert_eq!(count(cpu, MotifMethod::Thick).unwrap(), expected);
            assert_eq!(rows(cpu, MotifMethod::Thick), expected_rows);
        }
        for method in [MotifMethod::Auto, MotifMethod::Moments] {
            assert_eq!(count(Cpu::default(), method).unwrap(), expected, "{method:?}");
        }
    });
}

/// Nearly all sets hold two or three of the same few hubs, so that a centre's thick neighbours fill several blocks.
#[test]
fn thick_neighbours_fill_several_blocks() {
    let set = (std::array::from_fn::<_, 4, _>(|_| weighted(0.6)), list(4..60_u32, 0..5_usize))
        .prop_map(|(hubs, others)| Set::from_iter((0..4).filter(|&hub| hubs[hub as usize]).chain(others)));
    for_all(2, list(set, Just(2500)), |sets| {
        let store = Hypergraph::from_edges(Cpu::default(), sets).unwrap();
        let methods = [MotifMethod::Thick, MotifMethod::Graph];
        let [thick, moments] = methods.map(|method| by(method, &store).compute(Motifs::new()).unwrap());
        assert_eq!(thick, moments);
        let [thick, graph] = methods.map(|method| by(method, &store).compute(HyperedgeMotifs::new()).unwrap());
        assert!(thick.iter().eq(graph.iter()));
    });
}

/// Enough sets with the same traces that thick neighbours are compared group by group, and few enough for brute force.
#[test]
fn thick_neighbours_with_equal_traces_are_counted_in_groups() {
    let set = (weighted(0.3), list(3..12_u32, 0..4_usize))
        .prop_map(|(has_third, others)| Set::from_iter((0..2 + u32::from(has_third)).chain(others)));
    for_all(3, list(set, Just(200)), |sets| {
        let sets = Vec::from_iter(BTreeSet::from_iter(sets));
        let mut expected = [0; 26];
        for_each_triple(&sets, |_, motif| expected[motif] += 1);
        let store = Hypergraph::from_edges(Cpu::default(), sets).unwrap();
        assert_eq!(by(MotifMethod::Thick, &store).compute(Motifs::new()).unwrap().counts(), &expected);
    });
}

#[test]
fn hubs_are_counted_and_repaired_alike() {
    let shapes = (60..400_u32).prop_map(|vertices| Shape { rare_size: 14, ..Shape::new(vertices, 4) });
    for_all(3, shapes.prop_ind_flat_map(|shape| shape.history(9000, 3, Just(30))), |history| {
        let (mut model, store) = Model::build(&Cpu::default(), &history.start);
        let batches = Vec::from_iter(history.batches.iter().map(|operations| model.apply(operations)));
        let mut last = by(MotifMethod::Histograms, &store);
        batches.iter().for_each(|batch| _ = last.apply(batch).unwrap());
        let expected = last.compute(Motifs::new()).unwrap();
        for method in [MotifMethod::Auto, MotifMethod::Moments, MotifMethod::Graph, MotifMethod::Thick] {
            let mut live = Live::new(by(method, &store));
            live.set_strategy(Strategy::Incremental);
            let motifs = live.track(Motifs::new()).unwrap();
            batches.iter().for_each(|batch| _ = live.apply(batch).unwrap());
            assert_eq!(live[motifs], expected, "{method:?}");
        }
    });
}

/// Few enough vertices that subsets are shared, dropped and shared again many times.
#[test]
fn the_graph_of_subsets_follows_a_long_stream() {
    let shapes = (5..30_u32, 2..8_usize).prop_map(|(vertices, max_size)| Shape::new(vertices, max_size));
    for_all(6, shapes.prop_ind_flat_map(|shape| shape.history(20, 60, 1..5_usize)), |history| {
        let (mut model, store) = Model::build(&Cpu::default().motif_method(MotifMethod::Graph), &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let motifs = live.track(Motifs::new()).unwrap();
        for operations in &history.batches {
            let applied = live.apply(&model.apply(operations)).unwrap();
            assert_eq!(applied.strategy(motifs), Some(Strategy::Incremental));
            assert_eq!(live[motifs].counts(), &brute_force(&model));
        }
    });
}

#[test]
fn sets_that_outgrow_the_graph_of_subsets_are_counted_again() {
    for [first, second] in [[0..20, 1..21], [0..2, 1..66]] {
        let mut live = Live::new(
            Hypergraph::from_edges(Cpu::default().motif_method(MotifMethod::Graph), [first, 0..3, 2..4]).unwrap(),
        );
        live.set_strategy(Strategy::Incremental);
        let motifs = live.track(Motifs::new()).unwrap();
        for (set, way) in [(second, Strategy::Recompute), (1..4, Strategy::Incremental)] {
            let mut batch = Batch::new();
            batch.insert(set);
            assert_eq!(live.apply(&batch).unwrap().strategy(motifs), Some(way));
            assert_eq!(live[motifs], live.store().compute(Motifs::new()).unwrap());
        }
    }
}

#[test]
fn a_star_passes_64_bits() {
    let leaves = 5_000_000_u128;
    let mut live =
        Live::new(Hypergraph::from_edges(Cpu::default(), (1..=leaves as u32).map(|leaf| [0, leaf])).unwrap());
    let motifs = live.track(Motifs::new()).unwrap();
    assert_eq!(live[motifs].counts()[1], leaves * (leaves - 1) * (leaves - 2) / 6);
    assert!(live[motifs].total() > u128::from(u64::MAX));
    let mut batch = Batch::new();
    batch.insert([0]);
    live.apply(&batch).unwrap();
    assert_eq!(live[motifs].counts()[0], leaves * (leaves - 1) / 2);
}

/// The result, the units of work that the analysis reported, and the number of its reports, which long loops also make.
fn with_work<A: Analysis<Hypergraph<Cpu>>>(store: &Hypergraph<Cpu>, analysis: A) -> (A::Output, [u64; 2]) {
    let tally = Arc::new(Mutex::new((0, [0, 0])));
    let shared = Arc::clone(&tally);
    let monitor = Monitor::new(move |progress| {
        let (last, [units, reports]) = &mut *shared.lock().unwrap();
        // On one thread, only a new stage goes back.
        *units += progress.done.checked_sub(*last).unwrap_or(progress.done);
        (*last, *reports) = (progress.done, *reports + 1);
        ControlFlow::Continue(())
    });
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let output = one_thread.install(|| store.compute_with(analysis, &monitor)).unwrap();
    (output, tally.lock().unwrap().1)
}

/// Counts a star of which one more hyperedge holds the hub and a fifteenth of the leaves, and returns the work.
fn work_on_a_wide_hyperedge_at_a_hub(cpu: Cpu, leaves: u128) -> Vec<u64> {
    let (held, pairs) = (leaves / 15, |count: u128| count * (count - 1) / 2);
    let star = (1..=leaves as u32).map(|leaf| vec![0, leaf]);
    let store = Hypergraph::from_edges(cpu, star.chain([Vec::from_iter(0..=held as u32)])).unwrap();
    let (found, work) = with_work(&store, Motifs::new());
    let (counts, among_leaves) = (found.counts(), pairs(leaves) * (leaves - 2) / 3);
    let expected = [among_leaves + pairs(leaves - held), held * (leaves - held), pairs(held)];
    assert_eq!([counts[1], counts[4], counts[7]], expected);
    assert_eq!(found.total(), expected.iter().sum());
    let (rows, work_on_rows) = with_work(&store, HyperedgeMotifs::new());
    let wide = rows.iter().last().unwrap().1.map(u128::from);
    assert_eq!([wide[1], wide[4], wide[7]], [pairs(leaves - held), expected[1], expected[2]]);
    [work, work_on_rows].concat()
}

#[test]
fn a_wide_hyperedge_at_a_hub_is_not_quadratic() {
    // Four times the leaves would take sixteen times the work.
    let grows_slowly = |cpu, leaves| {
        let [small, large] = [leaves, 4 * leaves].map(|leaves| work_on_a_wide_hyperedge_at_a_hub(cpu, leaves));
        println!("{cpu:?}: from {small:?} to {large:?}");
        small.into_iter().zip(large).all(|(small, large)| large < 6 * small)
    };
    assert!(grows_slowly(Cpu::default(), 75_000));
    // The measure does tell a method that visits all pairs of neighbours.
    assert!(!grows_slowly(Cpu::default().motif_method(MotifMethod::Pairs), 75));
}

#[test]
fn each_hyperedge_counts_its_triples() {
    for_all(30, shapes().prop_ind_flat_map(|(shape, count)| shape.start(count)), |start| {
        let (model, store) = Model::build(&Cpu::default(), &start);
        let sets = model.distinct_sets();
        let mut expected = vec![[0; 26]; sets.len()];
        for_each_triple(&sets, |triple, motif| triple.into_iter().for_each(|at| expected[at][motif] += 1));
        for method in METHODS {
            let rows = by(method, &store).compute(HyperedgeMotifs::new()).unwrap();
            assert_eq!(rows.iter().count(), sets.len());
            for hyperedge in store.hyperedges() {
                let at = sets.binary_search(&store.members(hyperedge).unwrap().into_iter().collect()).ok();
                assert_eq!(rows.get(hyperedge), at.map(|at| &expected[at]));
            }
        }
    });
}

#[test]
fn significance_is_seeded_and_finds_planted_motifs() {
    let nested = |group: u32| [2, 3, 4].map(|size| 4 * group..4 * group + size);
    let store = Hypergraph::from_edges(Cpu::default(), (0..100).flat_map(nested)).unwrap();
    let result = store.compute(Significance::new(3).seed(7)).unwrap();
    assert_eq!(result, store.compute(Significance::new(3).seed(7)).unwrap());
    assert_ne!(result, store.compute(Significance::new(3).seed(8)).unwrap());
    assert_eq!(result.counts().counts()[2], 100);
    assert_eq!(result.significance()[2], (100.0 - result.expected()[2]) / (101.0 + result.expected()[2]));
    assert!(result.significance()[2] > 0.9 && result.significance()[21] < -0.9);
    assert!((result.profile().iter().map(|value| value * value).sum::<f64>() - 1.0).abs() < 1e-12);
    assert!(matches!(store.compute(Significance::new(0)), Err(Error::InvalidArgument(_))));
}
