//! Hypertide's stores and kernels on CPU threads and vector instructions.
//!
//! Users depend on the `hypertide` crate, which re-exports what is meant for them.

mod blocks;
mod chains;
mod dcsr;
mod edges;
mod engine;
mod kernels;
mod marks;
mod pages;
mod parallel;
mod pool;
mod simd;
mod sync;
mod tasks;
mod transpose;

use hypertide_core::backend::{EdgeList, Storage};
use hypertide_core::{Backend, Lists, Result, Tasks};

pub use crate::engine::Way;
#[doc(hidden)]
pub use crate::engine::trace;
#[doc(hidden)]
pub use crate::kernels::MotifMethod;

/// The back end on CPU threads. It runs in the caller's rayon pool, with the widest vector
/// instructions that the processor has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cpu {
    simd: simd::Level,
    motif_method: MotifMethod,
}

impl Cpu {
    /// One back end for each set of vector instructions that this processor has, the portable one first.
    #[doc(hidden)]
    pub fn every_level() -> Vec<Self> {
        simd::Level::available().into_iter().map(|simd| Self { simd, ..Self::default() }).collect()
    }

    /// The same back end, forced to count h-motifs by one method, so that tests can compare the methods.
    #[doc(hidden)]
    #[must_use]
    pub fn motif_method(self, motif_method: MotifMethod) -> Self {
        Self { motif_method, ..self }
    }
}

impl Backend for Cpu {
    type Incidence = blocks::Incidence;
    type Edges = edges::Edges;

    const HOST: Tasks = tasks::POOL;

    fn build_incidence(&self, members: &Lists, vertices: usize) -> Result<blocks::Incidence> {
        blocks::Incidence::build(members, vertices)
    }

    fn build_edges(&self, graph: &EdgeList, storage: Storage) -> Result<edges::Edges> {
        edges::Edges::build(graph, storage, self.simd)
    }
}
