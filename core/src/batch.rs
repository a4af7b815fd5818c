//! Changes to a hypergraph.

use crate::{Lists, Target, Vertex};

/// Changes to a hypergraph. A batch has the effect of its operations one after another, and applies
/// whole or not at all. A vertex listed twice counts once.
///
/// Filling a batch only copies its ids, and never fails; the store checks it in `apply`.
///
/// # Example
/// ```
/// use hypertide::{Batch, Cpu, Hypergraph, Key};
///
/// let mut batch = Batch::new();
/// batch.insert([1, 2, 3]).time(1700).weight(0.5);
/// batch.add_pins(Key(7), [3, 4]);
/// batch.delete_vertex(3);
///
/// let mut hypergraph = Hypergraph::new(Cpu::default())?;
/// hypergraph.apply(&batch)?;
/// assert_eq!(Vec::from_iter(hypergraph.to_data()?.members.iter()), [&[1, 2][..], &[4]]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Batch {
    operations: Vec<Operation>,
    /// The vertices of each operation.
    vertices: Lists,
    /// The time of each operation up to the last that has one.
    times: Vec<Option<i64>>,
    /// The weight of each operation up to the last that has one.
    weights: Vec<Option<f64>>,
}

/// One step of a [`Batch`], less its vertices, time and weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is what one method of the batch does")]
pub enum Operation {
    Insert,
    Delete(Target),
    DeleteSet,
    AddPins(Target),
    RemovePins(Target),
    InsertVertex,
    DeleteVertex,
    DeleteVertexWithHyperedges,
}

impl Batch {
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

    /// Inserts a hyperedge, and any of its vertices that are new. It may be empty, or a repeat.
    pub fn insert(&mut self, members: impl IntoIterator<Item = Vertex>) -> Insertion<'_> {
        self.push(Operation::Insert, members);
        Insertion(self)
    }

    /// Deletes the hyperedge with this handle or key. Its vertices stay.
    pub fn delete_hyperedge(&mut self, hyperedge: impl Into<Target>) {
        self.push(Operation::Delete(hyperedge.into()), []);
    }

    /// Deletes the first to arrive of the hyperedges with exactly these vertices, if there is one. Its vertices stay.
    pub fn delete(&mut self, members: impl IntoIterator<Item = Vertex>) {
        self.push(Operation::DeleteSet, members);
    }

    /// Adds vertices to a hyperedge. Aimed at a key that no hyperedge has, it creates that hyperedge.
    pub fn add_pins(
        &mut self,
        hyperedge: impl Into<Target>,
        vertices: impl IntoIterator<Item = Vertex>,
    ) -> Insertion<'_> {
        self.push(Operation::AddPins(hyperedge.into()), vertices);
        Insertion(self)
    }

    /// Takes vertices out of a hyperedge, which stays even when it becomes empty.
    pub fn remove_pins(&mut self, hyperedge: impl Into<Target>, vertices: impl IntoIterator<Item = Vertex>) {
        self.push(Operation::RemovePins(hyperedge.into()), vertices);
    }

    /// Sets a hyperedge's weight: [`add_pins`](Self::add_pins) with a weight and no vertices.
    pub fn set_weight(&mut self, hyperedge: impl Into<Target>, weight: f64) {
        self.add_pins(hyperedge, []).weight(weight);
    }

    /// Inserts a vertex that is in no hyperedge, unless it is there already.
    pub fn insert_vertex(&mut self, vertex: Vertex) {
        self.push(Operation::InsertVertex, [vertex]);
    }

    /// Deletes a vertex and takes it out of every hyperedge.
    pub fn delete_vertex(&mut self, vertex: Vertex) {
        self.push(Operation::DeleteVertex, [vertex]);
    }

    /// Deletes a vertex and every hyperedge that holds it.
    pub fn delete_vertex_with_hyperedges(&mut self, vertex: Vertex) {
        self.push(Operation::DeleteVertexWithHyperedges, [vertex]);
    }

    fn push(&mut self, operation: Operation, vertices: impl IntoIterator<Item = Vertex>) {
        self.operations.push(operation);
        self.vertices.push(vertices);
    }

    #[doc(hidden)]
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    #[doc(hidden)]
    pub fn vertices(&self) -> &Lists {
        &self.vertices
    }

    #[doc(hidden)]
    #[inline]
    pub fn time(&self, operation: usize) -> Option<i64> {
        self.times.get(operation).copied().flatten()
    }

    #[doc(hidden)]
    #[inline]
    pub fn weight(&self, operation: usize) -> Option<f64> {
        self.weights.get(operation).copied().flatten()
    }
}

/// A batch that inserts each of these hyperedges.
impl<E: IntoIterator<Item = Vertex>> FromIterator<E> for Batch {
    fn from_iter<I: IntoIterator<Item = E>>(hyperedges: I) -> Self {
        let mut batch = Self::new();
        batch.extend(hyperedges);
        batch
    }
}

/// Inserts each of these hyperedges.
impl<E: IntoIterator<Item = Vertex>> Extend<E> for Batch {
    fn extend<I: IntoIterator<Item = E>>(&mut self, hyperedges: I) {
        for members in hyperedges {
            self.insert(members);
        }
    }
}

/// The operation last put in a [`Batch`], to be given a time or a weight.
#[derive(Debug)]
pub struct Insertion<'a>(&'a mut Batch);

impl Insertion<'_> {
    /// Gives the hyperedge a time, if this operation creates it: a hyperedge keeps its first time.
    pub fn time(self, time: i64) -> Self {
        self.0.times.resize(self.0.len() - 1, None);
        self.0.times.push(Some(time));
        self
    }

    /// Sets the hyperedge's weight, which is otherwise 1. It must be finite.
    pub fn weight(self, weight: f64) -> Self {
        self.0.weights.resize(self.0.len() - 1, None);
        self.0.weights.push(Some(weight));
        self
    }
}
