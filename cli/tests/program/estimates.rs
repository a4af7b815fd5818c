//! `--estimate`, and the notice that suggests it.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::shell::Shell;

/// `dense.txt` is far cheaper to sample than to count.
fn shell() -> Shell {
    let shell = Shell::with(&[("h.txt", "1,2\t1\n2,3\t2\n3,1\t3\n"), ("u.txt", "- 1,2\n")]);
    shell.run("generate chung-lu dense.txt --vertices 300 --hyperedges 20000 --pins 400000");
    shell
}

#[test]
fn an_estimate_follows_its_seed_and_lies_in_its_interval() {
    let shell = shell();
    let line = |flags: &str| shell.json(&format!("motifs dense.txt --estimate 0.2 {flags}")).remove(0);
    let (one, again, other) = (line("--seed 1 --threads 1"), line("--seed 1 --threads 3"), line("--seed 2"));
    assert!(one["estimated"] == true && one["counts"] == again["counts"] && one["counts"] != other["counts"]);
    let [low, counts, high] =
        ["low", "counts", "high"].map(|name| serde_json::from_value::<[u64; 26]>(one[name].clone()).unwrap());
    assert!((0..26).all(|motif| low[motif] <= counts[motif] && counts[motif] < high[motif]));
    assert_eq!(one["total"], counts.iter().sum::<u64>());
}

#[test]
fn a_cheap_count_is_exact() {
    let shell = shell();
    for command in ["motifs h.txt", "temporal h.txt --delta 5"] {
        let (exact, found) =
            (shell.json(command).remove(0), shell.json(&format!("{command} --estimate 0.01")).remove(0));
        assert!(["counts", "low", "high"].iter().all(|name| found[name] == exact["counts"]));
        assert!(found["estimated"] == true && exact.get("estimated").is_none());
    }
    assert!(shell.run("motifs h.txt --estimate 0.01").0.contains("these estimates are exact"));
    assert_eq!(shell.column("motifs h.txt --estimate 0.01 --updates u.txt", "total"), json!([1, 0]));
}

#[test]
fn every_table_and_picture_of_an_estimate_says_so() {
    let shell = shell();
    for command in [
        "motifs dense.txt",
        "motifs dense.txt --significance 2",
        "motifs dense.txt --updates u.txt",
        "temporal h.txt --delta 5 --window 2 --step 1",
    ] {
        let (table, notes) = shell.run(&format!("{command} --estimate 0.3 --plot out.svg"));
        assert!(table.contains("estimated") && table.contains(" low ") && notes.is_empty(), "{table}{notes}");
        assert!(shell.read("out.svg").contains(", estimated"), "{command}");
    }
    let line = shell.json("motifs dense.txt --significance 2 --estimate 0.3").remove(0);
    assert!(line["significance_low"][15].as_f64() < line["significance_high"][15].as_f64());
}

#[test]
fn what_cannot_be_estimated_is_refused() {
    let shell = Shell::with(&[("h.txt", "1,2\t1\n")]);
    for error in ["0", "1", "-0.1", "nan", "inf", "1%"] {
        shell.fails(&format!("motifs h.txt --estimate {error}"), 2, "such as 0.01 for 1%");
        shell.fails(&format!("temporal h.txt --delta 1 --estimate {error}"), 2, "above 0 and below 1");
    }
    shell.fails("motifs h.txt --estimate 0.1 --shard 1/2", 2, "cannot be used with '--shard");
    shell.fails("motifs h.txt --estimate 0.1 --per-hyperedge rows.csv", 2, "cannot be used with '--per-hyperedge");
}

#[test]
fn a_long_exact_count_says_so_though_nobody_watches_a_terminal() {
    let shell = shell();
    let mut child = shell.command("motifs dense.txt --significance 10000").stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    let notice = first.unwrap().unwrap();
    assert!(notice.starts_with("note: this exact count will take about") && notice.contains("--estimate 0.01"));
}
