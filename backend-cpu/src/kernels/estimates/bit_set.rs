//! A set of vertices that is replaced in time proportional to what it holds.

use crate::memory::zeros;

/// A bit for each vertex.
#[derive(Default)]
pub(super) struct BitSet(Vec<u64>);

impl BitSet {
    /// Goes over from holding `old` to holding `new`. All vertices are below `universe`.
    pub(super) fn replace(&mut self, universe: usize, old: &[u32], new: &[u32]) {
        zeros(&mut self.0, universe.div_ceil(64));
        old.iter().for_each(|&vertex| self.0[vertex as usize / 64] = 0);
        new.iter().for_each(|&vertex| self.0[vertex as usize / 64] |= 1 << (vertex % 64));
    }

    #[inline]
    pub(super) fn contains(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64] >> (vertex % 64) & 1 != 0
    }
}
