//! The store of a graph, as algorithms see it.

use std::fmt::Debug;

use crate::{Lists, Result};

/// The family of store that holds a graph. The results are the same in each, but for the rounding of sums of floats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// All neighbour lists in one array with gaps.
    #[default]
    Dcsr,
    /// Each neighbour list in its own chain of blocks, as a hypergraph's lists are.
    Blocks,
    /// A plain CSR that refuses batches: what benchmarks hold the others against.
    #[doc(hidden)]
    Frozen,
    /// A hash table for each vertex. An update or a look-up takes constant time at any degree.
    Hashed,
    /// Sorted levels that merge. They never change once written, so this store has frozen views.
    Levels,
}

/// Which of a vertex's edges. In an undirected graph each means all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The edges that leave the vertex.
    Out,
    /// The edges that reach the vertex.
    In,
}

/// A whole graph in slots, to build a store from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeList {
    /// Whether an edge goes only from its first end to its second.
    pub directed: bool,
    /// The number of vertex slots.
    pub slots: usize,
    /// The ends of each edge, which differ. Edges may repeat; the last weight holds.
    pub ends: Vec<[u32; 2]>,
    /// The weight of each edge. If it is empty, every weight is 1.
    pub weights: Vec<f64>,
}

/// What is done to one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Insert it with weight 1, unless it is there.
    Insert,
    /// Insert it if need be, and give it a weight.
    Set,
    /// Delete it, if it is there.
    Delete,
}

impl Edit {
    /// The weight that such an edit usually finds: an insertion finds no edge, and a deletion one of weight 1.
    /// A store reports only the exceptions, which is nearly free and yet tells the net effect of a batch.
    #[inline]
    pub fn expected(self) -> Option<f64> {
        (self == Self::Delete).then_some(1.0)
    }
}

/// The index of an edit, and the weight that it found in place of the [expected](Edit::expected) one.
pub type Unexpected = (usize, Option<f64>);

/// Edits to a graph in slots, which take effect one after another. None is a self-loop.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeEdits {
    /// Whether the graph is directed.
    pub directed: bool,
    /// The number of vertex slots afterwards; never fewer than before.
    pub slots: usize,
    /// The ends of each edit's edge.
    pub ends: Vec<[u32; 2]>,
    /// What each edit does.
    pub kinds: Vec<Edit>,
    /// The weight of each edit up to the last [`Edit::Set`].
    pub weights: Vec<f64>,
}

impl EdgeEdits {
    /// Appends an edit. Only [`Edit::Set`] uses the weight.
    #[inline]
    pub fn push(&mut self, ends: [u32; 2], kind: Edit, weight: f64) {
        if kind == Edit::Set {
            self.weights.resize(self.ends.len(), 1.0);
            self.weights.push(weight);
        }
        self.ends.push(ends);
        self.kinds.push(kind);
    }

    /// An edge's weight after the edit `index`, from its weight before; `None` is an absent edge.
    #[inline]
    pub fn outcome(&self, index: usize, before: Option<f64>) -> Option<f64> {
        match self.kinds[index] {
            Edit::Insert => before.or(Some(1.0)),
            Edit::Set => Some(self.weights[index]),
            Edit::Delete => None,
        }
    }

    /// Whether any edit sets a weight other than 1.
    pub fn need_weights(&self) -> bool {
        self.weights.iter().any(|&weight| weight != 1.0)
    }
}

/// An edge that comes, goes or gets another weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeChange {
    /// The two ends. In an undirected graph the lower one is first.
    pub ends: [u32; 2],
    /// The weight before the batch, or `None` if the edge came.
    pub before: Option<f64>,
    /// The weight after the batch, or `None` if the edge went.
    pub after: Option<f64>,
}

/// The neighbours of some vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Neighbours {
    /// An ascending list for each vertex.
    pub lists: Lists,
    /// The weight of each item of `lists`. If it is empty, every weight is 1.
    pub weights: Vec<f64>,
}

/// A simple graph in slots. A free slot has no edges.
pub trait EdgeStore: Debug + Send + Sync + Sized + 'static {
    /// The number of vertex slots.
    fn slots(&self) -> usize;

    /// The number of edges.
    fn edge_count(&self) -> usize;

    /// How many neighbours each of these slots has.
    fn degrees(&self, direction: Direction, slots: &[u32]) -> Result<Vec<u32>>;

    /// These slots' neighbours.
    fn read(&self, direction: Direction, slots: &[u32]) -> Result<Neighbours>;

    /// The weight of each of these edges that is there. An end may lie past the last slot.
    fn find(&self, ends: &[[u32; 2]]) -> Result<Vec<Option<f64>>>;

    /// Applies edits, whole or not at all, and returns those that did not find what they
    /// [expect](Edit::expected), in any order. Edits that are all `Insert`, or all `Delete`, may be applied in any
    /// order.
    fn apply(&mut self, edits: &EdgeEdits) -> Result<Vec<Unexpected>>;

    /// Takes back the last edits, of which these are the inverse. A store whose memory can run out
    /// does it without needing any.
    fn take_back(&mut self, inverse: &EdgeEdits) -> Result<()> {
        self.apply(inverse).map(drop)
    }

    /// A store that shares this one's memory and never sees its later edits, in time that does not depend on its size.
    /// Only [`Storage::Levels`] has one. It is for reading.
    fn view(&self) -> Option<Self> {
        None
    }

    /// The memory held.
    fn bytes(&self) -> usize;

    /// Checks every invariant, slowly, and describes the first that is broken.
    fn check(&self) -> Result<(), String>;
}
