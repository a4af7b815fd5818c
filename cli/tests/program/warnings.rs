//! A warning on weights, directions or times comes only from the commands that those would change.

use serde_json::json;

use crate::shell::Shell;

const LINKS: &str = "source,target,weight\na,b,9\na,c,1\n";

/// The commands among these that warn with these words.
fn warning<'a>(shell: &Shell, runs: &[&'a str], words: &str) -> Vec<&'a str> {
    runs.iter().copied().filter(|run| shell.run(&format!("{run} g.csv --graph")).1.contains(words)).collect()
}

#[test]
fn unused_weights_are_named_where_they_would_matter() {
    let runs = [
        "pagerank",
        "pagerank --weighted",
        "pagerank --unweighted",
        "betweenness",
        "cores",
        "bfs --source a",
        "sssp --source a",
    ];
    assert_eq!(warning(&Shell::with(&[("g.csv", LINKS)]), &runs, "warning"), ["pagerank", "betweenness"]);
    let unread = Shell::with(&[("g.csv", &LINKS.replace("weight", "km"))]);
    assert_eq!(warning(&unread, &runs, "weight=km"), ["pagerank", "pagerank --weighted", "sssp --source a"]);
    let conflicting = Shell::with(&[("g.csv", &format!("{LINKS}b,a,2\n"))]);
    assert_eq!(warning(&conflicting, &runs, "--duplicates"), ["pagerank --weighted", "sssp --source a"]);
    assert_eq!(conflicting.column("sssp g.csv --graph --source a --duplicates sum", "farthest"), json!([11.0]));
}

#[test]
fn unused_directions_are_named_where_they_would_matter() {
    let shell = Shell::with(&[("g.csv", "Source,Target,Type\na,b,Directed\n")]);
    let runs = [
        "bfs --source a",
        "bfs --source a --undirected",
        "bfs --source a --directed",
        "components",
        "triangles",
        "pagerank",
    ];
    assert_eq!(warning(&shell, &runs, "--directed"), ["bfs --source a", "pagerank"]);
}

#[test]
fn weighted_pagerank_follows_a_change_of_weight() {
    let shell = Shell::with(&[("g.csv", LINKS), ("u.txt", "+ a,c = 9\n")]);
    // With d = 0.85, a has (1 + 2d) / (3 + 3d), and a leaf its jumps and its share of what a sends on.
    let leaf = |share: f64| 0.05 + 0.85 * share * 2.7 / 5.55;
    let lines = shell.json("pagerank g.csv --graph --weighted --values --updates u.txt --strategy incremental");
    for (line, share) in lines.iter().zip([0.9, 0.5]) {
        assert!((line["values"]["b"].as_f64().unwrap() - leaf(share)).abs() < 1e-6, "{line}");
    }
    assert_eq!(lines.len(), 2);
}

#[test]
fn a_column_stops_only_the_commands_that_need_it() {
    let shell = Shell::with(&[("h.csv", "edge,node,date,weight\nm,a,31/01/2024,heavy\nm,b,31/01/2024,heavy\n")]);
    assert_eq!(shell.column("cores h.csv", "vertices"), json!([2]));
    shell.fails("temporal h.csv --delta 1d", 1, "--time-format");
    shell.fails("sssp h.csv --source a", 1, "a weight must be");
    shell.fails("convert h.csv h.json", 1, "line 2");
    assert_eq!(shell.column("temporal h.csv --delta 1d --time-format %d/%m/%Y", "total"), json!([0]));
}

#[test]
fn windows_count_in_the_unit_of_the_data() {
    let shell = Shell::with(&[
        ("ms.txt", "a,b\t1970-01-01T00:00:01.1\nb,c\t1970-01-01T00:00:01.5\n"),
        ("s.txt", "a,b\t1970-01-02\n"),
    ]);
    let lines = shell.json("info ms.txt --window 300ms --step 0.2");
    let seen = Vec::from_iter(lines.iter().map(|line| json!([line["time"], line["time_unit"], line["hyperedges"]])));
    assert_eq!(seen, [json!([1100, "ms", 1]), json!([1300, "ms", 1]), json!([1500, "ms", 1])]);
    assert!(shell.json("info s.txt --window 1d --step 1d")[0].get("time_unit").is_none());
    shell.fails("info s.txt --window 1500ms --step 1s", 2, "--time-resolution");
}

#[test]
fn a_picture_is_never_svg_under_another_name() {
    let shell = Shell::with(&[("g.csv", LINKS)]);
    shell.fails("cores g.csv --plot cores.png", 2, "written as SVG, not PNG");
    assert!(!shell.path("cores.png").exists());
}
