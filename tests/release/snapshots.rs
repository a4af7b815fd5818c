//! Each kind of snapshot that the program of 0.1.0 wrote opens whole.

use std::fs;

use hypertide::io::{self, Dataset, Format, Id, Kind, Labels};
use hypertide::{Batch, Cpu, Graph, Hypergraph, Storage};
use serde_json::{Value, json};
use tempfile::TempDir;

fn open(name: &str) -> Dataset {
    io::read(format!("{}/tests/release/snapshots/{name}.tide", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// An id as JSON, which tells the integer 7 from the string "7".
fn id(id: Id<'_>) -> Value {
    if id.is_integer() { id.as_str().parse().unwrap() } else { id.as_str().into() }
}

fn ids(vertices: Vec<u32>, labels: &Labels) -> Vec<Value> {
    let mut ids = Vec::from_iter(vertices.into_iter().map(|vertex| id(labels.vertex_id(vertex))));
    ids.sort_by_key(Value::to_string);
    ids
}

/// The vertices; each hyperedge as its handle's number, name, members, time and weight; and the number and name that
/// the next hyperedge gets.
fn hypergraph(name: &str) -> Value {
    let Dataset { kind, data, labels, .. } = open(name);
    assert_eq!(kind, Kind::Hypergraph);
    let mut store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
    let vertices = ids(store.vertices(), &labels);
    let hyperedges = Value::from_iter(store.hyperedges().into_iter().map(|edge| {
        let (name, members) = (labels.hyperedge_id(store.key(edge).unwrap()), store.members(edge).unwrap());
        json!([edge.arrival(), id(name), ids(members, &labels), store.time(edge).unwrap(), store.weight(edge).unwrap()])
    }));
    let next = store.apply(&Batch::from_iter([[0]])).unwrap().inserted()[0];
    let next = json!([next.arrival(), id(labels.hyperedge_id(store.key(next).unwrap()))]);
    json!({"vertices": vertices, "hyperedges": hyperedges, "next": next})
}

/// Each vertex's id with the ids of its neighbours, and the weights of the edges to them.
fn graph(name: &str, kind: Kind) -> Value {
    let dataset = open(name);
    assert_eq!(dataset.kind, kind);
    let graph = Graph::from_data(Cpu::default(), &dataset.to_graph().unwrap(), Storage::default()).unwrap();
    assert_eq!(graph.is_directed(), kind == Kind::DirectedGraph);
    let text = |vertex| dataset.labels.vertex_text(vertex);
    Value::from_iter(graph.vertices().into_iter().map(|from| {
        let edges = graph.neighbours(from).unwrap().into_iter().map(|to| (text(to), graph.weight(from, to).unwrap()));
        (text(from), Value::from_iter(edges))
    }))
}

/// The snapshot as HIF, which is the only public view of attributes and of the directions of pins.
fn hif(name: &str) -> Value {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("h.json");
    open(name).write(&path, Some(Format::Hif)).unwrap();
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn record<'a>(records: &'a Value, field: &str, id: Value) -> &'a Value {
    records.as_array().unwrap().iter().find(|record| record[field] == id).unwrap()
}

#[test]
fn names_and_ids() {
    let expected = json!({
        "vertices": ["007", "Zoë", "leek", 7],
        "hyperedges": [
            [0, "soup", ["Zoë", "leek"], null, 1.0],
            [1, "stew", ["007", "Zoë", 7], null, 1.0],
            [2, 12, ["leek"], null, 1.0],
        ],
        "next": [3, 0],
    });
    assert_eq!(hypergraph("named"), expected);
}

#[test]
fn times() {
    let expected = json!({
        "vertices": [1, 2, 3, 4],
        "hyperedges": [[0, 0, [1, 2], -5, 1.0], [1, 1, [2, 3, 4], 1700000000, 1.0], [2, 2, [1, 2], 30, 1.0]],
        "next": [3, 3],
    });
    assert_eq!(hypergraph("timed"), expected);
    assert!(open("timed").labels.duration("7d").is_err(), "plain numbers have no unit");
}

#[test]
fn dates() {
    let expected = json!({
        "vertices": ["Ann", "Bob"],
        "hyperedges": [[0, "m1", ["Ann", "Bob"], 1709251200, 1.0], [1, "m2", ["Bob"], 1709380800, 1.0]],
        "next": [2, 0],
    });
    assert_eq!(hypergraph("dated"), expected);
    assert_eq!(open("dated").labels.duration("7d").unwrap(), 604_800);
}

#[test]
fn weights() {
    let expected = json!({
        "vertices": [1, 2, 3],
        "hyperedges": [[0, "a", [1, 2], null, 0.5], [1, "b", [2, 3], null, -3.0], [2, "c", [3], null, 1.0]],
        "next": [3, 0],
    });
    assert_eq!(hypergraph("weighted"), expected);
}

#[test]
fn attributes() {
    let expected = json!({
        "vertices": ["7", "lone", 7],
        "hyperedges": [[0, "e", ["7", 7], null, 1.0], [1, "empty", [], null, 1.0]],
        "next": [2, 0],
    });
    assert_eq!(hypergraph("attributes"), expected);

    let hif = hif("attributes");
    assert_eq!(hif["metadata"]["name"], "pantry");
    assert_eq!(record(&hif["edges"], "edge", json!("e"))["attrs"]["course"], "first");
    let (vertex, pin) = (record(&hif["nodes"], "node", json!("lone")), record(&hif["incidences"], "node", json!(7)));
    assert_eq!(json!([vertex["weight"], vertex["attrs"]["colour"]]), json!([2.5, ["red"]]));
    assert_eq!(json!([pin["weight"], pin["attrs"]["role"]]), json!([4.0, "base"]));
}

#[test]
fn directions_of_pins() {
    let expected = json!({
        "vertices": ["a", "b", "c"],
        "hyperedges": [[0, "r", ["a", "b", "c"], null, 1.0]],
        "next": [1, 0],
    });
    assert_eq!(hypergraph("directed"), expected);
    assert!(open("directed").labels.has_directions());

    let hif = hif("directed");
    assert_eq!(hif["network-type"], "directed");
    let directions = ["a", "b", "c"].map(|vertex| &record(&hif["incidences"], "node", json!(vertex))["direction"]);
    assert_eq!(directions, ["tail", "tail", "head"]);
}

/// Hyperedges 1 and 5 and the vertex `a` were deleted before saving. Their numbers are not given out again.
#[test]
fn numbering_after_deletions() {
    let expected = json!({
        "vertices": ["b", "c", "d", "e", "f", "g"],
        "hyperedges": [
            [0, 0, ["b"], null, 1.0],
            [2, 2, ["c", "d"], null, 1.0],
            [3, 3, ["d", "e"], null, 1.0],
            [4, 4, ["e", "f"], null, 1.0],
        ],
        "next": [6, 6],
    });
    assert_eq!(hypergraph("deletions"), expected);
}

#[test]
fn an_undirected_graph() {
    assert_eq!(graph("graph", Kind::Graph), json!({"x": {"y": 2.0}, "y": {"x": 2.0, "z": 0.25}, "z": {"y": 0.25}}));
}

#[test]
fn a_directed_graph() {
    let expected = json!({"x": {"y": 2.0}, "y": {"x": 3.0}, "z": {"y": 0.25}});
    assert_eq!(graph("directed-graph", Kind::DirectedGraph), expected);
}
