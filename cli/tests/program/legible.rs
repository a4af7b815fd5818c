//! Tables, pictures and help that people can read.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn a_long_histogram_is_shortened_and_keeps_its_sum() {
    let shell = Shell::with(&[]);
    shell.run("generate chung-lu h.txt --vertices 300 --hyperedges 900");
    let histogram = shell.column("truss h.txt", "histogram")[0].as_object().unwrap().clone();
    let (out, _) = shell.run("truss h.txt --plot h.svg");
    let rows = Vec::from_iter(out.split_once("trussness").unwrap().1.lines().skip(1));
    assert!(histogram.len() > 24 && rows.len() <= 24 && out.contains(" pins\n"), "{out}");
    let shown: u64 = rows.iter().map(|row| row.rsplit(' ').next().unwrap().parse::<u64>().unwrap()).sum();
    assert_eq!(shown, histogram.values().map(|count| count.as_u64().unwrap()).sum::<u64>());
    assert!(shell.read("h.svg").contains(">trussness") && shell.read("h.svg").contains(">pins"));
}

#[test]
fn real_numbers_are_rounded_for_people_only() {
    let shell = Shell::with(&[("h.txt", "a,b,c\n")]);
    let (out, _) = shell.run("pagerank h.txt");
    assert!(out.contains("vertex  PageRank\n") && out.contains(" 0.3333\n"), "{out}");
    assert!(shell.run("pagerank h.txt --json --values").0.contains("0.333333333"));
}

#[test]
fn a_time_series_has_dates_and_the_highest_vertices() {
    let shell = Shell::with(&[("h.txt", "hub,a\t2021-03-01\nhub,b\t2022-03-01\nhub,c\t2024-03-01\n")]);
    let dates = shell.column("pagerank h.txt --window 900d --step 600d --plot h.svg", "date");
    assert_eq!(dates[0], json!("2021-03-01T00:00:00Z"));
    let svg = shell.read("h.svg");
    assert!([">2023<", ">hub<", ">PageRank"].iter().all(|word| svg.contains(word)) && !svg.contains("iterations"));
}

#[test]
fn help_shows_a_commands_own_flags_first() {
    let shell = Shell::with(&[]);
    for (command, last_own) in [("motifs", "--candidates <"), ("truss", "--max-pairs <"), ("instances", "--ties <")] {
        let (help, _) = shell.run(&format!("{command} --help"));
        assert!(help.find(last_own).unwrap() < help.find("--json  ").unwrap(), "{help}");
    }
}
