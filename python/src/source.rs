//! Stores from files and from Python's collections.

use std::path::PathBuf;

use hypertide::frontend::{STORAGES, meaning};
use hypertide::io::{Dataset, Kind, Labels, Reader};
use hypertide::{HypergraphData, Storage};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::ids::Ids;
use crate::store::Store;
use crate::{errors, work};

fn kind(name: &str) -> Kind {
    match name {
        "graph" => Kind::Graph,
        "directed" => Kind::DirectedGraph,
        _ => Kind::Hypergraph,
    }
}

fn storage(name: &str) -> PyResult<Storage> {
    meaning("store", name, STORAGES).map_err(PyValueError::new_err)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ReadOptions {
    format: Option<String>,
    distinct: bool,
    dual: bool,
    timed: bool,
    weighted: bool,
    columns: Option<String>,
    encoding: Option<String>,
    decimal_comma: bool,
}

/// Reads `content`, or else the file at `path`. Returns the store and the reader's notes.
#[pyfunction]
pub(crate) fn read(
    path: PathBuf,
    content: Option<PyBackedBytes>,
    kind: &str,
    store: &str,
    options: ReadOptions,
    stand_ins: Bound<'_, PyDict>,
) -> PyResult<(Store, Vec<String>)> {
    let py = stand_ins.py();
    let reader = Reader::new()
        .format(options.format.map(|name| name.parse()).transpose().map_err(errors::of_file)?)
        .kind(self::kind(kind))
        .distinct(options.distinct)
        .dual(options.dual)
        .timed(options.timed)
        .weighted(options.weighted)
        .columns(options.columns.as_deref())
        .encoding(options.encoding.as_deref())
        .decimal_comma(options.decimal_comma);
    let read = work::run_apart(py, move |_| match content {
        Some(bytes) => reader.read_from(&*bytes, path),
        None => reader.read(path),
    })?;
    let mut dataset = read.map_err(errors::of_file)?;
    let mut notes = std::mem::take(&mut dataset.notes);
    if dataset.labels.has_directions() && dataset.kind != Kind::DirectedGraph {
        notes.push("the file's pins have directions, which results ignore".into());
    }
    Ok((Store::new(dataset, storage(store)?, stand_ins)?, notes))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Columns<'py> {
    members: Bound<'py, PyAny>,
    /// With these, `members` is one flat array of integers.
    offsets: Option<PyReadonlyArray1<'py, usize>>,
    vertices: Bound<'py, PyAny>,
    names: Option<Bound<'py, PyAny>>,
    times: Vec<Option<i64>>,
    dated: bool,
    weights: Vec<f64>,
}

#[pyfunction]
pub(crate) fn build(py: Python<'_>, kind: &str, store: &str, columns: Columns<'_>) -> PyResult<Store> {
    let mut ids = Ids::new(Labels::default(), PyDict::new(py))?;
    let vertices = ids.vertices(&columns.vertices)?;
    let members = ids.lists(&columns.members, columns.offsets.as_ref())?;
    let mut data =
        HypergraphData { members, vertices, times: columns.times, weights: columns.weights, ..Default::default() };
    if let Some(names) = columns.names {
        data.keys = names.try_iter()?.map(|name| ids.key(&name?)).collect::<PyResult<_>>()?;
    }
    for (what, length) in [("names", data.keys.len()), ("times", data.times.len()), ("weights", data.weights.len())] {
        if length != 0 && length != data.members.len() {
            return Err(PyValueError::new_err(format!("there are {length} {what} for {} edges", data.members.len())));
        }
    }
    if kind != "hypergraph" && data.members.iter().any(|ends| ends.len() != 2) {
        return Err(PyValueError::new_err("each edge must have two ends"));
    }
    if columns.dated {
        ids.labels.set_dated();
    }
    let mut dataset = Dataset::from_hypergraph(data, ids.labels);
    dataset.kind = self::kind(kind);
    Store::new(dataset, storage(store)?, ids.stand_ins.into_bound(py))
}
