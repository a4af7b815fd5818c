//! The commands of the analytics, of chains and of the simulator.

use serde_json::json;

use crate::shell::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("groups.txt", "a,b,c\nb,c,d\nd,e\nx,y\n"),
        ("groups.updates", "+ e,x\ncommit\n- *: a\ncommit\n+ a,y = 0.5\n"),
        ("roads.txt", "1 2 0.5\n2 3 2\n1 3 4\n3 4 1\n4 4 1\n"),
        ("roads.updates", "+ 1,3 = 1\n+ 2,4\ncommit\n- 2,3\n- 8,9\n"),
        ("seeds.csv", "vertex,label\na,red\ne,blue,2\n"),
        ("strangers.txt", "a red\nq blue\n"),
        ("negative.updates", "+ 1,2 = -1\n"),
    ])
}

#[test]
fn hypergraph_results_follow_updates_under_every_strategy_and_layout() {
    let shell = shell();
    for flags in
        ["", "--strategy incremental", "--strategy recompute", "--layout chains --follow-chains --min-weight 1"]
    {
        let column =
            |command, field| shell.column(&format!("{command} groups.txt --updates groups.updates {flags}"), field);
        assert_eq!(column("bfs --source a", "reached"), json!([5, 7, 0, 7]));
        assert_eq!(column("sssp --source a", "farthest"), json!([3.0, 5.0, 0.0, 4.5]));
        assert_eq!(column("components", "components"), json!([2, 1, 1, 1]));
        assert_eq!(column("cores", "max"), json!([1, 1, 1, 1]));
    }
}

#[test]
fn graph_results_follow_updates_in_every_store() {
    let shell = shell();
    for store in ["dcsr", "blocks", "hashed", "levels"] {
        let column = |command, field| {
            shell.column(&format!("{command} roads.txt --updates roads.updates --store {store}"), field)
        };
        assert_eq!(column("triangles", "triangles"), json!([1, 2, 0]));
        assert_eq!(column("triangles", "ignored"), json!([0, 0, 1]));
        assert_eq!(column("triangles --values", "values")[1], json!({"1": 1, "2": 2, "3": 2, "4": 1}));
        assert_eq!(column("sssp --graph --source 1", "farthest"), json!([3.5, 1.5, 1.5]));
        assert_eq!(column("bfs --directed --source 2", "reached"), json!([3, 3, 2]));
        assert_eq!(column("cores --graph", "max"), json!([2, 2, 2]));
    }
}

#[test]
fn values_are_under_the_users_ids() {
    let shell = shell();
    let values = |command| shell.column(&format!("{command} groups.txt --values"), "values")[0].clone();
    assert_eq!(values("bfs --source a"), json!({"a": 0, "b": 1, "c": 1, "d": 2, "e": 3}));
    assert_eq!(values("components")["e"], "a");
    assert_eq!([&values("betweenness --source a")["b"], &values("betweenness")["d"]], [1.0, 6.0]);
    assert!((values("pagerank --source x --tolerance 1e-12")["y"].as_f64().unwrap() - 0.425).abs() < 1e-12);
    assert_ne!(values("mis --seed 3")["x"], values("mis --seed 3")["y"]);
    let shares = values("adsorption --labels seeds.csv");
    assert!(
        shares["a"]["red"].as_f64() > Some(0.5) && shares["d"]["blue"].as_f64() > Some(0.5) && shares["x"].is_null()
    );
}

#[test]
fn bad_input_is_named() {
    let shell = shell();
    shell.fails("bfs groups.txt --source q", 1, "unknown vertex q");
    shell.fails("sssp roads.txt --graph --source 1 --updates negative.updates", 1, "not negative");
    shell.fails("adsorption groups.txt --labels strangers.txt", 1, "line 2");
    shell.fails("pagerank groups.txt --damping 1", 2, "below 1");
    shell.fails("cores roads.txt --graph --layout chains", 2, "for hypergraphs");
    shell.fails("simulate groups.txt --cache-scale 0", 2, "above 0");
    shell.fails("simulate groups.txt --cores 65", 2, "from 1 to 64");
    shell.fails("line-graph groups.txt out.txt --limit 1", 1, "over 1 edges");
}

#[test]
fn the_simulator_runs_every_algorithm_under_every_schedule() {
    let shell = shell();
    for algorithm in ["bfs", "pagerank", "mis", "betweenness", "components", "cores", "sssp"] {
        for schedule in ["index", "chains", "engine", "push", "push-chains", "push-engine"] {
            let flags = format!("--algorithm {algorithm} --schedule {schedule} --cache-scale 0.01 --plot out.svg");
            let line = &shell.json(&format!("simulate groups.txt {flags}"))[0];
            let total: u64 = line["by_array"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
            assert!(total > 0 && line["memory_accesses"] == total && line["cycles"].as_u64() > Some(100), "{line}");
        }
    }
    assert!(shell.read("out.svg").contains("simulated"));
}

#[test]
fn the_line_graph_can_be_read_back() {
    let shell = shell();
    shell.run("line-graph groups.txt lines.csv");
    assert_eq!(
        shell.column("sssp lines.csv --graph --source 0 --values", "values"),
        json!([{"0": 0.0, "1": 2.0, "2": 3.0}])
    );
    shell.run("line-graph groups.txt lines.csv --s 2");
    assert_eq!(shell.column("triangles lines.csv", "edges"), json!([1]));
}
