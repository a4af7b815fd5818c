//! After deletions, each vertex whose support may be too small sinks to its h-index, and goes to the end of that level.
//!
//! The weak vertices of a round take that step at once, so each may count edges that another is taking away. A vertex
//! that sinks therefore also charges those edges to its weak neighbours, whose new supports stay lower bounds.

use hypertide_core::backend::EdgeChange;
use hypertide_core::{Monitor, Result};

use super::edges::{IncidentEdges, visit_changed};
use super::{Cell, CoreOrder, GAP, Role};
use crate::engine::Net;
use crate::parallel::{Pool, is_shared};
use crate::stores::Adjacency;

/// What the h-index step has found for a vertex.
struct Step {
    vertex: u32,
    core: u32,
    /// The numbers of its edges whose other vertices all have at least that core number, and all a higher one.
    support: u32,
    above: u32,
}

impl CoreOrder {
    /// Takes the edges that have gone off the supports, and returns the vertices that have become weak.
    pub(super) fn weakened_by<A: Adjacency>(&self, net: &Net<A>, changes: &[EdgeChange]) -> Vec<u32> {
        let shared = is_shared(changes.len());
        visit_changed(net, changes, false, |vertices, weak| {
            let least = self.least_core(vertices);
            vertices.iter().for_each(|&vertex| self.weaken(vertex, least, shared, weak));
        })
    }

    /// Runs a round at these distinct vertices, notes those that sink in `changed`, and returns the next weak ones.
    pub(super) fn lower<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        weak: &[u32],
        changed: &mut Vec<u32>,
        monitor: &Monitor,
    ) -> Result<Vec<u32>> {
        // During the round, the support of a weak vertex counts the edges that are charged to it.
        for cell in weak.iter().map(|&vertex| self.cell(vertex)) {
            cell.set_role(Role::Weak);
            cell.support.set(0);
        }
        let cost = |at: usize| 100 + 20 * net.around(0).map(|lists| lists.degree(weak[at]) as u64).sum::<u64>();
        let parts = Pool::default().run(weak.len(), cost, monitor, |counts, part| {
            let shared = part.len() < weak.len() && rayon::current_num_threads() > 1;
            let (mut edges, mut next) = (IncidentEdges::new(net, monitor), Vec::new());
            let steps = weak[part].iter().map(|&vertex| self.step_down(vertex, &mut edges, counts, shared, &mut next));
            Ok((steps.collect::<Result<Vec<_>>>()?, next))
        })?;
        let mut next = Vec::new();
        for (steps, weakened) in parts {
            next.extend(weakened);
            for Step { vertex, core, support, above } in steps {
                let cell = &mut self.cells[vertex as usize];
                let support = support.saturating_sub(cell.support.get());
                if core < cell.core {
                    self.back += GAP;
                    *cell = Cell::new(self.back, core, support, above);
                    changed.push(vertex);
                } else {
                    *cell = Cell::new(cell.place.get(), core, support, cell.leads.get());
                }
                next.extend((support < core).then_some(vertex));
            }
        }
        Ok(next)
    }

    #[inline]
    fn least_core(&self, vertices: &[u32]) -> u32 {
        vertices.iter().map(|&vertex| self.cell(vertex).core).min().unwrap_or(u32::MAX)
    }

    /// Takes an edge from a vertex's support, if its number is `core`.
    #[inline]
    fn weaken(&self, vertex: u32, core: u32, shared: bool, weak: &mut Vec<u32>) {
        let cell = self.cell(vertex);
        if cell.core == core && core > 0 && cell.support.update(shared, |support| support.saturating_sub(1)) == core {
            weak.push(vertex);
        }
    }

    /// Finds a vertex's h-index. If that is below its number, its neighbours lose the edges that have counted on it.
    fn step_down<A: Adjacency>(
        &self,
        vertex: u32,
        edges: &mut IncidentEdges<'_, A>,
        [at_level, levels]: &mut [Vec<u32>; 2],
        shared: bool,
        weak: &mut Vec<u32>,
    ) -> Result<Step> {
        let old = self.cell(vertex).core;
        edges.select_all(vertex);
        levels.clear();
        edges.for_each(vertex, |_, others| levels.push(self.least_core(others).min(old)))?;
        at_level.clear();
        at_level.resize(old as usize + 1, 0);
        levels.iter().for_each(|&level| at_level[level as usize] += 1);
        let (mut core, mut above) = (old, 0);
        while above + at_level[core as usize] < core {
            (core, above) = (core - 1, above + at_level[core as usize]);
        }
        if core < old {
            let mut levels = levels.iter();
            edges.names.retain(|_| levels.next().is_some_and(|&level| level > core));
            edges.for_each(vertex, |_, others| {
                let least = self.least_core(others).min(old);
                for &other in others {
                    if self.cell(other).is(Role::Weak) {
                        self.cell(other).support.add(1, shared);
                    } else {
                        self.weaken(other, least, shared, weak);
                    }
                }
            })?;
        }
        Ok(Step { vertex, core, support: above + at_level[core as usize], above })
    }
}
