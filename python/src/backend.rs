//! The back end of a store, and calls that are the same on each.

use hypertide::frontend::AnyBackend;
use hypertide::io::Labels;
use hypertide::{Cuda, Storage};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors;

/// Where a store lies, and how if it is a graph.
#[derive(Clone, Default)]
pub(crate) struct Home {
    pub(crate) backend: AnyBackend,
    pub(crate) storage: Storage,
}

/// Lets the search for NVRTC know where this interpreter's packages lie.
pub(crate) fn tell_package_folders(py: Python<'_>) -> PyResult<()> {
    let folders = py.import("sys")?.getattr("path")?.try_iter()?;
    Cuda::set_package_folders(folders.filter_map(|folder| folder.ok()?.extract().ok()).collect());
    Ok(())
}

/// Opens the back end of this name.
pub(crate) fn open(py: Python<'_>, name: &str) -> PyResult<AnyBackend> {
    match name {
        "cpu" => Ok(AnyBackend::default()),
        "cuda" => {
            tell_package_folders(py)?;
            py.detach(|| Cuda::new(0))
                .map(AnyBackend::Cuda)
                .map_err(|error| errors::of_store(&error, &Labels::default()))
        }
        _ => Err(PyValueError::new_err(format!("the backend is 'cpu' or 'cuda', not '{name}'"))),
    }
}

/// Evaluates an expression on the hypergraph of a `Store`, whatever its back end. A graph is a `TypeError`.
macro_rules! on_hypergraph {
    ($owner:expr, |$store:ident| $body:expr) => {
        on_store!($owner, Hypergraph, CudaHypergraph, |$store| $body)
    };
}

/// Does the same for a graph.
macro_rules! on_graph {
    ($owner:expr, |$store:ident| $body:expr) => {
        on_store!($owner, Graph, CudaGraph, |$store| $body)
    };
}

macro_rules! on_store {
    ($owner:expr, $on_cpu:ident, $on_gpu:ident, |$store:ident| $body:expr) => {
        match &$owner.live {
            hypertide::frontend::AnyLive::$on_cpu(live) => {
                let $store = live.store();
                Ok($body)
            }
            hypertide::frontend::AnyLive::$on_gpu(live) => {
                let $store = live.store();
                Ok($body)
            }
            _ => Err($owner.wrong_kind()),
        }
    };
}
