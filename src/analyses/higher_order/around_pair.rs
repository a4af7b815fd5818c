//! The sets of four vertices that hold two given ones, a and b, by their masks. The other two are x and y.
//!
//! The classes of x and y give all of a mask but the hyperedges that hold both. So pairs of classes are counted by
//! their sizes, and corrected for each such hyperedge in turn: xy, axy, bxy and abxy.

use super::fourths::{AX, BX, Fourths};
use super::shapes::{QUAD, bit};
use super::small_sets::Index;

const XY: usize = bit(&[2, 3]);
const AXY: usize = bit(&[0, 2, 3]);
const BXY: usize = bit(&[1, 2, 3]);

/// The class of a and b themselves, which keeps them out of the sums.
const END: u8 = 8;
/// The class of the neighbours of a alone. They may be very many, so their lists are never read.
const ONLY_A: usize = AX as usize;

/// A count for each two classes.
type Table = [[i64; 16]; 16];

/// The index lacks the pair, and `fourths` has entered both ends. The first end is the bigger hub.
pub(super) struct AroundPair<'a> {
    pub(super) index: &'a Index,
    pub(super) fourths: &'a mut Fourths,
    pub(super) ends: [u32; 2],
}

fn mask(of_x: usize, of_y: usize) -> usize {
    of_x << 1 | of_y << 4
}

impl AroundPair<'_> {
    /// Calls `add` with masks and counts that sum to the number of sets with each connected mask. It also keeps the
    /// number of `triangles` at each vertex current, as the pair `comes` or goes.
    pub(super) fn follow(mut self, triangles: &mut [u64], comes: bool, add: &mut impl FnMut(usize, i128)) {
        self.set_class_of_ends(END);
        if !comes {
            self.add_triangles(triangles, -1);
        }
        self.add_pairs(triangles[self.ends[0] as usize], add);
        self.add_triples(add);
        self.add_quads(add);
        if comes {
            self.add_triangles(triangles, 1);
        }
        self.set_class_of_ends(0);
    }

    fn set_class_of_ends(&mut self, class: u8) {
        // An end that lies past the classes is in no list.
        for end in self.ends {
            self.fourths.classes.get_mut(end as usize).into_iter().for_each(|own| *own = class);
        }
    }

    #[inline]
    fn class(&self, vertex: u32) -> usize {
        usize::from(self.fourths.classes[vertex as usize]) % 16
    }

    fn add_triangles(&self, triangles: &mut [u64], step: i64) {
        let [a, b] = self.ends;
        for &x in self.index.pairs.get(b).iter().filter(|&&x| self.class(x) & ONLY_A != 0) {
            for corner in [a, b, x] {
                triangles[corner as usize] = triangles[corner as usize].wrapping_add_signed(step);
            }
        }
    }

    /// Returns, for each two classes, the ordered pairs (x, y) that are a hyperedge. The row of class 0 stays empty.
    fn arcs(&self, triangles_at_a: u64) -> Table {
        let (pairs, [a, b], mut arcs) = (&self.index.pairs, self.ends, Table::default());
        let only_thirds = self.fourths.thirds.iter().filter(|&&x| self.class(x) & usize::from(BX) == 0);
        for &x in pairs.get(b).iter().chain(only_thirds) {
            // Most neighbours are in the two lowest classes, which are summed without a write to memory.
            let (row, mut low) = (&mut arcs[self.class(x)], [0; 2]);
            for class in pairs.get(x).iter().map(|&y| self.class(y)) {
                if class <= ONLY_A {
                    low = [low[0] + 1, low[1] + class as i64];
                } else {
                    row[class] += 1;
                }
            }
            (row[0], row[ONLY_A]) = (row[0] + low[0] - low[1], row[ONLY_A] + low[1]);
        }
        (2..8).for_each(|class| arcs[ONLY_A][class] = arcs[class][ONLY_A]);
        // Each triangle at a is two arcs among its neighbours, which are the odd classes.
        let known: i64 = (1..8).step_by(2).flat_map(|x| (1..8).step_by(2).map(move |y| arcs[x][y])).sum();
        arcs[ONLY_A][ONLY_A] = 2 * triangles_at_a as i64 - known;
        // The arcs from the neighbours of a alone that lead neither to a nor to another class lead to class 0.
        let onward = |&x: &u32| i64::from(self.class(x) == ONLY_A) * (pairs.len_of(x) as i64 - 1);
        arcs[ONLY_A][0] = pairs.get(a).iter().map(onward).sum::<i64>() - arcs[ONLY_A].iter().sum::<i64>();
        arcs
    }

    fn add_pairs(&self, triangles_at_a: u64, add: &mut impl FnMut(usize, i128)) {
        let (arcs, sizes) = (self.arcs(triangles_at_a), self.fourths.sizes.map(i128::from));
        for of_x in (1..8).filter(|&class| sizes[class] != 0) {
            for of_y in 0..=of_x {
                let (all, joined) = match i128::from(arcs[of_x][of_y]) {
                    arcs if of_y == of_x => (sizes[of_x] * (sizes[of_x] - 1) / 2, arcs / 2),
                    arcs => (sizes[of_x] * sizes[of_y], arcs),
                };
                add(mask(of_x, of_y), all - joined);
                add(mask(of_x, of_y) | XY, joined);
            }
        }
    }

    fn add_triples(&self, add: &mut impl FnMut(usize, i128)) {
        let [of_a, of_b] = self.ends.map(|end| self.index.triples.get(end));
        let mut extend = |mask: usize, bit: usize, count: i128| {
            add(mask, -count);
            add(mask | bit, count);
        };
        let mut counts = [[[0_u32; 2]; 16]; 16];
        for link in of_a {
            counts[self.class(link.ends[0])][self.class(link.ends[1])][usize::from(link.is_pair)] += 1;
        }
        for (of_x, of_y, is_pair) in (0..128).map(|cell| (cell / 16, cell / 2 % 8, cell % 2)) {
            if let count @ 1.. = counts[of_x][of_y][is_pair] {
                extend(mask(of_x, of_y) | (is_pair * XY), AXY, count.into());
            }
        }
        let mut rest_of_a = of_a.iter().map(|link| link.ends).peekable();
        for link in of_b {
            let [of_x, of_y] = link.ends.map(|end| self.class(end));
            while rest_of_a.next_if(|&ends| ends < link.ends).is_some() {}
            if of_x.max(of_y) < END.into() {
                let known = usize::from(link.is_pair) * XY + usize::from(rest_of_a.peek() == Some(&link.ends)) * AXY;
                extend(mask(of_x, of_y) | known, BXY, 1);
            }
        }
    }

    fn add_quads(&self, add: &mut impl FnMut(usize, i128)) {
        let [a, b] = self.ends;
        for rest in self.index.quads.get(b) {
            if let Some(place) = rest.iter().position(|&vertex| vertex == a) {
                let mask = self.index.mask_within([a, b, rest[(place + 1) % 3], rest[(place + 2) % 3]]);
                add(mask, -1);
                add(mask | QUAD, 1);
            }
        }
    }
}
