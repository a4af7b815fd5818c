//! h-motifs and temporal motifs, exact and estimated. `README.md` explains the method and maps the files.

mod bit_rows;
mod count;
mod estimates;
mod part;
mod population;
mod temporal;

use hypertide_core::backend::{Change, Fate, HyperedgeMotifKernels, MotifKernels, SetMotifs, Shard, Update};
use hypertide_core::venn::Census;
use hypertide_core::{Lists, Monitor, Outcome, Result};

use self::count::{Count, IDLE, STANDS, rank_by_reach};
use self::population::{Distinct, Population};
use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};
use crate::primitives::Queue;
use crate::stores::{Incidence, Packed};

/// For each hyperedge slot, whether it stands for its vertex set, as its rank.
#[derive(Debug)]
pub struct Standings(Buffer<u32>);

/// The first of `sets` that shard `index` of `count` takes, or would. A shard has the triples whose first set lies in its
/// range. The sets from some point on have about the cube of their share of the triples, hence the cube root.
fn shard_start(sets: usize, index: u32, count: u32) -> usize {
    let cube = |sets: usize| (sets as u128).pow(3);
    let (left, mut low, mut high) = (cube(sets) * u128::from(count - index) / u128::from(count), 0, sets);
    while low < high {
        let middle = (low + high) / 2;
        (low, high) = if cube(sets - middle) <= left { (low, middle) } else { (middle + 1, high) };
    }
    low
}

/// Runs `count` on all distinct sets as centres, of which those in `anchors` are anchors and those before take no part.
fn with_anchors<T>(
    store: &Incidence,
    slots: &[u32],
    anchors: std::ops::Range<usize>,
    monitor: &Monitor,
    count: impl FnOnce(Count<'_>) -> Result<T>,
) -> Result<T> {
    let sets = Population::of_slots(store, slots)?;
    let centres = sets.all_centres(&store.device.empty())?;
    let rank = |set: usize| match set {
        _ if set < anchors.start => IDLE,
        _ if set < anchors.end => rank_by_reach(&centres, set),
        _ => STANDS,
    };
    let ranks = store.device.upload(&Vec::from_iter((0..slots.len()).map(rank)))?;
    count(Count { sets: &sets, centres: &centres, ranks: &ranks, monitor })
}

fn count_shard(store: &Incidence, slots: &[u32], shard: Shard, monitor: &Monitor) -> Result<Census> {
    let [start, end] = [shard.index, shard.index + 1].map(|index| shard_start(slots.len(), index, shard.count));
    with_anchors(store, slots, start..end, monitor, |count| count.total(start, |set| (set < end).then_some(set as u32)))
}

impl Standings {
    /// Counts the triples that hold one of the anchors, which then get the rank `next`.
    fn count_around(&self, store: &Incidence, anchors: &Queue, next: u32, monitor: &Monitor) -> Result<Census> {
        let (device, sets, anchors, ranks) = (&store.device, Population::of_store(store), anchors.download()?, &self.0);
        if anchors.is_empty() {
            return Ok(Census::default());
        }
        // An anchor also ends wedges at its neighbours, so those are centres too.
        let own = sets.centres(device.upload(&anchors)?, &device.empty())?;
        let (is_listed, near) = (device.zeros::<u32>(ranks.len())?, Queue::new(device, ranks.len())?);
        own.work.pass(|stretch| {
            launch!(device, Motifs::list_near, stretch.grid(), sets, own, stretch, ranks, is_listed, near)
        })?;
        let ids = device.upload(&[&anchors[..], &near.download()?].concat())?;
        let centres = sets.centres(ids, &device.empty())?;
        let count = Count { sets: &sets, centres: &centres, ranks, monitor };
        let census = count.total(0, |centre| anchors.get(centre).copied())?;
        launch!(device, Motifs::retire_anchors, Threads(own.len()), own, ranks, next)?;
        Ok(census)
    }
}

impl MotifKernels for Cuda {
    type MotifState = Standings;

    fn count_motifs(&self, store: &Incidence, shard: Shard, monitor: &Monitor) -> Result<Census> {
        count_shard(store, &Distinct::new(store)?.slots, shard, monitor)
    }

    fn start_motifs(&self, store: &Incidence, monitor: &Monitor) -> Result<(Census, Standings)> {
        let (slots, mut ranks) = (Distinct::new(store)?.slots, vec![IDLE; store.members().count]);
        slots.iter().for_each(|&slot| ranks[slot as usize] = STANDS);
        Ok((count_shard(store, &slots, Shard::WHOLE, monitor)?, Standings(self.device.upload(&ranks)?)))
    }

    /// A change makes a centre of each neighbour, so it costs about as many centres as a set has neighbours.
    fn motif_repair_factor(&self, store: &Incidence, change: &Change) -> f64 {
        let (pins, sets) = (change.before.items().len() + change.after.items().len(), change.hyperedges.len().max(1));
        let size = pins as f64 / sets as f64;
        (size * size * store.members().count as f64 / store.holders().count.max(1) as f64).max(8.0)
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
        state.count_around(store, &anchors, IDLE, monitor)
    }

    fn motifs_gained(&self, state: &mut Standings, update: Update<'_, Incidence>) -> Result<Outcome<Census>> {
        let Update { store, change, monitor } = update;
        state.0.reserve(store.members().count, 0xff)?;
        let sets = Lists::from_iter(change.before.iter().chain(change.after.iter()).map(|set| set.iter().copied()));
        let (sets, anchors) = (Packed::upload(&self.device, &sets)?, Queue::new(&self.device, sets.len())?);
        launch!(self.device, Motifs::elect_sets, Warps(sets.len()), store, sets, state.0, anchors)?;
        state.count_around(store, &anchors, STANDS, monitor).map(Outcome::Done)
    }
}

impl HyperedgeMotifKernels for Cuda {
    fn motifs_by_set(&self, store: &Incidence, monitor: &Monitor) -> Result<SetMotifs> {
        let Distinct { slots, place_of } = Distinct::new(store)?;
        let rows = with_anchors(store, &slots, 0..slots.len(), monitor, |count| count.by_set())?;
        Ok(SetMotifs { row_of: place_of, rows })
    }
}
