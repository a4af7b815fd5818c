//! Temporal motifs under both rules for ties.

use std::collections::HashMap;

use hypertide::{Batch, Cpu, Error, Hypergraph, Key, Live, Strategy, Temporal, TemporalCounts, TemporalKernels, Ties};
use proptest::prelude::{Just, Strategy as _};
use proptest::sample::select;

use super::regions;
use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

on_every_backend!(counts_follow_batches, scattered_changes_reach_two_hops, the_widest_times_do_not_overflow);

fn brute_force(model: &Model, delta: i64, ties: Ties) -> [u128; 96] {
    let ids: HashMap<[bool; 7], usize> = (0..96).map(|at| (TemporalCounts::regions(at + 1).unwrap(), at)).collect();
    let mut events: Vec<_> = model.hyperedges.iter().filter(|entry| !entry.members.is_empty()).collect();
    events.sort_by_key(|entry| entry.time);
    let mut counts = [0; 96];
    for (i, a) in events.iter().enumerate() {
        for (j, b) in events.iter().enumerate().skip(i + 1) {
            let tied = |time: i64| ties == Ties::Skip && (a.time == b.time || b.time == time);
            for c in events[j + 1..].iter().filter(|c| c.time - a.time <= delta && !tied(c.time)) {
                ids.get(&regions([&a.members, &b.members, &c.members])).into_iter().for_each(|&id| counts[id] += 1);
            }
        }
    }
    counts
}

fn counts_follow_batches<B: TemporalKernels>(backend: B) {
    let shapes =
        vec![Shape::new(4, 4), Shape::new(12, 5), Shape::new(300, 3), Shape { rare_size: 500, ..Shape::new(150, 4) }];
    let cases = (select(shapes), select(&[3, 20, 200]))
        .prop_ind_flat_map(|(shape, times)| (Shape { times, ..shape }.history(45, 6, 1..10_usize), 0..=times / 2));
    for_all(24, cases, |(history, delta)| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let tracked =
            [Ties::Order, Ties::Skip].map(|ties| (ties, live.track(Temporal::new(delta).ties(ties)).unwrap()));
        for operations in &history.batches {
            live.apply(&model.apply(operations)).unwrap();
            for (ties, tracked) in tracked {
                assert_eq!(live[tracked].counts(), &brute_force(&model, delta, ties), "{ties:?}");
                assert_eq!(live.store().compute(Temporal::new(delta).ties(ties)).unwrap(), live[tracked]);
            }
        }
    });
}

/// Far more events lie within δ of a change than near it in the hypergraph.
fn scattered_changes_reach_two_hops<B: TemporalKernels>(backend: B) {
    for_all(4, Shape { times: 200, ..Shape::new(120, 3) }.history(150, 8, Just(2)), |history| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let temporal = live.track(Temporal::new(70)).unwrap();
        for operations in &history.batches {
            live.apply(&model.apply(operations)).unwrap();
            assert_eq!(live[temporal].counts(), &brute_force(&model, 70, Ties::Order));
        }
    });
}

fn the_widest_times_do_not_overflow<B: TemporalKernels>(backend: B) {
    let mut live = Live::new(Hypergraph::new(backend).unwrap());
    live.set_strategy(Strategy::Incremental);
    let (temporal, mut batch) = (live.track(Temporal::new(i64::MAX)).unwrap(), Batch::new());
    for time in [i64::MIN, -1, 0, 1, i64::MAX] {
        batch.insert([1]).time(time);
    }
    live.apply(&batch).unwrap();
    assert_eq!(live[temporal].total(), 2);
}

#[test]
fn repeats_are_counted_by_arithmetic() {
    let (events, mut batch) = (300_000_u128, Batch::new());
    (0..events).for_each(|at| _ = batch.insert([1, 2 + at as u32 % 2]).time(at as i64));
    let mut store = Hypergraph::new(Cpu::default()).unwrap();
    store.apply(&batch).unwrap();
    assert_eq!(store.compute(Temporal::new(1 << 40)).unwrap().total(), events * (events - 1) * (events - 2) / 6);
}

#[test]
fn repeats_of_a_triangle_are_counted_by_arithmetic() {
    let (rounds, mut batch) = (50_000_u32, Batch::new());
    (0..3 * rounds).for_each(|at| _ = batch.insert([at % 3, (at + 1) % 3]).time(at.into()));
    let mut store = Hypergraph::new(Cpu::default()).unwrap();
    store.apply(&batch).unwrap();
    let ring =
        (1..=96).position(|id| TemporalCounts::regions(id) == Some([false, false, false, true, true, true, false]));
    assert_eq!(store.compute(Temporal::new(1 << 40)).unwrap().counts()[ring.unwrap()], u128::from(rounds).pow(3));
}

#[test]
fn a_missing_time_and_a_negative_delta_are_refused() {
    let mut live = Live::new(Hypergraph::new(Cpu::default()).unwrap());
    assert!(live.track(Temporal::new(-1)).unwrap_err().to_string().contains("negative"));
    live.track(Temporal::new(1)).unwrap();
    let mut batch = Batch::new();
    batch.insert([1, 2]);
    for strategy in [Strategy::Incremental, Strategy::Recompute] {
        live.set_strategy(strategy);
        assert_eq!(live.apply(&batch).unwrap_err(), Error::MissingTime(Key(0)));
        assert_eq!(live.store().hyperedge_count(), 0);
    }
}
