//! Components, by union-find. New edges are united into the forest; after a lost one it is built again.

use hypertide_core::backend::{Advance, Delta, Labels};
use hypertide_core::{Monitor, Outcome, Result};

use super::repair::Repair;
use super::{KernelState, Network};
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::Work;

#[derive(Debug)]
pub struct Forest(Buffer<u32>);

impl Forest {
    /// Unites along the rows that make up this work: those of `slots`, or the first rows if `slots` is empty.
    fn unite(&mut self, net: Network<'_>, slots: &Buffer<u32>, rows: Work) -> Result<()> {
        rows.pass(|stretch| launch!(net.device, Traversal::unite_rows, stretch.grid(), net, slots, stretch, self.0))
    }
}

impl KernelState<Labels> for Forest {
    fn begin(net: Network<'_>, _: Labels) -> Result<Self> {
        net.device.ones(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.unite(net, &net.device.empty(), net.back.work()?)?;
        Ok(Advance { work: net.back.count, more: false })
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        self.values(net)?.download()
    }
}

impl Repair<Labels> for Forest {
    fn values(&self, net: Network<'_>) -> Result<Buffer<u32>> {
        let labels = net.device.alloc(net.vertices())?;
        launch!(net.device, Traversal::label_roots, Threads(labels.len()), self.0, labels.len(), labels)
            .map(|()| labels)
    }

    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        if delta.edges.iter().any(|edge| edge.after.is_none()) {
            *self = Self::begin(net, Labels)?;
            return monitor.advance(self.round(net, ())?.work as u64).map(|()| Outcome::Recomputed(1));
        }
        let mut rows = Vec::from_iter(delta.edges.iter().filter(|edge| edge.before.is_none()).map(|edge| edge.ends[1]));
        rows.sort_unstable();
        rows.dedup();
        self.0.grow(net.vertices(), 0xff)?;
        let slots = net.device.upload(&rows)?;
        self.unite(net, &slots, net.back.work_of(&slots, slots.len())?)?;
        monitor.advance(rows.len() as u64).map(|()| Outcome::Done(0))
    }
}
