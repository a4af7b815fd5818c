//! Breadth-first search and shortest paths from one source.

use hypertide_core::backend::{Advance, Distances, Kernel, Levels, Run};
use hypertide_core::{Monitor, NONE, Result, Vertex};

use super::Network;
use super::traversal::{self, TraversalRepair};
use crate::{Analysis, PerVertex, Started};

/// The number of steps from a source to each vertex, by breadth-first search. A step crosses one edge or hyperedge.
///
/// The source must exist at the start. If it is deleted later, it reaches nothing until it returns.
///
/// # Cost
/// A search takes time linear in the vertices and pins. A repair visits the vertices whose distance changes, and their
/// neighbours.
///
/// # Errors
/// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the source is not in the store.
///
/// # Example
/// ```
/// use hypertide::{Bfs, Cpu, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [3, 4, 5], [7, 8, 9]])?;
/// let reach = hypergraph.compute(Bfs::new(1))?;
/// assert_eq!([2, 5, 7].map(|vertex| reach.get(vertex)), [Some(1), Some(2), None]);
/// assert_eq!((reach.reached(), reach.farthest()), (5, 2));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Bfs {
    source: Vertex,
}

/// The least total weight of a path from a source to each vertex. The source is treated as in [`Bfs`].
///
/// # Cost
/// The search is by Δ-stepping, which is close to linear in the vertices and pins unless the weights differ widely. A
/// repair visits the vertices whose distance changes, and their neighbours.
///
/// # Errors
/// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the source is not in the store,
/// [`Error::NegativeWeight`](hypertide_core::Error::NegativeWeight) if any weight in the store is below 0, and
/// [`Error::Overflow`](hypertide_core::Error::Overflow) if a distance passes the largest float.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Graph, GraphData, ShortestPaths, Storage};
///
/// let roads = GraphData { weights: vec![1.5, 2.0, 9.0], ..GraphData::from_iter([(1, 2), (2, 3), (1, 3)]) };
/// let graph = Graph::from_data(Cpu::default(), &roads, Storage::Dcsr)?;
/// assert_eq!(graph.compute(ShortestPaths::new(1))?.get(3), Some(3.5));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ShortestPaths {
    source: Vertex,
}

/// The distances from a source: steps as `u32`, or weights as `f64`.
#[derive(Clone, Debug)]
pub struct Reach<T> {
    distances: PerVertex<T>,
    unreached: T,
}

impl Bfs {
    /// A search from this vertex.
    pub fn new(source: Vertex) -> Self {
        Self { source }
    }
}

impl ShortestPaths {
    /// The paths from this vertex.
    pub fn new(source: Vertex) -> Self {
        Self { source }
    }
}

fn search<S, K>(
    store: &S,
    source: Vertex,
    kernel: impl FnOnce(u32) -> K,
    unreached: K::Value,
    prepare: bool,
    monitor: &Monitor,
) -> Started<S, Reach<K::Value>>
where
    S: Network<Lists: Run<K>>,
    K: Kernel<Step = (), Report = Advance>,
{
    let (distances, kernel) = match store.vertex_map().slot(source) {
        Some(slot) => traversal::run(store.lists(), kernel(slot), prepare, monitor)?,
        None => (vec![unreached; store.slots()], None),
    };
    let reach = Reach { distances: PerVertex::new(store.vertex_map(), distances), unreached };
    Ok((reach, TraversalRepair::of(kernel, Some(source), |reach: &mut Reach<_>, patch| reach.distances.patch(patch))))
}

impl<S: Network<Lists: Run<Levels>>> Analysis<S> for Bfs {
    type Output = Reach<u32>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Reach<u32>> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, Reach<u32>> {
        search(store, self.source, |source| Levels { source }, NONE, prepare, monitor)
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        30.0 * store.changed_share(plan)
    }

    fn admit(&self, store: &S) -> Result<()> {
        store.vertex_map().known(self.source).map(drop)
    }
}

impl<S: Network<Lists: Run<Distances>>> Analysis<S> for ShortestPaths {
    type Output = Reach<f64>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Reach<f64>> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, Reach<f64>> {
        let kernel = |source| Distances { source, crossings: store.crossings() };
        search(store, self.source, kernel, f64::INFINITY, prepare, monitor)
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        8.0 * store.changed_share(plan)
    }

    fn admit(&self, store: &S) -> Result<()> {
        store.vertex_map().known(self.source).map(drop)
    }
}

impl<T: Copy + Default + PartialOrd> Reach<T> {
    /// The distance to a vertex, if it is reached.
    pub fn get(&self, vertex: Vertex) -> Option<T> {
        self.distances.get(vertex).filter(|&distance| distance != self.unreached)
    }

    /// Each vertex that is reached with its distance, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, T)> + Clone + '_ {
        self.distances.iter().filter(|&(_, distance)| distance != self.unreached)
    }

    /// How many vertices are reached, the source included. Takes a pass over the vertices.
    pub fn reached(&self) -> usize {
        self.iter().count()
    }

    /// The largest distance to a vertex that is reached, or 0. Takes a pass over the vertices.
    pub fn farthest(&self) -> T {
        self.iter().fold(T::default(), |most, (_, distance)| if distance > most { distance } else { most })
    }
}
