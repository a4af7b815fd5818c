//! Sorted levels that merge, after Ashkiani, Li, Farach-Colton, Amenta and Owens's "GPU LSM: A Dynamic Dictionary Data
//! Structure for the GPU".
//!
//! A batch becomes a new level, in which a deletion is a tombstone. It merges with the older levels until the next is
//! more than twice as large, or with all of them if most entries are tombstones or hidden. No level is ever written
//! again, so a version is only a list of shared levels: a view keeps one, and taking a batch back returns to one.
//!
//! Batches, look-ups, degrees and reads search the levels. The kernels of the analyses need [`Rows`], and get a merged
//! copy, which is made when it is first asked for and kept with the version.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use hypertide_core::Result;
use hypertide_core::blocks::fresh_slots;

use super::edits::Edits;
use super::level::Level;
use super::{Layout, Packed, Rows, described, ensure};
use crate::device::Grid::Threads;
use crate::device::{Argument, Arguments, Buffer, Device};
use crate::primitives::{Work, counts, low_halves};

/// Each level is more than twice as large as the one before, and has fewer than 2³² entries.
const MOST_LEVELS: usize = 32;

/// The levels at one time, the newest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Version {
    levels: Vec<Arc<Level>>,
    /// The number of items that they hold together.
    items: usize,
}

impl Argument for Version {
    fn append_to(&self, arguments: &mut Arguments) {
        self.levels.len().append_to(arguments);
        self.levels.iter().for_each(|level| level.append_to(arguments));
        // A level takes four words.
        (4 * self.levels.len()..4 * MOST_LEVELS).for_each(|_| 0_u64.append_to(arguments));
    }
}

/// All lists of a version, end to end.
#[derive(Debug)]
struct Merged {
    cells: Buffer<u32>,
    weights: Buffer<f64>,
    start: Buffer<u32>,
    length: Buffer<u32>,
}

/// A clone shares all memory on the device, and sees no later change.
#[derive(Clone, Debug)]
pub(super) struct Levels {
    device: Device,
    version: Version,
    slots: usize,
    /// Whether new levels have weights.
    weighted: bool,
    /// The merged rows of this version and these slots, once a kernel has needed them.
    merged: Arc<OnceLock<Merged>>,
}

impl Levels {
    pub(super) fn new(device: &Device) -> Self {
        Self { device: device.clone(), version: Version::default(), slots: 0, weighted: false, merged: Arc::default() }
    }

    pub(super) fn version(&self) -> &Version {
        &self.version
    }

    /// Makes sure that there are this many slots, and weights if they are wanted.
    pub(super) fn reserve(&mut self, slots: usize, weighted: bool) {
        if slots > self.slots {
            (self.slots, self.merged) = (slots, Arc::default());
        }
        self.weighted |= weighted;
    }

    /// Writes the version that follows the edits.
    pub(super) fn edit(&self, edits: &Edits) -> Result<Version> {
        let (mut newest, mut older) = (Level::new(edits, self.weighted)?, &self.version.levels[..]);
        let items = self.version.items.saturating_add_signed(edits.growth);
        let is_stale = newest.len() + older.iter().map(|level| level.len()).sum::<usize>() > 2 * items;
        while let Some((next, rest)) =
            older.split_first().filter(|(next, _)| is_stale || next.len() <= 2 * newest.len())
        {
            (newest, older) = (newest.merged(next)?, rest);
        }
        let newest = (newest.len() > 0).then(|| Arc::new(newest));
        Ok(Version { levels: newest.into_iter().chain(older.iter().cloned()).collect(), items })
    }

    /// Goes over to another version, and returns the one that it had.
    pub(super) fn replace(&mut self, version: Version) -> Version {
        self.merged = Arc::default();
        std::mem::replace(&mut self.version, version)
    }

    /// Counts the items and the entries of `count` rows: those of `slots`, or the first rows if `slots` is empty.
    fn measure(&self, slots: &Buffer<u32>, count: usize) -> Result<[Buffer<u64>; 2]> {
        let (lengths, spans) = (counts(&self.device, count)?, counts(&self.device, count)?);
        launch!(self.device, Stores::measure_in_levels, Threads(count), self.version, slots, count, lengths, spans)?;
        Ok([lengths, spans])
    }

    pub(super) fn lengths(&self, slots: &[u32]) -> Result<Vec<u32>> {
        let [lengths, _] = self.measure(&self.device.upload(slots)?, slots.len())?;
        low_halves(&lengths)?.read(0..slots.len())
    }

    /// A copy of some lists on the device, with their weights if there are any.
    pub(super) fn copy(&self, slots: &Buffer<u32>) -> Result<Packed> {
        self.copy_measured(slots, self.measure(slots, slots.len())?)
    }

    fn copy_measured(&self, slots: &Buffer<u32>, [lengths, spans]: [Buffer<u64>; 2]) -> Result<Packed> {
        let Self { device, version, .. } = self;
        let copy = Packed::with_lengths(lengths, version.levels.iter().any(|level| level.is_weighted()))?;
        // Each entry is searched for in every level.
        let work = Work::new(spans)?.with_steps_of(16 * version.levels.len());
        work.pass(|stretch| launch!(device, Stores::read_in_levels, stretch.grid(), version, slots, copy, stretch))?;
        Ok(copy)
    }

    /// The first `count` lists. The first call for a version takes a pass over all of it.
    pub(super) fn rows(&self, count: usize) -> Result<Rows<'_>> {
        let Merged { cells, weights, start, length } = match self.merged.get() {
            Some(merged) => merged,
            // If two threads come here at once, the copy of the later one is dropped.
            None => self.merge().map(|merged| self.merged.get_or_init(|| merged))?,
        };
        Ok(Rows { cells, weights, length, count, layout: Layout::EndToEnd { start } })
    }

    fn merge(&self) -> Result<Merged> {
        fresh_slots(0, self.version.items, "edges of merged levels")?;
        let all = self.device.empty();
        let measured = self.measure(&all, self.slots)?;
        let length = low_halves(&measured[0])?;
        let Packed { offsets, items, weights } = self.copy_measured(&all, measured)?;
        Ok(Merged { cells: items, weights, start: low_halves(&offsets)?, length })
    }

    /// The memory of this version and of the `last` one, in which a level that they share counts once.
    pub(super) fn bytes(&self, last: Option<&Version>) -> usize {
        let levels = &self.version.levels;
        let is_gone = |old: &&Arc<Level>| !levels.iter().any(|level| Arc::ptr_eq(level, old));
        let held = levels.iter().chain(last.into_iter().flat_map(|last| &last.levels).filter(is_gone));
        let of_rows = |rows: &Merged| rows.cells.bytes() + rows.weights.bytes() + 2 * rows.start.bytes();
        held.map(|level| level.bytes()).sum::<usize>() + self.merged.get().map_or(0, of_rows)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let (levels, mut items) = (&self.version.levels, BTreeMap::new());
        levels.iter().rev().try_for_each(|level| level.check(&mut items))?;
        let sizes = Vec::from_iter(levels.iter().map(|level| level.len()));
        ensure(!sizes.contains(&0) && sizes.is_sorted_by(|a, b| 2 * a < *b), "the levels do not double in size")?;
        ensure(items.len() == self.version.items, "the count of items is wrong")?;
        ensure(sizes.iter().sum::<usize>() <= 2 * items.len(), "most entries are tombstones or hidden")?;
        ensure(items.keys().flatten().all(|&slot| (slot as usize) < self.slots), "an edge ends past the last slot")?;
        self.merged.get().map_or(Ok(()), |merged| merged.check(&items, self.slots))
    }
}

impl Merged {
    fn check(&self, items: &BTreeMap<[u32; 2], f64>, slots: usize) -> Result<(), String> {
        let [cells, start, length] = [&self.cells, &self.start, &self.length].map(|table| described(table.download()));
        let (cells, start, length, weights) = (cells?, start?, length?, described(self.weights.download())?);
        let (mut lengths, mut starts) = (vec![0; slots + 1], vec![0]);
        items.keys().for_each(|&[row, _]| lengths[row as usize] += 1);
        (0..slots).for_each(|row| starts.push(starts[row] + lengths[row]));
        ensure(start == starts && length == lengths, "a merged row's start or length is wrong")?;
        let found = cells.into_iter().zip(weights.into_iter().chain(std::iter::repeat(1.0)));
        ensure(found.eq(items.iter().map(|(&[_, item], &weight)| (item, weight))), "the merged rows are out of date")
    }
}
