//! PageRank's power iteration.

use hypertide_core::Result;
use hypertide_core::backend::Ranks;

use super::{Network, Shape, Walk};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

#[derive(Debug)]
pub struct Power {
    ranks: Buffer<f64>,
    teleport: Buffer<f64>,
    /// What reaches each vertex, and each hyperedge.
    sums: [Buffer<f64>; 2],
    /// The dangling rank, and the change.
    totals: Buffer<f64>,
    damping: f64,
}

impl Walk<Ranks> for Power {
    fn begin(net: Network<'_>, kernel: Ranks) -> Result<Self> {
        let (device, teleport) = (net.device, net.device.upload(&kernel.teleport)?);
        let (ranks, sums) =
            (teleport.grown(teleport.len(), 0)?, [device.alloc(net.vertices())?, device.alloc(net.hyperedges())?]);
        Ok(Self { ranks, teleport, sums, totals: device.alloc(2)?, damping: kernel.walk.damping })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<f64> {
        let (device, count, [sums, passed]) = (net.device, net.vertices(), &self.sums);
        self.totals.fill(0..2, 0)?;
        launch!(device, Traversal::sum_dangling, Threads(count), self.ranks, net.out.length, count, self.totals)?;
        if net.shape == Shape::Bipartite {
            launch!(device, Traversal::pull_sums, Warps(passed.len()), net.back, self.ranks, net.out.length, passed)?;
            launch!(device, Traversal::pull_sums, Warps(count), net.out, passed, net.back.length, sums)?;
        } else {
            launch!(device, Traversal::pull_sums, Warps(count), net.back, self.ranks, net.out.length, sums)?;
        }
        launch!(
            device,
            Traversal::update_ranks,
            Threads(count),
            self.ranks,
            sums,
            self.teleport,
            count,
            self.damping,
            self.totals
        )?;
        self.totals.get(1)
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.ranks.download()
    }
}
