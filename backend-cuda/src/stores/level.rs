//! One level of the store of levels: ascending entries that never change once they are written.

use std::collections::BTreeMap;

use hypertide_core::Result;
use hypertide_core::blocks::fresh_slots;

use super::edits::Edits;
use super::{described, ensure};
use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};
use crate::primitives::{counts, scan};

/// `Level` in levels.cu describes the arrays.
#[derive(Debug)]
pub(super) struct Level {
    keys: Buffer<u64>,
    weights: Buffer<f64>,
    net: Buffer<u32>,
}

argument!(Level, |level| level.keys, level.weights, level.net, level.len());

impl Level {
    fn room(device: &Device, count: usize, weighted: bool) -> Result<Self> {
        let weights = device.alloc(if weighted { count } else { 0 })?;
        Ok(Self { keys: device.alloc(count)?, weights, net: device.alloc(count + 1)? })
    }

    /// The level that has the effect of these edits. There are fewer than 2³² of them, since they have been sorted.
    pub(super) fn new(edits: &Edits, weighted: bool) -> Result<Self> {
        let device = edits.keys.device();
        let mut places = counts(device, edits.len())?;
        launch!(device, Stores::mark_entries, Threads(edits.len()), edits, places)?;
        let level = Self::room(device, scan(&mut places)?, weighted)?;
        launch!(device, Stores::write_entries, Threads(edits.len() + 1), edits, places, level).map(|()| level)
    }

    /// The level that has the effect of this one and the next older one together.
    pub(super) fn merged(&self, older: &Self) -> Result<Self> {
        let (device, count) = (self.keys.device(), self.len() + older.len());
        fresh_slots(0, count, "entries of a level")?;
        let mut sums = counts(device, count)?;
        launch!(device, Stores::mark_merged, Threads(count), self, older, sums)?;
        let staying = scan(&mut sums)? as u32;
        let level = Self::room(device, staying as usize, self.is_weighted() || older.is_weighted())?;
        launch!(device, Stores::write_merged, Threads(count), self, older, sums, level).map(|()| level)
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + self.weights.bytes() + self.net.bytes()
    }

    /// Checks the level against the weight of each row and item in the older levels, and applies it to those.
    pub(super) fn check(&self, items: &mut BTreeMap<[u32; 2], f64>) -> Result<(), String> {
        let (keys, net) = (described(self.keys.download())?, described(self.net.download())?);
        let weights = described(self.weights.download())?;
        ensure(keys.is_sorted_by(|a, b| a < b), "the keys of a level do not ascend")?;
        ensure(net[0] == 0, "the sums of a level do not start at 0")?;
        for (at, &key) in keys.iter().enumerate() {
            let item = (key as u32).checked_sub(1).ok_or("a key has no item")?;
            let (key, weight) = ([(key >> 32) as u32, item], weights.get(at).copied().unwrap_or(1.0));
            let fits = match net[at + 1].wrapping_sub(net[at]) as i32 {
                -1 => items.remove(&key).is_some(),
                0 => items.insert(key, weight).is_some() && !weight.is_nan(),
                1 => items.insert(key, weight).is_none() && !weight.is_nan(),
                _ => false,
            };
            ensure(fits, "an entry does not fit the older levels")?;
        }
        Ok(())
    }
}
