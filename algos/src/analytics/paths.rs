//! Breadth-first search and shortest paths from one source.

use hypertide_core::backend::{Advance, Distances, Kernel, Levels, Run};
use hypertide_core::{Monitor, NONE, Result, Vertex};

use super::Network;
use super::upkeep::{Patched, Upkeep, exhaust, maintained};
use crate::{Analysis, PerVertex, VertexPatch};

/// The number of steps from a source to each vertex. A step crosses one edge or hyperedge.
///
/// The source must exist at the start; deleted later, it reaches nothing until it returns.
/// Takes time linear in the store. A repair visits the vertices whose distance changes, and their neighbours.
#[derive(Clone, Copy, Debug)]
pub struct Bfs {
    source: Vertex,
}

/// The least total weight of a path from a source to each vertex.
///
/// A negative weight anywhere in the store is an error. The source and repairs are as for [`Bfs`].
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

    fn run<S>(&self, store: &S, keep: bool, monitor: &Monitor) -> Result<(Reach<u32>, Upkeep<S, u32>)>
    where
        S: Network<Lists: Run<Levels>>,
    {
        search(store, self.source, |source| Levels { source }, NONE, keep, monitor)
    }
}

impl ShortestPaths {
    /// The paths from this vertex.
    pub fn new(source: Vertex) -> Self {
        Self { source }
    }

    fn run<S>(&self, store: &S, keep: bool, monitor: &Monitor) -> Result<(Reach<f64>, Upkeep<S, f64>)>
    where
        S: Network<Lists: Run<Distances>>,
    {
        let kernel = |source| Distances { source, crossings: store.crossings() };
        search(store, self.source, kernel, f64::INFINITY, keep, monitor)
    }
}

fn search<S, K, T: Copy + Default>(
    store: &S,
    source: Vertex,
    kernel: impl FnOnce(u32) -> K,
    unreached: T,
    keep: bool,
    monitor: &Monitor,
) -> Result<(Reach<T>, Upkeep<S, T>)>
where
    S: Network<Lists: Run<K>>,
    K: Kernel<Step = (), Report = Advance, Value = T>,
{
    let (distances, upkeep) = match store.vertex_map().slot(source) {
        Some(slot) => Upkeep::finish::<K>(store, exhaust(store, kernel(slot), monitor)?, keep, monitor)?,
        None => (vec![unreached; store.slots()], Upkeep::none()),
    };
    let reach = Reach { distances: PerVertex::new(store.vertex_map(), distances), unreached };
    Ok((reach, upkeep.while_present(Some(source))))
}

impl<S: Network<Lists: Run<Levels>>> Analysis<S> for Bfs {
    maintained!(Levels, Reach<u32>, |changed| 30.0 * changed);

    fn admit(&self, store: &S) -> Result<()> {
        store.vertex_map().known(self.source).map(drop)
    }
}

impl<S: Network<Lists: Run<Distances>>> Analysis<S> for ShortestPaths {
    maintained!(Distances, Reach<f64>, |changed| 8.0 * changed);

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

impl<T: Copy + Default> Patched<T> for Reach<T> {
    fn take_in(&mut self, patch: VertexPatch<T>, _: usize) {
        self.distances.patch(patch);
    }
}
