//! Building the store that the flags ask for. This is the only place that chooses a back end.

use hypertide::frontend::AnyLive;
use hypertide::io::{Dataset, Kind};
use hypertide::{Cpu, Graph, GraphData, Hypergraph, HypergraphData, Live, Storage};

use crate::failure::{Result, warn};
use crate::flags::{Backend, Shared};

/// What a store is built from. Getting it is part of reading, and is not timed.
pub(super) enum Data {
    Hypergraph(HypergraphData),
    Graph(GraphData),
}

impl Data {
    /// Takes the contents out of a dataset. Unless it is wanted `as_graph`, a graph becomes a hypergraph of pairs.
    pub(super) fn take(dataset: &mut Dataset, as_graph: bool) -> Result<Self> {
        if dataset.kind == Kind::Hypergraph {
            return Ok(Self::Hypergraph(std::mem::take(&mut dataset.data)));
        }
        let graph = dataset.to_graph()?;
        report_loops(graph.edges.iter().filter(|[from, to]| from == to).count());
        Ok(if as_graph { Self::Graph(graph) } else { Self::Hypergraph(graph.to_pairs()) })
    }
}

pub(crate) fn report_loops(loops: usize) {
    if loops > 0 {
        warn(format_args!("dropped {loops} self-loop{}; the vertices stay", if loops == 1 { "" } else { "s" }));
    }
}

/// A back end that is ready for use.
pub(super) enum Device {
    Cpu(Cpu),
    #[cfg(feature = "cuda")]
    Cuda(hypertide::Cuda),
}

impl Device {
    pub(super) fn open(flags: &Shared) -> Result<Self> {
        match flags.backend {
            Backend::Cpu => Ok(Self::Cpu(Cpu::default())),
            #[cfg(feature = "cuda")]
            Backend::Cuda => Ok(Self::Cuda(hypertide::Cuda::new(0)?)),
            #[cfg(not(feature = "cuda"))]
            Backend::Cuda => Err(crate::failure::Failure::Input(
                "this program was built without CUDA: build it with --features cuda, or use --backend cpu".into(),
            )),
        }
    }

    pub(super) fn build(self, data: &Data, storage: Storage) -> hypertide::Result<AnyLive> {
        Ok(match (self, data) {
            (Self::Cpu(cpu), Data::Hypergraph(data)) => {
                AnyLive::Hypergraph(Live::new(Hypergraph::from_data(cpu, data)?))
            }
            (Self::Cpu(cpu), Data::Graph(data)) => AnyLive::Graph(Live::new(Graph::from_data(cpu, data, storage)?)),
            #[cfg(feature = "cuda")]
            (Self::Cuda(gpu), Data::Hypergraph(data)) => {
                AnyLive::CudaHypergraph(Live::new(Hypergraph::from_data(gpu, data)?))
            }
            #[cfg(feature = "cuda")]
            (Self::Cuda(gpu), Data::Graph(data)) => {
                AnyLive::CudaGraph(Live::new(Graph::from_data(gpu, data, storage)?))
            }
        })
    }
}
