//! Reading and writing files.

mod as_saved;
mod limits;
mod mutations;
mod round_trips;
mod snapshots;

use std::collections::BTreeSet;

use hypertide::io::{Dataset, Reader, Result};

fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Result<Dataset> {
    Reader::new().read_from(bytes.as_ref(), name)
}

/// The hyperedges under the file's ids, like `a b | b c`.
fn listing(dataset: &Dataset) -> String {
    let ids = |members: &[u32]| BTreeSet::from_iter(members.iter().map(|&vertex| dataset.labels.vertex_text(vertex)));
    Vec::from_iter(dataset.data.members.iter().map(|members| Vec::from_iter(ids(members)).join(" "))).join(" | ")
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, words: &str) {
    let message = parse(name, bytes).map(|dataset| listing(&dataset)).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

/// Ids of each kind, a time, a weight, directions, attributes, an empty hyperedge and an isolated vertex.
const RICH: &str = r#"{"network-type": "directed", "metadata": {"name": "rich", "big": 12345678901234567890123},
"nodes": [{"node": "lone", "weight": 2.5, "attrs": {"colour": ["red"]}}],
"edges": [{"edge": "e", "weight": 0.5, "attrs": {"timestamp": "2024-01-31T12:00:00"}}, {"edge": 9}],
"incidences": [{"edge": "e", "node": 7, "direction": "head"}, {"edge": "e", "node": "7", "weight": -1.0},
  {"edge": 3, "node": 99999999999999999999}, {"edge": 3, "node": "Zoë"}]}"#;
