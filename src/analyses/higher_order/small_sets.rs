//! The distinct hyperedges of two to four vertices, listed at their vertices.

use hypertide_core::Spans;
use hypertide_cpu::toolkit::{emit_chunks, group, inverse, magnitude, map_indices, order_by, sort_by_key};

use super::shapes::SETS;
use crate::Lists;

/// The sets of each size, ascending and without repeats. The vertices are numbered by descending degree, so a set's
/// first vertex is its biggest hub.
pub(super) struct Sorted {
    /// The number of each vertex slot.
    pub(super) numbers: Vec<u32>,
    pub(super) pairs: Vec<[u32; 2]>,
    pub(super) triples: Vec<[u32; 3]>,
    pub(super) quads: Vec<[u32; 4]>,
    /// Each repeat that was dropped.
    pub(super) repeats: Vec<Padded>,
}

/// A set of up to four ascending vertices, filled up with its first.
pub(super) type Padded = [u32; 4];

pub(super) fn padded(set: &[u32]) -> Padded {
    std::array::from_fn(|at| *set.get(at).unwrap_or(&set[0]))
}

impl Sorted {
    /// Takes the sets of 2 to `order` vertices, which are below `vertices`.
    pub(super) fn new(sets: &Lists, vertices: usize, order: usize) -> Self {
        let mut degrees = vec![0_u32; vertices];
        let small = sets.iter().filter(|set| (2..=order).contains(&set.len()));
        small.flatten().for_each(|&vertex| degrees[vertex as usize] += 1);
        let numbers = inverse(&order_by(vertices, 1024, |at| 1023 - magnitude(degrees[at].into())), vertices);
        let mut repeats = Vec::new();
        let (pairs, triples) = (of_size(sets, &numbers, &mut repeats), of_size(sets, &numbers, &mut repeats));
        let quads = if order == 4 { of_size(sets, &numbers, &mut repeats) } else { Vec::new() };
        Self { numbers, pairs, triples, quads, repeats }
    }
}

fn of_size<const K: usize>(sets: &Lists, numbers: &[u32], repeats: &mut Vec<Padded>) -> Vec<[u32; K]> {
    let mut found = emit_chunks(sets.len(), |part, found| {
        for set in part.filter_map(|at| <[u32; K]>::try_from(&sets[at]).ok()) {
            let mut set = set.map(|slot| numbers[slot as usize]);
            set.sort_unstable();
            found.push(set);
        }
    });
    (0..K).rev().for_each(|place| sort_by_key(&mut found, numbers.len(), |set| set[place]));
    found.dedup_by(|set, before| (set == before).then(|| repeats.push(padded(set))).is_some());
    found
}

/// A hyperedge of three vertices, as one of them sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    /// The other two, ascending.
    pub(super) ends: [u32; 2],
    /// Whether those two are a hyperedge too.
    pub(super) is_pair: bool,
}

/// For each vertex, the rest of each of its sets. All lists ascend.
#[derive(Debug, Default)]
pub(super) struct Index {
    pub(super) pairs: Spans<u32>,
    pub(super) triples: Spans<Link>,
    /// Only a repair needs these.
    pub(super) quads: Spans<[u32; 3]>,
}

/// Lists `entry(set, place)` at the vertex in that place of each set. Since the sets ascend, so does each list.
pub(super) fn at_vertices<const K: usize, T: Copy + Default + Send>(
    sets: &[[u32; K]],
    vertices: usize,
    entry: impl Fn(usize, usize) -> T + Sync,
) -> Spans<T> {
    let keys = sets.as_flattened();
    let (starts, entries) = group(&[0, keys.len()], keys, vertices, |_, at| entry(at / K, at % K));
    Spans::from_parts(&starts, entries)
}

/// Returns the vertices of a set but the one in this place.
#[inline]
pub(super) fn without<const K: usize>(set: &[u32], place: usize) -> [u32; K] {
    std::array::from_fn(|at| set[at + usize::from(at >= place)])
}

impl Index {
    /// Lists the pairs alone.
    pub(super) fn of_pairs(Sorted { numbers, pairs, .. }: &Sorted) -> Self {
        Self { pairs: at_vertices(pairs, numbers.len(), |pair, place| pairs[pair][1 - place]), ..Self::default() }
    }

    /// Returns the mask of the pairs within each triple.
    pub(super) fn inner_pairs(&self, triples: &[[u32; 3]]) -> Vec<u8> {
        map_indices(triples.len(), |at| self.pairs_within(triples[at]) as u8)
    }

    /// Lists the triples too, given their [`inner_pairs`](Self::inner_pairs).
    pub(super) fn add_triples(&mut self, triples: &[[u32; 3]], inner_pairs: &[u8]) {
        let link = |at: usize, place| link(triples[at], inner_pairs[at].into(), place);
        self.triples = at_vertices(triples, self.pairs.len(), link);
    }

    #[inline]
    pub(super) fn pairs_within(&self, [a, b, c]: [u32; 3]) -> usize {
        usize::from(self.has(&[a, b])) | usize::from(self.has(&[a, c])) << 1 | usize::from(self.has(&[b, c])) << 2
    }

    /// Whether these ascending vertices are a hyperedge. The last has the shortest lists, unless the data has changed.
    #[inline]
    pub(super) fn has(&self, set: &[u32]) -> bool {
        self.place(set, set.len() - 1).is_ok()
    }

    /// Returns where a set is, or belongs, in the list of its vertex at `place`.
    #[inline]
    pub(super) fn place(&self, set: &[u32], place: usize) -> Result<usize, usize> {
        let (vertex, packed) = (set[place], |[x, y]: [u32; 2]| u64::from(x) << 32 | u64::from(y));
        match set.len() {
            2 => self.pairs.get(vertex).binary_search(&set[1 - place]),
            3 => self.triples.get(vertex).binary_search_by_key(&packed(without(set, place)), |link| packed(link.ends)),
            _ => self.quads.get(vertex).binary_search(&without(set, place)),
        }
    }

    /// Returns the mask of the pairs and triples among four vertices, which are in any order.
    pub(super) fn mask_within(&self, vertices: [u32; 4]) -> usize {
        let has = |at: usize| {
            let (mut set, mut len) = ([0; 4], 0);
            for (place, vertex) in vertices.into_iter().enumerate() {
                (set[len], len) = (vertex, len + usize::from(SETS[at] >> place & 1));
            }
            set[..len].sort_unstable();
            self.has(&set[..len])
        };
        (0..SETS.len() - 1).map(|at| usize::from(has(at)) << at).sum()
    }

    /// Returns each x such that `hub`, `vertex` and x are a hyperedge. It reads the list of `vertex`.
    #[inline]
    pub(super) fn thirds(&self, hub: u32, vertex: u32) -> impl Iterator<Item = u32> {
        let links = self.triples.get(vertex).iter().take_while(move |link| link.ends[0] <= hub);
        links.filter(move |link| link.ends.contains(&hub)).map(move |link| link.ends[0] ^ link.ends[1] ^ hub)
    }
}

/// Returns a triple as the vertex in one place sees it, given the mask of its pairs.
pub(super) fn link(triple: [u32; 3], inner_pairs: usize, place: usize) -> Link {
    Link { ends: without(&triple, place), is_pair: inner_pairs >> (2 - place) & 1 == 1 }
}
