//! Stores that are made of other stores, or at random.

use hypertide::generate;
use hypertide::io::{Dataset, Labels};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::backend::{self, Home};
use crate::errors;
use crate::source::{home, store_of};
use crate::store::Store;
use crate::windows::Replay;

/// All that a store holds, and the ids that files cannot.
fn contents<'py>(py: Python<'py>, store: &Store) -> PyResult<(Dataset, Bound<'py, PyDict>)> {
    let ids = store.ids.try_borrow(py)?.copy(py)?;
    Ok((store.dataset(py, ids.labels.into_inner())?, ids.stand_ins.into_bound(py)))
}

/// A store with the same contents and no tracked results, on another back end if one is named.
#[pyfunction]
pub(crate) fn copy(py: Python<'_>, store: &Store, backend: Option<&str>) -> PyResult<Store> {
    let backend = backend.map_or(Ok(store.home.backend.clone()), |name| backend::open(py, name))?;
    let (dataset, stand_ins) = contents(py, store)?;
    let mut copy = Store::new(dataset, Home { backend, ..store.home }, stand_ins)?;
    (copy.events, copy.caveats) = (store.events.clone(), store.caveats.clone());
    Ok(copy)
}

/// A store of what is there in a span of time.
#[pyfunction]
pub(crate) fn during(py: Python<'_>, store: &Store, start: Option<&str>, until: Option<&str>) -> PyResult<Store> {
    let (Replay(mut dataset), stand_ins) =
        (Replay::new(py, store)?, store.ids.try_borrow(py)?.stand_ins.bind(py).copy()?);
    let [start, until] = dataset.labels.span([start, until], None).map_err(errors::of_file)?;
    dataset.keep_span(start, until).map_err(errors::of_file)?;
    Store::new(dataset, store.home.clone(), stand_ins)
}

/// The dual of a hypergraph, and the notes on what it lacks.
#[pyfunction]
pub(crate) fn dual(py: Python<'_>, store: &Store) -> PyResult<(Store, Vec<String>)> {
    let (dataset, stand_ins) = contents(py, store)?;
    store_of(py.detach(|| dataset.dual()).map_err(errors::of_file)?, store.home.clone(), stand_ins)
}

/// A random hypergraph with about the degrees and sizes of this one, on its vertices.
#[pyfunction]
pub(crate) fn chung_lu(py: Python<'_>, like: &Store, seed: u64) -> PyResult<Store> {
    let (Dataset { data: old, labels, .. }, stand_ins) = contents(py, like)?;
    let mut data = py.detach(|| generate::chung_lu(&old.members, seed));
    data.vertices = old.vertices;
    Store::new(Dataset::from_hypergraph(data, labels.ids_only()), like.home.clone(), stand_ins)
}

/// A random hypergraph with exactly the degrees and sizes of this one. Its hyperedges keep their names, times and
/// weights.
#[pyfunction]
pub(crate) fn shuffle(py: Python<'_>, like: &Store, seed: u64) -> PyResult<Store> {
    let (mut dataset, stand_ins) = contents(py, like)?;
    dataset.data.members = py.detach(|| generate::shuffle(&dataset.data.members, seed).members);
    Store::new(dataset, like.home.clone(), stand_ins)
}

/// A random hypergraph whose degrees follow a power law.
#[pyfunction]
pub(crate) fn power_law(py: Python<'_>, vertices: u32, hyperedges: u32, pins: u32, seed: u64) -> PyResult<Store> {
    let data = plain(py.detach(|| generate::power_law(vertices, hyperedges, pins, seed)))?;
    Store::new(Dataset::from_hypergraph(data, Labels::default()), Home::default(), PyDict::new(py))
}

/// An R-MAT graph.
#[pyfunction]
pub(crate) fn rmat(py: Python<'_>, scale: u32, edges: u32, seed: u64, directed: bool, store: &str) -> PyResult<Store> {
    let mut graph = plain(py.detach(|| generate::rmat(scale, edges, seed)))?;
    graph.directed = directed;
    Store::new(Dataset::from_graph(graph, Labels::default()), home(store, &PyDict::new(py))?, PyDict::new(py))
}

fn plain<T>(outcome: hypertide::Result<T>) -> PyResult<T> {
    outcome.map_err(|error| errors::of_store(&error, &Labels::default()))
}
