//! The host's side of each family of kernels: buffers and launches.

mod motifs;
mod traversal;
mod triads;
mod triangles;
mod truss;
