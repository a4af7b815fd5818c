//! The report on one batch, and its values as text in the user's ids.

use std::io::{self, Write};

use hypertide::frontend::{Picture, Table, Value, rounded};
use hypertide::io::Labels;

/// The fields that the session adds to every result.
pub(super) const FRAME: [&str; 10] =
    ["batch", "time", "time_unit", "date", "vertices", "hyperedges", "edges", "ignored", "late", "seconds"];

pub(super) type Fields = Vec<(&'static str, Value)>;

/// What is kept of a report once the store has moved on.
#[derive(Default)]
pub(super) struct Line {
    pub(super) fields: Fields,
    /// What the keys and the values of a list or a map are called, and the value of a vertex.
    pub(super) headings: [&'static str; 2],
    pub(super) value_name: &'static str,
    /// The value of each vertex, if anything needs it, and whether all are printed.
    pub(super) values: Option<Table>,
    pub(super) shows_values: bool,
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
    let mut bytes = Vec::new();
    write_json(&mut bytes, value, labels).expect("memory takes any bytes");
    String::from_utf8(bytes).expect("JSON is text")
}

pub(super) fn write_json(out: &mut impl Write, value: &Value, labels: &Labels) -> io::Result<()> {
    let comma = |at: usize| if at == 0 { &b""[..] } else { b"," };
    match value {
        Value::Null => write!(out, "null"),
        Value::Bool(value) => write!(out, "{value}"),
        Value::Integer(value) => Ok(serde_json::to_writer(out, value)?),
        Value::Real(value) => Ok(serde_json::to_writer(out, value)?),
        Value::Text(_) | Value::Vertex(_) | Value::Hyperedge(_) => {
            Ok(serde_json::to_writer(out, &text(value, labels))?)
        }
        Value::Rows(rows) => Ok(serde_json::to_writer(out, &rows[..])?),
        Value::List(items) => {
            out.write_all(b"[")?;
            for (at, item) in items.iter().enumerate() {
                out.write_all(comma(at))?;
                write_json(out, item, labels)?;
            }
            out.write_all(b"]")
        }
        Value::Map(entries) => {
            out.write_all(b"{")?;
            for (at, (key, item)) in entries.iter().enumerate() {
                out.write_all(comma(at))?;
                write_entry(out, key, item, labels)?;
            }
            out.write_all(b"}")
        }
    }
}

/// Writes an entry of a JSON object.
pub(super) fn write_entry(out: &mut impl Write, key: &Value, item: &Value, labels: &Labels) -> io::Result<()> {
    if let Value::Integer(number) = key {
        out.write_all(b"\"")?;
        serde_json::to_writer(&mut *out, number)?;
        out.write_all(b"\"")?;
    } else {
        serde_json::to_writer(&mut *out, &text(key, labels))?;
    }
    out.write_all(b":")?;
    write_json(out, item, labels)
}
