//! The line between algorithms and hardware.
//!
//! A call across it covers a whole batch, frontier or round, takes no closure, and leaves its state
//! in buffers that the back end owns, so that a GPU can stand on the other side. [`Backend`] names the
//! stores; each family of kernels is a small trait of its own.

mod chains;
mod edges;
mod estimates;
mod incidence;
mod instances;
mod motifs;
mod temporal;
mod traversal;
mod triads;
mod triangles;
mod truss;

use std::fmt::Debug;

pub use chains::{ChainKernels, Chains, Overlaps};
pub use edges::{Direction, EdgeChange, EdgeEdits, EdgeList, EdgeStore, Edit, Neighbours, Storage, Unexpected};
pub use estimates::{EstimateKernels, Sampling};
pub use incidence::{Change, Fate, IncidenceStore, Side, Update};
pub use instances::{Among, InstanceKernels, InstanceQuery, Listing, Triple};
pub use motifs::{HyperedgeMotifKernels, MotifKernels, SetMotifs, Shard, TERM_SCALE};
pub use temporal::{Events, TemporalKernels};
pub use traversal::{
    Advance, Convergence, Delta, Dependencies, Distances, Greedy, Kept, Kernel, KernelRepair, Labels, Levels, Peeling,
    Ranks, Run, Traversal, ValuePatch, Walk, check_strength, check_weights,
};
pub use triads::{PairLimit, TriadKernels, TriadSums};
pub use triangles::TriangleKernels;
pub use truss::{PinLevels, TrussKernels, TrussQuery};

use crate::{Lists, Result, Tasks};

/// Hardware that holds hypergraphs and graphs and computes on them.
///
/// Use it as a bound; only Hypertide's own crates implement it. Generic code says what it needs of a back end
/// with a bound such as `where Motifs: Analysis<Hypergraph<B>>`.
pub trait Backend: Clone + Debug + Send + Sync + 'static {
    /// The block store of a hypergraph.
    #[doc(hidden)]
    type Incidence: IncidenceStore;

    /// The store of a graph.
    #[doc(hidden)]
    type Edges: EdgeStore;

    /// How the host's part of building and of a batch is run.
    #[doc(hidden)]
    const HOST: Tasks = Tasks::IN_TURN;

    /// The memory that could still be taken, if that is known.
    #[doc(hidden)]
    fn free_bytes(&self) -> Option<u64> {
        None
    }

    /// Builds a block store whose hyperedge `i` is `members[i]`: ascending slots below `vertices`.
    #[doc(hidden)]
    fn build_incidence(&self, members: &Lists, vertices: usize) -> Result<Self::Incidence>;

    /// Builds the store of a graph.
    #[doc(hidden)]
    fn build_edges(&self, graph: &EdgeList, storage: Storage) -> Result<Self::Edges>;
}
