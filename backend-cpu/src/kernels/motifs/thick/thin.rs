//! What the thin neighbours of a centre add up to. They are counted by vertex, and at hubs never read.

use super::Index;
use super::ego::{BySize, EgoNetwork, Stratum, size_class};
use super::shapes::{Overlap, SHAPES, ring, star_with_one, thin_star};
use crate::memory::zeros;

/// The third sets of some thick pairs, which are thin with both sets of the pair, by their sizes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thirds {
    pub(super) stars: BySize<i128>,
    /// The third sets of rings. No singleton is in a ring.
    pub(super) rings: BySize<i128>,
}

impl Thirds {
    /// Adds these triples by shape, where the pairs overlap so.
    pub(super) fn add_to(&self, shapes: &mut [i128; SHAPES], overlap: Overlap) {
        for size in 1..=3 {
            shapes[star_with_one(overlap.is_nested(), size == 1)] += self.stars[size_class(size)];
            shapes[ring(overlap.covered_in_ring() + usize::from(size == 2))] += self.rings[size_class(size)];
        }
    }
}

/// For each vertex x outside the centre, h(x) is the number of thin neighbours that hold it. A word has the larger
/// sets in its low half and the dyads in its high half.
#[derive(Debug, Default)]
pub(super) struct ThinSums {
    /// The sum over x of the pairs among those h(x), by how many of the two are dyads.
    pairs: [i128; 3],
    /// The value of h for each local number.
    local: Vec<u64>,
    /// The longest row of co-occurrences among the centre's vertices. It stays for the next centre, which mostly has
    /// the same hub, so that only the vertices in the other rows have to be visited.
    kept: KeptRow,
    /// For each vertex, h less the kept row. It is zero between calls, and `touched` lists where it may not be.
    more: Vec<u64>,
    touched: Vec<u32>,
    /// The kept row and h, at the touched vertices.
    words: [Vec<u64>; 2],
}

#[derive(Debug, Default)]
struct KeptRow {
    row: Option<usize>,
    by_vertex: Vec<u64>,
    /// What [`ThinSums::pairs`] would be with this row alone.
    pairs: [i128; 3],
}

impl KeptRow {
    fn keep(&mut self, index: &Index, row: Option<usize>) {
        zeros(&mut self.by_vertex, index.sets.holders.len());
        if row != self.row {
            let entries = |row: Option<usize>| row.map_or(&[][..], |row| &index.cooccurrence.rows[row].1).iter();
            entries(self.row).for_each(|entry| self.by_vertex[entry.vertex as usize] = 0);
            entries(row).for_each(|entry| self.by_vertex[entry.vertex as usize] = entry.holders());
            self.pairs = pairs_among(&Vec::from_iter(entries(row).map(|entry| entry.holders())), index.sets.len());
            self.row = row;
        }
    }
}

impl ThinSums {
    #[inline(always)]
    pub(super) fn add_up(&mut self, index: &Index, ego: &EgoNetwork) {
        self.pairs = [0; 3];
        // No ring holds a singleton, and it has no thick neighbours.
        if ego.size == 1 {
            return;
        }
        let (vertices, length) = (index.sets.holders.len(), |&row: &usize| index.cooccurrence.rows[row].1.len());
        let rows = ego.rows.iter().flatten().copied();
        let longest = rows.clone().max_by_key(length);
        // Two dense rows or more are added up in vectors, and then all vertices are visited anyway.
        let is_dense = rows.filter(|row| length(row) == vertices).nth(1).is_some();
        self.kept.keep(index, longest.filter(|_| !is_dense));
        let count = self.add_holders(index, ego);
        let (kept, more) = (&self.kept.by_vertex[..], &mut self.more[..vertices]);
        self.local.clear();
        self.local.extend(ego.vertices.iter().zip(&ego.surplus).enumerate().map(|(number, (&vertex, &surplus))| {
            let (kept, more) = (kept[vertex as usize], &mut more[vertex as usize]);
            let holders = if number < ego.size { 0 } else { kept + *more - surplus };
            *more = holders.wrapping_sub(kept);
            holders
        }));
        if is_dense {
            self.pairs = pairs_among(more, index.sets.len());
            return more.fill(0);
        }
        self.words.iter_mut().for_each(|words| words.resize(count + ego.vertices.len(), 0));
        let [before, after] = &mut self.words;
        // A vertex that is listed twice has nothing more the second time.
        for ((before, after), &vertex) in
            before.iter_mut().zip(after).zip(self.touched[..count].iter().chain(&ego.vertices))
        {
            *before = kept[vertex as usize];
            *after = before.wrapping_add(std::mem::take(&mut more[vertex as usize]));
        }
        let (before, after) =
            (pairs_among(&self.words[0], index.sets.len()), pairs_among(&self.words[1], index.sets.len()));
        self.pairs = std::array::from_fn(|dyads| self.kept.pairs[dyads] - before[dyads] + after[dyads]);
    }

    /// Adds the holders of each place to `more`: all from a row that is not the kept one, and without a row the thin
    /// ones. Returns how many vertices it has listed in `touched`, which leaves out those of dense rows.
    #[inline(always)]
    fn add_holders(&mut self, index: &Index, ego: &EgoNetwork) -> usize {
        let sets = index.sets;
        zeros(&mut self.more, sets.holders.len());
        zeros(&mut self.touched, sets.holders.len() + 1);
        let (more, touched, mut count) = (&mut self.more[..sets.holders.len()], &mut self.touched[..], 0);
        let mut add = |more: &mut [u64], vertex: u32, holders: u64| {
            touched[count] = vertex;
            count += usize::from(more[vertex as usize] == 0);
            more[vertex as usize] += holders;
        };
        for (place, &vertex) in ego.vertices[..ego.size].iter().enumerate() {
            match ego.rows[place].map(|row| (row, &index.cooccurrence.rows[row].1)) {
                Some((row, _)) if Some(row) == self.kept.row => {}
                Some((_, entries)) if entries.len() == more.len() => {
                    more.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += entry.holders());
                }
                Some((_, entries)) => entries.iter().for_each(|entry| add(more, entry.vertex, entry.holders())),
                None if ego.thin_ends(place)[0] > 0 => {
                    for members in ego.thin_holders(sets, vertex).map(|set| &sets.members[set]) {
                        members
                            .iter()
                            .for_each(|&other| add(more, other, if members.len() == 2 { 1 << 32 } else { 1 }));
                    }
                }
                None => {}
            }
        }
        count
    }

    /// Returns the third sets of the pairs of the centre and each neighbour A of a stratum, with too much counted: a
    /// thin neighbour of the centre counts as a star if its trace lies in A, and as a ring for each other vertex in A,
    /// even where it is thick with A. What is too much is found with A as the centre.
    #[inline(always)]
    pub(super) fn thirds(&self, ego: &EgoNetwork, stratum: &Stratum) -> Thirds {
        // Each sum is below the square of the number of pins, which fits 32 bits.
        let (mut stars, mut rings) = ([0; 3], [0; 3]);
        for neighbour in ego.members_of(stratum) {
            for &place in ego.trace(neighbour) {
                stars = std::array::from_fn(|class| stars[class] + u64::from(ego.thin[place as usize][class]));
            }
            for &number in ego.outside(neighbour) {
                let [larger, dyads] = halves(self.local[number as usize]);
                rings = [0, rings[1] + dyads, rings[2] + larger];
            }
        }
        Thirds { stars: stars.map(i128::from), rings: rings.map(i128::from) }
    }

    /// Adds the closed triples of the centre and two thin neighbours, as if those were never thick with each other:
    /// a star for two with the same trace, and a ring for each vertex that two share outside the centre.
    pub(super) fn add_pairs(&self, ego: &EgoNetwork, shapes: &mut [i128; SHAPES]) {
        for [others, singletons] in (0..ego.size).map(|place| ego.thin_ends(place).map(i128::from)) {
            shapes[thin_star(ego.size == 1)] += others * (others - 1) / 2;
            shapes[thin_star(true)] += others * singletons;
        }
        for (dyads, pairs) in self.pairs.into_iter().enumerate() {
            shapes[ring(dyads + usize::from(ego.size == 2))] += pairs;
        }
    }
}

/// Returns the pairs among the sets that each word counts, by how many of the two are dyads. No word counts over `most`
/// sets.
#[inline(always)]
fn pairs_among(words: &[u64], most: usize) -> [i128; 3] {
    let mut pairs = [0; 3];
    // The sums over a chunk fit 64 bits, and so go in vectors.
    for chunk in words.chunks(usize::try_from(u64::MAX / (most as u64).pow(2)).unwrap_or(usize::MAX)) {
        let (mut squares, mut products, mut sums) = ([0, 0], 0, [0, 0]);
        for &word in chunk {
            let [larger, dyads] = halves(word);
            squares = [squares[0] + larger * larger, squares[1] + dyads * dyads];
            (products, sums) = (products + larger * dyads, [sums[0] + larger, sums[1] + dyads]);
        }
        let more = [(squares[0] - sums[0]) / 2, products, (squares[1] - sums[1]) / 2];
        pairs.iter_mut().zip(more).for_each(|(sum, more)| *sum += i128::from(more));
    }
    pairs
}

#[inline(always)]
fn halves(word: u64) -> [u64; 2] {
    [word & 0xFFFF_FFFF, word >> 32]
}
