//! The edges of a graph or a hypergraph, each as its vertices.

use hypertide_core::backend::EdgeChange;
use hypertide_core::{Monitor, Result};

use crate::engine::Net;
use crate::kernels::traversal::repair::{Meter, comes, goes};
use crate::parallel::{emit_chunks, whole_groups};
use crate::stores::Adjacency;

/// Reads a vertex's edges, each named by its hyperedge or by its other end.
pub(super) struct IncidentEdges<'a, A> {
    net: &'a Net<'a, A>,
    meter: Meter<'a>,
    /// The edges that are selected.
    pub(super) names: Vec<u32>,
    others: Vec<u32>,
}

impl<'a, A: Adjacency> IncidentEdges<'a, A> {
    pub(super) fn new(net: &'a Net<'a, A>, monitor: &'a Monitor) -> Self {
        Self { net, meter: Meter::new(monitor), names: Vec::new(), others: Vec::new() }
    }

    pub(super) fn is_graph(&self) -> bool {
        self.net.sides == 1
    }

    pub(super) fn select_all(&mut self, vertex: u32) {
        self.names.clear();
        self.net.around(0).for_each(|lists| lists.for_each_run(vertex, |run| self.names.extend_from_slice(run)));
    }

    /// Calls `visit` with the name and the other vertices of each edge that is selected.
    #[inline]
    pub(super) fn for_each(&mut self, vertex: u32, mut visit: impl FnMut(u32, &[u32])) -> Result<()> {
        let (Self { net, meter, names, others }, mut pins) = (self, 0);
        if net.sides == 1 {
            names.iter().for_each(|&other| visit(other, &[other]));
        } else {
            net.ahead[1].visit_prefetching(names, |hyperedge| {
                others.clear();
                net.ahead[1].for_each(hyperedge, |other| others.extend((other != vertex).then_some(other)));
                pins += others.len();
                visit(hyperedge, others);
            });
        }
        meter.spend(names.len() + pins)
    }
}

/// Calls `visit` with the vertices of each edge or hyperedge that changed, as it was before or is `after`. Many changes
/// are shared among threads. Returns all that the visits append.
pub(super) fn visit_changed<A: Adjacency>(
    net: &Net<A>,
    changes: &[EdgeChange],
    after: bool,
    visit: impl Fn(&[u32], &mut Vec<u32>) + Sync,
) -> Vec<u32> {
    let hyperedge = |pin: &EdgeChange| pin.ends[1];
    emit_chunks(changes.len(), |part, found| {
        if net.sides == 1 {
            let edges = changes[part].iter().filter(if after { comes } else { goes });
            return edges.for_each(|edge| visit(&edge.ends, found));
        }
        let mut vertices = Vec::new();
        for pins in changes[whole_groups(changes, part, hyperedge)].chunk_by(|a, b| hyperedge(a) == hyperedge(b)) {
            vertices.clear();
            net.ahead[1].for_each_run(pins[0].ends[1], |run| vertices.extend_from_slice(run));
            if !after {
                vertices.retain(|vertex| pins.binary_search_by_key(vertex, |pin| pin.ends[0]).is_err());
                vertices.extend(pins.iter().filter(goes).map(|pin| pin.ends[0]));
            }
            visit(&vertices, found);
        }
    })
}
