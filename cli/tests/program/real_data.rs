//! Results on real data, against those of independent programs. `HYPERTIDE_DATA` names the folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use hypertide::HigherOrderCounts;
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

/// Whole numbers must be equal, and real ones within 10⁻⁹.
fn agree(found: &str, expected: &str) -> bool {
    let real = |text: &str| text.parse::<f64>().unwrap_or(f64::NAN);
    found == expected || expected.contains('.') && (real(found) - real(expected)).abs() < 1e-9
}

fn check_cases(file: &str) {
    check_some_cases(file, "", |_| true);
}

fn check_some_cases(file: &str, flags: &str, is_wanted: impl Fn(&str) -> bool) {
    let cases = fs::read_to_string(folder().join(file)).unwrap();
    assert!(cases.lines().any(&is_wanted));
    for case in cases.lines().filter(|case| is_wanted(case)) {
        let case: Fields<'_> = serde_json::from_str(case).unwrap();
        let line: String = serde_json::from_str(case["run"].get()).unwrap();
        let (printed, _) = outputs(command(&folder(), &format!("{line}{flags} --json")), 0);
        let found: Fields<'_> = serde_json::from_str(&printed).unwrap();
        for (name, expected) in serde_json::from_str::<Fields<'_>>(case["result"].get()).unwrap() {
            let (found, expected) = (entries(found[&name]), entries(expected));
            let is_met = found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| agree(a, b));
            assert!(is_met, "{name} of {line} is {found:?}, and not {expected:?}");
        }
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn every_expected_result_is_met() {
    check_cases("expected.jsonl");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn every_expected_measure_is_met() {
    check_cases("expected-measures.jsonl");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn higher_order_motifs_have_the_ids_of_hypergraphx() {
    let table = fs::read_to_string(folder().join("reference/higher-order-ids.tsv")).unwrap();
    let row = |order: u32, id: usize| {
        let digits = |set: Vec<u8>| String::from_iter(set.iter().map(u8::to_string));
        let hyperedges = Vec::from_iter(HigherOrderCounts::shape(order, id)?.into_iter().map(digits));
        Some(format!("{order}\t{id}\t{}", hyperedges.join(" ")))
    };
    let ours = [3, 4].into_iter().flat_map(|order| (1..).map_while(move |id| row(order, id)));
    assert_eq!(Vec::from_iter(ours), Vec::from_iter(table.lines().skip(1)));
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

/// The cases that the stand-in for a GPU gets through in a few seconds each.
#[test]
#[cfg(feature = "cuda")]
#[cfg_attr(not(has_data), ignore = "needs HYPERTIDE_DATA")]
fn expected_results_are_met_on_cuda() {
    let is_small = |line: &str| {
        ["motifs data/hyper/NDC-classes", "email-Enron.temporal.txt --delta", "graph/CollegeMsg"]
            .iter()
            .any(|part| line.contains(part))
    };
    check_some_cases("expected.jsonl", " --backend cuda", is_small);
}
