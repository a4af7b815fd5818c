//! The steps of a Python `Batch` as a batch for either store.

use hypertide::frontend::AnyBatch;
use hypertide::io::Moment;
use hypertide::{Batch, EdgeBatch, Key, Lists};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::Cell;
use crate::errors;
use crate::ids::Ids;

/// One operation, for each of some lists of vertices.
#[derive(FromPyObject)]
pub(crate) struct Step<'py> {
    operation: String,
    members: Bound<'py, PyAny>,
    offsets: Option<PyReadonlyArray1<'py, usize>>,
    name: Option<Bound<'py, PyAny>>,
    time: Bound<'py, PyAny>,
    /// Whether a time that is a number stands for a date.
    dated: bool,
    pub(crate) weight: Option<f64>,
}

/// The time of each step, if it has one, and whether any is a date.
pub(crate) fn moments(steps: &[Step<'_>]) -> PyResult<(Vec<Option<Moment>>, bool)> {
    let mut dated = steps.iter().any(|step| step.dated);
    let moment = |step: &Step<'_>| {
        let moment = Cell::of_object(&step.time)?.datum()?.moment().map_err(errors::of_file)?;
        Ok(moment.inspect(|&(_, is_date)| dated |= is_date).map(|(moment, _)| moment))
    };
    Ok((steps.iter().map(moment).collect::<PyResult<_>>()?, dated))
}

/// The batch of these steps at these moments, for a graph or else for a hypergraph, and how many times it has rounded.
pub(crate) fn batch_of(
    steps: &[Step<'_>],
    moments: &[Option<Moment>],
    ids: &mut Ids,
    graph: bool,
) -> PyResult<(AnyBatch, usize)> {
    let mut rounded = 0;
    let mut batch = if graph { AnyBatch::Edges(EdgeBatch::new()) } else { AnyBatch::Hyperedges(Batch::new()) };
    for (step, moment) in steps.iter().zip(moments) {
        let sets = ids.lists(&step.members, step.offsets.as_ref())?;
        match &mut batch {
            AnyBatch::Edges(batch) => step.for_graph(&sets, batch)?,
            AnyBatch::Hyperedges(batch) => {
                let time = moment.map(|moment| ids.labels.ticks(moment)).transpose().map_err(errors::of_file)?;
                rounded += usize::from(time.is_some_and(|(_, is_rounded)| is_rounded));
                let key = step.name.as_ref().map(|name| ids.key(name)).transpose()?;
                step.for_hypergraph(&sets, key, time.map(|(ticks, _)| ticks), batch)?;
            }
        }
    }
    Ok((batch, rounded))
}

impl Step<'_> {
    fn for_hypergraph(&self, sets: &Lists, key: Option<Key>, time: Option<i64>, batch: &mut Batch) -> PyResult<()> {
        for set in sets.iter().map(|set| set.iter().copied()) {
            match (self.operation.as_str(), key) {
                ("insert", None) | ("add_pins", Some(_)) => {
                    let mut insertion = if let Some(key) = key { batch.add_pins(key, set) } else { batch.insert(set) };
                    if let Some(time) = time {
                        insertion = insertion.time(time);
                    }
                    if let Some(weight) = self.weight {
                        insertion.weight(weight);
                    }
                }
                ("delete", None) => batch.delete(set),
                ("delete_hyperedge", Some(key)) => batch.delete_hyperedge(key),
                ("remove_pins", Some(key)) => batch.remove_pins(key, set),
                ("insert_vertex", _) => set.for_each(|vertex| batch.insert_vertex(vertex)),
                ("delete_vertex", _) => set.for_each(|vertex| batch.delete_vertex(vertex)),
                ("delete_star", _) => set.for_each(|vertex| batch.delete_vertex_with_hyperedges(vertex)),
                (other, _) => return Err(PyValueError::new_err(format!("{other} needs the name of a hyperedge"))),
            }
        }
        Ok(())
    }

    fn for_graph(&self, sets: &Lists, batch: &mut EdgeBatch) -> PyResult<()> {
        for set in sets.iter() {
            match (self.operation.as_str(), set, self.weight) {
                ("insert", &[from, to], None) => batch.insert(from, to),
                ("insert", &[from, to], Some(weight)) => batch.insert_weighted(from, to, weight),
                ("delete", &[from, to], _) => batch.delete(from, to),
                ("insert_vertex", &[vertex], _) => batch.insert_vertex(vertex),
                ("delete_vertex" | "delete_star", &[vertex], _) => batch.delete_vertex(vertex),
                ("insert" | "delete", ..) => {
                    return Err(PyValueError::new_err(format!("an edge has two ends, not {}", set.len())));
                }
                _ => return Err(PyValueError::new_err("a graph's edges have no names: give the two ends")),
            }
        }
        Ok(())
    }
}
