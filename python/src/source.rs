//! Stores from files and from Python's collections.

use std::path::PathBuf;

use hypertide::frontend::{STORAGES, meaning};
use hypertide::io::{Dataset, Frame, Kind, Labels, Reader};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::backend::{self, Home};
use crate::columns::Column;
use crate::ids::Ids;
use crate::results::Dict;
use crate::store::Store;
use crate::tables::Table;
use crate::{errors, work};

fn kind(name: &str) -> Kind {
    match name {
        "graph" => Kind::Graph,
        "directed" => Kind::DirectedGraph,
        _ => Kind::Hypergraph,
    }
}

/// The home of a store with this layout, on the back end that the options name.
pub(crate) fn home(store: &str, options: &Dict<'_>) -> PyResult<Home> {
    let name = options.get_item("backend")?.map(|name| name.extract::<String>()).transpose()?;
    let backend = backend::open(options.py(), name.as_deref().unwrap_or("cpu"))?;
    Ok(Home { backend, storage: meaning("store", store, STORAGES).map_err(PyValueError::new_err)? })
}

/// The reader that these options describe. One that is absent or `None` keeps its default.
pub(crate) fn reader(kind: Kind, options: &Dict<'_>) -> PyResult<Reader> {
    let given = |name| Ok::<_, PyErr>(options.get_item(name)?.filter(|value| !value.is_none()));
    let text = |name| given(name)?.map(|value| value.extract::<String>()).transpose();
    let flag = |name| given(name)?.map_or(Ok(false), |value| value.extract::<bool>());
    Ok(Reader::new()
        .kind(kind)
        .format(text("format")?.map(|name| name.parse()).transpose().map_err(errors::of_file)?)
        .duplicates(text("duplicates")?.map(|name| name.parse()).transpose().map_err(errors::of_file)?)
        .distinct(flag("distinct")?)
        .dual(flag("dual")?)
        .timed(flag("timed")?)
        .weighted(flag("weighted")?)
        .decimal_comma(flag("decimal_comma")?)
        .columns(text("columns")?.as_deref())
        .encoding(text("encoding")?.as_deref())
        .split(text("split")?.as_deref())
        .comments(text("comments")?.as_deref())
        .missing(text("missing")?.as_deref())
        .start(text("start")?.as_deref())
        .until(text("until")?.as_deref())
        .time_format(text("time_format")?.as_deref())
        .time_resolution(text("time_resolution")?.as_deref()))
}

/// The store of a dataset, and the notes on it.
pub(crate) fn store_of(mut dataset: Dataset, home: Home, stand_ins: Dict<'_>) -> PyResult<(Store, Vec<String>)> {
    let mut notes = Vec::from_iter(dataset.notes.drain(..).map(errors::for_python));
    if dataset.labels.has_directions() && dataset.kind != Kind::DirectedGraph {
        notes.push("the file's pins have directions, which results ignore".into());
    }
    Ok((Store::new(dataset, home, stand_ins)?, notes))
}

/// Reads `content`, or else the file at `path`. Returns the store and the reader's notes.
#[pyfunction]
pub(crate) fn read(
    path: PathBuf,
    content: Option<PyBackedBytes>,
    kind: &str,
    store: &str,
    options: Dict<'_>,
    stand_ins: Dict<'_>,
) -> PyResult<(Store, Vec<String>)> {
    let (reader, home) = (reader(self::kind(kind), &options)?, home(store, &options)?);
    let read = work::run_apart(stand_ins.py(), move |_| match content {
        Some(bytes) => reader.read_from(&*bytes, path),
        None => reader.read(path),
    })?;
    store_of(read.map_err(errors::of_file)?, home, stand_ins)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Contents<'py> {
    /// With this, `members`, `offsets` and `names` are not read.
    table: Option<Table<'py>>,
    members: Bound<'py, PyAny>,
    /// With these, `members` is one flat array of integers.
    offsets: Option<PyReadonlyArray1<'py, usize>>,
    vertices: Bound<'py, PyAny>,
    names: Option<Bound<'py, PyAny>>,
    times: Column<'py>,
    /// Whether times that are numbers are seconds since 1970.
    pub(crate) dated: bool,
    ends: Column<'py>,
    weights: Column<'py>,
}

/// Builds a store of Python's collections or of a table. Returns it with the notes on its contents.
#[pyfunction]
pub(crate) fn build(
    kind: &str,
    store: &str,
    contents: Contents<'_>,
    options: Dict<'_>,
) -> PyResult<(Store, Vec<String>)> {
    let (py, reader) = (options.py(), reader(self::kind(kind), &options)?);
    let mut ids = Ids::new(Labels::default(), PyDict::new(py))?;
    let frame = frame_of(&contents, &mut ids, self::kind(kind))?;
    if contents.dated {
        ids.labels.set_dated();
    }
    let dataset = py.detach(|| reader.assemble(frame, ids.labels.into_inner())).map_err(errors::of_file)?;
    store_of(dataset, home(store, &options)?, ids.stand_ins.into_bound(py))
}

/// The rows of some contents. Their ids are added to `ids`.
pub(crate) fn frame_of(contents: &Contents<'_>, ids: &mut Ids, kind: Kind) -> PyResult<Frame<'static>> {
    let vertices = ids.vertices(&contents.vertices)?;
    let frame = match &contents.table {
        Some(table) => table.frame(contents.members.py(), ids, kind != Kind::Hypergraph)?,
        None => {
            let members = ids.lists(&contents.members, contents.offsets.as_ref())?;
            let keys = contents
                .names
                .as_ref()
                .map(|names| names.try_iter()?.map(|name| ids.key(&name?)).collect::<PyResult<_>>());
            Frame { members, keys: keys.transpose()?.unwrap_or_default(), ..Frame::default() }
        }
    };
    let [times, ends, weights] = [&contents.times, &contents.ends, &contents.weights].map(Column::data);
    Ok(Frame { vertices, times: times?, ends: ends?, weights: weights?, ..frame })
}
