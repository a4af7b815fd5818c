//! Uneven work, divided evenly among threads and launches. work.cu has the device's side.

use std::ops::Range;

use hypertide_core::{Monitor, Result};

use super::scan;
use crate::device::{BLOCK, Buffer, Grid};

/// The least and the most cost that a thread takes. A unit of cost is one step, such as a cell of a row, and some
/// searches. Less would not pay for finding the thread's first item, and more would leave few blocks to a hub.
const SHARES: [usize; 2] = [4, 128];

/// The most blocks in a launch, for each multiprocessor. They make about 10⁸ accesses there, so that a launch stays far
/// below the two seconds that a display's watchdog allows.
const BLOCKS_A_LAUNCH: usize = 256;

/// Items whose costs are laid end to end.
#[derive(Debug)]
pub(crate) struct Work {
    /// The cost before each item, and that of all.
    pub(crate) offsets: Buffer<u64>,
    pub(crate) total: usize,
    /// The most cost that a thread takes.
    most_share: usize,
}

/// A range of the cost of some work; `Work` in work.cu.
pub(crate) struct Stretch<'a> {
    offsets: &'a Buffer<u64>,
    costs: Range<usize>,
    share: usize,
}

argument!(
    Stretch<'_>,
    |stretch| stretch.offsets,
    stretch.offsets.len() - 1,
    stretch.costs.start,
    stretch.costs.end,
    stretch.share
);

impl<'a> Stretch<'a> {
    /// The items of some lists, for a kernel that only moves them. Threads take few, and so write close together.
    pub(crate) fn of_items(offsets: &'a Buffer<u64>, items: usize) -> Self {
        Self { offsets, costs: 0..items, share: 16 }
    }

    /// A thread for each share.
    pub(crate) fn grid(&self) -> Grid {
        Grid::Exactly(self.costs.len().div_ceil(self.share))
    }
}

impl Work {
    /// Takes the cost of each item, in an array from [`counts`](super::counts).
    pub(crate) fn new(mut costs: Buffer<u64>) -> Result<Self> {
        Ok(Self { total: scan(&mut costs)?, offsets: costs, most_share: SHARES[1] })
    }

    /// Says that each step reads lists of about this length, so that a thread and a launch take fewer steps.
    pub(crate) fn with_steps_of(self, length: usize) -> Self {
        Self { most_share: (SHARES[1] * 8 / length.max(8)).max(1), ..self }
    }

    /// All of the work, in shares that give each thread of the device one if they can.
    pub(crate) fn whole(&self) -> Stretch<'_> {
        self.stretch(0..self.total)
    }

    fn stretch(&self, costs: Range<usize>) -> Stretch<'_> {
        let share =
            costs.len().div_ceil(self.offsets.device().most_blocks() * BLOCK).max(SHARES[0]).min(self.most_share);
        Stretch { offsets: &self.offsets, costs, share }
    }

    /// Does all of the work as one stage of progress.
    pub(crate) fn run(&self, monitor: &Monitor, mut launch: impl FnMut(&Stretch<'_>) -> Result<()>) -> Result<()> {
        monitor.begin(self.total as u64);
        self.each_launch(0..self.total, |stretch| {
            launch(stretch).and_then(|()| monitor.advance(stretch.costs.len() as u64))
        })
    }

    /// Does a range of the work within some stage, and can be cancelled after each launch.
    pub(crate) fn run_part(
        &self,
        costs: Range<usize>,
        monitor: &Monitor,
        mut launch: impl FnMut(&Stretch<'_>) -> Result<()>,
    ) -> Result<()> {
        self.each_launch(costs, |stretch| launch(stretch).and_then(|()| monitor.advance(0)))
    }

    /// Does all of the work, which is about one pass over a store and needs no monitor.
    pub(crate) fn pass(&self, launch: impl FnMut(&Stretch<'_>) -> Result<()>) -> Result<()> {
        self.each_launch(0..self.total, launch)
    }

    fn each_launch(&self, costs: Range<usize>, mut launch: impl FnMut(&Stretch<'_>) -> Result<()>) -> Result<()> {
        let device = self.offsets.device();
        let most = device.multiprocessors() * BLOCKS_A_LAUNCH * BLOCK * self.most_share;
        // Equal launches leave no small one at the end.
        let length = costs.len().div_ceil(costs.len().div_ceil(most).max(1)).max(1);
        costs.clone().step_by(length).try_for_each(|start| {
            // Launches that only queued up could not be cancelled.
            if start > costs.start {
                device.wait()?;
            }
            launch(&self.stretch(start..costs.end.min(start + length)))
        })
    }
}
