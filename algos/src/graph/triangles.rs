//! A graph's triangles, in all and at each vertex.

use hypertide_core::backend::{Link, TriangleKernels};
use hypertide_core::{Backend, Monitor, Result, Vertex};

use super::{EdgePlan, Graph};
use crate::{Analysis, PerVertex, Repair, Transaction, VertexPatch};

/// A changed edge costs a repair about as much as this many edges cost a count.
const COST: f64 = 6.0;

/// The triples of vertices that edges join pairwise, whatever their direction.
///
/// A count takes O(m^1.5) for m edges. A repair intersects the neighbours of each changed edge's ends.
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
#[derive(Debug)]
pub struct Tally {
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
    fn new<B: Backend>(graph: &Graph<B>, counts: Vec<u64>) -> Self {
        let corners = counts.iter().map(|&count| u128::from(count)).sum();
        Self { counts: PerVertex::new(graph.vertex_map(), counts), corners }
    }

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
    type State = Tally;

    fn compute(&self, graph: &Graph<B>, monitor: &Monitor) -> Result<TriangleCounts> {
        Ok(TriangleCounts::new(graph, graph.edges.triangles(monitor)?))
    }

    fn start(&self, graph: &Graph<B>, monitor: &Monitor) -> Result<(TriangleCounts, Tally)> {
        let counts = graph.edges.triangles(monitor)?;
        Ok((TriangleCounts::new(graph, counts.clone()), Tally { counts, touched: Vec::new() }))
    }

    fn repair_share(&self, graph: &Graph<B>, plan: &EdgePlan) -> Result<f64> {
        let share = COST * plan.changes.len() as f64 / graph.volume().max(1) as f64;
        Ok(if B::Edges::MENDS { share } else { f64::INFINITY })
    }
}

/// The pairs whose triangles to count on the side of a batch where the edges with `only_here` are there.
/// In a directed graph an edge the other way may keep a pair joined, so both sides count all changed pairs.
fn pairs(directed: bool, plan: &EdgePlan, only_here: impl Fn(&Link) -> bool) -> Vec<[u32; 2]> {
    let counts = |link: &&Link| if directed { link.before.is_some() != link.after.is_some() } else { only_here(link) };
    let ends = plan.changes.iter().filter(counts).map(|link| link.ends);
    let mut pairs: Vec<[u32; 2]> = ends.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

impl<B: Backend<Edges: TriangleKernels>> Repair<Graph<B>, TriangleCounts> for Tally {
    type Patch = VertexPatch<u64>;

    fn before(&mut self, graph: &Graph<B>, plan: &EdgePlan, monitor: &Monitor) -> Result<()> {
        let going = pairs(graph.directed, plan, |link| link.after.is_none());
        for (slot, count) in graph.edges.triangles_on(&going, monitor)? {
            self.counts[slot as usize] -= count;
            self.touched.push(slot);
        }
        Ok(())
    }

    fn after(&mut self, graph: &Graph<B>, plan: &EdgePlan, monitor: &Monitor) -> Result<VertexPatch<u64>> {
        self.counts.resize(plan.slots, 0);
        let come = pairs(graph.directed, plan, |link| link.before.is_none());
        for (slot, count) in graph.edges.triangles_on(&come, monitor)? {
            self.counts[slot as usize] += count;
            self.touched.push(slot);
        }
        let values = self.touched.drain(..).map(|slot| (slot, self.counts[slot as usize])).collect();
        let [added, removed] = plan.vertex_slots();
        Ok(VertexPatch::new(graph.vertex_map(), &added, &removed, values))
    }

    fn patch(output: &mut TriangleCounts, patch: VertexPatch<u64>) {
        let TriangleCounts { counts, corners } = output;
        let wide = |count: Option<u64>| u128::from(count.unwrap_or(0));
        counts.patch_watched(patch, |old, new| *corners = *corners + wide(new) - wide(old));
    }
}
