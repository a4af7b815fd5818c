//! Connected components.

use std::sync::OnceLock;

use hypertide_core::backend::{Labels, Run};
use hypertide_core::{Monitor, Result, Vertex, VertexMap};

use super::Network;
use super::traversal::{self, TraversalRepair};
use crate::{Analysis, PerVertex, Started, VertexPatch};

/// The sets of vertices that edges or hyperedges join, whatever their direction. An isolated vertex is its own.
///
/// # Cost
/// The time is nearly linear in the vertices and pins. In a repair, joining or splitting two components costs about the
/// size of the smaller.
///
/// # Errors
/// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) for 2³² vertices and hyperedges together, or more.
///
/// # Example
/// ```
/// use hypertide::{Components, Cpu, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [8, 9]])?;
/// let parts = hypergraph.compute(Components::new())?;
/// assert_eq!((parts.count(), parts.largest()), (2, 3));
/// assert!(parts.connected(1, 3) && !parts.connected(1, 9));
/// assert_eq!(parts.get(9), Some(8));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Components;

/// The vertices, divided into components. Each component is named after its lowest vertex.
#[derive(Clone, Debug)]
pub struct Partition {
    /// The kernel's numbers, which depend on the batches so far and so are not shown.
    labels: PerVertex<u32>,
    /// How many vertices have each label.
    sizes: Vec<u32>,
    count: usize,
    /// The lowest vertex with each label; found at the first use after a batch.
    names: OnceLock<Vec<Vertex>>,
}

impl Components {
    /// The components.
    pub fn new() -> Self {
        Self
    }
}

impl<S: Network<Lists: Run<Labels>>> Analysis<S> for Components {
    type Output = Partition;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Partition> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, Partition> {
        let (labels, kernel) = traversal::run(store.lists(), Labels, prepare, monitor)?;
        Ok((Partition::from_labels(store.vertex_map(), labels), TraversalRepair::of(kernel, None, Partition::patch)))
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        40.0 * store.changed_share(plan)
    }
}

impl Partition {
    /// Takes a label for each slot. A label is below the number of slots.
    #[doc(hidden)]
    pub fn from_labels(vertices: &VertexMap, labels: Vec<u32>) -> Self {
        let mut sizes = vec![0; labels.len()];
        let labels = PerVertex::new(vertices, labels);
        labels.iter().for_each(|(_, label)| sizes[label as usize] += 1);
        let count = sizes.iter().filter(|&&size| size > 0).count();
        Self { labels, sizes, count, names: OnceLock::new() }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of vertices in the largest component. Takes a pass over the vertices.
    pub fn largest(&self) -> usize {
        self.sizes.iter().copied().max().unwrap_or(0) as usize
    }

    /// The number of vertices in a vertex's component, if the vertex exists.
    pub fn size_of(&self, vertex: Vertex) -> Option<usize> {
        self.labels.get(vertex).map(|label| self.sizes[label as usize] as usize)
    }

    /// Whether two vertices exist and lie in one component.
    pub fn connected(&self, a: Vertex, b: Vertex) -> bool {
        self.labels.get(a).is_some_and(|label| self.labels.get(b) == Some(label))
    }

    /// The lowest vertex of a vertex's component. The first call after a batch takes a pass over the vertices.
    pub fn get(&self, vertex: Vertex) -> Option<Vertex> {
        self.labels.get(vertex).map(|label| self.names()[label as usize])
    }

    /// Each vertex with the lowest of its component, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, Vertex)> + Clone + '_ {
        let names = self.names();
        self.labels.iter().map(|(vertex, label)| (vertex, names[label as usize]))
    }

    fn names(&self) -> &[Vertex] {
        self.names.get_or_init(|| {
            let mut names = vec![Vertex::MAX; self.sizes.len()];
            self.labels.iter().for_each(|(vertex, label)| names[label as usize] = names[label as usize].min(vertex));
            names
        })
    }

    fn patch(&mut self, patch: VertexPatch<u32>) {
        let Self { labels, sizes, count, names } = self;
        names.take();
        labels.patch_watched(patch, |old, new| {
            if let Some(old) = old {
                sizes[old as usize] -= 1;
                *count -= usize::from(sizes[old as usize] == 0);
            }
            if let Some(new) = new {
                sizes.resize(sizes.len().max(new as usize + 1), 0);
                *count += usize::from(sizes[new as usize] == 0);
                sizes[new as usize] += 1;
            }
        });
    }
}
