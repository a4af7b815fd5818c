//! The analytics that graphs and hypergraphs share, each written once for both and for every back end.

mod adsorption;
mod betweenness;
mod components;
mod cores;
mod independent_set;
mod network;
mod pagerank;
mod paths;
mod traversal;

pub use adsorption::{Adsorption, LabelShares};
pub use betweenness::Betweenness;
pub use components::{Components, Partition};
pub use cores::Cores;
pub use independent_set::{IndependentSet, VertexSet};
pub use network::Network;
pub use pagerank::{PageRank, Ranking};
pub use paths::{Bfs, Reach, ShortestPaths};
