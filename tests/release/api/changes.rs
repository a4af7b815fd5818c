//! Batches, windows, and following them.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

#[cfg(feature = "cuda")]
use hypertide::Cuda;
use hypertide::{
    Analysis, Applied, Batch, Chains, Cpu, EdgeBatch, Event, Graph, GraphData, Hyperedge, Hypergraph, HypergraphData,
    Insertion, Key, Live, Monitor, MotifCounts, Result, Store, Strategy, Target, Tracked, Trussness, Window,
};

use super::Plain;

implements!(Strategy: Plain, Clone, Copy, Debug, Default, PartialEq, Eq);

const _: [Strategy; 3] = [Strategy::Auto, Strategy::Incremental, Strategy::Recompute];

implements!(Target: Plain, Clone, Copy, Debug, PartialEq, Eq);

fn target_variants() {
    let _: fn(Hyperedge) -> Target = Target::Handle;
    let _: fn(Key) -> Target = Target::Key;
}

implements!(Applied: Plain, Clone, Debug, Default);

fn applied() {
    let _: fn(&Applied) -> &[Hyperedge] = Applied::inserted;
    let _: fn(&Applied) -> usize = Applied::ignored;
    let _: fn(&Applied) -> usize = Applied::self_loops;

    fn strategy<T>(it: &Applied, result: Tracked<T>) -> Option<Strategy> {
        Applied::strategy(it, result)
    }
}

implements!(Batch: Plain, Clone, Debug, Default, PartialEq);

fn batch() {
    let _: fn() -> Batch = Batch::new;
    let _: fn(&Batch) -> usize = Batch::len;
    let _: fn(&Batch) -> bool = Batch::is_empty;
    let _: fn(&mut Batch, u32) = Batch::insert_vertex;
    let _: fn(&mut Batch, u32) = Batch::delete_vertex;
    let _: fn(&mut Batch, u32) = Batch::delete_vertex_with_hyperedges;

    fn insert(it: &mut Batch, members: impl IntoIterator<Item = u32>) -> Insertion<'_> {
        Batch::insert(it, members)
    }

    fn delete_hyperedge(it: &mut Batch, hyperedge: impl Into<Target>) {
        Batch::delete_hyperedge(it, hyperedge)
    }

    fn delete(it: &mut Batch, members: impl IntoIterator<Item = u32>) {
        Batch::delete(it, members)
    }

    fn add_pins(
        it: &mut Batch,
        hyperedge: impl Into<Target>,
        vertices: impl IntoIterator<Item = u32>,
    ) -> Insertion<'_> {
        Batch::add_pins(it, hyperedge, vertices)
    }

    fn remove_pins(it: &mut Batch, hyperedge: impl Into<Target>, vertices: impl IntoIterator<Item = u32>) {
        Batch::remove_pins(it, hyperedge, vertices)
    }

    fn set_weight(it: &mut Batch, hyperedge: impl Into<Target>, weight: f64) {
        Batch::set_weight(it, hyperedge, weight)
    }
}

implements!(EdgeBatch: Plain, Clone, Debug, Default, PartialEq);

fn edge_batch() {
    let _: fn() -> EdgeBatch = EdgeBatch::new;
    let _: fn(&EdgeBatch) -> usize = EdgeBatch::len;
    let _: fn(&EdgeBatch) -> bool = EdgeBatch::is_empty;
    let _: fn(&mut EdgeBatch, u32, u32) = EdgeBatch::insert;
    let _: fn(&mut EdgeBatch, u32, u32, f64) = EdgeBatch::insert_weighted;
    let _: fn(&mut EdgeBatch, u32, u32) = EdgeBatch::delete;
    let _: fn(&mut EdgeBatch, u32) = EdgeBatch::insert_vertex;
    let _: fn(&mut EdgeBatch, u32) = EdgeBatch::delete_vertex;
    let _: fn(&EdgeBatch) -> Batch = EdgeBatch::to_pairs;
}

implements!(Event: Plain, Clone, Debug, PartialEq);

fn event() {
    let _: fn(Event, f64) -> Event = Event::weight;
    let _: fn(Event) -> Event = Event::unnamed;

    fn new(time: i64, members: impl IntoIterator<Item = u32>) -> Event {
        Event::new(time, members)
    }

    fn from_hypergraph(data: HypergraphData) -> Result<impl Iterator<Item = Event> + Send + Sync> {
        Event::from_hypergraph(data)
    }

    fn from_graph(data: GraphData) -> Result<impl Iterator<Item = Event> + Send + Sync> {
        Event::from_graph(data)
    }
}

implements!(Insertion<'static>: Send, Sync, Unpin, RefUnwindSafe, Debug);

fn insertion<'a>() {
    let _: fn(Insertion<'a>, i64) -> Insertion<'a> = Insertion::time;
    let _: fn(Insertion<'a>, f64) -> Insertion<'a> = Insertion::weight;
}

implements!(Live<Graph<Cpu>>: Send, Sync, Unpin, Debug);
implements!(Live<Hypergraph<Cpu>>: Send, Sync, Unpin, Debug);
#[cfg(feature = "cuda")]
implements!(Live<Graph<Cuda>>: Send, Sync, Unpin, Debug);
#[cfg(feature = "cuda")]
implements!(Live<Hypergraph<Cuda>>: Send, Sync, Unpin, Debug);

fn live_along_chains() {
    let _: fn(&mut Live<Hypergraph<Cpu>>, Chains) -> Result<()> = Live::lay_out;
    let _: fn(&mut Live<Hypergraph<Cpu>>, Option<Chains>) -> Result<()> = Live::schedule;
}

fn live<S: Store>() {
    let _: fn(S) -> Live<S> = Live::new;
    let _: fn(&Live<S>) -> &S = Live::store;
    let _: fn(Live<S>) -> S = Live::into_store;
    let _: fn(&mut Live<S>, Strategy) = Live::set_strategy;
    let _: fn(&mut Live<S>, Monitor) = Live::set_monitor;
    let _: fn(&mut Live<S>, &S::Batch) -> Result<Applied> = Live::apply;

    fn track<S: Store, A: Analysis<S>>(it: &mut Live<S>, analysis: A) -> Result<Tracked<A::Output>> {
        Live::track(it, analysis)
    }

    fn untrack<S: Store, T>(it: &mut Live<S>, result: Tracked<T>) -> bool {
        Live::untrack(it, result)
    }

    fn get<S: Store, T: 'static>(it: &Live<S>, result: Tracked<T>) -> Option<&T> {
        Live::get(it, result)
    }
}

implements!(Tracked<MotifCounts>: Plain, Clone, Copy, Debug);
implements!(Tracked<Trussness>: Plain, Clone, Copy, Debug);

implements!(Window: Plain, Clone, Copy, Debug, PartialEq, Eq);

fn window() {
    let _: fn(i64, i64) -> Result<Window> = Window::new;

    fn hyperedges<I: IntoIterator<Item = Event>>(
        it: Window,
        events: I,
    ) -> impl Iterator<Item = Result<(i64, Batch)>> + use<I> {
        Window::hyperedges(it, events)
    }

    fn edges<I: IntoIterator<Item = Event>>(
        it: Window,
        events: I,
        directed: bool,
    ) -> impl Iterator<Item = Result<(i64, EdgeBatch)>> + use<I> {
        Window::edges(it, events, directed)
    }
}

implements!(Target: From<Hyperedge>, From<Key>);

fn indexed<S: Store, T: 'static>(live: &Live<S>, result: Tracked<T>) -> &T {
    &live[result]
}

fn copied_whatever_the_result<T>(result: Tracked<T>) -> impl Copy + Debug {
    result
}

fn collected_batch<E: IntoIterator<Item = u32>>(edges: Vec<E>, more: Vec<E>) {
    Batch::from_iter(edges).extend(more);
}

fn collected_edge_batch<E: Into<[u32; 2]>>(edges: Vec<E>, more: Vec<E>) {
    EdgeBatch::from_iter(edges).extend(more);
}
