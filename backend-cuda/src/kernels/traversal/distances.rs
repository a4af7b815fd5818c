//! Breadth-first search and shortest paths.
//!
//! A repair forgets the distances that may rest on a lost arc. Those nodes and the heads of new arcs then take the
//! best offer of their neighbours, and the search goes on from the ones that fall.

use hypertide_core::backend::{self, Advance, Delta, Distances, Levels};
use hypertide_core::blocks::fresh_slots;
use hypertide_core::{Error, Monitor, Outcome, Result};

use super::repair::{Repair, run_rounds};
use super::{Frontier, KernelState, Network, Shape};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};
use crate::primitives::{scatter, upload_runs};

/// `Search` in paths.cu describes the nodes and the arrays.
#[derive(Debug)]
pub struct Search {
    distances: Buffer<u64>,
    crossings: Buffer<f64>,
    stamps: Buffer<u32>,
    frontier: Frontier,
    stamp: u32,
    source: u32,
    weighted: bool,
}

// With a `Network` before them, these make the `Search` of paths.cu.
argument!(
    Search,
    |search| search.distances,
    search.crossings,
    search.stamps,
    search.frontier.next,
    search.stamp,
    search.source,
    search.weighted,
    0_u32
);

impl Network<'_> {
    fn nodes(&self) -> Result<usize> {
        let nodes = self.vertices().max(self.hyperedges()) << u32::from(self.shape == Shape::Bipartite);
        fresh_slots(0, nodes, "vertices and hyperedges together, for a search on a GPU").map(|_| nodes)
    }

    fn vertex_node(&self, slot: u32) -> u32 {
        slot << u32::from(self.shape == Shape::Bipartite)
    }
}

fn hyperedge_node(slot: u32) -> u32 {
    2 * slot + 1
}

/// A batch as arcs between nodes. One whose weight changes is both lost and new.
#[derive(Default)]
struct Arcs {
    lost: Vec<[u32; 2]>,
    /// The old weight of each lost arc. It is empty if the store's weights play no part.
    weights: Vec<f64>,
    /// The heads of the new arcs, each once.
    heads: Vec<u32>,
}

impl Arcs {
    fn new(net: Network<'_>, delta: &Delta<'_>, weighted: bool) -> Self {
        let (mut arcs, bipartite) = (Self::default(), net.shape == Shape::Bipartite);
        for edge in delta.edges.iter().filter(|edge| weighted || edge.before.is_some() != edge.after.is_some()) {
            let [from, to] = edge.ends;
            let (from, to) = (net.vertex_node(from), if bipartite { hyperedge_node(to) } else { to });
            for &arc in &[[from, to], [to, from]][..if net.shape == Shape::Directed { 1 } else { 2 }] {
                arcs.lost.extend(edge.before.map(|_| arc));
                arcs.weights.extend(edge.before.filter(|_| weighted && !bipartite));
                arcs.heads.extend(edge.after.map(|_| arc[1]));
            }
        }
        if weighted {
            arcs.lost.extend(delta.crossings.iter().map(|&(slot, _)| [hyperedge_node(slot); 2]));
        }
        arcs.heads.sort_unstable();
        arcs.heads.dedup();
        arcs
    }
}

impl Search {
    fn new(net: Network<'_>, source: u32, crossings: Option<&[f64]>) -> Result<Self> {
        let (device, nodes, source) = (net.device, net.nodes()?, net.vertex_node(source));
        let mut distances = device.ones(nodes)?;
        distances.write(source as usize, &[0])?;
        let (stamps, frontier) = (device.zeros(nodes)?, Frontier::new(device, nodes, &[source])?);
        let (weighted, given) = (crossings.is_some(), crossings.unwrap_or_default().iter().copied());
        let crossings = given.chain(std::iter::repeat(1.0)).take(if weighted { net.hyperedges() } else { 0 });
        Ok(Self { distances, crossings: upload_runs(device, crossings)?, stamps, frontier, stamp: 1, source, weighted })
    }

    /// Makes a frontier of the nodes that were queued, and lets all be queued again.
    fn advance(&mut self) -> Result<Advance> {
        self.stamp = self.stamp.checked_add(1).ok_or(Error::Overflow("a search took more than 2^32 steps"))?;
        self.frontier.advance()
    }

    fn relax(&mut self, net: Network<'_>) -> Result<Advance> {
        launch!(net.device, Traversal::relax, Warps(self.frontier.count), net, &*self, self.frontier)?;
        self.advance()
    }

    fn follow(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<()> {
        let (device, nodes, arcs) = (net.device, net.nodes()?, Arcs::new(net, delta, self.weighted));
        self.distances.grow(nodes, 0xff)?;
        (self.stamps, self.stamp, self.frontier) = (device.zeros(nodes)?, 1, Frontier::new(device, nodes, &[])?);

        let (lost, weights) = (device.upload(&arcs.lost)?, device.upload(&arcs.weights)?);
        launch!(device, Traversal::affect_heads, Threads(lost.len()), net, &*self, lost, weights, lost.len())?;
        run_rounds(monitor, || {
            launch!(device, Traversal::affect_onward, Warps(self.frontier.count), net, &*self, self.frontier)?;
            self.frontier.advance()
        })?;
        self.advance()?;
        launch!(device, Traversal::forget_affected, Threads(nodes), net, &*self, nodes)?;
        self.advance()?;

        let heads = device.upload(&arcs.heads)?;
        launch!(device, Traversal::pull_offers, Warps(self.frontier.count), net, &*self, self.frontier)?;
        launch!(device, Traversal::pull_offers, Warps(heads.len()), net, &*self, heads, heads.len())?;
        self.advance()?;
        run_rounds(monitor, || self.relax(net))
    }
}

impl KernelState<Levels> for Search {
    fn begin(net: Network<'_>, kernel: Levels) -> Result<Self> {
        Self::new(net, kernel.source, None)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.relax(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        Repair::<Levels>::values(&self, net)?.download()
    }
}

impl Repair<Levels> for Search {
    fn values(&self, net: Network<'_>) -> Result<Buffer<u32>> {
        let levels = net.device.alloc(net.vertices())?;
        launch!(net.device, Traversal::to_levels, Threads(levels.len()), net, self, levels).map(|()| levels)
    }

    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        self.follow(net, delta, monitor).map(|()| Outcome::Done(0))
    }
}

impl KernelState<Distances> for Search {
    fn begin(net: Network<'_>, kernel: Distances) -> Result<Self> {
        let lowest = net.device.zeros::<f64>(1)?;
        if net.shape != Shape::Bipartite {
            launch!(net.device, Traversal::find_negative, Warps(net.vertices()), net.out, lowest)?;
        }
        backend::check_weights(kernel.crossings.iter().copied().chain([lowest.get(0)?]))?;
        Self::new(net, kernel.source, Some(&kernel.crossings))
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.relax(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<f64>> {
        Repair::<Distances>::values(&self, net)?.download()
    }
}

impl Repair<Distances> for Search {
    fn values(&self, net: Network<'_>) -> Result<Buffer<f64>> {
        let (distances, overflowed) = (net.device.alloc(net.vertices())?, net.device.zeros::<u32>(1)?);
        launch!(net.device, Traversal::to_distances, Threads(distances.len()), net, self, distances, overflowed)?;
        if overflowed.get(0)? == 0 {
            Ok(distances)
        } else {
            Err(Error::Overflow("a distance is past the largest float"))
        }
    }

    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        let crossings = delta.crossings.iter().copied();
        backend::check_weights(
            delta.edges.iter().filter_map(|edge| edge.after).chain(crossings.clone().map(|pair| pair.1)),
        )?;
        self.crossings.grow(net.hyperedges(), 0)?;
        scatter(&mut self.crossings, crossings)?;
        self.follow(net, delta, monitor).map(|()| Outcome::Done(0))
    }
}
