//! The library's tests, through its public API. Those in `on_every_backend!` have one body, which runs on each back
//! end.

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
mod measures;
mod net_change;
mod own_results;
mod simulator;
mod streams;
mod triads;
mod truss;
mod windows;
