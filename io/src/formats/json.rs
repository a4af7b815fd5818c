//! What the JSON formats share: telling them apart, and times and weights in attributes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::de::IgnoredAny;

use super::json_stream::{Attrs, outline};
use super::separated;
use crate::checks::Doubt;
use crate::error::bail;
use crate::labels::Object;
use crate::reading::Reading;
use crate::recognise::foreign::through_networkx;
use crate::time::{Clock, Moment};
use crate::{Dataset, Format, Id, Result};

static BAD_TIME: Doubt = Doubt {
    what: "the timestamp {} is neither a number nor an ISO 8601 date, so its hyperedge has no time",
    remedy: "--time-format takes a pattern such as %d/%m/%Y",
};
static BAD_WEIGHT: Doubt = Doubt {
    what: "the attribute weight is {}, which is not a number, and was not taken as a weight",
    remedy: "mend it if the weights matter",
};
static NO_WEIGHT: Doubt = Doubt {
    what: "the attribute weight is NaN or infinite, and was taken as 1",
    remedy: "mend it if the weights matter",
};

/// The key in a file's metadata which says that its timestamps, though numbers, are seconds since 1970.
const UNIT_KEY: &str = "time-unit";
const SECONDS: &str = "\"s\"";

/// The attributes that may hold a hyperedge's time, in order of preference.
const TIME_KEYS: [&str; 3] = ["timestamp", "time", "date"];

/// Whether a text starts as a JSON object does.
pub(crate) fn is_marked(text: &str) -> bool {
    text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// Whether a JSON object starts with a name and a list, and is in none of the formats for networks.
pub(crate) fn is_of_lists(text: &str) -> bool {
    const KNOWN: [&str; 9] =
        ["incidences", "nodes", "edges", "links", "hyperedges", "vertices", "elements", "datasets", "edge-dict"];
    let first = text.splitn(3, '"').nth(2).and_then(|rest| rest.trim_start().strip_prefix(':'));
    first.is_some_and(|value| value.trim_start().starts_with('['))
        && !KNOWN.iter().any(|key| text.contains(&format!("\"{key}\":")) || text.contains(&format!("\"{key}\" :")))
}

/// Tells HIF from XGI by the top-level keys, and refuses the JSON of other libraries by its name.
pub(crate) fn dialect(text: &str) -> Result<Format> {
    let has = |key: &str| memchr::memmem::find(text.as_bytes(), format!("\"{key}\"").as_bytes()).is_some();
    if !has("edge-dict") && !has("relative-path") {
        let is_lines = || {
            text.lines().nth(1).is_some_and(is_marked)
                && text.lines().next().is_some_and(|line| line.trim_end().ends_with('}'))
        };
        return match () {
            () if has("incidences") => Ok(Format::Hif),
            () if has("elements") && has("data") => {
                bail!(
                    "this is Cytoscape's JSON, which is not read: {}",
                    through_networkx("cytoscape_graph(json.load(file))")
                )
            }
            () if has("nodes") && (has("links") || has("source")) => {
                bail!(
                    "this is node-link JSON, which is not read: {}",
                    through_networkx("node_link_graph(json.load(file))")
                )
            }
            () if is_lines() || text.trim_start().starts_with('[') => bail!(
                "this is a JSON array of records, or JSON Lines, which is not read: in Python, give \
                 pandas.read_json(path) to Hypergraph.from_frame"
            ),
            () => Ok(Format::Hif),
        };
    }
    if !has("incidences") && !has("datasets") {
        return Ok(Format::Xgi);
    }
    let keys: BTreeMap<String, IgnoredAny> = outline(without_nan(text).as_deref().unwrap_or(text))?;
    if keys.contains_key("datasets") {
        bail!("this is an index of an XGI collection: name one of the files that it lists");
    }
    Ok(if keys.contains_key("edge-dict") { Format::Xgi } else { Format::Hif })
}

/// Reads a text with `read`. If that fails, it tries again with `null` for the `NaN` and `Infinity` that Python writes.
pub(super) fn leniently(
    reading: &mut Reading<'_>,
    text: &str,
    read: fn(&mut Reading<'_>, &str) -> Result<()>,
) -> Result<()> {
    // Those words break the first pass over the text, which leaves the dataset as it was.
    read(reading, text).or_else(|error| {
        let Some(mended) = without_nan(text).filter(|_| reading.out.labels == Default::default()) else {
            return Err(error);
        };
        let weights = |text: &str| text.matches("\"weight\": null").count() + text.matches("\"weight\":null").count();
        let lost = weights(&mended) - weights(text);
        (0..lost).for_each(|_| reading.doubt(&NO_WEIGHT, ""));
        read(reading, &mended)
    })?;
    let labels = &mut reading.out.labels;
    if labels.attributes.metadata.get(UNIT_KEY).is_some_and(|unit| unit == SECONDS) {
        labels.attributes.metadata.remove(UNIT_KEY);
        labels.unit.dated = true;
    }
    Ok(())
}

/// A text with `null` for each `NaN`, `Infinity` and `-Infinity` outside its strings, if it has any.
fn without_nan(text: &str) -> Option<String> {
    let (mut mended, mut copied, mut in_string, mut escaped) = (String::new(), 0, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'N' | b'I' | b'-' if !in_string && at >= copied => {
                if let Some(word) = ["NaN", "Infinity", "-Infinity"].iter().find(|word| text[at..].starts_with(**word))
                {
                    mended.extend([&text[copied..at], "null"]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    (copied > 0).then(|| mended + &text[copied..])
}

fn time_text(attrs: &Object) -> Option<&str> {
    TIME_KEYS.iter().find_map(|&key| attrs.get(key).filter(|&text| text != "null")).map(|text| text.trim_matches('"'))
}

fn weight_in(attrs: &Object) -> Option<f64> {
    attrs.get("weight")?.trim_matches('"').parse().ok().filter(|weight: &f64| weight.is_finite())
}

/// Keeps a hyperedge's attributes, and takes its time from them. So it does its weight, unless that is `given`.
pub(super) fn describe_hyperedge(
    reading: &mut Reading<'_>,
    (index, key): (usize, u64),
    attrs: Attrs<'_>,
    given: Option<f64>,
) {
    // What is written again from the time or the weight itself is not kept.
    let (mut time, mut attrs) = (None, attrs);
    attrs.0.retain(|(name, value)| match &**name {
        "timestamp" if reading.clock.takes_numbers() && value.parse::<i64>().is_ok() => {
            time = reading.clock.read(value).ok();
            false
        }
        "weight" => given.is_none() || value.parse().ok() != given,
        _ => true,
    });
    if attrs.0.is_empty() {
        return reading.describe(index, given, time);
    }
    let attrs = attrs.into_object();
    let weight = given.or(weight_in(&attrs));
    if let Some(text) = time_text(&attrs).filter(|_| time.is_none()) {
        time = reading.clock.read(text).inspect_err(|_| reading.doubt(&BAD_TIME, text)).ok();
    }
    if let Some(text) = attrs.get("weight").filter(|&text| weight.is_none() && text != "null") {
        reading.doubt(&BAD_WEIGHT, text);
    }
    reading.describe(index, weight, time);
    reading.out.labels.attributes.hyperedges.entry(key).or_default().extend(attrs);
}

/// A hyperedge's attributes with its time and its weight. XGI and hypergraphx read a weight only from there.
pub(super) fn hyperedge_attrs(dataset: &Dataset, index: usize) -> Object {
    let mut attrs = dataset.labels.attributes.hyperedges.get(&dataset.key(index).0).cloned().unwrap_or_default();
    let (unit, weight) = (dataset.labels.unit, dataset.weight(index));
    let written: Option<Moment> = time_text(&attrs).and_then(|text| Clock::default().read(text).ok());
    if let Some(time) = dataset.time(index).filter(|&time| written.and_then(|moment| unit.ticks(moment)) != Some(time))
    {
        attrs.insert(
            "timestamp".into(),
            unit.date_text(time).map_or_else(|| unit.number_text(time), |date| string(&date)),
        );
    }
    if weight_in(&attrs).unwrap_or(1.0) != weight {
        attrs.insert("weight".into(), format!("{weight:?}"));
    }
    attrs
}

/// The metadata of a dataset, with the unit of time if dates are written as numbers.
pub(super) fn metadata(dataset: &Dataset) -> Object {
    let mut metadata = dataset.labels.attributes.metadata.clone();
    let is_number =
        |index| time_text(&hyperedge_attrs(dataset, index)).is_some_and(|time| Moment::from_decimal(time).is_some());
    if dataset.labels.unit.dated && (0..dataset.data.times.len()).any(is_number) {
        metadata.entry(UNIT_KEY.into()).or_insert(SECONDS.into());
    }
    metadata
}

pub(super) fn id(id: &Id<'_>) -> String {
    if id.is_integer() { id.to_string() } else { string(id.as_str()) }
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn write_object(out: &mut dyn Write, object: &Object) -> io::Result<()> {
    write!(out, "{{")?;
    separated(out, ", ", object, |out, (name, value)| write!(out, "{}: {value}", string(name)))?;
    write!(out, "}}")
}
