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
//! | Hypergraphs | [`Motifs`], [`HyperedgeMotifs`], [`Significance`], [`Temporal`], [`Triads`], [`Truss`] |
//! | Graphs | [`Triangles`] |
//! | Both | [`Bfs`], [`ShortestPaths`], [`Components`], [`Cores`], [`PageRank`], [`Betweenness`], [`IndependentSet`], [`Adsorption`] |

pub mod engine;

#[doc(inline)]
pub use hypertide_algos::generate;
#[cfg(feature = "petgraph")]
pub mod petgraph;

pub use hypertide_algos::{
    Adsorption, Betweenness, Bfs, Components, Cores, Graph, IndependentSet, LabelShares, PageRank, Partition,
    PerVertex, Ranking, Reach, ShortestPaths, TriangleCounts, Triangles, VertexSet,
};
pub use hypertide_algos::{Analysis, Applied, Hypergraph, Live, Store, Strategy, Tracked};
pub use hypertide_algos::{Event, Window};
pub use hypertide_algos::{FixedTruss, Truss, TrussPins, Trussness};
pub use hypertide_algos::{
    HyperedgeMotifCounts, HyperedgeMotifs, MotifCounts, MotifSignificance, Motifs, Significance,
};
pub use hypertide_algos::{LineGraph, SLineGraph};
pub use hypertide_algos::{Temporal, TemporalCounts, Ties, TriadCounts, Triads};
pub use hypertide_core::DeviceError;
pub use hypertide_core::backend::{Chains, Storage};
pub use hypertide_core::backend::{HyperedgeMotifKernels, MotifKernels, TemporalKernels, TriadKernels, TrussKernels};
pub use hypertide_core::{
    Backend, Batch, EdgeBatch, Error, Hyperedge, Insertion, Key, Monitor, Progress, Result, Target, Vertex,
};
pub use hypertide_core::{GraphData, HypergraphData, Lists};
pub use hypertide_cpu::Cpu;
#[cfg(feature = "cuda")]
pub use hypertide_cuda::{Cuda, Traffic};
#[cfg(feature = "io")]
#[doc(inline)]
pub use hypertide_io as io;
#[doc(inline)]
pub use hypertide_sim as sim;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
