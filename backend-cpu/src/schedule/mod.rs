//! The order in which a round visits a hypergraph's nodes, and the [`trace`] that it leaves for the simulator.
//!
//! The order follows the chains of an overlap graph, which `docs/chains.md` describes.

mod chains;
mod overlap;
pub mod trace;

use std::sync::Arc;

pub(crate) use self::chains::OverlapGraph;
pub(crate) use self::overlap::heaviest;
use self::trace::Tracer;

/// How the engine walks a hypergraph. It changes no result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    /// For each side, the overlap graph along whose chains each round runs.
    pub(crate) overlaps: Option<Arc<[OverlapGraph; 2]>>,
    pub(crate) tracer: Option<Arc<dyn Tracer>>,
}
