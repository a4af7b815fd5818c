//! h-motifs, by classifying the pairs of each set's neighbours. The time is proportional to the number of triples.

use hypertide_core::backend::{Change, Fate, HyperedgeMotifKernels, MotifKernels, SetMotifs, Shard, Update};
use hypertide_core::venn::{self, A, AB, ABC, B, C, Census, MOTIF_OF, MOTIFS, ORDERS};
use hypertide_core::{Lists, Monitor, NONE, Outcome, Result};

use super::neighbours::Neighbours;
use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};
use crate::primitives::Queue;
use crate::stores::{Incidence, Packed};

/// `Standing` in motifs.cu.
const IDLE: u32 = 0;
const STANDS: u32 = 1;

/// For each hyperedge slot, whether it stands for its vertex set.
#[derive(Debug)]
pub struct Standings(Buffer<u32>);

/// The centres to count at: one shard of `list`, or of all slots if `list` is empty.
struct Centres<'a> {
    list: &'a Buffer<u32>,
    count: usize,
    shard: Shard,
}

/// `Sets` in motifs.cu describes the fields.
struct Sets<'a> {
    store: &'a Incidence,
    standing: &'a Buffer<u32>,
    centres: &'a Buffer<u32>,
    motif_of: Buffer<u8>,
}

argument!(Sets<'_>, |sets| sets.store, sets.standing, sets.centres, sets.motif_of);

impl Standings {
    /// Makes an anchor of the lowest hyperedge with each set. Unless `elected` is empty, it gets the anchor of each
    /// slot's set.
    fn elect(store: &Incidence, elected: &Buffer<u32>) -> Result<Self> {
        let standing = store.device.alloc(store.members().count)?;
        launch!(store.device, Motifs::elect_all, Warps(standing.len()), store, standing, elected)?;
        Ok(Self(standing))
    }

    fn count_all(&self, store: &Incidence, shard: Shard, by_set: &Buffer<u64>, monitor: &Monitor) -> Result<Census> {
        self.count(store, Centres { list: &store.device.empty(), count: self.0.len(), shard }, by_set, monitor)
    }

    fn count(
        &self,
        store: &Incidence,
        centres: Centres<'_>,
        by_set: &Buffer<u64>,
        monitor: &Monitor,
    ) -> Result<Census> {
        let (device, Centres { list, count, shard }) = (&store.device, centres);
        let most = device.zeros::<u32>(1)?;
        launch!(device, Motifs::most_neighbours, Threads(count), store, list, count, most)?;
        let near = Neighbours::new(device, count, most.get(0)? as usize)?;
        let sets = Sets { store, standing: &self.0, centres: list, motif_of: device.upload(&MOTIF_OF)? };
        let totals = device.zeros::<u64>(26)?;
        let (index, step) = (shard.index as usize, shard.count as usize);
        device.in_parts(count.saturating_sub(index).div_ceil(step), 16, monitor, |part| {
            let (grid, first, count) = (near.grid(part.len()), index + part.start * step, part.len());
            launch!(device, Motifs::count_motifs, grid, sets, first, step, count, near, totals, by_set)
        })?;
        Ok(census(&totals.download()?))
    }

    /// Counts the triples that hold one of the anchors, which then get the standing `next`.
    fn count_around(&self, store: &Incidence, mut anchors: Queue, next: u32, monitor: &Monitor) -> Result<Census> {
        let (device, count) = (&store.device, anchors.take()?);
        if count == 0 {
            return Ok(Census::default());
        }
        let (listed, mut centres) = (device.zeros::<u32>(self.0.len())?, Queue::new(device, self.0.len())?);
        launch!(device, Motifs::list_centres, Warps(count), store, anchors.items, count, self.0, listed, centres)?;
        let centres = Centres { count: centres.take()?, list: &centres.items, shard: Shard::WHOLE };
        let census = self.count(store, centres, &device.empty(), monitor)?;
        launch!(device, Motifs::retire_anchors, Threads(count), anchors.items, count, self.0, next)?;
        Ok(census)
    }
}

/// The census from which these counts follow.
fn census(counts: &[u64]) -> Census {
    let mut census = Census::default();
    for (pattern, &count) in MOTIFS.into_iter().zip(counts) {
        census.add_closed(pattern, count.into());
        // An open triple is a wedge only with its centre as C.
        let turned = ORDERS[..3].iter().map(|&to| venn::reordered(pattern, to));
        for wedge in turned.filter(|wedge| venn::is_closed(pattern) || wedge & AB == 0) {
            let inside = usize::from(wedge & (A | AB) == 0) + usize::from(wedge & (B | AB) == 0);
            census.wedges[inside] += i128::from(count);
            census.splits[inside] += if wedge & (C | ABC) == 0 { i128::from(count) } else { 0 };
        }
    }
    census
}

impl MotifKernels for Cuda {
    type MotifState = Standings;

    fn count_motifs(&self, store: &Incidence, shard: Shard, monitor: &Monitor) -> Result<Census> {
        Standings::elect(store, &self.device.empty())?.count_all(store, shard, &self.device.empty(), monitor)
    }

    fn start_motifs(&self, store: &Incidence, monitor: &Monitor) -> Result<(Census, Standings)> {
        let (device, state) = (&self.device, Standings::elect(store, &self.device.empty())?);
        let (census, slots) = (state.count_all(store, Shard::WHOLE, &device.empty(), monitor)?, state.0.len());
        launch!(device, Motifs::retire_anchors, Threads(slots), device.empty::<u32>(), slots, state.0, STANDS)?;
        Ok((census, state))
    }

    /// A triple is found from any of its three sets, and without the savings of the whole count.
    fn motif_repair_factor(&self, _: &Incidence, _: &Change) -> f64 {
        8.0
    }

    fn motif_state_factor(_: &Standings) -> f64 {
        1.0
    }

    /// A set whose hyperedge changes is lost here, and gained again afterwards if a repeat of it is left.
    fn motifs_lost(&self, state: &mut Standings, update: Update<'_, Incidence>) -> Result<Census> {
        let Update { store, change, monitor } = update;
        let old = change.hyperedges.iter().zip(&change.fates).filter(|(_, fate)| **fate != Fate::Inserted);
        let slots = self.device.upload(&Vec::from_iter(old.map(|(&slot, _)| slot)))?;
        let anchors = Queue::new(&self.device, slots.len())?;
        launch!(self.device, Motifs::anchor_slots, Threads(slots.len()), slots, slots.len(), state.0, anchors)?;
        state.count_around(store, anchors, IDLE, monitor)
    }

    fn motifs_gained(&self, state: &mut Standings, update: Update<'_, Incidence>) -> Result<Outcome<Census>> {
        let Update { store, change, monitor } = update;
        let members = store.members();
        if state.0.len() < members.count {
            state.0 = state.0.grown(members.count + members.count / 4, 0)?;
        }
        let sets = Lists::from_iter(change.before.iter().chain(change.after.iter()).map(|set| set.iter().copied()));
        let (sets, anchors) = (Packed::upload(&self.device, &sets)?, Queue::new(&self.device, sets.len())?);
        launch!(self.device, Motifs::elect_sets, Warps(sets.len()), store, sets, state.0, anchors)?;
        state.count_around(store, anchors, STANDS, monitor).map(Outcome::Done)
    }
}

impl HyperedgeMotifKernels for Cuda {
    fn motifs_by_set(&self, store: &Incidence, monitor: &Monitor) -> Result<SetMotifs> {
        let slots = store.members().count;
        let (elected, by_set) = (self.device.alloc(slots)?, self.device.zeros(26 * slots)?);
        Standings::elect(store, &elected)?.count_all(store, Shard::WHOLE, &by_set, monitor)?;
        let (mut row_of, by_slot, mut rows) = (elected.download()?, by_set.download()?, Vec::new());
        for (slot, counts) in by_slot.as_chunks().0.iter().enumerate() {
            row_of[slot] = match row_of[slot] {
                NONE => NONE,
                lowest if (lowest as usize) < slot => row_of[lowest as usize],
                _ => {
                    rows.push(*counts);
                    rows.len() as u32 - 1
                }
            };
        }
        Ok(SetMotifs { row_of, rows })
    }
}
