//! The scratch memory in which each block lists the neighbours of its centre.

use hypertide_core::Result;

use crate::device::{Buffer, Device, Grid};

pub(super) struct Neighbours {
    narrow: [Buffer<u32>; 3],
    wide: [Buffer<u64>; 2],
    room: usize,
    blocks: usize,
}

argument!(Neighbours, |near| near.narrow[0], near.narrow[1], near.narrow[2], near.wide[0], near.wide[1], near.room);

impl Neighbours {
    /// Allocates for this many centres, each with at most `room` neighbours.
    pub(super) fn new(device: &Device, centres: usize, room: usize) -> Result<Self> {
        let blocks = device.blocks_with_scratch(centres, (3 * 4 + 2 * 8) * room);
        let (narrow, wide) = (|| device.alloc(blocks * room), || device.alloc(blocks * room));
        Ok(Self { narrow: [narrow()?, narrow()?, narrow()?], wide: [wide()?, wide()?], room, blocks })
    }

    pub(super) fn grid(&self, centres: usize) -> Grid {
        Grid::Blocks(self.blocks.min(centres))
    }
}
