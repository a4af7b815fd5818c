//! Back ends, stores, and what they are built from.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Index;
use std::panic::UnwindSafe;

#[cfg(feature = "cuda")]
use hypertide::Cuda;
use hypertide::{
    Analysis, Applied, Backend, Batch, Chains, Cpu, EdgeBatch, Graph, GraphData, Hyperedge, Hypergraph, HypergraphData,
    Key, Lists, Monitor, Result, Storage, Vertex,
};

use super::Plain;

implements!(Storage: Plain, Clone, Copy, Debug, Default, PartialEq, Eq);

const _: [Storage; 2] = [Storage::Dcsr, Storage::Blocks];

implements!(Chains: Plain, Clone, Copy, Debug, Default, PartialEq, Eq);

fn chains_fields(it: Chains) {
    let _: u32 = it.min_weight;
    let _: u32 = it.max_depth;
    let _: u32 = it.chunks;
}

fn chains() {
    let _: fn() -> Chains = Chains::new;
    let _: fn(Chains, u32) -> Chains = Chains::min_weight;
    let _: fn(Chains, u32) -> Chains = Chains::max_depth;
    let _: fn(Chains, u32) -> Chains = Chains::chunks;
}

implements!(Cpu: Plain, Clone, Copy, Debug, Default);

#[cfg(feature = "cuda")]
implements!(Cuda: Send, Sync, Unpin, Clone, Debug);

#[cfg(feature = "cuda")]
fn cuda() {
    let _: fn(usize) -> Result<Cuda> = Cuda::new;
    let _: fn(Cuda, usize, usize, usize) -> Cuda = Cuda::reserve;
    let _: fn(&Cuda) -> &str = Cuda::name;
}

implements!(Graph<Cpu>: Send, Sync, Unpin, UnwindSafe, Clone, Debug);
#[cfg(feature = "cuda")]
implements!(Graph<Cuda>: Send, Sync, Unpin, Debug);

fn graph<B: Backend>() {
    let _: fn(B, &GraphData, Storage) -> Result<Graph<B>> = Graph::from_data;
    let _: fn(&Graph<B>) -> Result<GraphData> = Graph::to_data;
    let _: fn(&mut Graph<B>, &EdgeBatch) -> Result<Applied> = Graph::apply;
    let _: fn(&Graph<B>) -> usize = Graph::vertex_count;
    let _: fn(&Graph<B>) -> usize = Graph::edge_count;
    let _: fn(&Graph<B>) -> usize = Graph::self_loops_dropped;
    let _: fn(&Graph<B>) -> usize = Graph::bytes;
    let _: fn(&Graph<B>) -> bool = Graph::is_directed;
    let _: fn(&Graph<B>) -> Storage = Graph::storage;
    let _: fn(&Graph<B>) -> &B = Graph::backend;
    let _: fn(&Graph<B>) -> Vec<u32> = Graph::vertices;
    let _: fn(&Graph<B>, u32) -> bool = Graph::has_vertex;
    let _: fn(&Graph<B>, u32) -> Result<usize> = Graph::degree;
    let _: fn(&Graph<B>) -> Result<usize> = Graph::max_degree;
    let _: fn(&Graph<B>, u32) -> Result<Vec<u32>> = Graph::neighbours;
    let _: fn(&Graph<B>, u32) -> Result<Vec<u32>> = Graph::predecessors;
    let _: fn(&Graph<B>, u32, u32) -> Result<bool> = Graph::has_edge;
    let _: fn(&Graph<B>, u32, u32) -> Result<Option<f64>> = Graph::weight;

    fn from_edges<B: Backend, E: Into<[u32; 2]>>(backend: B, edges: impl IntoIterator<Item = E>) -> Result<Graph<B>> {
        Graph::from_edges(backend, edges)
    }

    fn compute<B: Backend, A: Analysis<Graph<B>>>(it: &Graph<B>, analysis: A) -> Result<A::Output> {
        Graph::compute(it, analysis)
    }

    fn compute_with<B: Backend, A: Analysis<Graph<B>>>(
        it: &Graph<B>,
        analysis: A,
        monitor: &Monitor,
    ) -> Result<A::Output> {
        Graph::compute_with(it, analysis, monitor)
    }
}

implements!(GraphData: Plain, Clone, Debug, Default, PartialEq);

fn graph_data_fields(it: GraphData) {
    let _: bool = it.directed;
    let _: Vec<[u32; 2]> = it.edges;
    let _: Vec<u32> = it.vertices;
    let _: Vec<f64> = it.weights;
    let _: Vec<Option<i64>> = it.times;
}

fn graph_data() {
    let _: fn(&GraphData) -> HypergraphData = GraphData::to_pairs;
}

implements!(Hyperedge: Plain, Clone, Copy, Debug, Display, PartialEq, Eq, PartialOrd, Ord, Hash);

fn hyperedge() {
    let _: fn(u64) -> Hyperedge = Hyperedge::from_arrival;
    let _: fn(Hyperedge) -> u64 = Hyperedge::arrival;
}

implements!(Hypergraph<Cpu>: Send, Sync, Unpin, Clone, Debug);
#[cfg(feature = "cuda")]
implements!(Hypergraph<Cuda>: Send, Sync, Unpin, Debug);

fn hypergraph_along_chains() {
    let _: fn(&Hypergraph<Cpu>, Chains) -> Result<Vec<(Hyperedge, Hyperedge, u32)>> = Hypergraph::hyperedge_overlaps;
    let _: fn(&Hypergraph<Cpu>, Chains) -> Result<Vec<(u32, u32, u32)>> = Hypergraph::vertex_overlaps;
    let _: fn(&Hypergraph<Cpu>, Chains, &[Hyperedge]) -> Result<Vec<Vec<Hyperedge>>> = Hypergraph::hyperedge_chains;
    let _: fn(&Hypergraph<Cpu>, Chains, &[u32]) -> Result<Vec<Vec<u32>>> = Hypergraph::vertex_chains;
    let _: fn(&mut Hypergraph<Cpu>, Chains) -> Result<()> = Hypergraph::lay_out;
    let _: fn(&mut Hypergraph<Cpu>, Option<Chains>) -> Result<()> = Hypergraph::schedule;
}

fn hypergraph<B: Backend>() {
    let _: fn(&Hypergraph<B>) -> usize = Hypergraph::vertex_count;
    let _: fn(&Hypergraph<B>) -> usize = Hypergraph::hyperedge_count;
    let _: fn(&Hypergraph<B>) -> usize = Hypergraph::pin_count;
    let _: fn(&Hypergraph<B>) -> Result<usize> = Hypergraph::max_size;
    let _: fn(&Hypergraph<B>) -> Result<usize> = Hypergraph::max_degree;
    let _: fn(&Hypergraph<B>) -> Vec<u32> = Hypergraph::vertices;
    let _: fn(&Hypergraph<B>) -> Vec<Hyperedge> = Hypergraph::hyperedges;
    let _: fn(&Hypergraph<B>, u32) -> bool = Hypergraph::has_vertex;
    let _: fn(&Hypergraph<B>, Hyperedge) -> bool = Hypergraph::has_hyperedge;
    let _: fn(&Hypergraph<B>, Key) -> Option<Hyperedge> = Hypergraph::find;
    let _: fn(&Hypergraph<B>, Hyperedge) -> Result<Key> = Hypergraph::key;
    let _: fn(&Hypergraph<B>, Hyperedge) -> Result<Option<i64>> = Hypergraph::time;
    let _: fn(&Hypergraph<B>, Hyperedge) -> Result<f64> = Hypergraph::weight;
    let _: fn(&Hypergraph<B>, Hyperedge) -> Result<Vec<u32>> = Hypergraph::members;
    let _: fn(&Hypergraph<B>, u32) -> Result<Vec<Hyperedge>> = Hypergraph::incident;
    let _: fn(&Hypergraph<B>, u32) -> Result<usize> = Hypergraph::degree;
    let _: fn(&Hypergraph<B>, Hyperedge) -> Result<Vec<Hyperedge>> = Hypergraph::neighbours;
    let _: fn(B) -> Result<Hypergraph<B>> = Hypergraph::new;
    let _: fn(B, &HypergraphData) -> Result<Hypergraph<B>> = Hypergraph::from_data;
    let _: fn(&Hypergraph<B>) -> Result<HypergraphData> = Hypergraph::to_data;
    let _: fn(&mut Hypergraph<B>, &Batch) -> Result<Applied> = Hypergraph::apply;
    let _: fn(&mut Hypergraph<B>, bool) -> Result<()> = Hypergraph::keep_line_graph;
    let _: fn(&Hypergraph<B>) -> usize = Hypergraph::bytes;

    fn from_edges<B: Backend, E: IntoIterator<Item = u32>>(
        backend: B,
        edges: impl IntoIterator<Item = E>,
    ) -> Result<Hypergraph<B>> {
        Hypergraph::from_edges(backend, edges)
    }

    fn compute<B: Backend, A: Analysis<Hypergraph<B>>>(it: &Hypergraph<B>, analysis: A) -> Result<A::Output> {
        Hypergraph::compute(it, analysis)
    }

    fn compute_with<B: Backend, A: Analysis<Hypergraph<B>>>(
        it: &Hypergraph<B>,
        analysis: A,
        monitor: &Monitor,
    ) -> Result<A::Output> {
        Hypergraph::compute_with(it, analysis, monitor)
    }
}

implements!(HypergraphData: Plain, Clone, Debug, Default, PartialEq);

fn hypergraph_data_fields(it: HypergraphData) {
    let _: Lists = it.members;
    let _: Vec<u32> = it.vertices;
    let _: Vec<Option<i64>> = it.times;
    let _: Vec<f64> = it.weights;
    let _: Vec<Key> = it.keys;
}

implements!(Key: Plain, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash);

implements!(Lists: Plain, Clone, Debug, Default, PartialEq, Eq);

fn lists() {
    let _: fn(Vec<usize>, Vec<u32>) -> Option<Lists> = Lists::from_parts;
    let _: fn(&Lists) -> usize = Lists::len;
    let _: fn(&Lists) -> bool = Lists::is_empty;
    let _: fn(&Lists) -> &[u32] = Lists::items;
    let _: fn(Lists) -> Lists = Lists::into_sets;

    fn push(it: &mut Lists, list: impl IntoIterator<Item = u32>) {
        Lists::push(it, list)
    }

    fn iter(it: &Lists) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        Lists::iter(it)
    }
}

const _: fn(Vertex) -> u32 = |vertex| vertex;
const _: fn(u64) -> Key = Key;
const _: fn(Key) -> u64 = |key| key.0;
implements!(Lists: Index<usize, Output = [u32]>);

fn data_from_some_fields(members: Lists, edges: Vec<[u32; 2]>) -> (HypergraphData, GraphData) {
    (HypergraphData { members, ..HypergraphData::default() }, GraphData { edges, ..GraphData::default() })
}

fn collected_lists<L: IntoIterator<Item = u32>>(lists: Vec<L>, more: Vec<L>) -> (Lists, HypergraphData) {
    (Lists::from_iter(lists), HypergraphData::from_iter(more))
}

fn collected_edges<E: Into<[u32; 2]>>(edges: Vec<E>) -> GraphData {
    GraphData::from_iter(edges)
}
