//! The library's tests, through its public API. Each body is written once and runs on every back end.

#[macro_use]
mod support;

mod analytics;
mod atomicity;
mod chains;
mod conventions;
#[cfg(feature = "cuda")]
mod cuda;
mod endurance;
mod faults;
#[cfg(feature = "io")]
mod files;
mod graph;
mod hypergraph;
mod own_results;
mod simulator;
mod triads;
mod truss;
mod windows;
