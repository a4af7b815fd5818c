//! The sets or events among which triples are counted, and where the neighbours of some of them lie.

use hypertide_core::blocks::fresh_slots;
use hypertide_core::{NONE, Result};

use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};
use crate::primitives::{HIGH_HALF, Work, counts, low_halves, numbers, sort_keys};
use crate::stores::{Incidence, Packed};

/// Some hyperedges, numbered from 0; `Population` in neighbours.cu.
pub(super) struct Population<'a> {
    pub(super) store: &'a Incidence,
    /// The slot of each. It is empty if the numbers are the slots, and the store's own lists of holders then serve.
    pub(super) slots: Buffer<u32>,
    /// Otherwise these are the pins by vertex and then by number, as keys of both and as the numbers alone.
    keys: Buffer<u64>,
    holders: Buffer<u32>,
}

argument!(
    Population<'_>,
    |sets| sets.store.members(),
    sets.slots,
    if sets.slots.is_empty() { sets.store.holders().cells } else { &sets.holders }
);

/// Some of a population, with their **candidates**: the holders of each of their vertices. `Centres` in neighbours.cu.
pub(super) struct Centres {
    ids: Buffer<u32>,
    sets: Packed,
    owners: Buffer<u32>,
    starts: Buffer<u64>,
    /// A pin costs its candidates.
    pub(super) work: Work,
    /// The candidates before each centre and those of all, on the device and on the host.
    pub(super) candidates_before: (Buffer<u64>, Vec<u64>),
    pins_before: Vec<u64>,
}

argument!(Centres, |centres| centres.ids, centres.sets, centres.owners, centres.starts);

/// For each of `count` hyperedges, the lowest one with the same set, or `NONE` if it is empty. They are those of `slots`,
/// or the first slots if that is empty.
pub(super) fn lowest_holders(store: &Incidence, slots: &Buffer<u32>, count: usize) -> Result<Buffer<u32>> {
    let (device, cells) = (&store.device, 2 * count);
    fresh_slots(0, cells, "halves of hyperedges, for motifs on a GPU")?;
    let (table, found) = (device.ones::<u32>(cells)?, device.alloc(count)?);
    launch!(device, Motifs::enter_sets, Threads(count), store.members(), slots, count, table, cells, found)?;
    launch!(device, Motifs::read_lowest_holders, Threads(count), table, found, count).map(|()| found)
}

/// The distinct sets of a store.
pub(super) struct Distinct {
    /// The lowest slot with each, ascending.
    pub(super) slots: Vec<u32>,
    /// For each slot, the place of its set among those, or `NONE`.
    pub(super) place_of: Vec<u32>,
}

impl Distinct {
    pub(super) fn new(store: &Incidence) -> Result<Self> {
        let mut place_of = lowest_holders(store, &store.device.empty(), store.members().count)?.download()?;
        let mut slots = Vec::new();
        for slot in 0..place_of.len() {
            place_of[slot] = match place_of[slot] {
                NONE => NONE,
                lowest if (lowest as usize) < slot => place_of[lowest as usize],
                lowest => {
                    slots.push(lowest);
                    slots.len() as u32 - 1
                }
            };
        }
        Ok(Self { slots, place_of })
    }
}

impl<'a> Population<'a> {
    /// All slots of a store, at no cost.
    pub(super) fn of_store(store: &'a Incidence) -> Self {
        Self { store, slots: store.device.empty(), keys: store.device.empty(), holders: store.device.empty() }
    }

    /// The hyperedges in these slots, numbered in this order.
    pub(super) fn of_slots(store: &'a Incidence, slots: &[u32]) -> Result<Self> {
        let (device, slots) = (&store.device, store.device.upload(slots)?);
        let sets = store.members().copy(&slots)?;
        let keys = device.alloc(sets.items.len())?;
        launch!(device, Motifs::key_pins, Threads(keys.len()), sets, keys.len(), keys)?;
        let keys = sort_keys(keys, HIGH_HALF)?;
        Ok(Self { store, slots, holders: low_halves(&keys)?, keys })
    }

    pub(super) fn device(&self) -> &'a Device {
        &self.store.device
    }

    /// Makes a centre of each of a population [`of_slots`](Self::of_slots).
    pub(super) fn all_centres(&self, spans: &Buffer<[u32; 2]>) -> Result<Centres> {
        self.centres(numbers(self.device(), self.slots.len())?, spans)
    }

    /// Makes centres of these. Unless `spans` is empty, each has only the candidates in its span of numbers.
    pub(super) fn centres(&self, ids: Buffer<u32>, spans: &Buffer<[u32; 2]>) -> Result<Centres> {
        let (device, members, keys) = (self.device(), self.store.members(), &self.keys);
        let sets = if self.slots.is_empty() {
            members.copy(&ids)?
        } else {
            members.copy(&self.slots.gathered(&ids, ids.len())?)?
        };
        let (pins, before) = (sets.items.len(), device.alloc(ids.len() + 1)?);
        let (owners, starts, costs) = (device.alloc(pins)?, device.alloc(pins)?, counts(device, pins)?);
        let (grid, store, key_count) = (Threads(pins), self.store.holders(), keys.len());
        launch!(
            device,
            Motifs::find_candidates,
            grid,
            ids,
            sets,
            owners,
            starts,
            pins,
            store,
            keys,
            key_count,
            spans,
            costs
        )?;
        let (work, grid) = (Work::new(costs)?.with_steps_of(pins / ids.len().max(1)), Threads(before.len()));
        launch!(device, Motifs::candidates_before, grid, sets, work.offsets, before)?;
        let (on_host, pins_before) = (before.download()?, sets.offsets.download()?);
        Ok(Centres { ids, sets, owners, starts, work, candidates_before: (before, on_host), pins_before })
    }
}

impl Centres {
    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn size(&self, centre: usize) -> u64 {
        self.pins_before[centre + 1] - self.pins_before[centre]
    }

    /// The number of a centre's candidates, which bounds its neighbours. It is itself one at each of its vertices.
    pub(super) fn reach(&self, centre: usize) -> u64 {
        self.candidates_before.1[centre + 1] - self.candidates_before.1[centre]
    }

    /// The mean size of the centres.
    pub(super) fn mean_size(&self) -> f64 {
        self.sets.items.len() as f64 / self.len().max(1) as f64
    }
}
