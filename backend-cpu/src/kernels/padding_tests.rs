//! Each kernel that uses [`Marks`](crate::memory::Marks) gives the same result when those are hash tables.
//!
//! They are tables only among very many keys. So a small hypergraph is padded with vertices or sets that take part in
//! no triple, and its results are compared with those that it has alone.

use hypertide_core::backend::*;
use hypertide_core::{Lists, Monitor, Outcome};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::memory::marks::PLAIN_BYTES;
use crate::stores::Incidence;
use crate::{Cpu, MotifMethod};

/// More keys than any plain array holds, since no mark has fewer than four bytes.
const MANY: u32 = PLAIN_BYTES as u32 / 4 + 1;
const VERTICES: u32 = 30;
const SETS: usize = 80;
const NO_LIMIT: PairLimit = PairLimit { most: u32::MAX as u64, is_given: true };

/// Returns the small hypergraph. Its vertices keep their order but lie up to `gap` apart, so that their hashes collide.
fn small(gap: u32) -> Lists {
    let (mut offsets, mut rng) = (Pcg64::seed_from_u64(1), Pcg64::seed_from_u64(2));
    let ids = Vec::from_iter((0..VERTICES).map(|at| at * gap + offsets.random_range(0..gap)));
    let mut set = |at: usize| Vec::from_iter((0..=at % 7).map(|_| ids[rng.random_range(0..ids.len())]));
    Lists::from_iter((0..SETS).map(&mut set)).into_sets()
}

fn store(sets: &Lists) -> Incidence {
    Incidence::build(sets, sets.items().iter().max().map_or(0, |&last| last as usize + 1), true).unwrap()
}

/// Returns the small hypergraph among very many isolated vertices.
fn among_isolated_vertices() -> Incidence {
    Incidence::build(&small(MANY / VERTICES), MANY as usize, true).unwrap()
}

/// Returns the small hypergraph and `count` disjoint components, each with nested sets of these ascending sizes.
fn among_components(count: u32, sizes: &[u32]) -> Incidence {
    let mut sets = small(MANY / VERTICES);
    for first in (MANY..).step_by(sizes[sizes.len() - 1] as usize).take(count as usize) {
        sizes.iter().for_each(|size| sets.push(first..first + size));
    }
    store(&sets)
}

/// Returns a change that gives each of some hyperedges a vertex of the next in place of its own first.
fn edits(store: &Incidence) -> Change {
    let hyperedges = vec![5, 13, 20, 41];
    let edited = |&slot: &u32| store.members.iter(slot).skip(1).chain(store.members.iter(slot + 1).take(1));
    let after = Lists::from_iter(hyperedges.iter().map(edited)).into_sets();
    let (before, fates) = (store.members.read(&hyperedges), vec![Fate::Edited; hyperedges.len()]);
    Change { hyperedges, fates, before, after, ..Change::default() }
}

fn done<T>(outcome: Outcome<T>) -> T {
    let Outcome::Done(value) = outcome else { panic!("the repair did not finish") };
    value
}

/// Returns the h-motifs of the whole store, and those that a change takes away and brings.
fn motifs(mut store: Incidence, method: MotifMethod) -> [[i128; 26]; 3] {
    let (cpu, monitor, change) = (Cpu::default().motif_method(method), &Monitor::default(), edits(&store));
    let (all, mut state) = cpu.start_motifs(&store, monitor).unwrap();
    let is_on_graph = Cpu::motif_state_factor(&state) != 1.0;
    assert_eq!(is_on_graph, method == MotifMethod::Graph);
    let lost = cpu.motifs_lost(&mut state, Update { store: &store, change: &change, monitor }).unwrap();
    store.apply(&change).unwrap();
    let gained = done(cpu.motifs_gained(&mut state, Update { store: &store, change: &change, monitor }).unwrap());
    [all, lost, gained].map(|census| census.terms())
}

#[test]
fn motifs_and_their_repair_ignore_padding() {
    use MotifMethod::{Graph, Histograms, Moments, Pairs, Rows};
    let expected = motifs(store(&small(1)), Rows);
    assert!(expected.iter().all(|counts| counts.iter().filter(|&&count| count > 0).count() > 10));
    // The two sets of a component share 15 subsets.
    let padded = among_components(MANY.div_ceil(15), &[4, 5]);
    for method in [Moments, Rows, Histograms, Pairs, Graph] {
        assert_eq!(motifs(padded.clone(), method), expected, "{method:?}");
    }
}

#[test]
fn estimates_ignore_padding() {
    let sampling = Sampling { error: 0.5, seed: 3, exact_within: 0.0 };
    let estimate = |store: Incidence| {
        let estimates = Cpu::default().sample_motifs(&store, sampling, &Monitor::default());
        estimates.unwrap().unwrap().map(|estimate| estimate.value)
    };
    let expected = estimate(store(&small(1)));
    assert!(expected.iter().sum::<f64>() > 0.0);
    assert_eq!(estimate(among_isolated_vertices()), expected);
}

#[test]
fn vertex_triads_and_their_repair_ignore_padding() {
    let triads = |mut store: Incidence| {
        let (cpu, monitor, change) = (Cpu::default(), &Monitor::default(), edits(&store));
        let (all, mut state) = cpu.start_triads(&store, NO_LIMIT, monitor).unwrap();
        let before = cpu.triads_before(&mut state, Update { store: &store, change: &change, monitor }).unwrap();
        store.apply(&change).unwrap();
        [all, before, done(cpu.triads_after(&mut state, Update { store: &store, change: &change, monitor }).unwrap())]
    };
    let expected = triads(store(&small(1)));
    assert!(expected.iter().all(|sums| sums.closed != 0) && expected[2].products != 0);
    assert_eq!(triads(among_isolated_vertices()), expected);
}

#[test]
fn trusses_ignore_padding() {
    let levels = |store: Incidence| {
        let (cpu, monitor) = (Cpu::default(), &Monitor::default());
        let query = TrussQuery { min_size: 2, only: None, max_pairs: NO_LIMIT };
        let mut peeling = cpu.truss_supports(&store, query, monitor).unwrap();
        while cpu.peel_truss(&mut peeling, monitor).unwrap() {}
        let levels = cpu.peeled_levels(peeling, monitor).unwrap();
        let pins = levels.unshared();
        pins.levels[..pins.members.offsets()[SETS]].to_vec()
    };
    let expected = levels(store(&small(1)));
    assert!(expected.iter().any(|&level| level > 10));
    // A truss renumbers the vertices that are in pairs, so isolated ones would not count.
    assert_eq!(levels(among_components(MANY.div_ceil(2), &[2])), expected);
}

#[test]
fn temporal_motifs_ignore_padding() {
    let count = |store: Incidence| {
        let slots = Vec::from_iter(0..store.members.slots() as u32);
        let times = slots.iter().map(|&slot| slot.into()).collect();
        let events = Events { slots, times, delta: 30, ..Events::default() };
        Cpu::default().count_temporal(&store, &events, &Monitor::default()).unwrap()
    };
    let expected = count(store(&small(1)));
    assert!(expected.iter().filter(|&&count| count > 0).count() > 30);
    assert_eq!(count(among_components(MANY, &[1])), expected);
}
