//! A number for each pin, in the block store.

use hypertide_core::{Lists, Result};

use super::Packed;
use super::blocks::Blocks;
use crate::device::{Buffer, Device};

/// A copy of each hyperedge's vertices, with 64 bits beside each in place of a weight. Weights are only moved.
#[derive(Debug)]
pub(crate) struct PinValues(Blocks);

// An `Arena`.
argument!(PinValues, |values| values.0);

impl PinValues {
    pub(crate) fn new(device: &Device, hyperedges: usize, pins: usize) -> Result<Self> {
        let mut lists = Blocks::new(device, hyperedges, pins)?;
        lists.reserve(hyperedges, true).map(|()| Self(lists))
    }

    pub(crate) fn reserve(&mut self, hyperedges: usize) -> Result<()> {
        self.0.reserve(hyperedges, true)
    }

    /// Gives some slots new lists, whose weights are the numbers.
    pub(crate) fn replace(&mut self, slots: Buffer<u32>, lists: Packed) -> Result<()> {
        let rewrite = self.0.replace(slots, lists)?;
        self.0.commit(rewrite).map(drop)
    }

    /// The lists of the first `count` of these slots, and their numbers.
    pub(crate) fn read(&self, slots: &Buffer<u32>, count: usize) -> Result<(Lists, Vec<u64>)> {
        let copy = self.0.rows(0).copy_first(slots, count)?;
        Ok((copy.download()?, bytemuck::cast_vec(copy.weights.download()?)))
    }
}
