//! The independent set, in rounds by rank.

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Greedy};

use super::{KernelState, Network};
use crate::device::Buffer;
use crate::primitives::Rounds;

/// The first of `ChoicePhase` in greedy.cu.
const RANK_VERTICES: u64 = 1;

/// `Choice` in greedy.cu.
#[derive(Debug)]
pub struct Choice {
    order: Buffer<u32>,
    ranks: Buffer<u32>,
    verdicts: Buffer<u32>,
    seen: Buffer<u32>,
    rounds: Rounds,
}

argument!(Choice, |choice| choice.order, choice.order.len(), choice.ranks, choice.verdicts, choice.seen, choice.rounds);

impl KernelState<Greedy> for Choice {
    fn begin(net: Network<'_>, kernel: Greedy) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let (ranks, verdicts, seen) = (device.ones(count)?, device.zeros(count)?, device.zeros(count)?);
        let (order, rounds) = (device.upload(&kernel.order)?, Rounds::new(device, count, RANK_VERTICES)?);
        Ok(Self { order, ranks, verdicts, seen, rounds })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        launch!(net.device, Traversal::choose_vertices, net.grid(), net, &*self)?;
        self.rounds.follow()
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<bool>> {
        Ok(self.verdicts.download()?.into_iter().map(|verdict| verdict != 0).collect())
    }
}
