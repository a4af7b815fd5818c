//! A hypergraph or a graph with its ids and its tracked results.

use std::any::Any;
use std::mem::take;
use std::path::PathBuf;

use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Applied, Chains, Cpu, Graph, GraphData, Hyperedge, Hypergraph, Live, SLineGraph, Storage, Strategy};
use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::analyses::bind;
use crate::batch::{Change, Step};
use crate::binding::{Binding, Describe, Fields, Job, Options, Subject, Ticket, runs_here};
use crate::ids::Ids;
use crate::{errors, work};

const NEEDS_GRAPH: &str = "this runs on a Graph, not a Hypergraph";
const NEEDS_HYPERGRAPH: &str = "this runs on a Hypergraph: call to_hypergraph() first";

type Object = Py<PyAny>;
/// Names of the hyperedges that came, deletions ignored, and self-loops dropped.
pub(crate) type Outcome = (Vec<Object>, usize, usize);
/// Names, members, times and weights.
type Export = (Vec<Object>, Vec<Vec<Object>>, Vec<Option<i64>>, Vec<f64>);
type Followed<S> = (Box<dyn Ticket<S>>, Describe);

struct Held<S: Subject> {
    live: Live<S>,
    /// By the number that Python holds; `None` once it is untracked.
    tickets: Vec<Option<Followed<S>>>,
}

impl<S: Subject> Held<S> {
    fn new(store: S) -> Box<Self> {
        Box::new(Self { live: Live::new(store), tickets: Vec::new() })
    }

    fn watched<T: Send>(&mut self, py: Python<'_>, work: impl FnOnce(&mut Live<S>) -> T + Send) -> PyResult<T> {
        work::run(py, |monitor| {
            self.live.set_monitor(monitor.clone());
            work(&mut self.live)
        })
    }

    fn track(&mut self, py: Python<'_>, job: &dyn Job<S>, describe: Describe) -> PyResult<hypertide::Result<usize>> {
        Ok(self.watched(py, |live| job.track(live))?.map(|ticket| {
            self.tickets.push(Some((ticket, describe)));
            self.tickets.len() - 1
        }))
    }
}

enum Either {
    Hypergraph(Box<Held<Hypergraph<Cpu>>>),
    Graph(Box<Held<Graph<Cpu>>>),
}

macro_rules! on_either {
    ($either:expr, |$held:ident| $body:expr) => {
        match $either {
            Either::Hypergraph($held) => $body,
            Either::Graph($held) => $body,
        }
    };
}

#[pyclass(module = "hypertide._native")]
pub(crate) struct Store {
    held: Either,
    pub(crate) ids: Py<Ids>,
    /// A graph's edges as they were given, if they had times: the store keeps none.
    pub(crate) events: Option<GraphData>,
}

impl Store {
    pub(crate) fn new(mut dataset: Dataset, storage: Storage, stand_ins: Bound<'_, PyDict>) -> PyResult<Self> {
        let py = stand_ins.py();
        let graph =
            (dataset.kind != Kind::Hypergraph).then(|| dataset.to_graph()).transpose().map_err(errors::of_file)?;
        let ids = Ids::new(take(&mut dataset.labels), stand_ins)?;
        let held = ids.explained(work::run(py, |_| match &graph {
            Some(graph) => {
                Graph::from_data(Cpu::default(), graph, storage).map(|store| Either::Graph(Held::new(store)))
            }
            None => {
                Hypergraph::from_data(Cpu::default(), &dataset.data).map(|store| Either::Hypergraph(Held::new(store)))
            }
        })?)?;
        let mut store = Self { held, ids: Py::new(py, ids)?, events: graph.filter(|graph| !graph.times.is_empty()) };
        for text in &dataset.updates {
            let change = crate::streams::translate(py, text, &store)?;
            store.change(py, &change)?;
        }
        Ok(store)
    }

    pub(crate) fn kind(&self) -> Kind {
        match &self.held {
            Either::Hypergraph(_) => Kind::Hypergraph,
            Either::Graph(held) if held.live.store().is_directed() => Kind::DirectedGraph,
            Either::Graph(_) => Kind::Graph,
        }
    }

    pub(crate) fn dataset(&self, py: Python<'_>, labels: Labels) -> PyResult<Dataset> {
        let dataset = work::run(py, |_| match &self.held {
            Either::Hypergraph(held) => held.live.store().to_data().map(|data| Dataset::from_hypergraph(data, labels)),
            Either::Graph(held) => held.live.store().to_data().map(|data| Dataset::from_graph(data, labels)),
        });
        self.explained(py, dataset?)
    }

    pub(crate) fn change(&mut self, py: Python<'_>, change: &Change) -> PyResult<Outcome> {
        let applied = match (&mut self.held, change) {
            (Either::Hypergraph(held), Change::Hyperedges(batch)) => held.watched(py, |live| live.apply(batch))?,
            (Either::Graph(held), Change::Edges(batch)) => held.watched(py, |live| live.apply(batch))?,
            _ => return Err(PyTypeError::new_err("the batch is for the other kind of store")),
        };
        let applied: Applied = self.explained(py, applied)?;
        let names = if applied.inserted().is_empty() { Vec::new() } else { self.names(py, applied.inserted())? };
        Ok((names, applied.ignored(), applied.self_loops()))
    }

    pub(crate) fn explained<T>(&self, py: Python<'_>, outcome: hypertide::Result<T>) -> PyResult<T> {
        self.ids.try_borrow(py)?.explained(outcome)
    }

    fn labelled(&self, py: Python<'_>) -> PyResult<Dataset> {
        self.dataset(py, self.ids.try_borrow(py)?.labels.clone())
    }

    fn hypergraph(&self) -> PyResult<&Hypergraph<Cpu>> {
        let Either::Hypergraph(held) = &self.held else { return Err(PyTypeError::new_err(NEEDS_HYPERGRAPH)) };
        Ok(held.live.store())
    }

    fn graph(&self) -> PyResult<&Graph<Cpu>> {
        let Either::Graph(held) = &self.held else { return Err(PyTypeError::new_err(NEEDS_GRAPH)) };
        Ok(held.live.store())
    }

    /// The names of those of the hyperedges that are still there.
    fn names(&self, py: Python<'_>, handles: &[Hyperedge]) -> PyResult<Vec<Object>> {
        let (store, ids) = (self.hypergraph()?, self.ids.try_borrow(py)?);
        handles.iter().filter_map(|&handle| store.key(handle).ok()).map(|key| ids.key_object(py, key)).collect()
    }

    fn handle(&self, name: &Bound<'_, PyAny>) -> PyResult<Hyperedge> {
        let (store, key) = (self.hypergraph()?, self.ids.try_borrow(name.py())?.find_key(name)?);
        key.and_then(|key| store.find(key)).ok_or_else(|| PyKeyError::new_err(format!("unknown hyperedge {name:?}")))
    }

    fn bind(&self, analysis: &Bound<'_, PyAny>) -> PyResult<Binding> {
        bind(&Options { analysis, ids: &*self.ids.try_borrow(analysis.py())? })
    }

    fn fields<'py>(&self, py: Python<'py>, describe: &Describe, output: &dyn Any) -> PyResult<Bound<'py, PyDict>> {
        let (dict, ids) = (PyDict::new(py), self.ids.bind(py).clone());
        describe(output, &Fields { dict: dict.clone(), ids, hypergraph: self.hypergraph().ok() }).map(|()| dict)
    }
}

#[pymethods]
impl Store {
    fn is_graph(&self) -> bool {
        self.kind() != Kind::Hypergraph
    }

    /// The names of the hyperedges, and the edges of the s-line graph between their places, with weights.
    #[expect(clippy::type_complexity, reason = "a tuple for Python")]
    fn line_graph(&self, py: Python<'_>, s: u32, limit: usize) -> PyResult<(Vec<Object>, Vec<[u32; 2]>, Vec<f64>)> {
        let store = self.hypergraph()?;
        let line =
            self.explained(py, work::run(py, |monitor| store.compute_with(SLineGraph::new(s).limit(limit), monitor))?)?;
        Ok((self.names(py, &line.hyperedges)?, line.graph.edges, line.graph.weights))
    }

    fn lay_out(&mut self, py: Python<'_>, min_weight: u32, max_depth: u32) -> PyResult<()> {
        let Either::Hypergraph(held) = &mut self.held else { return Err(PyTypeError::new_err(NEEDS_HYPERGRAPH)) };
        let outcome =
            held.watched(py, |live| live.lay_out(Chains::new().min_weight(min_weight).max_depth(max_depth)))?;
        self.explained(py, outcome)
    }

    fn is_directed(&self) -> bool {
        self.kind() == Kind::DirectedGraph
    }

    /// Vertices, hyperedges or edges, pins, bytes, and the self-loops dropped while building.
    fn sizes(&self) -> [usize; 5] {
        match &self.held {
            Either::Hypergraph(held) => {
                let store = held.live.store();
                [store.vertex_count(), store.hyperedge_count(), store.pin_count(), store.bytes(), 0]
            }
            Either::Graph(held) => {
                let store = held.live.store();
                [
                    store.vertex_count(),
                    store.edge_count(),
                    2 * store.edge_count(),
                    store.bytes(),
                    store.self_loops_dropped(),
                ]
            }
        }
    }

    fn vertices(&self, py: Python<'_>) -> PyResult<Vec<Object>> {
        let vertices = on_either!(&self.held, |held| held.live.store().vertices());
        self.ids.try_borrow(py)?.vertex_objects(py, &vertices)
    }

    fn degree(&self, id: &Bound<'_, PyAny>) -> PyResult<usize> {
        let ids = self.ids.try_borrow(id.py())?;
        ids.explained(on_either!(&self.held, |held| held.live.store().degree(ids.find_vertex(id)?)))
    }

    /// A hyperedge's members, time and weight.
    fn hyperedge(&self, name: &Bound<'_, PyAny>) -> PyResult<(Vec<Object>, Option<i64>, f64)> {
        let (store, handle, ids) = (self.hypergraph()?, self.handle(name)?, self.ids.try_borrow(name.py())?);
        let members = ids.vertex_objects(name.py(), &ids.explained(store.members(handle))?)?;
        Ok((members, ids.explained(store.time(handle))?, ids.explained(store.weight(handle))?))
    }

    fn incident(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let ids = self.ids.try_borrow(id.py())?;
        self.names(id.py(), &ids.explained(self.hypergraph()?.incident(ids.find_vertex(id)?))?)
    }

    /// The neighbours of a hyperedge, or of a graph's vertex.
    fn neighbours(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let (py, ids) = (id.py(), self.ids.try_borrow(id.py())?);
        match self.graph() {
            Ok(graph) => ids.vertex_objects(py, &ids.explained(graph.neighbours(ids.find_vertex(id)?))?),
            Err(_) => self.names(py, &ids.explained(self.hypergraph()?.neighbours(self.handle(id)?))?),
        }
    }

    fn edge_weight(&self, from: &Bound<'_, PyAny>, to: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
        let ids = self.ids.try_borrow(from.py())?;
        let (Ok(from), Ok(to)) = (ids.find_vertex(from), ids.find_vertex(to)) else { return Ok(None) };
        ids.explained(self.graph()?.weight(from, to))
    }

    fn export(&self, py: Python<'_>) -> PyResult<Export> {
        let (data, ids) = (self.dataset(py, Labels::default())?.data, self.ids.try_borrow(py)?);
        let names = data.keys.iter().map(|&key| ids.key_object(py, key)).collect::<PyResult<_>>()?;
        let members = data.members.iter().map(|list| ids.vertex_objects(py, list)).collect::<PyResult<_>>()?;
        Ok((names, members, data.times, data.weights))
    }

    /// Returns what the format could not keep.
    fn write(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<Vec<String>> {
        let (dataset, format) = (self.labelled(py)?, format.map(str::parse).transpose().map_err(errors::of_file)?);
        let mut losses = work::run(py, |_| dataset.write(path, format))?.map_err(errors::of_file)?;
        if !self.ids.try_borrow(py)?.stand_ins.bind(py).is_empty() {
            losses.push("files hold only strings and integers: other ids were written as text".into());
        }
        Ok(losses)
    }

    /// A snapshot, and the ids that it cannot hold.
    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyDict>)> {
        let bytes = self.labelled(py)?.to_snapshot().map_err(errors::of_file)?;
        Ok((PyBytes::new(py, &bytes), self.ids.try_borrow(py)?.stand_ins.bind(py).copy()?))
    }

    /// A store of the same kind with the same ids, and nothing in it.
    fn emptied(&self, py: Python<'_>) -> PyResult<Self> {
        let ids = self.ids.try_borrow(py)?.copy(py)?;
        let mut dataset = Dataset::from_hypergraph(Default::default(), ids.labels);
        dataset.kind = self.kind();
        Self::new(dataset, self.graph().map_or(Storage::default(), Graph::storage), ids.stand_ins.into_bound(py))
    }

    fn apply(&mut self, py: Python<'_>, steps: Vec<Step<'_>>) -> PyResult<Outcome> {
        let change = Change::new(&steps, &mut *self.ids.try_borrow_mut(py)?, self.is_graph())?;
        self.change(py, &change)
    }

    fn set_strategy(&mut self, name: &str) -> PyResult<()> {
        let strategy = match name {
            "auto" => Strategy::Auto,
            "incremental" => Strategy::Incremental,
            "recompute" => Strategy::Recompute,
            _ => {
                return Err(PyValueError::new_err(format!("a strategy is auto, incremental or recompute, not {name}")));
            }
        };
        on_either!(&mut self.held, |held| held.live.set_strategy(strategy));
        Ok(())
    }

    fn compute<'py>(&self, analysis: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
        let (py, Binding { on_hypergraph, on_graph, describe }) = (analysis.py(), self.bind(analysis)?);
        let output = match &self.held {
            Either::Hypergraph(held) => {
                let job = runs_here(on_hypergraph, NEEDS_GRAPH)?;
                work::run(py, |monitor| job.compute(held.live.store(), monitor))?
            }
            Either::Graph(held) => {
                let job = runs_here(on_graph, NEEDS_HYPERGRAPH)?;
                work::run(py, |monitor| job.compute(held.live.store(), monitor))?
            }
        };
        self.fields(py, &describe, &*self.explained(py, output)?)
    }

    /// Returns the number of the tracked result.
    fn track(&mut self, analysis: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (py, Binding { on_hypergraph, on_graph, describe }) = (analysis.py(), self.bind(analysis)?);
        let number = match &mut self.held {
            Either::Hypergraph(held) => held.track(py, &*runs_here(on_hypergraph, NEEDS_GRAPH)?, describe)?,
            Either::Graph(held) => held.track(py, &*runs_here(on_graph, NEEDS_HYPERGRAPH)?, describe)?,
        };
        self.explained(py, number)
    }

    fn result<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyDict>> {
        on_either!(&self.held, |held| match held.tickets.get(number) {
            Some(Some((ticket, describe))) => self.fields(py, describe, ticket.output(&held.live)),
            _ => Err(PyValueError::new_err("this result is no longer tracked")),
        })
    }

    fn untrack(&mut self, number: usize) {
        on_either!(
            &mut self.held,
            |held| if let Some((ticket, _)) = held.tickets.get_mut(number).and_then(Option::take) {
                ticket.untrack(&mut held.live);
            }
        );
    }
}
