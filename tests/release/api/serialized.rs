//! The feature `serde`.

#[cfg(feature = "cuda")]
use hypertide::Cuda;
use hypertide::{Backend, Cpu, Graph, GraphData, Hyperedge, Hypergraph, HypergraphData, Key, Lists};
use serde::Serialize;
use serde::de::DeserializeOwned;

implements!(Graph<Cpu>: Serialize, DeserializeOwned);
#[cfg(feature = "cuda")]
implements!(Graph<Cuda>: Serialize);
implements!(GraphData: Serialize, DeserializeOwned);
implements!(Hyperedge: Serialize, DeserializeOwned);
implements!(Hypergraph<Cpu>: Serialize, DeserializeOwned);
#[cfg(feature = "cuda")]
implements!(Hypergraph<Cuda>: Serialize);
implements!(HypergraphData: Serialize, DeserializeOwned);
implements!(Key: Serialize, DeserializeOwned);
implements!(Lists: Serialize, DeserializeOwned);

fn written<B: Backend>(hypergraph: Hypergraph<B>, graph: Graph<B>) -> impl Serialize {
    (hypergraph, graph)
}

fn read<B: Backend + Default>(hypergraph: Hypergraph<B>, graph: Graph<B>) -> impl DeserializeOwned {
    (hypergraph, graph)
}
