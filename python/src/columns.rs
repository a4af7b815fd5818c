//! The forms in which Python hands a column over, and its cells as ids, weights or times.

use hypertide::io::{Datum, Id, Moment};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PySet, PyString, PyTuple};

use crate::arrow::{self, ArrowColumn};
use crate::ids::Ids;

#[derive(FromPyObject)]
pub(crate) enum Column<'py> {
    Objects(Bound<'py, PyList>),
    Arrow(Bound<'py, ArrowColumn>),
    /// NumPy's dates as integers, of which the lowest is a gap, and the billionths of a second in each.
    Ticks(PyReadonlyArray1<'py, i64>, i64),
    Integers(PyReadonlyArray1<'py, i64>),
    Floats(PyReadonlyArray1<'py, f64>),
}

pub(crate) enum Cell<'a, 'py> {
    Missing,
    Whole(i128),
    Real(f64),
    Text(&'a str),
    /// Billionths of a second since 1970.
    Date(i128),
    List(Vec<Cell<'a, 'py>>),
    Object(&'a Bound<'py, PyAny>),
}

impl<'a, 'py> Cell<'a, 'py> {
    pub(crate) fn of_float(number: f64) -> Self {
        if number.is_nan() { Self::Missing } else { Self::Real(number) }
    }

    pub(crate) fn of_object(object: &'a Bound<'py, PyAny>) -> PyResult<Self> {
        Ok(match object.cast::<PyString>() {
            Ok(text) => Self::Text(text.to_str()?),
            Err(_) if object.is_none() => Self::Missing,
            Err(_) => Self::Object(object),
        })
    }

    /// The cell as a weight or a time. Python gives a date as a tuple of its billionths.
    pub(crate) fn datum(&self) -> PyResult<Datum<'static>> {
        let too_large = || PyOverflowError::new_err("a time or a weight is past 64 bits");
        Ok(match *self {
            Self::Missing => Datum::Missing,
            Self::Whole(number) => number.try_into().map_or(Datum::Real(number as f64), Datum::Whole),
            Self::Real(number) => Datum::Real(number),
            Self::Text(text) => Datum::Text(text.to_owned().into()),
            Self::Date(billionths) => Datum::Date(Moment::from_billionths(billionths).ok_or_else(too_large)?),
            Self::Object(object) if object.is_instance_of::<PyTuple>() => {
                Self::Date(object.extract::<(i128,)>()?.0).datum()?
            }
            Self::Object(object) if object.is_instance_of::<PyInt>() => match object.extract() {
                Ok(number) => Datum::Whole(number),
                Err(_) => Datum::Real(object.extract()?),
            },
            Self::Object(object) => Datum::Real(object.extract()?),
            Self::List(_) => return Err(PyTypeError::new_err("a list is no weight and no time")),
        })
    }

    /// The cell as an id, unless it is empty.
    pub(crate) fn id(&self, ids: &mut Ids, py: Python<'_>) -> PyResult<Option<Id<'a>>> {
        Ok(Some(match *self {
            Self::Missing => return Ok(None),
            Self::Text(text) => Id::string(text),
            Self::Whole(number) => Id::guess(number.to_string()),
            Self::Real(number) => ids.id(&PyFloat::new(py, number))?,
            Self::Object(object) => ids.id(object)?,
            Self::Date(_) | Self::List(_) => return Err(PyValueError::new_err("a list is not an id")),
        }))
    }

    /// Calls `take` on each item of a list, a set or an array, or else on the cell itself. A tuple is one id.
    pub(crate) fn each_item(&self, take: &mut dyn FnMut(&Cell<'_, '_>) -> PyResult<()>) -> PyResult<()> {
        let is_list = |object: &Bound<'_, PyAny>| {
            object.is_instance_of::<PyList>()
                || object.is_instance_of::<PySet>()
                || object.get_type().name().is_ok_and(|name| name == "ndarray")
        };
        match self {
            Self::List(items) => items.iter().try_for_each(take),
            Self::Object(object) if !object.is_instance_of::<PyInt>() && is_list(object) => {
                object.try_iter()?.try_for_each(|item| take(&Cell::of_object(&item?)?))
            }
            cell => take(cell),
        }
    }
}

impl Column<'_> {
    /// Calls `take` on each cell in turn.
    pub(crate) fn each(&self, take: &mut dyn FnMut(Cell<'_, '_>) -> PyResult<()>) -> PyResult<()> {
        match self {
            Self::Objects(list) => list.iter().try_for_each(|object| take(Cell::of_object(&object)?)),
            Self::Arrow(column) => {
                let cells = |chunk| (0..arrow_array::Array::len(chunk)).map(move |row| arrow::cell(chunk, row));
                column.get().chunks.iter().flat_map(|chunk| cells(&**chunk)).try_for_each(take)
            }
            Self::Ticks(ticks, billionths) => ticks.as_array().iter().try_for_each(|&tick| {
                take(if tick == i64::MIN {
                    Cell::Missing
                } else {
                    Cell::Date(i128::from(tick) * i128::from(*billionths))
                })
            }),
            Self::Integers(numbers) => {
                numbers.as_array().iter().try_for_each(|&number| take(Cell::Whole(number.into())))
            }
            Self::Floats(numbers) => numbers.as_array().iter().try_for_each(|&number| take(Cell::of_float(number))),
        }
    }

    /// The column as weights or times.
    pub(crate) fn data(&self) -> PyResult<Vec<Datum<'static>>> {
        let mut data = Vec::new();
        self.each(&mut |cell| cell.datum().map(|datum| data.push(datum))).map(|()| data)
    }
}
