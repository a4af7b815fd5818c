//! Brandes' dependencies.
//!
//! After a search has found the levels, both passes are plain sums over whole lists, with no test of
//! a neighbour's level: a value is written only when its level is done, so every neighbour that must not
//! count still holds zero.

use hypertide_core::backend::Dependencies;
use hypertide_core::{Error, Result};
use parking_lot::Mutex;
use rayon::prelude::*;

use super::levels::Seen;
use crate::engine::{Adjacency, Net, rounds};
use crate::parallel::CHUNK;

/// Sums of dependencies under way.
#[derive(Debug)]
pub struct Brandes {
    vertices: usize,
    /// One for each source that has been worked on at the same time as others.
    idle: Mutex<Vec<Worker>>,
}

#[derive(Debug)]
struct Worker {
    /// Clear between sources.
    seen: Seen,
    /// By side, zero between sources: first the paths to each node, then what it hands back for each path.
    flow: Vec<Vec<f64>>,
    sums: Vec<f64>,
}

impl Brandes {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Dependencies) -> Result<Self> {
        Ok(Self { vertices: net.nodes(0), idle: Mutex::default() })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, sources: Vec<u32>) -> Result<()> {
        sources.into_par_iter().try_for_each(|source| {
            let idle = self.idle.lock().pop();
            let mut worker = idle.unwrap_or_else(|| Worker {
                seen: Seen::new(net),
                flow: net.for_each_side(|nodes| vec![0.0; nodes]),
                sums: vec![0.0; self.vertices],
            });
            worker.add(net, source)?;
            self.idle.lock().push(worker);
            Ok(())
        })
    }

    pub(super) fn finish(self) -> Vec<f64> {
        let add = |mut sums: Vec<f64>, more: Vec<f64>| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            sums
        };
        let sums = self.idle.into_inner().into_iter().map(|worker| worker.sums);
        sums.reduce(add).unwrap_or_else(|| vec![0.0; self.vertices])
    }
}

fn gather_all<A: Adjacency>(lists: &A, nodes: &[u32], values: &[f64]) -> Vec<f64> {
    rounds::sparse(lists, nodes, |node, sums| sums.push(lists.gather(node, values)))
}

impl Worker {
    fn add<A: Adjacency>(&mut self, net: &Net<A>, source: u32) -> Result<()> {
        // For each hop, its nodes and the number of shortest paths to each.
        let mut levels = Vec::new();
        let (mut nodes, mut paths) = (vec![source], vec![1.0]);
        self.seen.flip(0, &nodes);
        while !nodes.is_empty() {
            let side = levels.len() % net.sides;
            nodes.iter().zip(&paths).for_each(|(&node, &paths)| self.flow[side][node as usize] = paths);
            let mut found = self.seen.expand(net, side, &nodes);
            if found.len() > CHUNK {
                found.sort_unstable();
            }
            let counts = gather_all(net.behind[net.next(side)], &found, &self.flow[side]);
            if counts.contains(&f64::INFINITY) {
                return Err(Error::Overflow("more shortest paths than a 64-bit float can count"));
            }
            levels.push((std::mem::replace(&mut nodes, found), std::mem::replace(&mut paths, counts)));
        }
        self.clear_flow(&levels);
        for (hop, (nodes, paths)) in levels.iter().enumerate().skip(1).rev() {
            let side = hop % net.sides;
            let handed = gather_all(net.ahead[side], nodes, &self.flow[net.next(side)]);
            for ((&node, paths), handed) in nodes.iter().zip(paths).zip(handed) {
                // Only vertices are ends of paths.
                self.flow[side][node as usize] = if side == 0 { handed + 1.0 / paths } else { handed };
                if side == 0 {
                    self.sums[node as usize] += paths * handed;
                }
            }
        }
        self.clear_flow(&levels);
        levels.iter().enumerate().for_each(|(hop, (nodes, _))| self.seen.flip(hop % net.sides, nodes));
        Ok(())
    }

    fn clear_flow(&mut self, levels: &[(Vec<u32>, Vec<f64>)]) {
        let sides = self.flow.len();
        for (hop, (nodes, _)) in levels.iter().enumerate() {
            let flow = &mut self.flow[hop % sides];
            nodes.iter().for_each(|&node| flow[node as usize] = 0.0);
        }
    }
}
