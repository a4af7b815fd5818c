//! A graph or a hypergraph as nodes and hops.

use hypertide_core::backend::Direction;

use super::Adjacency;
use crate::blocks::{BlockLists, Incidence};
use crate::edges::Sides;

/// A graph has one side, whose hop leads back to it. A hypergraph has its vertices, side 0, and its hyperedges.
pub(crate) struct Net<'a, A> {
    pub(crate) sides: usize,
    /// For each node of a side, the nodes of the next that it leads to.
    pub(crate) ahead: [&'a A; 2],
    /// For each node of a side, the nodes of the one before that lead to it.
    pub(crate) behind: [&'a A; 2],
    /// Whether `behind` differs from `ahead`.
    pub(crate) directed: bool,
    /// The arcs of one hop.
    pub(crate) arcs: usize,
}

impl<'a, A: Adjacency> Net<'a, A> {
    pub(crate) fn of_graph(graph: &'a Sides<A>) -> Self {
        let (ahead, behind) = ([&graph.out; 2], [graph.lists(Direction::In); 2]);
        Self { sides: 1, ahead, behind, directed: graph.into.is_some(), arcs: graph.arcs }
    }

    /// The side after this one, which is also the one before it.
    #[inline]
    pub(crate) fn next(&self, side: usize) -> usize {
        self.sides - 1 - side
    }

    pub(crate) fn nodes(&self, side: usize) -> usize {
        self.behind[side].slots()
    }

    /// `make(nodes)` for each side.
    pub(crate) fn for_each_side<T>(&self, make: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.sides).map(|side| make(self.nodes(side))).collect()
    }

    /// The lists that, together, hold all neighbours of a side's nodes, whatever the direction.
    #[inline]
    pub(crate) fn around(&self, side: usize) -> impl Iterator<Item = &'a A> + Clone + use<'a, A> {
        [self.ahead[side], self.behind[side]].into_iter().take(1 + usize::from(self.directed))
    }
}

impl<'a> Net<'a, BlockLists> {
    pub(crate) fn of_hypergraph(hypergraph: &'a Incidence) -> Self {
        let lists = [&hypergraph.holders, &hypergraph.members];
        Self { sides: 2, ahead: lists, behind: lists, directed: false, arcs: hypergraph.pins }
    }
}
