//! The options that say how a table is read.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::sample::select;

use super::{assert_clean, read_as, reader};
use crate::support::for_all;

#[test]
fn cells_and_columns_hold_several_vertices() {
    for (flags, text) in [
        ("--columns edge=T,node=A --split ;", "T,A\np,\"a, b; c\"\nq,c;\n"),
        ("--columns node=A --split ;", "A\n\"a, b; c\"\nc\n"),
        ("--columns node=A --split ,", "T,A\np,\"['a, b', 'c']\"\nq,\"('c',)\"\n"),
        ("--columns edge=T,node=A1,node=A2", "T,A1,A2\np,\"a, b\",c\nq,c,\n"),
        ("--columns edge,node,...", "p\ta, b\tc\nq\tc\n"),
        ("--split ;", "a, b; c\nc\n"),
    ] {
        assert_clean(&format!("h {flags}"), text, "a, b c | c");
    }
    assert_clean("h --split ;", "from,to\na,b;c\n", "a b c");
    assert_clean("h --split ; --graph", "from,to\na,b;c\n", "a b | a c");
    assert_clean("h --split ; --dual", "edge,node\np,a;b\nq,b\n", "p | p q");
}

#[test]
fn the_roles_of_a_table_hold_under_the_format_of_an_edge_list() {
    for format in ["lines", "snap"] {
        assert_clean(&format!("h --format {format} --columns edge,node,..."), "p a b c\nq c\n", "a b c | c");
        assert_clean(&format!("h --format {format} --columns edge,node"), "p a\np b\nq c\n", "a b | c");
    }
}

#[test]
fn several_columns_name_a_hyperedge_without_collisions() {
    let text = "x,y,item\n7,1,milk\n7,2,milk\n7,1,tea\na|b,c,salt\na,b|c,dill\n";
    let baskets = assert_clean("h --columns edge=x,edge=y,node=item", text, "milk tea | milk | salt | dill");
    assert_eq!(baskets.labels.hyperedge_text(baskets.data.keys[0]), "7|1");
}

#[test]
fn a_heading_that_is_chosen_wins_over_one_that_is_usual() {
    assert_clean("h --columns node=author", "edge,node,author\np,x,a\n", "a");
    assert_clean("h --columns from=u,to=v", "edge,node,u,v\np,x,a,b\n", "a b");
    assert!(read_as("h --columns weight=kn", "from,to,km\na,b,1\n").notes[0].contains("`kn`, which the header lacks"));
    let error = reader("--columns wieght=km").read_from(&b"from,to,km\n"[..], "h").unwrap_err();
    assert!(error.to_string().contains("not `wieght`"));
}

#[test]
fn what_surrounds_a_table_is_no_row() {
    for text in [
        "```csv\nsource,target\na,b\n```\n",
        "| source | target |\n|:--|---|\n| a | b |\n",
        "source,target\n% remark\n# more, and, more\na,b\nsource,target\n",
        "source   target\na  b\n",
    ] {
        assert!(assert_clean("h", text, "a b").data.vertices.is_empty(), "{text}");
    }
    assert_clean("h", "source,target\n#ai,b\n", "#ai b");
    assert_clean("h --comments #", "source,target\n#ai,b\nc,d\n", "c d");
    assert_clean("h", "1 2 # remark\n", "1 2");
    assert_clean("h --comments !", "! remark\n#a b ! remark\n", "#a b");
}

#[test]
fn missing_values_are_left_out_on_request() {
    assert_eq!(assert_clean("h --missing NA,?", "from,to\na,NA\n?,b\nc,d\n", "c d").data.vertices.len(), 2);
    assert_clean("h --missing NA", "edge,node\np,NA\nq,a\nNA,b\n", " | a");
    assert_clean("h --missing NA", "a NA \"NA\"\nNA b\n", "NA a | b");
}

#[test]
fn each_rule_for_duplicates_agrees_with_a_plain_fold() {
    let rules = select(&["last", "min", "max", "sum"]);
    for_all(
        200,
        (vec((0..4_u32, 0..4_u32, 0..5_u8), 1..12), rules, select(&["--graph", "--directed"])),
        |(rows, rule, kind)| {
            let ends = |from: u32, to: u32| if kind == "--graph" { [from.min(to), from.max(to)] } else { [from, to] };
            let mut all: BTreeMap<_, Vec<u8>> = BTreeMap::new();
            rows.iter()
                .filter(|row| row.0 != row.1)
                .for_each(|&(from, to, weight)| all.entry(ends(from, to)).or_default().push(weight));
            let folded = |weights: &[u8]| match rule {
                "last" => *weights.last().unwrap(),
                "min" => *weights.iter().min().unwrap(),
                "max" => *weights.iter().max().unwrap(),
                _ => weights.iter().sum(),
            };
            let text = String::from_iter(rows.iter().map(|(from, to, weight)| format!("{from} {to} {weight}\n")));
            let run = format!("g {kind} --columns from,to,weight");
            let graph = read_as(&format!("{run} --duplicates {rule}"), &text).to_graph().unwrap();
            let edges = graph.edges.iter().enumerate().filter(|(_, [from, to])| from != to);
            let found = BTreeMap::from_iter(
                edges.map(|(at, &[from, to])| (ends(from, to), graph.weights.get(at).map_or(1, |&w| w as u8))),
            );
            assert_eq!(found, all.iter().map(|(&ends, weights)| (ends, folded(weights))).collect());
            let conflicts = all.values().any(|weights| weights.iter().any(|&weight| weight != weights[0]));
            assert_eq!(read_as(&run, &text).notes.len(), usize::from(conflicts));
        },
    );
}

/// Lines of numbers take a fast path only until a name has been met.
#[test]
fn the_fast_paths_agree_with_the_general_one() {
    let id = select(&["0", "7", "07", "123456789", "2147483648", "-1"]);
    let line =
        (id.clone(), select(&[" ", "\t", ",", "  "]), id, select(&["", " 2", "\t0.5", ",3", " -", " 1 2", " ", "\r"]));
    for_all(
        300,
        (vec(line, 1..6), select(&["", "--graph", "--graph --weighted", "--graph --timed"])),
        |(lines, flag)| {
            let text =
                String::from_iter(lines.iter().map(|(from, mark, to, rest)| format!("{from}{mark}{to}{rest}\n")));
            let read = |first: &str| {
                let text = format!("{first} 1 1\n{text}1 2 3\n1 2 3\n");
                let dataset = reader(&format!("--format lines {flag}")).read_from(text.as_bytes(), "g").ok()?;
                let ids = Vec::from_iter(
                    dataset.data.members.items()[1..].iter().map(|&end| dataset.labels.vertex_text(end)),
                );
                Some((
                    ids,
                    Vec::from_iter(dataset.data.members.iter().map(<[_]>::len)),
                    dataset.data.weights,
                    dataset.data.times,
                ))
            };
            assert_eq!(read("5"), read("x"));
        },
    );
}
