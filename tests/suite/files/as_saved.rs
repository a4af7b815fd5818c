//! Files as people, spreadsheets and other programs save them.

use hypertide::io::{Kind, Reader};

use super::{assert_refused, listing, parse};

#[test]
fn each_format_is_told_by_its_name_or_content() {
    for (name, text) in [
        ("h", "1,2\n2,3\n"),
        ("h", "# remark\r\n 1 2 \r\n\r\n2\t3\r\n"),
        ("h", "1,2\t100\n2,3\t50\n"),
        ("h", "# FromNodeId\tToNodeId\n1\t2\t77\n2\t3\t78\n"),
        ("h", "% sym unweighted\n1 2\n2 3\n"),
        ("h", "% bip unweighted\n1 1\n2 2\n2 1\n3 2\n"),
        ("h.hgr", "% remark\n2 3 11\n5 1 2\n6 2 3\n1\n1\n1\n"),
        ("h", "%%MatrixMarket matrix coordinate real general\n3 2 5\n1 1 .85\n2 1 1\n3 1 0\n2 2 1e-2\n3 2 1\n"),
        ("h", "%%MatrixMarket matrix array integer general\n3 2\n1\n1\n0\n0\n1\n1\n"),
        ("h", r#"{"edge-dict": {"x": ["1", 2], "y": ["2", "3"]}}"#),
        ("h", ",Node ID,Edge ID\n0,1,x\n1,2,y\n2,2,x\n3,3,y\n"),
    ] {
        assert_eq!(listing(&parse(name, text).unwrap()), "1 2 | 2 3", "{text}");
    }
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    let clean = "edge,node,weight,time\nx,Zoë,0.5,2024-01-31\nx,b,0.5,2024-01-31\ny,b,2,2024-02-01\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let quoted = clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")));
    for bytes in [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        utf16(&format!("\u{feff}{}", clean.replace(',', "\t"))),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r").into(),
        clean.replace(',', ";").replace("0.5", "0,5").into(),
        format!("My papers,,,\n,,,\n{}", clean.replace('\n', ",,\n\n").replace(',', " , ")).into(),
        String::from_iter(quoted).into(),
        "Date,WEIGHT,Vertex,Hyperedge\n2024-01-31,.5,Zoë,x\n2024-01-31,.5,b,x\n2024-02-01T00:00Z,2,b,y".into(),
    ] {
        let (found, expected) = (parse("h.csv", &bytes).unwrap(), parse("h.csv", clean).unwrap());
        assert_eq!((found.data, found.labels), (expected.data, expected.labels), "{}", bytes.escape_ascii());
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let refusal =
        |text: &str| Reader::new().weighted(true).timed(true).read_from(text.as_bytes(), "h.csv").unwrap_err();
    assert!(refusal("edge;node;weight\nx;a;1,234\n").to_string().contains("--decimal-comma"));
    assert_refused("h.temporal.txt", "1,2\t5\n3,4\n", "--format lines or timed");
    assert!(refusal("edge,node,time\nx,a,01/02/2024\n").to_string().contains("line 2: a time must be"));
    assert!(parse("h.csv", "paper,author\np,a\n").unwrap().notes[0].contains("--columns"));
    assert!(parse("h.txt", b"caf\xe9,b\n").unwrap().notes[0].contains("--encoding"));
    assert!(parse("h.txt", "1.0,2.0\n1.0\n").unwrap().notes[0].contains("not the id 1"));
    assert!(parse("h.temporal.txt", "1,2,1700\n").unwrap().notes[0].contains("no line has a tab"));
    assert_eq!(listing(&parse("h.txt", b"caf\xe9,caf\xc3\xa9\n").unwrap()), "café");

    let reader = Reader::new().columns("edge=paper,node=author").encoding("windows-1251");
    assert_eq!(listing(&reader.read_from(&b"Author,Paper\n\xdf,p\nb,p\n"[..], "h.csv").unwrap()), "b Я");
}

#[test]
fn a_weight_among_attributes_is_read_or_noted() {
    let weighing = |weight| {
        let text = format!(r#"{{"edge-dict": {{"e": []}}, "edge-data": {{"e": {{"weight": {weight}}}}}}}"#);
        parse("h.json", text).map(|dataset| (dataset.data.weights, dataset.notes.len())).unwrap()
    };
    assert_eq!(["0.5", "\"0.5\""].map(weighing), [(vec![0.5], 0), (vec![0.5], 0)]);
    assert_eq!(["null", "\"n/a\""].map(weighing), [(vec![], 0), (vec![], 1)]);
    let differing = parse("h.csv", b"edge,node,weight\nx,caf\xe9,1\nx,b,2\n").unwrap();
    assert!(differing.notes[1].contains("differ in weight"));
}

#[test]
fn broken_files_name_the_line_and_the_cause() {
    assert_refused("h.txt", "1,2\n\"3,4\n", "h.txt: line 2: the quote");
    assert_refused("h.hgr", "3 3\n1 2\n", "cut short: the header says 3 hyperedges, and 1 follow");
    assert_refused(
        "h.mtx",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n",
        "line 3: row 3 is outside",
    );
    assert_refused("h.csv", "edge,node\nx,a\nx,\n", "line 3: the row needs both");
    assert_refused("h.json", r#"{"incidences": [{"edge": 1.5, "node": 1}]}"#, "an id is a string or an integer");
    assert_refused("h.json", "{\n\"incidences\": [{\"edge\": 1}]}", "line 2: column 26: missing field `node`");
    assert_refused("h.json", "{\n\"edge-dict\": {\n\"e\": 5}}", "line 3: column 6: invalid type");
    assert_refused("h.txt.gz", b"\x1f\x8b\x08\0\0", "the gzip data is damaged");
}

#[test]
fn the_dual_and_graphs_are_read_on_request() {
    let read = |text: &str, reader: Reader| reader.read_from(text.as_bytes(), "h").unwrap();
    assert_eq!(listing(&read("a,b\nb,c\n", Reader::new().dual(true))), "0 | 0 1 | 1");
    assert_eq!(listing(&read("% bip unweighted\n1 5\n1 6\n2 5\n", Reader::new().dual(true))), "5 6 | 5");
    let weighted = read("1 2 0.5\n3 2 4\n", Reader::new().kind(Kind::DirectedGraph).weighted(true));
    let graph = weighted.to_graph().unwrap();
    assert_eq!((graph.edges, graph.weights), (vec![[1, 2], [3, 2]], vec![0.5, 4.0]));
}

#[test]
fn only_a_file_in_order_of_time_is_a_timeline() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let sorted = String::from_iter((0..50_000).map(|time| format!("{time},x\t{time}\n")));
    for (end, expected) in [("", Some(3)), ("1,2\t7\n", None), ("1,2\n", None)] {
        std::fs::write(&file, format!("{sorted}{end}")).unwrap();
        assert_eq!(Reader::new().timeline(&file).map(|(timeline, _)| timeline.pieces().unwrap().count()), expected);
    }
}
