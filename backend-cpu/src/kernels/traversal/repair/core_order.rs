//! Core numbers, kept with an order in which the vertices could be peeled; after Zhang, Yu, Zhang and
//! Qin's "A Fast Order-Based Approach for Core Maintenance", here for batches and for hyperedges.
//!
//! Two facts prove the numbers. Each vertex has as many edges as its number that lie wholly among vertices of no lower
//! number; and it is the first, in the order, of no more edges than that. Deletions can break the first, and lower
//! vertices to their h-index. Insertions can break the second. Then a sweep along the order takes each vertex with too
//! many edges out as a candidate, and hands its edges to their next vertices. One that stays ends the edges that it is
//! handed, which may evict candidates: they return to the order behind it. Those that are left when a level ends rise
//! to the front of the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypertide_core::backend::{Delta, EdgeChange, ValuePatch};
use hypertide_core::{NONE, Result};

use super::super::peeling::Peeler;
use super::{Meter, comes, goes};
use crate::engine::Net;
use crate::memory::prefetch;
use crate::stores::Adjacency;

/// The room between two places, into which evicted candidates return. Equal places do no harm.
const GAP: i64 = 256;

/// A vertex's core number, place and slot: where it is in the order.
type Position = (u32, i64, u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Role {
    #[default]
    InOrder,
    Candidate,
    /// A candidate that will return to the order when the sweep reaches its place.
    Evicted,
}

/// The two counts are bounds, and are made exact only when they no longer prove anything.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    place: i64,
    core: u32,
    /// A lower bound on the number of its edges that have no vertex of a lower core number.
    support: u32,
    /// An upper bound on the number of edges of which it is the first. For a candidate, it counts those that have not
    /// ended.
    leads: u32,
    role: Role,
}

#[derive(Debug)]
pub(crate) struct CoreOrder {
    cells: Vec<Cell>,
    /// No place lies outside these.
    front: i64,
    back: i64,
}

/// Vertices by position, each with an edge that it is handed or with [`NONE`].
type Sweep = BinaryHeap<Reverse<(Position, u32)>>;

/// Reads a vertex's edges, each named by its hyperedge or by its other end.
struct IncidentEdges<'a, A> {
    net: &'a Net<'a, A>,
    names: Vec<u32>,
    others: Vec<u32>,
}

impl<A: Adjacency> IncidentEdges<'_, A> {
    fn select_all(&mut self, vertex: u32) {
        self.names.clear();
        self.net.around(0).for_each(|lists| lists.for_each_run(vertex, |run| self.names.extend_from_slice(run)));
    }

    /// Calls `visit` with the name and the other vertices of each edge that is selected.
    #[inline]
    fn for_each(&mut self, vertex: u32, meter: &mut Meter<'_>, mut visit: impl FnMut(u32, &[u32])) -> Result<()> {
        let (Self { net, names, others }, mut pins) = (self, 0);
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

impl CoreOrder {
    pub(crate) fn new<A: Adjacency>(_: &Net<A>, mut peeler: Peeler) -> (Vec<u32>, Self) {
        let (order, cores) = (std::mem::take(&mut peeler.order), peeler.finish());
        let mut cells: Vec<Cell> =
            cores.iter().map(|&core| Cell { core, support: core, leads: core, ..Cell::default() }).collect();
        order.iter().zip(0..).for_each(|(&vertex, at)| cells[vertex as usize].place = at * GAP);
        (cores, Self { cells, front: 0, back: order.len() as i64 * GAP })
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<ValuePatch<u32>> {
        self.cells.resize(net.nodes(0), Cell::default());
        delta.edges.iter().take(256).for_each(|edge| prefetch(&self.cells, edge.ends[0] as usize));
        let (mut changed, mut weak) = (delta.added_vertices.clone(), Vec::new());
        let edges = &mut IncidentEdges { net, names: Vec::new(), others: Vec::new() };
        for_each_changed(net, &delta.edges, false, |vertices| {
            let least = self.least_core(vertices);
            vertices.iter().for_each(|&vertex| self.weaken(vertex, least, &mut weak));
        });
        while let Some(vertex) = weak.pop() {
            if self.lower(edges, vertex, &mut weak, meter)? {
                changed.push(vertex);
            }
        }
        let mut sweep = Sweep::new();
        for_each_changed(net, &delta.edges, true, |vertices| {
            if let Some(first) = vertices.iter().map(|&vertex| self.position(vertex)).min() {
                let cell = &mut self.cells[first.2 as usize];
                cell.leads = cell.leads.saturating_add(1);
                sweep.extend((cell.leads > cell.core).then_some(Reverse((first, NONE))));
            }
        });
        while let Some(&Reverse(((level, ..), _))) = sweep.peek() {
            let mut candidates = Vec::new();
            while sweep.peek().is_some_and(|Reverse(((core, ..), _))| *core == level) {
                candidates.extend(self.step(edges, &mut sweep, meter)?);
            }
            candidates.retain(|&vertex| self.cells[vertex as usize].role == Role::Candidate);
            for &vertex in candidates.iter().rev() {
                self.front -= GAP;
                let (cell, core) = (&mut self.cells[vertex as usize], level + 1);
                *cell = Cell { place: self.front, core, support: cell.leads, leads: cell.leads, role: Role::InOrder };
                sweep.extend((cell.leads > core).then_some(Reverse(((core, self.front, vertex), NONE))));
            }
            changed.append(&mut candidates);
        }
        Ok(ValuePatch {
            values: changed.iter().map(|&slot| (slot, self.cells[slot as usize].core)).collect(),
            rounds: 0,
        })
    }

    #[inline]
    fn position(&self, vertex: u32) -> Position {
        let cell = &self.cells[vertex as usize];
        (cell.core, cell.place, vertex)
    }

    #[inline]
    fn least_core(&self, vertices: &[u32]) -> u32 {
        vertices.iter().map(|&vertex| self.cells[vertex as usize].core).min().unwrap_or(u32::MAX)
    }

    /// Takes an edge from a vertex's support, if its number is `core`.
    #[inline]
    fn weaken(&mut self, vertex: u32, core: u32, weak: &mut Vec<u32>) {
        let cell = &mut self.cells[vertex as usize];
        if cell.core == core && core > 0 {
            weak.extend((cell.support == core).then_some(vertex));
            cell.support = cell.support.saturating_sub(1);
        }
    }

    /// Counts a vertex's support, lowers it to its h-index, and says whether that changed it.
    fn lower<A: Adjacency>(
        &mut self,
        edges: &mut IncidentEdges<'_, A>,
        vertex: u32,
        weak: &mut Vec<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let old = self.cells[vertex as usize].core;
        let mut at_level = vec![0; old as usize + 1];
        edges.select_all(vertex);
        edges.for_each(vertex, meter, |_, others| at_level[self.least_core(others).min(old) as usize] += 1)?;
        let (mut core, mut above) = (old, 0);
        while above + at_level[core as usize] < core {
            (core, above) = (core - 1, above + at_level[core as usize]);
        }
        let support = above + at_level[core as usize];
        if core == old {
            self.cells[vertex as usize].support = support;
            return Ok(false);
        }
        self.back += GAP;
        self.cells[vertex as usize] = Cell { place: self.back, core, support, leads: above, role: Role::InOrder };
        edges.for_each(vertex, meter, |_, others| {
            let least = self.least_core(others);
            if core < least && least <= old {
                others.iter().for_each(|&other| self.weaken(other, least, weak));
            }
        })?;
        Ok(true)
    }

    /// Takes the sweep past its next vertex, and returns it if it becomes a candidate.
    fn step<A: Adjacency>(
        &mut self,
        edges: &mut IncidentEdges<'_, A>,
        sweep: &mut Sweep,
        meter: &mut Meter<'_>,
    ) -> Result<Option<u32>> {
        let Some(&Reverse((here @ (level, place, vertex), _))) = sweep.peek() else { return Ok(None) };
        edges.names.clear();
        while let Some(&Reverse((_, edge))) = sweep.peek().filter(|Reverse((position, _))| *position == here) {
            edges.names.extend((edge != NONE).then_some(edge));
            sweep.pop();
        }
        let Cell { mut leads, role, .. } = self.cells[vertex as usize];
        let is_open = |order: &Self, others: &[u32]| {
            let is_ahead =
                |&other: &u32| order.cells[other as usize].role != Role::InOrder || order.position(other) > here;
            others.iter().all(is_ahead)
        };
        let mut open = Vec::new();
        edges.for_each(vertex, meter, |edge, others| open.extend(is_open(self, others).then_some(edge)))?;
        // The edges that it is handed are enough to go by while its bound leaves room for them.
        if role == Role::Evicted || leads.saturating_add(open.len() as u32) > level {
            edges.select_all(vertex);
            (leads, open) = (0, Vec::new());
            edges.for_each(vertex, meter, |edge, others| open.extend(is_open(self, others).then_some(edge)))?;
        }
        leads += open.len() as u32;
        let (cell, rises) = (&mut self.cells[vertex as usize], leads > level);
        (cell.leads, cell.role) = (leads, if rises { Role::Candidate } else { Role::InOrder });
        edges.names = open;
        let is_graph = edges.net.sides == 1;
        edges.for_each(vertex, meter, |edge, others| {
            if rises {
                let in_order = others.iter().filter(|&&other| self.cells[other as usize].role == Role::InOrder);
                let next = in_order.map(|&other| self.position(other)).min().filter(|next| next.0 == level);
                let name = if is_graph { vertex } else { edge };
                return sweep.extend(next.map(|next| Reverse((next, name))));
            }
            for &other in others {
                let cell = &mut self.cells[other as usize];
                if cell.role == Role::Candidate {
                    cell.leads -= 1;
                    if cell.leads <= level {
                        (cell.role, cell.place) = (Role::Evicted, place + 1);
                        sweep.push(Reverse(((level, place + 1, other), NONE)));
                    }
                }
            }
        })?;
        self.back = self.back.max(place + 1);
        Ok(rises.then_some(vertex))
    }
}

/// Calls `visit` with the vertices of each edge or hyperedge that changed, as it was before or is `after`.
fn for_each_changed<A: Adjacency>(net: &Net<A>, changes: &[EdgeChange], after: bool, mut visit: impl FnMut(&[u32])) {
    if net.sides == 1 {
        return changes.iter().filter(if after { comes } else { goes }).for_each(|edge| visit(&edge.ends));
    }
    let mut vertices = Vec::new();
    for pins in changes.chunk_by(|a, b| a.ends[1] == b.ends[1]) {
        vertices.clear();
        net.ahead[1].for_each_run(pins[0].ends[1], |run| vertices.extend_from_slice(run));
        if !after {
            vertices.retain(|vertex| pins.binary_search_by_key(vertex, |pin| pin.ends[0]).is_err());
            vertices.extend(pins.iter().filter(goes).map(|pin| pin.ends[0]));
        }
        visit(&vertices);
    }
}
