//! The block store: sorted lists in a flat arena of chained blocks, one schema for every mapping.

mod arcs;
mod arena;
mod edit;
mod lists;
mod manager;

pub(crate) use arcs::BlockArcs;
pub(crate) use edit::Edit;
pub(crate) use lists::BlockLists;
