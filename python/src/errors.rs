//! The library's errors as ordinary exceptions.

use std::io;

use hypertide::Error;
use hypertide::io::Labels;
use pyo3::PyErr;
use pyo3::exceptions::{PyKeyError, PyOverflowError, PyRuntimeError, PyValueError};

pub(crate) fn of_store(error: &Error, labels: &Labels) -> PyErr {
    let text = labels.explain(error);
    match error {
        Error::UnknownVertex(_) | Error::StaleHandle(_) => PyKeyError::new_err(text),
        Error::Overflow(_) | Error::OutOfIds { .. } => PyOverflowError::new_err(text),
        Error::Poisoned(_) => PyRuntimeError::new_err(text),
        _ => PyValueError::new_err(text),
    }
}

pub(crate) fn of_file(error: hypertide::io::Error) -> PyErr {
    match error.io_kind() {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => PyValueError::new_err(error.to_string()),
    }
}
