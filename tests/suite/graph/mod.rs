pub(crate) mod history;
pub(crate) mod model;
mod store;
mod triangles;
mod views;
