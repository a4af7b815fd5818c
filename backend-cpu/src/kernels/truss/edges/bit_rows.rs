//! The triangles of a dense graph, from its adjacency matrix in bits.

use hypertide_core::{Lists, NONE};

use super::Triangles;
use crate::simd::ones;

/// The neighbours of a vertex among 64 others, as the graph was built.
#[derive(Clone, Copy, Default)]
struct Word {
    built: u64,
    /// The place of the first of them among the edges.
    first: u32,
}

impl Word {
    #[inline(always)]
    fn place(self, bit: usize) -> usize {
        self.first as usize + (self.built & ((1 << bit) - 1)).count_ones() as usize
    }
}

pub(super) struct BitRows<'a> {
    ends: &'a Lists,
    words_a_row: usize,
    words: Vec<Word>,
    /// The bits of the edges that have not been peeled.
    alive: Vec<u64>,
    /// The edge of each bit, row after row.
    edges: Vec<u32>,
}

impl<'a> BitRows<'a> {
    /// Whether the rows are short enough to be read for each edge, and take no more than a few words for each.
    pub(super) fn suits(vertices: usize, pins: usize) -> bool {
        vertices <= 1 << 14 && vertices * vertices.div_ceil(64) <= 4 * pins
    }

    /// Writes the support of each edge. Returns `None` if one is repeated.
    #[inline(always)]
    pub(super) fn new(ends: &'a Lists, vertices: usize, supports: &mut [u32]) -> Option<Self> {
        let words_a_row = vertices.div_ceil(64);
        let cell = |row: u32, column: u32| (row as usize * words_a_row + column as usize / 64, column as usize % 64);
        let all = || ends.iter().enumerate().filter_map(|(edge, ends)| Some((edge, <[u32; 2]>::try_from(ends).ok()?)));
        let (mut alive, mut count) = (vec![0_u64; vertices * words_a_row], 0);
        for (word, bit) in all().flat_map(|(_, [one, other])| [cell(one, other), cell(other, one)]) {
            if alive[word] >> bit & 1 == 1 {
                return None;
            }
            alive[word] |= 1 << bit;
        }
        let mut words = vec![Word::default(); alive.len()];
        for (word, &built) in words.iter_mut().zip(&alive) {
            (*word, count) = (Word { built, first: count }, count + built.count_ones());
        }
        let (mut edges, row) = (vec![NONE; count as usize], |vertex: u32| &alive[cell(vertex, 0).0..][..words_a_row]);
        for (edge, [one, other]) in all() {
            for (word, bit) in [cell(one, other), cell(other, one)] {
                edges[words[word].place(bit)] = edge as u32;
            }
            for (mine, its) in row(one).iter().zip(row(other)) {
                supports[edge] += (mine & its).count_ones();
            }
        }
        Some(Self { ends, words_a_row, words, alive, edges })
    }
}

impl Triangles for BitRows<'_> {
    #[inline(always)]
    fn remove(&mut self, edge: u32, mut visit: impl FnMut(u32, u32)) {
        let (one, other) = (self.ends[edge as usize][0] as usize, self.ends[edge as usize][1] as usize);
        let (first, second) = (one * self.words_a_row, other * self.words_a_row);
        self.alive[first + other / 64] &= !(1 << (other % 64));
        self.alive[second + one / 64] &= !(1 << (one % 64));
        for (at, (mine, its)) in self.alive[first..][..self.words_a_row].iter().zip(&self.alive[second..]).enumerate() {
            for bit in ones(mine & its) {
                visit(self.edges[self.words[first + at].place(bit)], self.edges[self.words[second + at].place(bit)]);
            }
        }
    }
}
