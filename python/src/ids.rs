//! Python objects as ids. They come back as they went in.

use std::collections::HashMap;
use std::sync::Arc;

use hypertide::io::{Id, Labels};
use hypertide::{Key, Lists, Vertex};
use numpy::PyReadonlyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyInt, PyString, PyTuple};

use crate::errors;
use crate::shared::Shared;

/// Starts the text that stands for an id which is neither a string nor an integer. It prints as nothing.
const MARK: char = '\u{2063}';

#[pyclass(module = "hypertide._native")]
pub(crate) struct Ids {
    pub(crate) labels: Shared<Labels>,
    /// From each id that files cannot hold to the text that stands for it.
    pub(crate) stand_ins: Py<PyDict>,
    /// The way back. Whoever shares this shares `stand_ins` too.
    objects: Shared<HashMap<String, Arc<Py<PyAny>>>>,
}

/// The id of a string or of anything that equals an integer, since Python's dicts take those for one key.
fn simple(object: &Bound<'_, PyAny>) -> PyResult<Option<Id<'static>>> {
    if let Ok(text) = object.cast::<PyString>() {
        return Ok(Some(Id::string(text.to_str()?.to_owned())));
    }
    let is_exactly_whole = |number: &Bound<'_, PyAny>| number.eq(object).unwrap_or(false);
    let integer = || object.py().get_type::<PyInt>().call1((object,)).ok().filter(is_exactly_whole);
    if object.hasattr("__index__")? {
        return Ok(Some(Id::guess(object.py().get_type::<PyInt>().call1((object,))?.to_string())));
    }
    // NaN and NaT differ from themselves, and pandas' NA refuses to say.
    if object.is_none()
        || !object.is_instance_of::<PyTuple>() && object.hash().is_ok() && object.ne(object).unwrap_or(true)
    {
        return Err(PyValueError::new_err(format!("{object} is not an id")));
    }
    // NumPy's narrow floats, decimals and fractions have no common base but this method.
    Ok(object.hasattr("__float__")?.then(integer).flatten().map(|integer| Id::guess(integer.to_string())))
}

impl Ids {
    pub(crate) fn new(labels: Labels, stand_ins: Bound<'_, PyDict>) -> PyResult<Self> {
        let objects = stand_ins.iter().map(|(object, text)| Ok((text.extract()?, Arc::new(object.unbind()))));
        let objects = Shared::new(objects.collect::<PyResult<_>>()?);
        Ok(Self { labels: Shared::new(labels), objects, stand_ins: stand_ins.unbind() })
    }

    pub(crate) fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        Self::new(self.labels.clone(), self.stand_ins.bind(py).copy()?)
    }

    /// The same ids for a view. Nothing is copied until one of the two learns a new id.
    pub(crate) fn share(&self, py: Python<'_>) -> Self {
        Self { labels: self.labels.share(), stand_ins: self.stand_ins.clone_ref(py), objects: self.objects.share() }
    }

    /// Makes `stand_ins` its own. Call this before a change to that and to `objects`.
    fn unshare_stand_ins(&mut self, py: Python<'_>) -> PyResult<()> {
        if self.objects.is_shared() {
            self.stand_ins = self.stand_ins.bind(py).copy()?.unbind();
        }
        Ok(())
    }

    /// Forgets the objects whose texts fail a test.
    pub(crate) fn keep_objects(&mut self, py: Python<'_>, keep: impl Fn(&Labels, &str) -> bool) -> PyResult<()> {
        self.unshare_stand_ins(py)?;
        let mut gone = self.objects.extract_if(|text, _| !keep(&self.labels, text));
        gone.try_for_each(|(_, object)| self.stand_ins.bind(py).del_item(&*object))
    }

    fn known(&self, object: &Bound<'_, PyAny>) -> PyResult<Option<Id<'static>>> {
        if let Some(id) = simple(object)? {
            return Ok(Some(id));
        }
        Ok(self.stand_ins.bind(object.py()).get_item(object)?.map(|text| Id::string(text.to_string())))
    }

    pub(crate) fn id(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Id<'static>> {
        if let Some(id) = self.known(object)? {
            return Ok(id);
        }
        if object.get_type().module()?.to_str()?.starts_with("pyarrow") {
            return self.id(&object.call_method0("as_py")?);
        }
        let mut text = format!("{MARK}{}", object.repr()?);
        while self.objects.contains_key(&text) {
            text += &format!(" #{}", self.objects.len());
        }
        self.unshare_stand_ins(object.py())?;
        self.stand_ins.bind(object.py()).set_item(object, &text)?;
        self.objects.insert(text.clone(), Arc::new(object.clone().unbind()));
        Ok(Id::string(text))
    }

    /// The vertex of an id, which is numbered if it is new.
    pub(crate) fn vertex(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Vertex> {
        if let Some(number) = object.cast::<PyInt>().ok().and_then(|number| number.extract().ok()) {
            return self.vertex_of_integer(number);
        }
        let id = self.id(object)?;
        self.number(&id)
    }

    fn number(&mut self, id: &Id<'_>) -> PyResult<Vertex> {
        // An id that is known must not cost a copy of labels that a view shares.
        let known = self.labels.is_shared().then(|| self.labels.find_vertex(id)).flatten();
        known.map_or_else(|| self.labels.vertex(id).map_err(errors::of_file), Ok)
    }

    #[inline]
    pub(crate) fn vertex_of_integer(&mut self, number: i64) -> PyResult<Vertex> {
        match Vertex::try_from(number) {
            Ok(vertex) if self.labels.is_plain(vertex) => Ok(vertex),
            _ => self.number(&Id::guess(number.to_string())),
        }
    }

    pub(crate) fn vertices(&mut self, objects: &Bound<'_, PyAny>) -> PyResult<Vec<Vertex>> {
        if objects.is_instance_of::<PyString>()
            || objects.is_instance_of::<PyBytes>()
            || objects.is_instance_of::<PyByteArray>()
        {
            return Err(PyValueError::new_err(format!("expected a collection of ids, not the string {objects:?}")));
        }
        objects.try_iter()?.map(|object| self.vertex(&object?)).collect()
    }

    /// Lists of ids: any iterable of iterables, or a flat array with the offset of each list and of the end.
    pub(crate) fn lists(
        &mut self,
        members: &Bound<'_, PyAny>,
        offsets: Option<&PyReadonlyArray1<'_, usize>>,
    ) -> PyResult<Lists> {
        let Some(offsets) = offsets else {
            let each =
                members.try_iter()?.map(|list| members.py().check_signals().and_then(|()| self.vertices(&list?)));
            return each.collect();
        };
        let numbers = members.extract::<PyReadonlyArray1<'_, i64>>()?;
        let mut items = Vec::with_capacity(numbers.as_slice()?.len());
        for &number in numbers.as_slice()? {
            items.push(self.vertex_of_integer(number)?);
        }
        Lists::from_parts(offsets.as_slice()?.to_vec(), items)
            .ok_or_else(|| PyValueError::new_err("the offsets must ascend from 0 to the number of members"))
    }

    pub(crate) fn key(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Key> {
        let id = self.id(object)?;
        self.labels.key(&id).map_err(errors::of_file)
    }

    /// The vertex of an id, without numbering a new one.
    pub(crate) fn find_vertex(&self, object: &Bound<'_, PyAny>) -> PyResult<Vertex> {
        self.vertex_if_known(object)?.ok_or_else(|| PyKeyError::new_err(format!("unknown vertex {object:?}")))
    }

    pub(crate) fn vertex_if_known(&self, object: &Bound<'_, PyAny>) -> PyResult<Option<Vertex>> {
        Ok(self.known(object)?.and_then(|id| self.labels.find_vertex(&id)))
    }

    pub(crate) fn find_key(&self, object: &Bound<'_, PyAny>) -> PyResult<Option<Key>> {
        Ok(self.known(object)?.and_then(|id| self.labels.find_key(&id)))
    }

    pub(crate) fn vertex_object(&self, py: Python<'_>, vertex: Vertex) -> PyResult<Py<PyAny>> {
        if self.labels.is_plain(vertex) {
            vertex.into_py_any(py)
        } else {
            self.object(py, &self.labels.vertex_id(vertex))
        }
    }

    pub(crate) fn vertex_objects(&self, py: Python<'_>, vertices: &[Vertex]) -> PyResult<Vec<Py<PyAny>>> {
        vertices.iter().map(|&vertex| self.vertex_object(py, vertex)).collect()
    }

    pub(crate) fn key_object(&self, py: Python<'_>, key: Key) -> PyResult<Py<PyAny>> {
        self.object(py, &self.labels.hyperedge_id(key))
    }

    fn object(&self, py: Python<'_>, id: &Id<'_>) -> PyResult<Py<PyAny>> {
        let text = id.as_str();
        if !id.is_integer() {
            return self.objects.get(text).map_or_else(|| text.into_py_any(py), |object| Ok(object.clone_ref(py)));
        }
        match text.parse::<i64>() {
            Ok(number) => number.into_py_any(py),
            Err(_) => Ok(py.get_type::<PyInt>().call1((text,))?.unbind()),
        }
    }

    /// The labels for a file, in which an id that is neither a string nor an integer is its plain text.
    pub(crate) fn plain_labels(&self, py: Python<'_>) -> Labels {
        let mut labels = self.labels.clone();
        labels.rename(&|text| self.objects.get(text).map(|object| object.bind(py).to_string()));
        labels
    }

    pub(crate) fn explained<T>(&self, outcome: hypertide::Result<T>) -> PyResult<T> {
        outcome.map_err(|error| errors::of_store(&error, &self.labels))
    }
}
