//! Batches that come one after another: from an update file, or from a sliding window.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use hypertide::io::{Kind, Labels, UpdateText, Updates};
use hypertide::{Event, Window};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::batch::Change;
use crate::errors;
use crate::store::{Outcome, Store};

enum Source {
    Updates(Updates),
    Windows(Box<dyn Iterator<Item = hypertide::Result<(i64, Change)>> + Send>),
}

#[pyclass(module = "hypertide._native")]
pub(crate) struct Feed(Mutex<Source>);

pub(crate) fn translate(py: Python<'_>, text: &UpdateText, store: &Store) -> PyResult<Change> {
    let labels = &mut store.ids.try_borrow_mut(py)?.labels;
    match store.kind() {
        Kind::Hypergraph => text.to_batch(labels).map(Change::Hyperedges),
        _ => text.to_edge_batch(labels).map(Change::Edges),
    }
    .map_err(errors::of_file)
}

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
        let length = |text| ids.labels.duration(text).map_err(errors::of_file);
        let window = ids.explained(Window::new(length(width)?, length(step)?))?;
        Ok(Self(Mutex::new(Source::Windows(match (store.kind(), &store.events) {
            (Kind::Hypergraph, _) => {
                let events = ids.explained(Event::from_hypergraph(store.dataset(py, Labels::default())?.data))?;
                Box::new(
                    window.hyperedges(events).map(|next| next.map(|(end, batch)| (end, Change::Hyperedges(batch)))),
                )
            }
            (_, Some(graph)) => {
                let batches = window.edges(ids.explained(Event::from_graph(graph.clone()))?, graph.directed);
                Box::new(batches.map(|next| next.map(|(end, batch)| (end, Change::Edges(batch)))))
            }
            _ => return Err(PyValueError::new_err("the edges have no times: give times=, or read with timed=True")),
        }))))
    }

    /// Applies the next batch, if there is one. Returns the end of its window and what it did.
    fn advance(&mut self, py: Python<'_>, store: &mut Store) -> PyResult<Option<(Option<i64>, Outcome)>> {
        let (end, change) = match self.0.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Source::Updates(updates) => match py.detach(|| updates.next()) {
                Some(text) => (None, translate(py, &text.map_err(errors::of_file)?, store)?),
                None => return Ok(None),
            },
            Source::Windows(windows) => match store.explained(py, py.detach(|| windows.next()).transpose())? {
                Some((end, change)) => (Some(end), change),
                None => return Ok(None),
            },
        };
        Ok(Some((end, store.change(py, &change)?)))
    }
}
