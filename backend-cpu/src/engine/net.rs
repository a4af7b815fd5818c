//! A graph or a hypergraph as nodes and hops.

use std::ops::{Index, IndexMut};

use hypertide_core::backend::{Direction, EdgeChange};

use crate::stores::{Adjacency, Incidence, Multiset, Sides};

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
    /// The store of a hypergraph, unless its rounds follow chains or are traced.
    pub(crate) store: Option<&'a Incidence>,
}

impl<'a, A: Adjacency> Net<'a, A> {
    pub(crate) fn of_graph(graph: &'a Sides<A>) -> Self {
        let (ahead, behind) = ([&graph.out; 2], [graph.lists(Direction::In); 2]);
        Self { sides: 1, ahead, behind, directed: graph.into.is_some(), arcs: graph.arcs, store: None }
    }

    pub(crate) fn of_hypergraph([vertices, hyperedges]: &'a [A; 2], store: &'a Incidence) -> Self {
        let (lists, is_plain) = ([vertices, hyperedges], !A::TRACED && vertices.overlap().is_none());
        Self {
            sides: 2,
            ahead: lists,
            behind: lists,
            directed: false,
            arcs: store.pins,
            store: is_plain.then_some(store),
        }
    }

    /// Returns the distinct sets of a hypergraph, if they are worth working on.
    pub(crate) fn multiset(&self) -> Option<&'a Multiset> {
        self.store?.multiset()
    }

    /// Returns the node in a slot of the list of `node`.
    #[inline]
    pub(crate) fn beyond(&self, node: Node, slot: u32) -> Node {
        Node { side: self.next(node.side), slot }
    }

    /// Returns the two ends of an edge or pin.
    #[inline]
    pub(crate) fn ends(&self, edge: &EdgeChange) -> [Node; 2] {
        [Node::vertex(edge.ends[0]), Node { side: self.next(0), slot: edge.ends[1] }]
    }

    /// Returns the one or two arcs of an edge or pin.
    #[inline]
    pub(crate) fn arcs_of(&self, edge: &EdgeChange) -> impl Iterator<Item = [Node; 2]> + use<A> {
        let [from, to] = self.ends(edge);
        [[from, to], [to, from]].into_iter().take(2 - usize::from(self.directed))
    }

    /// Returns the side after this one, which is also the one before it.
    #[inline]
    pub(crate) fn next(&self, side: usize) -> usize {
        self.sides - 1 - side
    }

    pub(crate) fn nodes(&self, side: usize) -> usize {
        self.behind[side].slots()
    }

    /// Returns `make(nodes)` for each side.
    pub(crate) fn for_each_side<T>(&self, make: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.sides).map(|side| make(self.nodes(side))).collect()
    }

    /// Returns the lists that, together, hold all neighbours of a side's nodes, whatever the direction.
    #[inline]
    pub(crate) fn around(&self, side: usize) -> impl Iterator<Item = &'a A> + Clone + use<'a, A> {
        [self.ahead[side], self.behind[side]].into_iter().take(1 + usize::from(self.directed))
    }
}

/// A vertex or a hyperedge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node {
    pub(crate) side: usize,
    pub(crate) slot: u32,
}

impl Node {
    #[inline]
    pub(crate) fn vertex(slot: u32) -> Self {
        Self { side: 0, slot }
    }
}

/// A value for each node. A graph's side 1 is empty.
#[derive(Debug)]
pub(crate) struct Sided<T>(pub(crate) [Vec<T>; 2]);

impl<T: Clone> Sided<T> {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, value: T) -> Self {
        Self([0, 1].map(|side| {
            if side < net.sides { crate::memory::pages::filled(net.nodes(side), value.clone()) } else { Vec::new() }
        }))
    }

    /// Gives the slots that have come this value.
    pub(crate) fn grow<A: Adjacency>(&mut self, net: &Net<A>, value: T) {
        (0..net.sides).for_each(|side| self.0[side].resize(net.nodes(side), value.clone()));
    }
}

impl<T> Index<Node> for Sided<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node) -> &T {
        &self.0[node.side][node.slot as usize]
    }
}

impl<T> IndexMut<Node> for Sided<T> {
    #[inline]
    fn index_mut(&mut self, node: Node) -> &mut T {
        &mut self.0[node.side][node.slot as usize]
    }
}
