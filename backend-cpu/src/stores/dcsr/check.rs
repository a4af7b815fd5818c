//! The invariants of the array.

use hypertide_core::Density;

use super::{Dcsr, SENTINEL};

impl<const LEAF: usize, const BITS: u32> Dcsr<LEAF, BITS> {
    pub(super) fn check_array(&self) -> Result<(), String> {
        let leaves = self.lens.len();
        let (mut sentinels, mut elements, mut previous) = (0, 0, None);
        for leaf in 0..leaves {
            let len = self.len_of(leaf);
            if len > LEAF || (leaves > 1 && Density::is_underfull(LEAF, len)) {
                return Err(format!("leaf {leaf} holds {len} elements"));
            }
            elements += len;
            // SAFETY: a reader meets no writer.
            let cells = unsafe { self.cells.read(leaf * LEAF..leaf * LEAF + len) };
            for (&cell, at) in cells.iter().zip(leaf * LEAF..) {
                if cell == SENTINEL {
                    if sentinels >= self.offsets.len() || self.offsets.get(sentinels) != at {
                        return Err(format!("the offset of vertex {sentinels} is not its sentinel's cell {at}"));
                    }
                    (sentinels, previous) = (sentinels + 1, None);
                } else if !(1..self.offsets.len()).contains(&sentinels) || previous.replace(cell) >= Some(cell) {
                    return Err(format!("cell {at} is out of order"));
                } else if self.leaf_of(sentinels as u32 - 1, cell) != leaf {
                    return Err(format!("the heads lead a search past cell {at}"));
                }
            }
        }
        if (sentinels, elements) != (self.offsets.len(), self.elements) {
            return Err(format!("{sentinels} sentinels among {elements} elements are not what was counted"));
        }
        if !self.shape().holds(elements) {
            return Err(format!("{elements} elements are outside the bounds of {leaves} leaves"));
        }
        Ok(())
    }
}
