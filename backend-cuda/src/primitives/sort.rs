//! A stable radix sort of 64-bit keys, which skips the digits in which all keys agree.

use hypertide_core::Result;
use hypertide_core::blocks::fresh_slots;

use super::scan_in_place;
use crate::device::Grid::{Exactly, Threads, Warps};
use crate::device::{BLOCK, Buffer};

/// The keys that one warp takes, and the most bits of one pass; `SORT_TILE` and `MOST_DIGITS` in sort.cu.
const TILE: usize = 1024;
const DIGIT_BITS: u32 = 8;

/// The high half of a key.
pub(crate) const HIGH_HALF: u64 = u64::MAX << 32;

/// Keys in ascending order, each with the index that it had. Equal keys keep their order.
#[derive(Debug)]
pub(crate) struct Sorted {
    pub(crate) keys: Buffer<u64>,
    pub(crate) origins: Buffer<u32>,
}

argument!(Sorted, |sorted| sorted.keys, sorted.origins);

pub(crate) fn sort(keys: Buffer<u64>) -> Result<Sorted> {
    sort_by_bits(keys, u64::MAX, true)
}

/// Sorts keys by the bits of `mask`, which must lie side by side.
pub(crate) fn sort_keys(keys: Buffer<u64>, mask: u64) -> Result<Buffer<u64>> {
    sort_by_bits(keys, mask, false).map(|sorted| sorted.keys)
}

fn sort_by_bits(keys: Buffer<u64>, mask: u64, with_origins: bool) -> Result<Sorted> {
    let (device, count) = (keys.device().clone(), keys.len());
    fresh_slots(0, count, "items in one step on a GPU")?;
    let room = || Ok(Sorted { keys: device.alloc(count)?, origins: device.alloc(count * usize::from(with_origins))? });
    if count <= BLOCK {
        return room().and_then(|sorted| {
            launch!(device, Primitives::sort_few, Exactly(count), keys, count, mask, sorted).map(|()| sorted)
        });
    }
    let varying = device.zeros::<u64>(1)?;
    launch!(device, Primitives::varying_bits, Threads(count), keys, count, varying)?;
    // Even keys that are all alike take one pass, which makes their origins.
    let mut left = (varying.get(0)? & mask).max(1 << mask.trailing_zeros());
    let (tiles, mut sorted) = (count.div_ceil(TILE), Sorted { keys, origins: device.empty() });
    while left != 0 {
        let shift = left.trailing_zeros();
        let bits = (left >> shift & ((1 << DIGIT_BITS) - 1)).ilog2() + 1;
        let (shift_by, values, moved) = (u64::from(shift), 1_usize << bits, room()?);
        let places = device.alloc::<u64>(values * tiles)?;
        launch!(device, Primitives::count_digits, Warps(tiles), sorted.keys, count, shift_by, values, tiles, places)?;
        scan_in_place(&places)?;
        launch!(
            device,
            Primitives::move_by_digit,
            Warps(tiles),
            sorted,
            count,
            shift_by,
            values,
            tiles,
            places,
            moved
        )?;
        (sorted, left) = (moved, left & !((values as u64 - 1) << shift));
    }
    Ok(sorted)
}
