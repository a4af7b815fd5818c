//! An upper level: a run of arcs, with an index that finds each row of it in constant time.

use std::ops::Range;

use super::PAGE;
use super::run::{Run, key, row};

const WORDS: usize = PAGE / 64;

#[derive(Debug)]
pub(super) struct Upper {
    pub(super) run: Run,
    /// A bit for each row that has arcs here.
    rows: [u64; WORDS],
    /// How many of those rows come before each word of bits.
    before: [u16; WORDS],
    /// The first cell of each of those rows, and the end of the last.
    starts: Vec<usize>,
}

impl Upper {
    #[inline(always)]
    pub(super) fn new(run: Run) -> Self {
        let (mut rows, mut starts) = ([0_u64; WORDS], vec![0; run.len().min(PAGE) + 1]);
        // Each cell is written as the start of the next row, and stays so if it is one.
        let (mut count, mut last, mut word) = (0, usize::MAX, 0);
        for (cell, row) in run.entries.iter().map(|&entry| row(entry)).enumerate() {
            word = if (row ^ last) < 64 { word } else { 0 } | 1 << (row % 64);
            (rows[row / 64], starts[count]) = (word, cell);
            (count, last) = (count + usize::from(row != last), row);
        }
        starts[count] = run.len();
        starts.truncate(count + 1);
        let mut before = [0; WORDS];
        (1..WORDS).for_each(|word| before[word] = before[word - 1] + rows[word - 1].count_ones() as u16);
        Self { run, rows, before, starts }
    }

    /// Returns the cells of a row, if it has any.
    #[inline(always)]
    pub(super) fn span(&self, row: usize) -> Option<Range<usize>> {
        let (word, bit) = (self.rows[row / 64 % WORDS], 1 << (row % 64));
        (word & bit != 0).then(|| {
            let rank = usize::from(self.before[row / 64 % WORDS]) + (word & (bit - 1)).count_ones() as usize;
            self.starts[rank]..self.starts[rank + 1]
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let Run { entries, weights } = &self.run;
        size_of::<Self>() + 8 * (entries.capacity() + weights.capacity()) + size_of::<usize>() * self.starts.capacity()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let Run { entries, weights } = &self.run;
        if !entries.is_sorted_by(|&a, &b| key(a) < key(b)) || ![0, entries.len()].contains(&weights.len()) {
            return Err("an upper level is out of order, or its weights do not fit it".into());
        }
        let start = |of: usize| entries.partition_point(|&entry| row(entry) < of);
        let wrong =
            (0..PAGE).find(|&row| self.span(row) != Some(start(row)..start(row + 1)).filter(|cells| !cells.is_empty()));
        wrong.map_or(Ok(()), |row| Err(format!("the index of an upper level is wrong at row {row}")))
    }
}
