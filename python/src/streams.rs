//! Batches that come one after another: from an update file, or from a sliding window.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use hypertide::frontend::AnyBatch;
use hypertide::io::{Kind, Labels, Updates};
use hypertide::{Event, Window};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors;
use crate::store::{Applied, Store};

enum Source {
    Updates(Updates),
    Windows(Box<dyn Iterator<Item = hypertide::Result<(i64, AnyBatch)>> + Send>),
}

#[pyclass(module = "hypertide._native")]
pub(crate) struct Feed(Mutex<Source>);

#[pymethods]
impl Feed {
    #[staticmethod]
    fn updates(path: PathBuf) -> PyResult<Self> {
        Ok(Self(Mutex::new(Source::Updates(Updates::open(path).map_err(errors::of_file)?))))
    }

    /// The batches that lead an emptied copy of `store` through its windows.
    #[staticmethod]
    fn windows(py: Python<'_>, store: &Store, width: &str, step: &str) -> PyResult<Self> {
        let ids = store.ids.try_borrow(py)?;
        let length = |text| ids.labels.exact_duration(text).map_err(errors::of_file);
        let window = ids.explained(Window::new(length(width)?, length(step)?))?;
        let batches = match (store.live.kind(), &store.events) {
            (Kind::Hypergraph, _) => {
                let events = ids.explained(Event::from_hypergraph(store.dataset(py, Labels::default())?.data))?;
                AnyBatch::windows(window, events, Kind::Hypergraph)
            }
            (kind, Some(graph)) => AnyBatch::windows(window, ids.explained(Event::from_graph(graph.clone()))?, kind),
            _ => return Err(PyValueError::new_err("the edges have no times: give times=, or read with timed=True")),
        };
        Ok(Self(Mutex::new(Source::Windows(batches))))
    }

    /// Applies the next batch, if there is one. Returns the end of its window and what it did.
    fn advance(&mut self, py: Python<'_>, store: &mut Store) -> PyResult<Option<(Option<i64>, Applied)>> {
        let (end, batch) = match self.0.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Source::Updates(updates) => match py.detach(|| updates.next()) {
                Some(text) => {
                    let text = text.map_err(errors::of_file)?;
                    let note = text.note(&store.ids.try_borrow(py)?.labels);
                    store.notes.extend(note.filter(|_| store.live.kind() == Kind::Hypergraph).map(errors::for_python));
                    (None, store.parse(py, &text)?)
                }
                None => return Ok(None),
            },
            Source::Windows(windows) => match store.explained(py, py.detach(|| windows.next()).transpose())? {
                Some((end, batch)) => (Some(end), batch),
                None => return Ok(None),
            },
        };
        Ok(Some((end, store.change(py, &batch)?)))
    }
}
