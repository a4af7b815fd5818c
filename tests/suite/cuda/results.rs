//! Results against the CPU's, on inputs that are too large for a plain verifier: with several tiles, parts and launches.

use std::collections::BTreeSet;

use hypertide::*;
use proptest::prelude::{Just, Strategy as _};
use proptest::sample::select;

use crate::support::history::Shape;
use crate::support::model::Model;
use crate::support::{cuda, for_all, samples};

fn on_both(data: &HypergraphData) -> (Hypergraph<Cuda>, Hypergraph<Cpu>) {
    (Hypergraph::from_data(cuda(), data).unwrap(), Hypergraph::from_data(Cpu::default(), data).unwrap())
}

fn random(shape: Shape, hyperedges: usize) -> HypergraphData {
    Model::build(&Cpu::default(), &samples(shape.start(hyperedges)).next().unwrap()).1.to_data().unwrap()
}

/// Nested and overlapping ranges, on both sides of the sizes at which traces are hashed and sets get no bit rows. Many
/// are complements of each other inside a third.
fn wide_sets() -> HypergraphData {
    let cuts = [0, 1, 31, 33, 64, 1023, 1024, 1025, 2100];
    let ranges =
        cuts.into_iter().flat_map(|from| cuts.into_iter().filter(move |&to| from < to).map(move |to| from..to));
    let apart = [vec![0, 2099, 5000], vec![40, 5000], vec![32, 1024, 5001]];
    let members = Lists::from_iter(ranges.map(Vec::from_iter).chain(apart.clone()).chain(apart));
    HypergraphData {
        times: (0..members.len() as i64).map(|at| Some(at * 7 % 20)).collect(),
        members,
        ..Default::default()
    }
}

#[test]
fn motifs_equal_those_of_the_cpu() {
    let shapes =
        [(Shape::new(25, 6), 700), (Shape { rare_size: 90, ..Shape::new(150, 4) }, 400), (Shape::new(5, 3), 3000)];
    for data in
        shapes.map(|(shape, count)| random(Shape { times: 300, ..shape }, count)).into_iter().chain([wide_sets()])
    {
        let (gpu, cpu) = on_both(&data);
        assert_eq!(gpu.compute(Motifs::new()), cpu.compute(Motifs::new()));
        let rows = |found: HyperedgeMotifCounts| {
            Vec::from_iter(found.with_repeats().map(|(hyperedge, row)| (hyperedge, *row)))
        };
        assert_eq!(gpu.compute(HyperedgeMotifs::new()).map(rows), cpu.compute(HyperedgeMotifs::new()).map(rows));
        for temporal in [Temporal::new(12), Temporal::new(30).ties(Ties::Skip)] {
            assert_eq!(gpu.compute(temporal), cpu.compute(temporal));
        }
    }
}

#[test]
fn estimates_are_unbiased_and_their_intervals_hold() {
    const SEEDS: u64 = 8;
    fn check<const N: usize>(exact: &[u128; N], estimate: impl Fn(u64) -> Estimates<N>) {
        let runs = Vec::from_iter((0..SEEDS).map(&estimate));
        assert!(runs[0] == estimate(0) && runs[0] != runs[1]);
        let holds = |run: &Estimates<N>, motif: usize| (run.low()[motif]..=run.high()[motif]).contains(&exact[motif]);
        let misses = runs.iter().flat_map(|run| (0..N).filter(move |&motif| !holds(run, motif))).count();
        assert!(misses * 20 <= N * SEEDS as usize, "{misses} intervals miss");
        for motif in (0..N).filter(|&motif| 100 * exact[motif] >= exact.iter().sum()) {
            let mean = runs.iter().map(|run| run.counts()[motif] as f64).sum::<f64>() / SEEDS as f64;
            assert!((mean / exact[motif] as f64 - 1.0).abs() < 0.05, "motif {motif}: {mean} for {}", exact[motif]);
        }
    }
    let (gpu, cpu) = on_both(&random(Shape { times: 60, rare_size: 30, ..Shape::new(60, 5) }, 400));
    let (motifs, temporal) = (Motifs::new(), Temporal::new(9).ties(Ties::Skip));
    let sampled = motifs.estimate(0.4).always_sample();
    check(cpu.compute(motifs).unwrap().counts(), |seed| gpu.compute(sampled.seed(seed)).unwrap());
    let sampled = temporal.estimate(0.4).always_sample();
    check(cpu.compute(temporal).unwrap().counts(), |seed| gpu.compute(sampled.seed(seed)).unwrap());
    assert!(gpu.compute(motifs.estimate(0.01)).unwrap().is_exact());
}

#[test]
fn hypergraphs_without_triples_are_estimated() {
    for sets in [vec![], vec![vec![]], vec![vec![1, 2, 3], vec![], vec![1, 2, 3, 4], vec![9]]] {
        let times = vec![Some(0); sets.len()];
        let (gpu, _) = on_both(&HypergraphData { members: Lists::from_iter(sets), times, ..Default::default() });
        assert_eq!(gpu.compute(Motifs::new().estimate(0.5).always_sample()).unwrap().total(), 0);
        assert_eq!(gpu.compute(Temporal::new(1).estimate(0.5).always_sample()).unwrap().total(), 0);
    }
}

#[test]
fn trusses_are_repaired_after_insertions_and_deletions() {
    let shapes = select(vec![(Shape { rare_size: 9, ..Shape::new(25, 4) }, 40), (Shape::new(60, 3), 150)]);
    let histories = shapes.prop_ind_flat_map(|(shape, count)| shape.history(count, 8, Just(4)));
    for_all(8, (histories, 0..2_u32, 1..12_u64), |(history, k_in, k_out)| {
        let ((mut model, store), (_, mut twin)) =
            (Model::build(&cuda(), &history.start), Model::build(&Cpu::default(), &history.start));
        let (mut live, truss) = (Live::new(store), Truss::new().k_in(k_in));
        let fixed = truss.k_out(k_out);
        live.set_strategy(Strategy::Incremental);
        let (all, one) = (live.track(truss).unwrap(), live.track(fixed).unwrap());
        for operations in &history.batches {
            let batch = model.apply(operations);
            twin.apply(&batch).unwrap();
            let applied = live.apply(&batch).unwrap();
            assert_eq!([applied.strategy(all), applied.strategy(one)], [Some(Strategy::Incremental); 2]);
            assert_eq!(BTreeSet::from_iter(live[all].pins()), twin.compute(truss).unwrap().pins().collect());
            assert_eq!(BTreeSet::from_iter(live[one].pins()), twin.compute(fixed).unwrap().pins().collect());
        }
    });
}

#[test]
fn a_repair_that_would_outlast_a_decomposition_gives_way_and_says_so() {
    let mut live = Live::new(Hypergraph::from_edges(cuda(), [[0, 1]]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let truss = live.track(Truss::new()).unwrap();
    let applied = live.apply(&Batch::from_iter([2..122, 2..122])).unwrap();
    // Each of 118 thirds makes 2 · 2 − 1 triangles.
    assert_eq!((applied.strategy(truss), live[truss].max()), (Some(Strategy::Recompute), Some(3 * 118)));
}

#[test]
fn cores_are_peeled_again_around_a_giant_hyperedge_and_say_so() {
    let mut live = Live::new(Hypergraph::from_edges(cuda(), [[0, 1]]).unwrap());
    live.set_strategy(Strategy::Incremental);
    let cores = live.track(Cores::new()).unwrap();
    let applied = live.apply(&Batch::from_iter([1..5001, 1..5001])).unwrap();
    assert_eq!(
        (applied.strategy(cores), live[cores].get(0), live[cores].get(9)),
        (Some(Strategy::Recompute), Some(1), Some(2))
    );
}
