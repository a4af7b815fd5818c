//! A hypergraph as plainly as it can be written, which takes the same operations as a store.

use std::collections::BTreeSet;

use hypertide::{Backend, Batch, Hyperedge, Hypergraph, Key, Target, Vertex};

use super::history::{Aim, Details, History, Mask, Members, Operation, Set, Tag};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) arrival: u64,
    pub(crate) key: u64,
    pub(crate) members: Set,
    pub(crate) time: i64,
    pub(crate) weight: f64,
    tag: Tag,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) vertices: Set,
    /// In order of arrival.
    pub(crate) hyperedges: Vec<Entry>,
    /// By the last batch.
    pub(crate) ignored: usize,
    /// The hyperedges that arrived before this were there before the batch, and so have handles.
    first_of_batch: u64,
    next_arrival: u64,
    next_key: u64,
}

fn masked(set: &Set, mask: Mask) -> impl Iterator<Item = Vertex> {
    set.iter().copied().filter(move |vertex| mask >> (vertex % 64) & 1 == 1)
}

impl Model {
    /// What these operations make of nothing, as a model and as a store that is built in one go.
    pub(crate) fn build<B: Backend>(backend: &B, start: &[Operation]) -> (Self, Hypergraph<B>) {
        let (mut model, mut store) = (Self::default(), Hypergraph::new(backend.clone()).unwrap());
        store.apply(&model.apply(start)).unwrap();
        (model, Hypergraph::from_data(backend.clone(), &store.to_data().unwrap()).unwrap())
    }

    /// The end of a history. The store has taken the batches, and so has free slots.
    pub(crate) fn after<B: Backend>(backend: &B, history: &History) -> (Self, Hypergraph<B>) {
        let (mut model, mut store) = Self::build(backend, &history.start);
        history.batches.iter().for_each(|operations| _ = store.apply(&model.apply(operations)).unwrap());
        (model, store)
    }

    /// The distinct vertex sets that are not empty.
    pub(crate) fn distinct_sets(&self) -> Vec<Set> {
        let sets = self.hyperedges.iter().map(|entry| entry.members.clone()).filter(|set| !set.is_empty());
        sets.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Carries out the operations, and returns the batch that does the same to a store.
    pub(crate) fn apply(&mut self, operations: &[Operation]) -> Batch {
        let mut batch = Batch::new();
        (self.ignored, self.first_of_batch) = (0, self.next_arrival);
        for operation in operations {
            match *operation {
                Operation::Insert(ref members, details) => self.insert(self.members(members), details, &mut batch),
                Operation::DeleteHyperedge(aim) => {
                    let (target, _, at) = self.find(aim);
                    batch.delete_hyperedge(target);
                    self.remove(at);
                }
                Operation::Delete(ref members) => {
                    let set = self.members(members);
                    batch.delete(set.iter().copied());
                    self.remove(self.hyperedges.iter().position(|entry| entry.members == set));
                }
                Operation::AddPins(aim, ref set, details) => self.add_pins(aim, set, details, &mut batch),
                Operation::RemovePins(aim, ref set, mask) => self.remove_pins(aim, set.clone(), mask, &mut batch),
                Operation::InsertVertex(vertex) => {
                    batch.insert_vertex(vertex);
                    self.vertices.insert(vertex);
                }
                Operation::DeleteVertex(vertex) => self.delete_vertex(vertex, false, &mut batch),
                Operation::DeleteVertexWithHyperedges(vertex) => self.delete_vertex(vertex, true, &mut batch),
            }
        }
        batch
    }

    fn nearest(&self, tag: Tag) -> Option<&Entry> {
        self.hyperedges.iter().min_by_key(|entry| entry.tag ^ tag)
    }

    fn members(&self, members: &Members) -> Set {
        let of = |tag| self.nearest(tag).map(|entry| entry.members.clone()).unwrap_or_default();
        match *members {
            Members::These(ref set) => set.clone(),
            Members::Of(tag) => of(tag),
            Members::PartOf(tag, mask) => masked(&of(tag), mask).collect(),
            Members::OneMoreThan(tag, vertex) => of(tag).into_iter().chain([vertex]).collect(),
        }
    }

    /// What a batch calls the hyperedge, its key, and its place if it is there.
    fn find(&self, aim: Aim) -> (Target, u64, Option<usize>) {
        let key = match aim {
            Aim::Key(tag) | Aim::Handle(tag) => self.nearest(tag).map_or(0, |entry| entry.key),
            Aim::AnyKey(key) => u64::from(key) % (self.next_key + 4),
        };
        let at = self.hyperedges.iter().position(|entry| entry.key == key);
        let target = match (aim, at.map(|at| self.hyperedges[at].arrival)) {
            (Aim::Handle(_), Some(arrival)) if arrival < self.first_of_batch => Hyperedge::from_arrival(arrival).into(),
            _ => Key(key).into(),
        };
        (target, key, at)
    }

    fn insert(&mut self, members: Set, details: Details, batch: &mut Batch) {
        batch.insert(members.iter().rev().copied()).time(details.time).weight(details.weight.into());
        while self.hyperedges.iter().any(|entry| entry.key == self.next_key) {
            self.next_key += 1;
        }
        self.create(self.next_key, members, details);
        self.next_key += 1;
    }

    fn create(&mut self, key: u64, members: Set, Details { tag, time, weight }: Details) {
        self.vertices.extend(&members);
        self.hyperedges.push(Entry { arrival: self.next_arrival, key, members, time, weight: weight.into(), tag });
        self.next_arrival += 1;
    }

    fn remove(&mut self, at: Option<usize>) {
        self.ignored += usize::from(at.map(|at| self.hyperedges.remove(at)).is_none());
    }

    fn add_pins(&mut self, aim: Aim, set: &Set, details: Details, batch: &mut Batch) {
        let (target, key, at) = self.find(aim);
        batch.add_pins(target, set.iter().copied()).time(details.time).weight(details.weight.into());
        let Some(at) = at else { return self.create(key, set.clone(), details) };
        self.vertices.extend(set);
        self.hyperedges[at].members.extend(set);
        self.hyperedges[at].weight = details.weight.into();
    }

    fn remove_pins(&mut self, aim: Aim, mut set: Set, mask: Mask, batch: &mut Batch) {
        let (target, _, at) = self.find(aim);
        set.extend(at.into_iter().flat_map(|at| masked(&self.hyperedges[at].members, mask)));
        batch.remove_pins(target, set.iter().copied());
        let absent = |at: usize| set.iter().filter(|id| !self.hyperedges[at].members.remove(id)).count();
        self.ignored += at.map_or(1, absent);
    }

    fn delete_vertex(&mut self, vertex: Vertex, with_hyperedges: bool, batch: &mut Batch) {
        self.ignored += usize::from(!self.vertices.remove(&vertex));
        // Deleting a hub with its hyperedges would leave too little to test.
        if with_hyperedges && self.hyperedges.iter().filter(|entry| entry.members.contains(&vertex)).count() < 4 {
            batch.delete_vertex_with_hyperedges(vertex);
            self.hyperedges.retain(|entry| !entry.members.contains(&vertex));
        } else {
            batch.delete_vertex(vertex);
            self.hyperedges.iter_mut().for_each(|entry| _ = entry.members.remove(&vertex));
        }
    }
}
