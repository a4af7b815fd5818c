//! Frozen versions of a graph.

use std::ops::Deref;
use std::sync::Arc;

use hypertide_core::backend::EdgeStore;
use hypertide_core::{Backend, Error, Result};

use super::Graph;

/// A graph as it was when [`Graph::view`] was called. It has every method of [`Graph`] that only reads.
///
/// It borrows nothing, so another thread can compute on it while the graph takes batches, and it may outlive the graph.
///
/// # Cost
/// A view shares the graph's memory. It holds on to the levels that the graph merges away later, until the view and its
/// clones are dropped. While it lives, the first batch that adds or deletes a vertex copies the map of ids.
///
/// # Example
/// ```
/// use hypertide::{Cpu, EdgeBatch, Graph, GraphData, Storage, Triangles};
///
/// let path = GraphData::from_iter([(1, 2), (2, 3)]);
/// let mut graph = Graph::from_data(Cpu::default(), &path, Storage::Levels)?;
/// let view = graph.view()?;
/// let reader = std::thread::spawn(move || view.compute(Triangles::new()));
/// graph.apply(&EdgeBatch::from_iter([(3, 1)]))?;
/// assert_eq!(reader.join().unwrap()?.total(), 0);
/// assert_eq!(graph.compute(Triangles::new())?.total(), 1);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphView<B: Backend>(Arc<Graph<B>>);

impl<B: Backend> Deref for GraphView<B> {
    type Target = Graph<B>;

    fn deref(&self) -> &Graph<B> {
        &self.0
    }
}

impl<B: Backend> Graph<B> {
    /// A frozen version of the graph, which later batches do not change. Taking it copies nothing, and takes the same
    /// time at any size.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless the graph is in [`Storage::Levels`](hypertide_core::backend::Storage::Levels).
    pub fn view(&self) -> Result<GraphView<B>> {
        self.frozen().map(Arc::new).map(GraphView)
    }

    /// The graph inside a [`view`](Self::view). The caller applies no batch to it.
    #[doc(hidden)]
    pub fn frozen(&self) -> Result<Self> {
        let refusal = "only a graph in the store 'levels' has views: build it there, or make a copy instead";
        Ok(Self {
            backend: self.backend.clone(),
            edges: self.edges.view().ok_or_else(|| Error::InvalidArgument(refusal.into()))?,
            vertices: self.vertices.shared(),
            free: Arc::clone(&self.free),
            ..*self
        })
    }
}
