//! The analyses and their options.

use std::fmt::Debug;

#[cfg(feature = "cuda")]
use hypertide::Cuda;
use hypertide::{
    Adsorption, Betweenness, Bfs, Components, Cores, Cpu, FixedTruss, HyperedgeMotifs, Hypergraph, IndependentSet,
    Monitor, MotifCounts, Motifs, PageRank, Result, SLineGraph, ShortestPaths, Significance, Temporal, Ties, Triads,
    Triangles, Truss,
};

use super::Plain;

implements!(Ties: Plain, Clone, Copy, Debug, Default, PartialEq, Eq);

const _: [Ties; 2] = [Ties::Order, Ties::Skip];

implements!(Adsorption: Plain, Clone, Debug);

fn adsorption() {
    let _: fn(Adsorption, f64) -> Adsorption = Adsorption::damping;
    let _: fn(Adsorption, f64) -> Adsorption = Adsorption::tolerance;

    fn new(seeds: impl IntoIterator<Item = (u32, u32)>) -> Adsorption {
        Adsorption::new(seeds)
    }

    fn weighted(seeds: impl IntoIterator<Item = (u32, u32, f64)>) -> Adsorption {
        Adsorption::weighted(seeds)
    }
}

implements!(Betweenness: Plain, Clone, Copy, Debug, Default);

fn betweenness() {
    let _: fn() -> Betweenness = Betweenness::new;
    let _: fn(Betweenness, u32) -> Betweenness = Betweenness::source;
}

implements!(Bfs: Plain, Clone, Copy, Debug);

fn bfs() {
    let _: fn(u32) -> Bfs = Bfs::new;
}

implements!(Components: Plain, Clone, Copy, Debug, Default);

fn components() {
    let _: fn() -> Components = Components::new;
}

implements!(Cores: Plain, Clone, Copy, Debug, Default);

fn cores() {
    let _: fn() -> Cores = Cores::new;
}

implements!(FixedTruss: Plain, Clone, Copy, Debug);

implements!(HyperedgeMotifs: Plain, Clone, Copy, Debug, Default);

fn hyperedge_motifs() {
    let _: fn() -> HyperedgeMotifs = HyperedgeMotifs::new;
}

implements!(IndependentSet: Plain, Clone, Copy, Debug, Default);

fn independent_set() {
    let _: fn() -> IndependentSet = IndependentSet::new;
    let _: fn(IndependentSet, u64) -> IndependentSet = IndependentSet::seed;
}

implements!(Motifs: Plain, Clone, Copy, Debug, Default);

fn motifs() {
    let _: fn() -> Motifs = Motifs::new;
    let _: fn(Motifs, u32, u32) -> Motifs = Motifs::shard;
}

implements!(PageRank: Plain, Clone, Copy, Debug, Default);

fn page_rank() {
    let _: fn() -> PageRank = PageRank::new;
    let _: fn(PageRank, f64) -> PageRank = PageRank::damping;
    let _: fn(PageRank, f64) -> PageRank = PageRank::tolerance;
    let _: fn(PageRank, u32) -> PageRank = PageRank::source;
    let _: fn(PageRank, usize) -> PageRank = PageRank::iterations;
}

implements!(SLineGraph: Plain, Clone, Copy, Debug);

fn s_line_graph() {
    let _: fn(u32) -> SLineGraph = SLineGraph::new;
    let _: fn(SLineGraph, usize) -> SLineGraph = SLineGraph::limit;
}

implements!(ShortestPaths: Plain, Clone, Copy, Debug);

fn shortest_paths() {
    let _: fn(u32) -> ShortestPaths = ShortestPaths::new;
}

implements!(Significance: Plain, Clone, Copy, Debug);

fn significance() {
    let _: fn(u32) -> Significance = Significance::new;
    let _: fn(Significance, u64) -> Significance = Significance::seed;
    let _: fn(&Significance, &Hypergraph<Cpu>, u32, &Monitor) -> Result<MotifCounts> = Significance::sample;
    #[cfg(feature = "cuda")]
    let _: fn(&Significance, &Hypergraph<Cuda>, u32, &Monitor) -> Result<MotifCounts> = Significance::sample;
}

implements!(Temporal: Plain, Clone, Copy, Debug);

fn temporal() {
    let _: fn(i64) -> Temporal = Temporal::new;
    let _: fn(Temporal, Ties) -> Temporal = Temporal::ties;
}

implements!(Triads: Plain, Clone, Copy, Debug, Default);

fn triads() {
    let _: fn() -> Triads = Triads::new;
    let _: fn(Triads, u64) -> Triads = Triads::max_pairs;
}

implements!(Triangles: Plain, Clone, Copy, Debug, Default);

fn triangles() {
    let _: fn() -> Triangles = Triangles::new;
}

implements!(Truss: Plain, Clone, Copy, Debug, Default);

fn truss() {
    let _: fn() -> Truss = Truss::new;
    let _: fn(Truss, u32) -> Truss = Truss::k_in;
    let _: fn(Truss, u64) -> Truss = Truss::max_pairs;
    let _: fn(Truss, u64) -> FixedTruss = Truss::k_out;
}
