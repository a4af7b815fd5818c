//! The instances of a motif, handed to Python a few at a time.

use std::collections::VecDeque;

use hypertide::frontend::meaning;
use hypertide::{Instance, InstanceListing, Instances, Monitor, Temporal, Ties};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::ids::Ids;
use crate::store::Store;
use crate::{errors, work};

/// The names, the members and the times of three hyperedges.
type Row = (Vec<Py<PyAny>>, Vec<Vec<Py<PyAny>>>, [Option<i64>; 3]);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Query<'py> {
    motif: usize,
    around: Option<Bound<'py, PyAny>>,
    delta: Option<String>,
    ties: String,
    sample: Option<usize>,
    seed: u64,
}

#[pyclass(module = "hypertide._native")]
pub(crate) struct Listing {
    /// The search for more. A sample has none.
    search: Option<InstanceListing>,
    /// What has been found and not yet handed over, which Ctrl-C must not lose.
    found: VecDeque<Instance>,
    ids: Py<Ids>,
    /// What to say if there is no instance at all.
    #[pyo3(get)]
    absence: Option<String>,
}

#[pymethods]
impl Listing {
    #[new]
    fn new(py: Python<'_>, store: &Store, given: Query<'_>) -> PyResult<Self> {
        let (hypergraph, mut query) = (store.hypergraph_on_cpu()?, Instances::new(given.motif));
        let ties = meaning("ties", &given.ties, &[("order", Ties::Order), ("skip", Ties::Skip)]);
        let ties = ties.map_err(PyValueError::new_err)?;
        if let Some(delta) = &given.delta {
            let delta = store.ids.try_borrow(py)?.labels.duration(delta).map_err(errors::of_file)?;
            query = query.temporal(Temporal::new(delta).ties(ties));
        }
        if let Some(id) = &given.around {
            query = query.around(store.ids.try_borrow(py)?.find_vertex(id)?);
        }
        let (sample, ids) = (given.sample.map(|size| query.sample(size).seed(given.seed)), store.ids.clone_ref(py));
        let started = work::run(py, |monitor| match sample {
            Some(sample) => Ok((None, hypergraph.compute_with(sample, monitor)?.into())),
            None => {
                let mut search = hypergraph.compute_with(query, monitor)?;
                let first = VecDeque::from_iter(search.next_with(monitor)?);
                Ok((Some(search), first))
            }
        })?;
        let (search, found) = store.explained(py, started)?;
        Ok(Self { absence: (search.is_some() && found.is_empty()).then(|| query.absence()), search, found, ids })
    }

    /// The next instances, of which there are `count` unless the end has come.
    fn take(&mut self, py: Python<'_>, count: usize) -> PyResult<Vec<Row>> {
        let Self { search, found, ids, .. } = self;
        if let Some(search) = search.as_mut().filter(|_| found.len() < count) {
            let fill = |monitor: &Monitor| {
                while found.len() < count {
                    let Some(instance) = search.next_with(monitor)? else { break };
                    found.push_back(instance);
                }
                Ok(())
            };
            let outcome = work::run(py, fill)?;
            ids.try_borrow(py)?.explained(outcome)?;
        }
        let ids = ids.try_borrow(py)?;
        let row = |Instance { keys, members, times, .. }: Instance| {
            let names = keys.into_iter().map(|key| ids.key_object(py, key)).collect::<PyResult<_>>()?;
            Ok((names, members.iter().map(|set| ids.vertex_objects(py, set)).collect::<PyResult<_>>()?, times))
        };
        found.drain(..count.min(found.len())).map(row).collect()
    }
}
