//! What the algorithms ask of the stores, one family of kernels a module.

mod chains;
mod estimates;
mod motifs;
mod pairs;
mod sets;
mod splitter;
mod temporal;
mod traversal;
mod triads;
mod triangles;
mod truss;

pub use self::motifs::MotifMethod;
