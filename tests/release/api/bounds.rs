//! The traits `Backend`, `Store` and `Analysis`: who implements them, and what generic code may rely on.

use std::fmt::Debug;

#[cfg(feature = "cuda")]
use hypertide::Cuda;
use hypertide::{
    Adsorption, Analysis, Applied, Backend, Batch, Betweenness, Bfs, Components, Cores, Cpu, EdgeBatch, FixedTruss,
    Graph, HyperedgeMotifCounts, HyperedgeMotifs, Hypergraph, IndependentSet, LabelShares, LineGraph, Live,
    MotifCounts, MotifSignificance, Motifs, PageRank, Partition, PerVertex, Ranking, Reach, Result, SLineGraph,
    ShortestPaths, Significance, Store, Temporal, TemporalCounts, TriadCounts, Triads, TriangleCounts, Triangles,
    Truss, TrussPins, Trussness, VertexSet,
};

/// The analyses that run on both kinds of store.
macro_rules! analytics {
    ($store:ty) => {
        analyses!($store:
            Adsorption => LabelShares,
            Betweenness => PerVertex<f64>,
            Bfs => Reach<u32>,
            Components => Partition,
            Cores => PerVertex<u32>,
            IndependentSet => VertexSet,
            PageRank => Ranking,
            ShortestPaths => Reach<f64>,
        );
    };
}

/// What every back end runs.
macro_rules! backend {
    ($backend:ty) => {
        implements!($backend: Backend);
        analytics!(Hypergraph<$backend>);
        analytics!(Graph<$backend>);
        analyses!(Graph<$backend>: Triangles => TriangleCounts);
        analyses!(Hypergraph<$backend>:
            FixedTruss => TrussPins,
            HyperedgeMotifs => HyperedgeMotifCounts,
            Motifs => MotifCounts,
            Significance => MotifSignificance,
            Temporal => TemporalCounts,
            Triads => TriadCounts,
            Truss => Trussness,
        );
    };
}

backend!(Cpu);
#[cfg(feature = "cuda")]
backend!(Cuda);
analyses!(Hypergraph<Cpu>: SLineGraph => LineGraph);

fn any_backend<B: Backend>(backend: B) -> impl Clone + Debug + Send + Sync + 'static {
    backend
}

fn hypergraph_on_any_backend<B: Backend>(hypergraph: Hypergraph<B>) -> impl Store<Batch = Batch> {
    hypergraph
}

fn graph_on_any_backend<B: Backend>(graph: Graph<B>) -> impl Store<Batch = EdgeBatch> {
    graph
}

fn any_store<S: Store>(store: S, live: Live<S>) -> impl Send + Sync + 'static {
    (store, live)
}

fn any_analysis<S: Store, A: Analysis<S>>(analysis: A, output: A::Output) -> impl Send + Sync + 'static {
    (analysis, output)
}

fn followed<S: Store, A: Analysis<S>>(
    store: S,
    analysis: A,
    batch: &S::Batch,
    read: fn(&A::Output),
) -> Result<Applied> {
    let mut live = Live::new(store);
    let tracked = live.track(analysis)?;
    read(&live[tracked]);
    live.apply(batch)
}

/// This is how the docs of `Backend` tell generic code to say what it needs.
fn counted<B: Backend>(hypergraph: &Hypergraph<B>) -> Result<u128>
where
    Motifs: Analysis<Hypergraph<B>, Output = MotifCounts>,
{
    Ok(hypergraph.compute(Motifs::new())?.total())
}
