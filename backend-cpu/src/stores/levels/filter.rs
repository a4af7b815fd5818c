//! A Bloom filter of the edges, which spares nearly every insertion the search of the levels.

use crate::memory::{pages, pipeline, prefetch};

/// A new filter has this many edges for each word, and it is full at twice as many. With four bits for each edge, it
/// then takes about 0.5% of absent edges for present, and in the end 3%.
const EDGES_IN_WORD: usize = 4;

/// It also holds the edges that have been deleted since it was built. The default filter has no words, and holds every
/// edge.
#[derive(Debug, Default)]
pub(super) struct Filter {
    words: Vec<u64>,
    /// The number of edges that it has taken.
    pub(super) taken: usize,
}

/// The bits of one edge, which lie in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Bits {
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
    fn bits(&self, [from, to]: [u32; 2]) -> Bits {
        let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = ((u128::from(hash) * self.words.len() as u128) >> 64) as usize;
        Bits { word, mask: [8, 14, 20, 26].iter().fold(0, |mask, shift| mask | 1 << (hash >> shift & 63)) }
    }

    /// Takes in the edges `edge(0)` to `edge(count - 1)`, and tells `visit` of each whether it was certainly absent.
    #[inline(always)]
    pub(super) fn insert_all(
        &mut self,
        count: usize,
        edge: impl Fn(usize) -> [u32; 2],
        mut visit: impl FnMut(usize, bool),
    ) {
        const GAP: usize = 32;
        let mut ring = [Bits::default(); 2 * GAP];
        pipeline::<2>(
            count,
            GAP,
            #[inline(always)]
            |stage, at| {
                let bits = &mut ring[at % (2 * GAP)];
                if stage == 0 {
                    *bits = self.bits(edge(at));
                    return prefetch(&self.words, bits.word);
                }
                let is_new = self
                    .words
                    .get_mut(bits.word)
                    .is_some_and(|word| std::mem::replace(word, *word | bits.mask) & bits.mask != bits.mask);
                self.taken += usize::from(is_new);
                visit(at, is_new);
            },
        );
    }

    pub(super) fn may_hold(&self, edge: [u32; 2]) -> bool {
        let Bits { word, mask } = self.bits(edge);
        self.words.get(word).is_none_or(|word| word & mask == mask)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}
