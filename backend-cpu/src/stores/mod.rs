//! The stores: [`Incidence`] holds a hypergraph in [`blocks`], and [`Edges`] holds a graph in [`dcsr`], [`blocks`],
//! [`hashed`] tables, [`levels`] or a plain [`csr`]. Traversals read all of them through [`Adjacency`]. A hypergraph's
//! store can also keep its [`Multiset`].

mod adjacency;
mod arcs;
mod blocks;
mod csr;
mod dcsr;
mod edges;
mod hashed;
mod incidence;
mod levels;
mod multiset;
#[cfg(all(test, not(loom)))]
mod tests;

pub(crate) use adjacency::Adjacency;
pub(crate) use blocks::BlockLists;
pub(crate) use edges::{Edges, Family, Sides, on_sides};
pub(crate) use incidence::Incidence;
pub(crate) use multiset::{Group, Multiset};
