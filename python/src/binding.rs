//! What makes an analysis of the library callable from Python. The analyses themselves are in `analyses.rs`.

use std::any::Any;
use std::sync::Arc;

use hypertide::{Analysis, Cpu, Error, Graph, Hyperedge, Hypergraph, Key, Live, Monitor, Vertex};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::ids::Ids;

/// The Python object of an analysis, whose attributes are its options.
pub(crate) struct Options<'a, 'py> {
    pub(crate) analysis: &'a Bound<'py, PyAny>,
    pub(crate) ids: &'a Ids,
}

impl<'py> Options<'_, 'py> {
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        self.analysis.getattr(name)?.extract().map_err(Into::into)
    }

    pub(crate) fn vertex(&self, name: &str) -> PyResult<Vertex> {
        self.ids.find_vertex(&self.analysis.getattr(name)?)
    }

    pub(crate) fn optional_vertex(&self, name: &str) -> PyResult<Option<Vertex>> {
        if self.analysis.getattr(name)?.is_none() { Ok(None) } else { self.vertex(name).map(Some) }
    }
}

/// The keyword arguments of a result's Python class.
pub(crate) struct Fields<'py> {
    pub(crate) dict: Bound<'py, PyDict>,
    pub(crate) ids: Bound<'py, Ids>,
    pub(crate) hypergraph: Option<&'py Hypergraph<Cpu>>,
}

impl<'py> Fields<'py> {
    pub(crate) fn set(&self, name: &str, value: impl IntoPyObject<'py>) -> PyResult<()> {
        self.dict.set_item(name, value)
    }

    /// The key of a hyperedge that the result names; `Ids::key_object` gives its name.
    pub(crate) fn key(&self, hyperedge: Hyperedge) -> PyResult<Key> {
        self.ids.try_borrow()?.explained(self.hypergraph.expect("only they have hyperedges").key(hyperedge))
    }

    /// A field that is a function, so that large results become Python objects only if they are read.
    pub(crate) fn lazy(
        &self,
        name: &str,
        make: impl Fn(Python<'_>, &Ids) -> PyResult<Py<PyAny>> + Send + Sync + 'static,
    ) -> PyResult<()> {
        self.set(name, Lazy { ids: self.ids.clone().unbind(), make: Box::new(make) })
    }

    /// Each vertex's value.
    pub(crate) fn values<T>(&self, values: impl Iterator<Item = (Vertex, T)>) -> PyResult<()>
    where
        T: for<'any> IntoPyObject<'any> + Clone + Send + Sync + 'static,
    {
        self.values_as(values, |py, _, value| value.into_py_any(py))
    }

    pub(crate) fn values_as<T: Clone + Send + Sync + 'static>(
        &self,
        values: impl Iterator<Item = (Vertex, T)>,
        object: fn(Python<'_>, &Ids, T) -> PyResult<Py<PyAny>>,
    ) -> PyResult<()> {
        let values = Vec::from_iter(values);
        self.lazy("_values", move |py, ids| {
            let dict = PyDict::new(py);
            for (vertex, value) in values.iter().cloned() {
                dict.set_item(ids.vertex_object(py, vertex)?, object(py, ids, value)?)?;
            }
            dict.into_py_any(py)
        })
    }
}

type Make = dyn Fn(Python<'_>, &Ids) -> PyResult<Py<PyAny>> + Send + Sync;

#[pyclass(frozen, module = "hypertide._native")]
struct Lazy {
    ids: Py<Ids>,
    make: Box<Make>,
}

#[pymethods]
impl Lazy {
    fn __call__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        (self.make)(py, &*self.ids.try_borrow(py)?)
    }
}

/// Either store, as far as analyses care.
pub(crate) trait Subject: hypertide::Store + Sized {
    fn run<A: Analysis<Self>>(&self, analysis: A, monitor: &Monitor) -> hypertide::Result<A::Output>;
}

impl Subject for Hypergraph<Cpu> {
    fn run<A: Analysis<Self>>(&self, analysis: A, monitor: &Monitor) -> hypertide::Result<A::Output> {
        self.compute_with(analysis, monitor)
    }
}

impl Subject for Graph<Cpu> {
    fn run<A: Analysis<Self>>(&self, analysis: A, monitor: &Monitor) -> hypertide::Result<A::Output> {
        self.compute_with(analysis, monitor)
    }
}

/// An analysis with its options set and its type erased.
pub(crate) trait Job<S: Subject>: Send + Sync {
    fn compute(&self, store: &S, monitor: &Monitor) -> hypertide::Result<Box<dyn Any + Send>>;
    fn track(&self, live: &mut Live<S>) -> hypertide::Result<Box<dyn Ticket<S>>>;
}

/// A `Tracked` of any type.
pub(crate) trait Ticket<S: Subject>: Send + Sync {
    fn output<'a>(&self, live: &'a Live<S>) -> &'a dyn Any;
    fn untrack(&self, live: &mut Live<S>);
}

struct Analysed<A>(A);

impl<S: Subject, A: Analysis<S> + Clone> Job<S> for Analysed<A> {
    fn compute(&self, store: &S, monitor: &Monitor) -> hypertide::Result<Box<dyn Any + Send>> {
        Ok(Box::new(store.run(self.0.clone(), monitor)?))
    }

    fn track(&self, live: &mut Live<S>) -> hypertide::Result<Box<dyn Ticket<S>>> {
        Ok(Box::new(live.track(self.0.clone())?))
    }
}

/// A function of the store, which cannot be tracked.
struct Once<F>(F);

impl<S: Subject, T: Send + 'static, F: Fn(&S, &Monitor) -> hypertide::Result<T> + Send + Sync> Job<S> for Once<F> {
    fn compute(&self, store: &S, monitor: &Monitor) -> hypertide::Result<Box<dyn Any + Send>> {
        Ok(Box::new(self.0(store, monitor)?))
    }

    fn track(&self, _: &mut Live<S>) -> hypertide::Result<Box<dyn Ticket<S>>> {
        Err(Error::InvalidArgument("this result cannot be tracked".into()))
    }
}

impl<S: Subject, T: 'static> Ticket<S> for hypertide::Tracked<T> {
    fn output<'a>(&self, live: &'a Live<S>) -> &'a dyn Any {
        &live[*self]
    }

    fn untrack(&self, live: &mut Live<S>) {
        live.untrack(*self);
    }
}

pub(crate) type Describe = Arc<dyn Fn(&dyn Any, &Fields<'_>) -> PyResult<()> + Send + Sync>;
pub(crate) type Slot<S> = Option<Box<dyn Job<S>>>;

/// An analysis for the stores that it runs on, and how its output fills the fields of its result.
pub(crate) struct Binding {
    pub(crate) on_hypergraph: Slot<Hypergraph<Cpu>>,
    pub(crate) on_graph: Slot<Graph<Cpu>>,
    pub(crate) describe: Describe,
    /// Whether it is an exact count that could be estimated, and so gets a notice if it is long.
    pub(crate) has_estimate: bool,
}

type Filler<T> = fn(&T, &Fields<'_>) -> PyResult<()>;

impl Binding {
    pub(crate) fn hypergraph<A: Analysis<Hypergraph<Cpu>> + Clone>(analysis: A, fill: Filler<A::Output>) -> Self {
        Self {
            on_hypergraph: Some(Box::new(Analysed(analysis))),
            on_graph: None,
            describe: erased(fill),
            has_estimate: false,
        }
    }

    pub(crate) fn once<T: Send + 'static>(
        compute: impl Fn(&Hypergraph<Cpu>, &Monitor) -> hypertide::Result<T> + Send + Sync + 'static,
        fill: Filler<T>,
    ) -> Self {
        Self {
            on_hypergraph: Some(Box::new(Once(compute))),
            on_graph: None,
            describe: erased(fill),
            has_estimate: false,
        }
    }

    pub(crate) fn graph<A: Analysis<Graph<Cpu>> + Clone>(analysis: A, fill: Filler<A::Output>) -> Self {
        Self {
            on_hypergraph: None,
            on_graph: Some(Box::new(Analysed(analysis))),
            describe: erased(fill),
            has_estimate: false,
        }
    }

    pub(crate) fn both<A, T: 'static>(analysis: A, fill: Filler<T>) -> Self
    where
        A: Analysis<Hypergraph<Cpu>, Output = T> + Analysis<Graph<Cpu>, Output = T> + Clone,
    {
        Self { on_graph: Some(Box::new(Analysed(analysis.clone()))), ..Self::hypergraph(analysis, fill) }
    }
}

fn erased<T: 'static>(fill: Filler<T>) -> Describe {
    Arc::new(move |output, fields| fill(output.downcast_ref().expect("the output of the bound analysis"), fields))
}
