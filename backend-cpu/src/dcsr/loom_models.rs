//! Models of the shipped code under loom.
