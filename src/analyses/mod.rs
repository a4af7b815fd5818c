//! The table of analyses, from which the program makes its commands and the Python package its native half.
//!
//! Each module describes one analysis, or a family, under the feature `frontend`. A result that runs on the CPU alone
//! can live here whole, and is then exported from here: see "Adding a result" in `docs/architecture.md`.

mod candidates;
mod clustering;
mod counts;
mod distances;
mod higher_order;
mod motifs;
mod paths;
mod s_walks;
mod simpliciality;
mod structure;
mod temporal;
mod triads;
mod truss;
mod walks;

pub use self::clustering::{Clustering, Coefficients};
pub use self::distances::{DistanceSummary, Distances};
pub use self::higher_order::{HigherOrder, HigherOrderCounts, HigherOrderProfile, HigherOrderSignificance};
pub use self::s_walks::{SBetweenness, SComponents};
pub use self::simpliciality::{Simpliciality, SimplicialityScores};

/// Every analysis, in the order of the program's help.
#[cfg(feature = "frontend")]
#[doc(hidden)]
pub const ANALYSES: &[crate::frontend::Description] = &[
    motifs::MOTIFS,
    temporal::TEMPORAL,
    higher_order::HIGHER_ORDER,
    triads::TRIADS,
    triads::TRIANGLES,
    truss::TRUSS,
    clustering::CLUSTERING,
    simpliciality::SIMPLICIALITY,
    structure::CORES,
    structure::COMPONENTS,
    paths::BFS,
    paths::SHORTEST_PATHS,
    distances::DISTANCES,
    walks::PAGERANK,
    paths::BETWEENNESS,
    structure::INDEPENDENT_SET,
    walks::ADSORPTION,
];
