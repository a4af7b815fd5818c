//! Core numbers, by peeling. After a batch it starts over.

use hypertide_core::backend::{Advance, Delta, Peeling};
use hypertide_core::{Monitor, NONE, Outcome, Result};

use super::repair::{Repair, exhaust};
use super::{Frontier, Network, Walk};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

#[derive(Debug)]
pub struct Peel {
    degrees: Buffer<u32>,
    cores: Buffer<u32>,
    /// Whether each hyperedge has lost a vertex.
    broken: Buffer<u32>,
    level: u32,
    frontier: Frontier,
}

impl Walk<Peeling> for Peel {
    fn begin(net: Network<'_>, _: Peeling) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let (degrees, frontier) = (device.alloc(count)?, Frontier::new(device, count, &[])?);
        launch!(device, Traversal::count_degrees, Threads(count), net, degrees)?;
        Ok(Self { degrees, cores: device.ones(count)?, broken: device.zeros(net.hyperedges())?, level: 0, frontier })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        let (device, count, Self { degrees, cores, broken, level, frontier }) = (net.device, net.vertices(), self);
        if frontier.count == 0 {
            let lowest = device.ones::<u32>(1)?;
            launch!(device, Traversal::lowest_degree, Threads(count), &*degrees, &*cores, count, lowest)?;
            *level = lowest.get(0)?;
            if *level == NONE {
                return Ok(Advance { work: 0, more: false });
            }
            launch!(device, Traversal::start_level, Threads(count), &*degrees, &*cores, count, *level, frontier.next)?;
            frontier.advance()?;
        }
        let grid = Warps(frontier.count);
        launch!(
            device,
            Traversal::peel_vertices,
            grid,
            net,
            &*frontier,
            &*degrees,
            &*cores,
            &*broken,
            *level,
            frontier.next
        )?;
        Ok(Advance { more: true, ..frontier.advance()? })
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<u32>> {
        self.cores.download()
    }
}

impl Repair<Peeling> for Peel {
    fn values(&self, _: Network<'_>) -> Result<Buffer<u32>> {
        self.cores.grown(self.cores.len(), 0)
    }

    fn repair(&mut self, net: Network<'_>, _: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        *self = Self::begin(net, Peeling)?;
        exhaust(monitor, || self.round(net, ())).map(|()| Outcome::Recomputed(1))
    }
}
