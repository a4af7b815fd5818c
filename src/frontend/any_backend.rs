//! A back end that is chosen at run time.

use super::AnyLive;
#[cfg(feature = "cuda")]
use crate::Cuda;
use crate::{Cpu, Graph, GraphData, Hypergraph, HypergraphData, Live, Result, Storage};

/// A back end that is ready for use.
#[derive(Clone)]
pub enum AnyBackend {
    /// The CPU.
    Cpu(Cpu),
    /// A GPU.
    #[cfg(feature = "cuda")]
    Cuda(Cuda),
}

impl Default for AnyBackend {
    fn default() -> Self {
        Self::Cpu(Cpu::default())
    }
}

impl AnyBackend {
    /// Builds a hypergraph there.
    pub fn hypergraph(&self, data: &HypergraphData) -> Result<AnyLive> {
        match self {
            Self::Cpu(cpu) => Hypergraph::from_data(*cpu, data).map(Live::new).map(AnyLive::Hypergraph),
            #[cfg(feature = "cuda")]
            Self::Cuda(gpu) => Hypergraph::from_data(gpu.clone(), data).map(Live::new).map(AnyLive::CudaHypergraph),
        }
    }

    /// Builds a graph there.
    pub fn graph(&self, data: &GraphData, storage: Storage) -> Result<AnyLive> {
        match self {
            Self::Cpu(cpu) => Graph::from_data(*cpu, data, storage).map(Live::new).map(AnyLive::Graph),
            #[cfg(feature = "cuda")]
            Self::Cuda(gpu) => Graph::from_data(gpu.clone(), data, storage).map(Live::new).map(AnyLive::CudaGraph),
        }
    }
}
