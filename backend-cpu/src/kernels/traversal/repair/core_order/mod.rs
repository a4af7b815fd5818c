//! Core numbers, kept with an order in which the vertices could be peeled; after Zhang, Yu, Zhang and
//! Qin's "A Fast Order-Based Approach for Core Maintenance", here for batches, for hyperedges and for threads.
//!
//! Two facts prove the numbers. Each vertex has as many edges as its number that lie wholly among vertices of no lower
//! number; and it is the first, in the order, of no more edges than that. Deletions can break the first, which
//! [`lower`] restores. Insertions can break the second, which [`raise`] restores.
//!
//! Both go in rounds. The tasks of a round all read the core numbers from before it, and the new ones are written when
//! those tasks have ended.

mod edges;
mod lower;
mod raise;

use hypertide_core::Result;
use hypertide_core::backend::{Delta, ValuePatch};

use super::super::peeling::Peeler;
use super::Meter;
use crate::engine::Net;
use crate::parallel::map_indices;
use crate::parallel::sync::{SharedI64, SharedU32};
use crate::stores::Adjacency;

/// The room between two places, into which evicted candidates return. Equal places do no harm.
const GAP: i64 = 256;

/// A vertex's core number, place and slot: where it is in the order.
type Position = (u32, i64, u32);

/// What a vertex is in the current round. Between rounds each is `Settled`.
#[derive(Clone, Copy, Debug)]
enum Role {
    Settled,
    /// It takes the h-index step.
    Weak,
    /// It has left the order, and rises unless it is evicted.
    Candidate,
    /// A candidate that will return to the order when the sweep reaches its place.
    Evicted,
}

/// The two counts are bounds, and are made exact only when they no longer prove anything.
#[derive(Clone, Debug, Default)]
struct Cell {
    place: SharedI64,
    core: u32,
    /// A lower bound on the number of its edges that have no vertex of a lower core number.
    support: SharedU32,
    /// An upper bound on the number of edges of which it is the first. For a candidate, it counts those that have not
    /// ended.
    leads: SharedU32,
    role: SharedU32,
}

impl Cell {
    fn new(place: i64, core: u32, support: u32, leads: u32) -> Self {
        Self { place: place.into(), core, support: support.into(), leads: leads.into(), role: SharedU32::default() }
    }

    #[inline]
    fn is(&self, role: Role) -> bool {
        self.role.get() == role as u32
    }

    #[inline]
    fn set_role(&self, role: Role) {
        self.role.set(role as u32);
    }
}

#[derive(Debug)]
pub(crate) struct CoreOrder {
    cells: Vec<Cell>,
    /// No place lies outside these.
    front: i64,
    back: i64,
}

impl CoreOrder {
    pub(crate) fn new<A: Adjacency>(_: &Net<A>, mut peeler: Peeler) -> (Vec<u32>, Self) {
        let (order, cores) = (std::mem::take(&mut peeler.order), peeler.finish());
        let cells = map_indices(cores.len(), |at| Cell::new(0, cores[at], cores[at], cores[at]));
        map_indices(order.len(), |at| cells[order[at] as usize].place.set(at as i64 * GAP));
        (cores, Self { cells, front: 0, back: order.len() as i64 * GAP })
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<ValuePatch<u32>> {
        self.cells.resize(net.nodes(0), Cell::default());
        let mut changed = delta.added_vertices.clone();
        let mut weak = self.weakened_by(net, &delta.edges);
        while !weak.is_empty() {
            weak = self.lower(net, &weak, &mut changed, meter.monitor)?;
        }
        let mut strong = self.strengthened_by(net, &delta.edges);
        while !strong.is_empty() {
            strong = self.raise(net, strong, &mut changed, meter.monitor)?;
        }
        let values = map_indices(changed.len(), |at| (changed[at], self.cells[changed[at] as usize].core));
        Ok(ValuePatch { values, rounds: 0 })
    }

    #[inline]
    fn cell(&self, vertex: u32) -> &Cell {
        &self.cells[vertex as usize]
    }

    #[inline]
    fn position(&self, vertex: u32) -> Position {
        let cell = self.cell(vertex);
        (cell.core, cell.place.get(), vertex)
    }
}
