//! Files in other formats are read as what they are, or refused by name.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::{assert_clean, assert_refused, listing, parse, read_as};

#[test]
fn printed_collections_lose_their_brackets() {
    for text in [
        "[1, 2, 3]\n[2, 3]\n",
        "(1, 2, 3)\r\n# remark\r\n(2, 3,)\r\n",
        "{1, 2, 3}\nfrozenset({2, 3})",
        "[1 2 3]\n[2 3]\n",
        "[np.int64(1), np.int64(2), np.int64(3)]\narray([2, 3])\n",
        "['1', '2', '3'],\n[\"2\", \"3\"],\n",
        "\"[1, 2, 3]\"\n\"[2, 3]\"\n",
        "[[1, 2, 3], [2, 3]]",
        "edges = [\n  {1, 2, 3},\n  {2, 3},\n]\n",
        "{'x': [1, 2, 3], 'y': (2, 3)}",
        "{\n\"x\": [1, 2, 3],\n\"y\": [2, 3]\n}",
    ] {
        assert_clean("h.txt", text, "1 2 3 | 2 3");
    }
    assert_clean("h.json", "[[\"New York\", \"a,b\"], []]", "New York a,b | ");
    assert_eq!(assert_clean("h", "[1, 2]\t5\n[2]\t6\n", "1 2 | 2").data.times, [Some(5), Some(6)]);
    assert_refused("h", "[[1, 2],\n[2, 3]\n", "is never closed");
    assert_refused("h", "[(1, 2), (2, 3)]\n[(1, 2)]\n", "line 1: a hyperedge holds another collection");
    assert_refused("h", "[1 2 ... 9]\n", "printed with `...`");
}

#[test]
fn brackets_in_names_make_no_list() {
    assert_clean("h", "[H+],[OH-]\n[H+],H2O\n", "[H+] [OH-] | H2O [H+]");
    assert_clean("h", "(R)-lactate,NAD\n", "(R)-lactate NAD");
    assert_clean("h --format lines", "[1]\n", "[1]");
}

#[test]
fn networkx_edge_lists_give_their_weights() {
    for (run, text) in [
        ("g", "a b {'weight': 3}\nb c {'weight': 0.5, 'kind': 'x y'}\n"),
        ("g --graph", "a,b,{'weight': 3}\nb,c,{'weight': np.float64(0.5)}\n"),
        ("g --columns weight=km", "a b {'km': 3, 'weight': 9}\nb c {'km': 0.5}\n"),
        ("g", "[('a', 'b', {'weight': 3}), ('b', 'c', {'weight': 0.5})]"),
        ("g --graph --weighted", "('a', 'b', 3)\n('b', 'c', 0.5)\n"),
    ] {
        assert_eq!(assert_clean(run, text, "a b | b c").data.weights, [3.0, 0.5], "{text}");
    }
    assert_clean("g", "(0, 0) (1, 0) {}\n", "(0, 0) (1, 0)");
    assert_refused("g", "a b {}\nNew York b {}\n", "line 2: expected two ids");
}

#[test]
fn gene_sets_keep_their_names_and_descriptions_apart() {
    let sets = assert_clean("h.gmt", "A\tcell cycle\tG1\tG2\t\nB\t\tG2,1.0\nC\tna\n", "G1 G2 | G2 | ");
    assert_eq!(Vec::from_iter(sets.data.keys.iter().map(|&key| sets.labels.hyperedge_text(key))), ["A", "B", "C"]);
    assert_clean("h.txt", "A\thttps://example.org/A\tG1\tG2\tG3\n", "G1 G2 G3");
    let twice = read_as("h.gmt", "A\tna\tG1\nA\tna\tG2\n");
    assert_eq!((listing(&twice), twice.notes.len()), ("G1 | G2".into(), 1));
    assert!(read_as("h.gmt", "A\tG1\tG2\nB\tG2\tG1\n").notes[0].contains("read as a description"));
}

#[test]
fn each_kind_of_hypergraphx_is_read() {
    let file = |kind: &str, edge: &str| {
        format!(
            r#"[{{"hypergraph_type": "{kind}", "hypergraph_metadata": {{}}}}, {{"type": "node", "idx": "x"}}, {{"type": "edge", {edge}}}]"#
        )
    };
    let timed = file("TemporalHypergraph", r#""interaction": [1, "a"], "metadata": {"time": 4, "weight": 2}"#);
    let data = assert_clean("h.json", &timed, "1 a").data;
    assert_eq!((data.times, data.weights, data.vertices.len()), (vec![Some(4)], vec![2.0], 1));
    let directed = file("DirectedHypergraph", r#""interaction": [[1], [2, 3]]"#);
    assert!(assert_clean("h.json", &directed, "1 2 3").labels.has_directions());
    assert_refused("h.json", file("Hypergraph", r#""interaction": [[1], [2]]"#), "is no list of ids");
}

#[test]
fn lists_of_neighbours_become_edges() {
    assert_eq!(assert_clean("g.graph", "% remark\n4 2 1\n2 5\n1 5 3 6\n2 6\n\n", "1 2 | 2 3").data.weights, [5.0, 6.0]);
    assert_clean("g.metis", "3 1 10\n7 2\n7 1\n7\n", "1 2");
    assert!(read_as("g.txt", "3 2\n2\n1 3\n2\n").notes[0].contains("METIS"));
    assert_refused("g.metis", "3 2\n2\n3\n\n", "each listed from both ends");
    assert_clean("g.graph", "1 2\n2 3\n", "1 2 | 2 3");

    assert_clean("g.adjlist", "a b c\nb a\nd\n", "a b | a c");
    assert_clean("g --format adjlist --directed", "a: b\nb -> a\n", "a b | a b");
    assert_clean("g.txt", "#script.py\n# GMT Thu Jan  1 00:00:00 2026\n#\n0 1 2\n1\n", "0 1 | 0 2");
}

#[test]
fn foreign_text_is_refused_by_name() {
    for (name, text, words) in [
        ("g", "% remark\n*Vertices 2\n1 \"a\"\n", "Pajek"),
        ("g", "Creator \"x\"\ngraph\n[\n node [ id 1 ]\n]", "GML"),
        ("g", "<?xml version=\"1.0\"?>\n<graphml>\n</graphml>", "read_graphml"),
        ("g", "<gexf version=\"1.2\"></gexf>", "read_gexf"),
        ("g.csv", "<!DOCTYPE html>\n<html>", "HTML"),
        ("g", "/* remark */\nstrict digraph G {\n a -> b;\n}", "DOT"),
        ("g", "graph{a--b}", "DOT"),
        ("g", "c remark\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("g", "DL N=2\ndata:\n0 1\n1 0\n", "UCINET"),
        ("g", "TY  - JOUR\nAU  - Lee, A.\n", "RIS"),
        ("g.sif", "a pp b c\n", "SIF"),
        ("g.json", r#"{"directed": false, "nodes": [{"id": 1}], "links": []}"#, "node_link_graph"),
        ("g.json", r#"[{"source": 1, "target": 2}]"#, "from_frame"),
        ("g", "{\"source\": 1}\n{\"source\": 2}\n", "JSON Lines"),
    ] {
        assert_refused(name, text, words);
    }
    assert_clean("g", "graph theory\ngraph algebra\n", "graph theory | algebra graph");
    assert_clean("g", "<a> <b>\n", "<a> <b>");
    assert_clean("g.sif --columns from,_,to", "a pp b\n", "a b");
}

#[test]
fn binary_files_are_refused_by_name() {
    let tar = [&b"edges.txt"[..], &[0; 248], b"ustar\x0000"].concat();
    for (name, bytes, words) in [
        ("h.xlsx", &b"PK\x03\x04\x14\0"[..], "spreadsheet"),
        ("h", b"PK\x03\x04\x14\0", "ZIP"),
        ("h", b"\xd0\xcf\x11\xe0\xa1\xb1", "spreadsheet"),
        ("h", b"PAR1\x15\x04", "Parquet"),
        ("h", b"BZh91AY&SY", "bzip2"),
        ("h", b"\x80\x04\x95", "pickle"),
        ("h", &tar, "tar archive"),
        ("h", b"\x03\x04\x05 1 2\x06", "binary"),
    ] {
        assert_refused(name, bytes, words);
    }
    assert_clean("h", "PAR1,TP53\n", "PAR1 TP53");
}

#[test]
fn formats_are_read_as_their_documents_say() {
    assert_clean("out.g", "% sym positive\n1 2 2\n2 3\n", "1 2 | 1 2 | 2 3");
    assert_eq!(read_as("out.g --graph --duplicates sum", "% sym positive\n1 2 3\n2 1\n").data.weights, [4.0]);
    assert_refused("out.g", "% sym positive\n1 2 99999999999\n", "pass the limit");
    assert_eq!(assert_clean("out.g", "% bip unweighted\n% 1 3 2\n1 1\n", "1 | ").data.vertices, [1, 2, 3]);
    assert!(read_as("out.g", "% sym unweighted\n% 5 9 9\n1 2\n").notes[0].contains("fewer follow"));

    let matrix = |words: &str, entry: &str| {
        read_as("g --directed", &format!("%MatrixMarket matrix coordinate {words}\n2 2 1\n{entry}\n"))
    };
    assert_eq!(matrix("unsigned-integer general", "2 1 7").data.weights, [7.0]);
    assert_eq!(matrix("complex skew-symmetric", "2 1 3 4").data.weights, [5.0, 5.0]);
    assert!(matrix("real general", "2 1 0").notes[0].contains("stored zero"));

    let python = r#"{"incidences": [{"edge": "NaN", "node": 1, "attrs": {"x": NaN, "y": [-Infinity]}}]}"#;
    assert_eq!(
        assert_clean("h.json", python, "1").labels.hyperedge_text(parse("h", python).unwrap().data.keys[0]),
        "NaN"
    );
}

#[test]
fn gzip_may_end_in_zeros() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(b"1,2\n").unwrap();
    let member = encoder.finish().unwrap();
    assert_eq!(listing(&parse("h.gz", [&member[..], &member, &[0; 100_000]].concat()).unwrap()), "1 2 | 1 2");
    assert_refused("h.gz", [&member[..], b"\0\0junk"].concat(), "damaged");
}
