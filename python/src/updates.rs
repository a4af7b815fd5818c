//! Batches that come one after another from an update file.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use hypertide::io::{Kind, Updates};
use pyo3::prelude::*;

use crate::errors;
use crate::store::{Applied, Store};

#[pyclass(module = "hypertide._native")]
pub(crate) struct Feed(Mutex<Updates>);

#[pymethods]
impl Feed {
    #[new]
    fn new(path: PathBuf) -> PyResult<Self> {
        Ok(Self(Mutex::new(Updates::open(path).map_err(errors::of_file)?)))
    }

    /// Applies the next batch, if there is one, and returns what it did.
    fn advance(&mut self, py: Python<'_>, store: &mut Store) -> PyResult<Option<Applied>> {
        let updates = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(text) = py.detach(|| updates.next()).transpose().map_err(errors::of_file)? else { return Ok(None) };
        let note = text.note(&store.ids.try_borrow(py)?.labels);
        store.notes.extend(note.filter(|_| store.live.kind() == Kind::Hypergraph).map(errors::for_python));
        store.change(py, &store.parse(py, &text)?).map(Some)
    }
}
