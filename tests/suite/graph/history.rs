//! Random graphs and their batches, as data that shrinks. Any part of a history is again a history.

use hypertide::{Storage, Vertex};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use crate::support::history::vertex;
use crate::support::list;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Ends {
    These([Vertex; 2]),
    /// The first edge at or after these ends, of those that were there at any time in this batch.
    Near([Vertex; 2]),
    /// The same edge from its other end.
    Reversed([Vertex; 2]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum EdgeOperation {
    Insert(Ends, Option<f64>),
    Delete(Ends),
    InsertVertex(Vertex),
    DeleteVertex(Vertex),
}

#[derive(Clone, Debug)]
pub(crate) struct GraphHistory {
    pub(crate) directed: bool,
    pub(crate) storage: Storage,
    /// The first edges, which may repeat or be self-loops. All have a weight or none has.
    pub(crate) start: Vec<([Vertex; 2], Option<f64>)>,
    pub(crate) batches: Vec<Vec<EdgeOperation>>,
}

pub(crate) const STORAGES: [Storage; 4] = [Storage::Dcsr, Storage::Blocks, Storage::Hashed, Storage::Levels];

/// No weights, weights that tie often, and weights of very different sizes.
const WEIGHTS: &[&[f64]] = &[&[], &[0.0, 0.0, 1.0], &[0.0, 0.1, 0.7, 1.0, 3.0, 1e-20, 1e9]];

/// `edges` edges among `span` vertices, directed or not, weighted or not, in any family of store.
/// Then come `batches` batches, each with one of these lengths.
pub(crate) fn graph_history(span: u32, edges: usize, batches: usize, lens: &[usize]) -> BoxedStrategy<GraphHistory> {
    let lens = lens.to_vec();
    let parts = select(WEIGHTS).prop_ind_flat_map(move |weights| {
        let weight = if weights.is_empty() { Just(None).boxed() } else { select(weights).prop_map(Some).boxed() };
        let batch = Union::new(lens.iter().map(|&len| batch(span, len, weight.clone())));
        let start = list(([vertex(span), vertex(span)], weight), Just(edges));
        (list(batch, Just(batches)), start, any::<bool>(), select(&STORAGES))
    });
    parts.prop_map(|(batches, start, directed, storage)| GraphHistory { directed, storage, start, batches }).boxed()
}

/// Some batches only insert, and some only delete.
fn batch(span: u32, len: usize, weight: BoxedStrategy<Option<f64>>) -> BoxedStrategy<Vec<EdgeOperation>> {
    let pair = [vertex(span), vertex(span)];
    let any = pair.clone().prop_map(Ends::These);
    let known = prop_oneof![4 => pair.clone().prop_map(Ends::Near), 1 => pair.prop_map(Ends::Reversed)];
    let insertion = (prop_oneof![9 => any.clone(), 2 => known.clone()], prop_oneof![1 => Just(None), 4 => weight]);
    let kinds = [
        (110, insertion.prop_map(|(ends, weight)| EdgeOperation::Insert(ends, weight)).boxed()),
        (90, prop_oneof![8 => known, 1 => any].prop_map(EdgeOperation::Delete).boxed()),
        (10, vertex(span).prop_map(EdgeOperation::InsertVertex).boxed()),
        // A long batch would otherwise leave hardly an edge.
        (if len > 100 { 1 } else { 10 }, vertex(span).prop_map(EdgeOperation::DeleteVertex).boxed()),
    ];
    let of = move |some: std::ops::Range<usize>| list(Union::new_weighted(kinds[some].to_vec()), Just(len));
    select(vec![0..1, 1..2, 0..2, 0..4, 0..4]).prop_ind_flat_map(of).boxed()
}
