//! Instances: listings against all triples, and samples against the uniform distribution.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::ControlFlow;

use hypertide::{
    Batch, Cpu, Error, Hypergraph, HypergraphData, Instance, Instances, Key, Monitor, MotifCounts, Motifs,
};
use hypertide::{Temporal, TemporalCounts, Ties, Vertex};
use proptest::prelude::Strategy as _;
use proptest::sample::select;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::ThreadPoolBuilder;

use super::motifs::{for_each_triple, shapes};
use super::regions;
use crate::support::for_all;
use crate::support::history::{Set, Shape};
use crate::support::model::{Entry, Model};

/// The triples of each motif id, each with its hyperedges in order of arrival, or for a temporal motif of time.
type Triples<'a> = BTreeMap<usize, Vec<[&'a Entry; 3]>>;

fn plain_triples(model: &Model) -> Triples<'_> {
    let mut seen = BTreeSet::new();
    let firsts =
        Vec::from_iter(model.hyperedges.iter().filter(|one| !one.members.is_empty() && seen.insert(&one.members)));
    let (sets, mut triples) = (Vec::from_iter(firsts.iter().map(|one| one.members.clone())), Triples::new());
    for_each_triple(&sets, |[a, b, c], motif| {
        triples.entry(motif + 1).or_default().push([c, b, a].map(|at| firsts[at]))
    });
    triples
}

fn temporal_triples(model: &Model, delta: i64, ties: Ties) -> Triples<'_> {
    let ids: HashMap<[bool; 7], usize> = (1..=96).map(|id| (TemporalCounts::regions(id).unwrap(), id)).collect();
    let (mut events, mut triples) = (Vec::from_iter(&model.hyperedges), Triples::new());
    events.retain(|event| !event.members.is_empty());
    events.sort_by_key(|event| event.time);
    for (i, &a) in events.iter().enumerate() {
        for (j, &b) in events.iter().enumerate().skip(i + 1) {
            let is_tied = |c: &Entry| ties == Ties::Skip && (a.time == b.time || b.time == c.time);
            for &c in events[j + 1..].iter().filter(|c| c.time - a.time <= delta && !is_tied(c)) {
                let id = ids.get(&regions([&a.members, &b.members, &c.members]));
                id.into_iter().for_each(|&id| triples.entry(id).or_default().push([a, b, c]));
            }
        }
    }
    triples
}

/// The keys of an instance in the order of [`Triples`]. It also checks that the members are in the motif's order.
fn keys(instance: &Instance, is_temporal: bool) -> [u64; 3] {
    let sets = instance.members.each_ref().map(|members| Set::from_iter(members.iter().copied()));
    let pattern = if is_temporal { TemporalCounts::regions } else { MotifCounts::regions };
    assert_eq!(Some(regions(sets.each_ref())), pattern(instance.motif), "{instance:?}");
    let mut order = [0, 1, 2];
    order.sort_by_key(|&at| (!is_temporal).then_some(instance.hyperedges[at]));
    order.map(|at| instance.keys[at].0)
}

/// Compares the listing, a sample and the count of each motif with all triples, everywhere and around a vertex.
fn compare(store: &Hypergraph<Cpu>, all: &Triples<'_>, temporal: Option<Temporal>, pick: usize) {
    let vertices = store.vertices();
    for around in [None, vertices.get(pick % vertices.len().max(1)).copied()] {
        let counts = around.map(|vertex| match temporal {
            Some(temporal) => store.compute(temporal.around(vertex)).unwrap().counts().to_vec(),
            None => store.compute(Motifs::new().around(vertex)).unwrap().counts().to_vec(),
        });
        for motif in 1..=if temporal.is_some() { 96 } else { 26 } {
            let is_near =
                |triple: &&[&Entry; 3]| around.is_none_or(|v| triple.iter().any(|one| one.members.contains(&v)));
            let near = all.get(&motif).into_iter().flatten().filter(is_near);
            let mut expected = Vec::from_iter(near.map(|triple| triple.map(|one| one.key)));
            expected.sort_unstable();
            assert!(counts.as_ref().is_none_or(|counts| counts[motif - 1] == expected.len() as u128), "motif {motif}");

            let query = temporal.into_iter().fold(Instances::new(motif), Instances::temporal);
            let query = around.into_iter().fold(query, Instances::around);
            let mut listed = Vec::from_iter(store.compute(query).unwrap().map(|one| keys(&one, temporal.is_some())));
            listed.sort_unstable();
            assert_eq!(listed, expected, "{query:?}");

            let sample = store.compute(query.sample(3).seed(pick as u64));
            assert_eq!(sample.as_ref().ok().map(Vec::len), (!expected.is_empty()).then_some(3), "{query:?}");
            assert!(sample.iter().flatten().all(|one| expected.contains(&keys(one, temporal.is_some()))), "{query:?}");
        }
    }
}

#[test]
fn a_listing_has_each_triple_of_its_motif_once_after_every_batch() {
    let histories = shapes().prop_ind_flat_map(|(shape, count)| shape.history(count, 2, 1..10_usize));
    for_all(16, (histories, 0..1000_usize), |(history, pick)| {
        let (mut model, mut store) = Model::build(&Cpu::default(), &history.start);
        for operations in &history.batches {
            store.apply(&model.apply(operations)).unwrap();
            compare(&store, &plain_triples(&model), None, pick);
        }
    });
}

#[test]
fn a_temporal_listing_has_each_triple_of_its_motif_once_after_every_batch() {
    let shapes = vec![Shape::new(4, 4), Shape::new(9, 6), Shape { rare_size: 200, ..Shape::new(60, 4) }];
    let cases = (select(shapes), select(&[3, 20, 200])).prop_ind_flat_map(|(shape, times)| {
        (Shape { times, ..shape }.history(35, 1, 1..10_usize), 0..=times, select(&[Ties::Order, Ties::Skip]))
    });
    for_all(12, (cases, 0..1000_usize), |((history, delta, ties), pick)| {
        let (mut model, mut store) = Model::build(&Cpu::default(), &history.start);
        for operations in &history.batches {
            store.apply(&model.apply(operations)).unwrap();
            compare(&store, &temporal_triples(&model, delta, ties), Some(Temporal::new(delta).ties(ties)), pick);
        }
    });
}

/// Forty random sets of very different sizes with times, and apart from them a star with this many leaves.
fn uneven(leaves: Vertex) -> Hypergraph<Cpu> {
    let mut random = Pcg64Mcg::seed_from_u64(5);
    let mut set = |at: u32| Vec::from_iter((0..2 + at % 7).map(|_| (random.random::<f64>().powi(2) * 24.0) as Vertex));
    let sets = (0..40).map(&mut set).chain((0..leaves).map(|leaf| vec![100, 101 + leaf]));
    let times = (0..40 + i64::from(leaves)).map(|at| Some(at * 7 % 40)).collect();
    Hypergraph::from_data(Cpu::default(), &HypergraphData { members: sets.collect(), times, ..Default::default() })
        .unwrap()
}

/// Holds `runs` samples of this size to the uniform distribution by a chi-squared test, which fails one true sampler
/// in about 15,000. Too even a spread fails too, as it would without replacement.
fn check_uniform(store: &Hypergraph<Cpu>, query: Instances, size: usize, runs: u64) {
    let sorted = |instance: Instance| BTreeSet::from(instance.hyperedges);
    let mut hits: HashMap<_, f64> = store.compute(query).unwrap().map(|instance| (sorted(instance), 0.0)).collect();
    for instance in (0..runs).flat_map(|seed| store.compute(query.sample(size).seed(seed)).unwrap()) {
        *hits.get_mut(&sorted(instance)).unwrap() += 1.0;
    }
    let (mean, freedom) = (size as f64 * runs as f64 / hits.len() as f64, hits.len() as f64 - 1.0);
    assert!(freedom >= 30.0 && mean >= 5.0, "{query:?} has {} instances, which is no test", hits.len());
    let statistic: f64 = hits.values().map(|hits| (hits - mean).powi(2) / mean).sum();
    // Wilson and Hilferty: the cube root of χ² / k is nearly normal, with variance 2 / 9k and mean 1 less that.
    let variance = 2.0 / (9.0 * freedom);
    let deviations = ((statistic / freedom).cbrt() - 1.0 + variance) / variance.sqrt();
    assert!(deviations.abs() < 4.0, "{query:?}, {size} at a time: {deviations:.1} standard deviations");
}

/// Small samples of a common motif come from wedges. Beside a star, whose wedges are all of another motif, they come
/// from a pass over pairs. Large samples come from a list of all.
#[test]
fn samples_are_uniform_by_each_way_of_drawing() {
    let temporal = Instances::new(45).temporal(Temporal::new(39));
    for store in [uneven(0), uneven(300)] {
        for query in [Instances::new(12), Instances::new(22), Instances::new(6).around(3), temporal] {
            check_uniform(&store, query, 8, 1500);
            check_uniform(&store, query, 20_000, 1);
        }
    }
}

#[test]
fn a_sample_depends_on_the_seed_and_not_on_the_threads() {
    let store = uneven(300);
    for motif in [2, 12] {
        let draw = |threads: usize, seed: u64| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| store.compute(Instances::new(motif).sample(30).seed(seed)).unwrap())
        };
        assert_eq!(draw(1, 4), draw(3, 4));
        assert_ne!(draw(1, 4), draw(1, 5));
    }
}

/// The star has 10¹⁴ triples, so no search that looks at them all would end.
#[test]
fn a_listing_is_lazy_and_outlives_changes_and_cancellations() {
    let mut store = Hypergraph::from_edges(Cpu::default(), (1..100_000).map(|leaf| [0, leaf])).unwrap();
    let (mut listing, undisturbed) =
        (store.compute(Instances::new(2)).unwrap(), store.compute(Instances::new(2)).unwrap());
    assert_eq!(store.compute(Instances::new(1)).unwrap().count(), 0);
    let mut batch = Batch::new();
    batch.delete_vertex(0);
    store.apply(&batch).unwrap();
    let impatient = Monitor::new(|_| ControlFlow::Break(()));
    let listed = std::iter::repeat_with(|| listing.next_with(&impatient)).filter_map(|next| next.ok().flatten());
    assert!(listed.take(150_000).eq(undisturbed.take(150_000)));
}

/// A search that read a giant for each pair or each third would take 10¹⁰ steps.
#[test]
fn giants_are_not_read_for_each_of_their_neighbours() {
    let giants = [0..100_000, 50_000..150_000].map(Vec::from_iter);
    let small = (0..150_000).map(|vertex| vec![vertex, 200_000 + vertex / 2]);
    let store = Hypergraph::from_edges(Cpu::default(), giants.into_iter().chain(small)).unwrap();
    let counts = *store.compute(Motifs::new()).unwrap().counts();
    for (motif, count) in [1, 2, 3, 6, 16, 19, 22].map(|motif| (motif, counts[motif - 1])) {
        assert_eq!(store.compute(Instances::new(motif)).unwrap().next().is_some(), count > 0, "motif {motif}");
        assert_eq!(store.compute(Instances::new(motif).sample(3)).is_ok(), count > 0, "motif {motif}");
    }
}

#[test]
fn what_cannot_be_listed_is_named() {
    let store = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1]]).unwrap();
    for motif in [0, 27] {
        assert!(store.compute(Instances::new(motif)).unwrap_err().to_string().contains("1 to 26"));
    }
    assert_eq!(store.compute(Instances::new(23).around(9)).unwrap_err(), Error::UnknownVertex(9));
    assert_eq!(store.compute(Instances::new(96).temporal(Temporal::new(1))).unwrap_err(), Error::MissingTime(Key(0)));
    assert!(store.compute(Instances::new(5).sample(1)).unwrap_err().to_string().contains("h-motif 5 has no instance"));
    assert!(store.compute(Instances::new(23).sample(usize::MAX)).unwrap_err().to_string().contains("at most"));
    assert_eq!(store.compute(Instances::new(23).sample(0)).unwrap(), []);
}
