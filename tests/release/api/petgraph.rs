//! The module `petgraph`.

use hypertide::{GraphData, Result, Vertex};
use petgraph::visit::{GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use petgraph::{EdgeType, Graph};

fn from_data<Ty: EdgeType>(data: &GraphData) -> Result<Graph<Vertex, f64, Ty>> {
    hypertide::petgraph::from_data::<Ty>(data)
}

fn to_data<G>(graph: G, weight: impl FnMut(&G::EdgeWeight) -> f64) -> Result<GraphData>
where
    G: GraphProp + IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
{
    hypertide::petgraph::to_data::<G>(graph, weight)
}
