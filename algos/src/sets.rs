//! Either store as plain lists of slots, for the results that live outside the back ends.

use std::borrow::Cow;

use hypertide_core::backend::{Direction, EdgeStore, IncidenceStore, Side};
use hypertide_core::{Backend, Lists, Result};

use crate::graph::EdgePlan;
use crate::{Graph, Hypergraph, HypergraphPlan, Transaction, pair_limit};

/// A store as a family of ascending sets of vertex slots. An edge is a set of two, whatever its direction.
pub trait SetFamily: Transaction {
    /// The back end.
    type Backend: Backend;

    /// Whether it is a graph, which has no repeats. Only the two arcs of a pair show as such.
    const IS_GRAPH: bool;

    /// The back end.
    fn hardware(&self) -> &Self::Backend;

    /// Every set, with its repeats, and some empty ones.
    fn sets(&self) -> Result<Lists>;

    /// The arcs of a graph, each from a slot to a slot. An undirected edge has two. A hypergraph has none.
    fn arcs(&self) -> Result<Vec<[u32; 2]>> {
        Ok(Vec::new())
    }

    /// Runs work on the vertex pairs, given the most that it may hold, and words its refusal for users.
    fn with_pair_limit<T>(&self, max_pairs: Option<u64>, work: impl FnOnce(u64) -> Result<T>) -> Result<T>;

    /// What a plan does to the sets.
    fn set_change(plan: &Self::Plan) -> SetChange<'_>;
}

/// The net effect of a batch on a [`SetFamily`]. No slot is both freed and taken.
#[derive(Debug)]
pub struct SetChange<'a> {
    /// Each set that changes, as it was. It is empty if it is new.
    pub before: Cow<'a, Lists>,
    /// The same sets as they now are. One that has gone is empty.
    pub after: Cow<'a, Lists>,
    /// The vertex slots that come into use.
    pub added_vertices: Vec<u32>,
    /// The vertex slots that become free.
    pub removed_vertices: Vec<u32>,
}

impl SetChange<'_> {
    /// Each set that comes, with `true`, and then each that goes. So a repeat that replaces another never goes away.
    pub fn steps(&self) -> impl Iterator<Item = (&[u32], bool)> {
        self.after.iter().map(|set| (set, true)).chain(self.before.iter().map(|set| (set, false)))
    }
}

impl<B: Backend> SetFamily for Hypergraph<B> {
    type Backend = B;

    const IS_GRAPH: bool = false;

    fn hardware(&self) -> &B {
        &self.backend
    }

    fn sets(&self) -> Result<Lists> {
        self.incidence.read(Side::Hyperedges, &Vec::from_iter(0..self.incidence.slots(Side::Hyperedges) as u32))
    }

    fn with_pair_limit<T>(&self, max_pairs: Option<u64>, work: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        let budget = pair_limit::Budget::new(&self.backend, max_pairs, pair_limit::KEPT);
        budget.explain(work(budget.limit.most), self)
    }

    fn set_change(HypergraphPlan { change, .. }: &HypergraphPlan) -> SetChange<'_> {
        SetChange {
            before: Cow::Borrowed(&change.before),
            after: Cow::Borrowed(&change.after),
            added_vertices: change.added_vertices.clone(),
            removed_vertices: change.removed_vertices.clone(),
        }
    }
}

impl<B: Backend> SetFamily for Graph<B> {
    type Backend = B;

    const IS_GRAPH: bool = true;

    fn hardware(&self) -> &B {
        self.backend()
    }

    fn sets(&self) -> Result<Lists> {
        let edges = self.arcs()?.into_iter().filter(|[from, to]| self.is_directed() || from < to);
        Ok(edges.map(ascending).collect())
    }

    /// The pairs of a graph are its edges, which it holds already.
    fn with_pair_limit<T>(&self, _: Option<u64>, work: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        work(pair_limit::MOST)
    }

    fn arcs(&self) -> Result<Vec<[u32; 2]>> {
        let slots = Vec::from_iter(self.vertex_map().iter().map(|(slot, _)| slot));
        let lists = self.edges().read(Direction::Out, &slots)?.lists;
        Ok(slots.iter().zip(lists.iter()).flat_map(|(&from, list)| list.iter().map(move |&to| [from, to])).collect())
    }

    fn set_change(plan: &EdgePlan) -> SetChange<'_> {
        let (mut before, mut after) = (Lists::default(), Lists::default());
        for edge in plan.changes.iter().filter(|edge| edge.before.is_some() != edge.after.is_some()) {
            let (with, without) =
                if edge.after.is_some() { (&mut after, &mut before) } else { (&mut before, &mut after) };
            with.push(ascending(edge.ends));
            without.push([]);
        }
        let [added_vertices, removed_vertices] = plan.moved_slots();
        SetChange { before: Cow::Owned(before), after: Cow::Owned(after), added_vertices, removed_vertices }
    }
}

fn ascending([one, other]: [u32; 2]) -> [u32; 2] {
    [one.min(other), one.max(other)]
}
