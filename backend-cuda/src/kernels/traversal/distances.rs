//! Breadth-first search and shortest paths. paths.cu explains their repair.

use hypertide_core::backend::{self, Advance, Delta, Distances, Levels};
use hypertide_core::{Error, Monitor, Outcome, Result};

use super::repair::Repair;
use super::{KernelState, Network, Shape};
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Rounds, scatter, until_done, upload_runs};

/// The phases of `SearchPhase` in paths.cu with which a search and a repair begin.
const START_SEARCH: u64 = 1;
const AFFECT_HEADS: u64 = 2;

/// `Search` in paths.cu describes the arrays.
#[derive(Debug)]
pub struct Search {
    distances: Buffer<u64>,
    crossings: Buffer<f64>,
    source: u32,
    weighted: bool,
    steps: Steps,
}

// With a `Network` before them, these make the `Search` of paths.cu.
argument!(Search, |search| search.distances, search.crossings, search.source, search.weighted);

/// The rest of `Steps` in paths.cu.
#[derive(Debug)]
struct Steps {
    lost: Buffer<[u32; 2]>,
    weights: Buffer<f64>,
    heads: Buffer<u32>,
    stamps: Buffer<u32>,
    rounds: Rounds,
}

argument!(
    Steps,
    |steps| steps.lost,
    steps.weights,
    steps.lost.len(),
    steps.heads,
    steps.heads.len(),
    steps.stamps,
    steps.stamps.len(),
    steps.rounds
);

impl Steps {
    fn new(net: Network<'_>, arcs: &Arcs, phase: u64) -> Result<Self> {
        let (device, nodes) = (net.device, net.nodes()?);
        let (lost, weights, heads) =
            (device.upload(&arcs.lost)?, device.upload(&arcs.weights)?, device.upload(&arcs.heads)?);
        Ok(Self { lost, weights, heads, stamps: device.zeros(nodes)?, rounds: Rounds::new(device, nodes, phase)? })
    }
}

impl Network<'_> {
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
        let (weighted, given) = (crossings.is_some(), crossings.unwrap_or_default().iter().copied());
        let crossings = given.chain(std::iter::repeat(1.0)).take(if weighted { net.hyperedges() } else { 0 });
        let (distances, crossings) = (net.device.ones(net.nodes()?)?, upload_runs(net.device, crossings)?);
        let steps = Steps::new(net, &Arcs::default(), START_SEARCH)?;
        Ok(Self { distances, crossings, source: net.vertex_node(source), weighted, steps })
    }

    fn relax(&mut self, net: Network<'_>) -> Result<Advance> {
        launch!(net.device, Traversal::search_paths, net.grid(), net, &*self, self.steps)?;
        self.steps.rounds.follow()
    }

    fn follow(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<()> {
        self.distances.grow(net.nodes()?, 0xff)?;
        self.steps = Steps::new(net, &Arcs::new(net, delta, self.weighted), AFFECT_HEADS)?;
        until_done(monitor, || self.relax(net))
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
            let (device, rows) = (net.device, net.out.work()?);
            rows.pass(|stretch| launch!(device, Traversal::find_negative, stretch.grid(), net.out, stretch, lowest))?;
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
