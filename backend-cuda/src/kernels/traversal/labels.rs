//! Components, by union-find.

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Labels};

use super::{Network, Walk};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

#[derive(Debug)]
pub struct Forest(Buffer<u32>);

impl Walk<Labels> for Forest {
    fn begin(net: Network<'_>, _: Labels) -> Result<Self> {
        net.device.ones(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        launch!(net.device, Traversal::unite_rows, Warps(net.back.count), net.back, net.shape as u32, self.0)?;
        Ok(Advance { work: net.back.count, more: false })
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        let labels = net.device.alloc(net.vertices())?;
        launch!(net.device, Traversal::label_roots, Threads(labels.len()), self.0, labels.len(), labels)?;
        labels.download()
    }
}
