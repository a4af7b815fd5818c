//! The Venn diagram of three hyperedges A, B and C, and the numbering of its patterns.
//!
//! A **pattern** has one bit for each of the seven regions, set when the region holds a vertex.

/// The vertices in A alone.
pub const A: u8 = 1;
/// The vertices in B alone.
pub const B: u8 = 2;
/// The vertices in C alone.
pub const C: u8 = 4;
/// The vertices in A and B but not in C.
pub const AB: u8 = 8;
/// The vertices in B and C but not in A.
pub const BC: u8 = 16;
/// The vertices in C and A but not in B.
pub const CA: u8 = 32;
/// The vertices in all three.
pub const ABC: u8 = 64;

/// Stands for no motif in [`MOTIF_OF`] and [`TEMPORAL_MOTIF_OF`].
pub const NO_MOTIF: u8 = u8::MAX;

/// One pattern of each h-motif, numbered as by Lee, Ko and Shin's MoCHy. Index 0 has id 1.
pub const MOTIFS: [u8; 26] =
    [67, 71, 73, 75, 77, 79, 88, 90, 89, 91, 93, 95, 120, 121, 123, 127, 24, 26, 25, 27, 29, 31, 56, 57, 59, 63];

/// The pattern of each temporal motif, with A first and C last, numbered as by Lee and Shin's THyMe.
pub const TEMPORAL_MOTIFS: [u8; 96] = [
    67, 69, 70, 71, 73, 74, 82, 84, 97, 100, 75, 86, 101, 77, 78, 83, 85, 99, 102, 79, 87, 103, 88, 104, 112, 90, 105,
    116, 89, 92, 106, 108, 113, 114, 91, 94, 107, 109, 117, 118, 93, 110, 115, 95, 111, 119, 120, 121, 122, 124, 123,
    125, 126, 127, 24, 40, 48, 26, 41, 52, 25, 28, 42, 44, 49, 50, 27, 30, 43, 45, 53, 54, 29, 46, 51, 31, 47, 55, 56,
    57, 58, 60, 59, 61, 62, 63, 65, 66, 68, 72, 80, 96, 76, 81, 98, 64,
];

/// The six orders of three members.
pub const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [2, 1, 0]];

/// The index in [`MOTIFS`] of each pattern. There is none unless the three are distinct and connected.
pub const MOTIF_OF: [u8; 128] = index_of(&MOTIFS, ORDERS.len());

/// The index in [`TEMPORAL_MOTIFS`] of each pattern. There is none unless the three are connected.
pub const TEMPORAL_MOTIF_OF: [u8; 128] = index_of(&TEMPORAL_MOTIFS, 1);

const fn index_of(patterns: &[u8], orders: usize) -> [u8; 128] {
    let (mut table, mut at) = ([NO_MOTIF; 128], 0);
    while at < patterns.len() * orders {
        table[reordered(patterns[at / orders], ORDERS[at % orders]) as usize] = (at / orders) as u8;
        at += 1;
    }
    table
}

/// The pattern in which member `i` has become member `to[i]`.
pub const fn reordered(pattern: u8, to: [usize; 3]) -> u8 {
    let (alone, without) = ([A, B, C], [BC, CA, AB]);
    let (mut moved, mut member) = (pattern & ABC, 0);
    while member < 3 {
        moved |= if pattern & alone[member] != 0 { alone[to[member]] } else { 0 };
        moved |= if pattern & without[member] != 0 { without[to[member]] } else { 0 };
        member += 1;
    }
    moved
}

/// The pattern of three sets, from their sizes, those of A∩B, B∩C and C∩A, and that of A∩B∩C.
#[inline]
pub fn pattern_of([a, b, c]: [usize; 3], [ab, bc, ca]: [usize; 3], abc: usize) -> u8 {
    let present = [a + abc > ab + ca, b + abc > ab + bc, c + abc > bc + ca, ab > abc, bc > abc, ca > abc, abc > 0];
    present.into_iter().rev().fold(0, |pattern, present| pattern << 1 | u8::from(present))
}

/// Whether all three pairs meet.
pub const fn is_closed(pattern: u8) -> bool {
    pattern & ABC != 0 || pattern & (AB | BC | CA) == AB | BC | CA
}

/// The bits of a pattern, in the order A, B, C, AB, BC, CA, ABC.
pub fn regions(pattern: u8) -> [bool; 7] {
    std::array::from_fn(|bit| pattern >> bit & 1 != 0)
}

/// The wedges in a triple of each h-motif: by how many of their ends lie inside the centre, and whether they split it.
const WEDGES: [[[u8; 2]; 3]; 26] = {
    const fn lacks(pattern: u8, regions: u8) -> usize {
        (pattern & regions == 0) as usize
    }
    let (mut wedges, mut at) = ([[[0; 2]; 3]; 26], 0);
    while at < 3 * MOTIFS.len() {
        // Each member in turn becomes C, which is a centre if it meets both others.
        let pattern = reordered(MOTIFS[at / 3], ORDERS[at % 3]);
        if lacks(pattern, CA | ABC) + lacks(pattern, BC | ABC) == 0 {
            wedges[at / 3][lacks(pattern, A | AB) + lacks(pattern, B | AB)][lacks(pattern, C | ABC)] += 1;
        }
        at += 1;
    }
    wedges
};

/// What the 26 counts follow from, with no open triple listed. It also holds differences.
///
/// A **wedge** is a centre with two of its neighbours, the ends. An open triple is one wedge and a
/// closed one is three, of kinds that its pattern fixes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Census {
    /// The closed triples, by index in [`MOTIFS`].
    pub closed: [i128; 26],
    /// The wedges, by how many of their ends lie inside the centre.
    pub wedges: [i128; 3],
    /// The part of `wedges` in which each vertex of the centre is in exactly one end.
    pub splits: [i128; 3],
}

impl Census {
    /// Adds `times` the other.
    pub fn add(&mut self, other: &Self, times: i128) {
        let mine = self.closed.iter_mut().chain(&mut self.wedges).chain(&mut self.splits);
        let others = other.closed.iter().chain(&other.wedges).chain(&other.splits);
        mine.zip(others).for_each(|(mine, other)| *mine += times * other);
    }

    /// Adds `count` triples with this pattern, if it is that of a closed h-motif.
    #[inline]
    pub fn add_closed(&mut self, pattern: u8, count: i128) {
        let motif = MOTIF_OF[pattern as usize];
        if motif != NO_MOTIF && is_closed(pattern) {
            self.closed[motif as usize] += count;
        }
    }

    /// Adds `count` triples with this pattern, and their wedges, if it is that of an h-motif.
    pub fn add_triples(&mut self, pattern: u8, count: i128) {
        if count != 0 && MOTIF_OF[pattern as usize] != NO_MOTIF {
            self.add_closed(pattern, count);
            for (inside, [whole, split]) in WEDGES[MOTIF_OF[pattern as usize] as usize].into_iter().enumerate() {
                self.wedges[inside] += count * i128::from(whole + split);
                self.splits[inside] += count * i128::from(split);
            }
        }
    }

    /// A census that has each triple this many times.
    #[must_use]
    pub fn times(self, times: i128) -> Self {
        let mut multiple = Self::default();
        multiple.add(&self, times);
        multiple
    }

    /// Corrects a census that has each triple this many times.
    #[must_use]
    pub fn divided_by(self, times: i128) -> Self {
        let [wedges, splits] = [self.wedges, self.splits].map(|counts| counts.map(|count| count / times));
        Self { closed: self.closed.map(|count| count / times), wedges, splits }
    }

    /// The counts of the triples whose wedges and closed patterns this holds.
    pub fn counts(&self) -> [u128; 26] {
        self.terms().map(|count| u128::try_from(count).expect("a count of triples"))
    }

    /// What this adds to each count, where it is one of several censuses that are to be summed.
    pub fn terms(&self) -> [i128; 26] {
        let mut counts = self.closed;
        let mut open = [0, 1, 2].map(|inside| [self.wedges[inside] - self.splits[inside], self.splits[inside]]);
        for (wedges, count) in WEDGES.iter().zip(self.closed).filter(|&(_, count)| count != 0) {
            let kinds = open.as_flattened_mut().iter_mut().zip(wedges.as_flattened());
            kinds.for_each(|(open, &wedges)| *open -= count * i128::from(wedges));
        }
        for (ends, [whole, split]) in [A | B, A, 0].into_iter().zip(open) {
            counts[MOTIF_OF[(CA | BC | C | ends) as usize] as usize] += whole;
            counts[MOTIF_OF[(CA | BC | ends) as usize] as usize] += split;
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_connected_pattern_has_one_id() {
        for pattern in 0..128 {
            let connected = pattern & ABC != 0 || (pattern & (AB | BC | CA)).count_ones() >= 2;
            let twins = [A | B | CA | BC, B | C | AB | CA, C | A | BC | AB].iter().any(|apart| pattern & apart == 0);
            assert_eq!(TEMPORAL_MOTIF_OF[pattern as usize] != NO_MOTIF, connected);
            assert_eq!(MOTIF_OF[pattern as usize] != NO_MOTIF, connected && !twins);
        }
    }
}
