//! The report on one batch as text, in the user's ids.

use hypertide::frontend::{Report, Value};
use hypertide::io::Labels;

/// The fields that the session adds to every result.
pub(super) const FRAME: [&str; 8] =
    ["batch", "time", "time_unit", "vertices", "hyperedges", "edges", "ignored", "seconds"];

/// Keys as plain text, each with its value as JSON, which keeps counts past 2⁶⁴ exact.
pub(super) type Entries = Vec<(String, String)>;

#[derive(Default)]
pub(super) struct Line {
    /// Every field, as JSON.
    pub(super) fields: Vec<(&'static str, String)>,
    /// The fields that are lists, numbered from 1, or maps.
    pub(super) lists: Vec<(&'static str, Entries)>,
    /// The value of each vertex, if anything will show it.
    pub(super) values: Option<Entries>,
    pub(super) text: Option<String>,
    pub(super) picture: Option<String>,
}

impl Line {
    /// The line of a report's fields. The caller adds what else will be seen.
    pub(super) fn new(report: &Report<'_>, labels: &Labels) -> Self {
        let entries = |value: &Value| match value {
            Value::List(items) => {
                Some((1_usize..).zip(items).map(|(id, item)| (id.to_string(), json(item, labels))).collect())
            }
            Value::Map(entries) => {
                Some(entries.iter().map(|(key, item)| (text(key, labels), json(item, labels))).collect())
            }
            _ => None,
        };
        Self {
            fields: report.fields.iter().map(|(name, value)| (*name, json(value, labels))).collect(),
            lists: report.fields.iter().filter_map(|(name, value)| Some((*name, entries(value)?))).collect(),
            ..Self::default()
        }
    }

    /// The fields of one value each.
    pub(super) fn scalars(&self) -> impl Iterator<Item = (&'static str, &str)> + Clone {
        self.fields.iter().filter(|(_, json)| !json.starts_with(['[', '{'])).map(|(name, json)| (*name, json.as_str()))
    }
}

/// A value without the quotes of JSON.
pub(crate) fn text(value: &Value, labels: &Labels) -> String {
    match value {
        Value::Text(text) => text.clone(),
        Value::Vertex(vertex) => labels.vertex_text(*vertex),
        Value::Hyperedge(key) => labels.hyperedge_text(*key),
        _ => json(value, labels),
    }
}

pub(super) fn json(value: &Value, labels: &Labels) -> String {
    let entry = |(key, item): &(Value, Value)| format!("{}:{}", quoted(&text(key, labels)), json(item, labels));
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Integer(value) => value.to_string(),
        Value::Real(value) => serde_json::Value::from(*value).to_string(),
        Value::Text(_) | Value::Vertex(_) | Value::Hyperedge(_) => quoted(&text(value, labels)),
        Value::List(items) => format!("[{}]", Vec::from_iter(items.iter().map(|item| json(item, labels))).join(",")),
        Value::Map(entries) => format!("{{{}}}", Vec::from_iter(entries.iter().map(entry)).join(",")),
    }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::to_string(text).expect("all text can be JSON")
}
