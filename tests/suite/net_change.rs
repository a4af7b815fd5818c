//! The net change of a batch, against the difference between the store's contents before it and after it.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{
    Analysis, Backend, EdgeBatch, EdgeChange, Graph, Hyperedge, Hypergraph, Key, Live, Monitor, NetChange, Result,
    Store, Vertex,
};
use proptest::prelude::{Strategy as _, any};
use proptest::sample::select;

use crate::graph::history::graph_history;
use crate::graph::model::GraphModel;
use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

on_every_backend!(a_hypergraph_tells_what_differs, a_graph_tells_what_differs, repeated_edits_of_an_edge_count_once);

/// Tracking this makes a batch go the way that it goes under any result.
struct Nothing;

impl<S: Store> Analysis<S> for Nothing {
    type Output = ();

    fn compute(&self, _: &S, _: &Monitor) -> Result<()> {
        Ok(())
    }
}

fn only_in<T: Ord + Copy>(these: &BTreeSet<T>, others: &BTreeSet<T>) -> Vec<T> {
    these.difference(others).copied().collect()
}

/// Applies the batches. Every third change is checked at once, and the others only after all the batches, which
/// have reused the slots of their vertices by then.
fn check_each<S: Store, C>(
    (store, is_tracked): (S, bool),
    batches: impl Iterator<Item = S::Batch>,
    contents: impl Fn(&S) -> C,
    check: impl Fn(&NetChange, &C, &C),
) {
    let mut live = Live::new(store);
    if is_tracked {
        live.track(Nothing).unwrap();
    }
    let (mut states, mut changes) = (vec![contents(live.store())], Vec::new());
    for (at, batch) in batches.enumerate() {
        changes.push(live.apply(&batch).unwrap().change().clone());
        states.push(contents(live.store()));
        if at % 3 == 2 {
            check(&changes[at], &states[at], &states[at + 1]);
        }
    }
    drop(live);
    changes.iter().zip(states.windows(2)).for_each(|(change, states)| check(change, &states[0], &states[1]));
}

struct Contents {
    vertices: BTreeSet<Vertex>,
    /// The key, time, members and weight of each hyperedge.
    hyperedges: BTreeMap<Hyperedge, (Key, Option<i64>, Vec<Vertex>, f64)>,
}

impl Contents {
    fn of<B: Backend>(store: &Hypergraph<B>) -> Self {
        let read = |h| Result::Ok((h, (store.key(h)?, store.time(h)?, store.members(h)?, store.weight(h)?)));
        let hyperedges = store.hyperedges().into_iter().map(read).collect::<Result<_>>().unwrap();
        Self { vertices: store.vertices().into_iter().collect(), hyperedges }
    }

    fn pins(&self) -> BTreeSet<(Hyperedge, Vertex)> {
        self.hyperedges
            .iter()
            .flat_map(|(&handle, entry)| entry.2.iter().map(move |&vertex| (handle, vertex)))
            .collect()
    }
}

fn check_hypergraph(change: &NetChange, before: &Contents, after: &Contents) {
    assert_eq!(change.added_vertices(), only_in(&after.vertices, &before.vertices));
    assert_eq!(change.removed_vertices(), only_in(&before.vertices, &after.vertices));
    assert_eq!(Vec::from_iter(change.added_pins()), only_in(&after.pins(), &before.pins()));
    assert_eq!(Vec::from_iter(change.removed_pins()), only_in(&before.pins(), &after.pins()));
    let [old, new] = [before, after].map(|contents| BTreeSet::from_iter(contents.hyperedges.keys().copied()));
    assert_eq!(Vec::from_iter(change.added_hyperedges()), only_in(&new, &old));
    assert_eq!(Vec::from_iter(change.removed_hyperedges()), only_in(&old, &new));

    let differing = old.union(&new).filter(|handle| before.hyperedges.get(handle) != after.hyperedges.get(handle));
    assert!(change.hyperedges().iter().map(|told| &told.hyperedge).eq(differing));
    for told in change.hyperedges() {
        let entry = |members: &Option<Vec<Vertex>>, weight| Some((told.key, told.time, members.clone()?, weight));
        assert_eq!(entry(&told.before, told.weights[0]).as_ref(), before.hyperedges.get(&told.hyperedge));
        assert_eq!(entry(&told.after, told.weights[1]).as_ref(), after.hyperedges.get(&told.hyperedge));
        assert_eq!(change.key(told.hyperedge), Some(told.key));
    }
    assert_eq!(change.edges(), []);
}

fn a_hypergraph_tells_what_differs<B: Backend>(backend: B) {
    let histories = (3..60_u32).prop_ind_flat_map(|vertices| Shape::new(vertices, 5).history(15, 10, 0..25_usize));
    for_all(24, (histories, any::<bool>()), |(history, is_tracked)| {
        let (mut model, store) = Model::build(&backend, &history.start);
        let batches = history.batches.iter().map(|operations| model.apply(operations));
        check_each((store, is_tracked), batches, Contents::of, check_hypergraph);
    });
}

type Edges = (BTreeSet<Vertex>, BTreeMap<[Vertex; 2], f64>);

fn edges_of<B: Backend>(graph: &Graph<B>) -> Edges {
    let data = graph.to_data().unwrap();
    let weights = data.weights.into_iter().chain(std::iter::repeat(1.0));
    (data.vertices.into_iter().collect(), data.edges.into_iter().zip(weights).collect())
}

fn check_graph(change: &NetChange, before: &Edges, after: &Edges) {
    assert_eq!(change.added_vertices(), only_in(&after.0, &before.0));
    assert_eq!(change.removed_vertices(), only_in(&before.0, &after.0));
    let all = BTreeSet::from_iter(before.1.keys().chain(after.1.keys()).copied()).into_iter();
    let all =
        all.map(|ends| EdgeChange { ends, before: before.1.get(&ends).copied(), after: after.1.get(&ends).copied() });
    assert_eq!(change.edges(), Vec::from_iter(all.filter(|edge| edge.before != edge.after)));
    assert_eq!(change.hyperedges(), []);
}

fn a_graph_tells_what_differs<B: Backend>(backend: B) {
    let histories =
        select(&[4, 30, 300]).prop_ind_flat_map(|span| graph_history(span, span as usize, 8, &[1, 10, 100, 1500]));
    for_all(32, (histories, any::<bool>()), |(history, is_tracked)| {
        let (mut model, graph) = GraphModel::build(&backend, &history);
        let batches = history.batches.iter().map(|operations| model.apply(operations));
        check_each((graph, is_tracked), batches, edges_of, check_graph);
    });
}

/// Batches of insertions alone, or of deletions alone, are applied in any order, and large ones by several threads.
fn repeated_edits_of_an_edge_count_once<B: Backend>(backend: B) {
    for_all(16, (select(&[700, 2000, 6000_u32]), 1..50_u32), |(len, step)| {
        let ends = |shift: u32| (0..len).map(move |at| [(at * step + shift) % 53, (at + shift) % 11]);
        let mut deletions = EdgeBatch::new();
        ends(1).for_each(|[from, to]| deletions.delete(to, from));
        let mut weights = EdgeBatch::new();
        ends(1).take(100).for_each(|[from, to]| weights.insert_weighted(from, to, 2.0));
        let graph = Graph::from_edges(backend.clone(), ends(2).take(150)).unwrap();
        let batches = [weights, ends(0).collect(), deletions, ends(1).collect()];
        check_each((graph, false), batches.into_iter(), edges_of, check_graph);
    });
}
