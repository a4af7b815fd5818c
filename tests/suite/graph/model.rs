//! A graph as plainly as it can be written, and random batches that change it and a store alike.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{Backend, EdgeBatch, Graph, GraphData, Storage, Vertex};
use rand::Rng;
use rand::seq::IndexedRandom;

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphModel {
    pub(crate) directed: bool,
    pub(crate) vertices: BTreeSet<Vertex>,
    /// In an undirected graph the lower end is first.
    pub(crate) edges: BTreeMap<[Vertex; 2], f64>,
    /// By the last batch.
    pub(crate) ignored: usize,
    pub(crate) self_loops: usize,
    /// How many different vertices there may be. Low ones are hubs.
    span: u32,
    /// What a weight may be; none if there are no weights.
    weights: &'static [f64],
}

impl GraphModel {
    /// About `edges` random edges, directed or not, weighted or not, and the same in either family of store.
    pub(crate) fn random<B: Backend>(backend: &B, span: u32, edges: usize, rng: &mut impl Rng) -> (Self, Graph<B>) {
        let weights = *[&[][..], &[0.0, 0.0, 1.0], &[0.0, 0.1, 0.7, 1.0, 3.0, 1e-20, 1e9]].choose(rng).unwrap();
        let mut model = Self { directed: rng.random(), span, weights, ..Self::default() };
        let mut data = GraphData { directed: model.directed, ..GraphData::default() };
        for _ in 0..edges {
            let (ends, weight) = ([model.vertex(rng), model.vertex(rng)], weights.choose(rng).copied());
            data.edges.push(ends);
            data.weights.extend(weight);
            model.insert(ends, weight);
        }
        let storage = if rng.random() { Storage::Dcsr } else { Storage::Blocks };
        (model, Graph::from_data(backend.clone(), &data, storage).unwrap())
    }

    /// Carries out `len` random operations, and returns them. Some batches only insert, and some only delete.
    pub(crate) fn batch(&mut self, len: usize, rng: &mut impl Rng) -> EdgeBatch {
        let (mut batch, mut known) = (EdgeBatch::new(), Vec::from_iter(self.edges.keys().copied()));
        let kinds = [0..10, 11..20, 0..20, 0..22, 0..22].choose(rng).unwrap().clone();
        (self.ignored, self.self_loops) = (0, 0);
        for _ in 0..len {
            let (kind, mut ends) = (rng.random_range(kinds.clone()), [self.vertex(rng), self.vertex(rng)]);
            if let Some(&[from, to]) = known.choose(rng).filter(|_| (9..19).contains(&kind)) {
                ends = if rng.random_bool(0.8) { [from, to] } else { [to, from] };
            }
            let [from, to] = ends;
            match kind {
                0..11 => {
                    let weight = self.weights.choose(rng).copied().filter(|_| rng.random_bool(0.8));
                    match weight {
                        Some(weight) => batch.insert_weighted(from, to, weight),
                        None => batch.insert(from, to),
                    }
                    self.insert(ends, weight);
                    known.push(ends);
                }
                11..20 => {
                    batch.delete(from, to);
                    self.ignored += usize::from(self.edges.remove(&self.key(ends)).is_none());
                }
                20 => {
                    batch.insert_vertex(from);
                    self.vertices.insert(from);
                }
                _ if len > 100 && rng.random_bool(0.9) => {}
                _ => {
                    batch.delete_vertex(from);
                    self.ignored += usize::from(!self.vertices.remove(&from));
                    self.edges.retain(|ends, _| !ends.contains(&from));
                }
            }
        }
        batch
    }

    pub(crate) fn key(&self, [from, to]: [Vertex; 2]) -> [Vertex; 2] {
        if self.directed || from < to { [from, to] } else { [to, from] }
    }

    fn vertex(&self, rng: &mut impl Rng) -> Vertex {
        let below = if rng.random() { self.span } else { rng.random_range(1..=self.span) };
        rng.random_range(0..below).wrapping_mul(1_000_003)
    }

    fn insert(&mut self, ends: [Vertex; 2], weight: Option<f64>) {
        self.vertices.extend(ends);
        if ends[0] == ends[1] {
            self.self_loops += 1;
        } else {
            let stored = self.edges.entry(self.key(ends)).or_insert(1.0);
            *stored = weight.unwrap_or(*stored);
        }
    }
}
