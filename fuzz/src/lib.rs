//! What the fuzz targets share. An input is a line of three characters that choose the file's name and the options,
//! and then the file.

use std::sync::LazyLock;

use hypertide_io::{Dataset, Duplicates, Format, Kind, Reader};
use tempfile::TempDir;

/// Where the targets keep their files. They run fastest if `TMPDIR` is in memory.
pub static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// Reads an input under one of these names, and puts what is read to use. Nothing may panic.
pub fn read(input: &[u8], names: &[&str], columns: &[&str]) {
    let [name, switches, option, b'\n', file @ ..] = input else { return };
    let is_on = |bit: u8| switches >> bit & 1 == 1;
    let reader = Reader::new()
        .kind([Kind::Hypergraph, Kind::Graph, Kind::DirectedGraph, Kind::Hypergraph][usize::from(switches & 3)])
        .weighted(is_on(2))
        .timed(is_on(3))
        .dual(is_on(6))
        .distinct(is_on(7))
        .columns(columns.get(usize::from(option >> 4).wrapping_sub(4)).copied());
    let reader = match option & 15 {
        1 => reader.split(";"),
        2 => reader.split(", "),
        3 => reader.split("space"),
        4 => reader.comments("none"),
        5 => reader.comments("!#"),
        6 => reader.missing("NA,"),
        7 => reader.duplicates(Duplicates::Sum),
        8 => reader.time_format("%d/%m/%Y"),
        9 => reader.time_resolution("ns"),
        10 => reader.encoding("shift_jis"),
        11 => reader.format(Format::ALL[usize::from(*name) % Format::ALL.len()]),
        _ => reader,
    };
    if let Ok(dataset) = reader.read_from(file, names[usize::from(*name) % names.len()]) {
        check(&dataset, *option);
    }
}

/// A dataset's columns fit its hyperedges, it survives a snapshot, and any format writes or refuses it.
pub fn check(dataset: &Dataset, format: u8) {
    let (data, _) = (&dataset.data, (dataset.caveats(), dataset.to_graph()));
    assert!(
        [data.times.len(), data.weights.len(), data.keys.len()].iter().all(|len| [0, data.members.len()].contains(len))
    );
    if !dataset.updates.is_empty() {
        let mut labels = dataset.labels.clone();
        return dataset.updates.iter().for_each(|text| _ = text.to_batch(&mut labels));
    }
    let copy = Reader::new().read_from(&dataset.to_snapshot().unwrap()[..], "copy.tide").unwrap();
    assert_eq!((&copy.data.members, &copy.data.times), (&data.members, &data.times));
    assert_eq!(copy.labels.time_unit(), dataset.labels.time_unit());
    let _ = dataset.write(FOLDER.path().join("copy"), Some(Format::ALL[usize::from(format) % Format::ALL.len()]));
}

/// Whether an input has a number of four to eight digits. A header may claim that many vertices, which is allowed but
/// takes long to build. Larger numbers are refused at once.
pub fn claims_much(input: &[u8]) -> bool {
    let numbers = input.split(|byte| !byte.is_ascii_digit());
    numbers
        .map(|digits| digits.iter().skip_while(|&&digit| digit == b'0').count())
        .any(|length| (4..=8).contains(&length))
}
