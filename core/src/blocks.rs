//! The arithmetic of the block store, the same on every back end but for the granule.
//!
//! The store follows "ESCHER: Efficient and Scalable Hypergraph Evolution Representation with
//! Application to Triad Counting"; `docs/architecture.md` draws it.

use std::ops::Range;

use crate::{Error, NONE, Result};

/// The cells of a block that holds `items` and a pointer to the next block, in whole granules.
#[inline]
pub const fn block_size(items: usize, granule: usize) -> usize {
    (items + 1).div_ceil(granule) * granule
}

/// The `count` slots after the first `slots`, unless 32 bits cannot number them.
pub fn fresh_slots(slots: usize, count: usize, what: &'static str) -> Result<Range<u32>> {
    match slots.checked_add(count).and_then(|end| u32::try_from(end).ok()) {
        Some(end) => Ok(slots as u32..end),
        None => Err(Error::out_of_ids(what, NONE.into())),
    }
}

/// Fails unless 32 bits can address an arena of this many cells by granule.
pub fn check_arena(cells: usize, granule: usize) -> Result<()> {
    if cells / granule < NONE as usize {
        Ok(())
    } else {
        Err(Error::out_of_ids("list entries", u64::from(NONE) * granule as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_room_for_its_pointer() {
        assert_eq!([0, 31, 32, 63].map(|items| block_size(items, 32)), [32, 32, 64, 64]);
    }

    #[test]
    fn the_last_slot_is_never_handed_out() {
        let limit = NONE as usize;
        assert_eq!(fresh_slots(limit - 1, 1, "hyperedges"), Ok(NONE - 1..NONE));
        let error = fresh_slots(limit - 1, 2, "hyperedges").unwrap_err();
        assert_eq!(error.to_string(), "out of 32-bit ids: the store holds at most 4294967295 hyperedges");
        assert!(check_arena(4 * limit - 4, 4).is_ok() && check_arena(4 * limit, 4).is_err());
    }
}
