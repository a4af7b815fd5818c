//! Hypertide's algorithms, each written once for every back end.
//!
//! Users depend on the `hypertide` crate, which re-exports what is meant for them.

mod analysis;
mod analytics;
mod change;
mod estimates;
pub mod generate;
mod graph;
mod hypergraph;
mod live;
mod motifs;
mod null_model;
mod pair_limit;
mod per_vertex;
#[cfg(feature = "serde")]
mod serialized;
mod sets;
mod store;
mod temporal;
mod tracked;
mod triads;
mod truss;
mod window;

use analysis::Repaired;
pub use analysis::{Analysis, Patch, Repair, Started};
pub use analytics::{
    Adsorption, Betweenness, Bfs, Components, Cores, IndependentSet, LabelShares, Network, PageRank, Partition,
    Ranking, Reach, ShortestPaths, VertexSet,
};
pub use change::{HyperedgeChange, NetChange};
pub use estimates::{Estimated, Estimates, SignificanceEstimates};
pub use graph::{Graph, GraphView, TriangleCounts, Triangles};
pub use hypergraph::{Hypergraph, HypergraphPlan, LineGraph, SLineGraph};
pub use live::Live;
pub use motifs::{
    Around, CandidateCounts, CandidateMotifs, HyperedgeMotifCounts, HyperedgeMotifs, Instance, InstanceListing,
    Instances, MotifCounts, MotifSignificance, Motifs, SampledInstances, Significance,
};
pub use null_model::{NullModel, RandomSets, profile, significance};
pub use per_vertex::PerVertex;
use per_vertex::VertexPatch;
pub use sets::{SetChange, SetFamily};
pub use store::{Applied, Store, Transaction};
pub use temporal::{Temporal, TemporalCounts, Ties};
pub use tracked::{Strategy, Tracked};
pub use triads::{TriadCounts, Triads};
pub use truss::{FixedTruss, Truss, TrussPins, Trussness};
pub use window::{Position, Stream, Window};
