//! Times keep their fractions, in the coarsest unit that holds them.

use hypertide::io::Updates;
use hypertide::{Cpu, Hypergraph};

use super::{parse, read_as};

fn times(flags: &str, times: &[&str]) -> (Vec<i64>, u32, Vec<String>) {
    let rows = String::from_iter(times.iter().enumerate().map(|(row, time)| format!("{row},a,{time}\n")));
    let dataset = read_as(&format!("h.csv --timed {flags}"), &format!("edge,node,time\n{rows}"));
    (dataset.data.times.iter().map(|time| time.unwrap()).collect(), dataset.labels.time_decimals(), dataset.notes)
}

#[test]
fn the_unit_is_as_fine_as_the_data() {
    assert_eq!(times("", &["1970-01-01T00:00:01.000", "1970-01-02"]), (vec![1, 86_400], 0, vec![]));
    assert_eq!(times("", &["1970-01-01T00:00:01", "1970-01-01T00:00:00.25"]), (vec![1000, 250], 3, vec![]));
    assert_eq!(times("", &["1700000000.000001", "2.0"]), (vec![1_700_000_000_000_001, 2_000_000], 6, vec![]));
    assert_eq!(times("--time-resolution us", &["2"]), (vec![2_000_000], 6, vec![]));
    assert_eq!(times("--time-resolution s", &["2.5"]), (vec![2], 0, vec![]));
    assert_eq!(times("--time-format %Y%m%d", &["19700102"]), (vec![86_400], 0, vec![]));
}

#[test]
fn a_unit_that_64_bits_cannot_reach_gives_way_with_a_note() {
    let (ticks, decimals, notes) = times("", &["9999-01-01", "1970-01-01T00:00:00.000001999"]);
    assert_eq!((ticks[1], decimals), (1, 6));
    assert!(notes.len() == 1 && notes[0].contains("rounded down (once, on line 3)"), "{notes:?}");
}

#[test]
fn updates_are_in_the_files_own_unit() {
    let mut dataset = parse("h", "a,b\t1970-01-01T00:00:00.5\n").unwrap();
    let text = Updates::from_stream(&b"+ a @ 2\n+ b @ 1970-01-01T00:00:03.25\n+ c @ 4.0005\n"[..], "u")
        .next()
        .unwrap()
        .unwrap();
    assert!(text.note(&dataset.labels).unwrap().contains("once, on line 3"));
    let mut store = Hypergraph::from_data(Cpu::default(), &dataset.data).unwrap();
    store.apply(&text.to_batch(&mut dataset.labels).unwrap()).unwrap();
    assert_eq!(store.to_data().unwrap().times, [500, 2000, 3250, 4000].map(Some));
}

#[test]
fn only_a_finer_unit_needs_the_second_version_of_a_snapshot() {
    let version = |text| parse("h.temporal.txt", text).unwrap().to_snapshot().unwrap()[8];
    assert_eq!([version("a,b\t2024-01-31\n"), version("a,b\t0.5\n")], [1, 2]);
}
