//! Faults that users of other graph libraries have met, with the right result for each.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn the_order_of_members_does_not_hide_a_repeat() {
    let shell = Shell::with(&[("h.txt", "4,9,6\n6,4,9\n")]);
    assert_eq!(shell.json("info h.txt")[0]["hyperedges"], 2);
    assert_eq!(shell.json("info h.txt --distinct")[0]["hyperedges"], 1);
}

#[test]
fn a_vertex_listed_twice_is_one_pin() {
    let line = &Shell::with(&[("h.hgr", "1 3\n2 3 3 1\n")]).json("info h.hgr")[0];
    assert_eq!(json!([line["hyperedges"], line["max_size"], line["max_degree"]]), json!([1, 3, 1]));
}

#[test]
fn empty_hyperedges_are_kept_wherever_they_stand() {
    let hif = r#"{"edges": [{"edge": "e"}], "incidences": []}"#;
    let shell = Shell::with(&[("h.json", hif), ("u.txt", "+\n+ 1,2\ncommit\n+ 1,2\n+\n")]);
    assert_eq!(shell.column("info h.json --updates u.txt", "hyperedges"), json!([1, 3, 5]));
}

#[test]
fn an_integer_and_its_digits_stay_two_ids() {
    let shell = Shell::with(&[("h.json", r#"{"incidences": [{"edge": 0, "node": 7}, {"edge": 0, "node": "7"}]}"#)]);
    for name in ["copy.json", "copy.tide"] {
        shell.run(&format!("convert h.json {name}"));
        assert_eq!(shell.json(&format!("info {name}"))[0]["vertices"], 2);
    }
    for name in ["h.csv", "h.txt", "h.xgi.json"] {
        shell.fails(&format!("convert h.json {name}"), 1, "cannot tell the integer 7 from the string");
    }
}

#[test]
fn a_deleted_vertex_does_not_come_back_from_a_file() {
    let shell = Shell::with(&[("path.txt", "0 1\n1 2\n2 3\n"), ("u.txt", "- *: 1\n")]);
    shell.run("info path.txt --graph --updates u.txt --save g.tide");
    shell.run("convert g.tide g.json");
    assert_eq!(shell.json("info g.json --graph")[0]["vertices"], 3);
    assert_eq!(shell.run("convert g.json - --to lines").0, "2,3\n");
}

#[test]
fn id_zero_is_refused_where_ids_count_from_one() {
    Shell::with(&[("h.hgr", "1 2\n0 2\n")]).fails("info h.hgr", 1, "h.hgr: line 2: vertex 0 is outside 1 to 2");
}

#[test]
fn the_sides_of_a_bipartite_file_have_their_own_ids() {
    let shell = Shell::with(&[("out.b", "% bip unweighted\n1 1\n1 2\n2 1\n")]);
    let (hypergraph, graph) = (&shell.json("info out.b")[0], &shell.json("info out.b --graph")[0]);
    assert_eq!(json!([hypergraph["vertices"], hypergraph["hyperedges"], hypergraph["pins"]]), json!([2, 2, 3]));
    assert_eq!(json!([graph["vertices"], graph["edges"]]), json!([4, 3]));
}

#[test]
fn an_isolated_vertex_is_kept_through_a_file() {
    let shell = Shell::with(&[("h.txt", "1,2\n2,3\n"), ("u.txt", "- 2,3\n")]);
    shell.run("info h.txt --updates u.txt --save h.tide");
    shell.run("convert h.tide h.json");
    assert_eq!(shell.json("cores h.json --values")[0]["values"], json!({"1": 1, "2": 1, "3": 0}));
}

#[test]
fn self_loops_are_dropped_and_reported() {
    let shell = Shell::with(&[("g.txt", "1 2\n1 1\n2 2\n")]);
    assert_eq!(shell.json("cores g.txt --graph --values")[0]["values"], json!({"1": 1, "2": 1}));
    assert!(shell.run("cores g.txt --graph").1.contains("dropped 2 self-loops"));
}

#[test]
fn counts_pass_32_and_64_bits() {
    for (size, total) in [(3000, "4495501000"), (5_000_000, "20833320833335000000")] {
        let star = String::from_iter((1..=size).map(|leaf| format!("0,{leaf}\n")));
        let (line, _) = Shell::with(&[("star.txt", &star)]).run("motifs star.txt --json");
        assert!(line.contains(&format!("\"counts\":[0,{total},0,")) && line.contains(&format!("\"total\":{total},")));
    }
}

#[test]
fn dangling_rank_follows_the_teleport() {
    let shell = Shell::with(&[("g.txt", "a c\nb c\n")]);
    for (flags, shares) in [("", [10.0, 10.0, 27.0]), ("--source a", [20.0, 0.0, 17.0])] {
        let ranks = &shell.json(&format!("pagerank g.txt --directed --values {flags}"))[0]["values"];
        for (vertex, share) in ["a", "b", "c"].into_iter().zip(shares) {
            assert!((ranks[vertex].as_f64().unwrap() - share / shares.iter().sum::<f64>()).abs() < 1e-6, "{ranks}");
        }
    }
}

#[test]
fn the_k_truss_asks_for_k_minus_2_triangles() {
    let shell = Shell::with(&[("g.txt", "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n0 4\n1 4\n"), ("loops.txt", "1 2\n1 1\n2 2\n")]);
    let edges =
        |file, k: u32| shell.json(&format!("truss {file} --graph --k-out {}", k - 2))[0]["truss_hyperedges"].clone();
    assert_eq!([edges("g.txt", 3), edges("g.txt", 4), edges("g.txt", 5), edges("loops.txt", 3)], [8, 6, 0, 0]);
}
