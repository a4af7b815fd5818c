//! Each path of the count, forced, against a verifier that looks at every triple.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use hypertide_core::venn::{self, NO_MOTIF, TEMPORAL_MOTIF_OF};
use hypertide_core::{Error, Lists, Progress};
use parking_lot::Mutex;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

type Set = BTreeSet<u32>;

fn pattern([a, b, c]: [&Set; 3]) -> u8 {
    let regions = [0, venn::A, venn::B, venn::AB, venn::C, venn::CA, venn::BC, venn::ABC];
    let region = |vertex| [c, b, a].iter().fold(0, |bits, set| 2 * bits + usize::from(set.contains(vertex)));
    a.iter().chain(b).chain(c).fold(0, |pattern, vertex| pattern | regions[region(vertex)])
}

fn brute_force(sets: &[Set], events: &Events) -> [u128; 96] {
    let (times, mut counts) = (&events.times, [0; 96]);
    for (a, b) in (0..sets.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        for c in (b + 1..sets.len()).take_while(|&c| times[c].abs_diff(times[a]) <= events.delta) {
            let is_tied = events.skip_ties && (times[a] == times[b] || times[b] == times[c]);
            let has_changed = events.changed.as_ref().is_none_or(|changed| changed[a] || changed[b] || changed[c]);
            if has_changed && !is_tied {
                match TEMPORAL_MOTIF_OF[usize::from(pattern([&sets[a], &sets[b], &sets[c]]))] {
                    NO_MOTIF => {}
                    motif => counts[usize::from(motif)] += 1,
                }
            }
        }
    }
    counts
}

fn timeline(sets: &[Set], events: &Events, tuning: Tuning) -> Timeline {
    let members: Lists = sets.iter().map(|set| set.iter().copied()).collect();
    let vertices = sets.iter().flatten().max().map_or(0, |&last| last as usize + 1);
    Timeline::new(members, vertices, events, tuning)
}

/// Returns sets that may be empty, large, repeated, or at hubs.
fn random_sets(len: usize, rng: &mut Pcg64) -> Vec<Set> {
    let (vertices, largest) = [(4, 4), (9, 3), (14, 7), (60, 4), (100_000, 3)][rng.random_range(0..5)];
    let [hubs, repeats, large] = [0.5, 0.7, 0.1].map(|share| if rng.random() { share } else { 0.0 });
    let mut sets = Vec::<Set>::new();
    while sets.len() < len {
        let (vertices, size) =
            if rng.random_bool(large) { (130, 150) } else { (vertices, rng.random_range(0..=largest)) };
        let mut set: Set = (0..size).map(|_| rng.random_range(0..vertices)).collect();
        set.extend((0..2).filter(|_| rng.random_bool(hubs)));
        let is_repeat = !sets.is_empty() && rng.random_bool(repeats);
        sets.push(if is_repeat { sets[rng.random_range(0..sets.len())].clone() } else { set });
    }
    sets
}

fn random_events(len: usize, rng: &mut Pcg64) -> Events {
    let duration = [3, 20, 1000][rng.random_range(0..3)];
    let mut times = Vec::from_iter((0..len).map(|_| rng.random_range(-duration..duration)));
    times.sort_unstable();
    let delta = rng.random_range(0..=2 * duration as u64) * 40 / len.max(40) as u64 / rng.random_range(1..4);
    let share = [None, Some(0.05), Some(0.5)][rng.random_range(0..3)];
    let changed = share.map(|share| (0..len).map(|_| rng.random_bool(share)).collect());
    Events { slots: Vec::new(), times, changed, delta, skip_ties: rng.random() }
}

/// Returns the best tuning, and one for each extreme of each choice.
fn tunings() -> impl Iterator<Item = Tuning> {
    let bursts = [0, 1, u64::MAX].map(|burst_deltas| Tuning { burst_deltas, ..Tuning::BEST });
    let orders = [0, usize::MAX].map(|words_per_event| Tuning { words_per_event, ..Tuning::BEST });
    let widths = [64, 128].map(|least_bits| Tuning { least_bits, ..Tuning::BEST });
    [Tuning::BEST].into_iter().chain(bursts).chain(orders).chain(widths)
}

#[test]
fn every_path_agrees_with_brute_force() {
    let mut seen = [false; 96];
    for seed in 0..150 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let len = rng.random_range(0..if seed % 5 == 0 { 200 } else { 50 });
        let (sets, events) = (random_sets(len, rng), random_events(len, rng));
        let expected = brute_force(&sets, &events);
        for tuning in tunings() {
            let timeline = timeline(&sets, &events, tuning);
            for simd in Level::available() {
                let counts = count(&timeline, simd, &Monitor::default()).unwrap();
                assert_eq!(counts, expected, "seed {seed}, {tuning:?}, {simd:?}");
            }
        }
        seen = std::array::from_fn(|motif| seen[motif] || expected[motif] > 0);
    }
    assert_eq!(seen, [true; 96]);
}

/// Returns one event at each of the times from 0 up.
fn evenly_spaced(len: usize, delta: u64) -> Events {
    Events { times: (0..len as i64).collect(), delta, ..Events::default() }
}

#[test]
fn threads_agree_on_a_timeline_that_is_prepared_in_parts() {
    let rng = &mut Pcg64::seed_from_u64(1);
    let random_set = |at: u32| (0..3).map(|_| at / 2 + rng.random_range(0..5)).collect();
    let (sets, events) = (Vec::from_iter((0..40_000).map(random_set)), evenly_spaced(40_000, 4));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let counts = pool.install(|| count(&timeline(&sets, &events, Tuning::BEST), Level::default(), &Monitor::default()));
    assert_eq!(counts.unwrap(), brute_force(&sets, &events));
}

#[test]
fn the_example_of_the_design_note_has_its_counts() {
    let sets = [&[1, 2][..], &[2, 3], &[1, 3], &[1, 2, 4]].map(|set| set.iter().copied().collect());
    let counts = count(&timeline(&sets, &evenly_spaced(4, 3), Tuning::BEST), Level::default(), &Monitor::default());
    let ids = (1..).zip(counts.unwrap()).flat_map(|(id, count)| std::iter::repeat_n(id, count as usize));
    assert_eq!(Vec::from_iter(ids), [19, 19, 79, 82]);
}

#[test]
fn progress_reaches_its_total() {
    let sets = Vec::from_iter((0..3000).map(|at| Set::from([at % 7, 7 + at % 100])));
    let last = Arc::new(Mutex::new((0, 0)));
    let seen = Arc::clone(&last);
    let monitor = Monitor::new(move |Progress { done, total, .. }| {
        let mut last = seen.lock();
        *last = (last.0.max(done), total);
        ControlFlow::Continue(())
    });
    count(&timeline(&sets, &evenly_spaced(3000, 50), Tuning::BEST), Level::default(), &monitor).unwrap();
    let (done, total) = *last.lock();
    assert!(done == total && total > 0);
}

#[test]
fn a_long_stream_can_be_cancelled_within_its_burst() {
    let sets = Vec::from_iter((0..3000).map(|at| Set::from([at % 3, (at + 1) % 3])));
    let (timeline, simd) = (timeline(&sets, &evenly_spaced(3000, 3000), Tuning::BEST), Level::default());
    let (mut scratch, monitor) = (Scratch::default(), Monitor::new(|_| ControlFlow::Break(())));
    scratch.stream.gather(&timeline, 0, simd);
    let counted = scratch.wedges.count(&scratch.stream, timeline.tuning, simd, &mut scratch.census.wedges, &monitor);
    assert_eq!(counted, Err(Error::Cancelled));
}
