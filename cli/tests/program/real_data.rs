//! Results on real data, against those of independent programs. `HYPERTIDE_DATA` names the folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde_json::value::RawValue;

use crate::shell::{command, outputs};

/// Values stay text, since counts pass what a float holds.
type Fields<'a> = BTreeMap<String, &'a RawValue>;

fn folder() -> PathBuf {
    std::env::var_os("HYPERTIDE_DATA").expect("HYPERTIDE_DATA is set").into()
}

/// A number, or the sorted entries of an object, or the items of an array.
fn entries(value: &RawValue) -> Vec<String> {
    match serde_json::from_str::<Fields<'_>>(value.get()) {
        Ok(fields) => fields.iter().map(|(key, value)| format!("{key}: {value}")).collect(),
        Err(_) => value.get().split(['[', ']', ',', ' ']).filter(|item| !item.is_empty()).map(Into::into).collect(),
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn every_expected_result_is_met() {
    let cases = fs::read_to_string(folder().join("expected.jsonl")).unwrap();
    assert!(!cases.is_empty());
    for case in cases.lines() {
        let case: Fields<'_> = serde_json::from_str(case).unwrap();
        let line: String = serde_json::from_str(case["run"].get()).unwrap();
        let (printed, _) = outputs(command(&folder(), &format!("{line} --json")), 0);
        let found: Fields<'_> = serde_json::from_str(&printed).unwrap();
        for (name, expected) in serde_json::from_str::<Fields<'_>>(case["result"].get()).unwrap() {
            assert_eq!(found.get(&name).map(|value| entries(value)), Some(entries(expected)), "{name} of {line}");
        }
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn the_hif_standards_samples_are_read_or_refused() {
    for (kind, count, status) in [("compliant", 15, 0), ("non-compliant", 16, 1)] {
        let samples = folder().join("data/hif").join(kind);
        let names = Vec::from_iter(fs::read_dir(&samples).unwrap().map(|entry| entry.unwrap().file_name()));
        assert_eq!(names.len(), count);
        for name in names {
            let (_, message) = outputs(command(&samples, &format!("info {}", name.display())), status);
            assert!(status == 0 || message.contains(": line "), "{message}");
        }
    }
}
