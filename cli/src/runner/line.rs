//! The report on one batch, and its values as text in the user's ids.

use hypertide::frontend::{Picture, Table, Value, rounded};
use hypertide::io::Labels;

/// The fields that the session adds to every result.
pub(super) const FRAME: [&str; 9] =
    ["batch", "time", "time_unit", "date", "vertices", "hyperedges", "edges", "ignored", "seconds"];

/// What is kept of a report once the store has moved on.
#[derive(Default)]
pub(super) struct Line {
    pub(super) fields: Vec<(&'static str, Value)>,
    /// What the keys and the values of a list or a map are called, and the value of a vertex.
    pub(super) headings: [&'static str; 2],
    pub(super) value_name: &'static str,
    /// The value of each vertex, if anything will show it.
    pub(super) values: Option<Table>,
    pub(super) text: Option<String>,
    pub(super) picture: Option<Picture>,
}

impl Line {
    /// The fields of one value each.
    pub(super) fn scalars(&self) -> impl Iterator<Item = (&'static str, &Value)> + Clone {
        let is_scalar = |value: &Value| !matches!(value, Value::List(_) | Value::Map(_) | Value::Rows(_));
        self.fields.iter().filter(move |(_, value)| is_scalar(value)).map(|(name, value)| (*name, value))
    }

    /// The first field that is a map, with its name.
    pub(super) fn map(&self) -> Option<(&'static str, &[(Value, Value)])> {
        self.fields
            .iter()
            .find_map(|(name, value)| if let Value::Map(map) = value { Some((*name, &map[..])) } else { None })
    }

    /// That map as how often each whole number occurs, if it is such a histogram.
    pub(super) fn histogram(&self) -> Option<Vec<(u64, u64)>> {
        self.map()?.1.iter().map(|(number, count)| whole(number).zip(whole(count))).collect()
    }

    /// The highest values with their vertices, if they are real numbers. Of levels and labels, the highest mean little.
    pub(super) fn highest(&self, count: usize) -> Option<Vec<(Value, f64)>> {
        let mut scores = Vec::new();
        let score = |row: &[Value]| {
            let Value::Real(score) = row[1] else { return Err(()) };
            scores.push((row[0].clone(), score));
            Ok(())
        };
        self.values.as_ref()?.try_for_each(score).ok()?;
        scores.sort_by(|a, b| b.1.total_cmp(&a.1));
        scores.truncate(count);
        Some(scores).filter(|scores| !scores.is_empty())
    }
}

pub(super) fn whole(value: &Value) -> Option<u64> {
    if let Value::Integer(number) = *value { number.try_into().ok() } else { None }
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

/// A value as a cell of a table for people, in which real numbers are rounded.
pub(super) fn cell(value: &Value, labels: &Labels) -> String {
    let entry = |(key, item): &(Value, Value)| format!("{} {}", cell(key, labels), cell(item, labels));
    match value {
        Value::Real(number) => rounded(*number),
        Value::Map(entries) => Vec::from_iter(entries.iter().map(entry)).join(", "),
        _ => text(value, labels),
    }
}

/// A value as JSON, in which counts stay exact past 2⁶⁴.
pub(crate) fn json(value: &Value, labels: &Labels) -> String {
    let entry = |(key, item): &(Value, Value)| format!("{}:{}", quoted(&text(key, labels)), json(item, labels));
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Integer(value) => value.to_string(),
        Value::Real(value) => serde_json::Value::from(*value).to_string(),
        Value::Text(_) | Value::Vertex(_) | Value::Hyperedge(_) => quoted(&text(value, labels)),
        Value::List(items) => format!("[{}]", Vec::from_iter(items.iter().map(|item| json(item, labels))).join(",")),
        Value::Map(entries) => format!("{{{}}}", Vec::from_iter(entries.iter().map(entry)).join(",")),
        Value::Rows(rows) => serde_json::to_string(&rows[..]).expect("all numbers can be JSON"),
    }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::to_string(text).expect("all text can be JSON")
}
