//! Snapshots keep everything, and refuse what they cannot trust.

use hypertide::io::{Dataset, Labels, read};
use hypertide::{Cpu, Hypergraph};
use proptest::prelude::Just;
use tempfile::TempDir;

use super::{RICH, assert_refused, parse};
use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

/// `RICH` as version 1 wrote it. It must open for good.
pub(super) const VERSION_1: &[u8] = include_bytes!("../../data/version-1.tide");

#[test]
fn version_1_still_opens() {
    let (old, expected) = (parse("h.tide", VERSION_1).unwrap(), parse("h.json", RICH).unwrap());
    assert_eq!((old.data, old.labels), (expected.data, expected.labels));
}

#[test]
fn a_loaded_store_goes_on_as_the_saved_one_would() {
    let folder = TempDir::new().unwrap();
    for_all(6, Shape::new(20, 5).history(30, 4, Just(25)), |history| {
        let path = folder.path().join("h.tide");
        let (mut model, mut store) = Model::build(&Cpu::default(), &history.start);
        for operations in &history.batches {
            Dataset::from_hypergraph(store.to_data().unwrap(), Labels::default()).write(&path, None).unwrap();
            let mut loaded = Hypergraph::from_data(Cpu::default(), &read(&path).unwrap().data).unwrap();
            // The batch names hyperedges by the handles that they had before saving.
            let batch = model.apply(operations);
            assert_eq!(loaded.apply(&batch).unwrap().inserted(), store.apply(&batch).unwrap().inserted());
            assert_eq!(loaded.to_data(), store.to_data());
        }
    });
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    for at in 1..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[at] ^= 1 << (at % 8);
        assert_refused("h.tide", flipped, "snapshot");
        assert_refused("h.tide", &VERSION_1[..at], "snapshot");
    }
}

#[test]
fn a_newer_version_is_refused() {
    let mut newer = VERSION_1.to_vec();
    newer[8] = 4;
    assert_refused("h.tide", newer, "the snapshot has version 4");
}

#[test]
fn what_could_not_be_read_back_is_not_written() {
    let mut dataset = parse("h", "1,2\n2,3\n").unwrap();
    dataset.data.weights = vec![2.0];
    assert!(dataset.to_snapshot().unwrap_err().to_string().contains("have 2 entries"));
}
