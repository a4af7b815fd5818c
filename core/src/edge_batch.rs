//! Changes to a graph.

use crate::Vertex;

/// Changes to a graph. A batch has the effect of its operations one after another, and applies whole
/// or not at all.
///
/// Filling a batch only copies its ids, and never fails; the graph checks it in `apply`.
///
/// # Example
/// ```
/// use hypertide::{Cpu, EdgeBatch, Graph};
///
/// let mut graph = Graph::from_edges(Cpu::default(), [[1, 2]])?;
/// let mut batch = EdgeBatch::new();
/// batch.insert_weighted(2, 3, 0.5);
/// batch.delete(1, 2);
/// graph.apply(&batch)?;
/// assert_eq!([graph.weight(1, 2)?, graph.weight(3, 2)?], [None, Some(0.5)]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeBatch {
    operations: Vec<EdgeOperation>,
    /// The two ends of each operation; one on a vertex has it twice.
    ends: Vec<[Vertex; 2]>,
    /// The weight of each operation up to the last that has one.
    weights: Vec<Option<f64>>,
}

/// One step of an [`EdgeBatch`], less its ends and weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the method of the same name")]
pub enum EdgeOperation {
    Insert,
    Delete,
    InsertVertex,
    DeleteVertex,
}

impl EdgeBatch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of operations.
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    /// Whether there are no operations.
    pub fn is_empty(&self) -> bool {
        self.operations.is_empty()
    }

    /// Inserts an edge of weight 1, and any of its ends that are new. An edge that is there keeps its
    /// weight. A self-loop is dropped and reported; its vertex stays.
    #[inline]
    pub fn insert(&mut self, from: Vertex, to: Vertex) {
        self.push(EdgeOperation::Insert, from, to);
    }

    /// Inserts an edge with a finite weight, or sets the weight of one that is there.
    pub fn insert_weighted(&mut self, from: Vertex, to: Vertex, weight: f64) {
        self.weights.resize(self.len(), None);
        self.weights.push(Some(weight));
        self.insert(from, to);
    }

    /// Deletes an edge, if it is there. Its ends stay.
    #[inline]
    pub fn delete(&mut self, from: Vertex, to: Vertex) {
        self.push(EdgeOperation::Delete, from, to);
    }

    /// Inserts a vertex without edges, unless it is there already.
    pub fn insert_vertex(&mut self, vertex: Vertex) {
        self.push(EdgeOperation::InsertVertex, vertex, vertex);
    }

    /// Deletes a vertex and its edges, if it is there.
    pub fn delete_vertex(&mut self, vertex: Vertex) {
        self.push(EdgeOperation::DeleteVertex, vertex, vertex);
    }

    #[inline]
    fn push(&mut self, operation: EdgeOperation, from: Vertex, to: Vertex) {
        self.operations.push(operation);
        self.ends.push([from, to]);
    }

    #[doc(hidden)]
    pub fn operations(&self) -> &[EdgeOperation] {
        &self.operations
    }

    #[doc(hidden)]
    pub fn ends(&self) -> &[[Vertex; 2]] {
        &self.ends
    }

    /// The weight of each operation up to the last that has one.
    #[doc(hidden)]
    pub fn weights(&self) -> &[Option<f64>] {
        &self.weights
    }
}

/// A batch that inserts each of these edges.
impl<E: Into<[Vertex; 2]>> FromIterator<E> for EdgeBatch {
    fn from_iter<I: IntoIterator<Item = E>>(edges: I) -> Self {
        let mut batch = Self::new();
        batch.extend(edges);
        batch
    }
}

/// Inserts each of these edges.
impl<E: Into<[Vertex; 2]>> Extend<E> for EdgeBatch {
    fn extend<I: IntoIterator<Item = E>>(&mut self, edges: I) {
        edges.into_iter().map(Into::into).for_each(|[from, to]| self.insert(from, to));
    }
}
