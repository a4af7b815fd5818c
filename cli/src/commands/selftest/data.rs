//! The generated stores of the self-test, and their batches.

use hypertide::frontend::{AnyBackend, AnyBatch, AnyLive};
use hypertide::{Batch, EdgeBatch, GraphData, HypergraphData, Key, Result, Storage, Vertex, generate};

/// The kinds of store that a case runs on.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Hypergraph,
    /// An undirected graph in the packed memory array.
    Graph,
    /// A directed graph in the block store.
    Digraph,
    /// An undirected graph in hash tables.
    Hashed,
    /// A directed graph in levels.
    Levels,
}

/// A vertex that every store has and no batch removes.
pub(super) const SOURCE: Vertex = 0;

/// The most hyperedges or edges that a batch inserts.
const BATCH: u32 = 200;

pub(super) struct Data {
    size: u32,
    hypergraph: HypergraphData,
    graph: GraphData,
}

fn weight(at: usize) -> f64 {
    (1 + at % 7) as f64 / 2.0
}

impl Data {
    /// A hypergraph of `size` hyperedges and a graph of four times as many edges, both with hubs and weights.
    pub(super) fn new(size: u32) -> Result<Self> {
        let mut hypergraph = generate::power_law(size, size, 3 * size, 1)?;
        hypergraph.times = (0..size).map(|at| Some(i64::from(at / 2))).collect();
        hypergraph.weights = (0..size as usize).map(weight).collect();
        hypergraph.vertices.push(SOURCE);
        let mut graph = generate::rmat(size.ilog2(), 4 * size, 1)?;
        graph.weights = (0..graph.edges.len()).map(weight).collect();
        graph.vertices.push(SOURCE);
        Ok(Self { size, hypergraph, graph })
    }

    pub(super) fn build(&self, kind: Kind, backend: &AnyBackend) -> Result<AnyLive> {
        let directed = || GraphData { directed: true, ..self.graph.clone() };
        match kind {
            Kind::Hypergraph => backend.hypergraph(&self.hypergraph),
            Kind::Graph => backend.graph(&self.graph, Storage::Dcsr),
            Kind::Digraph => backend.graph(&directed(), Storage::Blocks),
            Kind::Hashed => backend.graph(&self.graph, Storage::Hashed),
            Kind::Levels => backend.graph(&directed(), Storage::Levels),
        }
    }

    /// A batch that inserts, one that deletes, and one with a negative weight, which some results refuse and the store
    /// must then take back.
    pub(super) fn batches(&self, kind: Kind) -> Result<[AnyBatch; 3]> {
        let (size, count) = (self.size, BATCH.min(self.size / 8));
        if let Kind::Hypergraph = kind {
            let [mut more, mut fewer, mut negative] = [(); 3].map(|()| Batch::new());
            for (set, at) in generate::power_law(size + 9, count, 3 * count, 2)?.members.iter().zip(0..) {
                more.insert(set.iter().copied()).time(at * i64::from(size / count / 2)).weight(weight(at as usize));
            }
            self.hypergraph.members.iter().take(count as usize).for_each(|set| fewer.delete(set.iter().copied()));
            more.add_pins(Key(u64::from(size) - 1), [SOURCE, size + 9]);
            fewer.delete_vertex(1);
            negative.insert([SOURCE, 2]).time(0).weight(-1.0);
            return Ok([more, fewer, negative].map(AnyBatch::Hyperedges));
        }
        let [mut more, mut fewer, mut negative] = [(); 3].map(|()| EdgeBatch::new());
        for (at, [from, to]) in generate::rmat(size.ilog2() + 1, count, 2)?.edges.into_iter().enumerate() {
            more.insert_weighted(from, to, weight(at));
        }
        self.graph.edges.iter().take(count as usize).for_each(|&[from, to]| fewer.delete(from, to));
        // A new vertex gains edges and loses most of them, so that its hash table moves to a smaller one.
        (4..20).for_each(|other| more.insert(2 * size, other));
        (4..16).for_each(|other| fewer.delete(2 * size, other));
        fewer.delete_vertex(3);
        negative.insert_weighted(SOURCE, 2, -1.0);
        Ok([more, fewer, negative].map(AnyBatch::Edges))
    }
}
