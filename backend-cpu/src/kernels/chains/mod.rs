//! Overlaps between hyperedges or vertices: the overlap graph, its chains, and the s-line graph.

mod layout;
mod line_graph;

use std::sync::Arc;

use hypertide_core::backend::{ChainKernels, Chains, Overlaps, Side};
use hypertide_core::{Lists, Monitor, Result};

use crate::schedule::{OverlapGraph, heaviest};
use crate::stores::Incidence;

impl Incidence {
    /// Returns the lists of the vertices and those of the hyperedges, without gaps or pointers.
    fn flat(&self) -> [Lists; 2] {
        [&self.holders, &self.members].map(|lists| lists.read_all())
    }

    /// Returns the lists of one side, and those of the other.
    fn seen_from(&self, side: Side) -> [Lists; 2] {
        let [vertices, hyperedges] = self.flat();
        if side == Side::Vertices { [vertices, hyperedges] } else { [hyperedges, vertices] }
    }
}

impl ChainKernels for Incidence {
    fn overlaps(&self, side: Side, chains: Chains) -> Result<Overlaps> {
        let [own, far] = self.seen_from(side);
        Ok(heaviest(&own, &far, chains))
    }

    fn chains(&self, side: Side, chains: Chains, active: &[u32]) -> Result<Lists> {
        let [own, far] = self.seen_from(side);
        Ok(OverlapGraph::new(&own, &far, chains).chains(active))
    }

    fn chain_order(&self, chains: Chains) -> Result<[Vec<u32>; 2]> {
        Ok(layout::chain_order(self.flat(), chains))
    }

    fn schedule(&mut self, chains: Option<Chains>) -> Result<()> {
        self.schedule.overlaps = chains.map(|chains| {
            let [vertices, hyperedges] = &self.flat();
            Arc::new([OverlapGraph::new(vertices, hyperedges, chains), OverlapGraph::new(hyperedges, vertices, chains)])
        });
        Ok(())
    }

    fn s_line_graph(&self, s: u32, limit: usize, monitor: &Monitor) -> Result<Option<Vec<[u32; 3]>>> {
        let [holders, members] = &self.flat();
        line_graph::pairs(members, holders, s, limit, monitor)
    }
}
