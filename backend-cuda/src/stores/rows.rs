//! The lists of a store, as kernels read them.

use hypertide_core::{Lists, Result};

use super::Packed;
use crate::device::Grid::{Threads, Warps};
use crate::device::{Argument, Arguments, Buffer};
use crate::primitives::{Work, counts, gather, sort_keys};

/// Where the list of each row lies. `Layout` in prelude.cu describes the arrays.
#[derive(Clone, Copy, Debug)]
pub(super) enum Layout<'a> {
    InBlocks { start: &'a Buffer<u32> },
    WithGaps { start: &'a Buffer<u32> },
    Hashed { bounds: &'a Buffer<[u32; 2]>, marks: &'a Buffer<u32> },
    EndToEnd { start: &'a Buffer<u32> },
}

/// A list for each slot, in any store. The lists ascend unless they are hashed, and their copies always do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows<'a> {
    pub(crate) cells: &'a Buffer<u32>,
    pub(super) weights: &'a Buffer<f64>,
    pub(crate) length: &'a Buffer<u32>,
    pub(crate) count: usize,
    pub(super) layout: Layout<'a>,
}

impl Argument for Rows<'_> {
    fn append_to(&self, arguments: &mut Arguments) {
        let (start, marks, layout): (&dyn Argument, &dyn Argument, u32) = match self.layout {
            Layout::InBlocks { start } => (start, &0_u64, 0),
            Layout::WithGaps { start } => (start, &0_u64, 1),
            Layout::Hashed { bounds, marks } => (bounds, marks, 2),
            Layout::EndToEnd { start } => (start, &0_u64, 3),
        };
        let fields: [&dyn Argument; 7] =
            [self.cells, self.weights, start, self.length, marks, &(self.count as u32), &layout];
        fields.iter().for_each(|field| field.append_to(arguments));
    }
}

impl Rows<'_> {
    pub(super) fn lengths(&self, slots: &[u32]) -> Result<Vec<u32>> {
        gather(self.length, &self.length.device().upload(slots)?, slots.len())
    }

    /// A copy of some lists on the device, with their weights if there are any.
    pub(crate) fn copy(&self, slots: &Buffer<u32>) -> Result<Packed> {
        self.copy_first(slots, slots.len())
    }

    pub(crate) fn copy_all(&self) -> Result<Packed> {
        self.copy_first(&self.cells.device().empty(), self.count)
    }

    pub(super) fn copy_first(&self, slots: &Buffer<u32>, count: usize) -> Result<Packed> {
        let device = slots.device();
        let lengths = counts(device, count)?;
        launch!(device, Stores::row_lengths, Threads(count), self, slots, count, lengths)?;
        let copy = Packed::with_lengths(lengths, !self.weights.is_empty())?;
        match self.layout {
            Layout::InBlocks { .. } | Layout::EndToEnd { .. } => {
                launch!(device, Stores::read_rows, copy.stretch().grid(), self, slots, copy, copy.stretch())?;
            }
            Layout::WithGaps { .. } => launch!(device, Stores::read_gapped_rows, Warps(count), self, slots, copy)?,
            Layout::Hashed { .. } => self.sort_into(slots, &copy)?,
        }
        Ok(copy)
    }

    /// Fills the copy of some hashed rows, in ascending order.
    fn sort_into(&self, slots: &Buffer<u32>, copy: &Packed) -> Result<()> {
        let (device, count) = (slots.device(), copy.items.len());
        let (keys, listed) = (device.alloc(count)?, device.zeros::<u64>(1)?);
        self.work_of(slots, copy.len())?.pass(|stretch| {
            launch!(device, Stores::list_hashed_items, stretch.grid(), self, slots, stretch, keys, listed)
        })?;
        let keys = sort_keys(keys, u64::MAX)?;
        launch!(device, Stores::read_listed_items, Threads(count), self, slots, keys, count, copy)
    }

    /// The work of going through all rows.
    pub(crate) fn work(&self) -> Result<Work> {
        self.work_of(&self.cells.device().empty(), self.count)
    }

    /// The work of going through `count` rows: those of `slots`, or the first rows if `slots` is empty.
    pub(crate) fn work_of(&self, slots: &Buffer<u32>, count: usize) -> Result<Work> {
        let spans = counts(slots.device(), count)?;
        launch!(slots.device(), Stores::row_spans, Threads(count), self, slots, count, spans)?;
        Work::new(spans)
    }

    pub(super) fn read(&self, slots: &[u32]) -> Result<(Lists, Vec<f64>)> {
        Packed::read(self.cells.device(), slots, |slots| self.copy(slots))
    }
}
