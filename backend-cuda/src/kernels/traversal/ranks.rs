//! PageRank's power iteration. After a batch it goes on from the ranks before.

use hypertide_core::backend::{self, Delta, Ranks};
use hypertide_core::{Monitor, Outcome, Result};

use super::repair::Repair;
use super::{KernelState, Network, Shape};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};
use crate::primitives::{scatter, upload_runs};

#[derive(Debug)]
pub struct Power {
    ranks: Buffer<f64>,
    teleport: Buffer<f64>,
    /// The rank that flows into each vertex, and into each hyperedge.
    sums: [Buffer<f64>; 2],
    /// The dangling rank, and the L1 norm of the round's change.
    totals: Buffer<f64>,
    walk: backend::Walk,
    /// The rounds since the start, or since the last batch.
    rounds: usize,
    /// The number of vertices, if jumps land evenly on all.
    landings: Option<usize>,
    is_weighted: bool,
    /// For a weighted walk, the weight of each hyperedge and the sum of those that leave each vertex. Else they are
    /// empty.
    crossings: Buffer<f64>,
    strengths: Buffer<f64>,
}

impl Power {
    /// Sums the weights that leave each vertex, and checks them.
    fn weigh(&mut self, net: Network<'_>) -> Result<()> {
        let (device, extremes) = (net.device, net.device.upload(&[0_u64; 3])?);
        self.strengths = device.alloc(net.vertices())?;
        launch!(
            device,
            Traversal::sum_strengths,
            Warps(net.vertices()),
            net,
            self.crossings,
            self.strengths,
            extremes
        )?;
        let extremes = extremes.download()?;
        let lowest_sum = if extremes[2] == 0 { 0 } else { !extremes[2] };
        [extremes[0], extremes[1], lowest_sum].into_iter().map(f64::from_bits).try_for_each(backend::check_strength)
    }
}

impl KernelState<Ranks> for Power {
    fn begin(net: Network<'_>, kernel: Ranks) -> Result<Self> {
        let landings = kernel.uniform.then(|| kernel.teleport.iter().filter(|&&chance| chance > 0.0).count());
        let (device, teleport) = (net.device, upload_runs(net.device, kernel.teleport)?);
        let (ranks, sums) =
            (teleport.grown(teleport.len(), 0)?, [device.alloc(net.vertices())?, device.alloc(net.hyperedges())?]);
        let (is_weighted, mut crossings) = (kernel.crossings.is_some(), kernel.crossings.unwrap_or_default());
        backend::check_weights(crossings.iter().copied())?;
        crossings.resize(if is_weighted { net.hyperedges() } else { 0 }, 1.0);
        let (crossings, strengths, totals) = (upload_runs(device, crossings)?, device.alloc(0)?, device.alloc(2)?);
        let mut power = Self {
            ranks,
            teleport,
            sums,
            totals,
            walk: kernel.walk,
            rounds: 0,
            landings,
            is_weighted,
            crossings,
            strengths,
        };
        if is_weighted {
            power.weigh(net)?;
        }
        Ok(power)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<f64> {
        self.totals.fill(0..2, 0)?;
        let (device, count) = (net.device, net.vertices());
        let Self { ranks, teleport, sums: [sums, passed], totals, walk, crossings, strengths, .. } = &*self;
        launch!(device, Traversal::sum_dangling, Threads(count), ranks, net.out.length, strengths, count, totals)?;
        let reached = if net.shape == Shape::Bipartite { passed } else { sums };
        if self.is_weighted {
            launch!(device, Traversal::pull_weighted, Warps(reached.len()), net, crossings, ranks, strengths, reached)?;
        } else {
            launch!(device, Traversal::pull_sums, Warps(reached.len()), net.back, ranks, net.out.length, reached)?;
        }
        if net.shape == Shape::Bipartite {
            launch!(device, Traversal::pull_sums, Warps(count), net.out, passed, net.back.length, sums)?;
        }
        launch!(device, Traversal::update_ranks, Threads(count), ranks, sums, teleport, count, walk.damping, totals)?;
        let change = totals.get(1)?;
        self.rounds += 1;
        Ok(self.walk.error(self.rounds, change))
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.ranks.download()
    }
}

impl Repair<Ranks> for Power {
    fn values(&self, _: Network<'_>) -> Result<Buffer<f64>> {
        self.ranks.grown(self.ranks.len(), 0)
    }

    /// The old ranks sum to 1 too, so the same test ends the rounds. A removed vertex dangles, and passes its rank on.
    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        let (device, count, Delta { added_vertices, removed_vertices, .. }) = (net.device, net.vertices(), delta);
        self.ranks.grow(count, 0)?;
        self.teleport.grow(count, 0)?;
        self.sums = [device.alloc(count)?, device.alloc(net.hyperedges())?];
        if self.is_weighted {
            backend::check_weights(delta.crossings.iter().map(|&(_, weight)| weight))?;
            self.crossings.grow(net.hyperedges(), 0)?;
            scatter(&mut self.crossings, delta.crossings.iter().copied())?;
            self.weigh(net)?;
        }
        if let Some(landings) = &mut self.landings {
            *landings = *landings + added_vertices.len() - removed_vertices.len();
            if *landings == 0 {
                return Ok(Outcome::GaveUp);
            }
            scatter(&mut self.teleport, removed_vertices.iter().map(|&slot| (slot, 0.0)))?;
            scatter(&mut self.teleport, added_vertices.iter().map(|&slot| (slot, 1.0)))?;
            launch!(device, Traversal::even_teleport, Threads(count), self.teleport, count, 1.0 / *landings as f64)?;
        }
        self.rounds = 0;
        loop {
            let error = self.round(net, ())?;
            monitor.advance(1)?;
            if error <= self.walk.tolerance {
                return Ok(Outcome::Done(self.rounds));
            }
        }
    }
}
