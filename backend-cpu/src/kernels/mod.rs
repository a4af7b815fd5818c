//! What the algorithms ask of the stores, one family of kernels a module.

mod chains;
mod estimates;
mod motifs;
#[cfg(test)]
mod padding_tests;
mod pairs;
mod sets;
mod splitter;
mod temporal;
mod traversal;
mod triads;
mod triangles;
mod truss;

pub use self::motifs::MotifMethod;
