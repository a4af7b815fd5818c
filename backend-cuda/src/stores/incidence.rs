//! A hypergraph in the block store.

use hypertide_core::backend::{Change, Edit, Fate, IncidenceStore, Side};
use hypertide_core::blocks::fresh_slots;
use hypertide_core::{Lists, Result};

use super::blocks::{Blocks, Overwritten, Rewrite};
use super::edits::{Uploaded, Ways};
use super::manager::{Manager, Marks};
use super::{Packed, Room, Rows, described, ensure};
use crate::device::Grid::Warps;
use crate::device::{Device, Module};
use crate::primitives::{counts, low_halves, numbers, sort_keys};

/// The lists of one direction, and which of their slots are free.
#[derive(Debug)]
struct Mapping {
    lists: Blocks,
    manager: Manager,
    slots: usize,
    /// The undo record of the last change.
    last: Option<(Overwritten, Marks)>,
}

impl Mapping {
    fn new(device: &Device, slots: usize, capacity: usize, items: usize) -> Result<Self> {
        let lists = Blocks::new(device, slots.max(capacity), items)?;
        Ok(Self { lists, manager: Manager::new(device, slots, capacity)?, slots, last: None })
    }

    /// Makes room for the slots that a change takes, and returns how many there then are.
    fn reserve(&mut self, taken: &[u32]) -> Result<usize> {
        let slots = taken.iter().map(|&slot| slot as usize + 1).fold(self.slots, usize::max);
        self.last = None;
        self.lists.reserve(slots, false)?;
        self.manager.reserve(slots).map(|()| slots)
    }

    fn commit(&mut self, slots: usize, rewrite: Rewrite, marks: Marks) -> Result<()> {
        self.manager.mark(&marks, false)?;
        (self.last, self.slots) = (Some((self.lists.commit(rewrite)?, marks)), slots);
        Ok(())
    }

    fn restore(&mut self) -> Result<()> {
        let Some((old, marks)) = self.last.take() else { return Ok(()) };
        self.manager.mark(&marks, true)?;
        self.lists.restore(&old)
    }

    fn rows(&self) -> Rows<'_> {
        self.lists.rows(self.slots)
    }

    fn bytes(&self) -> usize {
        self.lists.bytes() + self.manager.bytes() + self.last.as_ref().map_or(0, |(old, _)| old.bytes())
    }

    fn checked(&self) -> Result<Lists, String> {
        self.lists.check()?;
        self.manager.check()?;
        Ok(described(self.rows().read(&Vec::from_iter(0..self.slots as u32)))?.0)
    }
}

/// A hypergraph on the device. The line graph is not stored: its lists are derived when they are read.
#[derive(Debug)]
pub struct Incidence {
    pub(crate) device: Device,
    members: Mapping,
    holders: Mapping,
}

argument!(Incidence, |store| store.members(), store.holders());

impl Incidence {
    pub(crate) fn build(device: &Device, lists: &Lists, vertices: usize, room: Room) -> Result<Self> {
        device.preload(Module::Stores)?;
        let items = lists.items().len().max(room.items);
        let mut members = Mapping::new(device, lists.len(), room.hyperedges, items)?;
        let slots = numbers(device, lists.len())?;
        let rewrite = members.lists.replace(slots, Packed::upload(device, lists)?)?;
        members.lists.commit(rewrite)?;

        let mut holders = Mapping::new(device, vertices, room.vertices, items)?;
        let pins = lists.iter().zip(0..).flat_map(|(list, slot)| list.iter().map(move |&vertex| [vertex, slot]));
        let edits = Uploaded::new(device, &Vec::from_iter(pins), &[], &[])?.resolve(holders.rows(), Ways::Forward)?;
        let rewrite = holders.lists.edit(&edits)?;
        holders.lists.commit(rewrite)?;
        Ok(Self { device: device.clone(), members, holders })
    }

    /// The vertices of each hyperedge.
    pub(crate) fn members(&self) -> Rows<'_> {
        self.members.rows()
    }

    /// The hyperedges of each vertex.
    pub(crate) fn holders(&self) -> Rows<'_> {
        self.holders.rows()
    }

    fn mapping(&self, side: Side) -> &Mapping {
        if side == Side::Vertices { &self.holders } else { &self.members }
    }

    fn neighbours(&self, slots: &[u32]) -> Result<Lists> {
        let (device, count, slots) = (&self.device, slots.len(), self.device.upload(slots)?);
        let lengths = counts(device, count)?;
        launch!(device, Stores::list_neighbours, Warps(count), self, slots, count, lengths, device.empty::<u64>())?;
        let mut lists = Packed::with_lengths(lengths, false)?;
        let (total, keys) = (lists.items.len(), device.alloc(lists.items.len())?);
        if total > 0 {
            launch!(device, Stores::list_neighbours, Warps(count), self, slots, count, lists.offsets, keys)?;
            lists.items = low_halves(&sort_keys(keys, u64::MAX)?)?;
        }
        lists.download()
    }
}

impl IncidenceStore for Incidence {
    fn slots(&self, side: Side) -> usize {
        self.mapping(side).slots
    }

    fn free_slots(&self, side: Side, count: usize) -> Result<Vec<u32>> {
        let Mapping { manager, slots, .. } = self.mapping(side);
        let what = if side == Side::Vertices { "vertices" } else { "hyperedges" };
        if fresh_slots(*slots, count, what).is_err() {
            fresh_slots(*slots, count.saturating_sub(manager.available(*slots)?), what)?;
        }
        manager.lowest_free(count)
    }

    fn lengths(&self, side: Side, slots: &[u32]) -> Result<Vec<u32>> {
        if side == Side::LineGraph {
            return Ok(self.neighbours(slots)?.iter().map(|list| list.len() as u32).collect());
        }
        self.mapping(side).rows().lengths(slots)
    }

    fn read(&self, side: Side, slots: &[u32]) -> Result<Lists> {
        if side == Side::LineGraph { self.neighbours(slots) } else { Ok(self.mapping(side).rows().read(slots)?.0) }
    }

    fn find(&self, sets: &Lists) -> Result<Lists> {
        if sets.is_empty() {
            return Ok(Lists::default());
        }
        let (device, grid, free) = (&self.device, Warps(sets.len()), &self.members.manager.free);
        let counted = Packed { offsets: counts(device, sets.len())?, items: device.empty(), weights: device.empty() };
        let sets = Packed::upload(device, sets)?;
        launch!(device, Stores::find_sets, grid, self, free, sets, counted)?;
        let found = Packed::with_lengths(counted.offsets, false)?;
        if !found.items.is_empty() {
            launch!(device, Stores::find_sets, grid, self, free, sets, found)?;
        }
        found.download()
    }

    fn apply(&mut self, change: &Change) -> Result<()> {
        let (device, members, holders) = (&self.device, &mut self.members, &mut self.holders);
        let with_fate = |wanted| {
            Vec::from_iter(
                change.hyperedges.iter().zip(&change.fates).filter(|pair| *pair.1 == wanted).map(|pair| *pair.0),
            )
        };
        let inserted = with_fate(Fate::Inserted);
        let (hyperedges, vertices) = (members.reserve(&inserted)?, holders.reserve(&change.added_vertices)?);

        let new_members =
            members.lists.replace(device.upload(&change.hyperedges)?, Packed::upload(device, &change.after)?)?;
        let (mut pins, mut kinds) = (Vec::new(), Vec::new());
        change.for_each_pin(|hyperedge, vertex, added| {
            pins.push([vertex, hyperedge]);
            kinds.push(if added { Edit::Insert } else { Edit::Delete });
        });
        let edits = Uploaded::new(device, &pins, &kinds, &[])?.resolve(holders.lists.rows(vertices), Ways::Forward)?;
        let new_holders = holders.lists.edit(&edits)?;
        let hyperedge_marks = Marks::upload(device, &with_fate(Fate::Deleted), &inserted)?;
        let vertex_marks = Marks::upload(device, &change.removed_vertices, &change.added_vertices)?;

        members.commit(hyperedges, new_members, hyperedge_marks)?;
        holders.commit(vertices, new_holders, vertex_marks)
    }

    fn take_back(&mut self, _: &Change) -> Result<()> {
        self.members.restore().and_then(|()| self.holders.restore())
    }

    fn keep_line_graph(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.members.bytes() + self.holders.bytes()
    }

    fn check(&self) -> Result<(), String> {
        let (members, holders) = (self.members.checked()?, self.holders.checked()?);
        ensure(members == holders.transposed(self.members.slots), "the two directions disagree")?;
        ensure(holders == members.transposed(self.holders.slots), "the two directions disagree")
    }
}
