//! What lies behind the counts: instances, counts around a vertex, candidates and communities.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::shell::Shell;

const PAPERS: &str = "\
edge,node,time,weight
p,007,2024-01-03,2\np,7,2024-01-03,2\nq,7,2024-01-01,1\nq,a b,2024-01-01,1\nr,a b,2024-01-02,1\nr,007,2024-01-02,1
again,7,2024-02-01,1\nagain,007,2024-02-01,1\ntail,a b,2024-03-01,1\ntail,x,2024-03-01,1
";

#[test]
fn a_listing_has_as_many_lines_as_the_count() {
    let shell = Shell::with(&[]);
    shell.run("generate chung-lu h.txt --vertices 12 --hyperedges 30 --pins 110");
    for around in ["", "--around 8"] {
        let counts = shell.column(&format!("motifs h.txt {around}"), "counts")[0].clone();
        for motif in 1..=26 {
            let (out, err) = shell.run(&format!("instances h.txt --motif {motif} --json {around}"));
            assert_eq!(json!(out.lines().count()), counts[motif - 1]);
            assert_eq!(BTreeSet::from_iter(out.lines()).len(), out.lines().count());
            assert_eq!(err.contains(&format!("h-motif {motif} has no instance")), out.is_empty());
        }
    }
}

#[test]
fn an_instance_has_the_users_ids_in_order_of_time() {
    let shell = Shell::with(&[("h.csv", PAPERS)]);
    let found = shell.json("instances h.csv --motif 79 --delta 2d --sample 2");
    assert_eq!((found.len(), &found[0]["motif"], &found[0]["hyperedges"]), (2, &json!(79), &json!(["q", "r", "p"])));
    assert_eq!(found[0]["dates"][0], "2024-01-01T00:00:00Z");
    assert!(["007", "7"].iter().all(|id| found[0]["members"][2].as_array().unwrap().contains(&json!(id))));
    assert_eq!(shell.column("temporal h.csv --delta 2d --around 007", "total"), json!([1]));
    let (out, _) = shell.run("instances h.csv --motif 23 --limit 1");
    assert!(out.lines().count() == 1 && out.contains("= q {7, \"a b\"}") && !out.contains("again"), "{out}");
}

#[test]
fn an_endless_listing_ends_when_its_reader_does() {
    let shell = Shell::with(&[("star.txt", &String::from_iter((1..20_000).map(|leaf| format!("0,{leaf}\n"))))]);
    let mut program = shell.command("instances star.txt --motif 2 --json").stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(program.stdout.take().unwrap()).lines().take(3).count(), 3);
    assert!(program.wait().unwrap().success());
}

#[test]
fn what_cannot_be_found_is_named() {
    let shell = Shell::with(&[("h.csv", PAPERS), ("h.txt", "1,2\n")]);
    shell.fails("instances h.csv --motif 27", 2, "1 to 26");
    shell.fails("instances h.csv --motif 97 --delta 1d", 2, "1 to 96");
    shell.fails("instances h.txt --motif 1 --delta 5", 1, "no times");
    shell.fails("instances h.csv --motif 5 --sample 1", 1, "h-motif 5 has no instance");
    for command in ["instances --motif 23", "motifs", "truss"] {
        shell.fails(&format!("{command} h.csv --around nobody"), 1, "unknown vertex nobody");
    }
    shell.fails("motifs h.csv --around 7 --estimate 0.1", 2, "cannot be used with");
    shell.fails("motifs h.csv --candidates h.csv", 1, "one set a line");
    shell.fails("truss h.csv --write truss.what", 2, "give --to");
}

#[test]
fn candidates_get_a_row_each_in_order() {
    let files = [("h.txt", "a,b\nb,c\n"), ("c.txt", "# teams\na,c\nc a a\nb,a\nc,new\n"), ("u.txt", "+ a,new\n")];
    let shell = Shell::with(&files);
    let rings = |flags: &str| {
        let rows = shell.json(&format!("motifs h.txt --candidates c.txt {flags}")).pop().unwrap()["candidates"].clone();
        Vec::from_iter(rows.as_array().unwrap().iter().map(|row| row[22].as_u64().unwrap()))
    };
    assert_eq!([rings(""), rings("--updates u.txt")], [[1, 1, 0, 0]; 2]);
    let (out, err) = shell.run("motifs h.txt --candidates c.txt");
    assert!(
        out.contains("candidate  total  m1") && err.contains("1 of the 4 candidates, first in number 4"),
        "{out}{err}"
    );
}

#[test]
fn a_truss_is_written_with_its_names_times_and_weights() {
    let shell = Shell::with(&[("h.csv", PAPERS), ("g.txt", "1 2\n2 3\n3 1\n3 4\n7 8\n8 9\n9 7\n")]);
    let (out, _) = shell.run("truss h.csv --k-out 1 --write t.json --plot t.svg");
    assert!(out.contains("Its vertices:") && shell.read("t.svg").contains(">a b<"), "{out}");
    assert_eq!(shell.column("temporal t.json --delta 2d", "total"), json!([1]));
    shell.run("convert t.json t.csv");
    assert!(
        shell.read("t.csv").contains("p,007,2,") && !shell.read("t.csv").contains("tail"),
        "{}",
        shell.read("t.csv")
    );

    assert!(shell.run("truss g.txt --graph --k-out 1 --around 4").1.contains("its community is empty"));
    assert_eq!(shell.column("truss g.txt --graph --around 4", "truss_vertices"), json!([4]));
    assert_eq!(shell.column("truss g.txt --graph --around 3 --write t --to snap", "k_out"), json!([1]));
    assert_eq!(shell.read("t"), "# FromNodeId\tToNodeId\n1\t2\n2\t3\n1\t3\n");
    assert_eq!(shell.column("truss g.txt --graph --write t.tide", "truss_vertices"), json!([6]));
    assert_eq!(shell.column("info t.tide", "edges"), json!([6]));
}
