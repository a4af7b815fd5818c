//! Nodes, and the sets and values that an algorithm keeps of them.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

mod sealed {
    pub trait Sealed {
        const INDEX: usize;
    }
}

/// [`Vertices`] or [`Hyperedges`].
pub trait Side: sealed::Sealed + Copy + Ord + Send + Sync + 'static {
    /// The other of the two.
    type Other: Side<Other = Self>;
}

/// The side of the vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Vertices {}

/// The side of the hyperedges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hyperedges {}

impl sealed::Sealed for Vertices {
    const INDEX: usize = 0;
}

impl sealed::Sealed for Hyperedges {
    const INDEX: usize = 1;
}

impl Side for Vertices {
    type Other = Hyperedges;
}

impl Side for Hyperedges {
    type Other = Vertices;
}

/// A vertex or a hyperedge, as an index into [`Values`]. Like them and like a [`Frontier`], it belongs
/// to the engine that made it: with another, it means something else or panics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node<S>(pub(super) u32, PhantomData<S>);

/// A value for each node of one side.
#[derive(Clone, Debug)]
pub struct Values<S, T>(pub(super) Vec<T>, pub(super) PhantomData<S>);

/// A set of nodes of one side. Collect it from nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frontier<S>(pub(super) Vec<u32>, pub(super) PhantomData<S>);

#[inline]
pub(super) fn node<S>(slot: u32) -> Node<S> {
    Node(slot, PhantomData)
}

impl<S> Frontier<S> {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The nodes, ascending.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Node<S>> + Clone + '_ {
        self.0.iter().map(|&slot| node(slot))
    }
}

impl<S> FromIterator<Node<S>> for Frontier<S> {
    fn from_iter<I: IntoIterator<Item = Node<S>>>(nodes: I) -> Self {
        let mut slots: Vec<u32> = nodes.into_iter().map(|node| node.0).collect();
        slots.sort_unstable();
        slots.dedup();
        Self(slots, PhantomData)
    }
}

impl<S, T> Index<Node<S>> for Values<S, T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node<S>) -> &T {
        &self.0[node.0 as usize]
    }
}

impl<S, T> IndexMut<Node<S>> for Values<S, T> {
    #[inline]
    fn index_mut(&mut self, node: Node<S>) -> &mut T {
        &mut self.0[node.0 as usize]
    }
}
