//! What the algorithms ask of the stores, one family of kernels a module.

mod traversal;
mod triangles;
