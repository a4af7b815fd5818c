//! A [`Live`] whose kind of store and whose back end are chosen at run time.

use std::any::Any;

use super::job::{Describe, Job};
use super::report::{Keys, Report};
#[cfg(feature = "cuda")]
use crate::Cuda;
use crate::io::{self, Dataset, Kind, Labels, UpdateText};
use crate::{Applied, Batch, Cpu, EdgeBatch, Error, Graph, Hyperedge, Hypergraph, Key, Live, Monitor};
use crate::{Result, Strategy, Stream, Tracked, Vertex, Window};

/// A batch for either kind of store.
pub enum AnyBatch {
    /// For a hypergraph.
    Hyperedges(Batch),
    /// For a graph.
    Edges(EdgeBatch),
}

impl AnyBatch {
    /// The batch that some lines of an update file stand for.
    pub fn parse(text: &UpdateText, kind: Kind, labels: &mut Labels) -> io::Result<Self> {
        match kind {
            Kind::Hypergraph => text.to_batch(labels).map(Self::Hyperedges),
            _ => text.to_edge_batch(labels).map(Self::Edges),
        }
    }

    /// A stream whose batches are for this kind of store.
    pub fn stream(window: Window, kind: Kind) -> Stream<Self> {
        match kind {
            Kind::Hypergraph => window.hyperedge_stream().map(Self::Hyperedges),
            _ => window.edge_stream(kind == Kind::DirectedGraph).map(Self::Edges),
        }
    }
}

/// A store with its tracked results.
#[allow(clippy::large_enum_variant, reason = "there is one for each store, and it never moves")]
pub enum AnyLive {
    /// A hypergraph on the CPU.
    Hypergraph(Live<Hypergraph<Cpu>>),
    /// A graph on the CPU.
    Graph(Live<Graph<Cpu>>),
    /// A hypergraph on a GPU.
    #[cfg(feature = "cuda")]
    CudaHypergraph(Live<Hypergraph<Cuda>>),
    /// A graph on a GPU.
    #[cfg(feature = "cuda")]
    CudaGraph(Live<Graph<Cuda>>),
}

/// Evaluates an expression on the `Live` inside; or one expression on a hypergraph's, and another on a graph's.
macro_rules! on_live {
    ($any:expr, |$live:ident| $body:expr) => {
        on_live!($any, |$live| $body, $body)
    };
    ($any:expr, |$live:ident| $on_hypergraph:expr, $on_graph:expr) => {
        match $any {
            AnyLive::Hypergraph($live) => $on_hypergraph,
            AnyLive::Graph($live) => $on_graph,
            #[cfg(feature = "cuda")]
            AnyLive::CudaHypergraph($live) => $on_hypergraph,
            #[cfg(feature = "cuda")]
            AnyLive::CudaGraph($live) => $on_graph,
        }
    };
}

/// The sizes that a store knows at once.
pub struct Sizes {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of hyperedges, or of a graph's edges.
    pub edges: usize,
    /// The number of pins, which is two for each edge of a graph.
    pub pins: usize,
}

/// The ticket for a tracked job.
pub struct Ticket {
    tracked: Tracked<()>,
    describe: Describe,
}

impl AnyLive {
    /// [`Live::set_strategy`].
    pub fn set_strategy(&mut self, strategy: Strategy) {
        on_live!(self, |live| live.set_strategy(strategy));
    }

    /// [`Live::set_monitor`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        on_live!(self, |live| live.set_monitor(monitor));
    }

    /// [`Live::apply`].
    pub fn apply(&mut self, batch: &AnyBatch) -> Result<Applied> {
        let mismatch = || Err(Error::InvalidArgument("the batch is for the other kind of store".into()));
        on_live!(
            self,
            |live| if let AnyBatch::Hyperedges(batch) = batch { live.apply(batch) } else { mismatch() },
            if let AnyBatch::Edges(batch) = batch { live.apply(batch) } else { mismatch() }
        )
    }

    /// A frozen version of a graph in levels, without tracked results. The caller applies no batch to it.
    pub fn frozen(&self) -> Result<Self> {
        match self {
            Self::Graph(live) => live.check().and(live.store().frozen()).map(Live::new).map(Self::Graph),
            #[cfg(feature = "cuda")]
            Self::CudaGraph(live) => live.check().and(live.store().frozen()).map(Live::new).map(Self::CudaGraph),
            _ => Err(Error::InvalidArgument("a hypergraph has no views".into())),
        }
    }

    /// Runs a job once. [`describe`](Self::describe) reads the output.
    pub fn compute(&self, job: &Job, monitor: &Monitor) -> Result<Box<dyn Any + Send>> {
        on_live!(self, |live| live.check().and(job.on())?.compute_once(live.store(), monitor))
    }

    /// The report on an output that the job has just computed here.
    pub fn describe<'a>(&'a self, job: &Job, output: &'a dyn Any) -> Report<'a> {
        (job.describe)(output, self)
    }

    /// Runs a job, and keeps its output current.
    pub fn track(&mut self, job: &Job) -> Result<Ticket> {
        Ok(Ticket { tracked: on_live!(self, |live| job.on()?.track(live))?, describe: job.describe.clone() })
    }

    /// The report on a tracked job.
    pub fn report(&self, ticket: &Ticket) -> Result<Report<'_>> {
        Ok((ticket.describe)(on_live!(self, |live| live.output(ticket.tracked))?, self))
    }

    /// Stops tracking a job.
    pub fn untrack(&mut self, ticket: Ticket) {
        on_live!(self, |live| live.untrack(ticket.tracked));
    }

    /// The kind of store.
    pub fn kind(&self) -> Kind {
        let of_graph = |is_directed| if is_directed { Kind::DirectedGraph } else { Kind::Graph };
        on_live!(self, |_live| Kind::Hypergraph, of_graph(_live.store().is_directed()))
    }

    /// How much the store holds.
    pub fn sizes(&self) -> Sizes {
        let vertices = on_live!(self, |live| live.store().vertex_count());
        let edges = on_live!(self, |live| live.store().hyperedge_count(), live.store().edge_count());
        Sizes { vertices, edges, pins: on_live!(self, |_live| _live.store().pin_count(), 2 * edges) }
    }

    /// The memory that the store holds.
    pub fn bytes(&self) -> usize {
        on_live!(self, |live| live.store().bytes())
    }

    /// The size of the largest hyperedge, and the highest degree.
    pub fn maxima(&self) -> Result<[usize; 2]> {
        let size = on_live!(self, |live| live.store().max_size()?, 2 * live.store().edge_count().min(1));
        Ok([size, on_live!(self, |live| live.store().max_degree())?])
    }

    /// The vertices, ascending.
    pub fn vertices(&self) -> Vec<Vertex> {
        on_live!(self, |live| live.store().vertices())
    }

    /// The keys of the hyperedges. A graph has none.
    pub fn keys(&self) -> Vec<Key> {
        let hyperedges = on_live!(self, |_live| _live.store().hyperedges(), Vec::new());
        hyperedges.into_iter().map(|hyperedge| self.key(hyperedge)).collect()
    }

    /// The degree of a vertex, which must exist.
    pub fn degree(&self, vertex: Vertex) -> Result<usize> {
        on_live!(self, |live| live.store().degree(vertex))
    }

    /// Everything in the store, to be written.
    pub fn dataset(&self, labels: Labels) -> Result<Dataset> {
        on_live!(self, |live| live.check())?;
        Ok(on_live!(
            self,
            |live| Dataset::from_hypergraph(live.store().to_data()?, labels),
            Dataset::from_graph(live.store().to_data()?, labels)
        ))
    }
}

impl Keys for AnyLive {
    fn key(&self, hyperedge: Hyperedge) -> Key {
        on_live!(self, |_live| _live.store().key(hyperedge).ok(), None).expect("a result names stored hyperedges")
    }

    fn details(&self, hyperedge: Hyperedge) -> (Option<i64>, f64) {
        let details =
            on_live!(self, |_live| _live.store().time(hyperedge).ok().zip(_live.store().weight(hyperedge).ok()), None);
        details.expect("a result names stored hyperedges")
    }
}
