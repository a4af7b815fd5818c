//! A store under the user's ids: the class on which Python's `Hypergraph` and `Graph` stand.

use std::any::Any;
use std::mem::take;
use std::path::PathBuf;

use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Chains, Graph, GraphData, Hyperedge, SLineGraph, Storage, Strategy};
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::analyses::bind;
use crate::batch::{Change, Step};
use crate::binding::{Binding, Describe, Fields, Options};
use crate::held::Held;
use crate::ids::Ids;
use crate::{errors, work};

type Object = Py<PyAny>;
/// Names of the hyperedges that came, deletions ignored, and self-loops dropped.
pub(crate) type Outcome = (Vec<Object>, usize, usize);
/// Names, members, times and weights.
type Export = (Vec<Object>, Vec<Vec<Object>>, Vec<Option<i64>>, Vec<f64>);
#[pyclass(module = "hypertide._native")]
pub(crate) struct Store {
    held: Held,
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
        let updates = take(&mut dataset.updates);
        let (held, events) = work::run_apart(py, move |pool| {
            let held = pool.install(|| match &graph {
                Some(graph) => Held::of_graph(graph, storage),
                None => Held::of_hypergraph(&dataset.data),
            });
            (held, graph.filter(|graph| !graph.times.is_empty()))
        })?;
        let mut store = Self { held: ids.explained(held)?, ids: Py::new(py, ids)?, events };
        for text in &updates {
            let change = crate::streams::translate(py, text, &store)?;
            store.change(py, &change)?;
        }
        Ok(store)
    }

    pub(crate) fn kind(&self) -> Kind {
        self.held.kind()
    }

    pub(crate) fn dataset(&self, py: Python<'_>, labels: Labels) -> PyResult<Dataset> {
        self.explained(py, self.held.dataset(py, labels)?)
    }

    pub(crate) fn change(&mut self, py: Python<'_>, change: &Change) -> PyResult<Outcome> {
        let applied = self.held.apply(py, change)?;
        let applied = self.explained(py, applied)?;
        let names = if applied.inserted().is_empty() { Vec::new() } else { self.names(py, applied.inserted())? };
        Ok((names, applied.ignored(), applied.self_loops()))
    }

    pub(crate) fn explained<T>(&self, py: Python<'_>, outcome: hypertide::Result<T>) -> PyResult<T> {
        self.ids.try_borrow(py)?.explained(outcome)
    }

    fn labelled(&self, py: Python<'_>) -> PyResult<Dataset> {
        self.dataset(py, self.ids.try_borrow(py)?.labels.clone())
    }

    /// The names of those of the hyperedges that are still there.
    fn names(&self, py: Python<'_>, handles: &[Hyperedge]) -> PyResult<Vec<Object>> {
        let (store, ids) = (self.held.hypergraph()?, self.ids.try_borrow(py)?);
        handles.iter().filter_map(|&handle| store.key(handle).ok()).map(|key| ids.key_object(py, key)).collect()
    }

    fn handle(&self, name: &Bound<'_, PyAny>) -> PyResult<Hyperedge> {
        let (store, key) = (self.held.hypergraph()?, self.ids.try_borrow(name.py())?.find_key(name)?);
        key.and_then(|key| store.find(key)).ok_or_else(|| PyKeyError::new_err(format!("unknown hyperedge {name:?}")))
    }

    fn bind(&self, analysis: &Bound<'_, PyAny>) -> PyResult<Binding> {
        bind(&Options { analysis, ids: &*self.ids.try_borrow(analysis.py())? })
    }

    fn fields<'py>(&self, py: Python<'py>, describe: &Describe, output: &dyn Any) -> PyResult<Bound<'py, PyDict>> {
        let (dict, ids) = (PyDict::new(py), self.ids.bind(py).clone());
        describe(output, &Fields { dict: dict.clone(), ids, hypergraph: self.held.hypergraph().ok() }).map(|()| dict)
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
        let store = self.held.hypergraph()?;
        let line =
            self.explained(py, work::run(py, |monitor| store.compute_with(SLineGraph::new(s).limit(limit), monitor))?)?;
        Ok((self.names(py, &line.hyperedges)?, line.graph.edges, line.graph.weights))
    }

    fn lay_out(&mut self, py: Python<'_>, min_weight: u32, max_depth: u32) -> PyResult<()> {
        let outcome = self.held.lay_out(py, Chains::new().min_weight(min_weight).max_depth(max_depth))?;
        self.explained(py, outcome)
    }

    fn is_directed(&self) -> bool {
        self.kind() == Kind::DirectedGraph
    }

    fn sizes(&self) -> [usize; 5] {
        self.held.sizes()
    }

    fn vertices(&self, py: Python<'_>) -> PyResult<Vec<Object>> {
        self.ids.try_borrow(py)?.vertex_objects(py, &self.held.vertices())
    }

    fn degree(&self, id: &Bound<'_, PyAny>) -> PyResult<usize> {
        let ids = self.ids.try_borrow(id.py())?;
        ids.explained(self.held.degree(ids.find_vertex(id)?))
    }

    /// A hyperedge's members, time and weight.
    fn hyperedge(&self, name: &Bound<'_, PyAny>) -> PyResult<(Vec<Object>, Option<i64>, f64)> {
        let (store, handle, ids) = (self.held.hypergraph()?, self.handle(name)?, self.ids.try_borrow(name.py())?);
        let members = ids.vertex_objects(name.py(), &ids.explained(store.members(handle))?)?;
        Ok((members, ids.explained(store.time(handle))?, ids.explained(store.weight(handle))?))
    }

    fn incident(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let ids = self.ids.try_borrow(id.py())?;
        self.names(id.py(), &ids.explained(self.held.hypergraph()?.incident(ids.find_vertex(id)?))?)
    }

    /// The neighbours of a hyperedge, or of a graph's vertex.
    fn neighbours(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let (py, ids) = (id.py(), self.ids.try_borrow(id.py())?);
        match self.held.graph() {
            Ok(graph) => ids.vertex_objects(py, &ids.explained(graph.neighbours(ids.find_vertex(id)?))?),
            Err(_) => self.names(py, &ids.explained(self.held.hypergraph()?.neighbours(self.handle(id)?))?),
        }
    }

    fn edge_weight(&self, from: &Bound<'_, PyAny>, to: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
        let ids = self.ids.try_borrow(from.py())?;
        let (Ok(from), Ok(to)) = (ids.find_vertex(from), ids.find_vertex(to)) else { return Ok(None) };
        ids.explained(self.held.graph()?.weight(from, to))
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
        Self::new(dataset, self.held.graph().map_or(Storage::default(), Graph::storage), ids.stand_ins.into_bound(py))
    }

    fn apply(&mut self, py: Python<'_>, steps: Vec<Step<'_>>) -> PyResult<Outcome> {
        let change = Change::new(&steps, &mut *self.ids.try_borrow_mut(py)?, self.is_graph())?;
        let outcome = self.change(py, &change)?;
        if steps.iter().any(|step| step.dated) {
            self.ids.try_borrow_mut(py)?.labels.set_dated();
        }
        Ok(outcome)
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
        self.held.set_strategy(strategy);
        Ok(())
    }

    fn compute<'py>(&self, analysis: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
        let (py, binding) = (analysis.py(), self.bind(analysis)?);
        self.fields(py, &binding.describe, &*self.explained(py, self.held.compute(py, &binding)?)?)
    }

    /// Returns the number of the tracked result.
    fn track(&mut self, analysis: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (py, binding) = (analysis.py(), self.bind(analysis)?);
        let number = self.held.track(py, binding)?;
        self.explained(py, number)
    }

    fn result<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyDict>> {
        let tracked = self.held.result(number);
        let (output, describe) = tracked.ok_or_else(|| PyValueError::new_err("this result is no longer tracked"))?;
        self.fields(py, describe, output)
    }

    fn untrack(&mut self, number: usize) {
        self.held.untrack(number);
    }
}
