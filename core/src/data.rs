//! Whole hypergraphs and graphs as flat arrays: what files are read into and stores are built from.

use crate::{Key, Lists, Vertex};

/// A whole hypergraph, with its hyperedges in order of arrival.
///
/// Each of `times`, `weights` and `keys` is empty or has an entry for each hyperedge. Later releases may add
/// fields, so end a literal with `..Default::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct HypergraphData {
    /// The vertices of each hyperedge, in any order; repeats count once.
    pub members: Lists,
    /// Vertices that exist even if no hyperedge holds them. Others may be listed too.
    pub vertices: Vec<Vertex>,
    /// The time of each hyperedge. If this is empty, none has a time.
    pub times: Vec<Option<i64>>,
    /// The weight of each hyperedge. If this is empty, every weight is 1.
    pub weights: Vec<f64>,
    /// A distinct key for each hyperedge. If this is empty, the keys are 0, 1, 2, ….
    pub keys: Vec<Key>,
    /// The first key to try for the next hyperedge without one. Ignored when `keys` is empty, unless larger than their
    /// number.
    #[doc(hidden)]
    pub next_key: u64,
    /// What each hyperedge's handle holds, ascending. If this is empty, the arrivals are 0, 1, 2, ….
    #[doc(hidden)]
    pub arrivals: Vec<u64>,
    /// The next hyperedge's arrival, where that is past the one after the last of `arrivals`.
    #[doc(hidden)]
    pub next_arrival: u64,
}

/// A whole graph. Of repeated edges the last weight holds; self-loops are dropped.
///
/// Later releases may add fields, so end a literal with `..Default::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct GraphData {
    /// Whether an edge goes only from its first end to its second.
    pub directed: bool,
    /// The ends of each edge.
    pub edges: Vec<[Vertex; 2]>,
    /// Vertices that exist even if they have no edge. Others may be listed too.
    pub vertices: Vec<Vertex>,
    /// The weight of each edge. If this is empty, every weight is 1.
    pub weights: Vec<f64>,
    /// The time of each edge, for replay as a window; a store keeps none. If this is empty, no edge has a time.
    pub times: Vec<Option<i64>>,
    /// This stands for the fields of later releases. `#[non_exhaustive]` would forbid literals altogether.
    #[doc(hidden)]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub _rest: (),
}

/// These hyperedges, and nothing else.
impl<E: IntoIterator<Item = Vertex>> FromIterator<E> for HypergraphData {
    fn from_iter<I: IntoIterator<Item = E>>(hyperedges: I) -> Self {
        Self { members: hyperedges.into_iter().collect(), ..Self::default() }
    }
}

/// An undirected graph of these edges.
impl<E: Into<[Vertex; 2]>> FromIterator<E> for GraphData {
    fn from_iter<I: IntoIterator<Item = E>>(edges: I) -> Self {
        Self { edges: edges.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}
