//! The independent set, in rounds by rank.

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Greedy};

use super::{Frontier, KernelState, Network};
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};

#[derive(Debug)]
pub struct Choice {
    ranks: Buffer<u32>,
    verdicts: Buffer<u32>,
    undecided: Frontier,
}

argument!(Choice, |choice| choice.undecided, choice.ranks, choice.verdicts, choice.undecided.next);

impl KernelState<Greedy> for Choice {
    fn begin(net: Network<'_>, kernel: Greedy) -> Result<Self> {
        let (ranks, verdicts) = (net.device.ones(net.vertices())?, net.device.zeros(net.vertices())?);
        let undecided = Frontier::new(net.device, kernel.order.len(), &kernel.order)?;
        launch!(net.device, Traversal::rank_vertices, Threads(undecided.count), undecided, ranks, verdicts)?;
        Ok(Self { ranks, verdicts, undecided })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        launch!(net.device, Traversal::decide_vertices, Warps(self.undecided.count), net, &*self)?;
        self.undecided.advance()
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<bool>> {
        Ok(self.verdicts.download()?.into_iter().map(|verdict| verdict != 0).collect())
    }
}
