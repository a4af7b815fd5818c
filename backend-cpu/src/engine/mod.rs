//! The engine under all traversals: one view of graphs and hypergraphs, and the loops over it.
//!
//! A [`Net`] has one or two sides of nodes, and a hop from each side to the next. Lists are read through
//! [`Adjacency`](crate::stores::Adjacency), and whole rounds are one of the loops in [`rounds`]. A hypergraph's lists
//! are seen through a [`View`], which may order each round along chains and report every access.

mod net;
pub(crate) mod rounds;
mod spread;
mod view;

pub(crate) use net::{Net, Node, Sided};
pub use spread::Way;
pub(crate) use view::View;
