//! The ego network of one centre: its thick neighbours, read once, renumbered, and sorted into strata.

use hypertide_core::wedges::Ends;

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Index;
use super::finder::Finder;
use super::shapes::Overlap;
use crate::kernels::sets::Sets;
use crate::memory::{prefetch, prefetch_address, zeros};

/// Neighbours are sorted by their outside sizes up to this one, so that loops over them have runs of one length.
const LONGEST_RUN: u32 = 15;

/// One thick neighbour.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Neighbour {
    pub(super) set: u32,
    /// How many of its vertices lie in the centre, and how many outside.
    pub(super) shared: u32,
    pub(super) outside: u32,
    /// Where its vertices start among the pins.
    start: u32,
    /// Its trace with a bit for each place, if the centre has at most 16.
    pub(super) mask: u16,
    pub(super) is_later: bool,
}

/// The neighbours that overlap the centre alike, and rank on the same side of it.
#[derive(Clone, Debug)]
pub(super) struct Stratum {
    pub(super) overlap: Overlap,
    pub(super) is_later: bool,
    pub(super) neighbours: Range<usize>,
}

/// Some sets, by their sizes: singletons, dyads and larger ones.
pub(super) type BySize<T> = [T; 3];

/// Returns the index of a set's size in a [`BySize`].
#[inline]
pub(super) fn size_class(size: usize) -> usize {
    size.min(3) - 1
}

/// A centre with its thick neighbours. Vertices have local numbers here. The centre's come first, in their order, and
/// those numbers are their **places**.
#[derive(Debug, Default)]
pub(super) struct EgoNetwork {
    pub(super) centre: u32,
    /// The size of the centre.
    pub(super) size: usize,
    pub(super) finder: Finder,
    /// The thick neighbours, stratum by stratum.
    pub(super) neighbours: Vec<Neighbour>,
    pub(super) strata: Vec<Stratum>,
    /// The thin neighbours at each place.
    pub(super) thin: Vec<BySize<u32>>,
    /// For each place, the row of co-occurrences that stands for its holders. Without one, the thin ones are read.
    pub(super) rows: Vec<Option<usize>>,
    /// For each local number, what the thick neighbours add to the sum of those rows.
    pub(super) surplus: Vec<u64>,
    /// The vertex that has each local number.
    pub(super) vertices: Vec<u32>,
    /// For each vertex, one more than its local number, or zero.
    pub(super) numbers: Vec<u32>,
    /// For each neighbour, its places in ascending order, and then its outside vertices in descending order.
    pins: Vec<u32>,
    unsorted: Vec<Neighbour>,
    buckets: Vec<usize>,
}

impl EgoNetwork {
    /// Reads the thick neighbours of a centre. Those for which `is_later` holds get strata of their own.
    #[inline(always)]
    pub(super) fn read(&mut self, index: &Index, centre: u32, is_later: impl Fn(u32) -> bool) {
        self.start(index, centre);
        self.finder.find(index.sets, &index.hubs, centre);
        self.renumber(index, is_later);
        self.sort();
        self.count_thin(index);
        self.choose_rows(index);
    }

    /// Forgets the last centre, and gives this one's vertices their places.
    #[inline(always)]
    fn start(&mut self, index: &Index, centre: u32) {
        let members = &index.sets.members[centre];
        (self.centre, self.size) = (centre, members.len());
        self.vertices.iter().for_each(|&vertex| self.numbers[vertex as usize] = 0);
        zeros(&mut self.numbers, index.sets.holders.len());
        self.vertices.clear();
        self.vertices.extend_from_slice(members);
        members.iter().zip(1..).for_each(|(&vertex, number)| self.numbers[vertex as usize] = number);
    }

    /// Copies the neighbours' vertices by their local numbers.
    #[inline(always)]
    fn renumber(&mut self, index: &Index, is_later: impl Fn(u32) -> bool) {
        let (members, found, size) = (&index.sets.members, &self.finder.found[..], self.size as u32);
        let (numbers, mut start) = (&mut self.numbers[..], 0);
        self.unsorted.resize(found.len(), Neighbour::default());
        for (at, (&set, neighbour)) in found.iter().zip(&mut self.unsorted).enumerate() {
            members.look_ahead(found, at, prefetch_address);
            prefetch(&index.ranks, found.get(at + 8).map_or(0, |&ahead| ahead as usize));
            let vertices = &members[set];
            if self.pins.len() < start + vertices.len() {
                self.pins.resize(2 * (start + vertices.len()), 0);
            }
            let (pins, mut shared) = (&mut self.pins[start..][..vertices.len()], 0);
            for (&vertex, from_end) in vertices.iter().zip((0..vertices.len()).rev()) {
                let number = &mut numbers[vertex as usize];
                if *number == 0 {
                    *number = add_vertex(&mut self.vertices, vertex);
                }
                let (number, is_inside) = (*number - 1, *number <= size);
                pins[shared + select_unpredictable(is_inside, 0, from_end)] = number;
                shared += usize::from(is_inside);
            }
            let mask =
                if size <= u16::BITS { pins[..shared].iter().fold(0, |mask, place| mask | 1 << place) } else { 0 };
            let (shared, outside) = (shared as u32, (vertices.len() - shared) as u32);
            *neighbour = Neighbour { set, shared, outside, mask, is_later: is_later(set), start: start as u32 };
            start += vertices.len();
        }
    }

    /// Sorts the neighbours by a counting sort: the earlier neighbours first, then by the size of the trace, then by
    /// that of the outside.
    #[inline(always)]
    fn sort(&mut self) {
        let traces = self.unsorted.iter().map(|neighbour| neighbour.shared as usize - 1).max().unwrap_or(0);
        let runs = LONGEST_RUN as usize + 1;
        let key = |neighbour: &Neighbour| {
            let trace = usize::from(neighbour.is_later) * traces + neighbour.shared as usize - 2;
            trace * runs + neighbour.outside.min(LONGEST_RUN) as usize
        };
        self.buckets.clear();
        self.buckets.resize(2 * traces * runs + 1, 0);
        let buckets = &mut self.buckets[..];
        self.unsorted.iter().for_each(|neighbour| buckets[key(neighbour) + 1] += 1);
        (1..buckets.len()).for_each(|at| buckets[at] += buckets[at - 1]);
        self.strata.clear();
        for trace in 0..2 * traces {
            let (starts, shared) = (&buckets[trace * runs..], (trace % traces + 2) as u32);
            for (outside, neighbours) in
                (0..).zip([starts[0]..starts[1], starts[1]..starts[2], starts[2]..starts[runs]])
            {
                if !neighbours.is_empty() {
                    let overlap = Overlap { shared, outside, lacked: self.size as u32 - shared };
                    self.strata.push(Stratum { overlap, is_later: trace >= traces, neighbours });
                }
            }
        }
        self.neighbours.resize(self.unsorted.len(), Neighbour::default());
        let sorted = &mut self.neighbours[..];
        for neighbour in &self.unsorted {
            let next = &mut buckets[key(neighbour)];
            sorted[*next] = *neighbour;
            *next += 1;
        }
    }

    /// Counts the thin neighbours at each place. A holder of one of the centre's vertices is thin unless it is thick,
    /// or the centre.
    #[inline(always)]
    fn count_thin(&mut self, index: &Index) {
        self.thin.clear();
        self.thin.extend(self.vertices[..self.size].iter().map(|&vertex| index.degrees[vertex as usize]));
        self.thin.iter_mut().for_each(|holders| holders[size_class(self.size)] -= 1);
        let (thin, pins) = (&mut self.thin[..], &self.pins[..]);
        for &Neighbour { shared, outside, start, .. } in &self.neighbours {
            let class = size_class((shared + outside) as usize);
            pins[start as usize..][..shared as usize].iter().for_each(|&place| thin[place as usize][class] -= 1);
        }
    }

    /// Takes a vertex's row of co-occurrences unless its thin holders are so few that reading them is quicker.
    #[inline(always)]
    fn choose_rows(&mut self, index: &Index) {
        let Index { sets, cooccurrence, .. } = index;
        let mean_size = sets.members.items() / sets.len() + 1;
        self.rows.clear();
        self.rows.extend(self.vertices.iter().zip(&self.thin).map(|(&vertex, thin)| {
            let by_holders = sets.holders.len_of(vertex) + (thin[1] + thin[2]) as usize * (20 + mean_size);
            cooccurrence.index_of(vertex).filter(|&row| cooccurrence.rows[row].1.len() < by_holders)
        }));
        let (mut surplus, all_have_rows) = (std::mem::take(&mut self.surplus), self.rows.iter().all(Option::is_some));
        surplus.clear();
        surplus.resize(self.vertices.len(), 0);
        for neighbour in &self.neighbours {
            let times =
                if all_have_rows { neighbour.shared.into() } else { self.places_with_rows(self.trace(neighbour)) };
            if times > 0 {
                self.outside(neighbour).iter().for_each(|&number| surplus[number as usize] += times);
            }
        }
        self.surplus = surplus;
    }

    /// Returns the places of a neighbour's trace.
    #[inline(always)]
    pub(super) fn trace(&self, neighbour: &Neighbour) -> &[u32] {
        &self.pins[neighbour.start as usize..][..neighbour.shared as usize]
    }

    /// Returns how many of these places have rows of co-occurrences.
    #[inline(always)]
    pub(super) fn places_with_rows(&self, trace: &[u32]) -> u64 {
        trace.iter().map(|&place| u64::from(self.rows[place as usize].is_some())).sum()
    }

    /// Returns the local numbers of a neighbour's other vertices.
    #[inline(always)]
    pub(super) fn outside(&self, neighbour: &Neighbour) -> &[u32] {
        &self.pins[(neighbour.start + neighbour.shared) as usize..][..neighbour.outside as usize]
    }

    /// Returns the local numbers of all a neighbour's vertices.
    #[inline(always)]
    pub(super) fn pins(&self, neighbour: &Neighbour) -> &[u32] {
        &self.pins[neighbour.start as usize..][..(neighbour.shared + neighbour.outside) as usize]
    }

    #[inline(always)]
    pub(super) fn overlap(&self, &Neighbour { shared, outside, .. }: &Neighbour) -> Overlap {
        Overlap { shared, outside: outside.min(2), lacked: self.size as u32 - shared }
    }

    #[inline(always)]
    pub(super) fn members_of(&self, stratum: &Stratum) -> &[Neighbour] {
        &self.neighbours[stratum.neighbours.clone()]
    }

    /// Returns the thin neighbours that hold one of the centre's vertices.
    #[inline(always)]
    pub(super) fn thin_holders(&self, sets: &Sets, vertex: u32) -> impl Iterator<Item = u32> {
        sets.holders[vertex].iter().copied().filter(|&set| set != self.centre && !self.finder.has_found(set))
    }

    /// Returns the thin neighbours at one place, as ends of wedges. Only a singleton lies inside the centre.
    #[inline]
    pub(super) fn thin_ends(&self, place: usize) -> Ends {
        let [singletons, dyads, larger] = self.thin[place].map(u64::from);
        [dyads + larger, singletons]
    }

    /// Returns all neighbours, thin and thick, as ends of wedges.
    pub(super) fn ends(&self) -> Ends {
        let mut ends =
            (0..self.size).map(|place| self.thin_ends(place)).fold([0, 0], |a, b| [a[0] + b[0], a[1] + b[1]]);
        for stratum in &self.strata {
            ends[usize::from(stratum.overlap.outside == 0)] += stratum.neighbours.len() as u64;
        }
        ends
    }
}

/// Gives a vertex the next local number, and returns one more than that.
#[cold]
fn add_vertex(vertices: &mut Vec<u32>, vertex: u32) -> u32 {
    vertices.push(vertex);
    vertices.len() as u32
}
