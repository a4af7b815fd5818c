//! The traits and features that Rust users expect.

use hypertide::{Cpu, EdgeBatch, Graph, GraphData, Storage};

#[test]
fn graphs_and_batches_are_collected_and_cloned() {
    let mut graph = Graph::from_data(Cpu::default(), &GraphData::from_iter([(1, 2)]), Storage::Dcsr).unwrap();
    let copy = graph.clone();
    graph.apply(&EdgeBatch::from_iter([[2, 3], [1, 2]])).unwrap();
    assert_eq!([graph, copy].map(|graph| graph.neighbours(2).unwrap()), [vec![1, 3], vec![1]]);
}

#[test]
#[cfg(feature = "serde")]
fn a_store_and_its_handles_go_through_serde() {
    use hypertide::{Batch, Hyperedge, Hypergraph};

    let mut store = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]]).unwrap();
    let (handles, mut batch) = (store.hyperedges(), Batch::new());
    batch.delete_hyperedge(handles[0]);
    store.apply(&batch).unwrap();
    let text = serde_json::to_string(&(&store, handles)).unwrap();
    let (copy, handles): (Hypergraph<Cpu>, Vec<Hyperedge>) = serde_json::from_str(&text).unwrap();
    assert!(!copy.has_hyperedge(handles[0]));
    assert_eq!((copy.members(handles[1]).unwrap(), copy.vertices()), (vec![2, 3], vec![1, 2, 3]));

    let error = serde_json::from_str::<Graph<Cpu>>(r#"{"edges": [[1, 2]], "weights": [1, 2]}"#).unwrap_err();
    assert!(error.to_string().contains("2 weights for 1 edges"), "{error}");
}

#[test]
#[cfg(feature = "petgraph")]
fn a_graph_goes_through_petgraph() {
    let data = GraphData {
        directed: true,
        vertices: vec![5],
        weights: vec![0.5, 2.0],
        ..[(9, 4), (4, 7)].into_iter().collect()
    };
    assert!(hypertide::petgraph::from_data::<petgraph::Undirected>(&data).is_err());
    let theirs = hypertide::petgraph::from_data::<petgraph::Directed>(&data).unwrap();
    assert_eq!(Vec::from_iter(theirs.node_weights().copied()), [4, 5, 7, 9]);
    let back = hypertide::petgraph::to_data(&theirs, |&weight| weight).unwrap();
    assert_eq!(back, GraphData { edges: vec![[3, 0], [0, 2]], vertices: vec![0, 1, 2, 3], ..data });

    let repeats = GraphData { weights: vec![1.0, 2.0, 3.0], ..[(1, 2), (1, 1), (2, 1)].into_iter().collect() };
    let simple = hypertide::petgraph::from_data::<petgraph::Undirected>(&repeats).unwrap();
    assert_eq!(Vec::from_iter(simple.edge_weights().copied()), [3.0]);
}
