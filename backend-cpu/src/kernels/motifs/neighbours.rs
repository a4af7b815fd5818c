//! The neighbours of one anchor, each split into its trace on the anchor and its part outside.

use hypertide_core::Lists;

use crate::kernels::sets::Sets;
use crate::memory::{ThinMarks, prefetch, prefetch_address};

/// The largest anchor whose traces fit in a word.
pub(super) const NARROW: usize = 64;

/// Up to this many vertices, one comparison of vectors tells whether an anchor holds a vertex.
const FEW: usize = 8;

/// The set whose neighbours are gathered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor<'a> {
    /// Its number. A candidate that is not among the sets has one that no vertex lists.
    pub(super) set: u32,
    pub(super) members: &'a [u32],
}

/// All neighbours of an anchor, and in detail its **partners**: those with which it counts closed triples.
#[derive(Debug, Default)]
pub(super) struct Neighbours {
    /// The size of the anchor.
    pub(super) size: usize,
    pub(super) all: Vec<u32>,
    /// For each of `all`, its trace if the anchor is narrow, and otherwise the size of its trace.
    pub(super) marks: Vec<u64>,
    /// For each of `all`, how many of its vertices lie outside.
    pub(super) outside_sizes: Vec<u32>,

    /// The partners, by ascending outside size.
    pub(super) partners: Vec<u32>,
    /// The mark of each partner.
    pub(super) traces: Vec<u64>,
    /// For each partner of up to 16 vertices, which of them the anchor holds.
    pub(super) held: Vec<u16>,
    /// The outside vertices of each partner, ascending, from `starts[i]` to `starts[i + 1]`.
    pub(super) outside: Vec<u32>,
    pub(super) starts: Vec<usize>,
    /// No vertex is this or more.
    pub(super) universe: usize,

    /// For each set, the mark that it has gathered so far.
    seen: ThinMarks<u64>,
    /// The anchor's vertices. For each vertex, `local` has one more than its place here, or zero.
    vertices: Vec<u32>,
    local: ThinMarks<u32>,
    places: Vec<usize>,
}

impl Neighbours {
    /// Finds all neighbours.
    #[inline(always)]
    pub(super) fn gather(&mut self, sets: &Sets, Anchor { set: anchor, members }: Anchor<'_>) {
        self.size = members.len();
        let unit = |nth: usize| if members.len() <= NARROW { 1 << nth } else { 1 };
        let hub = (0..members.len()).max_by_key(|&nth| sets.holders.len_of(members[nth])).expect("no set is empty");
        let (reach, hub_holders) = (sets.reach(members) as usize, &sets.holders[members[hub]]);
        self.seen.reset(sets.len(), (reach - hub_holders.len() + 1).min(sets.len()));
        self.all.resize(reach.min(sets.len()) + 1, 0);
        let (seen, all, mut count) = (&mut self.seen, &mut self.all[..], 0);
        seen[anchor] = 1 << 63;
        members.iter().for_each(|&vertex| prefetch(&sets.holders[vertex], 0));
        // A table stays small without the hub's holders, which are mostly all. They come last, and only look.
        let hub_looks = !seen.is_plain();
        for (nth, &vertex) in members.iter().enumerate().filter(|&(nth, _)| !hub_looks || nth != hub) {
            let (unit, holders) = (unit(nth), &sets.holders[vertex]);
            for (at, &set) in holders.iter().enumerate() {
                seen.prefetch(holders.get(at + 16).copied().unwrap_or(0));
                let place = seen.place(set);
                let mark = &mut seen.values[place];
                all[count] = place as u32;
                count += usize::from(*mark == 0);
                *mark = mark.wrapping_add(unit);
            }
        }
        let marked = count;
        for &set in if hub_looks { hub_holders } else { &[] } {
            let place = seen.find(set);
            if seen.values[place] == 0 {
                (all[count], count) = (set, count + 1);
            } else if set != anchor {
                seen.values[place] += unit(hub);
            }
        }
        seen[anchor] = 0;
        self.all.truncate(count);
        self.marks.clear();
        self.marks.extend(self.all[..marked].iter().map(|&place| std::mem::take(&mut seen.values[place as usize])));
        self.marks.resize(count, unit(hub));
        self.all[..marked].iter_mut().for_each(|place| *place = seen.key(*place));
        self.all.iter().take(16).for_each(|&set| sets.members.prefetch_span(set, prefetch_address));
        self.outside_sizes.resize(count, 0);
        for (at, outside) in self.outside_sizes.iter_mut().enumerate() {
            sets.members.look_ahead(&self.all, at, prefetch_address);
            let inside = if self.size <= NARROW { self.marks[at].count_ones() } else { self.marks[at] as u32 };
            *outside = sets.members.len_of(self.all[at]) as u32 - inside;
        }
    }

    /// Chooses the partners among the gathered neighbours, and reads them.
    #[inline(always)]
    pub(super) fn read_partners(&mut self, sets: &Sets, members: &[u32], is_partner: impl Fn(u32) -> bool) {
        self.sort_partners(is_partner);
        self.local.clear(self.vertices.drain(..));
        // With room to spare, a search for a vertex outside nearly always ends at once.
        self.local.reset(sets.holders.len(), 5 * self.size);
        self.vertices.extend_from_slice(members);
        self.vertices.iter().zip(1..).for_each(|(&vertex, number)| self.local[vertex] = number);
        let pins = self.starts[self.partners.len()];
        self.outside.resize(pins + 1, 0);
        self.held.resize(self.partners.len(), 0);
        self.universe = sets.holders.len();
        let (partners, outside, held) = (&self.partners[..], &mut self.outside[..], &mut self.held[..]);
        if self.size <= FEW {
            let few: [u32; FEW] = std::array::from_fn(|nth| self.vertices[nth.min(self.size - 1)]);
            split(sets, partners, |vertex| few.iter().fold(false, |any, &own| any | (own == vertex)), outside, held);
        } else {
            split(sets, partners, |vertex| self.local[vertex] != 0, outside, held);
        }
        self.outside.truncate(pins);
    }

    /// Sorts the partners by outside size, with a counting sort.
    #[inline(always)]
    fn sort_partners(&mut self, is_partner: impl Fn(u32) -> bool) {
        let mut largest = self.outside_sizes.iter().copied().max();
        // A giant neighbour is seldom a partner, and must not give the sort a bucket for each of its vertices.
        if largest.is_some_and(|largest| largest as usize > NARROW + self.all.len()) {
            let sizes = self.all.iter().zip(&self.outside_sizes);
            largest = sizes.filter(|&(&set, _)| is_partner(set)).map(|(_, &size)| size).max();
        }
        let others = largest.map_or(0, |largest| largest as usize + 1);
        let key = |(&set, &size): (&u32, &u32)| if is_partner(set) { size as usize } else { others };
        self.places.clear();
        self.places.resize(others + 2, 0);
        self.all.iter().zip(&self.outside_sizes).for_each(|entry| self.places[key(entry) + 1] += 1);
        self.starts.clear();
        self.starts.push(0);
        for size in 0..others {
            let (count, start) = (self.places[size + 1], self.starts[self.places[size]]);
            self.starts.extend((1..count + 1).map(|nth| start + nth * size));
            self.places[size + 1] += self.places[size];
        }
        self.partners.resize(self.all.len(), 0);
        self.traces.resize(self.all.len(), 0);
        for (entry, &mark) in self.all.iter().zip(&self.outside_sizes).zip(&self.marks) {
            let place = &mut self.places[key(entry)];
            (self.partners[*place], self.traces[*place]) = (*entry.0, mark);
            *place += 1;
        }
        self.partners.truncate(self.starts.len() - 1);
        self.traces.truncate(self.partners.len());
    }

    #[inline]
    pub(super) fn outside_of(&self, partner: usize) -> &[u32] {
        &self.outside[self.starts[partner]..self.starts[partner + 1]]
    }

    /// Returns the place of a vertex in the anchor whose partners were read, if that holds it.
    #[inline]
    pub(super) fn place_in_anchor(&self, vertex: u32) -> Option<u32> {
        self.local[vertex].checked_sub(1)
    }

    /// Returns the traces of these sets as lists of places, for an anchor of any size.
    pub(super) fn traces_of(&self, sets: &Sets, of: &[u32]) -> Lists {
        of.iter().map(|&set| sets.members[set].iter().filter_map(|&vertex| self.place_in_anchor(vertex))).collect()
    }
}

/// Writes the partners' outside vertices end to end, and which of their vertices are inside.
#[inline(always)]
fn split(sets: &Sets, partners: &[u32], is_inside: impl Fn(u32) -> bool, outside: &mut [u32], held: &mut [u16]) {
    let mut written = 0;
    for (at, (&partner, held)) in partners.iter().zip(held).enumerate() {
        sets.members.look_ahead(partners, at, prefetch_address);
        let (mut bits, mut bit) = (0_u16, 1);
        for &vertex in &sets.members[partner] {
            let inside = is_inside(vertex);
            outside[written] = vertex;
            written += usize::from(!inside);
            (bits, bit) = (bits | if inside { bit } else { 0 }, bit << 1);
        }
        *held = bits;
    }
}

/// Dense numbers for the outside vertices, where a row or a list for every vertex would take too much room.
#[derive(Debug, Default)]
pub(super) struct Renumbering {
    /// For each vertex, one more than its number.
    numbers: ThinMarks<u32>,
    outside: Vec<u32>,
}

impl Renumbering {
    /// Returns the outside vertices by their new numbers, and how many those are.
    pub(super) fn of(&mut self, neighbours: &Neighbours) -> (&[u32], usize) {
        self.numbers.reset(neighbours.universe, neighbours.outside.len());
        let mut known = 0;
        self.outside.clear();
        self.outside.extend(neighbours.outside.iter().map(|&vertex| {
            let number = &mut self.numbers[vertex];
            known += u32::from(*number == 0);
            *number = if *number == 0 { known } else { *number };
            *number - 1
        }));
        self.numbers.clear(neighbours.outside.iter().copied());
        (&self.outside, known as usize)
    }
}
