//! The distinct pairs that some lists hold: with a common lower vertex, the triples that they cover.

use crate::kernels::pairs::pairs_among;

/// Lists of small numbers, and room to count their pairs.
#[derive(Debug, Default)]
pub(super) struct Cover {
    items: Vec<u32>,
    ends: Vec<usize>,
    /// For each item, those in one block of 256 that share a list with it.
    rows: Vec<[u64; 4]>,
}

impl Cover {
    #[inline]
    pub(super) fn push(&mut self, list: impl ExactSizeIterator<Item = u32>) {
        if list.len() >= 2 {
            self.items.extend(list);
            self.ends.push(self.items.len());
        }
    }

    /// Counts the distinct pairs of the lists, whose items are below `universe`, and forgets the lists.
    #[inline(always)]
    pub(super) fn take(&mut self, universe: usize) -> u64 {
        let mut twice = 0;
        if self.ends.len() <= 1 {
            twice = 2 * pairs_among(self.items.len());
        } else {
            self.rows.resize(self.rows.len().max(universe), [0; 4]);
            for block in 0..universe.div_ceil(256) {
                let mut start = 0;
                for &end in &self.ends {
                    let (list, mut mask) = (&self.items[std::mem::replace(&mut start, end)..end], [0; 4]);
                    for &item in list {
                        mask[item as usize / 64 % 4] |= u64::from(item as usize / 256 == block) << (item % 64);
                    }
                    for &item in if mask == [0; 4] { &[] } else { list } {
                        let row = &mut self.rows[item as usize];
                        *row = [0, 1, 2, 3].map(|word| row[word] | mask[word]);
                    }
                }
                for (item, row) in self.rows[..universe].iter_mut().enumerate() {
                    let ones: u32 = std::mem::take(row).iter().map(|word| word.count_ones()).sum();
                    twice += u64::from(ones.saturating_sub((item / 256 == block).into()));
                }
            }
        }
        self.items.clear();
        self.ends.clear();
        twice / 2
    }
}
