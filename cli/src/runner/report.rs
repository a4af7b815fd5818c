//! What a command says about one batch.

use std::fmt;

use hypertide::Vertex;
use hypertide::io::Labels;
use serde::Serialize;
use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::flags::Shared;

/// The fields that the runner adds to every result.
pub(super) const FRAME: [&str; 7] = ["batch", "time", "vertices", "hyperedges", "edges", "ignored", "seconds"];

/// One batch's results. Values are JSON text, which keeps counts past 2⁶⁴ exact.
#[derive(Default)]
pub(super) struct Line {
    pub(super) fields: Vec<(&'static str, String)>,
    /// By the user's vertex id.
    pub(super) values: Option<Vec<(String, String)>>,
    pub(super) table: Option<String>,
    pub(super) picture: Option<String>,
}

impl Line {
    /// The fields of one value each.
    pub(super) fn scalars(&self) -> impl Iterator<Item = (&'static str, &str)> + Clone {
        self.fields.iter().filter(|(_, json)| !json.starts_with(['[', '{'])).map(|(name, json)| (*name, json.as_str()))
    }

    /// The fields that are arrays, numbered from 1, or objects.
    pub(super) fn lists(&self) -> impl Iterator<Item = (&'static str, Vec<(String, String)>)> {
        self.fields.iter().filter_map(|(name, json)| Some((*name, entries(json)?)))
    }
}

fn entries(json: &str) -> Option<Vec<(String, String)>> {
    struct InOrder;
    impl<'de> Visitor<'de> for InOrder {
        type Value = Vec<(String, String)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let entries = std::iter::from_fn(|| map.next_entry::<String, &RawValue>().transpose());
            entries.map(|entry| entry.map(|(key, value)| (key, value.to_string()))).collect()
        }
    }
    match serde_json::from_str::<Vec<&RawValue>>(json) {
        Ok(items) => Some((1_usize..).zip(items).map(|(id, item)| (id.to_string(), item.to_string())).collect()),
        Err(_) => serde_json::Deserializer::from_str(json).deserialize_map(InOrder).ok(),
    }
}

pub(super) fn json(value: impl Serialize) -> String {
    serde_json::to_string(&value).expect("results are numbers, text, lists and maps")
}

/// Takes a command's results for one batch. It skips the work for what nobody will see.
pub(crate) struct Report<'a> {
    pub(crate) labels: &'a Labels,
    flags: &'a Shared,
    changes: bool,
    line: Line,
}

impl<'a> Report<'a> {
    pub(super) fn new(flags: &'a Shared, labels: &'a Labels, changes: bool) -> Self {
        Self { labels, flags, changes, line: Line::default() }
    }

    /// A field of the JSON line: a number, a slice or a map.
    pub(crate) fn field(&mut self, name: &'static str, value: impl Serialize) {
        self.line.fields.push((name, json(value)));
    }

    /// Each vertex's value, for `--values` and `--plot`.
    pub(crate) fn values<T: Serialize>(&mut self, values: impl IntoIterator<Item = (Vertex, T)>) {
        if self.flags.values || self.flags.plot.is_some() || !(self.flags.json || self.changes) {
            let mut values: Vec<_> = values.into_iter().collect();
            values.sort_unstable_by_key(|&(vertex, _)| vertex);
            self.line.values =
                Some(values.into_iter().map(|(v, value)| (self.labels.vertex_text(v), json(value))).collect());
        }
    }

    /// What people see in place of a plain listing of the fields that are slices or maps.
    pub(crate) fn table(&mut self, table: impl FnOnce() -> String) {
        self.line.table = (!self.flags.json).then(table);
    }

    /// What `--plot` draws, from a title, in place of plain bars.
    pub(crate) fn picture(&mut self, draw: impl FnOnce(&str) -> String) {
        self.line.picture =
            (self.flags.plot.is_some() && !self.changes).then(|| draw(&super::picture::title(self.flags)));
    }

    pub(super) fn finish(self) -> Line {
        self.line
    }
}
