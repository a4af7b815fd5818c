//! Core numbers: peeled, and repaired by raising and lowering. cores.cu explains both.

use hypertide_core::backend::{Advance, Delta, EdgeChange, Kept, KernelRepair, Peeling, ValuePatch};
use hypertide_core::{Lists, Monitor, Outcome, Result};

use super::{KernelState, Network, Shape};
use crate::device::{BLOCK, Buffer};
use crate::primitives::{Queue, Rounds, gather, until_done};
use crate::stores::Packed;

/// The first of `CorePhase`, and of `CoreRepairPhase`, in cores.cu.
const COUNT_DEGREES: u64 = 1;
const SEED_RISING: u64 = 1;

/// A peeling under way; `CorePeeling` in cores.cu.
#[derive(Debug)]
pub struct Cores {
    cores: Buffer<u32>,
    times: Buffer<u32>,
    degrees: Buffer<u32>,
    broken: Buffer<u32>,
    rounds: Rounds,
}

argument!(Cores, |peel| peel.cores, peel.times, peel.degrees, peel.broken, peel.rounds);

impl KernelState<Peeling> for Cores {
    fn begin(net: Network<'_>, _: Peeling) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let (cores, times, degrees) = (device.ones(count)?, device.alloc(count)?, device.alloc(count)?);
        let (broken, rounds) = (device.zeros(net.hyperedges())?, Rounds::new(device, net.nodes()?, COUNT_DEGREES)?);
        Ok(Self { cores, times, degrees, broken, rounds })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        launch!(net.device, Traversal::peel_cores, net.grid(), net, &*self)?;
        self.rounds.follow()
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<u32>> {
        self.cores.download()
    }
}

/// The edges or hyperedges that a batch has changed, as `CoreRepair` in cores.cu has them.
struct Changed {
    edges: Packed,
    gained: Buffer<u32>,
    lost: Packed,
}

argument!(Changed, |changed| changed.edges, changed.gained, changed.lost);

impl Changed {
    fn new(net: Network<'_>, delta: &Delta<'_>) -> Result<Self> {
        let device = net.device;
        let changes = Vec::from_iter(delta.edges.iter().filter(|edge| edge.before.is_some() != edge.after.is_some()));
        if net.shape != Shape::Bipartite {
            let ends = |came: bool| {
                let of_edge =
                    |edge: &&EdgeChange| edge.ends.into_iter().take(if edge.after.is_some() == came { 2 } else { 0 });
                Packed::upload(device, &Lists::from_iter(changes.iter().map(of_edge)))
            };
            return Ok(Self {
                edges: ends(true)?,
                gained: device.upload(&vec![2; changes.len()])?,
                lost: ends(false)?,
            });
        }
        let hyperedges = || changes.chunk_by(|a, b| a.ends[1] == b.ends[1]);
        let slots = Vec::from_iter(hyperedges().map(|pins| pins[0].ends[1]));
        let gained = hyperedges().map(|pins| pins.iter().filter(|pin| pin.after.is_some()).count() as u32);
        let lost = hyperedges().map(|pins| pins.iter().filter(|pin| pin.after.is_none()).map(|pin| pin.ends[0]));
        Ok(Self {
            edges: net.back.copy(&device.upload(&slots)?)?,
            gained: device.upload(&Vec::from_iter(gained))?,
            lost: Packed::upload(device, &Lists::from_iter(lost))?,
        })
    }
}

/// The order of the vertices, and the arrays of `CoreRepair`. All are kept between batches, so that a batch costs only
/// what it reaches.
struct Order<S> {
    network: fn(&S) -> Result<Network<'_>>,
    cores: Buffer<u32>,
    times: Buffer<u32>,
    counts: Buffer<u32>,
    stamps: Buffer<u32>,
    before: Buffer<u64>,
    moved: Queue,
    moved_in: Buffer<u32>,
    batch: u64,
    rounds: Rounds,
}

/// Implements [`Run::keep`](hypertide_core::backend::Run::keep).
pub(super) fn keep<S: 'static>(
    store: &S,
    network: fn(&S) -> Result<Network<'_>>,
    peeled: Cores,
) -> Result<Kept<S, u32>> {
    let (Cores { cores, times, mut rounds, .. }, device) = (peeled, network(store)?.device);
    rounds.narrow(device.resident_blocks(), 4 * BLOCK * device.resident_blocks());
    let (values, [counts, stamps, moved_in]) = (cores.download()?, [(); 3].map(|()| device.empty()));
    let (before, moved) = (device.empty(), Queue::new(device, 0)?);
    let mut order = Order { network, cores, times, counts, stamps, before, moved, moved_in, batch: 0, rounds };
    order.reserve(values.len())?;
    Ok((values, Some(Box::new(order))))
}

impl<S> Order<S> {
    fn reserve(&mut self, vertices: usize) -> Result<()> {
        self.counts.reserve(vertices, 0)?;
        let room = self.counts.len();
        let arrays = [&mut self.cores, &mut self.times, &mut self.stamps, &mut self.moved_in];
        arrays.into_iter().try_for_each(|array| array.grow(room, 0))?;
        self.before.grow(room, 0)?;
        self.moved.reserve(room)?;
        self.rounds.reserve(room)
    }
}

impl<S> KernelRepair<S, u32> for Order<S> {
    fn repair(&mut self, store: &S, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<ValuePatch<u32>>> {
        if self.rounds.is_worn() {
            return Ok(Outcome::GaveUp);
        }
        let net = (self.network)(store)?;
        self.reserve(net.vertices())?;
        let changed = Changed::new(net, delta)?;
        (self.batch, self.rounds.turn.phase) = (self.batch + 1, SEED_RISING);
        until_done(monitor, || {
            let Self { cores, times, counts, stamps, before, moved, moved_in, batch, rounds, .. } = &*self;
            let (device, grid) = (net.device, net.grid());
            launch!(
                device,
                Traversal::repair_cores,
                grid,
                net,
                cores,
                times,
                changed,
                counts,
                stamps,
                before,
                moved,
                moved_in,
                batch,
                rounds
            )?;
            self.rounds.follow()
        })?;
        if self.rounds.turn.clock != 0 {
            return Ok(Outcome::GaveUp);
        }
        let slots = [&self.moved.drain()?[..], &delta.added_vertices].concat();
        let cores = gather(&self.cores, &net.device.upload(&slots)?, slots.len())?;
        Ok(Outcome::Done(ValuePatch { values: slots.into_iter().zip(cores).collect(), rounds: 0 }))
    }
}
