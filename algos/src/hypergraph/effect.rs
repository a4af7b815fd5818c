//! The net effect of a batch on a hypergraph: in slots for the back end, and in ids for users.

use hypertide_core::backend::{Change, Fate, Update};
use hypertide_core::{Backend, Hyperedge, Key, Lists, Monitor, Tasks, Vertex};

use super::Hypergraph;
use super::catalog::{Counters, Record};
use crate::HyperedgeChange;
use crate::change::{Effect, Parts};

/// The net effect of a batch on a hypergraph.
#[derive(Debug, Default)]
pub struct HypergraphPlan {
    pub(crate) change: Change,
    /// The ids of `change.added_vertices`.
    pub(super) added_ids: Vec<Vertex>,
    /// The hyperedges that `change` inserts, in its order.
    pub(crate) created: Vec<Record>,
    /// The hyperedges that `change` deletes, as they were, in its order.
    pub(crate) deleted: Vec<Record>,
    /// The hyperedges that stay with other vertices or another weight, in the order of `change`.
    pub(crate) edited: Vec<Edited>,
    /// The numbering of hyperedges before the batch and after it.
    pub(super) counters: [Counters; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Edited {
    pub(crate) old: Record,
    pub(crate) new_weight: f64,
    /// The vertex slots of a hyperedge that has only another weight, and so is not in the plan's `change`.
    pub(super) same_members: Option<Vec<u32>>,
}

impl HypergraphPlan {
    /// Adds a hyperedge to the change.
    #[inline]
    pub(super) fn push(&mut self, slot: u32, fate: Fate, before: &[u32], after: &[u32]) {
        self.change.hyperedges.push(slot);
        self.change.fates.push(fate);
        self.change.before.push(before.iter().copied());
        self.change.after.push(after.iter().copied());
    }

    /// Joins plans that have only hyperedges, each field in a task of its own.
    pub(super) fn joined(parts: Vec<Self>, tasks: Tasks) -> Self {
        fn concat<T: Clone>(parts: &[HypergraphPlan], field: fn(&HypergraphPlan) -> &[T]) -> Vec<T> {
            Vec::from_iter(parts.iter().map(field)).concat()
        }
        let lists = |field: fn(&Change) -> &Lists| Lists::joined(parts.iter().map(|part| field(&part.change)));
        let mut plan = Self::default();
        let fields: [&mut (dyn FnMut() + Send); 7] = [
            &mut || plan.created = concat(&parts, |part| &part.created),
            &mut || plan.change.before = lists(|change| &change.before),
            &mut || plan.change.hyperedges = concat(&parts, |part| &part.change.hyperedges),
            &mut || plan.deleted = concat(&parts, |part| &part.deleted),
            &mut || plan.change.after = lists(|change| &change.after),
            &mut || plan.edited = concat(&parts, |part| &part.edited),
            &mut || plan.change.fates = concat(&parts, |part| &part.change.fates),
        ];
        tasks.map(fields, |write| write());
        plan
    }

    /// The pins of the hyperedges that change, before and after, as a share of all pins before.
    pub(crate) fn share_of<B: Backend>(&self, store: &Hypergraph<B>) -> f64 {
        (self.change.before.items().len() + self.change.after.items().len()) as f64 / store.pin_count().max(1) as f64
    }

    /// What a step of a back end's repair is given.
    pub(crate) fn on<'a, B: Backend>(
        &'a self,
        store: &'a Hypergraph<B>,
        monitor: &'a Monitor,
    ) -> Update<'a, B::Incidence> {
        Update { store: &store.incidence, change: &self.change, monitor }
    }

    /// The slot and the old and new weight of each hyperedge that stays with another weight.
    pub(crate) fn reweighted(&self) -> impl Iterator<Item = (u32, [f64; 2])> {
        let weights = self.edited.iter().map(|edited| (edited.old.slot, [edited.old.weight, edited.new_weight]));
        weights.filter(|(_, [old, new])| old != new)
    }
}

impl Effect for HypergraphPlan {
    fn vertex_slots(&self) -> Vec<u32> {
        let Change { before, after, removed_vertices, .. } = &self.change;
        let mut slots = [before.items(), after.items(), removed_vertices].concat();
        slots.extend(self.edited.iter().flat_map(|edited| edited.same_members.iter().flatten()));
        slots
    }

    fn translate(&self, id: &dyn Fn(u32) -> Vertex) -> Parts {
        let ids = |slots: &[u32]| {
            let mut ids = Vec::from_iter(slots.iter().map(|&slot| id(slot)));
            ids.sort_unstable();
            ids
        };
        let describe = |old: &Record, new_weight, before: Option<&[u32]>, after: Option<&[u32]>| HyperedgeChange {
            hyperedge: Hyperedge::at_slot(old.arrival, old.slot),
            key: Key(old.key),
            time: old.time,
            before: before.map(ids),
            after: after.map(ids),
            weights: [old.weight, new_weight],
        };
        let Change { fates, before, after, removed_vertices, .. } = &self.change;
        let places = |fate: Fate| (0..fates.len()).filter(move |&at| fates[at] == fate);
        let (created, deleted) = (self.created.iter().zip(places(Fate::Inserted)), self.deleted.iter());
        let mut hyperedges = Vec::from_iter(created.map(|(new, at)| describe(new, new.weight, None, Some(&after[at]))));
        let deleted = deleted.zip(places(Fate::Deleted));
        hyperedges.extend(deleted.map(|(old, at)| describe(old, old.weight, Some(&before[at]), None)));
        let mut edited = places(Fate::Edited).map(|at| [&before[at], &after[at]]);
        for Edited { old, new_weight, same_members } in &self.edited {
            let members = same_members.as_deref().map(|same| [same; 2]).or_else(|| edited.next());
            hyperedges.extend(members.map(|[before, after]| describe(old, *new_weight, Some(before), Some(after))));
        }
        let (added_vertices, removed_vertices) = (self.added_ids.clone(), ids(removed_vertices));
        Parts { added_vertices, removed_vertices, hyperedges, edges: Vec::new() }
    }
}
