//! A hypergraph as plainly as it can be written, and random batches that change it and a store alike.

use std::collections::BTreeSet;

use hypertide::{Backend, Batch, Hyperedge, Hypergraph, Key, Target, Vertex};
use rand::Rng;

pub(crate) type Set = BTreeSet<Vertex>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) arrival: u64,
    pub(crate) key: u64,
    pub(crate) members: Set,
    pub(crate) time: i64,
    pub(crate) weight: f64,
}

/// What random hyperedges look like. Low vertices are hubs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) vertices: u32,
    pub(crate) max_size: usize,
    /// One hyperedge in ten has up to this many vertices instead.
    pub(crate) rare_size: usize,
    /// Times lie below this.
    pub(crate) times: i64,
}

impl Shape {
    pub(crate) fn new(vertices: u32, max_size: usize) -> Self {
        Self { vertices, max_size, rare_size: max_size, times: 20 }
    }

    fn vertex(self, rng: &mut impl Rng) -> Vertex {
        let below = if rng.random_bool(0.5) { self.vertices } else { rng.random_range(1..=self.vertices) };
        // Far apart, so that ids and slots are never confused.
        rng.random_range(0..below).wrapping_mul(1_000_003)
    }

    fn set(self, rng: &mut impl Rng) -> Set {
        let most = if rng.random_bool(0.1) { self.rare_size } else { self.max_size };
        (0..rng.random_range(1..=most)).map(|_| self.vertex(rng)).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) vertices: Set,
    /// In order of arrival.
    pub(crate) hyperedges: Vec<Entry>,
    /// By the last batch.
    pub(crate) ignored: usize,
    next_arrival: u64,
    next_key: u64,
}

impl Model {
    /// A model of `count` random hyperedges, and the same in a store.
    pub(crate) fn random<B: Backend>(
        backend: &B,
        shape: Shape,
        count: usize,
        rng: &mut impl Rng,
    ) -> (Self, Hypergraph<B>) {
        let (mut model, mut batch) = (Self::default(), Batch::new());
        (0..count).for_each(|_| model.insert(shape, &mut batch, rng));
        let mut store = Hypergraph::new(backend.clone()).unwrap();
        store.apply(&batch).unwrap();
        (model, Hypergraph::from_data(backend.clone(), &store.to_data().unwrap()).unwrap())
    }

    /// The distinct vertex sets that are not empty.
    pub(crate) fn distinct_sets(&self) -> Vec<Set> {
        let sets = self.hyperedges.iter().map(|entry| entry.members.clone()).filter(|set| !set.is_empty());
        sets.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Carries out `len` random operations of every kind, and returns them.
    pub(crate) fn batch(&mut self, shape: Shape, len: usize, rng: &mut impl Rng) -> Batch {
        let (mut batch, stored_below) = (Batch::new(), self.next_arrival);
        self.ignored = 0;
        for _ in 0..len {
            let kind = if self.hyperedges.is_empty() { 0 } else { rng.random_range(0..24) };
            match kind {
                0..8 => self.insert(shape, &mut batch, rng),
                8..21 => self.aim(kind, stored_below, shape, &mut batch, rng),
                _ => self.on_vertex(kind, shape.vertex(rng), &mut batch),
            }
        }
        batch
    }

    /// A new set, or often one that is there, or nearly so.
    fn likely_set(&self, shape: Shape, rng: &mut impl Rng) -> Set {
        if self.hyperedges.is_empty() || rng.random_bool(0.65) {
            return shape.set(rng);
        }
        let mut set = self.hyperedges[rng.random_range(0..self.hyperedges.len())].members.clone();
        match rng.random_range(0..4) {
            0 => set.retain(|_| rng.random_bool(0.6)),
            1 => _ = set.insert(shape.vertex(rng)),
            _ => {}
        }
        set
    }

    fn insert(&mut self, shape: Shape, batch: &mut Batch, rng: &mut impl Rng) {
        let (members, time) = (self.likely_set(shape, rng), rng.random_range(0..shape.times));
        let weight = f64::from(rng.random_range(0..4));
        batch.insert(members.iter().rev().copied()).time(time).weight(weight);
        while self.hyperedges.iter().any(|entry| entry.key == self.next_key) {
            self.next_key += 1;
        }
        self.create(self.next_key, members, time, weight);
        self.next_key += 1;
    }

    fn create(&mut self, key: u64, members: Set, time: i64, weight: f64) {
        self.vertices.extend(&members);
        self.hyperedges.push(Entry { arrival: self.next_arrival, key, members, time, weight });
        self.next_arrival += 1;
    }

    /// An operation on one hyperedge, by handle, by key or by its vertices; the last two may miss.
    fn aim(&mut self, kind: u32, stored_below: u64, shape: Shape, batch: &mut Batch, rng: &mut impl Rng) {
        let chosen = &self.hyperedges[rng.random_range(0..self.hyperedges.len())];
        let key = if rng.random_bool(0.85) { chosen.key } else { rng.random_range(0..self.next_key + 4) };
        let by_handle = key == chosen.key && chosen.arrival < stored_below && rng.random_bool(0.5);
        let target = if by_handle { Target::from(Hyperedge::from_arrival(chosen.arrival)) } else { Key(key).into() };
        let mut at = self.hyperedges.iter().position(|entry| entry.key == key);
        let mut some: Set = Shape { max_size: 2, ..shape }.set(rng);
        match kind {
            8..14 => {
                if kind < 11 {
                    batch.delete_hyperedge(target);
                } else {
                    let set = if rng.random_bool(0.85) { chosen.members.clone() } else { some };
                    batch.delete(set.iter().copied());
                    at = self.hyperedges.iter().position(|entry| entry.members == set);
                }
                self.ignored += usize::from(at.map(|at| self.hyperedges.remove(at)).is_none());
            }
            14..18 => {
                let (time, weight) = (rng.random_range(0..shape.times), f64::from(rng.random_range(0..4)));
                some.retain(|_| kind > 14);
                batch.add_pins(target, some.iter().copied()).time(time).weight(weight);
                let Some(at) = at else { return self.create(key, some, time, weight) };
                self.vertices.extend(&some);
                self.hyperedges[at].members.extend(some);
                self.hyperedges[at].weight = weight;
            }
            _ => {
                some.extend(chosen.members.iter().filter(|_| rng.random_bool(0.3)));
                batch.remove_pins(target, some.iter().copied());
                let absent = |at: usize| some.iter().filter(|id| !self.hyperedges[at].members.remove(id)).count();
                self.ignored += at.map_or(1, absent);
            }
        }
    }

    fn on_vertex(&mut self, kind: u32, vertex: Vertex, batch: &mut Batch) {
        if kind == 21 {
            batch.insert_vertex(vertex);
            self.vertices.insert(vertex);
            return;
        }
        self.ignored += usize::from(!self.vertices.remove(&vertex));
        // Deleting a hub with its hyperedges would leave too little to test.
        if kind == 22 && self.hyperedges.iter().filter(|entry| entry.members.contains(&vertex)).count() < 4 {
            batch.delete_vertex_with_hyperedges(vertex);
            self.hyperedges.retain(|entry| !entry.members.contains(&vertex));
        } else {
            batch.delete_vertex(vertex);
            self.hyperedges.iter_mut().for_each(|entry| _ = entry.members.remove(&vertex));
        }
    }
}
