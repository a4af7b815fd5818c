//! Hypertide's stores and kernels on CPU threads and vector instructions.
//!
//! Users depend on the `hypertide` crate, which re-exports what is meant for them.
//!
//! Each folder uses only those above it in this table.
//!
//! | Folder | What it holds |
//! |---|---|
//! | `memory` | Huge pages, prefetching, and scratch arrays |
//! | `simd` | Vector instructions, chosen at run time |
//! | `parallel` | Tasks, parallel sorts and scans, and all atomics |
//! | `schedule` | The order of a round along chains, and the trace for the simulator |
//! | `stores` | The block store, DCSR, hash tables, levels and a plain CSR |
//! | `engine` | One view of graphs and hypergraphs, and the loops of a traversal |
//! | `kernels` | One family of kernels in each module |
//! | `toolkit` | The parts of all those that a result outside this crate builds on |

mod engine;
mod kernels;
mod memory;
mod parallel;
mod schedule;
mod simd;
mod stores;
#[doc(hidden)]
pub mod toolkit;

use hypertide_core::backend::{EdgeList, Storage};
use hypertide_core::{Backend, Lists, Result, Tasks};

pub use crate::engine::Way;
#[doc(hidden)]
pub use crate::kernels::MotifMethod;
#[doc(hidden)]
pub use crate::schedule::trace;

/// The back end on CPU threads. It runs in the caller's rayon pool, with the widest vector
/// instructions that the processor has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cpu {
    simd: simd::Level,
    motif_method: MotifMethod,
    is_unmerged: bool,
    is_pairless: bool,
}

impl Cpu {
    /// Returns one back end for each set of vector instructions that this processor has. The portable one comes first,
    /// and then one that is portable too but has the widths of AVX-512.
    #[doc(hidden)]
    pub fn every_level() -> Vec<Self> {
        simd::Level::available().into_iter().map(|simd| Self { simd, ..Self::default() }).collect()
    }

    /// Runs `work` with the processor's vector instructions. They reach the code that is inlined into it, so the
    /// closure and what it calls must be `#[inline(always)]`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        self.simd.run(work)
    }

    /// Returns the same back end, forced to count h-motifs by one method, so that tests can compare the methods.
    #[doc(hidden)]
    #[must_use]
    pub fn motif_method(self, motif_method: MotifMethod) -> Self {
        Self { motif_method, ..self }
    }

    /// Returns the same back end, whose stores never merge repeats. So tests reach the kernels for large stores.
    #[doc(hidden)]
    #[must_use]
    pub fn unmerged(self) -> Self {
        Self { is_unmerged: true, ..self }
    }

    /// Returns the same back end, whose trusses and triads treat even small hyperedges as they do large ones, for
    /// tests.
    #[doc(hidden)]
    #[must_use]
    pub fn pairless(self) -> Self {
        Self { is_pairless: true, ..self }
    }
}

impl Backend for Cpu {
    type Incidence = stores::Incidence;
    type Edges = stores::Edges;

    const HOST: Tasks = parallel::POOL;

    fn free_bytes(&self) -> Option<u64> {
        memory::free_bytes()
    }

    fn build_incidence(&self, members: &Lists, vertices: usize) -> Result<stores::Incidence> {
        stores::Incidence::build(members, vertices, !self.is_unmerged)
    }

    fn build_edges(&self, graph: &EdgeList, storage: Storage) -> Result<stores::Edges> {
        stores::Edges::build(graph, storage, self.simd)
    }
}
