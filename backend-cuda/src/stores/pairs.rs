//! The pairs of vertices that share a hyperedge, in the block store. A pair's weight is the number of hyperedges that
//! it lies in.

use hypertide_core::{Error, Monitor, Result};

use super::blocks::Blocks;
use super::edits::{Uploaded, Ways};
use super::{Packed, Rows};
use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};
use crate::primitives::{counts, runs, scan, sort_keys};

/// The number of pin pairs in one step, which bounds its scratch memory at about 250 MB.
const STEP: usize = 1 << 22;

/// The ordered pairs of pins in each of some hyperedges.
pub(crate) struct PinPairs<'a> {
    lists: &'a Packed,
    offsets: Buffer<u64>,
    pub(crate) count: usize,
}

argument!(PinPairs<'_>, |pin_pairs| pin_pairs.lists, pin_pairs.offsets);

impl<'a> PinPairs<'a> {
    /// Numbers the pin pairs of the lists that have `min_size` pins or more. No list may have more than `limit` pairs.
    pub(crate) fn new(lists: &'a Packed, min_size: u64, limit: u64) -> Result<Self> {
        let device = lists.offsets.device();
        let (mut offsets, most) = (counts(device, lists.len())?, device.zeros::<u64>(1)?);
        launch!(device, Triads::count_pin_pairs, Threads(lists.len()), lists, min_size, offsets, most)?;
        if most.get(0)? / 2 > limit {
            return Err(Error::OverPairLimit);
        }
        Ok(Self { lists, count: scan(&mut offsets)?, offsets })
    }

    /// Returns the distinct pairs of vertices as ascending keys, or `None` if there are too many to sort at once.
    pub(crate) fn pairs(&self) -> Result<Option<Buffer<u64>>> {
        if self.count > 4 * STEP {
            return Ok(None);
        }
        let (device, keys) = (self.offsets.device(), self.offsets.device().alloc(self.count)?);
        launch!(device, Triads::pin_pair_keys, Threads(self.count), self, self.count, keys)?;
        let keys = sort_keys(keys, u64::MAX)?;
        let repeats = runs(&keys, 0)?;
        let distinct = device.alloc(repeats.len() - 1)?;
        launch!(device, Triads::first_of_runs, Threads(distinct.len()), keys, repeats, distinct.len(), distinct)?;
        Ok(Some(distinct))
    }
}

#[derive(Debug)]
pub(crate) struct Pairs {
    lists: Blocks,
    vertices: usize,
    /// Each pair is in the lists of both its vertices.
    entries: usize,
    limit: u64,
}

// Kernels that change the weights take it as an `Arena`.
argument!(Pairs, |pairs| pairs.lists);

impl Pairs {
    /// Makes an empty set, which may grow to `limit` pairs.
    pub(crate) fn new(device: &Device, vertices: usize, limit: u64) -> Result<Self> {
        let mut lists = Blocks::new(device, vertices, 0)?;
        lists.reserve(vertices, true)?;
        Ok(Self { lists, vertices, entries: 0, limit })
    }

    /// Adds pin pairs to the weights if `up`, and otherwise subtracts them. There are `vertices` vertex slots.
    pub(crate) fn count(
        &mut self,
        pin_pairs: &PinPairs<'_>,
        up: bool,
        vertices: usize,
        monitor: &Monitor,
    ) -> Result<()> {
        self.vertices = vertices;
        self.lists.reserve(vertices, true)?;
        monitor.begin(pin_pairs.count as u64);
        for first in (0..pin_pairs.count).step_by(STEP) {
            let (device, count) = (pin_pairs.offsets.device(), STEP.min(pin_pairs.count - first));
            let ends = device.alloc(count)?;
            launch!(device, Triads::pin_pair_ends, Threads(count), pin_pairs, first, count, ends)?;
            let edits = Uploaded::counting(ends, up).resolve(self.rows(), Ways::Forward)?;
            self.entries = self.entries.saturating_add_signed(edits.growth);
            if self.len() as u64 > self.limit {
                return Err(Error::OverPairLimit);
            }
            let rewrite = self.lists.edit(&edits)?;
            self.lists.commit(rewrite)?;
            monitor.advance(count as u64)?;
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.entries / 2
    }

    /// The length of an array that has an entry for each cell.
    pub(crate) fn cells(&self) -> usize {
        self.lists.cells()
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        self.lists.rows(self.vertices)
    }

    /// Every pair as a key with its lower vertex first, ascending.
    pub(crate) fn keys(&self) -> Result<Buffer<u64>> {
        let (rows, device) = (self.rows(), self.rows().length.device());
        let mut offsets = counts(device, rows.count)?;
        launch!(device, Triads::count_higher, Threads(rows.count), rows, offsets)?;
        let keys = device.alloc(scan(&mut offsets)?)?;
        launch!(device, Triads::list_pairs, Threads(keys.len()), rows, offsets, keys.len(), keys).map(|()| keys)
    }
}
