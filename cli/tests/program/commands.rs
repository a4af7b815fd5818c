//! The shared flags, and the commands that handle files.

use serde_json::json;

use crate::shell::Shell;

const TIMED: &str = "a,b\t10\nb,c\t11\nc,d,e\t15\na,b\t12\n";

#[test]
fn updates_of_every_kind_are_applied() {
    let updates = "# all kinds\n+ 3,4,5 @ 7\n- 9,8\ncommit\n+ e7: 4,\"x y\"\n- e7: 4\n- 2,1\ncommit\n- e7:\n- *: 3\n";
    let shell = Shell::with(&[("h.txt", "1,2\n2,3\n"), ("u.txt", updates)]);
    for (field, values) in
        [("hyperedges", [2, 3, 3, 2]), ("vertices", [3, 5, 6, 5]), ("pins", [4, 7, 6, 3]), ("ignored", [0, 1, 0, 0])]
    {
        assert_eq!(shell.column("info h.txt --updates u.txt", field), json!(values), "{field}");
    }
}

#[test]
fn bad_input_and_bad_usage_are_told_apart() {
    let shell =
        Shell::with(&[("h.txt", "1,2\n"), ("empty.txt", ""), ("u.txt", "+ 1\ncommit\n+ 2\n? 3\n"), ("t.txt", TIMED)]);
    shell.fails("info missing.txt", 1, "missing.txt: No such file");
    shell.fails("info empty.txt", 1, "empty.txt: the file is empty");
    shell.fails("info h.txt --updates u.txt", 1, "u.txt: line 4: an update starts with + or -");
    shell.fails("info h.txt --window 2 --step 1", 1, "the file has no times");
    shell.fails("info h.txt --save nowhere/h.tide", 1, "its folder does not exist");
    shell.fails("info t.txt --window 2 --step 0", 2, "step must be above 0");
    shell.fails("info t.txt --window 7d --step 1", 2, "needs times that are dates");
    shell.fails("info h.txt --threads 0", 2, "--threads");
    shell.fails("info h.txt --format excel", 2, "possible values");
}

#[test]
fn a_window_slides_over_an_unsorted_file() {
    let shell = Shell::with(&[("t.txt", TIMED)]);
    let line = "info t.txt --window 3 --step 2";
    assert_eq!(shell.column(line, "time"), json!([10, 12, 14, 16]));
    assert_eq!(shell.column(line, "hyperedges"), json!([1, 3, 1, 1]));
    assert_eq!(shell.column(line, "vertices"), json!([2, 3, 2, 3]));
}

#[test]
fn windows_on_dates_take_units() {
    let shell = Shell::with(&[("mail.csv", "edge,node,date\nm1,a,2024-01-01\nm1,b,2024-01-01\nm2,b,2024-01-03\n")]);
    assert_eq!(shell.column("info mail.csv --window 48h --step 1d", "pins"), json!([2, 2, 1]));
}

#[test]
fn a_snapshot_goes_on_where_the_run_ended() {
    let shell =
        Shell::with(&[("h.txt", "a,b\nb,c\n"), ("1.txt", "+ x: c,d\n- 0:\n+ a\n"), ("2.txt", "- x: d\n- 2:\n")]);
    shell.run("info h.txt --updates 1.txt --save h.tide");
    assert_eq!(shell.column("info h.tide --updates 2.txt", "pins"), json!([5, 3]));
}

#[test]
fn a_dynamic_konect_file_becomes_updates() {
    let shell = Shell::with(&[("out.log", "% sym dynamic\n1 2 +1 5\n2 3 1 5\n1 2 -1 9\n")]);
    assert_eq!(shell.column("info out.log --graph", "edges"), json!([0, 2, 1]));
    shell.fails("line-graph out.log out.csv", 1, "--save");
    assert_eq!(shell.column("bfs out.log --graph --source 3", "reached"), json!([0, 3, 2]));
    shell.fails("bfs out.log --graph --source 4", 1, "unknown vertex 4");
}

#[test]
fn a_snapshot_of_a_graph_keeps_its_directions() {
    let hif = r#"{"incidences": [{"edge": 0, "node": 2}, {"edge": 0, "node": 1, "direction": "head"},
        {"edge": 1, "node": 1}, {"edge": 1, "node": 3, "direction": "head"}]}"#;
    let shell = Shell::with(&[("g.json", hif)]);
    shell.run("info g.json --directed --save d.tide");
    assert_eq!(shell.run("convert d.tide - --to lines").0, "1,3\n2,1\n");
    shell.run("info g.json --graph --save u.tide");
    assert_eq!(shell.run("convert u.tide - --directed --to lines").0, "1,2\n2,1\n1,3\n3,1\n");
}

#[test]
fn a_newcomer_does_not_inherit_attributes() {
    let hif = r#"{"edges": [{"edge": "e", "attrs": {"colour": "red"}}], "incidences": []}"#;
    let shell = Shell::with(&[("h.json", hif), ("keep.txt", "+ e: 1\n"), ("renew.txt", "+ e: 2\n- 2\n+ e: 1\n")]);
    for (updates, inherits) in [("keep.txt", true), ("renew.txt", false)] {
        shell.run(&format!("info h.json --updates {updates} --save h.tide"));
        assert_eq!(shell.run("convert h.tide - --to hif").0.contains("red"), inherits);
    }
}

#[test]
fn a_doubtful_comma_in_an_update_is_refused() {
    let shell = Shell::with(&[("h.txt", "1,2\n"), ("u.txt", "+ 1,2 = 0,5\n+ 1,2 = 1,234\n")]);
    shell.fails("info h.txt --updates u.txt", 1, "line 2: the comma in the weight `1,234`");
}

#[test]
fn a_conversion_says_what_it_drops() {
    let shell = Shell::with(&[("t.txt", TIMED)]);
    let (_, warnings) = shell.run("convert t.txt t.hgr");
    assert!(warnings.contains("hmetis cannot keep times") && warnings.contains("numbered from 1"), "{warnings}");
    assert_eq!(shell.run("convert t.txt t.json.gz").1, "");
    assert_eq!(shell.run("convert t.json.gz - --to timed").0, TIMED);
}

#[test]
fn generated_files_follow_their_seed_and_fit_together() {
    let shell = Shell::with(&[]);
    let drawn = |seed| shell.run(&format!("generate rmat - --scale 5 --seed {seed}")).0;
    assert!(drawn(1) == drawn(1) && drawn(1) != drawn(2));
    shell.run("generate chung-lu h.txt --vertices 50 --hyperedges 200");
    shell.run("generate updates u.txt --from h.txt --batches 3 --size 10");
    assert_eq!(shell.column("info h.txt --updates u.txt", "hyperedges"), json!([200; 4].to_vec()));
    assert_eq!(shell.column("info h.txt --updates u.txt", "ignored"), json!([0; 4].to_vec()));
}

#[test]
fn a_course_is_plotted_with_its_title_as_text() {
    let shell = Shell::with(&[("<t>&.txt", TIMED)]);
    shell.run("info <t>&.txt --window 3 --step 2 --plot t.svg");
    let svg = shell.read("t.svg");
    assert!(svg.contains("info of &lt;t&gt;&amp;.txt") && svg.contains(">pins<") && svg.contains("<polyline"), "{svg}");
}

#[test]
fn completions_and_help_name_the_flags() {
    let shell = Shell::with(&[]);
    assert!(shell.run("completions bash").0.contains("--updates"));
    assert!(shell.run("--help").0.contains("Examples:"));
}

#[test]
fn info_describes_the_store_of_a_graph() {
    let shell = Shell::with(&[("g.txt", "1 2\n2 1\n3 2\n"), ("t.txt", "1 2 0\n2 1 1\n2 3 2\n")]);
    for (flags, edges) in [("--graph", 2), ("--graph --store blocks", 2), ("--directed", 3)] {
        let line = &shell.json(&format!("info g.txt {flags}"))[0];
        assert_eq!(json!([line["edges"], line["max_degree"], line["pins"]]), json!([edges, edges, 2 * edges]));
    }
    // The pair stays while either of its arcs does.
    assert_eq!(shell.column("triads t.txt --directed --window 2 --step 1", "edges"), json!([1, 1, 2]));
}
