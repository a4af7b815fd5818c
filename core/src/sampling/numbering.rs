//! The motif of a wedge with the ends A and B and the centre C. Its **key** is the pattern of their Venn diagram and,
//! above it, three bits for their order in time.

use crate::venn::{self, MOTIF_OF, MOTIFS, NO_MOTIF, TEMPORAL_MOTIF_OF, TEMPORAL_MOTIFS};

/// The bit of a key which says that B comes after the centre.
pub const B_AFTER_C: usize = 1 << 7;
/// The bit which says that B comes after A.
pub const B_AFTER_A: usize = 1 << 8;
/// The bit which says that A comes after the centre.
pub const A_AFTER_C: usize = 1 << 9;
const KEYS: usize = 1 << 10;

/// The motif of each key.
#[derive(Debug)]
pub struct Numbering<const N: usize> {
    motif_of: [u8; KEYS],
    patterns: [u8; N],
}

impl Numbering<26> {
    /// The h-motifs, for which the order does not matter.
    pub const H_MOTIFS: Self = Self::new(&MOTIF_OF, MOTIFS);
}

impl Numbering<96> {
    /// The temporal motifs.
    pub const TEMPORAL: Self = Self::new(&TEMPORAL_MOTIF_OF, TEMPORAL_MOTIFS);
}

impl<const N: usize> Numbering<N> {
    const fn new(motif_of_pattern: &[u8; 128], patterns: [u8; N]) -> Self {
        let (mut motif_of, mut key) = ([NO_MOTIF; KEYS], 0);
        while key < KEYS {
            let (bc, ba, ac) = (key / B_AFTER_C % 2, key / B_AFTER_A % 2, key / A_AFTER_C % 2);
            // Each member's place in time is the number of others that it comes after.
            let places = [ac + 1 - ba, bc + ba, 2 - ac - bc];
            if places[0] != places[1] {
                motif_of[key] = motif_of_pattern[venn::reordered(key as u8 & 127, places) as usize];
            }
            key += 1;
        }
        Self { motif_of, patterns }
    }

    /// The index of the motif of each key, or [`NO_MOTIF`].
    pub fn table(&self) -> &[u8] {
        &self.motif_of
    }

    /// Counts wedges with this key, if it is that of a motif.
    #[inline]
    pub fn add(&self, wedges: &mut [f64; N], key: usize, count: f64) {
        if let Some(wedges) = wedges.get_mut(usize::from(self.motif_of[key])) {
            *wedges += count;
        }
    }

    /// Returns the number of wedges in a triple of each motif.
    pub(super) fn wedges_in_triple(&self) -> [f64; N] {
        self.patterns.map(|pattern| if venn::is_closed(pattern) { 3.0 } else { 1.0 })
    }
}
