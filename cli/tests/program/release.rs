//! The commands, flags, fields and exit statuses that have been released keep working.
//!
//! Each file in `cli/tests/release/` records what a released program did with the files in `inputs/`, one run a line.
//! The records are only ever added to: when one fails, mend the program. New fields, commands and flags pass, and so
//! does any wording of help and messages.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::shell::{Shell, outputs};

/// Fields that measure the work and not the result, and so need only be numbers.
const MEASURES: [&str; 3] = ["seconds", "bytes", "iterations"];

/// Twice PageRank's default tolerance, since the record and the run may each be off by that.
const TOLERANCE: f64 = 2e-6;

/// A run. The output of one that fails is not recorded.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    run: String,
    /// The file that is standard input.
    stdin: Option<String>,
    status: i32,
    /// Standard output, as JSON lines, as a table for people, or as a file's exact text.
    json: Option<Value>,
    table: Option<Vec<String>>,
    text: Option<String>,
    /// The files written: the exact text, the JSON, or null for a picture and for a binary file, which a later run reads.
    #[serde(default)]
    files: BTreeMap<String, Value>,
}

/// Whether `found` has all that `recorded` has. An object may have gained fields, unless its keys are vertices.
fn keeps(found: &Value, recorded: &Value) -> bool {
    match (found, recorded) {
        (Value::Object(found), Value::Object(recorded)) => recorded.iter().all(|(name, recorded)| {
            found.get(name).is_some_and(|found| match name.as_str() {
                name if MEASURES.contains(&name) => found.is_number(),
                "values" => keeps(found, recorded) && keeps(recorded, found),
                _ => keeps(found, recorded),
            })
        }),
        (Value::Array(found), Value::Array(recorded)) => {
            found.len() == recorded.len() && found.iter().zip(recorded).all(|(found, recorded)| keeps(found, recorded))
        }
        (Value::Number(found), Value::Number(recorded)) if recorded.is_f64() => {
            (found.as_f64().unwrap() - recorded.as_f64().unwrap()).abs() <= TOLERANCE
        }
        _ => found == recorded,
    }
}

/// The words of a table's lines, with the measures blanked, whether they head a column or start a row.
fn cells<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Vec<&'a str>> {
    let mut headings = Vec::new();
    Vec::from_iter(lines.map(|line| {
        let mut words = Vec::from_iter(line.split_whitespace());
        match words.first() {
            None => headings.clear(),
            Some(&"batch") => headings.clone_from(&words),
            Some(name) if MEASURES.contains(name) => words.truncate(1),
            Some(_) => {
                let measures = words.iter_mut().zip(&headings).filter(|(_, heading)| MEASURES.contains(heading));
                measures.for_each(|(word, _)| *word = "");
            }
        }
        words
    }))
}

fn with_inputs() -> Shell {
    let shell = Shell::with(&[]);
    for input in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/inputs")).unwrap() {
        let input = input.unwrap();
        fs::copy(input.path(), shell.path(input.file_name().to_str().unwrap())).unwrap();
    }
    shell
}

fn check(shell: &Shell, record: Record) {
    let run = &record.run;
    // A file that an earlier run wrote must not pass for this one's.
    for path in record.files.keys().map(|name| shell.path(name)).filter(|path| path.exists()) {
        fs::remove_file(path).unwrap();
    }
    let mut command = shell.command(run);
    if let Some(name) = &record.stdin {
        command.stdin(File::open(shell.path(name)).unwrap());
    }
    let (out, err) = outputs(command, record.status);
    assert!(record.status == 0 || !err.is_empty(), "{run}: it failed without a word");

    if let Some(recorded) = record.json {
        let found = Value::from_iter(out.lines().map(|line| line.parse::<Value>().unwrap()));
        assert!(keeps(&found, &recorded), "{run}\n   found {found}\nrecorded {recorded}");
    }
    if let Some(recorded) = record.table {
        assert_eq!(cells(out.lines()), cells(recorded.iter().map(String::as_str)), "{run}");
    }
    if let Some(recorded) = record.text {
        assert_eq!(out, recorded, "{run}");
    }
    for (name, recorded) in record.files {
        match recorded {
            Value::Null if name.ends_with(".svg") => assert!(shell.read(&name).contains("<svg"), "{run}"),
            Value::Null => assert!(shell.path(&name).exists(), "{run}"),
            Value::String(text) => assert_eq!(shell.read(&name), text, "{run}: {name}"),
            json => assert!(keeps(&shell.read(&name).parse().unwrap(), &json), "{run}: {}", shell.read(&name)),
        }
    }
}

/// Runs the records in order, in one folder.
fn replay(records: &str) {
    let shell = with_inputs();
    records.lines().for_each(|line| check(&shell, serde_json::from_str(line).unwrap()));
}

#[test]
fn the_runs_of_0_1_0_give_what_they_gave() {
    replay(include_str!("../release/0.1.0.jsonl"));
}

/// The inputs are so small that each estimate is the exact count.
#[test]
fn the_runs_with_estimates_give_what_they_gave() {
    replay(include_str!("../release/estimates.jsonl"));
}

/// Which triples fall to which shard may change between releases, so only the sum is pinned.
#[test]
fn shards_add_up() {
    let shell = with_inputs();
    let total = |part| shell.json(&format!("motifs recipes.txt --shard {part}/3"))[0]["total"].as_u64().unwrap();
    assert_eq!((1..=3).map(total).sum::<u64>(), 1134);
    assert_eq!(total(0), total(3));
}

#[test]
fn help_version_and_completions_answer() {
    let shell = Shell::with(&[]);
    for line in ["-V", "--version"] {
        assert_eq!(shell.run(line).0, concat!("hypertide ", env!("CARGO_PKG_VERSION"), "\n"));
    }
    let scripts = ["bash", "elvish", "fish", "powershell", "zsh"].map(|name| format!("completions {name}"));
    for line in scripts.iter().map(String::as_str).chain(["-h", "--help", "help", "help motifs", "motifs --help"]) {
        assert!(shell.run(line).0.contains("motifs"), "{line}");
    }
}
