//! From the options of a Python analysis to a job of the library.

use std::any::Any;

use hypertide::ANALYSES;
use hypertide::frontend::{Arguments, Description, Job, Notice, OptionKind, OptionSpec, meaning};
use hypertide::io::{Caveats, Seeds};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::ids::Ids;
use crate::{cluster, errors};

const ADVICE: &str = "estimate=0.01 gives the common motifs to within 1%, usually much sooner";

fn described(name: &str) -> PyResult<&'static Description> {
    let description = ANALYSES.iter().chain([&cluster::PART]).find(|description| description.name == name);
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

/// The job of an analysis, and the notice that it gets if it is an exact count that could be estimated.
pub(crate) fn bind(name: &str, options: &Bound<'_, PyDict>, ids: &Ids) -> PyResult<(Job, Option<Notice>)> {
    let (description, mut arguments) = (described(name)?, Arguments::default());
    for option in description.options {
        let value = options.get_item(option.name)?.unwrap_or_else(|| options.py().None().into_bound(options.py()));
        if option.is_required || !value.is_none() {
            arguments.given.insert(option.name, argument(option, &value, ids)?);
        }
    }
    let has_estimate = description.estimate_instead_of(&arguments).is_some_and(|replaced| replaced.is_empty());
    Ok(((description.bind)(&arguments), has_estimate.then(|| Notice::new(ADVICE.into()))))
}

/// The value of an option in the library's terms.
fn argument(option: &OptionSpec, value: &Bound<'_, PyAny>, ids: &Ids) -> PyResult<Box<dyn Any>> {
    Ok(match option.kind {
        OptionKind::U32(_) => Box::new(value.extract::<u32>()?),
        OptionKind::U64 => Box::new(value.extract::<u64>()?),
        OptionKind::Real(..) => Box::new(value.extract::<f64>()?),
        OptionKind::Shard => Box::new(value.extract::<(u32, u32)>()?),
        OptionKind::Vertex => Box::new(ids.find_vertex(value)?),
        OptionKind::Duration => Box::new(ids.labels.duration(&value.extract::<String>()?).map_err(errors::of_file)?),
        OptionKind::Table | OptionKind::Switch => Box::new(()),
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
