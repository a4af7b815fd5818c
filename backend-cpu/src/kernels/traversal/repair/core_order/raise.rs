//! After insertions, a sweep along each level takes each vertex that leads too many edges out as a candidate, and hands
//! its edges to their next vertices. One that stays ends the edges that it is handed, which may evict candidates: they
//! return to the order behind it. Those that are left when the level ends rise to the front of the next.
//!
//! Of a vertex in another level, a sweep reads only the core number. And a vertex that comes to the front of a level
//! leads the edges that it had before, so it takes none from the others there. So all levels are swept side by side,
//! and a vertex that still leads too many edges in its new level starts a sweep in the next round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypertide_core::backend::EdgeChange;
use hypertide_core::{Monitor, NONE, Result};

use super::edges::{IncidentEdges, visit_changed};
use super::{Cell, CoreOrder, GAP, Role};
use crate::engine::Net;
use crate::parallel::{Pool, is_shared, sort_unstable_by_key};
use crate::stores::Adjacency;

/// The pass along one level. It writes only the cells of that level.
struct Sweep<'a, A> {
    order: &'a CoreOrder,
    edges: IncidentEdges<'a, A>,
    level: u32,
    /// The vertices to come, each as its place and its slot, with an edge that it is handed or with [`NONE`].
    ahead: BinaryHeap<Reverse<(i64, u32, u32)>>,
    open: Vec<u32>,
    /// The highest place that has been given to an evicted candidate.
    back: i64,
}

impl CoreOrder {
    /// Gives each edge that has come to its first vertex, and returns the vertices that then lead too many.
    pub(super) fn strengthened_by<A: Adjacency>(&self, net: &Net<A>, changes: &[EdgeChange]) -> Vec<u32> {
        let shared = is_shared(changes.len());
        visit_changed(net, changes, true, |vertices, strong| {
            if let Some((core, _, first)) = vertices.iter().map(|&vertex| self.position(vertex)).min() {
                let before = self.cell(first).leads.update(shared, |leads| leads.saturating_add(1));
                strong.extend((before >= core).then_some(first));
            }
        })
    }

    /// Sweeps the levels of these vertices, notes those that rise in `changed`, and returns those that may rise again.
    pub(super) fn raise<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        mut strong: Vec<u32>,
        changed: &mut Vec<u32>,
        monitor: &Monitor,
    ) -> Result<Vec<u32>> {
        let core = |vertex: &u32| self.cell(*vertex).core;
        // The high levels have the longest sweeps, so they start first.
        sort_unstable_by_key(&mut strong, |vertex| Reverse(core(vertex)));
        let levels = Vec::from_iter(strong.chunk_by(|a, b| core(a) == core(b)));
        let cost = |at: usize| levels[at].len() as u64 * (1000 + 200 * u64::from(core(&levels[at][0])));
        let parts = Pool::default().run(levels.len(), cost, monitor, |(), part| {
            let (edges, ahead, open) = (IncidentEdges::new(net, monitor), BinaryHeap::new(), Vec::new());
            let (mut sweep, mut rising) = (Sweep { order: self, edges, level: 0, ahead, open, back: 0 }, Vec::new());
            levels[part].iter().try_for_each(|starts| sweep.run(starts, &mut rising))?;
            Ok((rising, sweep.back))
        })?;
        let mut next = Vec::new();
        for (rising, back) in parts {
            self.back = self.back.max(back);
            for &vertex in rising.iter().rev() {
                self.front -= GAP;
                let cell = &mut self.cells[vertex as usize];
                *cell = Cell::new(self.front, cell.core + 1, cell.leads.get(), cell.leads.get());
                next.extend((cell.leads.get() > cell.core).then_some(vertex));
            }
            changed.extend(rising);
        }
        Ok(next)
    }
}

impl<A: Adjacency> Sweep<'_, A> {
    /// Sweeps the level of these vertices, and appends the candidates that are left, in their order.
    fn run(&mut self, starts: &[u32], rising: &mut Vec<u32>) -> Result<()> {
        let (order, mut candidates) = (self.order, Vec::new());
        self.level = order.cell(starts[0]).core;
        self.ahead.extend(starts.iter().map(|&vertex| Reverse((order.cell(vertex).place.get(), vertex, NONE))));
        while let Some(&Reverse((place, vertex, _))) = self.ahead.peek() {
            candidates.extend(self.step(place, vertex)?.then_some(vertex));
        }
        rising.extend(candidates.into_iter().filter(|&vertex| order.cell(vertex).is(Role::Candidate)));
        Ok(())
    }

    /// Takes the sweep past its next vertex, and returns whether that becomes a candidate.
    fn step(&mut self, place: i64, vertex: u32) -> Result<bool> {
        let Self { order, ref mut edges, level, ref mut ahead, ref mut open, ref mut back } = *self;
        edges.names.clear();
        while let Some(&Reverse((.., edge))) = ahead.peek().filter(|next| (next.0.0, next.0.1) == (place, vertex)) {
            edges.names.extend((edge != NONE).then_some(edge));
            ahead.pop();
        }
        let is_ahead = |&other: &u32| {
            let cell = order.cell(other);
            cell.core > level
                || cell.core == level && (!cell.is(Role::Settled) || (cell.place.get(), other) > (place, vertex))
        };
        let mut find_open = |edges: &mut IncidentEdges<'_, A>| -> Result<u32> {
            open.clear();
            edges.for_each(vertex, |edge, others| open.extend(others.iter().all(is_ahead).then_some(edge)))?;
            Ok(open.len() as u32)
        };
        // The edges that it is handed are enough to go by while its bound leaves room for them.
        let cell = order.cell(vertex);
        let mut leads = cell.leads.get().saturating_add(find_open(edges)?);
        if cell.is(Role::Evicted) || leads > level {
            edges.select_all(vertex);
            leads = find_open(edges)?;
        }
        let (rises, is_graph) = (leads > level, edges.is_graph());
        cell.leads.set(leads);
        cell.set_role(if rises { Role::Candidate } else { Role::Settled });
        std::mem::swap(&mut edges.names, open);
        edges.for_each(vertex, |edge, others| {
            let peers = others.iter().map(|&other| (order.cell(other), other)).filter(|(cell, _)| cell.core == level);
            if rises {
                let settled = peers.filter(|(cell, _)| cell.is(Role::Settled));
                let next = settled.map(|(cell, other)| (cell.place.get(), other)).min();
                let name = if is_graph { vertex } else { edge };
                return ahead.extend(next.map(|(place, other)| Reverse((place, other, name))));
            }
            for (cell, other) in peers.filter(|(cell, _)| cell.is(Role::Candidate)) {
                cell.leads.set(cell.leads.get() - 1);
                if cell.leads.get() <= level {
                    cell.set_role(Role::Evicted);
                    cell.place.set(place + 1);
                    ahead.push(Reverse((place + 1, other, NONE)));
                    *back = (*back).max(place + 1);
                }
            }
        })?;
        Ok(rises)
    }
}
