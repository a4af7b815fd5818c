//! The tiles of bit rows over some centres' ends. bit_rows.cu explains them.

use hypertide_core::Result;

use super::population::Population;
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Work, counts};

/// The ends in a tile, and the size of `Tile` in bit_rows.cu in words of 64 bits.
pub(super) const TILE: usize = 64;
const TILE_WORDS: usize = 27;

/// The ends of one centre; `EndList` in bit_rows.cu.
#[derive(Clone, Copy)]
pub(super) struct EndList {
    /// Their first place among all ends.
    pub(super) first: u64,
    /// The centre's number in the population.
    pub(super) id: u32,
    pub(super) ends: u64,
}

impl EndList {
    /// The tiles that hold all of its ends.
    pub(super) fn tiles(&self) -> u64 {
        self.ends.div_ceil(TILE as u64)
    }
}

/// `BitRows` in bit_rows.cu.
pub(super) struct BitRows<'a> {
    sets: &'a Population<'a>,
    ends: [&'a Buffer<u32>; 2],
    tiles: Buffer<u64>,
    rows: Buffer<[u64; 2]>,
}

argument!(BitRows<'_>, |bits| bits.sets, bits.ends[0], bits.ends[1], bits.tiles, bits.rows);

impl<'a> BitRows<'a> {
    /// Builds the first `tiles_of` tiles of each list. `ends` has the ends of all lists, and the sizes of their traces.
    ///
    /// The work is that of classifying each tile with every end of its list if `with_all`, and otherwise with those up
    /// to its own. Unless `repeats` is empty, it has the number of events of each end.
    pub(super) fn new(
        sets: &'a Population<'a>,
        ends: [&'a Buffer<u32>; 2],
        lists: &[EndList],
        tiles_of: impl Fn(&EndList) -> u64,
        with_all: bool,
        repeats: &Buffer<u32>,
    ) -> Result<(Self, Work)> {
        let (device, mut tiles) = (sets.device(), 0);
        let before = Vec::from_iter(lists.iter().map(|list| {
            tiles += tiles_of(list);
            tiles - tiles_of(list)
        }));
        let (before, tiles) = (device.upload(&before)?, tiles as usize);
        let lists = device.upload(&Vec::from_iter(lists.iter().map(|list| [list.first, list.id.into(), list.ends])))?;
        let mut bits = Self { sets, ends, tiles: device.alloc(tiles * TILE_WORDS)?, rows: device.empty() };
        let (grid, count, cells, costs) = (Threads(tiles), lists.len(), counts(device, tiles)?, counts(device, tiles)?);
        launch!(
            device,
            Motifs::describe_tiles,
            grid,
            bits,
            lists,
            before,
            count,
            tiles,
            with_all,
            repeats,
            cells,
            costs
        )?;
        let cells = Work::new(cells)?;
        bits.rows = device.zeros(cells.total)?;
        launch!(device, Motifs::place_tiles, grid, bits, tiles, cells.offsets)?;
        cells.pass(|stretch| launch!(device, Motifs::fill_rows, stretch.grid(), bits, stretch))?;
        Ok((bits, Work::new(costs)?))
    }
}
