//! The stores, which stay on the device.
//!
//! A change has two steps. The first does all that can run out of memory, and changes nothing that can
//! be seen. The second only launches kernels. What it overwrites is kept until the next change, so that
//! taking a batch back needs no memory either.

mod blocks;
mod edges;
mod edits;
mod incidence;
mod manager;
mod packed;
mod pairs;
mod pins;
mod pma;

use hypertide_core::{Lists, Result};

pub(crate) use self::edges::Edges;
pub(crate) use self::incidence::Incidence;
pub(crate) use self::packed::Packed;
pub(crate) use self::pairs::{Pairs, PinPairs};
pub(crate) use self::pins::PinValues;
use crate::device::Buffer;
use crate::device::Grid::{Threads, Warps};
use crate::primitives::{Work, counts, gather};

/// The capacity of a new store.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room {
    pub(crate) vertices: usize,
    pub(crate) hyperedges: usize,
    pub(crate) items: usize,
}

/// An ascending list for each slot, as kernels read it from either store.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows<'a> {
    pub(crate) cells: &'a Buffer<u32>,
    weights: &'a Buffer<f64>,
    start: &'a Buffer<u32>,
    pub(crate) length: &'a Buffer<u32>,
    pub(crate) count: usize,
    gapped: bool,
}

argument!(Rows<'_>, |rows| rows.cells, rows.weights, rows.start, rows.length, rows.count as u32, rows.gapped);

impl Rows<'_> {
    fn lengths(&self, slots: &[u32]) -> Result<Vec<u32>> {
        gather(self.length, &self.length.device().upload(slots)?, slots.len())
    }

    /// A copy of some lists on the device, with their weights if there are any.
    pub(crate) fn copy(&self, slots: &Buffer<u32>) -> Result<Packed> {
        self.copy_first(slots, slots.len())
    }

    pub(crate) fn copy_all(&self) -> Result<Packed> {
        self.copy_first(&self.cells.device().empty(), self.count)
    }

    fn copy_first(&self, slots: &Buffer<u32>, count: usize) -> Result<Packed> {
        let device = slots.device();
        let lengths = counts(device, count)?;
        launch!(device, Stores::row_lengths, Threads(count), self, slots, count, lengths)?;
        let copy = Packed::with_lengths(lengths, !self.weights.is_empty())?;
        if self.gapped {
            launch!(device, Stores::read_gapped_rows, Warps(count), self, slots, copy)?;
        } else {
            launch!(device, Stores::read_rows, copy.stretch().grid(), self, slots, copy, copy.stretch())?;
        }
        Ok(copy)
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

    fn read(&self, slots: &[u32]) -> Result<(Lists, Vec<f64>)> {
        if slots.is_empty() {
            return Ok(Default::default());
        }
        let copy = self.copy(&self.cells.device().upload(slots)?)?;
        Ok((copy.download()?, copy.weights.download()?))
    }
}

/// Turns an error into text, which is how `check` reports a fault.
fn described<T>(outcome: Result<T>) -> Result<T, String> {
    outcome.map_err(|error| error.to_string())
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
