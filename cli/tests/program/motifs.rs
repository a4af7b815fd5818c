//! The `motifs` command.

use serde_json::{Value, json};

use crate::shell::Shell;

fn counts(line: &Value) -> Vec<u64> {
    serde_json::from_value(line["counts"].clone()).unwrap()
}

fn random() -> Shell {
    let shell = Shell::with(&[]);
    shell.run("generate chung-lu h.txt --vertices 40 --hyperedges 120");
    shell
}

#[test]
fn the_table_shows_the_regions_of_each_motif() {
    let shell = Shell::with(&[("h.txt", "1,2\n2,3\n3,1\n"), ("u.txt", "- 1,2\n")]);
    assert!(shell.run("motifs h.txt").0.contains("\n   23  . . . x  x  x  .        1\n"));
    assert_eq!(shell.column("motifs h.txt --updates u.txt", "total"), json!([1, 0]));
    shell.run("motifs h.txt --plot h.svg");
    assert_eq!(shell.read("h.svg").matches("<g transform").count(), 26);
}

#[test]
fn shards_add_up_whether_they_count_from_0_or_from_1() {
    let shell = random();
    for parts in [0..3, 1..4] {
        let shards =
            Vec::from_iter(parts.map(|part| counts(&shell.json(&format!("motifs h.txt --shard {part}/3"))[0])));
        let sums = Vec::from_iter((0..26).map(|motif| shards.iter().map(|shard| shard[motif]).sum::<u64>()));
        assert_eq!(sums, counts(&shell.json("motifs h.txt")[0]));
    }
    shell.fails("motifs h.txt --shard 4/3", 2, "such as 2/8");
}

#[test]
fn the_rows_of_the_hyperedges_sum_to_three_times_the_counts() {
    let shell = random();
    let totals = counts(&shell.json("motifs h.txt --per-hyperedge rows.csv")[0]);
    let text = shell.read("rows.csv");
    let column =
        |at| text.lines().skip(1).map(|row| row.split(',').nth(at).unwrap().parse::<u64>().unwrap()).sum::<u64>();
    assert!((1..=26).map(column).eq(totals.iter().map(|total| 3 * total)));
    assert_eq!(shell.json("info h.txt --distinct")[0]["hyperedges"], text.lines().count() - 1);
}

#[test]
fn a_profile_has_length_one_and_follows_its_seed() {
    let shell = random();
    let profile = |seed| shell.json(&format!("motifs h.txt --significance 2 --seed {seed}"))[0]["profile"].clone();
    assert!(profile(1) == profile(1) && profile(1) != profile(2));
    let length: f64 = profile(1).as_array().unwrap().iter().map(|value| value.as_f64().unwrap().powi(2)).sum();
    assert!((length - 1.0).abs() < 1e-9);
}
