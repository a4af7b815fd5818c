//! Breadth-first search and shortest paths.

use hypertide_core::backend::{Advance, Distances, Levels};
use hypertide_core::{Error, Result};

use super::{Frontier, Network, Shape, Walk};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

/// Distances as bits, for the vertices and for the hyperedges.
#[derive(Debug)]
pub struct Search {
    distances: [Buffer<u64>; 2],
    /// The step in which each vertex or hyperedge was last queued.
    stamps: Buffer<u32>,
    steps: u32,
    frontier: Frontier,
    weighted: bool,
    crossings: Buffer<f64>,
}

impl Search {
    fn new(net: Network<'_>, source: u32, crossings: Option<&[f64]>) -> Result<Self> {
        let (device, most) = (net.device, net.vertices().max(net.hyperedges()));
        let mut distances = [device.ones(net.vertices())?, device.ones(net.hyperedges())?];
        distances[0].write(source as usize, &[0])?;
        let (stamps, frontier) = (device.zeros(most)?, Frontier::new(device, most, &[source])?);
        let (weighted, crossings) = (crossings.is_some(), device.upload(crossings.unwrap_or_default())?);
        Ok(Self { distances, stamps, steps: 0, frontier, weighted, crossings })
    }

    /// One step between the sides `from` and `to`. Leaving a hyperedge costs nothing.
    fn relax(&mut self, net: Network<'_>, from: usize, to: usize) -> Result<Advance> {
        self.steps = self.steps.checked_add(1).ok_or(Error::Overflow("a search took more than 2^32 steps"))?;
        let (rows, cost, crossed) = if from == 0 { (net.out, 1.0, self.crossings.len()) } else { (net.back, 0.0, 0) };
        launch!(
            net.device,
            Traversal::relax,
            Warps(self.frontier.count),
            rows,
            self.frontier,
            self.distances[from],
            cost,
            self.weighted,
            self.crossings,
            crossed,
            self.distances[to],
            self.stamps,
            self.steps,
            self.frontier.next
        )?;
        self.frontier.advance()
    }

    fn step(&mut self, net: Network<'_>) -> Result<Advance> {
        if net.shape != Shape::Bipartite {
            return self.relax(net, 0, 0);
        }
        let (there, back) = (self.relax(net, 0, 1)?, self.relax(net, 1, 0)?);
        Ok(Advance { work: there.work + back.work, ..back })
    }
}

impl Walk<Levels> for Search {
    fn begin(net: Network<'_>, kernel: Levels) -> Result<Self> {
        Self::new(net, kernel.source, None)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.step(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        let (count, levels) = (net.vertices(), net.device.alloc(net.vertices())?);
        launch!(net.device, Traversal::to_levels, Threads(count), self.distances[0], count, levels)?;
        levels.download()
    }
}

impl Walk<Distances> for Search {
    fn begin(net: Network<'_>, kernel: Distances) -> Result<Self> {
        let lowest = net.device.zeros::<f64>(1)?;
        if net.shape != Shape::Bipartite {
            launch!(net.device, Traversal::find_negative, Warps(net.vertices()), net.out, lowest)?;
        }
        match kernel.crossings.iter().copied().fold(lowest.get(0)?, f64::min) {
            lowest if lowest < 0.0 => Err(Error::NegativeWeight(lowest)),
            _ => Self::new(net, kernel.source, Some(&kernel.crossings)),
        }
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.step(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<f64>> {
        let (count, overflowed) = (net.vertices(), net.device.zeros::<u32>(1)?);
        launch!(net.device, Traversal::to_distances, Threads(count), self.distances[0], count, overflowed)?;
        if overflowed.get(0)? != 0 {
            return Err(Error::Overflow("a distance is past the largest float"));
        }
        Ok(bytemuck::cast_vec(self.distances[0].download()?))
    }
}
