//! Lists end to end on the device.

use hypertide_core::{DeviceError, Lists, Result};

use crate::device::{Buffer, Device};
use crate::primitives::{Stretch, scan};

#[derive(Debug)]
pub(crate) struct Packed {
    pub(crate) offsets: Buffer<u64>,
    pub(crate) items: Buffer<u32>,
    /// The weight of each item. It is empty if the lists have no weights.
    pub(crate) weights: Buffer<f64>,
}

argument!(Packed, |lists| lists.offsets, lists.items, lists.weights, lists.len());

impl Packed {
    pub(crate) fn upload(device: &Device, lists: &Lists) -> Result<Self> {
        let offsets = Vec::from_iter(lists.offsets().iter().map(|&offset| offset as u64));
        Ok(Self { offsets: device.upload(&offsets)?, items: device.upload(lists.items())?, weights: device.empty() })
    }

    /// Allocates lists of these lengths, which must come from [`counts`](crate::primitives::counts).
    pub(crate) fn with_lengths(mut lengths: Buffer<u64>, weighted: bool) -> Result<Self> {
        let (total, device) = (scan(&mut lengths)?, lengths.device().clone());
        Ok(Self {
            offsets: lengths,
            items: device.alloc(total)?,
            weights: device.alloc(if weighted { total } else { 0 })?,
        })
    }

    /// Downloads the lists and the weights of some slots, which `copy` packs on the device.
    pub(super) fn read(
        device: &Device,
        slots: &[u32],
        copy: impl FnOnce(&Buffer<u32>) -> Result<Self>,
    ) -> Result<(Lists, Vec<f64>)> {
        if slots.is_empty() {
            return Ok(Default::default());
        }
        let copy = copy(&device.upload(slots)?)?;
        Ok((copy.download()?, copy.weights.download()?))
    }

    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Its items, as work for the threads of one launch.
    pub(crate) fn stretch(&self) -> Stretch<'_> {
        Stretch::of_items(&self.offsets, self.items.len())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.offsets.bytes() + self.items.bytes() + self.weights.bytes()
    }

    pub(crate) fn download(&self) -> Result<Lists> {
        let offsets = self.offsets.download()?.into_iter().map(|offset| offset as usize).collect();
        let lists = Lists::from_parts(offsets, self.items.download()?);
        lists.ok_or_else(|| DeviceError::Failed("the device returned lists that do not fit together".into()).into())
    }
}
