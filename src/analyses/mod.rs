//! The table of analyses, from which the program makes its commands and the Python package its native half.
//!
//! Each module describes one analysis, or a family, under the feature `frontend`. A result that runs on the CPU alone
//! can live here whole, and is then exported from here: see "Adding a result" in `docs/architecture.md`.

mod candidates;
mod counts;
mod motifs;
mod paths;
mod structure;
mod temporal;
mod triads;
mod truss;
mod walks;

/// Every analysis, in the order of the program's help.
#[cfg(feature = "frontend")]
#[doc(hidden)]
pub const ANALYSES: &[crate::frontend::Description] = &[
    motifs::MOTIFS,
    temporal::TEMPORAL,
    triads::TRIADS,
    triads::TRIANGLES,
    truss::TRUSS,
    structure::CORES,
    structure::COMPONENTS,
    paths::BFS,
    paths::SHORTEST_PATHS,
    walks::PAGERANK,
    paths::BETWEENNESS,
    structure::INDEPENDENT_SET,
    walks::ADSORPTION,
];
