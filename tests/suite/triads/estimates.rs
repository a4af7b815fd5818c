//! Estimates against the exact counts, which the other files compare with brute force.

use std::ops::ControlFlow;

use hypertide::{
    Analysis, Batch, Cpu, Error, Estimated, Estimates, Hypergraph, HypergraphData, Live, Monitor, Motifs, Significance,
    Temporal, Ties, generate,
};
use rayon::prelude::*;

use crate::support::history::Shape;
use crate::support::model::Model;
use crate::support::samples;

type Store = Hypergraph<Cpu>;

const SEEDS: u64 = 200;

fn random(shape: Shape, hyperedges: usize) -> Store {
    Model::build(&Cpu::default(), &samples(shape.start(hyperedges)).next().unwrap()).1
}

/// Dense with repeats, sparse with hubs, and with a few large hyperedges among small ones.
fn stores() -> [Store; 3] {
    let shapes = [Shape::new(12, 6), Shape::new(300, 4), Shape { rare_size: 120, ..Shape::new(150, 3) }];
    shapes.map(|shape| random(Shape { times: 60, ..shape }, 400))
}

/// Checks the intervals, the promised error and the mean of the estimates from many seeds.
fn check<A: Copy + Sync, const N: usize>(store: &Store, estimated: Estimated<A>, error: f64, exact: &[u128; N])
where
    Estimated<A>: Analysis<Store, Output = Estimates<N>>,
{
    let runs: Vec<_> =
        (0..SEEDS).into_par_iter().map(|seed| store.compute(estimated.always_sample().seed(seed)).unwrap()).collect();
    let mean = |value: &dyn Fn(&Estimates<N>) -> f64| runs.iter().map(value).sum::<f64>() / SEEDS as f64;
    assert!(runs.iter().all(|run| !run.is_exact()));
    for (motif, &count) in exact.iter().enumerate() {
        let covered = mean(&|run| f64::from((run.low()[motif]..=run.high()[motif]).contains(&count)));
        assert!(covered >= 0.93, "motif {motif}: {covered} of the intervals hold {count}");

        let miss = |run: &Estimates<N>| run.counts()[motif] as f64 - count as f64;
        if 100 * count >= exact.iter().sum() {
            let within = mean(&|run| f64::from(miss(run).abs() <= error * count as f64));
            assert!(within >= 0.95, "motif {motif}: {within} of the estimates are within the error");
        }

        // The estimates are rounded, and a motif may be so rare that no run has met it.
        let unmet = mean(&|run| (run.high()[motif] - run.counts()[motif]) as f64) / SEEDS as f64;
        let tolerance = 4.0 * (mean(&|run| miss(run).powi(2)) / SEEDS as f64).sqrt() + 0.5 + unmet;
        assert!(mean(&miss).abs() <= tolerance, "motif {motif}: {count} is missed by {} on average", mean(&miss));
        assert!(count > 0 || runs.iter().all(|run| run.counts()[motif] == 0 && run.low()[motif] == 0));
    }
}

#[test]
fn estimates_of_h_motifs_are_unbiased_and_their_intervals_hold() {
    for store in stores() {
        check(&store, Motifs::new().estimate(0.2), 0.2, store.compute(Motifs::new()).unwrap().counts());
    }
}

#[test]
fn estimates_of_temporal_motifs_are_unbiased_and_their_intervals_hold() {
    for (store, (delta, ties)) in stores().iter().zip([(4, Ties::Skip), (15, Ties::Order), (8, Ties::Order)]) {
        let temporal = Temporal::new(delta).ties(ties);
        check(store, temporal.estimate(0.3), 0.3, store.compute(temporal).unwrap().counts());
    }
}

/// Nearly all draws are alike here, so the sample's own variance would give intervals that are too narrow.
#[test]
fn intervals_allow_for_a_part_that_the_sample_has_missed() {
    let star = (1..3000).map(|leaf| vec![0, leaf]);
    let apart = (0..40).map(|leaf| vec![5000, 5001 + leaf, 5001 + (leaf + 1) % 40]);
    let store = Hypergraph::from_edges(Cpu::default(), star.chain(apart).chain([vec![0]])).unwrap();
    check(&store, Motifs::new().estimate(0.5), 0.5, store.compute(Motifs::new()).unwrap().counts());
}

#[test]
fn an_estimate_depends_on_its_seed_and_not_on_the_threads() {
    let data = generate::power_law(3_000, 20_000, 80_000, 1).unwrap();
    let data = HypergraphData { times: (0..20_000).map(Some).collect(), ..data };
    let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
    let run = |threads, seed| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let motifs = store.compute(Motifs::new().estimate(0.1).always_sample().seed(seed));
            let temporal = store.compute(Temporal::new(2_000).estimate(0.1).always_sample().seed(seed));
            (motifs.unwrap(), temporal.unwrap())
        })
    };
    let (one, other) = (run(1, 7), run(1, 8));
    assert!(one == run(2, 7) && one == run(5, 7));
    assert!(one.0 != other.0 && one.1 != other.1);
}

#[test]
fn the_cheaper_of_the_sample_and_the_exact_count_is_the_answer() {
    let small = random(Shape::new(30, 5), 100);
    let (found, exact) = (small.compute(Motifs::new().estimate(0.01)).unwrap(), small.compute(Motifs::new()).unwrap());
    assert!(found.is_exact() && [found.counts(), found.low(), found.high()] == [exact.counts(); 3]);
    let found = small.compute(Temporal::new(5).estimate(f64::MIN_POSITIVE)).unwrap();
    assert!(found.is_exact() && found.counts() == small.compute(Temporal::new(5)).unwrap().counts());

    let dense = Hypergraph::from_data(Cpu::default(), &generate::power_law(300, 20_000, 400_000, 1).unwrap()).unwrap();
    assert!(!dense.compute(Motifs::new().estimate(0.1)).unwrap().is_exact());
}

#[test]
fn hypergraphs_without_triples_and_the_widest_times_are_estimated() {
    let timed = |sets: &[&[u32]], times: &[i64]| {
        let members = sets.iter().map(|set| set.iter().copied()).collect();
        let data = HypergraphData { members, times: times.iter().copied().map(Some).collect(), ..Default::default() };
        Hypergraph::from_data(Cpu::default(), &data).unwrap()
    };
    let pair = timed(&[&[1, 2, 3], &[], &[1, 2, 3, 4], &[9]], &[0, 0, 0, 0]);
    let wide = timed(&[&[1, 2], &[2, 3], &[3, 4], &[3, 4]], &[i64::MIN, -1, -1, i64::MAX]);
    for store in [timed(&[], &[]), pair, wide] {
        let motifs = store.compute(Motifs::new().estimate(0.1).always_sample()).unwrap();
        assert_eq!(motifs.counts(), store.compute(Motifs::new()).unwrap().counts());
        let temporal = store.compute(Temporal::new(i64::MAX).estimate(0.1).always_sample()).unwrap();
        assert_eq!(temporal.counts(), store.compute(Temporal::new(i64::MAX)).unwrap().counts());
    }
}

#[test]
fn significances_lie_in_their_intervals() {
    let store = random(Shape::new(60, 6), 300);
    let mut covered = [0; 26];
    for seed in 0..40 {
        let exact = store.compute(Significance::new(3).seed(seed)).unwrap();
        let found = store.compute(Significance::new(3).seed(seed).estimate(0.2).always_sample()).unwrap();
        let (low, high) = (found.significance_low(), found.significance_high());
        for (motif, value) in exact.significance().iter().enumerate() {
            covered[motif] += u32::from((low[motif]..=high[motif]).contains(value));
        }
        let cheaper = store.compute(Significance::new(3).estimate(0.01).seed(seed)).unwrap();
        assert!(!found.is_exact() && cheaper.is_exact() && cheaper.profile() == exact.profile());
    }
    assert!(covered.iter().all(|&times| times >= 38), "{covered:?}");
}

#[test]
fn a_tracked_estimate_is_drawn_anew_and_can_be_cancelled() {
    let (mut live, analysis) = (Live::new(random(Shape::new(60, 5), 200)), Motifs::new().estimate(0.2).always_sample());
    let (tracked, mut batch) = (live.track(analysis).unwrap(), Batch::new());
    let before = live[tracked].clone();
    batch.insert([0, 1_000_003, 7]);
    live.apply(&batch).unwrap();
    assert!(live[tracked] != before && live[tracked] == live.store().compute(analysis).unwrap());

    let stop =
        Monitor::new(|progress| if progress.done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    assert_eq!(live.store().compute_with(analysis, &stop), Err(Error::Cancelled));
}

#[test]
fn bad_options_are_errors() {
    let store = random(Shape::new(10, 3), 10);
    for error in [0.0, 1.0, -0.1, 5.0, f64::NAN, f64::INFINITY] {
        let failures = [
            store.compute(Motifs::new().estimate(error)).unwrap_err(),
            store.compute(Temporal::new(1).estimate(error)).unwrap_err(),
            store.compute(Significance::new(1).estimate(error)).unwrap_err(),
        ];
        assert!(failures.iter().all(|failure| failure.to_string().contains("above 0 and below 1")), "{failures:?}");
    }
    assert!(store.compute(Motifs::new().shard(0, 2).estimate(0.1)).unwrap_err().to_string().contains("shard"));
    assert!(store.compute(Significance::new(0).estimate(0.1)).is_err());
    assert!(store.compute(Temporal::new(-1).estimate(0.1)).is_err());
}
