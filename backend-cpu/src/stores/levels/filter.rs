//! A Bloom filter of the edges, which spares nearly every insertion the search of the levels.

use crate::memory::{pages, prefetch};

/// A new filter has this many edges for each word, and it is full at twice as many. With four bits for each edge, it
/// then takes about 0.5% of absent edges for present, and in the end 3%.
const EDGES_IN_WORD: usize = 4;

/// It may hold edges that have been deleted since it was built. The default filter has no words, and holds every edge.
#[derive(Debug, Default)]
pub(super) struct Filter {
    words: Vec<u64>,
    /// The number of edges that it has taken.
    taken: usize,
}

/// The bits of one edge, which lie in one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bits {
    word: usize,
    mask: u64,
}

impl Filter {
    pub(super) fn for_edges(edges: usize) -> Self {
        Self { words: pages::filled(edges / EDGES_IN_WORD + 8, 0), taken: 0 }
    }

    /// Returns whether it should be built again for a graph of this many edges: it is full, or far too large.
    pub(super) fn is_stale(&self, edges: usize) -> bool {
        self.taken > 2 * EDGES_IN_WORD * self.words.len() || edges + 64 < self.words.len()
    }

    #[inline(always)]
    pub(super) fn bits(&self, [from, to]: [u32; 2]) -> Bits {
        let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = ((u128::from(hash) * self.words.len() as u128) >> 64) as usize;
        Bits { word, mask: [8, 14, 20, 26].iter().fold(0, |mask, shift| mask | 1 << (hash >> shift & 63)) }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, bits: Bits) {
        prefetch(&self.words, bits.word);
    }

    /// Takes an edge in, and returns whether it was certainly absent.
    #[inline(always)]
    pub(super) fn insert(&mut self, Bits { word, mask }: Bits) -> bool {
        let Some(word) = self.words.get_mut(word) else { return false };
        let is_new = *word & mask != mask;
        *word |= mask;
        self.taken += usize::from(is_new);
        is_new
    }

    pub(super) fn may_hold(&self, Bits { word, mask }: Bits) -> bool {
        self.words.get(word).is_none_or(|word| word & mask == mask)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}
