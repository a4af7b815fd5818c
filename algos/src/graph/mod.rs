//! A simple graph under batches of changes.

mod effect;
mod plan;
mod translate;
mod triangles;
mod view;

use std::collections::BTreeSet;
use std::sync::Arc;

use hypertide_core::backend::{Direction, EdgeList, EdgeStore, Storage};
use hypertide_core::{Backend, EdgeBatch, Error, GraphData, Monitor, NONE, Result, Vertex, VertexMap};

pub(crate) use self::effect::EdgePlan;
pub use self::triangles::{TriangleCounts, Triangles};
pub use self::view::GraphView;
use crate::{Analysis, Applied, Store};

/// A simple graph, directed or not, that takes batches of changes.
///
/// A repeated edge is one edge, and a self-loop is dropped while its vertex stays. Weights take no
/// memory until one of them differs from 1.
///
/// # Cost
/// In the default store, an unweighted graph takes about 13 bytes an edge and 16 to 20 a vertex. Inserting or deleting
/// an edge at a vertex of degree d takes O(log d) on average. [`Storage`] has the other choices.
///
/// # Errors
/// Each method names its own. On a GPU, any call that returns a `Result` may also fail with [`Error::Device`].
///
/// # Example
/// ```
/// use hypertide::{Cpu, Graph};
///
/// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 1], [2, 3], [3, 3]])?;
/// assert_eq!((graph.edge_count(), graph.self_loops_dropped()), (2, 1));
/// assert_eq!(graph.neighbours(2)?, [1, 3]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Debug)]
pub struct Graph<B: Backend> {
    backend: B,
    edges: B::Edges,
    directed: bool,
    storage: Storage,
    vertices: VertexMap,
    /// The store's slots that hold no vertex. A view shares the set.
    free: Arc<BTreeSet<u32>>,
    self_loops: usize,
}

impl<B: Backend> Graph<B> {
    /// An undirected graph with these edges, in DCSR.
    pub fn from_edges<E: Into<[Vertex; 2]>>(backend: B, edges: impl IntoIterator<Item = E>) -> Result<Self> {
        Self::from_data(backend, &edges.into_iter().collect(), Storage::Dcsr)
    }

    /// Any graph, in any family of store.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if the weights are neither empty nor one for each edge, [`Error::InvalidWeight`] if
    /// one is not finite, and [`Error::OutOfIds`] for 2³² vertices or more.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Cpu, Graph, GraphData, Storage};
    ///
    /// let data = GraphData { directed: true, ..GraphData::from_iter([(1, 2), (3, 2)]) };
    /// let graph = Graph::from_data(Cpu::default(), &data, Storage::Blocks)?;
    /// assert_eq!((graph.neighbours(2)?, graph.predecessors(2)?), (vec![], vec![1, 3]));
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn from_data(backend: B, data: &GraphData, storage: Storage) -> Result<Self> {
        if !data.weights.is_empty() && data.weights.len() != data.edges.len() {
            let (weights, edges) = (data.weights.len(), data.edges.len());
            return Err(Error::InvalidArgument(format!("there are {weights} weights for {edges} edges")));
        }
        check_weights(data.weights.iter().copied())?;
        let vertices = VertexMap::ascending(&[data.edges.as_flattened(), &data.vertices], B::HOST)?;
        let proper = |[from, to]: &[Vertex; 2]| from != to;
        let mut ends = B::HOST.each(&data.edges, |ends| ends.map(|id| vertices.slot(id).expect("every id was mapped")));
        ends.retain(proper);
        let weights = data.edges.iter().zip(&data.weights).filter(|(edge, _)| proper(edge)).map(|(_, &w)| w).collect();
        let self_loops = data.edges.len() - ends.len();
        let directed = data.directed;
        let edges = backend.build_edges(&EdgeList { directed, slots: vertices.slots(), ends, weights }, storage)?;
        Ok(Self { backend, edges, directed, storage, vertices, free: Arc::default(), self_loops })
    }

    /// The whole graph: each edge once, and every vertex.
    pub fn to_data(&self) -> Result<GraphData> {
        let (slots, vertices): (Vec<u32>, Vec<Vertex>) = self.vertices.iter().unzip();
        let neighbours = self.edges.read(Direction::Out, &slots)?;
        let (mut edges, mut weights) = (Vec::with_capacity(self.edge_count()), Vec::new());
        for ((&from, list), &start) in vertices.iter().zip(neighbours.lists.iter()).zip(neighbours.lists.offsets()) {
            for (to, at) in list.iter().map(|&to| self.vertices.vertex(to)).zip(start..) {
                if self.directed || from < to {
                    edges.push([from, to]);
                    weights.extend(neighbours.weights.get(at));
                }
            }
        }
        if weights.iter().all(|&weight| weight == 1.0) {
            weights = Vec::new();
        }
        Ok(GraphData { directed: self.directed, edges, vertices, weights, ..GraphData::default() })
    }

    /// Applies a batch, whole or not at all.
    ///
    /// # Errors
    /// [`Error::InvalidWeight`] for a weight that is not finite, and [`Error::OutOfIds`] if the store is full. The
    /// store is then as it was.
    pub fn apply(&mut self, batch: &EdgeBatch) -> Result<Applied> {
        self.apply_unwatched(batch)
    }

    /// Computes a result once. [`Live`](crate::Live) keeps one current.
    ///
    /// # Errors
    /// Each analysis lists its own.
    pub fn compute<A: Analysis<Self>>(&self, analysis: A) -> Result<A::Output> {
        self.compute_with(analysis, &Monitor::default())
    }

    /// Computes a result once, under a monitor that sees the progress and may cancel.
    ///
    /// # Errors
    /// The errors of the analysis, and [`Error::Cancelled`](hypertide_core::Error::Cancelled).
    pub fn compute_with<A: Analysis<Self>>(&self, analysis: A, monitor: &Monitor) -> Result<A::Output> {
        analysis.admit(self)?;
        analysis.compute(self, monitor)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges.edge_count()
    }

    /// How many self-loops were dropped from the edges that it was built from.
    pub fn self_loops_dropped(&self) -> usize {
        self.self_loops
    }

    /// The memory held by the store and the map of ids.
    pub fn bytes(&self) -> usize {
        self.edges.bytes() + self.vertices.bytes() + 2 * size_of::<u32>() * self.free.len()
    }

    /// Whether an edge goes only from its first end to its second.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The family of store that holds it.
    pub fn storage(&self) -> Storage {
        self.storage
    }

    /// The back end that holds it.
    pub fn backend(&self) -> &B {
        &self.backend
    }

    /// The vertices, ascending.
    pub fn vertices(&self) -> Vec<Vertex> {
        let mut vertices = Vec::from_iter(self.vertices.iter().map(|(_, vertex)| vertex));
        vertices.sort_unstable();
        vertices
    }

    /// Whether the vertex exists.
    pub fn has_vertex(&self, vertex: Vertex) -> bool {
        self.vertices.slot(vertex).is_some()
    }

    /// How many edges leave a vertex; in an undirected graph, how many it has.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] if the vertex is not there.
    pub fn degree(&self, vertex: Vertex) -> Result<usize> {
        Ok(self.edges.degrees(Direction::Out, &[self.vertices.known(vertex)?])?[0] as usize)
    }

    /// Each vertex with its [`degree`](Self::degree), ascending by vertex.
    pub fn degrees(&self) -> Result<Vec<(Vertex, usize)>> {
        let (slots, vertices): (Vec<u32>, Vec<Vertex>) = self.vertices.iter().unzip();
        let degrees = self.edges.degrees(Direction::Out, &slots)?.into_iter().map(|degree| degree as usize);
        let mut all = Vec::from_iter(vertices.into_iter().zip(degrees));
        all.sort_unstable();
        Ok(all)
    }

    /// The most edges at one vertex; in a directed graph, of both directions together.
    pub fn max_degree(&self) -> Result<usize> {
        let slots = Vec::from_iter(0..self.edges.slots() as u32);
        let (out, back) = (self.edges.degrees(Direction::Out, &slots)?, self.edges.degrees(Direction::In, &slots)?);
        let degrees =
            out.into_iter().zip(back).map(|(out, back)| out as usize + if self.directed { back as usize } else { 0 });
        Ok(degrees.max().unwrap_or(0))
    }

    /// The vertices that a vertex has an edge to, ascending.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] if the vertex is not there.
    pub fn neighbours(&self, vertex: Vertex) -> Result<Vec<Vertex>> {
        self.adjacent(Direction::Out, vertex)
    }

    /// The vertices that have an edge to a vertex, ascending.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] if the vertex is not there.
    pub fn predecessors(&self, vertex: Vertex) -> Result<Vec<Vertex>> {
        self.adjacent(Direction::In, vertex)
    }

    /// Whether the edge is there. Its ends need not be.
    pub fn has_edge(&self, from: Vertex, to: Vertex) -> Result<bool> {
        Ok(self.weight(from, to)?.is_some())
    }

    /// The weight of an edge, if it is there.
    pub fn weight(&self, from: Vertex, to: Vertex) -> Result<Option<f64>> {
        match (self.vertices.slot(from), self.vertices.slot(to)) {
            (Some(from), Some(to)) => Ok(self.edges.find(&[[from, to]])?[0]),
            _ => Ok(None),
        }
    }

    /// The [`weight`](Self::weight) of each of many edges. Their look-ups overlap, so this is several times faster than
    /// asking for one at a time.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Cpu, Graph};
    ///
    /// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
    /// assert_eq!(graph.weights(&[[2, 1], [1, 3], [3, 9]])?, [Some(1.0), None, None]);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn weights(&self, edges: &[[Vertex; 2]]) -> Result<Vec<Option<f64>>> {
        // An unknown end becomes a slot past the last, which has no edges.
        let slots = |&[from, to]: &[Vertex; 2]| match (self.vertices.slot(from), self.vertices.slot(to)) {
            (Some(from), Some(to)) => [from, to],
            _ => [NONE, 0],
        };
        self.edges.find(&Vec::from_iter(edges.iter().map(slots)))
    }

    /// Checks every invariant, slowly, and describes the first that is broken.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), String> {
        self.edges.check()?;
        let used = |slot: &u32| self.vertices.used().get(*slot as usize) == Some(&true);
        let free: Vec<u32> = (0..self.edges.slots() as u32).filter(|slot| !used(slot)).collect();
        if !self.free.iter().eq(&free) {
            return Err("the free slots are not those without a vertex".into());
        }
        for direction in [Direction::Out, Direction::In] {
            if self.edges.degrees(direction, &free).map_err(|error| error.to_string())?.iter().any(|&d| d > 0) {
                return Err("a free slot has edges".into());
            }
        }
        Ok(())
    }

    pub(crate) fn edges(&self) -> &B::Edges {
        &self.edges
    }

    fn adjacent(&self, direction: Direction, vertex: Vertex) -> Result<Vec<Vertex>> {
        let neighbours = self.edges.read(direction, &[self.vertices.known(vertex)?])?;
        let mut ids: Vec<Vertex> = neighbours.lists.items().iter().map(|&slot| self.vertices.vertex(slot)).collect();
        ids.sort_unstable();
        Ok(ids)
    }
}

/// On back ends where a copy cannot fail. Elsewhere, go through [`Graph::to_data`].
impl<B: Backend<Incidence: Clone>> Clone for Graph<B> {
    fn clone(&self) -> Self {
        let copy = self.to_data().and_then(|data| Self::from_data(self.backend.clone(), &data, self.storage));
        Self { self_loops: self.self_loops, ..copy.expect("a store takes what it already holds") }
    }
}

fn check_weights(mut weights: impl Iterator<Item = f64>) -> Result<()> {
    weights.find(|weight| !weight.is_finite()).map_or(Ok(()), |weight| Err(Error::InvalidWeight(weight)))
}
