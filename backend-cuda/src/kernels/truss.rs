//! The truss: peeled from scratch, and repaired by the h-index step after batches that only take pins away.
//!
//! A new pin may raise levels anywhere, and the old ones are then no longer upper bounds. The truss is peeled again,
//! and compared on the device with what it was.

use hypertide_core::backend::{PinLevels, TrussKernels, TrussQuery, Update};
use hypertide_core::{Error, Monitor, Outcome, Result};

use crate::Cuda;
use crate::device::Grid::{Blocks, Threads, Warps};
use crate::device::{BLOCK, Buffer, Device};
use crate::primitives::Queue;
use crate::stores::{Incidence, Packed, Pairs, PinPairs, PinValues};

/// `Peel` in truss.cu describes the arrays.
#[derive(Debug)]
struct Arrays {
    members: Packed,
    holders: Packed,
    pairs: Pairs,
    lost: Buffer<u32>,
    wedges: Buffer<u64>,
    owner: Buffer<u32>,
    levels: Buffer<u64>,
    supports: Buffer<u64>,
    by_hyperedge: [Buffer<u32>; 3],
    touched: Buffer<u32>,
    query: TrussQuery,
}

argument!(
    Arrays,
    |peel| peel.members,
    peel.holders,
    peel.pairs,
    peel.lost,
    peel.wedges,
    peel.owner,
    peel.levels,
    peel.supports,
    peel.by_hyperedge[0],
    peel.by_hyperedge[1],
    peel.by_hyperedge[2],
    peel.touched,
    peel.query.min_size
);

#[derive(Debug)]
pub struct Peeling {
    arrays: Arrays,
    shrinking: Queue,
    /// The two ends of each pair whose m falls in this round.
    ends: Queue,
    rounds: u32,
    /// The highest support that has been peeled.
    threshold: u64,
}

impl Peeling {
    /// The vertices of every hyperedge slot, and their levels.
    fn finish(self) -> Result<(Packed, Buffer<u64>)> {
        let Arrays { members, levels, query, .. } = self.arrays;
        let (pins, level) = (levels.len(), query.only.unwrap_or(0));
        launch!(levels.device(), Truss::level_survivors, Threads(pins), levels, pins, level)?;
        Ok((members, levels))
    }
}

#[derive(Debug)]
pub struct TrussState {
    levels: PinValues,
    query: TrussQuery,
    /// The worklist exists only during a repair.
    worklist: Option<Worklist>,
    /// While the truss is peeled again, this has that peeling and the hyperedges of the change, ascending.
    again: Option<(Peeling, Buffer<u32>)>,
    /// Whether the current batch added pins, after which the whole store is peeled again.
    is_peeled_again: bool,
}

/// `Worklist` in truss.cu.
#[derive(Debug)]
struct Worklist {
    thresholds: [Buffer<u64>; 2],
    vertices: Queue,
    reported: Buffer<u32>,
    report: Queue,
}

argument!(
    Worklist,
    |worklist| worklist.thresholds[0],
    worklist.thresholds[1],
    worklist.vertices,
    worklist.reported,
    worklist.report
);

argument!(TrussQuery, |query| query.min_size, query.only.is_some());

impl Worklist {
    fn new(device: &Device, vertices: usize, hyperedges: usize) -> Result<Self> {
        let thresholds = [device.zeros(vertices)?, device.zeros(hyperedges)?];
        let (reported, report) = (device.zeros(hyperedges)?, Queue::new(device, hyperedges)?);
        Ok(Self { thresholds, vertices: Queue::new(device, vertices)?, reported, report })
    }
}

impl TrussKernels for Cuda {
    type Peeling = Peeling;
    type TrussState = TrussState;

    fn truss_supports(&self, store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Peeling> {
        let (device, members, holders) = (&self.device, store.members().copy_all()?, store.holders().copy_all()?);
        let (pins, hyperedges, vertices) = (members.items.len(), members.len(), holders.len());
        // The ends of the pairs are numbered in 32 bits.
        let limit = query.max_pairs.most.min(i32::MAX as u64);
        let (pin_pairs, mut pairs) =
            (PinPairs::new(&members, query.min_size, limit)?, Pairs::new(device, vertices, limit)?);
        if pin_pairs.count as u64 / 2 > query.max_pairs.most {
            return Err(Error::OverPairLimit);
        }
        pairs.count(&pin_pairs, true, vertices, monitor)?;
        let keys = pairs.keys()?;
        let arrays = Arrays {
            lost: device.zeros(pairs.cells())?,
            wedges: device.zeros(pairs.cells())?,
            owner: device.alloc(pins)?,
            levels: device.alloc(pins)?,
            supports: device.alloc(pins)?,
            by_hyperedge: [device.zeros(hyperedges)?, device.zeros(hyperedges)?, device.zeros(hyperedges)?],
            touched: device.zeros(vertices)?,
            members,
            holders,
            pairs,
            query,
        };
        launch!(device, Truss::start_pins, Threads(pins), arrays, pins)?;
        launch!(device, Truss::sum_wedges, Warps(keys.len()), arrays, keys, keys.len())?;
        monitor.begin(hyperedges as u64);
        let (shrinking, ends) = (Queue::new(device, hyperedges)?, Queue::new(device, 2 * keys.len())?);
        Ok(Peeling { arrays, shrinking, ends, rounds: 0, threshold: 0 })
    }

    fn peel_truss(&self, peeling: &mut Peeling, monitor: &Monitor) -> Result<bool> {
        let (device, arrays, pins) = (&self.device, &peeling.arrays, peeling.arrays.levels.len());
        let lowest = device.ones::<u64>(1)?;
        launch!(device, Truss::rate_pins, Threads(pins), arrays, pins, peeling.rounds, lowest)?;
        let (threshold, level) = match (lowest.get(0)?, arrays.query.only) {
            (u64::MAX, _) => return Ok(false),
            (lowest, Some(only)) if lowest + 1 >= only => return Ok(false),
            (_, Some(only)) => (only - 2, 0),
            (lowest, None) => (lowest.max(peeling.threshold), lowest.max(peeling.threshold) + 1),
        };
        (peeling.threshold, peeling.rounds) = (threshold, peeling.rounds + 1);
        launch!(device, Truss::mark_leaving, Threads(pins), arrays, pins, threshold, peeling.shrinking)?;
        let (count, shrinking) = (peeling.shrinking.take()?, &peeling.shrinking.items);
        launch!(device, Truss::shrink_hyperedges, Warps(count), arrays, shrinking, count, level, peeling.ends)?;
        let (end_count, ends) = (peeling.ends.take()?, &peeling.ends.items);
        launch!(device, Truss::weaken_wedges, Warps(end_count / 2), arrays, ends, end_count / 2, peeling.rounds)?;
        launch!(device, Truss::update_pairs, Threads(end_count), arrays, ends, end_count)?;
        monitor.advance(count as u64).map(|()| true)
    }

    fn peeled_levels(&self, peeling: Peeling, _: &Monitor) -> Result<PinLevels> {
        let (members, levels) = peeling.finish()?;
        Ok(PinLevels {
            rounds: Vec::new(),
            row_of: Vec::new(),
            hyperedges: (0..members.len() as u32).collect(),
            members: members.download()?,
            levels: levels.download()?,
        })
    }

    fn keep_truss(&self, store: &Incidence, query: TrussQuery, known: &PinLevels) -> Result<TrussState> {
        let levels = PinValues::new(store.members().copy_all()?, self.device.upload(&known.levels)?)?;
        Ok(TrussState { levels, query, worklist: None, again: None, is_peeled_again: false })
    }

    fn change_truss(&self, state: &mut TrussState, update: Update<'_, Incidence>) -> Result<()> {
        let Update { store, change, monitor } = update;
        let mut adds = false;
        change.for_each_pin(|_, _, added| adds |= added);
        let (device, hyperedges) = (&self.device, store.members().count);
        state.levels.reserve(hyperedges)?;
        state.is_peeled_again = adds;
        if adds {
            let mut changed = change.hyperedges.clone();
            changed.sort_unstable();
            state.again = Some((self.truss_supports(store, state.query, monitor)?, device.upload(&changed)?));
            return Ok(());
        }
        let (slots, worklist) =
            (device.upload(&change.hyperedges)?, Worklist::new(device, store.holders().count, hyperedges)?);
        let after =
            Packed { weights: device.alloc(change.after.items().len())?, ..Packed::upload(device, &change.after)? };
        launch!(device, Truss::keep_levels, Warps(slots.len()), state.levels, slots, after, worklist)?;
        state.worklist = Some(worklist);
        state.levels.replace(slots, after)
    }

    fn raise_truss(&self, state: &mut TrussState, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        let Some((mut peeling, changed)) = state.again.take() else { return Ok(false) };
        while self.peel_truss(&mut peeling, monitor)? {}
        let (device, count, (members, levels)) = (&self.device, store.members().count, peeling.finish()?);
        let before = std::mem::replace(&mut state.levels, PinValues::new(members, levels)?);
        // The levels are exact, so no vertex is queued.
        let (worklist, listed) = (Worklist::new(device, 0, count)?, changed.len() as u32);
        launch!(device, Truss::report_levels, Warps(count), before, state.levels, count, changed, listed, worklist)?;
        state.worklist = Some(worklist);
        Ok(false)
    }

    fn lower_truss(&self, state: &mut TrussState, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        const WARPS: usize = BLOCK / 32;
        let (device, holders, query) = (&self.device, store.holders(), state.query);
        let worklist = state.worklist.as_mut().expect("`change_truss` or `raise_truss` has made it");
        let (touched, mut hyperedges) = (worklist.vertices.take()?, Queue::new(device, store.members().count)?);
        launch!(device, Truss::queue_hyperedges, Warps(touched), holders, &*worklist, touched, hyperedges)?;
        let count = hyperedges.take()?;
        if count == 0 {
            return Ok(false);
        }
        let blocks = device.blocks_with_scratch(count.div_ceil(WARPS), 4 * WARPS * holders.count);
        let scratch = device.zeros::<u32>(blocks * WARPS * holders.count)?;
        let (grid, levels, queued) = (Blocks(blocks), &state.levels, &hyperedges.items);
        launch!(device, Truss::lower_levels, grid, levels, holders, &*worklist, queued, count, query, scratch)?;
        monitor.advance(count as u64).map(|()| true)
    }

    fn repaired_levels(&self, state: &mut TrussState, _: &Incidence) -> Result<Outcome<PinLevels>> {
        let mut report = state.worklist.take().expect("`change_truss` or `raise_truss` has made it").report;
        let count = report.take()?;
        let (members, levels) = state.levels.read(&report.items, count)?;
        let found = PinLevels { hyperedges: report.items.read(0..count)?, members, levels, ..PinLevels::default() };
        Ok(if state.is_peeled_again { Outcome::Recomputed(found) } else { Outcome::Done(found) })
    }
}
