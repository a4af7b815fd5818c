//! The block store: sorted lists in a flat arena of linked blocks, one schema for every mapping.

mod arena;
mod edit;
mod incidence;
mod lists;
mod manager;

pub(crate) use edit::Edit;
pub(crate) use incidence::Incidence;
pub(crate) use lists::BlockLists;
