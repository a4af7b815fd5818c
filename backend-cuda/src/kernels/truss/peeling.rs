//! A decomposition. truss.cu has its phases.

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Error, Monitor, Result};

use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Rounds, Work, counts};
use crate::stores::{Incidence, Packed, Pairs, PinPairs};

/// The first of `PeelPhase` in truss.cu.
const START_PINS: u64 = 1;

/// `Peel` in truss.cu describes the arrays.
#[derive(Debug)]
pub struct Peeling {
    members: Packed,
    holders: Packed,
    pairs: Pairs,
    lost: Buffer<u32>,
    wedges: Buffer<u64>,
    owner: Buffer<u32>,
    times: Buffer<u32>,
    levels: Buffer<u64>,
    supports: Buffer<u64>,
    sizes: Buffer<u32>,
    stamps: [Buffer<u32>; 2],
    query: TrussQuery,
    rounds: Rounds,
}

argument!(
    Peeling,
    |peel| peel.members,
    peel.holders,
    peel.pairs,
    peel.lost,
    peel.wedges,
    peel.owner,
    peel.times,
    peel.levels,
    peel.supports,
    peel.sizes,
    peel.stamps[0],
    peel.stamps[1],
    peel.owner.len(),
    peel.query.min_size,
    peel.query.only.unwrap_or(0),
    peel.rounds
);

impl Peeling {
    pub(super) fn new(store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Self> {
        let (device, members, holders) = (&store.device, store.members().copy_all()?, store.holders().copy_all()?);
        let (pins, hyperedges, vertices) = (members.items.len(), members.len(), holders.len());
        // The ends of the pairs are numbered in 32 bits.
        let limit = query.max_pairs.most.min(i32::MAX as u64);
        let (pin_pairs, mut pairs) =
            (PinPairs::new(&members, query.min_size, limit)?, Pairs::new(device, vertices, limit)?);
        if pin_pairs.count as u64 / 2 > query.max_pairs.most {
            return Err(Error::OverPairLimit);
        }
        pairs.count(&pin_pairs, true, vertices, monitor)?;
        let (keys, rows, wedges) = (pairs.keys()?, pairs.rows(), device.zeros(pairs.cells())?);
        let costs = counts(device, keys.len())?;
        launch!(device, Truss::cost_wedges, Threads(keys.len()), rows, keys, keys.len(), costs)?;
        Work::new(costs)?
            .run(monitor, |stretch| launch!(device, Truss::sum_wedges, stretch.grid(), rows, keys, stretch, wedges))?;
        monitor.begin(0);
        let mut rounds = Rounds::new(device, keys.len().max(hyperedges).max(vertices), START_PINS)?;
        rounds.turn.level = query.only.map_or(0, |only| only - 1);
        Ok(Self {
            lost: device.zeros(pairs.cells())?,
            owner: device.alloc(pins)?,
            times: device.alloc(pins)?,
            levels: device.alloc(pins)?,
            supports: device.alloc(pins)?,
            sizes: device.alloc(hyperedges)?,
            stamps: [device.zeros(hyperedges)?, device.zeros(vertices)?],
            members,
            holders,
            pairs,
            wedges,
            query,
            rounds,
        })
    }

    /// Peels for one launch, and says whether there is more to peel.
    pub(super) fn go_on(&mut self, monitor: &Monitor) -> Result<bool> {
        launch!(self.owner.device(), Truss::peel_truss, Rounds::grid(self.pairs.cells()), &*self)?;
        let advance = self.rounds.follow()?;
        monitor.advance(advance.work as u64).map(|()| advance.more)
    }

    pub(super) fn finish(self) -> Result<PinLevels> {
        Ok(PinLevels {
            rounds: self.times.download()?,
            row_of: Vec::new(),
            hyperedges: (0..self.members.len() as u32).collect(),
            members: self.members.download()?,
            levels: self.levels.download()?,
        })
    }
}
