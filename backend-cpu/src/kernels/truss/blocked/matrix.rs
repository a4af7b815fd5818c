//! The m and the slack of every pair, as a symmetric matrix of which only the blocks that have a pair are stored.

use crate::simd::{Lanes, ones};

/// The slack of a cell that nobody watches. No cell loses as much as that in all, by [`Matrix::is_small`].
pub(super) const UNWATCHED: u32 = i32::MAX as u32;

/// The cells of one row in eight columns, in one cache line. Slacks are signed.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Block {
    m: [u32; 8],
    slack: [u32; 8],
}

/// Which of 64 blocks of a row are stored, and the place of the first of them.
#[derive(Clone, Copy, Debug, Default)]
struct Word {
    stored: u64,
    /// Those that still have an m above 0.
    alive: u64,
    first: u32,
}

impl Word {
    #[inline(always)]
    fn place(self, bit: usize) -> usize {
        self.first as usize + (self.stored & ((1 << bit) - 1)).count_ones() as usize
    }
}

/// Which cells a matrix is to have.
pub(super) struct Pattern {
    words_a_row: usize,
    words: Vec<Word>,
}

impl Pattern {
    /// The number of words in the pattern of so many vertices.
    pub(super) fn size(vertices: usize) -> usize {
        vertices * vertices.div_ceil(512)
    }

    pub(super) fn new(vertices: usize) -> Self {
        Self { words_a_row: vertices.div_ceil(512), words: vec![Word::default(); Self::size(vertices)] }
    }

    #[inline(always)]
    fn word(&self, row: u16, column: u16) -> usize {
        usize::from(row) * self.words_a_row + usize::from(column) / 512
    }

    #[inline(always)]
    pub(super) fn add(&mut self, row: u16, column: u16) {
        let word = self.word(row, column);
        self.words[word].stored |= 1 << (column / 8 % 64);
    }

    /// The words of two rows, side by side.
    #[inline(always)]
    fn rows(&self, ends: [u16; 2]) -> impl Iterator<Item = (&Word, &Word)> {
        let row = |at: usize| &self.words[self.word(ends[at], 0)..][..self.words_a_row];
        row(0).iter().zip(row(1))
    }
}

/// A **cell** is named by eight times the place of its block, plus its lane.
pub(super) struct Matrix {
    pattern: Pattern,
    blocks: Vec<Block>,
}

impl Matrix {
    /// A matrix of zeros.
    #[inline(always)]
    pub(super) fn new(mut pattern: Pattern) -> Self {
        let mut count = 0;
        for word in &mut pattern.words {
            (word.alive, word.first) = (word.stored, count);
            count += word.stored.count_ones();
        }
        Self { pattern, blocks: vec![Block { m: [0; 8], slack: [UNWATCHED; 8] }; count as usize] }
    }

    pub(super) fn cells(&self) -> usize {
        8 * self.blocks.len()
    }

    /// The cell at a place of the pattern.
    #[inline(always)]
    pub(super) fn cell(&self, row: u16, column: u16) -> u32 {
        let word = self.pattern.words[self.pattern.word(row, column)];
        8 * word.place(usize::from(column / 8 % 64)) as u32 + u32::from(column % 8)
    }

    #[inline(always)]
    pub(super) fn m(&mut self, cell: u32) -> &mut u32 {
        &mut self.blocks[cell as usize / 8].m[cell as usize % 8]
    }

    #[inline(always)]
    pub(super) fn slack(&mut self, cell: u32) -> &mut u32 {
        &mut self.blocks[cell as usize / 8].slack[cell as usize % 8]
    }

    /// Whether 32 bits hold all that follows, given the largest Σ m² of a row. By Cauchy and Schwarz, that bounds the
    /// inner product of any two rows, which is all that a cell can lose.
    pub(super) fn is_small(square: u64) -> bool {
        square < 1 << 30
    }

    /// The support of a pair: the inner product of its two rows.
    #[inline(always)]
    pub(super) fn support(&self, lanes: impl Lanes<Vector = [u32; 8]>, ends: [u16; 2]) -> u32 {
        let mut sums = [0; 8];
        for (one, other) in self.pattern.rows(ends) {
            for bit in ones(one.alive & other.alive) {
                sums = lanes.add(sums, lanes.mul(self.blocks[one.place(bit)].m, self.blocks[other.place(bit)].m));
            }
        }
        sums.iter().sum()
    }

    /// Takes `lost` off the m of the pair (u,v). Then s(u,w) sinks by `lost` times m(v,w) for each w, and s(v,w)
    /// likewise, which is taken off the slacks in the rows of u and v. Appends the cells whose slack turns negative.
    #[inline(always)]
    pub(super) fn weaken(
        &mut self,
        lanes: impl Lanes<Vector = [u32; 8]>,
        (ends, cells): ([u16; 2], [u32; 2]),
        lost: u32,
        sunk: &mut Vec<u32>,
    ) {
        let (factor, blocks) = (lanes.splat(lost.into()), &mut self.blocks[..]);
        for (one, other) in self.pattern.rows(ends) {
            for bit in ones(one.alive & other.alive) {
                let places = [one.place(bit), other.place(bit)];
                let (first, second) = (blocks[places[0]], blocks[places[1]]);
                let slacks = [
                    lanes.sub(first.slack, lanes.mul(factor, second.m)),
                    lanes.sub(second.slack, lanes.mul(factor, first.m)),
                ];
                (blocks[places[0]].slack, blocks[places[1]].slack) = (slacks[0], slacks[1]);
                let turned =
                    lanes.turned_negative(first.slack, slacks[0]) | lanes.turned_negative(second.slack, slacks[1]) << 8;
                for lane in ones(turned.into()) {
                    sunk.push((8 * places[lane / 8] + lane % 8) as u32);
                }
            }
        }
        for (cell, [row, column]) in [(cells[0], ends), (cells[1], [ends[1], ends[0]])] {
            let (m, word) = (&mut blocks[cell as usize / 8].m, self.pattern.word(row, column));
            let rest = m.iter().sum::<u32>() - lost;
            m[cell as usize % 8] -= lost;
            self.pattern.words[word].alive &= !(u64::from(rest == 0) << (column / 8 % 64));
        }
    }
}
