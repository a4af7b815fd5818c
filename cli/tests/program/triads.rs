//! The `temporal`, `triads` and `truss` commands.

use serde_json::json;

use crate::shell::Shell;

const PAPER: &str = "1,2,3,4\n1,2,4\n1,5\n3,5,6\n";

#[test]
fn temporal_motifs_follow_ties_updates_and_windows() {
    let shell = Shell::with(&[("t.txt", "1,2\t10\n2,3\t10\n3,1\t12\n"), ("u.txt", "+ 1 @ 11\n"), ("h.txt", PAPER)]);
    assert_eq!(shell.column("temporal t.txt --delta 2 --updates u.txt", "total"), json!([1, 4]));
    assert_eq!(shell.column("temporal t.txt --delta 2 --ties skip --updates u.txt", "total"), json!([0, 2]));
    assert_eq!(shell.column("temporal t.txt --delta 2 --window 3 --step 1", "total"), json!([0, 0, 1]));
    shell.fails("temporal t.txt --delta -1", 2, "negative");
    shell.fails("temporal h.txt --delta 1", 1, "no times");
}

#[test]
fn vertex_triads_and_their_limit() {
    let shell = Shell::with(&[("h.txt", PAPER), ("u.txt", "+ big: 1,2,3,4,5,6\n")]);
    let line = &shell.json("triads h.txt")[0];
    assert_eq!(["type1", "type2", "type3", "closed", "open"].map(|name| line[name].as_u64().unwrap()), [6, 9, 1, 5, 1]);
    shell.fails("triads h.txt --max-pairs 12 --updates u.txt", 1, "largest hyperedge, big, has 6 vertices");
}

#[test]
fn trusses_are_counted_and_written() {
    let shell = Shell::with(&[("h.txt", PAPER)]);
    let line = &shell.json("truss h.txt --pins pins.csv --pairs pairs.csv --values")[0];
    assert_eq!(line["histogram"], json!({"0": 1, "1": 4, "2": 1, "3": 6}));
    assert_eq!(line["values"]["3"], 2);
    assert!(shell.read("pins.csv").starts_with("hyperedge,vertex,trussness\n0,1,3\n0,2,3\n0,3,2\n"));
    assert!(shell.read("pairs.csv").ends_with("\n3,3,5,1\n3,3,6,0\n3,5,6,0\n"));
    let line = &shell.json("truss h.txt --k-out 3 --pins pins.csv")[0];
    assert_eq!(
        ["truss_pins", "truss_hyperedges", "truss_vertices"].map(|name| line[name].as_u64().unwrap()),
        [6, 2, 3]
    );
    assert_eq!(shell.read("pins.csv"), "hyperedge,vertex\n0,1\n0,2\n0,4\n1,1\n1,2\n1,4\n");
}
