//! A batch, grouped on the device into its net effect on one store's rows.

use hypertide_core::Result;
use hypertide_core::backend::{Edit, Unexpected};

use super::Rows;
use super::levels::Version;
use crate::device::Grid::Threads;
use crate::device::{Argument, Buffer, Device, Module};
use crate::primitives::{Queue, counts, runs, scan, sort};

/// Edits as the host lists them, on the device.
pub(super) struct Uploaded {
    ends: Buffer<[u32; 2]>,
    /// The kind of each edit. If this is empty, all are `uniform`.
    kinds: Buffer<u8>,
    uniform: Kind,
    weights: Buffer<f64>,
}

argument!(Uploaded, |edits| edits.uniform as u32, edits.kinds, edits.weights);

/// `EditKind` in edits.cu.
#[derive(Clone, Copy)]
enum Kind {
    Insert,
    Set,
    Delete,
    CountUp,
    CountDown,
}

/// The rows that an edit changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ways {
    /// An edit changes the row of its first end.
    Forward,
    /// An edit changes the row of its second end.
    Backward,
    Both,
}

/// One edit for each item that is named, ascending by row and item.
#[derive(Debug)]
pub(super) struct Edits {
    pub(super) keys: Buffer<u64>,
    pub(super) after: Buffer<f64>,
    net: Buffer<u64>,
    /// The number of items inserted, minus the number deleted.
    pub(super) growth: isize,
    /// The host's edits that found something unexpected, each with the weight that it found.
    pub(super) unexpected: Vec<Unexpected>,
}

argument!(Edits, |edits| edits.keys, edits.after, edits.net, edits.len());

impl Uploaded {
    pub(super) fn new(device: &Device, ends: &[[u32; 2]], kinds: &[Edit], weights: &[f64]) -> Result<Self> {
        let code = |kind: &Edit| match kind {
            Edit::Insert => Kind::Insert as u8,
            Edit::Set => Kind::Set as u8,
            Edit::Delete => Kind::Delete as u8,
        };
        let kinds = device.upload(&Vec::from_iter(kinds.iter().map(code)))?;
        Ok(Self { ends: device.upload(ends)?, kinds, uniform: Kind::Insert, weights: device.upload(weights)? })
    }

    /// Edits that each add 1 to a weight, or take 1 from it.
    pub(super) fn counting(ends: Buffer<[u32; 2]>, up: bool) -> Self {
        let (kinds, weights) = (ends.device().empty(), ends.device().empty());
        Self { ends, kinds, uniform: if up { Kind::CountUp } else { Kind::CountDown }, weights }
    }

    pub(super) fn resolve(&self, rows: Rows<'_>, ways: Ways) -> Result<Edits> {
        self.resolve_by("resolve_edits", &rows, ways)
    }

    pub(super) fn resolve_in_levels(&self, version: &Version, ways: Ways) -> Result<Edits> {
        self.resolve_by("resolve_in_levels", version, ways)
    }

    /// The kernel is the one that can look up weights in this kind of store.
    fn resolve_by(&self, kernel: &'static str, store: &dyn Argument, ways: Ways) -> Result<Edits> {
        let (device, count, copies) = (self.ends.device(), self.ends.len(), 1 + u32::from(ways == Ways::Both));
        let (keys, backward) = (device.alloc::<u64>(count * copies as usize)?, ways == Ways::Backward);
        launch!(device, Stores::edit_keys, Threads(keys.len()), self.ends, count, copies, backward, keys)?;
        let sorted = sort(keys)?;
        let repeats = runs(&sorted.keys, 0)?;
        let mut edits = Edits::room(device, repeats.len() - 1)?;
        let room = if matches!(self.uniform, Kind::Insert) { count } else { 0 };
        let (unexpected, found, grid) = (Queue::new(device, room)?, device.alloc::<f64>(room)?, Threads(edits.len()));
        device.launch(
            Module::Stores,
            kernel,
            grid,
            &[store, &sorted, &repeats, &copies, self, &edits, &unexpected, &found],
        )?;
        edits.growth = scan(&mut edits.net)? as isize;
        let unexpected = unexpected.download()?;
        let listed = unexpected.iter().copied().zip(found.read(0..unexpected.len())?);
        edits.unexpected = listed.map(|(edit, found)| (edit as usize, (!found.is_nan()).then_some(found))).collect();
        Ok(edits)
    }
}

impl Edits {
    fn room(device: &Device, count: usize) -> Result<Self> {
        Ok(Self {
            keys: device.alloc(count)?,
            after: device.alloc(count)?,
            net: counts(device, count)?,
            growth: 0,
            unexpected: Vec::new(),
        })
    }

    /// Edits that insert the sentinels of `count` rows.
    pub(super) fn sentinels(device: &Device, first: usize, count: usize) -> Result<Self> {
        let edits = Self { growth: count as isize, ..Self::room(device, count)? };
        launch!(device, Stores::sentinel_edits, Threads(count + 1), first as u32, edits).map(|()| edits)
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + self.after.bytes() + self.net.bytes()
    }
}
