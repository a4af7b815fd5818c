//! The net effect of a batch on a graph: in slots for the back end, and in ids for users.

use hypertide_core::Vertex;
use hypertide_core::backend::{EdgeChange, EdgeEdits, Edit, Unexpected};

use crate::change::{Effect, Parts};

/// A slot, and the vertex in it.
pub(super) type Placed = (u32, Vertex);

/// The net effect of a batch on a graph, in slots. No slot is both freed and taken.
#[derive(Debug)]
pub struct EdgePlan {
    pub(super) directed: bool,
    /// The number of slots afterwards.
    pub(crate) slots: usize,
    pub(super) added_vertices: Vec<Placed>,
    /// All their edges are among `changes`.
    pub(super) removed_vertices: Vec<Placed>,
    /// The edges that change, by ascending ends.
    pub(crate) changes: Vec<EdgeChange>,
}

impl EdgePlan {
    /// The slots of the vertices that come, and of those that go.
    pub(crate) fn moved_slots(&self) -> [Vec<u32>; 2] {
        [&self.added_vertices, &self.removed_vertices].map(|vertices| vertices.iter().map(|&(slot, _)| slot).collect())
    }
}

impl Effect for EdgePlan {
    fn vertex_slots(&self) -> Vec<u32> {
        self.changes.iter().flat_map(|change| change.ends).collect()
    }

    fn translate(&self, id: &dyn Fn(u32) -> Vertex) -> Parts {
        let named = |change: &EdgeChange| EdgeChange { ends: ordered(change.ends.map(id), self.directed), ..*change };
        let (added_vertices, removed_vertices) = (ids(&self.added_vertices), ids(&self.removed_vertices));
        Parts {
            added_vertices,
            removed_vertices,
            hyperedges: Vec::new(),
            edges: self.changes.iter().map(named).collect(),
        }
    }
}

/// Edits that went to the store without a plan, because no result was tracked and no vertex was deleted.
pub(super) struct Unplanned {
    pub(super) edits: EdgeEdits,
    pub(super) unexpected: Vec<Unexpected>,
    pub(super) added_vertices: Vec<Placed>,
}

impl Effect for Unplanned {
    fn vertex_slots(&self) -> Vec<u32> {
        self.edits.ends.as_flattened().to_vec()
    }

    fn translate(&self, id: &dyn Fn(u32) -> Vertex) -> Parts {
        let edits = &self.edits;
        let mut found = Vec::from_iter(edits.kinds.iter().map(|kind| kind.expected()));
        self.unexpected.iter().for_each(|&(index, weight)| found[index] = weight);
        let mut events = Vec::from_iter(edits.ends.iter().map(|ends| ordered(ends.map(id), edits.directed)).zip(0..));
        events.sort_unstable();
        let net = |run: &[([Vertex; 2], usize)]| {
            let (indices, (ends, first)) = (run.iter().map(|&(_, index)| index), run[0]);
            // Repeated insertions, or deletions, of an edge may have been applied in any order. The one that took
            // effect, if any did, saw the edge as it was before the batch.
            let kind = edits.kinds[first];
            let commute = kind != Edit::Set && indices.clone().all(|index| edits.kinds[index] == kind);
            let took_effect = |&index: &usize| commute && found[index].is_some() == (kind == Edit::Delete);
            let before = found[indices.clone().find(took_effect).unwrap_or(first)];
            let after = indices.fold(before, |weight, index| edits.outcome(index, weight));
            (before != after).then_some(EdgeChange { ends, before, after })
        };
        let edges = events.chunk_by(|one, next| one.0 == next.0).filter_map(net).collect();
        Parts { added_vertices: ids(&self.added_vertices), edges, ..Parts::default() }
    }
}

/// The ends of an edge, with the lower one first unless the graph is directed.
#[inline]
pub(super) fn ordered([from, to]: [u32; 2], directed: bool) -> [u32; 2] {
    if directed || from < to { [from, to] } else { [to, from] }
}

fn ids(vertices: &[Placed]) -> Vec<Vertex> {
    vertices.iter().map(|&(_, vertex)| vertex).collect()
}
