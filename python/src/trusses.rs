//! The fields of the results that are made of pins.

use hypertide::{Hyperedge, Key, TrussPins, Trussness, Vertex};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::binding::Fields;

pub(crate) fn trussness(all: &Trussness, out: &Fields<'_>) -> PyResult<()> {
    out.set("histogram", all.histogram())?;
    let pins = all.pins().map(|(hyperedge, vertex, value)| Ok((out.key(hyperedge)?, vertex, value)));
    let pins = pins.collect::<PyResult<Vec<_>>>()?;
    out.lazy("_pins", move |py, ids| {
        let row = |&(key, vertex, value)| Ok((ids.key_object(py, key)?, ids.vertex_object(py, vertex)?, value));
        pins.iter().map(row).collect::<PyResult<Vec<_>>>()?.into_py_any(py)
    })
}

pub(crate) fn truss_pins(truss: &TrussPins, out: &Fields<'_>) -> PyResult<()> {
    out.set("pin_count", truss.pin_count())?;
    out.set("hyperedge_count", truss.hyperedge_count())?;
    out.set("vertex_count", truss.vertex_count())?;
    let keyed = |(hyperedge, vertex): (Hyperedge, Vertex)| Some((truss.key(hyperedge)?, vertex));
    list(out, "_pins", truss.pins().filter_map(keyed).collect())?;
    list(out, "_entered", truss.entered().iter().copied().filter_map(keyed).collect())?;
    list(out, "_left", truss.left().iter().copied().filter_map(keyed).collect())
}

fn list(out: &Fields<'_>, name: &str, pins: Vec<(Key, Vertex)>) -> PyResult<()> {
    out.lazy(name, move |py, ids| {
        let row = |&(key, vertex)| Ok((ids.key_object(py, key)?, ids.vertex_object(py, vertex)?));
        pins.iter().map(row).collect::<PyResult<Vec<_>>>()?.into_py_any(py)
    })
}
