//! A batch is whole or nothing, wherever it is cancelled and wherever the monitor panics.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hypertide::{
    Analysis, Backend, Batch, Bfs, Chains, Components, Cores, Cpu, EdgeBatch, Error, Graph, GraphData, Hypergraph,
    HypergraphData, Key, Live, Monitor, MotifKernels, Motifs, PageRank, Result, ShortestPaths, Store, Strategy,
    Temporal, TemporalKernels, TriadKernels, Triads, Triangles, Truss, TrussKernels,
};
use hypertide_core::backend::{Traversal, TriangleKernels};

use crate::graph::history::STORAGES;
use crate::support::effort;

on_every_backend!(a_hypergraph_batch_fails_at_each_call, a_graph_batch_fails_at_each_call);

/// Shows one tracked result, or the store, as text.
type View<S> = Box<dyn Fn(&Live<S>) -> String>;

fn track<S: Store, A: Analysis<S>, T: Debug + 'static>(
    live: &mut Live<S>,
    analysis: A,
    show: fn(&A::Output) -> T,
) -> View<S> {
    let result = live.track(analysis).unwrap();
    Box::new(move |live| format!("{:?}", show(&live[result])))
}

/// The traversals, which run on both kinds of store. PageRank is shown far more coarsely than its tolerance.
macro_rules! traversals {
    ($live:expr) => {
        vec![
            track($live, Bfs::new(0), |reach| BTreeMap::from_iter(reach.iter())),
            track($live, ShortestPaths::new(0), |reach| BTreeMap::from_iter(reach.iter())),
            track($live, Components::new(), |parts| BTreeMap::from_iter(parts.iter())),
            track($live, Cores::new(), |cores| BTreeMap::from_iter(cores.iter())),
            track($live, PageRank::new().damping(0.3).tolerance(1e-9), |ranks| {
                BTreeMap::from_iter(ranks.iter().map(|(vertex, rank)| (vertex, format!("{rank:.4}"))))
            }),
        ]
    };
}

/// A monitor that cancels, or panics, at one of its calls; and the number of its calls.
fn failing_at(call: usize, panics: bool) -> (Monitor, Arc<AtomicUsize>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&calls);
    let monitor = Monitor::new(move |_| match seen.fetch_add(1, Relaxed) == call {
        // Unlike `panic!`, this prints nothing.
        true if panics => resume_unwind(Box::new("the monitor")),
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    (monitor, calls)
}

/// Makes `change` fail at each call of the monitor in turn. Nothing may show, and then `next`, another change that
/// takes the same slots, must give what it gives where nothing has failed.
fn fail_at_each_call<S: Store>(
    start: impl Fn(Strategy) -> (Live<S>, Vec<View<S>>),
    change: impl Fn(&mut Live<S>) -> Result<()>,
    next: &S::Batch,
) {
    let show = |live: &Live<S>, views: &[View<S>]| Vec::from_iter(views.iter().map(|view| view(live)));
    let (mut plain, views) = start(Strategy::Recompute);
    let before = show(&plain, &views);
    plain.apply(next).unwrap();
    let after = show(&plain, &views);
    assert!(before.iter().zip(&after).all(|(before, after)| before != after), "the batch must change every result");

    let strategies = &[Strategy::Incremental, Strategy::Auto, Strategy::Recompute][..effort(3, 1)];
    for (&strategy, panics) in strategies.iter().flat_map(|strategy| [(strategy, false), (strategy, true)]) {
        for call in (0..).step_by(effort(1, 7)) {
            let ((mut live, views), (monitor, calls)) = (start(strategy), failing_at(call, panics));
            live.set_monitor(monitor);
            let outcome = catch_unwind(AssertUnwindSafe(|| change(&mut live)));
            if calls.load(Relaxed) <= call {
                assert!(matches!(outcome, Ok(Ok(()))) && call > views.len(), "only {call} calls");
                break;
            }
            let case = format!("{strategy:?}, call {call}, panics: {panics}");
            assert_eq!(outcome.ok(), (!panics).then_some(Err(Error::Cancelled)), "{case}");
            assert_eq!(show(&live, &views), before, "{case}");
            live.apply(next).unwrap();
            assert_eq!(show(&live, &views), after, "{case}");
        }
    }
}

fn hypergraph<B>(backend: B, strategy: Strategy) -> (Live<Hypergraph<B>>, Vec<View<Hypergraph<B>>>)
where
    B: MotifKernels + TemporalKernels + TriadKernels + TrussKernels<Incidence: Traversal>,
{
    let members = (0..16).map(|at| [at % 3, 3 + at % 5, 8 + at % 7]).collect();
    let data = HypergraphData { members, times: (0..16).map(Some).collect(), ..HypergraphData::default() };
    let mut live = Live::new(Hypergraph::from_data(backend, &data).unwrap());
    live.set_strategy(strategy);
    let mut views = vec![
        track(&mut live, Motifs::new(), Clone::clone),
        track(&mut live, Temporal::new(5), Clone::clone),
        track(&mut live, Triads::new(), Clone::clone),
        track(&mut live, Truss::new(), |all| Vec::from_iter(all.pins().map(|(edge, v, k)| (edge.arrival(), v, k)))),
    ];
    views.extend(traversals!(&mut live));
    views.push(Box::new(|live| format!("{:?}", (live.store().check(), live.store().to_data()))));
    (live, views)
}

/// A batch with an operation of each kind. It brings vertices from `newcomer` up.
fn batch(newcomer: u32) -> Batch {
    let mut batch = Batch::new();
    batch.insert([0, 4, newcomer]).time(3);
    batch.add_pins(Key(1), [5, newcomer + 1]).weight(2.5);
    batch.add_pins(Key(0), []).weight(4.0);
    batch.remove_pins(Key(2), [2]);
    batch.delete_hyperedge(Key(u64::from(newcomer) / 10));
    batch.delete_vertex(9 + newcomer / 50);
    batch
}

fn a_hypergraph_batch_fails_at_each_call<B>(backend: B)
where
    B: MotifKernels + TemporalKernels + TriadKernels + TrussKernels<Incidence: Traversal>,
{
    let mut failing = batch(100);
    (200..204).for_each(|vertex| _ = failing.insert([1, vertex]).time(7));
    fail_at_each_call(
        |strategy| hypergraph(backend.clone(), strategy),
        |live| live.apply(&failing).map(drop),
        &batch(50),
    );
}

#[test]
fn a_new_layout_fails_at_each_call() {
    let lay_out = |live: &mut Live<Hypergraph<Cpu>>| live.lay_out(Chains::new().min_weight(1));
    fail_at_each_call(|strategy| hypergraph(Cpu::default(), strategy), lay_out, &batch(50));
}

fn a_graph_batch_fails_at_each_call<B: Backend<Edges: Traversal + TriangleKernels>>(backend: B) {
    let batch = |newcomers: std::ops::Range<u32>, deleted| {
        let mut batch = EdgeBatch::from_iter(newcomers.flat_map(|vertex| [[0, vertex], [vertex, 1]]));
        batch.insert_weighted(1, 2, 0.5);
        batch.delete(deleted + 2, deleted + 3);
        batch.delete_vertex(deleted);
        batch
    };
    for (directed, storage) in [false, true, true, false].into_iter().zip(STORAGES) {
        let start = |strategy| {
            let data = GraphData { directed, ..(0..12).flat_map(|at| [(at, at + 1), (at, at + 2)]).collect() };
            let mut live = Live::new(Graph::from_data(backend.clone(), &data, storage).unwrap());
            live.set_strategy(strategy);
            let mut views = vec![track(&mut live, Triangles::new(), |counts| BTreeMap::from_iter(counts.iter()))];
            views.extend(traversals!(&mut live));
            views.push(Box::new(|live| format!("{:?}", (live.store().check(), live.store().to_data()))));
            (live, views)
        };
        fail_at_each_call(start, |live| live.apply(&batch(100..104, 4)).map(drop), &batch(50..51, 7));
    }
}

#[test]
fn results_that_a_refused_batch_never_reached_are_still_repaired() {
    let (mut live, _) = hypergraph(Cpu::default(), Strategy::Incremental);
    let (cores, truss) = (live.track(Cores::new()).unwrap(), live.track(Truss::new()).unwrap());
    // The temporal motifs, which come earlier, refuse a hyperedge without a time.
    assert!(matches!(live.apply(&Batch::from_iter([[1, 2]])), Err(Error::MissingTime(_))));
    let applied = live.apply(&batch(50)).unwrap();
    assert_eq!([applied.strategy(cores), applied.strategy(truss)], [Some(Strategy::Incremental); 2]);
}
