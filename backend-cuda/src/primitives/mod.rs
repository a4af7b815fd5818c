//! What all kernels build on: prefix sums, runs of equal keys, and ways to fill and read an array that copy few bytes
//! between host and device. Sorting, the division of work and loops on the device each have a file.

mod rounds;
mod sort;
mod work;

use hypertide_core::Result;

pub(crate) use self::rounds::{Rounds, until_done};
pub(crate) use self::sort::{HIGH_HALF, sort, sort_keys};
pub(crate) use self::work::{Stretch, Work};
use crate::device::Grid::{Blocks, Threads};
use crate::device::{BLOCK, Buffer, Device};

const SCAN_TILE: usize = 8 * BLOCK;

/// Allocates room for `count` numbers that a kernel writes and [`scan`] then sums.
pub(crate) fn counts(device: &Device, count: usize) -> Result<Buffer<u64>> {
    device.zeros(count + 1)
}

/// Replaces each number by the wrapping sum of those before it, and returns the last: the total of [`counts`].
pub(crate) fn scan(values: &mut Buffer<u64>) -> Result<usize> {
    scan_in_place(values)?;
    Ok(values.get(values.len() - 1)? as usize)
}

fn scan_in_place(values: &Buffer<u64>) -> Result<()> {
    let (device, count) = (values.device(), values.len());
    let totals = device.alloc::<u64>(count.div_ceil(SCAN_TILE))?;
    let grid = if count < SCAN_TILE { Threads(count.div_ceil(8)) } else { Blocks(totals.len()) };
    launch!(device, Primitives::scan_tiles, grid, values, count, totals)?;
    if totals.len() > 1 {
        scan_in_place(&totals)?;
        launch!(device, Primitives::scan_add, Threads(count), values, count, totals)?;
    }
    Ok(())
}

/// Returns where each run starts, and where the last one ends. The keys of a run differ only in their lowest `shift`
/// bits.
pub(crate) fn runs(keys: &Buffer<u64>, shift: u32) -> Result<Buffer<u64>> {
    let (device, count) = (keys.device(), keys.len());
    let mut marks = counts(device, count)?;
    launch!(device, Primitives::mark_runs, Threads(count), keys, count, shift, marks)?;
    marked_places(&mut marks)
}

/// Takes [`counts`] of 0 or 1, and scans them. Returns where the ones were, and then the end.
pub(crate) fn marked_places(marks: &mut Buffer<u64>) -> Result<Buffer<u64>> {
    let (device, count) = (marks.device().clone(), marks.len() - 1);
    let places = device.alloc(scan(marks)? + 1)?;
    launch!(device, Primitives::list_marks, Threads(count + 1), *marks, count, places).map(|()| places)
}

pub(crate) fn low_halves(keys: &Buffer<u64>) -> Result<Buffer<u32>> {
    let halves = keys.device().alloc(keys.len())?;
    launch!(keys.device(), Primitives::low_halves, Threads(keys.len()), keys, keys.len(), halves).map(|()| halves)
}

impl<T: bytemuck::Pod> Buffer<T> {
    /// The entries at the first `count` indices.
    pub(crate) fn gathered(&self, indices: &Buffer<u32>, count: usize) -> Result<Self> {
        let (device, out) = (self.device(), self.device().alloc(count)?);
        match size_of::<T>() {
            4 => launch!(device, Primitives::gather_u32, Threads(count), self, indices, count, out)?,
            8 => launch!(device, Primitives::gather_u64, Threads(count), self, indices, count, out)?,
            size => unreachable!("no kernel gathers {size} bytes"),
        }
        Ok(out)
    }
}

/// Downloads the entries of a table at the first `count` indices.
pub(crate) fn gather<T: bytemuck::Pod>(table: &Buffer<T>, indices: &Buffer<u32>, count: usize) -> Result<Vec<T>> {
    table.gathered(indices, count)?.download()
}

/// Sets some entries of a table. No index may come twice.
pub(crate) fn scatter(table: &mut Buffer<f64>, entries: impl Iterator<Item = (u32, f64)>) -> Result<()> {
    let (device, (indices, values)): (_, (Vec<_>, Vec<_>)) = (table.device(), entries.unzip());
    let (indices, values) = (device.upload(&indices)?, device.upload(&values)?);
    launch!(device, Primitives::scatter_u64, Threads(indices.len()), &*table, indices, values, indices.len())
}

/// The numbers below `count`.
pub(crate) fn numbers(device: &Device, count: usize) -> Result<Buffer<u32>> {
    let cells = device.alloc(count)?;
    launch!(device, Primitives::number_cells, Threads(count), cells, count).map(|()| cells)
}

/// Uploads each run of equal values once, if that is fewer bytes, and spreads it on the device.
pub(crate) fn upload_runs(device: &Device, values: impl IntoIterator<Item = f64>) -> Result<Buffer<f64>> {
    let values = Vec::from_iter(values);
    let starts = Vec::from_iter((0..values.len()).filter(|&at| at == 0 || values[at] != values[at - 1]));
    if 2 * starts.len() >= values.len() {
        return device.upload(&values);
    }
    let firsts = device.upload(&Vec::from_iter(starts.iter().map(|&at| values[at])))?;
    let starts = device.upload(&Vec::from_iter(starts.into_iter().map(|at| at as u64)))?;
    let cells = device.alloc(values.len())?;
    launch!(device, Primitives::expand_runs, Threads(cells.len()), cells, cells.len(), starts, firsts, starts.len())?;
    Ok(cells)
}

/// Weights that are all 1.
pub(crate) fn unit_weights(device: &Device, count: usize) -> Result<Buffer<f64>> {
    let weights = device.alloc(count)?;
    launch!(device, Primitives::fill_u64, Threads(count), weights, count, 1.0).map(|()| weights)
}

/// A list that kernels append to; `Queue` in prelude.cu.
#[derive(Debug)]
pub(crate) struct Queue {
    pub(crate) items: Buffer<u32>,
    length: Buffer<u32>,
}

argument!(Queue, |queue| queue.items, queue.length);

impl Queue {
    pub(crate) fn new(device: &Device, capacity: usize) -> Result<Self> {
        Ok(Self { items: device.alloc(capacity)?, length: device.zeros(1)? })
    }

    /// Makes room for this many items, while it is empty.
    pub(crate) fn reserve(&mut self, capacity: usize) -> Result<()> {
        if capacity > self.items.len() {
            self.items = self.items.device().alloc(capacity)?;
        }
        Ok(())
    }

    /// Downloads the items, and empties it.
    pub(crate) fn drain(&mut self) -> Result<Vec<u32>> {
        let count = self.take()?;
        self.items.read(0..count)
    }

    pub(crate) fn download(&self) -> Result<Vec<u32>> {
        self.items.read(0..self.length.get(0)? as usize)
    }

    /// Returns how many items were appended. The next ones start from the front again.
    pub(crate) fn take(&mut self) -> Result<usize> {
        let length = self.length.get(0)?;
        self.length.fill(0..1, 0).map(|()| length as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
    fn scans_sorts_and_runs_agree_with_the_host() {
        let device = Device::open(0).unwrap();
        for count in [0, 1, 31, 128, 129, 1023, 1024, 1025, 20_000] {
            let keys = Vec::from_iter((0..count as u64).map(|at| (at * at % 997).wrapping_sub(3)));
            let mut sums = device.upload(&[&keys[..], &[0]].concat()).unwrap();
            scan(&mut sums).unwrap();
            assert!(
                sums.download().unwrap().windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).eq(keys.iter().copied())
            );

            let mut origins = Vec::from_iter(0..count);
            origins.sort_by_key(|&at| keys[at as usize]);
            let sorted = sort(device.upload(&keys).unwrap()).unwrap();
            assert_eq!(sorted.origins.download().unwrap(), origins);
            let mut by_high_half = keys.clone();
            by_high_half.sort_by_key(|key| key >> 32);
            assert_eq!(sort_keys(device.upload(&keys).unwrap(), HIGH_HALF).unwrap().download().unwrap(), by_high_half);
            let lengths = origins.chunk_by(|&a, &b| keys[a as usize] == keys[b as usize]).map(|run| run.len() as u64);
            assert!(
                runs(&sorted.keys, 0).unwrap().download().unwrap().windows(2).map(|run| run[1] - run[0]).eq(lengths)
            );
        }
    }
}
