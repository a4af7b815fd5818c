//! A number for each pin, in the block store.

use hypertide_core::{Lists, Result};

use super::Packed;
use super::blocks::Blocks;
use crate::device::Buffer;
use crate::primitives::numbers;

/// A copy of each hyperedge's vertices, with 64 bits beside each in place of a weight. Weights are only moved.
#[derive(Debug)]
pub(crate) struct PinValues(Blocks);

// Kernels take it as an `Arena`.
argument!(PinValues, |values| values.0);

impl PinValues {
    /// Takes the list of each slot, and a number for each of their items.
    pub(crate) fn new(lists: Packed, values: Buffer<u64>) -> Result<Self> {
        let (device, count) = (values.device().clone(), lists.len());
        let mut pins = Self(Blocks::new(&device, count, values.len())?);
        pins.reserve(count)?;
        pins.replace(numbers(&device, count)?, Packed { weights: values.into_floats(), ..lists }).map(|()| pins)
    }

    pub(crate) fn reserve(&mut self, hyperedges: usize) -> Result<()> {
        self.0.reserve(hyperedges, true)
    }

    /// Gives some slots new lists, whose weights are the numbers.
    pub(crate) fn replace(&mut self, slots: Buffer<u32>, lists: Packed) -> Result<()> {
        let rewrite = self.0.replace(slots, lists)?;
        self.0.commit(rewrite).map(drop)
    }

    /// Downloads the lists of the first `count` of these slots, and their numbers.
    pub(crate) fn read(&self, slots: &Buffer<u32>, count: usize) -> Result<(Lists, Vec<u64>)> {
        let copy = self.0.rows(0).copy_first(slots, count)?;
        Ok((copy.download()?, bytemuck::cast_vec(copy.weights.download()?)))
    }
}
