//! From the options of a Python analysis to a job of the library.

use std::any::Any;

use hypertide::frontend::{Arguments, Description, Job, Notice, OptionKind, OptionSpec, meaning};
use hypertide::io::{Caveats, Seeds};
use hypertide::{ANALYSES, Lists, Vertex};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::ids::Ids;
use crate::{cluster, errors, sizes};

const ADVICE: &str = "estimate=0.01 gives the common motifs to within 1%, usually much sooner";

pub(crate) fn described(name: &str) -> PyResult<&'static Description> {
    let description = ANALYSES
        .iter()
        .chain([&cluster::PART, &sizes::DEGREES, &sizes::SIZES])
        .find(|description| description.name == name);
    description.ok_or_else(|| PyTypeError::new_err(format!("there is no analysis called {name}")))
}

/// The warnings on what the data has and an analysis goes without. Python gives a switch that is off as `None`.
pub(crate) fn warnings(name: &str, options: &Bound<'_, PyDict>, caveats: &Caveats) -> PyResult<Vec<String>> {
    let (description, mut switches) = (described(name)?, Arguments::default());
    for option in description.options.iter().filter(|option| matches!(option.kind, OptionKind::Switch)) {
        if options.get_item(option.name)?.is_some_and(|value| !value.is_none()) {
            switches.given.insert(option.name, Box::new(()));
        }
    }
    Ok(description.warnings(&switches, caveats).into_iter().map(errors::for_python).collect())
}

/// A job, the notice that it gets if it is an exact count that could be estimated, and what it was made from.
pub(crate) type BoundJob = (Job, Option<Notice>, Arguments);

/// The job of an analysis.
///
/// `stranger` gives a vertex that the store lacks, which then stands for every unknown id in a set. It gives none if
/// a batch may bring such an id, which must then get its number now.
pub(crate) fn bind(
    name: &str,
    options: &Bound<'_, PyDict>,
    ids: &Bound<'_, Ids>,
    stranger: &dyn Fn() -> Option<Vertex>,
) -> PyResult<BoundJob> {
    let (description, mut arguments) = (described(name)?, Arguments::default());
    for option in description.options {
        let value = options.get_item(option.name)?.unwrap_or_else(|| options.py().None().into_bound(options.py()));
        if option.is_required || !value.is_none() {
            arguments.given.insert(option.name, argument(option, &value, ids, stranger)?);
        }
    }
    for option in description.options.iter().filter(|option| option.name == "around" && arguments.has(option.name)) {
        if let Some(other) = option.conflicts.iter().find(|other| arguments.has(other)) {
            return Err(PyValueError::new_err(format!("{} cannot go with {other}", option.name)));
        }
    }
    let has_estimate = description.estimate_instead_of(&arguments).is_some_and(|replaced| replaced.is_empty());
    Ok(((description.bind)(&arguments), has_estimate.then(|| Notice::new(ADVICE.into())), arguments))
}

/// The value of an option in the library's terms.
fn argument(
    option: &OptionSpec,
    value: &Bound<'_, PyAny>,
    shared: &Bound<'_, Ids>,
    stranger: &dyn Fn() -> Option<Vertex>,
) -> PyResult<Box<dyn Any>> {
    let ids = shared.try_borrow()?;
    Ok(match option.kind {
        OptionKind::U32(_) | OptionKind::Between(..) => Box::new(value.extract::<u32>()?),
        OptionKind::U64 => Box::new(value.extract::<u64>()?),
        OptionKind::Real(..) => Box::new(value.extract::<f64>()?),
        OptionKind::Shard => Box::new(value.extract::<(u32, u32)>()?),
        OptionKind::Vertex => Box::new(ids.find_vertex(value)?),
        OptionKind::Duration => Box::new(ids.labels.duration(&value.extract::<String>()?).map_err(errors::of_file)?),
        OptionKind::Table | OptionKind::Part | OptionKind::Switch => Box::new(()),
        OptionKind::Sets => {
            let sets: Vec<Vec<Bound<'_, PyAny>>> = value.extract()?;
            let (stranger, mut lists) = (stranger(), Lists::default());
            drop(ids);
            for set in sets {
                let vertex = |id| match stranger {
                    Some(stranger) => Ok(shared.try_borrow()?.vertex_if_known(id)?.unwrap_or(stranger)),
                    None => shared.try_borrow_mut()?.vertex(id),
                };
                lists.push(set.iter().map(vertex).collect::<PyResult<Vec<_>>>()?);
            }
            Box::new(lists)
        }
        OptionKind::Choice(words) => {
            let (word, words) = (value.extract::<String>()?, Vec::from_iter(words.iter().map(|&word| (word, ()))));
            Box::new(meaning(option.name, &word, &words).map(|()| word).map_err(PyValueError::new_err)?)
        }
        // Python keeps the labels, which may be any objects, and gives their numbers.
        OptionKind::Seeds => {
            let mut all = Seeds::default();
            for (id, label, weight) in value.extract::<Vec<(Bound<'_, PyAny>, u32, f64)>>()? {
                all.seeds.push((ids.find_vertex(&id)?, label, weight));
                all.names.extend((all.names.len()..=label as usize).map(|number| number.to_string()));
            }
            Box::new(all)
        }
    })
}
