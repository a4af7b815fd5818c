//! What HIF and XGI share: telling them apart, and times and weights in attributes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::de::IgnoredAny;

use super::json_stream::{Attrs, outline};
use super::{Reading, separated};
use crate::error::bail;
use crate::labels::Object;
use crate::value::Values;
use crate::{Dataset, Format, Result};

/// The attributes that may hold a hyperedge's time, in order of preference.
const TIME_KEYS: [&str; 3] = ["timestamp", "time", "date"];

/// Whether a text starts as a JSON object does.
pub(crate) fn is_marked(text: &str) -> bool {
    text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// Tells HIF from XGI by the top-level keys.
pub(crate) fn dialect(text: &str) -> Result<Format> {
    if !text.contains("\"edge-dict\"") && !text.contains("\"relative-path\"") {
        return Ok(Format::Hif);
    }
    if !text.contains("\"incidences\"") && !text.contains("\"datasets\"") {
        return Ok(Format::Xgi);
    }
    let keys: BTreeMap<String, IgnoredAny> = outline(text)?;
    if keys.contains_key("datasets") {
        bail!("this is an index of an XGI collection: name one of the files that it lists");
    }
    Ok(if keys.contains_key("edge-dict") { Format::Xgi } else { Format::Hif })
}

fn time_in(attrs: &Object, values: &mut Values) -> Option<Result<i64>> {
    let text = TIME_KEYS.iter().find_map(|&key| attrs.get(key).filter(|&text| text != "null"))?;
    Some(values.time(text.trim_matches('"')))
}

fn weight_in(attrs: &Object) -> Option<f64> {
    attrs.get("weight")?.trim_matches('"').parse().ok().filter(|weight: &f64| weight.is_finite())
}

/// Keeps a hyperedge's attributes, and takes its time and weight from them.
pub(super) fn describe_hyperedge(reading: &mut Reading<'_>, index: usize, key: u64, attrs: Attrs<'_>) {
    let out = &mut reading.out;
    match &attrs.0[..] {
        [] => return,
        // A plain number for a time is not kept, since it is written again from the time itself.
        [(name, time)] if name == "timestamp" && time.parse::<i64>().is_ok() => {
            return out.describe(index, None, reading.values.time(time).ok());
        }
        _ => {}
    }
    let attrs = attrs.into_object();
    let (weight, time) = (weight_in(&attrs), time_in(&attrs, &mut reading.values).transpose());
    if time.is_err() {
        out.note_once("some timestamps are neither numbers nor ISO dates: those hyperedges have no time");
    }
    if weight.is_none() && attrs.get("weight").is_some_and(|text| text != "null") {
        out.note_once("some attributes named weight are not numbers, and were not taken as weights");
    }
    out.describe(index, weight, time.unwrap_or(None));
    out.labels.attributes.hyperedges.entry(key).or_default().extend(attrs);
}

/// A hyperedge's attributes with its time and, if `weigh` says so, its weight.
pub(super) fn hyperedge_attrs(dataset: &Dataset, index: usize, weigh: bool) -> Object {
    let mut attrs = dataset.labels.attributes.hyperedges.get(&dataset.key(index).0).cloned().unwrap_or_default();
    let (written, weight) = (time_in(&attrs, &mut Values::default()).and_then(Result::ok), dataset.weight(index));
    if let Some(time) = dataset.time(index).filter(|&time| written != Some(time)) {
        attrs.insert("timestamp".into(), time.to_string());
    }
    if weigh && weight_in(&attrs).unwrap_or(1.0) != weight {
        attrs.insert("weight".into(), format!("{weight:?}"));
    }
    attrs
}

/// Whether a hyperedge's weight has to be written beside these attributes.
pub(super) fn needs_weight(attrs: &Object, weight: f64) -> bool {
    weight != 1.0 || weight_in(attrs).is_some_and(|listed| listed != weight)
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn write_object(out: &mut dyn Write, object: &Object) -> io::Result<()> {
    write!(out, "{{")?;
    separated(out, ", ", object, |out, (name, value)| write!(out, "{}: {value}", string(name)))?;
    write!(out, "}}")
}
