//! The library's errors as ordinary exceptions.

use std::io;

use hypertide::io::Labels;
use hypertide::{DeviceError, Error};
use pyo3::PyErr;
use pyo3::exceptions::{PyKeyError, PyMemoryError, PyOverflowError, PyRuntimeError, PyValueError};

pub(crate) fn of_store(error: &Error, labels: &Labels) -> PyErr {
    let text = labels.explain(error);
    match error {
        Error::UnknownVertex(_) | Error::StaleHandle(_) => PyKeyError::new_err(text),
        Error::Overflow(_) | Error::OutOfIds { .. } => PyOverflowError::new_err(text),
        Error::Device(DeviceError::OutOfMemory) => PyMemoryError::new_err(text),
        Error::Poisoned(_) | Error::Device(_) => PyRuntimeError::new_err(text),
        _ => PyValueError::new_err(text),
    }
}

pub(crate) fn of_file(error: hypertide::io::Error) -> PyErr {
    match error.io_kind() {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => PyValueError::new_err(for_python(error.to_string())),
    }
}

/// A message, followed by what the flags in it are called in Python.
pub(crate) fn for_python(message: String) -> String {
    let mut keywords = Vec::new();
    for flag in message.split(" --").skip(1).filter_map(|rest| rest.split([' ', ',', ';']).next()) {
        let keyword = match flag {
            "graph" => "read_graph()".into(),
            "directed" | "weighted" => format!("{flag}=True"),
            "undirected" | "unweighted" => format!("{}=False", &flag[2..]),
            "columns" | "comments" | "decimal-comma" | "duplicates" | "encoding" | "format" | "missing" | "split"
            | "time-format" | "time-resolution" => format!("{}=", flag.replace('-', "_")),
            _ => continue,
        };
        keywords.extend((!keywords.contains(&keyword)).then_some(keyword));
    }
    if keywords.is_empty() { message } else { format!("{message} (in Python: {})", keywords.join(", ")) }
}
