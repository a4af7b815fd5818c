//! Brandes' dependencies.
//!
//! After a search has found the levels, both passes are plain sums over whole lists, with no test of
//! a neighbour's level: a value is written only when its level is done, so every neighbour that must not
//! count still holds zero.

use hypertide_core::backend::Dependencies;
use hypertide_core::{Error, Result};

use super::levels::Seen;
use crate::engine::{Net, rounds};
use crate::memory::pages;
use crate::parallel::{Pool, try_tasks};
use crate::stores::Adjacency;

/// Sums of dependencies under way.
#[derive(Debug)]
pub struct Brandes {
    vertices: usize,
    /// There is a worker for each source that has been worked on at the same time as others.
    workers: Pool<Option<Worker>>,
}

#[derive(Debug)]
struct Worker {
    /// The nodes that the search has seen. There are none between sources.
    seen: Seen,
    /// For each side, how many shortest paths reach each node. The numbers are zero between sources.
    paths: Vec<Vec<f64>>,
    /// For each side, the dependency that each node hands back for each of its paths. It is zero between sources.
    flow: Vec<Vec<f64>>,
    /// The dependency of one source on each vertex. It is zero between sources.
    shares: Vec<f64>,
    /// Their sums over this worker's sources, as multiples of 2⁻⁶³.
    sums: Vec<u128>,
}

pub(super) const TOO_MANY_PATHS: Error = Error::Overflow("more shortest paths than a 64-bit float can count");
pub(super) const UNIT: f64 = (1_u64 << 63) as f64;

/// Returns a dependency in fixed point. Sums of floats would depend on which worker got which source, and these do not.
/// A vertex lies between fewer than 2⁶⁴ pairs, so its sum stays below 2¹²⁷.
#[inline]
pub(super) fn fixed(share: f64) -> u128 {
    let whole = share as u64;
    (u128::from(whole) << 63) + ((share - whole as f64) * UNIT) as i64 as u128
}

impl Brandes {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Dependencies) -> Result<Self> {
        Ok(Self { vertices: net.nodes(0), workers: Pool::default() })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, sources: Vec<u32>) -> Result<()> {
        let new = || Worker {
            seen: Seen::new(net),
            paths: net.for_each_side(|nodes| pages::filled(nodes, 0.0)),
            flow: net.for_each_side(|nodes| pages::filled(nodes, 0.0)),
            shares: vec![0.0; self.vertices],
            sums: vec![0; self.vertices],
        };
        try_tasks(sources, |source| self.workers.with(|worker| worker.get_or_insert_with(new).add(net, source)))
            .map(drop)
    }

    pub(super) fn finish(self) -> Vec<f64> {
        let add = |mut sums: Vec<u128>, more: Vec<u128>| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            sums
        };
        let sums = self.workers.into_values().into_iter().flatten().map(|worker| worker.sums);
        let sums = sums.reduce(add).unwrap_or_else(|| vec![0; self.vertices]);
        sums.into_iter().map(|sum| sum as f64 / UNIT).collect()
    }
}

/// Returns these nodes, in any order, each with the sum of `values` over its list.
fn gather_all<A: Adjacency>(lists: &A, nodes: &[u32], values: &[f64]) -> Vec<(u32, f64)> {
    rounds::sparse(lists, nodes, |node, sums| sums.push((node, lists.gather(node, values, false))))
}

impl Worker {
    fn add<A: Adjacency>(&mut self, net: &Net<A>, source: u32) -> Result<()> {
        let Self { seen, paths, flow, shares, sums } = self;
        let mut levels = vec![vec![source]];
        seen.flip(0, &[source]);
        paths[0][source as usize] = 1.0;
        loop {
            let side = (levels.len() - 1) % net.sides;
            let (next, mut found) = (net.next(side), seen.expand(net, side, &levels[levels.len() - 1]));
            if found.is_empty() {
                break;
            }
            rounds::sort_if_large(&mut found, net.nodes(next));
            let counts = gather_all(net.behind[next], &found, &paths[side]);
            if counts.iter().any(|(_, count)| count.is_infinite()) {
                return Err(TOO_MANY_PATHS);
            }
            rounds::store(net.ahead[next], &mut paths[next], counts.into_iter(), |cell, count| *cell = count);
            levels.push(found);
        }
        for (hop, nodes) in levels.iter().enumerate().skip(1).rev() {
            let side = hop % net.sides;
            let (lists, paths) = (net.ahead[side], &paths[side]);
            let handed = gather_all(lists, nodes, &flow[net.next(side)]);
            // Only vertices are ends of paths.
            let ending = |node: u32| if side == 0 { 1.0 / paths[node as usize] } else { 0.0 };
            let flows = handed.iter().map(|&(node, handed)| (node, handed + ending(node)));
            rounds::store(lists, &mut flow[side], flows, |cell, flow| *cell = flow);
            if side == 0 {
                let values = handed.iter().map(|&(node, handed)| (node, paths[node as usize] * handed));
                rounds::store(lists, shares, values, |cell, share| *cell = share);
                nodes.iter().for_each(|&node| sums[node as usize] += fixed(std::mem::take(&mut shares[node as usize])));
            }
        }
        for (hop, nodes) in levels.iter().enumerate() {
            let side = hop % net.sides;
            nodes.iter().for_each(|&node| (paths[side][node as usize], flow[side][node as usize]) = (0.0, 0.0));
            seen.flip(side, nodes);
        }
        Ok(())
    }
}
