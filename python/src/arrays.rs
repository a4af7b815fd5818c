//! The columns of a table as NumPy arrays, with no Python object for a number.

use hypertide::frontend::{Table, Value};
use hypertide::io::Id;
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::ids::Ids;
use crate::results::object;

/// The cells of a column so far. Integers turn into objects at the first cell that is none, or that is past 64 bits.
enum Cells {
    Integers(Vec<i64>),
    Reals(Vec<f64>),
    Bools(Vec<bool>),
    Objects(Vec<Py<PyAny>>),
}

/// A flat array for each of these columns. The items of a list, and the values of a map, follow one another in it.
pub(crate) fn columns(py: Python<'_>, table: &Table, places: &[usize], ids: &Ids) -> PyResult<Vec<Py<PyAny>>> {
    let mut columns = Vec::from_iter(places.iter().map(|_| Cells::Integers(Vec::new())));
    table.try_for_each(|row| {
        columns.iter_mut().zip(places).try_for_each(|(cells, &place)| cells.push(py, &row[place], ids))
    })?;
    let array = |cells| match cells {
        Cells::Integers(cells) => PyArray1::from_vec(py, cells).into_any().unbind(),
        Cells::Reals(cells) => PyArray1::from_vec(py, cells).into_any().unbind(),
        Cells::Bools(cells) => PyArray1::from_vec(py, cells).into_any().unbind(),
        Cells::Objects(cells) => PyArray1::from_vec(py, cells).into_any().unbind(),
    };
    Ok(columns.into_iter().map(array).collect())
}

/// The integer that a value is, or that the user has given as its id.
#[inline]
fn integer(value: &Value, ids: &Ids) -> Option<i64> {
    let of_id = |id: Id<'_>| id.is_integer().then(|| id.as_str().parse().ok()).flatten();
    match *value {
        Value::Integer(number) => number.try_into().ok(),
        Value::Vertex(vertex) if ids.labels.is_plain(vertex) => Some(vertex.into()),
        Value::Vertex(vertex) => of_id(ids.labels.vertex_id(vertex)),
        Value::Hyperedge(key) => of_id(ids.labels.hyperedge_id(key)),
        _ => None,
    }
}

impl Cells {
    fn push(&mut self, py: Python<'_>, value: &Value, ids: &Ids) -> PyResult<()> {
        match (&mut *self, value) {
            (_, Value::List(items)) => return items.iter().try_for_each(|item| self.push(py, item, ids)),
            (_, Value::Map(entries)) => return entries.iter().try_for_each(|(_, item)| self.push(py, item, ids)),
            (Self::Reals(cells), &Value::Real(real)) => cells.push(real),
            (Self::Bools(cells), &Value::Bool(is)) => cells.push(is),
            (Self::Objects(cells), _) => cells.push(object(py, value, ids)?),
            (Self::Integers(cells), &Value::Real(real)) if cells.is_empty() => *self = Self::Reals(vec![real]),
            (Self::Integers(cells), &Value::Bool(is)) if cells.is_empty() => *self = Self::Bools(vec![is]),
            (Self::Integers(cells), _) => match integer(value, ids) {
                Some(number) => cells.push(number),
                None => {
                    *self = Self::Objects(cells.iter().map(|cell| cell.into_py_any(py)).collect::<PyResult<_>>()?);
                    return self.push(py, value, ids);
                }
            },
            (Self::Reals(_) | Self::Bools(_), _) => unreachable!("a column has values of one kind"),
        }
        Ok(())
    }
}
