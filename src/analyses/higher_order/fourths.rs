//! Sorting all other vertices by how they are joined to three: a, b and c.

use hypertide_cpu::toolkit::zeros;

use super::small_sets::{Index, Link};

// The class of a vertex x has one bit for each hyperedge that joins it. Shifted up by four, that is its part of a mask.
pub(super) const AX: u8 = 1;
pub(super) const BX: u8 = 2;
pub(super) const ABX: u8 = 4;
const CX: u8 = 8;
const ACX: u8 = 16;
const BCX: u8 = 32;

/// The vertices are taken one after another, so that many triples share the work on their hubs a and b. Between uses
/// every class is 0.
#[derive(Debug, Default)]
pub(super) struct Fourths {
    pub(super) classes: Vec<u8>,
    /// The number of vertices in each class of a and b. That of class 0 means nothing.
    pub(super) sizes: [i64; 8],
    /// Each x with the bit `ABX`, and then each with `ACX` or `BCX`.
    pub(super) thirds: Vec<u32>,
}

impl Fourths {
    pub(super) fn enter_a(&mut self, index: &Index, a: u32) {
        zeros(&mut self.classes, index.pairs.len().max(index.triples.len()));
        index.pairs.get(a).iter().for_each(|&x| self.classes[x as usize] = AX);
    }

    pub(super) fn leave_a(&mut self, index: &Index, a: u32) {
        index.pairs.get(a).iter().for_each(|&x| self.classes[x as usize] = 0);
    }

    pub(super) fn enter_b(&mut self, index: &Index, [a, b]: [u32; 2]) {
        let mut shared = 0;
        for &x in index.pairs.get(b) {
            shared += i64::from(self.classes[x as usize]);
            self.classes[x as usize] |= BX;
        }
        let [only_a, only_b] = [a, b].map(|vertex| index.pairs.len_of(vertex) as i64 - shared);
        self.sizes = [0, only_a, only_b, shared, 0, 0, 0, 0];
        self.thirds.extend(index.thirds(a, b));
        self.thirds.iter().for_each(|&x| give(&mut self.classes[x as usize], ABX, &mut self.sizes));
    }

    pub(super) fn leave_b(&mut self, index: &Index, b: u32) {
        index.pairs.get(b).iter().chain(&self.thirds).for_each(|&x| self.classes[x as usize] &= AX);
        self.thirds.clear();
    }

    /// Adds the size of each class to `sizes`, given the mask of the pairs among a, b and c. Those three are in none.
    pub(super) fn count(&mut self, index: &Index, [a, b, c]: [u32; 3], inner_pairs: usize, sizes: &mut [i64; 64]) {
        sizes.iter_mut().zip(self.sizes).for_each(|(size, more)| *size += more);
        let of_ab = self.thirds.len();
        for &Link { ends: [x, y], .. } in index.triples.get(c) {
            if x > a.max(b) {
                break;
            }
            // The triple itself has both ends among a and b, and makes no third.
            let bit = |end| u8::from(end == a) * ACX + u8::from(end == b) * BCX;
            if (bit(x) == 0) != (bit(y) == 0) {
                let third = if bit(x) == 0 { x } else { y };
                give(&mut self.classes[third as usize], bit(x) | bit(y), sizes);
                self.thirds.push(third);
            }
        }
        for &x in index.pairs.get(c) {
            let class = self.classes[x as usize];
            sizes[usize::from(class) % 64] -= 1;
            sizes[usize::from(class | CX) % 64] += 1;
        }
        for (vertex, is_pair_with_c) in [(a, inner_pairs & 2 != 0), (b, inner_pairs & 4 != 0), (c, false)] {
            let class = self.classes.get(vertex as usize).copied().unwrap_or(0);
            sizes[usize::from(class + u8::from(is_pair_with_c) * CX)] -= 1;
        }
        self.thirds.drain(of_ab..).for_each(|x| self.classes[x as usize] &= AX | BX | ABX);
    }
}

/// Moves a vertex to the class with one more bit.
#[inline]
fn give(class: &mut u8, bit: u8, sizes: &mut [i64]) {
    sizes[usize::from(*class)] -= 1;
    *class |= bit;
    sizes[usize::from(*class)] += 1;
}
