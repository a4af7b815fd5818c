//! The kernels that find which hyperedges, or vertices, overlap.

use super::Side;
use crate::{Error, Lists, Monitor, Result};

/// How chains are made: runs of hyperedges, or of vertices, in which each overlaps the one before.
///
/// After Wang and others, "Hardware-Accelerated Hypergraph Processing with Chain-Driven Scheduling".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chains {
    /// W_min: the least overlap that joins two. 3 by default.
    pub min_weight: u32,
    /// D_max: the most that a chain holds. 16 by default.
    pub max_depth: u32,
    /// Into how many ranges of slots each side is cut; no chain leaves its range. 0, the default, is one for each
    /// thread.
    pub chunks: u32,
    /// How many of its heaviest overlaps each keeps. The 8 of the default fill half a cache line.
    #[doc(hidden)]
    pub kept: u32,
}

impl Default for Chains {
    fn default() -> Self {
        Self { min_weight: 3, max_depth: 16, chunks: 0, kept: 8 }
    }
}

impl Chains {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets W_min, which is at least 1.
    #[must_use]
    pub fn min_weight(self, min_weight: u32) -> Self {
        Self { min_weight, ..self }
    }

    /// Sets D_max, which is at least 1.
    #[must_use]
    pub fn max_depth(self, max_depth: u32) -> Self {
        Self { max_depth, ..self }
    }

    /// Sets the number of chunks.
    #[must_use]
    pub fn chunks(self, chunks: u32) -> Self {
        Self { chunks, ..self }
    }

    #[doc(hidden)]
    pub fn checked(self) -> Result<Self> {
        if self.min_weight == 0 || self.max_depth == 0 {
            return Err(Error::InvalidArgument("the least weight and the depth of chains must be at least 1".into()));
        }
        Ok(self)
    }
}

/// For each slot, the few that overlap it most.
#[derive(Clone, Debug, Default)]
pub struct Overlaps {
    /// Each list has the heaviest overlap first, and ties by slot.
    pub lists: Lists,
    /// The overlap with each item of `lists`.
    pub weights: Vec<u32>,
}

/// A block store that finds overlaps. A side is the vertices or the hyperedges, and options are checked.
pub trait ChainKernels {
    /// The overlap graph.
    fn overlaps(&self, side: Side, chains: Chains) -> Result<Overlaps>;

    /// Chains that hold each of the `active` slots once.
    fn chains(&self, side: Side, chains: Chains, active: &[u32]) -> Result<Lists>;

    /// All vertex slots and all hyperedge slots, each in the order that a layout should give them.
    fn chain_order(&self, chains: Chains) -> Result<[Vec<u32>; 2]>;

    /// Makes each later round of a traversal follow chains of its active nodes. `None` ends that.
    fn schedule(&mut self, chains: Option<Chains>) -> Result<()>;

    /// Each two hyperedges that share `s` vertices or more, with how many; `None` if there are over `limit`.
    fn s_line_graph(&self, s: u32, limit: usize, monitor: &Monitor) -> Result<Option<Vec<[u32; 3]>>>;
}
