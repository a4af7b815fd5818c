//! The library's reports, and the net change of a batch, as Python objects.

use hypertide::frontend::{Report, Table, Value};
use hypertide::{Applied, EdgeChange, Hyperedge, NetChange, Vertex};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::arrays;
use crate::ids::Ids;

pub(crate) type Dict<'py> = Bound<'py, PyDict>;

/// A table that becomes a Python object only when it is called, so that a large one costs little unless it is read. The
/// values of the vertices or hyperedges become a dict, and any other table a list of tuples.
#[pyclass(frozen, module = "hypertide._native")]
pub(crate) struct Rows {
    table: Table,
    ids: Py<Ids>,
}

#[pymethods]
impl Rows {
    fn __call__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let ids = self.ids.try_borrow(py)?;
        if self.table.headings.get(1).is_some_and(|heading| heading == "value") {
            let dict = PyDict::new(py);
            self.table.try_for_each(|row| dict.set_item(object(py, &row[0], &ids)?, object(py, &row[1], &ids)?))?;
            return dict.into_py_any(py);
        }
        let list = PyList::empty(py);
        self.table.try_for_each(|row| list.append(PyTuple::new(py, objects(py, row, &ids)?)?))?;
        list.into_py_any(py)
    }

    /// A flat NumPy array for each of these columns.
    fn columns(&self, py: Python<'_>, places: Vec<usize>) -> PyResult<Vec<Py<PyAny>>> {
        arrays::columns(py, &self.table, &places, &*self.ids.try_borrow(py)?)
    }
}

/// The fields of a report, and those of its tables that are `wanted`.
pub(crate) fn report<'py>(mut report: Report<'_>, wanted: &[String], ids: &Bound<'py, Ids>) -> PyResult<Dict<'py>> {
    let (py, dict) = (ids.py(), PyDict::new(ids.py()));
    for (name, value) in &report.fields {
        if let Value::Rows(rows) = value.clone() {
            let table = Table::new(&["counts"], (0..rows.len()).map(move |at| [Value::list(rows[at])]));
            dict.set_item(name, Rows { table, ids: ids.clone().unbind() })?;
        } else {
            dict.set_item(name, object(py, value, &*ids.try_borrow()?)?)?;
        }
    }
    dict.set_item("notes", &report.notes)?;
    dict.set_item("value_name", report.value_name)?;
    for (name, table) in wanted.iter().filter_map(|name| Some((name, report.take_table(name)?))) {
        dict.set_item(name, Rows { table, ids: ids.clone().unbind() })?;
    }
    Ok(dict)
}

/// One row, with a list for each field of Python's `NetChange`. The change is read only when the row is.
pub(crate) fn net_change(applied: &Applied, ids: Py<Ids>) -> Rows {
    Rows { table: Table::new(&["change"], std::iter::once(applied.change().clone()).map(|change| lists(&change))), ids }
}

fn lists(change: &NetChange) -> Vec<Value> {
    let name = |hyperedge: Hyperedge| Value::from(change.key(hyperedge).expect("the hyperedge has changed"));
    let pin = |(hyperedge, vertex): (Hyperedge, Vertex)| Value::list([name(hyperedge), Value::Vertex(vertex)]);
    let vertices = |vertices: &[Vertex]| Value::list(vertices.iter().copied().map(Value::Vertex));
    let edges = |is_wanted: fn(&&EdgeChange) -> bool| {
        Value::list(change.edges().iter().filter(is_wanted).map(|edge| vertices(&edge.ends)))
    };
    let reweighted = change.hyperedges().iter().filter(|hyperedge| hyperedge.weights[0] != hyperedge.weights[1]);
    vec![
        vertices(change.added_vertices()),
        vertices(change.removed_vertices()),
        Value::list(change.added_hyperedges().map(name)),
        Value::list(change.removed_hyperedges().map(name)),
        Value::list(reweighted.map(|hyperedge| hyperedge.key)),
        Value::list(change.added_pins().map(pin)),
        Value::list(change.removed_pins().map(pin)),
        edges(|edge| edge.before.is_none()),
        edges(|edge| edge.after.is_none()),
        edges(|edge| edge.before.is_some() && edge.after.is_some()),
    ]
}

fn objects(py: Python<'_>, values: &[Value], ids: &Ids) -> PyResult<Vec<Py<PyAny>>> {
    values.iter().map(|value| object(py, value, ids)).collect()
}

pub(crate) fn object(py: Python<'_>, value: &Value, ids: &Ids) -> PyResult<Py<PyAny>> {
    match value {
        Value::Null => Ok(py.None()),
        Value::Bool(value) => value.into_py_any(py),
        // Under the stable ABI, Python makes an integer of 128 bits in several steps.
        Value::Integer(value) => {
            i64::try_from(*value).map_or_else(|_| value.into_py_any(py), |small| small.into_py_any(py))
        }
        Value::Real(value) => value.into_py_any(py),
        Value::Text(text) => text.into_py_any(py),
        Value::Vertex(vertex) => ids.vertex_object(py, *vertex),
        Value::Hyperedge(key) => ids.key_object(py, *key),
        Value::List(items) => objects(py, items, ids)?.into_py_any(py),
        Value::Map(entries) => dict(py, entries.iter().cloned(), ids),
        Value::Rows(rows) => rows.to_vec().into_py_any(py),
    }
}

fn dict(py: Python<'_>, mut entries: impl Iterator<Item = (Value, Value)>, ids: &Ids) -> PyResult<Py<PyAny>> {
    let dict = PyDict::new(py);
    entries.try_for_each(|(key, item)| dict.set_item(object(py, &key, ids)?, object(py, &item, ids)?))?;
    dict.into_py_any(py)
}
