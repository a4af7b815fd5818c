//! A graph's triangles, in all and at each vertex.

use hypertide_core::backend::{EdgeChange, TriangleKernels, ValuePatch};
use hypertide_core::{Backend, Monitor, Outcome, Result, Vertex};

use super::{EdgePlan, Graph};
use crate::{Analysis, Patch, PerVertex, Repair, Repaired, Started, Transaction, VertexPatch};

/// A changed edge costs a repair about as much as this many edges cost a count.
const COST: f64 = 6.0;

/// The triples of vertices that edges join pairwise, whatever their direction.
///
/// # Cost
/// A count takes O(m^1.5) for m edges. A repair intersects the neighbours of each changed edge's two ends.
///
/// # Errors
/// It has no errors of its own.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Graph, Triangles};
///
/// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1], [3, 4], [4, 1]])?;
/// let triangles = graph.compute(Triangles::new())?;
/// assert_eq!((triangles.total(), triangles.get(1), triangles.get(2)), (2, Some(2), Some(1)));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Triangles;

/// How many triangles there are, and how many each vertex is in.
#[derive(Clone, Debug)]
pub struct TriangleCounts {
    counts: PerVertex<u64>,
    /// The sum of `counts`.
    corners: u128,
}

/// The counts by slot, to which a repair adds.
struct TriangleRepair {
    counts: Vec<u64>,
    /// The slots whose counts the batch has changed so far.
    touched: Vec<u32>,
}

impl Triangles {
    /// The triangles.
    pub fn new() -> Self {
        Self
    }
}

impl TriangleCounts {
    /// The number of triangles.
    pub fn total(&self) -> u128 {
        self.corners / 3
    }

    /// How many triangles a vertex is in, if it exists.
    pub fn get(&self, vertex: Vertex) -> Option<u64> {
        self.counts.get(vertex)
    }

    /// Each vertex with its number of triangles, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u64)> + Clone + '_ {
        self.counts.iter()
    }
}

impl<B: Backend<Edges: TriangleKernels>> Analysis<Graph<B>> for Triangles {
    type Output = TriangleCounts;

    fn compute(&self, graph: &Graph<B>, monitor: &Monitor) -> Result<TriangleCounts> {
        Ok(self.start(graph, false, monitor)?.0)
    }

    fn start(&self, graph: &Graph<B>, prepare: bool, monitor: &Monitor) -> Started<Graph<B>, TriangleCounts> {
        let counts = graph.edges.triangles(monitor)?;
        let repair = prepare.then(|| Box::new(TriangleRepair { counts: counts.clone(), touched: Vec::new() }) as _);
        let corners = counts.iter().map(|&count| u128::from(count)).sum();
        Ok((TriangleCounts { counts: PerVertex::new(graph.vertex_map(), counts), corners }, repair))
    }

    fn repair_share(&self, graph: &Graph<B>, plan: &EdgePlan) -> f64 {
        COST * plan.changes.len() as f64 / graph.volume().max(1) as f64
    }
}

/// The pairs whose triangles to count on the side of a batch where the edges with `only_here` are there.
/// In a directed graph an edge the other way may keep a pair joined, so both sides count all changed pairs.
fn pairs(directed: bool, plan: &EdgePlan, only_here: impl Fn(&EdgeChange) -> bool) -> Vec<[u32; 2]> {
    let counts =
        |edge: &&EdgeChange| if directed { edge.before.is_some() != edge.after.is_some() } else { only_here(edge) };
    let ends = plan.changes.iter().filter(counts).map(|edge| edge.ends);
    let mut pairs: Vec<[u32; 2]> = ends.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

impl<B: Backend<Edges: TriangleKernels>> Repair<Graph<B>, TriangleCounts> for TriangleRepair {
    fn before(&mut self, graph: &Graph<B>, plan: &EdgePlan, monitor: &Monitor) -> Result<bool> {
        let going = pairs(graph.directed, plan, |edge| edge.after.is_none());
        for (slot, count) in graph.edges.triangles_on(&going, monitor)? {
            self.counts[slot as usize] -= count;
            self.touched.push(slot);
        }
        Ok(true)
    }

    fn after(&mut self, graph: &Graph<B>, plan: &EdgePlan, monitor: &Monitor) -> Repaired<TriangleCounts> {
        self.counts.resize(plan.slots, 0);
        let come = pairs(graph.directed, plan, |edge| edge.before.is_none());
        for (slot, count) in graph.edges.triangles_on(&come, monitor)? {
            self.counts[slot as usize] += count;
            self.touched.push(slot);
        }
        let values = self.touched.drain(..).map(|slot| (slot, self.counts[slot as usize])).collect();
        let [added, removed] = plan.moved_slots();
        let patch = VertexPatch::new(graph.vertex_map(), &added, &removed, ValuePatch { values, rounds: 0 });
        Ok(Outcome::Done(Patch::new(move |TriangleCounts { counts, corners }| {
            let wide = |count: Option<u64>| u128::from(count.unwrap_or(0));
            counts.patch_watched(patch, |old, new| *corners = *corners + wide(new) - wide(old));
        })))
    }
}
