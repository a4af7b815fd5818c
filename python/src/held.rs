//! The library's side of a store: a hypergraph or a graph, with the results that follow it. It knows no ids.

use std::any::Any;

use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Applied, Chains, Cpu, Graph, GraphData, Hypergraph, HypergraphData, Live, Storage, Strategy, Vertex};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::batch::Change;
use crate::binding::{Binding, Describe, Job, Subject, Ticket};
use crate::notice::Notice;
use crate::work;

/// A Python exception, or else what the library said, which still has to be told in the user's ids.
type Told<T> = PyResult<hypertide::Result<T>>;

fn needs_graph() -> PyErr {
    PyTypeError::new_err("this runs on a Graph, not a Hypergraph")
}

fn needs_hypergraph() -> PyErr {
    PyTypeError::new_err("this runs on a Hypergraph: call to_hypergraph() first")
}

type Followed<S> = (Box<dyn Ticket<S>>, Describe);

pub(crate) struct Tracker<S: Subject> {
    live: Live<S>,
    /// By the number that Python holds; `None` once it is untracked.
    tickets: Vec<Option<Followed<S>>>,
}

impl<S: Subject> Tracker<S> {
    fn new(store: S) -> Box<Self> {
        Box::new(Self { live: Live::new(store), tickets: Vec::new() })
    }

    fn watched<T: Send>(
        &mut self,
        py: Python<'_>,
        notice: Option<Notice>,
        work: impl FnOnce(&mut Live<S>) -> T + Send,
    ) -> PyResult<T> {
        work::run_noticed(py, notice, |monitor| {
            self.live.set_monitor(monitor.clone());
            work(&mut self.live)
        })
    }

    fn compute(&self, py: Python<'_>, job: &dyn Job<S>, notice: Option<Notice>) -> Told<Box<dyn Any + Send>> {
        work::run_noticed(py, notice, |monitor| job.compute(self.live.store(), monitor))
    }

    fn track(&mut self, py: Python<'_>, job: &dyn Job<S>, describe: Describe, notice: Option<Notice>) -> Told<usize> {
        let (number, mut ticket) = (self.tickets.len(), None);
        let outcome = self.watched(py, notice, |live| job.track(live).map(|new| ticket = Some(new)));
        self.tickets.extend(ticket.map(|ticket| Some((ticket, describe))));
        // After a Ctrl-C that came too late to stop the work, nobody gets the number.
        Ok(outcome.inspect_err(|_| self.untrack(number))?.map(|()| number))
    }

    fn result(&self, number: usize) -> Option<(&dyn Any, &Describe)> {
        let (ticket, describe) = self.tickets.get(number)?.as_ref()?;
        Some((ticket.output(&self.live), describe))
    }

    fn untrack(&mut self, number: usize) {
        if let Some((ticket, _)) = self.tickets.get_mut(number).and_then(Option::take) {
            ticket.untrack(&mut self.live);
        }
    }
}

pub(crate) enum Held {
    Hypergraph(Box<Tracker<Hypergraph<Cpu>>>),
    Graph(Box<Tracker<Graph<Cpu>>>),
}

macro_rules! on_either {
    ($held:expr, |$tracker:ident| $body:expr) => {
        match $held {
            Held::Hypergraph($tracker) => $body,
            Held::Graph($tracker) => $body,
        }
    };
}

impl Held {
    pub(crate) fn of_hypergraph(data: &HypergraphData) -> hypertide::Result<Self> {
        Ok(Self::Hypergraph(Tracker::new(Hypergraph::from_data(Cpu::default(), data)?)))
    }

    pub(crate) fn of_graph(data: &GraphData, storage: Storage) -> hypertide::Result<Self> {
        Ok(Self::Graph(Tracker::new(Graph::from_data(Cpu::default(), data, storage)?)))
    }

    pub(crate) fn hypergraph(&self) -> PyResult<&Hypergraph<Cpu>> {
        let Self::Hypergraph(tracker) = self else { return Err(needs_hypergraph()) };
        Ok(tracker.live.store())
    }

    pub(crate) fn graph(&self) -> PyResult<&Graph<Cpu>> {
        let Self::Graph(tracker) = self else { return Err(needs_graph()) };
        Ok(tracker.live.store())
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Hypergraph(_) => Kind::Hypergraph,
            Self::Graph(tracker) if tracker.live.store().is_directed() => Kind::DirectedGraph,
            Self::Graph(_) => Kind::Graph,
        }
    }

    pub(crate) fn dataset(&self, py: Python<'_>, labels: Labels) -> Told<Dataset> {
        work::run(py, |_| match self {
            Self::Hypergraph(tracker) => Ok(Dataset::from_hypergraph(tracker.live.store().to_data()?, labels)),
            Self::Graph(tracker) => Ok(Dataset::from_graph(tracker.live.store().to_data()?, labels)),
        })
    }

    pub(crate) fn apply(&mut self, py: Python<'_>, change: &Change) -> Told<Applied> {
        match (self, change) {
            (Self::Hypergraph(tracker), Change::Hyperedges(batch)) => {
                tracker.watched(py, None, |live| live.apply(batch))
            }
            (Self::Graph(tracker), Change::Edges(batch)) => tracker.watched(py, None, |live| live.apply(batch)),
            _ => Err(PyTypeError::new_err("the batch is for the other kind of store")),
        }
    }

    pub(crate) fn lay_out(&mut self, py: Python<'_>, chains: Chains) -> Told<()> {
        let Self::Hypergraph(tracker) = self else { return Err(needs_hypergraph()) };
        tracker.watched(py, None, |live| live.lay_out(chains))
    }

    pub(crate) fn set_strategy(&mut self, strategy: Strategy) {
        on_either!(self, |tracker| tracker.live.set_strategy(strategy));
    }

    pub(crate) fn compute(&self, py: Python<'_>, binding: &Binding) -> Told<Box<dyn Any + Send>> {
        let notice = binding.has_estimate.then(Notice::new);
        match self {
            Self::Hypergraph(tracker) => {
                tracker.compute(py, binding.on_hypergraph.as_deref().ok_or_else(needs_graph)?, notice)
            }
            Self::Graph(tracker) => {
                tracker.compute(py, binding.on_graph.as_deref().ok_or_else(needs_hypergraph)?, notice)
            }
        }
    }

    /// Returns the number of the tracked result.
    pub(crate) fn track(&mut self, py: Python<'_>, binding: Binding) -> Told<usize> {
        let Binding { on_hypergraph, on_graph, describe, has_estimate } = binding;
        let notice = has_estimate.then(Notice::new);
        match self {
            Self::Hypergraph(tracker) => tracker.track(py, &*on_hypergraph.ok_or_else(needs_graph)?, describe, notice),
            Self::Graph(tracker) => tracker.track(py, &*on_graph.ok_or_else(needs_hypergraph)?, describe, notice),
        }
    }

    pub(crate) fn result(&self, number: usize) -> Option<(&dyn Any, &Describe)> {
        on_either!(self, |tracker| tracker.result(number))
    }

    pub(crate) fn untrack(&mut self, number: usize) {
        on_either!(self, |tracker| tracker.untrack(number));
    }

    /// Vertices, hyperedges or edges, pins, bytes, and the self-loops dropped while building.
    pub(crate) fn sizes(&self) -> [usize; 5] {
        let (vertices, bytes) =
            on_either!(self, |tracker| (tracker.live.store().vertex_count(), tracker.live.store().bytes()));
        match self {
            Self::Hypergraph(tracker) => {
                let store = tracker.live.store();
                [vertices, store.hyperedge_count(), store.pin_count(), bytes, 0]
            }
            Self::Graph(tracker) => {
                let store = tracker.live.store();
                [vertices, store.edge_count(), 2 * store.edge_count(), bytes, store.self_loops_dropped()]
            }
        }
    }

    pub(crate) fn vertices(&self) -> Vec<Vertex> {
        on_either!(self, |tracker| tracker.live.store().vertices())
    }

    pub(crate) fn degree(&self, vertex: Vertex) -> hypertide::Result<usize> {
        on_either!(self, |tracker| tracker.live.store().degree(vertex))
    }
}
