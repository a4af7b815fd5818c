//! What the algorithms ask of the stores, one family of kernels a module.

mod motifs;
mod sets;
mod splitter;
mod traversal;
mod triangles;
