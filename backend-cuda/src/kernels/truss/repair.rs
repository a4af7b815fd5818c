//! The repair of a truss. truss_repair.cu explains the ranks, and has the phases.

use hypertide_core::backend::{PinLevels, TrussQuery, Update};
use hypertide_core::{Lists, Monitor, NONE, Outcome, Result};

use crate::device::Grid::{Together, Warps};
use crate::device::{BLOCK, Buffer, Device};
use crate::primitives::{Queue, Rounds};
use crate::stores::{Incidence, Packed, PinValues};

/// The low bits of a rank, which hold the time, and the time at which the first peeling starts. Raised pins take the
/// times below it, and lowered ones those after that peeling.
const TIME_BITS: u32 = 26;
const FIRST_TIME: u64 = 1 << (TIME_BITS - 1);

/// `TrussRepairPhase` in truss_repair.cu.
const SEED_RAISING: u64 = 1;
const SEED_LOWERING: u64 = 3;

/// The most memory for the warps' scratch arrays.
const SCRATCH_BYTES: usize = 256 << 20;
const WARPS_A_BLOCK: usize = BLOCK / 32;

/// A repair may always spend this many units, which take a GPU some milliseconds.
const LEAST_ALLOWANCE: u64 = 1 << 20;

/// `TrussMarks` in truss_repair.cu.
#[derive(Debug)]
struct Marks {
    by_hyperedge: [Buffer<u32>; 3],
    weakened_in: Buffer<u32>,
    scratch: Buffer<u32>,
    report: Queue,
    clock: Buffer<u64>,
    batch: u64,
}

argument!(
    Marks,
    |marks| marks.by_hyperedge[0],
    marks.by_hyperedge[1],
    marks.by_hyperedge[2],
    marks.weakened_in,
    marks.scratch,
    marks.weakened_in.len(),
    marks.report,
    marks.clock,
    marks.batch
);

/// `TrussBatch` in truss_repair.cu.
#[derive(Debug)]
struct Batch {
    slots: Buffer<u32>,
    before: Packed,
    lost: Buffer<u64>,
    has_gained: Buffer<u32>,
}

argument!(Batch, |batch| batch.slots, batch.before, batch.lost, batch.has_gained);

/// The ranks of the pins. All that has an entry for each hyperedge or vertex is kept between batches, so that a batch
/// costs only what it reaches.
#[derive(Debug)]
pub struct TrussState {
    ranks: PinValues,
    query: TrussQuery,
    marks: Marks,
    rounds: Rounds,
    pin_pairs: u64,
    /// The units after which a repair gives way to a decomposition.
    allowance: u64,
    /// The batch that is being followed. It is `None` once the repair has given up.
    batch: Option<Batch>,
    /// Whether the levels and times of the first peeling fit into ranks.
    fits: bool,
}

/// The pin pairs that count toward the limit.
fn pin_pairs(sets: &Lists, query: TrussQuery) -> u64 {
    let sizes = sets.iter().map(|set| set.len() as u64).filter(|&size| size >= query.min_size);
    sizes.map(|size| size * (size - 1) / 2).fold(0, u64::saturating_add)
}

/// About the units of a decomposition: each pin pair reads the pairs at one of its vertices twice, and a unit is eight.
fn cost_of_peeling(members: &Lists, vertices: usize) -> u64 {
    let mut pairs = vec![0; vertices];
    members.iter().for_each(|set| set.iter().for_each(|&vertex| pairs[vertex as usize] += set.len() as u64 - 1));
    let of_set = |set: &[u32]| {
        let rows: u64 = set.iter().map(|&vertex| pairs[vertex as usize].min(vertices as u64)).sum();
        rows.saturating_mul(set.len() as u64)
    };
    members.iter().map(of_set).fold(0, u64::saturating_add) / 4
}

impl Marks {
    fn new(device: &Device, last_time: u64) -> Result<Self> {
        Ok(Self {
            by_hyperedge: [(); 3].map(|()| device.empty()),
            weakened_in: device.empty(),
            scratch: device.empty(),
            report: Queue::new(device, 0)?,
            clock: device.upload(&[last_time, 0])?,
            batch: 0,
        })
    }

    fn reserve(&mut self, store: &Incidence) -> Result<()> {
        let (device, vertices) = (&store.device, self.weakened_in.len());
        self.by_hyperedge.iter_mut().try_for_each(|marks| marks.reserve(store.members().count, 0))?;
        self.weakened_in.reserve(store.holders().count.max(1), 0)?;
        self.report.reserve(self.by_hyperedge[0].len())?;
        if self.weakened_in.len() > vertices {
            let of_block = WARPS_A_BLOCK * self.weakened_in.len();
            self.scratch =
                device.zeros((SCRATCH_BYTES / 4 / of_block).clamp(1, device.resident_blocks()) * of_block)?;
        }
        Ok(())
    }

    /// The warps that have a scratch array.
    fn warps(&self) -> usize {
        self.scratch.len() / self.weakened_in.len()
    }
}

impl TrussState {
    pub(super) fn new(store: &Incidence, query: TrussQuery, peeled: &PinLevels) -> Result<Self> {
        let device = &store.device;
        // The pins of a single truss were never peeled, and need no order.
        let times = || peeled.rounds.iter().map(|&time| FIRST_TIME + if time == NONE { 0 } else { time.into() });
        let levels = || peeled.levels.iter().map(|&level| if query.only.is_some() { level.min(1) } else { level });
        let last_time = times().max().unwrap_or(FIRST_TIME);
        let fits = last_time < FIRST_TIME * 3 / 2 && levels().all(|level| level < u64::MAX >> (TIME_BITS + 2));
        let ranks = Vec::from_iter(levels().zip(times()).map(|(level, time)| level << TIME_BITS | time));
        let ranks = PinValues::new(store.members().copy_all()?, device.upload(&ranks)?)?;
        let (marks, mut rounds) = (Marks::new(device, last_time)?, Rounds::new(device, 0, 0)?);
        rounds.turn.clock = FIRST_TIME;
        let allowance = cost_of_peeling(&peeled.members, store.holders().count).max(LEAST_ALLOWANCE);
        let pin_pairs = pin_pairs(&peeled.members, query);
        let mut state = Self { ranks, query, marks, rounds, pin_pairs, allowance, batch: None, fits };
        state.reserve(store).map(|()| state)
    }

    fn reserve(&mut self, store: &Incidence) -> Result<()> {
        self.marks.reserve(store)?;
        self.ranks.reserve(self.marks.by_hyperedge[0].len())?;
        // A turn gives each warp a few hyperedges.
        self.rounds.narrow(self.marks.warps() / WARPS_A_BLOCK, 4 * self.marks.warps());
        self.rounds.reserve(self.marks.by_hyperedge[0].len())
    }

    pub(super) fn change(&mut self, Update { store, change, .. }: Update<'_, Incidence>) -> Result<()> {
        let (device, count) = (&store.device, change.hyperedges.len());
        self.pin_pairs = (self.pin_pairs - pin_pairs(&change.before, self.query))
            .saturating_add(pin_pairs(&change.after, self.query));
        // Past the limit, the decomposition gives the error.
        let is_over_limit = self.pin_pairs > self.query.max_pairs.most;
        self.batch = None;
        if !self.fits || self.rounds.is_worn() || self.rounds.turn.clock <= 2 || is_over_limit {
            return Ok(());
        }
        self.reserve(store)?;
        let Self { ranks, marks, rounds, .. } = self;
        (marks.batch, rounds.turn.clock) = (marks.batch + 1, rounds.turn.clock - 1);
        let (slots, before) = (device.upload(&change.hyperedges)?, Packed::upload(device, &change.before)?);
        let batch = Batch { slots, before, lost: device.alloc(count)?, has_gained: device.zeros(count)? };
        let after =
            Packed { weights: device.alloc(change.after.items().len())?, ..Packed::upload(device, &change.after)? };
        launch!(device, Truss::carry_ranks, Warps(count), &*ranks, batch, after, &*marks, rounds.turn.clock)?;
        ranks.replace(batch.slots.grown(count, 0)?, after)?;
        (rounds.turn.phase, rounds.limit) = (SEED_RAISING, rounds.turn.spent.saturating_add(self.allowance));
        self.batch = Some(batch);
        Ok(())
    }

    /// Raises for one launch, and says whether there is more to raise.
    pub(super) fn raise(&mut self, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        let is_left = self.go_on(store, monitor)?;
        if !is_left {
            self.rounds.turn.phase = SEED_LOWERING;
        }
        Ok(is_left)
    }

    /// Runs one launch, and says whether its phase has more to do.
    pub(super) fn go_on(&mut self, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        let Self { ranks, marks, batch: Some(batch), query, .. } = &*self else { return Ok(false) };
        let (grid, holders) = (Together(marks.warps() / WARPS_A_BLOCK), store.holders());
        let (min_size, only) = (query.min_size, query.only.unwrap_or(0));
        launch!(store.device, Truss::repair_truss, grid, ranks, holders, marks, batch, min_size, only, self.rounds)?;
        let advance = self.rounds.follow()?;
        if self.rounds.turn.spent >= self.rounds.limit || self.marks.clock.get(1)? != 0 {
            self.batch = None;
        }
        monitor.advance(advance.work as u64).map(|()| advance.more && self.batch.is_some())
    }

    pub(super) fn finish(&mut self) -> Result<Outcome<PinLevels>> {
        if self.batch.take().is_none() {
            return Ok(Outcome::GaveUp);
        }
        let (count, report) = (self.marks.report.take()?, &self.marks.report.items);
        let (members, ranks) = self.ranks.read(report, count)?;
        let levels = ranks.into_iter().map(|rank| (rank >> TIME_BITS) * self.query.only.unwrap_or(1)).collect();
        Ok(Outcome::Done(PinLevels { hyperedges: report.read(0..count)?, members, levels, ..PinLevels::default() }))
    }
}
