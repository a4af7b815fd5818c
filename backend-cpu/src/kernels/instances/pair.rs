//! A first and a second set, and the thirds that make an instance of them.

use std::ops::Range;

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA};

use super::index::Index;
use super::overlaps::common;
use super::plans::Order;
use crate::kernels::sets::signature;

/// Two sets have three **parts**: the vertices of the first alone, of the second alone, and of both. The third set cuts
/// each into two regions: the one that it leaves, and the one that it takes.
const PARTS: [[u8; 2]; 3] = [[A, CA], [B, BC], [AB, ABC]];

/// The vertices whose holders are tried as thirds.
#[derive(Clone, Copy, Debug)]
enum Source {
    Vertex(u32),
    Part(usize),
}

impl Default for Source {
    fn default() -> Self {
        Self::Part(0)
    }
}

/// A thread's view of one pair at a time.
#[derive(Debug, Default)]
pub(super) struct Pair {
    pub(super) sets: [u32; 2],
    pattern: u8,
    /// The vertices of both sets.
    shared: Vec<u32>,
    /// Where the thirds are sought, and the number of holders there, which bounds the entries.
    source: Source,
    pub(super) reach: u64,
    /// The vertices of the source, once they are listed. Each third that fits holds at least one.
    vertices: Vec<u32>,
    /// The sets that may be the third, unless all may.
    window: Option<Range<u32>>,
    /// The bits that the signature of a third must have, and those that it must lack.
    required: u64,
    forbidden: u64,
}

impl Pair {
    /// Returns a bound on the entries of a pair from the signatures alone, if they give a good one.
    ///
    /// A vertex whose bit the other signature lacks is surely in one set alone. If the third takes that part whole, its
    /// list is no longer than that vertex's.
    #[inline]
    pub(super) fn bound(index: &Index, order: Order, [first, second]: [u32; 2]) -> Option<usize> {
        let [one, other] = [first, second].map(|set| index.signatures[set as usize]);
        let regions = |part: usize| order.pattern & (PARTS[part][0] | PARTS[part][1]);
        if regions(0) == 0 && one & !other != 0 || regions(1) == 0 && other & !one != 0 {
            return Some(0);
        }
        if index.near.is_some() {
            return None;
        }
        let lacks = |bits: u64, vertex: u32| bits & signature([vertex]) == 0;
        let mut rarest = u32::MAX;
        if regions(0) == CA {
            rarest = index.set(first).iter().copied().find(|&vertex| lacks(other, vertex)).unwrap_or(rarest);
        }
        if regions(1) == BC && lacks(one, index.rarest[second as usize]) {
            rarest = rarest.min(index.rarest[second as usize]);
        }
        (rarest != u32::MAX).then(|| index.holders[rarest as usize].len())
    }

    /// Turns to a pair whose second was met at this vertex. Returns false if no third can fit it, or if the two share
    /// a rarer vertex, at which they are met too.
    #[inline]
    pub(super) fn open(&mut self, index: &Index, order: Order, sets: [u32; 2], met_at: u32) -> bool {
        let (members, [one, other]) = (sets.map(|set| index.set(set)), sets.map(|set| index.signatures[set as usize]));
        if index.first_shared(sets) != Some(met_at) {
            return false;
        }
        self.shared.clear();
        self.shared.extend(common(members[0], members[1]));
        let sizes = [members[0].len() - self.shared.len(), members[1].len() - self.shared.len(), self.shared.len()];
        let fits = |part: usize| match order.filled(PARTS[part][0] | PARTS[part][1]) {
            0 => sizes[part] == 0,
            least => sizes[part] >= least,
        };
        if !(0..3).all(fits) {
            return false;
        }
        (self.sets, self.pattern, self.window) = (sets, order.pattern, order.window(index, &sets));
        let bits = [one & !other, other & !one, signature(self.shared.iter().copied())];
        self.required = (0..3).filter(|&part| self.is_taken_whole(part)).fold(0, |all, part| all | bits[part]);
        self.forbidden = if order.pattern & C == 0 { !(one | other) } else { 0 };
        (self.reach, self.source) = self.cheapest_source(index);
        true
    }

    fn is_taken_whole(&self, part: usize) -> bool {
        self.pattern & (PARTS[part][0] | PARTS[part][1]) == PARTS[part][1]
    }

    /// Returns the vertices of a part, from the rarest up.
    fn part<'a>(&'a self, index: &'a Index, part: usize) -> impl Iterator<Item = u32> + 'a {
        let (all, without) =
            self.sets.get(part).map_or((&self.shared[..], &[][..]), |&set| (index.set(set), &self.shared));
        let mut without = without.iter().peekable();
        all.iter().filter(move |vertex| without.next_if_eq(vertex).is_none()).copied()
    }

    /// Returns the rarest vertex that each third must hold, or else the part with the fewest holders that each meets.
    fn cheapest_source(&self, index: &Index) -> (u64, Source) {
        let degree = |vertex: u32| index.holders[vertex as usize].len() as u64;
        let whole = (0..3).filter(|&part| self.is_taken_whole(part));
        if let Some(vertex) = whole.filter_map(|part| self.part(index, part).next()).min() {
            return (degree(vertex), Source::Vertex(vertex));
        }
        let shared: u64 = self.shared.iter().copied().map(degree).sum();
        let reach = |part: usize| self.sets.get(part).map_or(shared, |&set| index.reaches[set as usize] - shared);
        let met = (0..3).filter(|&part| self.pattern & PARTS[part][1] != 0).min_by_key(|&part| reach(part));
        met.map(|part| (reach(part), Source::Part(part))).expect("a motif is connected")
    }

    /// Lists the vertices of the source, which [`thirds`](Self::thirds) and [`fits`](Self::fits) need. That takes long
    /// for a part of a giant set, so it is a step of its own.
    pub(super) fn list_vertices(&mut self, index: &Index) {
        let mut vertices = std::mem::take(&mut self.vertices);
        vertices.clear();
        match self.source {
            Source::Vertex(vertex) => vertices.push(vertex),
            Source::Part(part) => vertices.extend(self.part(index, part)),
        }
        self.vertices = vertices;
    }

    /// Returns the lists in which the thirds lie, each with the vertex whose holders it has.
    pub(super) fn thirds<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = (u32, &'a [u32])> {
        self.vertices.iter().map(|&vertex| (vertex, index.holders_in(vertex, self.window.as_ref())))
    }

    /// Returns whether the signature of a third allows the pattern.
    #[inline]
    pub(super) fn may_fit(&self, index: &Index, third: u32) -> bool {
        index.signatures[third as usize] & (self.required | self.forbidden) == self.required
    }

    /// Returns whether a third that was met at this vertex gives the pattern, and is in no earlier list.
    #[inline]
    pub(super) fn fits(&self, index: &Index, third: u32, met_at: u32) -> bool {
        index.pattern_of([self.sets[0], self.sets[1], third]) == self.pattern
            && common(&self.vertices, index.set(third)).next() == Some(met_at)
    }
}
