//! Conversions from and to petgraph's graphs.

use std::collections::{BTreeMap, HashMap};

use ::petgraph::EdgeType;
use ::petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::{Error, GraphData, Result, Vertex};

/// Any of petgraph's graphs, with each node's index as its vertex and `weight` of each edge.
pub fn to_data<G>(graph: G, mut weight: impl FnMut(&G::EdgeWeight) -> f64) -> Result<GraphData>
where
    G: GraphProp + IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
{
    if Vertex::try_from(graph.node_bound()).is_err() {
        return Err(Error::out_of_ids("vertices", Vertex::MAX.into()));
    }
    let vertex = |node| graph.to_index(node) as Vertex;
    let (edges, weights) = graph
        .edge_references()
        .map(|edge| ([vertex(edge.source()), vertex(edge.target())], weight(edge.weight())))
        .unzip();
    let vertices = graph.node_identifiers().map(vertex).collect();
    Ok(GraphData { directed: graph.is_directed(), edges, vertices, weights, ..GraphData::default() })
}

/// A graph whose nodes carry the vertices, ascending, and whose edges carry the weights.
/// As in a store, a repeated edge is one and self-loops are dropped. `Ty` must be directed just when the data is.
pub fn from_data<Ty: EdgeType>(data: &GraphData) -> Result<::petgraph::Graph<Vertex, f64, Ty>> {
    if Ty::is_directed() != data.directed {
        return Err(Error::InvalidArgument("one of the two graphs is directed and the other is not".into()));
    }
    let mut graph = ::petgraph::Graph::default();
    let vertices = data.edges.as_flattened().iter().chain(&data.vertices);
    let mut nodes = BTreeMap::from_iter(vertices.map(|&vertex| (vertex, Default::default())));
    nodes.iter_mut().for_each(|(&vertex, node)| *node = graph.add_node(vertex));
    let mut edges = HashMap::new();
    for (index, &[from, to]) in data.edges.iter().enumerate().filter(|(_, [from, to])| from != to) {
        let ends = if data.directed || from < to { [from, to] } else { [to, from] };
        let edge = *edges.entry(ends).or_insert_with(|| graph.add_edge(nodes[&from], nodes[&to], 1.0));
        graph[edge] = data.weights.get(index).copied().unwrap_or(1.0);
    }
    Ok(graph)
}
