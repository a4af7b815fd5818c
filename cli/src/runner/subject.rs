//! What the runner needs of a store.

use std::borrow::Cow;

use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Backend, Batch, EdgeBatch, Graph, GraphData, Hypergraph, HypergraphData, Storage, Store, Vertex};

use super::feed::Change;
use crate::failure::{Result, warn};
use crate::flags::{self, Shared};

pub(crate) trait Subject: Store + Sized {
    type Backend;
    type Data<'a>;

    /// What a file of this kind is taken for.
    fn kind(read: Kind) -> Kind {
        read
    }

    /// What to build from. Getting it is part of reading, and is not timed.
    fn data(dataset: &Dataset) -> Result<Self::Data<'_>>;
    fn build(backend: Self::Backend, data: &Self::Data<'_>, flags: &Shared) -> hypertide::Result<Self>;
    fn batch(change: Change) -> Self::Batch;
    fn holds(&self, vertex: Vertex) -> bool;
    /// How many vertices, and how many hyperedges or edges.
    fn sizes(&self) -> [usize; 2];
    fn dataset(&self, kind: Kind, labels: Labels) -> Result<Dataset>;
}

pub(super) fn report_loops(loops: usize) {
    if loops > 0 {
        warn(format_args!("dropped {loops} self-loop{}; the vertices stay", if loops == 1 { "" } else { "s" }));
    }
}

fn graph_data(dataset: &Dataset) -> Result<GraphData> {
    let graph = dataset.to_graph()?;
    report_loops(graph.edges.iter().filter(|[from, to]| from == to).count());
    Ok(graph)
}

impl<B: Backend> Subject for Hypergraph<B> {
    type Backend = B;
    type Data<'a> = Cow<'a, HypergraphData>;

    fn kind(read: Kind) -> Kind {
        if read != Kind::DirectedGraph {
            return read;
        }
        warn("this command takes the graph as undirected, in its updates and snapshots too");
        Kind::Graph
    }

    fn data(dataset: &Dataset) -> Result<Self::Data<'_>> {
        Ok(match dataset.kind {
            Kind::Hypergraph => Cow::Borrowed(&dataset.data),
            _ => Cow::Owned(graph_data(dataset)?.to_pairs()),
        })
    }

    fn build(backend: B, data: &Self::Data<'_>, _: &Shared) -> hypertide::Result<Self> {
        Self::from_data(backend, data)
    }

    fn batch(change: Change) -> Batch {
        match change {
            Change::Hyperedges(batch) => batch,
            Change::Edges(batch) => batch.to_pairs(),
        }
    }

    fn holds(&self, vertex: Vertex) -> bool {
        self.has_vertex(vertex)
    }

    fn sizes(&self) -> [usize; 2] {
        [self.vertex_count(), self.hyperedge_count()]
    }

    fn dataset(&self, kind: Kind, labels: Labels) -> Result<Dataset> {
        let mut dataset = Dataset::from_hypergraph(self.to_data()?, labels);
        if kind != Kind::Hypergraph {
            dataset = Dataset::from_graph(dataset.to_graph()?, dataset.labels);
        }
        Ok(dataset)
    }
}

impl<B: Backend> Subject for Graph<B> {
    type Backend = B;
    type Data<'a> = GraphData;

    fn data(dataset: &Dataset) -> Result<GraphData> {
        graph_data(dataset)
    }

    fn build(backend: B, data: &GraphData, flags: &Shared) -> hypertide::Result<Self> {
        let storage = match flags.store {
            flags::Store::Dcsr => Storage::Dcsr,
            flags::Store::Blocks => Storage::Blocks,
        };
        Self::from_data(backend, data, storage)
    }

    fn batch(change: Change) -> EdgeBatch {
        match change {
            Change::Edges(batch) => batch,
            Change::Hyperedges(_) => unreachable!("a graph's feed gives edges"),
        }
    }

    fn holds(&self, vertex: Vertex) -> bool {
        self.has_vertex(vertex)
    }

    fn sizes(&self) -> [usize; 2] {
        [self.vertex_count(), self.edge_count()]
    }

    fn dataset(&self, _: Kind, labels: Labels) -> Result<Dataset> {
        Ok(Dataset::from_graph(self.to_data()?, labels))
    }
}
