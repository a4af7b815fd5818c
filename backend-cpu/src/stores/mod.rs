//! The stores: [`Incidence`] holds a hypergraph in [`blocks`], and [`Edges`] holds a graph in [`dcsr`], [`blocks`] or
//! a plain [`csr`]. Traversals read all of them through [`Adjacency`].

mod adjacency;
mod arcs;
mod blocks;
mod csr;
mod dcsr;
mod edges;
mod incidence;

pub(crate) use adjacency::Adjacency;
pub(crate) use blocks::BlockLists;
pub(crate) use edges::{Edges, Family, Sides, on_sides};
pub(crate) use incidence::Incidence;
