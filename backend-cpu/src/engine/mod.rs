//! The engine under all traversals: one view of graphs and hypergraphs, and the loops over it.
//!
//! A [`Net`] has one or two sides of nodes, and a hop from each side to the next. Lists are read through
//! [`Adjacency`], and whole rounds are one of the loops in [`rounds`].

mod adjacency;
mod net;
pub(crate) mod rounds;

pub(crate) use adjacency::Adjacency;
pub(crate) use net::Net;
