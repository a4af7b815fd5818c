//! Core numbers, by peeling. After a batch they are recomputed.

use hypertide_core::backend::{Advance, Delta, Peeling};
use hypertide_core::{Monitor, NONE, Outcome, Result};

use super::repair::{Repair, run_rounds};
use super::{Frontier, KernelState, Network};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

#[derive(Debug)]
pub struct Cores {
    degrees: Buffer<u32>,
    cores: Buffer<u32>,
    /// Whether each hyperedge has lost a vertex.
    broken: Buffer<u32>,
    level: u32,
    frontier: Frontier,
}

argument!(Cores, |peel| peel.degrees, peel.cores, peel.broken, peel.frontier.next, peel.level, 0_u32);

impl KernelState<Peeling> for Cores {
    fn begin(net: Network<'_>, _: Peeling) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let (degrees, frontier) = (device.alloc(count)?, Frontier::new(device, count, &[])?);
        launch!(device, Traversal::count_degrees, Threads(count), net, degrees)?;
        Ok(Self { degrees, cores: device.ones(count)?, broken: device.zeros(net.hyperedges())?, level: 0, frontier })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        let (device, count) = (net.device, net.vertices());
        if self.frontier.count == 0 {
            let lowest = device.ones::<u32>(1)?;
            launch!(device, Traversal::lowest_degree, Threads(count), &*self, count, lowest)?;
            self.level = lowest.get(0)?;
            if self.level == NONE {
                return Ok(Advance { work: 0, more: false });
            }
            launch!(device, Traversal::start_level, Threads(count), &*self, count)?;
            self.frontier.advance()?;
        }
        launch!(device, Traversal::peel_vertices, Warps(self.frontier.count), net, &*self, self.frontier)?;
        Ok(Advance { more: true, ..self.frontier.advance()? })
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<u32>> {
        self.cores.download()
    }
}

impl Repair<Peeling> for Cores {
    fn values(&self, _: Network<'_>) -> Result<Buffer<u32>> {
        self.cores.grown(self.cores.len(), 0)
    }

    fn repair(&mut self, net: Network<'_>, _: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        *self = Self::begin(net, Peeling)?;
        run_rounds(monitor, || self.round(net, ())).map(|()| Outcome::Recomputed(1))
    }
}
