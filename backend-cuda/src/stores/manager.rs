//! ESCHER's block manager: a complete binary tree that counts the free slots, and so the free blocks.

use hypertide_core::Result;

use super::{described, ensure};
use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};

/// Slots that have never been used are free too, so taking one is like taking any other.
#[derive(Debug)]
pub(super) struct Manager {
    /// A bit for each slot, set while it is free. The length is a power of two.
    pub(super) free: Buffer<u32>,
    /// The tree in heap order: the root is node 1, and word `i` of `free` is node `free.len() + i`.
    avail: Buffer<u32>,
}

/// The slots that a change frees and takes.
#[derive(Debug)]
pub(super) struct Marks([Buffer<u32>; 2]);

impl Marks {
    pub(super) fn upload(device: &Device, freed: &[u32], taken: &[u32]) -> Result<Self> {
        Ok(Self([device.upload(freed)?, device.upload(taken)?]))
    }
}

impl Manager {
    /// A manager of at least `capacity` slots, of which the first `used` are in use.
    pub(super) fn new(device: &Device, used: usize, capacity: usize) -> Result<Self> {
        let mut free = device.ones(words_for(capacity.max(used + 1)))?;
        free.fill(0..used / 32, 0)?;
        free.write(used / 32, &[u32::MAX << (used % 32)])?;
        Self::counted(free)
    }

    /// Builds the tree from the bits, a level at a time.
    fn counted(free: Buffer<u32>) -> Result<Self> {
        let (device, words) = (free.device().clone(), free.len());
        let avail = device.zeros(2 * words)?;
        for width in (0..=words.ilog2()).map(|level| words >> level) {
            launch!(device, Stores::count_level, Threads(width), free, avail, words as u32, width as u32)?;
        }
        Ok(Self { free, avail })
    }

    /// Rebuilds the tree if it has fewer slots.
    pub(super) fn reserve(&mut self, slots: usize) -> Result<()> {
        if words_for(slots) > self.free.len() {
            *self = Self::counted(self.free.grown(words_for(slots), 0xff)?)?;
        }
        Ok(())
    }

    /// Marks slots as free or taken, and propagates their counts. With `back`, it undoes the same marks.
    pub(super) fn mark(&mut self, marks: &Marks, back: bool) -> Result<()> {
        let (device, words) = (self.free.device(), self.free.len() as u32);
        for (slots, freed) in marks.0.iter().zip([!back, back]) {
            let count = slots.len();
            launch!(device, Stores::mark_slots, Threads(count), self.free, slots, count, freed)?;
            launch!(device, Stores::propagate_avail, Threads(count), self.avail, words, slots, count, freed)?;
        }
        Ok(())
    }

    pub(super) fn lowest_free(&self, count: usize) -> Result<Vec<u32>> {
        let (device, words) = (self.free.device(), self.free.len() as u32);
        let slots = device.alloc(count)?;
        launch!(device, Stores::kth_free, Threads(count), self.free, self.avail, words, count, slots)?;
        slots.download()
    }

    /// How many slots below `slots` are free.
    pub(super) fn available(&self, slots: usize) -> Result<usize> {
        // The counts wrap together if the tree has all 2³² slots.
        Ok(self.avail.get(1)?.wrapping_sub((32 * self.free.len() - slots) as u32) as usize)
    }

    pub(super) fn bytes(&self) -> usize {
        self.free.bytes() + self.avail.bytes()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let (free, avail) = (described(self.free.download())?, described(self.avail.download())?);
        let below = |node: usize| match node.checked_sub(free.len()) {
            Some(word) => free[word].count_ones(),
            None => avail[2 * node] + avail[2 * node + 1],
        };
        ensure((1..avail.len()).all(|node| avail[node] == below(node)), "the tree's counts differ from the free slots")
    }
}

fn words_for(slots: usize) -> usize {
    slots.div_ceil(32).next_power_of_two()
}
