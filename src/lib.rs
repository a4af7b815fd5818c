//! Exact motifs, trusses and analytics on hypergraphs and graphs that change.
//!
//! A [`Hypergraph`] or a [`Graph`] holds the data, on a back end such as [`Cpu`]. Its `compute` gives a
//! result once. [`Live`] takes the store over and keeps any number of results current:
//!
//! ```
//! use hypertide::{Batch, Cpu, Hypergraph, Live, Motifs};
//!
//! let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?);
//! let motifs = live.track(Motifs::new())?;
//! let mut batch = Batch::new();
//! batch.insert([3, 1]);
//! live.apply(&batch)?;
//! assert_eq!(live[motifs].total(), 1);
//! # Ok::<(), hypertide::Error>(())
//! ```
//!
//! | On | Analyses |
//! |---|---|
//! | Hypergraphs | [`Motifs`], [`HyperedgeMotifs`], [`Significance`], [`Temporal`], [`Triads`], [`Truss`], [`Simpliciality`], [`SLineGraph`] |
//! | Hypergraphs, behind the counts | [`Instances`], [`SampledInstances`], [`Around`] a vertex, [`CandidateMotifs`] |
//! | Hypergraphs, from a sample | [`Estimated`] h-motifs, significance and temporal motifs |
//! | Graphs | [`Triangles`] |
//! | Both | [`Bfs`], [`ShortestPaths`], [`Components`], [`Cores`], [`PageRank`], [`Betweenness`], [`IndependentSet`], [`Adsorption`] |
//! | Both, on the CPU | [`HigherOrder`] motifs, [`Clustering`], all [`Distances`], [`SComponents`], [`SBetweenness`] |
//!
//! A [`Window`] replays timed data, and a [`Stream`] takes events as they happen.
//! A result of your own implements [`Analysis`], and can then be tracked like these.
//!
//! Each analysis lists its own errors. Besides those, any may end in [`Error::Cancelled`] under a [`Monitor`], and in
//! [`Error::Device`] on a GPU. A **pin** is one vertex in one hyperedge; where a cost is given in pins, a graph's edge
//! counts as two. `docs/glossary.md` has the other terms.
//!
//! | Feature | Adds |
//! |---|---|
//! | `io`, on by default | The module `io`: file formats, ids that are strings, update files and pictures |
//! | `cuda` | The back end `Cuda`, which has never run on a GPU |
//! | `serde` | `Serialize` and `Deserialize` for stores, their data, handles and keys |
//! | `petgraph` | The module `petgraph`: conversions from and to petgraph 0.8 |
//!
//! What these pages show keeps working in later releases. What is hidden from them may change.

mod analyses;
pub mod engine;
#[cfg(feature = "frontend")]
#[doc(hidden)]
pub mod frontend;
#[cfg(feature = "petgraph")]
pub mod petgraph;

#[doc(inline)]
pub use hypertide_algos::generate;
#[cfg(feature = "io")]
#[doc(inline)]
pub use hypertide_io as io;
#[doc(inline)]
pub use hypertide_sim as sim;

// Back ends.
pub use hypertide_core::Backend;
pub use hypertide_cpu::Cpu;
#[cfg(feature = "cuda")]
pub use hypertide_cuda::Cuda;

// Stores, and what they are built from.
pub use hypertide_algos::{Graph, GraphView, Hypergraph, Store};
pub use hypertide_core::backend::{Chains, Storage};
pub use hypertide_core::{GraphData, Hyperedge, HypergraphData, Key, Lists, Vertex};

// Changes, and following them.
pub use hypertide_algos::{Applied, HyperedgeChange, Live, NetChange, Strategy, Stream, Tracked, Window};
pub use hypertide_core::backend::EdgeChange;
pub use hypertide_core::{Batch, EdgeBatch, Event, Insertion, Length, Target};

// Analyses.
pub use hypertide_algos::{
    Adsorption, Analysis, Around, Betweenness, Bfs, CandidateMotifs, Components, Cores, Estimated, FixedTruss,
    HyperedgeMotifs, IndependentSet, Instances, Motifs, NullModel, PageRank, SLineGraph, SampledInstances,
    ShortestPaths, Significance, Temporal, Ties, Triads, Triangles, Truss,
};

// Analyses of your own.
pub use hypertide_algos::Patch;
pub use hypertide_core::Outcome;

pub use self::analyses::*;

// Their results.
pub use hypertide_algos::{
    CandidateCounts, Estimates, HyperedgeMotifCounts, Instance, InstanceListing, LabelShares, LineGraph, MotifCounts,
    MotifSignificance, Partition, PerVertex, Ranking, Reach, SignificanceEstimates, TemporalCounts, TriadCounts,
    TriangleCounts, TrussPins, Trussness, VertexSet,
};

// Failing, progress and cancelling.
pub use hypertide_core::{DeviceError, Error, Forecast, Monitor, Progress, Result};

// For this project's own tests and benchmarks.
#[doc(hidden)]
pub use hypertide_core::backend::{
    EstimateKernels, HyperedgeMotifKernels, InstanceKernels, MotifKernels, TemporalKernels, TriadKernels, TrussKernels,
};
#[doc(hidden)]
pub use hypertide_cpu::MotifMethod;
#[cfg(feature = "cuda")]
#[doc(hidden)]
pub use hypertide_cuda::{Account, Launch, StandIn, Traffic};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = concat!(include_str!("../docs/analytics.md"), include_str!("../docs/estimates.md"), include_str!("../docs/graphs.md"))]
#[doc = include_str!("../docs/streams.md")]
struct Manual;
