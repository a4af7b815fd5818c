//! Reading and writing files.

mod as_saved;
mod doubts;
mod limits;
mod mutations;
mod recognising;
mod round_trips;
mod snapshots;
mod tables;
mod times;

use std::collections::BTreeSet;

use hypertide::io::{Dataset, Kind, Reader, Result};

fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Result<Dataset> {
    Reader::new().read_from(bytes.as_ref(), name)
}

/// The hyperedges under the file's ids, like `a b | b c`.
fn listing(dataset: &Dataset) -> String {
    let ids = |members: &[u32]| BTreeSet::from_iter(members.iter().map(|&vertex| dataset.labels.vertex_text(vertex)));
    Vec::from_iter(dataset.data.members.iter().map(|members| Vec::from_iter(ids(members)).join(" "))).join(" | ")
}

/// The reader for some flags, written as on the command line.
fn reader(flags: &str) -> Reader {
    let (mut reader, mut words) = (Reader::new(), flags.split_whitespace());
    while let Some(flag) = words.next() {
        reader = match flag {
            "--graph" => reader.kind(Kind::Graph),
            "--directed" => reader.kind(Kind::DirectedGraph),
            "--weighted" => reader.weighted(true),
            "--timed" => reader.timed(true),
            "--dual" => reader.dual(true),
            "--format" => reader.format(words.next().map(|name| name.parse().unwrap())),
            "--duplicates" => reader.duplicates(words.next().map(|name| name.parse().unwrap())),
            "--columns" => reader.columns(words.next()),
            "--split" => reader.split(words.next()),
            "--comments" => reader.comments(words.next()),
            "--missing" => reader.missing(words.next()),
            "--time-format" => reader.time_format(words.next()),
            "--time-resolution" => reader.time_resolution(words.next()),
            other => panic!("{other}"),
        };
    }
    reader
}

/// Reads a text. `run` is the file's name, and then any flags.
#[track_caller]
fn read_as(run: &str, text: &str) -> Dataset {
    let (name, flags) = run.split_once(' ').unwrap_or((run, ""));
    reader(flags).read_from(text.as_bytes(), name).unwrap_or_else(|error| panic!("{run} {text:?}: {error}"))
}

/// Checks that a text gives these hyperedges, and no note.
#[track_caller]
fn assert_clean(run: &str, text: &str, expected: &str) -> Dataset {
    let dataset = read_as(run, text);
    assert_eq!((listing(&dataset).as_str(), &dataset.notes[..]), (expected, &[][..]), "{run} {text:?}");
    dataset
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
