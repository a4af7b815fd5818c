//! Every result tracked at once: over many batches, and through cancelled ones.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hypertide::*;
use proptest::prelude::Just;

use crate::support::history::{Operation, Shape};
use crate::support::model::Model;
use crate::support::{for_all, list, samples};

type Store = Hypergraph<Cpu>;
type Check = Box<dyn Fn(&Live<Store>)>;

/// Tracks a result, and returns what checks it against computing from scratch.
fn tracked<A: Analysis<Store> + Clone>(
    live: &mut Live<Store>,
    analysis: A,
    same: fn(&A::Output, &A::Output) -> bool,
) -> Check {
    let result = live.track(analysis.clone()).unwrap();
    Box::new(move |live| {
        assert!(
            same(&live[result], &live.store().compute(analysis.clone()).unwrap()),
            "{}",
            std::any::type_name::<A>()
        );
    })
}

fn track_all(live: &mut Live<Store>) -> Vec<Check> {
    macro_rules! by_vertex {
        () => {
            |one, other| {
                one.iter().count() == other.iter().count()
                    && one.iter().all(|(vertex, value)| other.get(vertex) == Some(value))
            }
        };
    }
    let source = live.store().vertices()[0];
    vec![
        tracked(live, Motifs::new(), |one, other| one == other),
        tracked(live, Temporal::new(30), |one, other| one == other),
        tracked(live, Triads::new(), |one, other| one == other),
        tracked(live, Truss::new(), |one, other| one.pins().eq(other.pins()) && one.histogram() == other.histogram()),
        tracked(live, Truss::new().k_in(1).k_out(2), |one, other| one.pins().eq(other.pins())),
        tracked(live, Bfs::new(source), by_vertex!()),
        tracked(live, ShortestPaths::new(source), by_vertex!()),
        tracked(live, Components::new(), by_vertex!()),
        tracked(live, Cores::new(), by_vertex!()),
        tracked(live, PageRank::new(), |one, other| {
            one.iter().map(|(vertex, rank)| (rank - other.get(vertex).unwrap()).abs()).sum::<f64>() < 2e-6
        }),
    ]
}

/// The operations, and then others that leave at most `size` hyperedges, and vertex 0 in place.
fn steady_batch(model: &mut Model, operations: &[Operation], size: usize) -> Batch {
    let mut batch = model.apply(operations);
    for entry in model.hyperedges.drain(..model.hyperedges.len().saturating_sub(size)) {
        batch.delete_hyperedge(Key(entry.key));
    }
    model.vertices.insert(0);
    batch.insert_vertex(0);
    batch
}

/// Returns the process's resident pages after each tenth of the updates, where Linux tells them.
fn soak(updates: usize) -> Vec<usize> {
    let shape = Shape { times: 300, rare_size: 12, ..Shape::new(400, 4) };
    let (mut model, store) = Model::build(&Cpu::default(), &samples(shape.start(300)).next().unwrap());
    let mut batches = samples(shape.batch(Just(20))).map(|operations| steady_batch(&mut model, &operations, 300));
    let mut live = Live::new(store);
    live.set_strategy(Strategy::Incremental);
    live.apply(&batches.next().unwrap()).unwrap();
    let checks = track_all(&mut live);
    let tenth = |_| {
        batches.by_ref().take(updates / 200).for_each(|batch| _ = live.apply(&batch).unwrap());
        live.store().check().unwrap();
        checks.iter().for_each(|check| check(&live));
        std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()
    };
    (0..10).filter_map(tenth).collect()
}

#[test]
fn all_results_stay_right_together() {
    soak(6000);
}

/// Large enough that each repair is cut into tasks.
#[test]
fn large_batches_are_repaired_on_several_threads() {
    for_all(3, Shape { times: 20_000, ..Shape::new(12_000, 5) }.history(9000, 2, Just(1500)), |history| {
        let (mut model, store) = Model::build(&Cpu::default(), &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        live.apply(&steady_batch(&mut model, &[], usize::MAX)).unwrap();
        let checks = track_all(&mut live);
        for operations in &history.batches {
            live.apply(&steady_batch(&mut model, operations, usize::MAX)).unwrap();
            checks.iter().for_each(|check| check(&live));
        }
    });
}

#[test]
#[ignore = "takes minutes, and must run alone"]
fn a_million_updates_end_right_in_flat_memory() {
    let pages = soak(1_000_000);
    println!("resident pages after each tenth: {pages:?}");
    assert!(pages[9] <= pages[2] + pages[2] / 10);
}

#[test]
fn a_cancelled_batch_changes_nothing() {
    let (shape, cancelled) = (Shape::new(30, 5), AtomicU32::new(0));
    // Each round has a batch that is cancelled after so many reports, and one that is left alone.
    let rounds = list((shape.batch(Just(20)), 0..60_u32, shape.batch(Just(20))), Just(8));
    for_all(8, (rounds, shape.history(40, 1, Just(20))), |(rounds, history)| {
        let (mut model, store) = Model::after(&Cpu::default(), &history);
        let mut live = Live::new(store);
        live.apply(&steady_batch(&mut model, &[], 40)).unwrap();
        live.set_strategy(Strategy::Incremental);
        let checks = track_all(&mut live);
        for (operations, allowed, undisturbed) in rounds {
            let (before, batch) = (live.store().to_data().unwrap(), steady_batch(&mut model, &operations, 40));
            let calls = AtomicU32::new(0);
            let count = move |_| {
                if calls.fetch_add(1, Relaxed) < allowed { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            live.set_monitor(Monitor::new(count));
            let outcome = live.apply(&batch);
            live.set_monitor(Monitor::default());
            if let Err(error) = outcome {
                assert_eq!((error, live.store().to_data().unwrap()), (Error::Cancelled, before));
                live.store().check().unwrap();
                checks.iter().for_each(|check| check(&live));
                cancelled.fetch_add(1, Relaxed);
                live.apply(&batch).unwrap();
            }
            checks.iter().for_each(|check| check(&live));
            live.apply(&steady_batch(&mut model, &undisturbed, 40)).unwrap();
        }
    });
    assert!(cancelled.into_inner() > 20);
}
