//! Closed triples at an anchor of any size: for anchors so wide that their bit rows would cost more.
//!
//! The few vertices that most partners hold are **hubs**. Partners that meet in no other vertex are counted
//! by class, and the pairs that do are visited.

use hypertide_core::venn::{Census, MOTIF_OF, NO_MOTIF, pattern_of};
use hypertide_core::{Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use super::neighbours::Neighbours;

/// What the pattern needs of a partner: its hubs, and how many other vertices it has in and outside the anchor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Kind {
    hubs: u64,
    others: [usize; 2],
}

impl Kind {
    /// Returns the partner's class. Of a partner's other vertices it only matters whether it has any, unless two
    /// partners may cover the anchor.
    fn class(self, may_cover: bool) -> Self {
        let [within, beyond] = self.others;
        Self { others: [if may_cover { within } else { within.min(1) }, beyond.min(1)], ..self }
    }
}

pub(super) struct PairVisits {
    /// The size of the anchor. Its places are the lowest vertices here.
    size: usize,
    /// The hubs that lie in the anchor.
    inside: u64,
    kinds: Vec<Kind>,
    /// Whether two partners can cover the anchor.
    may_cover: bool,
    /// Kinds, with their sizes cut down where those cannot matter, and the partners in each.
    classes: Vec<(Kind, u64)>,
    /// The partners' vertices that are not hubs.
    members: Lists,
    universe: usize,
    /// The nanoseconds that [`count`](Self::count) takes.
    pub(super) cost: u64,
}

impl PairVisits {
    /// Prepares the count at an anchor. `outside` has the partners' vertices by numbers below `universe`.
    pub(super) fn new(neighbours: &Neighbours, traces: &Lists, outside: &[u32], universe: usize) -> Self {
        let (size, universe) = (neighbours.size, neighbours.size + universe);
        let outside = |ends: &[usize]| outside[ends[0]..ends[1]].iter().map(|&number| size as u32 + number);
        let all = traces.iter().zip(neighbours.starts.windows(2));
        let all: Lists = all.map(|(trace, ends)| trace.iter().copied().chain(outside(ends))).collect();
        Self::among(&all, size, universe)
    }

    /// Prepares the count with the number of hubs that costs least. The anchor's vertices are those below `size`.
    pub(super) fn among(all: &Lists, size: usize, universe: usize) -> Self {
        let mut degrees = Vec::from_iter((0..universe).map(|vertex| (0_u64, vertex)));
        all.items().iter().for_each(|&vertex| degrees[vertex as usize].0 += 1);
        degrees.sort_unstable_by_key(|&(degree, _)| !degree);
        let mut best = Self::with_hubs(all, size, &degrees, 1);
        for hubs in [4, 16, 64] {
            if best.cost > 100 * all.items().len() as u64 {
                best = std::cmp::min_by_key(best, Self::with_hubs(all, size, &degrees, hubs), |pairs| pairs.cost);
            }
        }
        best
    }

    fn with_hubs(all: &Lists, size: usize, degrees: &[(u64, usize)], hubs: usize) -> Self {
        let ((hubs, others), mut bits) = (degrees.split_at(hubs.min(degrees.len())), vec![0; degrees.len()]);
        hubs.iter().enumerate().for_each(|(bit, &(_, vertex))| bits[vertex] = 1 << bit);
        let inside: u64 = bits[..size].iter().sum();
        let kind = |vertices: &[u32]| {
            vertices.iter().fold(Kind::default(), |mut kind, &vertex| {
                kind.hubs |= bits[vertex as usize];
                kind.others[usize::from(vertex as usize >= size)] += usize::from(bits[vertex as usize] == 0);
                kind
            })
        };
        let kinds: Vec<Kind> = all.iter().map(kind).collect();
        let may_cover = kinds.iter().any(|kind| 2 * kind.others[0] + inside.count_ones() as usize >= size);
        let mut classes = FxHashMap::default();
        kinds.iter().for_each(|kind| *classes.entry(kind.class(may_cover)).or_insert(0) += 1);
        let visits = others.iter().fold(0, |visits: u64, (degree, _)| visits.saturating_add(degree * degree));
        let cost = visits.saturating_add((classes.len() as u64).pow(2)).saturating_mul(4);
        let members =
            all.iter().map(|list| list.iter().copied().filter(|&vertex| bits[vertex as usize] == 0)).collect();
        Self {
            size,
            inside,
            may_cover,
            kinds,
            classes: classes.into_iter().collect(),
            members,
            universe: degrees.len(),
            cost,
        }
    }

    /// Returns the pattern of two partners that share these other vertices in and outside the anchor.
    #[inline]
    fn pattern(&self, a: Kind, b: Kind, shared: [usize; 2]) -> usize {
        let sizes = |hubs: u64, others: [usize; 2]| {
            [hubs.count_ones() as usize + others[0] + others[1], (hubs & self.inside).count_ones() as usize + others[0]]
        };
        let ([ab, abc], [a, ca], [b, bc]) =
            (sizes(a.hubs & b.hubs, shared), sizes(a.hubs, a.others), sizes(b.hubs, b.others));
        pattern_of([a, b, self.size], [ab, bc, ca], abc).into()
    }

    pub(super) fn count(&self, census: &mut Census, monitor: &Monitor) -> Result<()> {
        let mut patterns = [0_i64; 128];
        for (at, &(a, count)) in self.classes.iter().enumerate() {
            patterns[self.pattern(a, a, [0, 0])] += (count * (count - 1) / 2) as i64;
            self.classes[..at]
                .iter()
                .for_each(|&(b, other)| patterns[self.pattern(a, b, [0, 0])] += (count * other) as i64);
        }
        self.for_each_meeting(monitor, |_, [taken_for, pattern]| {
            patterns[pattern] += 1;
            patterns[taken_for] -= 1;
        })?;
        (0..128).for_each(|pattern| census.add_closed(pattern, patterns[pattern as usize].into()));
        Ok(())
    }

    /// Returns, for each partner and last for the anchor, the counts of the triples of the anchor and two partners.
    pub(super) fn count_by_set(&self, monitor: &Monitor) -> Result<Vec<[u64; 26]>> {
        let add = |row: &mut [u64; 26], pattern: usize, count: u64| {
            if MOTIF_OF[pattern] != NO_MOTIF {
                let sum = &mut row[usize::from(MOTIF_OF[pattern])];
                *sum = sum.wrapping_add(count);
            }
        };
        let row_of_class = |&(a, _): &(Kind, u64)| {
            let mut row = [0; 26];
            self.classes
                .iter()
                .for_each(|&(b, count)| add(&mut row, self.pattern(a, b, [0, 0]), count - u64::from(a == b)));
            (a, row)
        };
        let by_class = FxHashMap::from_iter(self.classes.iter().map(row_of_class));
        let mut rows = Vec::from_iter(self.kinds.iter().map(|kind| by_class[&kind.class(self.may_cover)]));
        self.for_each_meeting(monitor, |partners, [taken_for, pattern]| {
            for partner in partners {
                add(&mut rows[partner], pattern, 1);
                add(&mut rows[partner], taken_for, u64::MAX);
            }
        })?;
        let twice = rows.iter().fold([0; 26], |sum, row| std::array::from_fn(|motif| sum[motif] + row[motif]));
        rows.push(twice.map(|count| count / 2));
        Ok(rows)
    }

    /// Visits each two partners that share a vertex which is no hub, with the pattern of their classes and their own.
    fn for_each_meeting(&self, monitor: &Monitor, mut visit: impl FnMut([usize; 2], [usize; 2])) -> Result<()> {
        let holders = self.members.transposed(self.universe);
        let (mut shared, mut met, mut unreported) = (vec![[0; 2]; self.kinds.len()], Vec::new(), 0);
        for (a, vertices) in self.members.iter().enumerate() {
            for &vertex in vertices {
                for &b in holders[vertex as usize].iter().take_while(|&&b| (b as usize) < a) {
                    if shared[b as usize] == [0, 0] {
                        met.push(b as usize);
                    }
                    shared[b as usize][usize::from(vertex as usize >= self.size)] += 1;
                }
            }
            unreported += met.len();
            for b in met.drain(..) {
                let shared = [[0, 0], std::mem::take(&mut shared[b])];
                visit([a, b], shared.map(|shared| self.pattern(self.kinds[a], self.kinds[b], shared)));
            }
            if unreported > 1 << 20 {
                unreported = 0;
                monitor.advance(0)?;
            }
        }
        Ok(())
    }
}
