pub(crate) mod model;
mod store;
mod triangles;
