//! What is written reads back the same.

use std::fs;

use hypertide::io::{Dataset, Format, Id, Kind, Labels, Reader, read};
use hypertide::{GraphData, HypergraphData};
use proptest::collection::vec;
use proptest::prelude::Strategy as _;
use proptest::sample::select;
use tempfile::TempDir;

use super::{RICH, listing, parse};
use crate::support::for_all;

fn through(dataset: &Dataset, format: Format) -> (Dataset, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(if format == Format::Benson { "h-nverts.txt.gz" } else { "h.gz" });
    let losses = dataset.write(&path, Some(format)).unwrap().join("\n");
    (Reader::new().format(format).kind(dataset.kind).read(path).unwrap(), losses)
}

#[test]
fn every_format_keeps_a_hypergraph_or_says_what_it_drops() {
    let mut dataset = parse("h", "1,2,3\t5\n2,4\t-7\n4\t5\n2,4\t9\n").unwrap();
    dataset.data.weights = vec![2.0, 1.0, 3.0, 4.0];
    for &format in Format::ALL.iter().filter(|format| ![Format::Snap, Format::Metis, Format::Adjlist].contains(format))
    {
        let (copy, losses) = through(&dataset, format);
        assert_eq!(listing(&copy), listing(&dataset), "{format}");
        assert_eq!(copy.data.times != dataset.data.times, losses.contains("times"), "{format}");
        assert_eq!(copy.data.weights != dataset.data.weights, losses.contains("weights"), "{format}");
    }
}

#[test]
fn xgi_loses_nothing_of_ids_that_are_strings() {
    let losses = |text| through(&parse("h.csv", text).unwrap(), Format::Xgi).1;
    assert_eq!(losses("edge,node\nx,a\n"), "");
    assert!(losses("edge,node\n1,a\n").contains("integer ids"));
}

#[test]
fn formats_for_graphs_keep_the_direction() {
    let graph = GraphData { directed: true, edges: vec![[2, 1], [2, 3], [1, 3]], ..GraphData::default() };
    let dataset = Dataset::from_graph(graph, Labels::default());
    for format in [
        Format::Lines,
        Format::Hif,
        Format::Konect,
        Format::Snap,
        Format::Mtx,
        Format::Csv,
        Format::Adjlist,
        Format::Tide,
    ] {
        let (copy, _) = through(&dataset, format);
        let mut edges = copy.to_graph().unwrap().edges;
        edges.sort_unstable();
        assert_eq!((copy.kind, edges), (Kind::DirectedGraph, vec![[1, 3], [2, 1], [2, 3]]), "{format}");
    }
}

#[test]
fn hif_keeps_everything() {
    let dataset = parse("h.json", RICH).unwrap();
    let (copy, losses) = through(&dataset, Format::Hif);
    assert_eq!((listing(&copy), losses), ("\"7\" 7 |  | 99999999999999999999 Zoë".into(), String::new()));
    assert_eq!((&copy.data.times, &copy.data.weights), (&vec![Some(1_706_702_400), None, None], &vec![0.5, 1.0, 1.0]));
    let folder = TempDir::new().unwrap();
    copy.write(folder.path().join("h.json"), None).unwrap();
    let text = fs::read_to_string(folder.path().join("h.json")).unwrap();
    for kept in ["12345678901234567890123", "[\"red\"]", "\"head\"", "-1.0", "2.5", "2024-01-31T12:00:00", "directed"] {
        assert!(text.contains(kept), "{kept} in {text}");
    }
}

#[test]
fn awkward_ids_read_back_unchanged() {
    let pieces = &[
        "a", "é", "0", "7", " ", ",", ";", "\"", "'", "=", "-", "+", "@", "#", "%", ":", "\t", "{", "|", "\\", "(",
        ")", "[", "]", "}", "`",
    ];
    let id = vec(select(pieces), 1..4).prop_map(|pieces| pieces.concat());
    let id = id.prop_map(|id| if id.trim_end() == id { id } else { id + "x" });
    for_all(60, vec(vec(id, 1..5), 1..8), |hyperedges| {
        let mut labels = Labels::default();
        let mut vertex = |id: String| labels.vertex(&Id::guess(id)).unwrap();
        let members = hyperedges.into_iter().map(|ids| Vec::from_iter(ids.into_iter().map(&mut vertex))).collect();
        let dataset = Dataset::from_hypergraph(HypergraphData { members, ..Default::default() }, labels);
        let has_tabs = listing(&dataset).contains('\t');
        let formats =
            [Format::Lines, Format::Csv, Format::Hif, Format::Xgi, Format::Gmt, Format::Hypergraphx, Format::Tide];
        for format in formats.into_iter().filter(|&format| format != Format::Gmt || !has_tabs) {
            assert_eq!(listing(&through(&dataset, format).0), listing(&dataset), "{format}");
        }
    });
}

#[test]
fn ids_do_not_become_formulas() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("h.csv");
    parse("h", "=1+1,@x,-5\n").unwrap().write(&path, None).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "edge,node\n0,\"'=1+1\"\n0,\"'@x\"\n0,-5\n");
    assert_eq!(listing(&read(path).unwrap()), "-5 =1+1 @x");
}

#[test]
fn fractions_of_a_second_survive_every_format_that_has_times() {
    for (text, unit) in
        [("1,2\t2024-01-31T12:00:00.25\n2,3\t1969-12-31T23:59:59.000001\n", Some("us")), ("1,2\t-0.5\n2,3\t7\n", None)]
    {
        let dataset = parse("h.temporal.txt", text).unwrap();
        for format in
            [Format::Timed, Format::Hif, Format::Xgi, Format::Benson, Format::Csv, Format::Hypergraphx, Format::Tide]
        {
            let copy = through(&dataset, format).0;
            assert_eq!((&copy.data.times, copy.labels.time_unit()), (&dataset.data.times, unit), "{format}");
        }
        assert_eq!(through(&dataset, Format::Konect).0.data.times, dataset.data.times);
    }
}

#[test]
fn json_says_that_whole_times_are_dates() {
    let dataset = parse("h.csv", "edge,node,date\nx,a,2024-01-31\n").unwrap();
    for format in [Format::Hif, Format::Xgi, Format::Hypergraphx] {
        assert_eq!(through(&dataset, format).0.labels.duration("1d").unwrap(), 86_400, "{format}");
    }
}

#[test]
fn metis_keeps_weights_and_isolated_vertices() {
    let graph = GraphData {
        edges: vec![[1, 2], [2, 4]],
        vertices: vec![3, 5],
        weights: vec![5.0, 6.0],
        ..GraphData::default()
    };
    let (copy, losses) = through(&Dataset::from_graph(graph.clone(), Labels::default()), Format::Metis);
    assert_eq!((copy.to_graph().unwrap(), losses), (GraphData { vertices: (1..=5).collect(), ..graph }, String::new()));
}

#[test]
fn the_header_of_konect_allows_what_follows() {
    let folder = TempDir::new().unwrap();
    for (weights, repeats, word) in [
        ([1.0, 1.0], false, "unweighted"),
        ([1.0, 1.0], true, "positive"),
        ([1.0, 2.5], false, "posweighted"),
        ([1.0, 2.5], true, "multiposweighted"),
        ([1.0, -2.0], false, "signed"),
        ([0.0, 2.0], true, "multiweighted"),
    ] {
        let edges = vec![[1, 2], [2, if repeats { 1 } else { 3 }]];
        let graph = GraphData { edges, weights: weights.into(), ..GraphData::default() };
        Dataset::from_graph(graph, Labels::default()).write(folder.path().join("out.g"), None).unwrap();
        assert!(
            fs::read_to_string(folder.path().join("out.g")).unwrap().starts_with(&format!("% sym {word}\n")),
            "{word}"
        );
    }
}
