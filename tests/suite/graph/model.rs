//! A graph as plainly as it can be written, which takes the same operations as a store.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{Backend, EdgeBatch, Graph, GraphData, Vertex};

use super::history::{EdgeOperation, Ends, GraphHistory};

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphModel {
    pub(crate) directed: bool,
    pub(crate) vertices: BTreeSet<Vertex>,
    /// In an undirected graph the lower end is first.
    pub(crate) edges: BTreeMap<[Vertex; 2], f64>,
    /// By the last batch.
    pub(crate) ignored: usize,
    pub(crate) self_loops: usize,
}

fn resolve(ends: Ends, known: &BTreeSet<[Vertex; 2]>) -> [Vertex; 2] {
    let near = |pair| known.range(pair..).chain(known).next().copied().unwrap_or(pair);
    match ends {
        Ends::These(pair) => pair,
        Ends::Near(pair) => near(pair),
        Ends::Reversed(pair) => [near(pair)[1], near(pair)[0]],
    }
}

impl GraphModel {
    /// The start of a history, as a model and as a store.
    pub(crate) fn build<B: Backend>(backend: &B, history: &GraphHistory) -> (Self, Graph<B>) {
        let mut model = Self { directed: history.directed, ..Self::default() };
        let mut data = GraphData { directed: history.directed, ..GraphData::default() };
        for &(ends, weight) in &history.start {
            data.edges.push(ends);
            data.weights.extend(weight);
            model.insert(ends, weight);
        }
        (model, Graph::from_data(backend.clone(), &data, history.storage).unwrap())
    }

    /// Carries out the operations, and returns the batch that does the same to a store.
    pub(crate) fn apply(&mut self, operations: &[EdgeOperation]) -> EdgeBatch {
        let (mut batch, mut known) = (EdgeBatch::new(), BTreeSet::from_iter(self.edges.keys().copied()));
        (self.ignored, self.self_loops) = (0, 0);
        for &operation in operations {
            match operation {
                EdgeOperation::Insert(ends, weight) => {
                    let [from, to] = resolve(ends, &known);
                    match weight {
                        Some(weight) => batch.insert_weighted(from, to, weight),
                        None => batch.insert(from, to),
                    }
                    self.insert([from, to], weight);
                    known.insert([from, to]);
                }
                EdgeOperation::Delete(ends) => {
                    let [from, to] = resolve(ends, &known);
                    batch.delete(from, to);
                    self.ignored += usize::from(self.edges.remove(&self.key([from, to])).is_none());
                }
                EdgeOperation::InsertVertex(vertex) => {
                    batch.insert_vertex(vertex);
                    self.vertices.insert(vertex);
                }
                EdgeOperation::DeleteVertex(vertex) => {
                    batch.delete_vertex(vertex);
                    self.ignored += usize::from(!self.vertices.remove(&vertex));
                    self.edges.retain(|ends, _| !ends.contains(&vertex));
                }
            }
        }
        batch
    }

    pub(crate) fn key(&self, [from, to]: [Vertex; 2]) -> [Vertex; 2] {
        if self.directed || from < to { [from, to] } else { [to, from] }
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
