//! The hyperedges that wedges are drawn from, and the chance that each has of being a centre.

use std::ops::Range;

use hypertide_core::Lists;
use hypertide_core::backend::Events;

use super::{sketch, windows};
use crate::kernels::sets::Distinct;
use crate::parallel::{fill_lists, magnitude, map_indices, sort_by_key, transpose};
use crate::stores::Incidence;

/// The number of neighbours that a group should have. More cost more for each draw, and fewer need more draws.
const ENDS: u64 = 16;

/// The most entries that a hyperedge has in one list of holders.
pub(super) const MOST_COPIES: usize = 16;

/// The distinct sets of a hypergraph, or its events in order of time.
pub(super) struct Population<'a> {
    /// The vertices of each hyperedge, ascending.
    pub(super) members: Lists,
    /// The hyperedges of each vertex, ascending. Each has as many entries as it has [`copies`](Self::copies).
    pub(super) holders: Lists,
    /// The mean number of vertices in a hyperedge, rounded up.
    mean_size: usize,
    /// The times, if the motifs are temporal.
    pub(super) events: Option<&'a Events>,
    /// The hyperedges that may have two neighbours. Those that are alike lie together.
    centres: Vec<Centre>,
    /// The sum of the weights of the centres up to and including each. It stays below 2⁹⁶.
    cumulative: Vec<u128>,
}

/// A hyperedge that can be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Centre {
    pub(super) hyperedge: u32,
    /// A guess at the number of its neighbours. A bad one adds variance, but no bias.
    neighbours: u32,
    /// The number of entries to try for a group of about [`ENDS`] neighbours.
    pub(super) tries: u16,
}

impl Centre {
    /// Returns the weight, to which the centre's chance of being drawn is proportional.
    pub(super) fn weight(self) -> u64 {
        u64::from(self.neighbours).pow(2)
    }
}

impl<'a> Population<'a> {
    /// Takes the distinct sets, and numbers them by size, so that an even spread over a vertex's holders is one over
    /// their sizes.
    pub(super) fn of_sets(store: &Incidence, distinct: Distinct) -> Self {
        let order = alike_together(store, &distinct.all, &distinct.firsts);
        let set = |at: usize| &distinct.all[order[at] as usize];
        let members = fill_lists(order.len(), |at| set(at).len(), |at, to| to.copy_from_slice(set(at)));
        drop(distinct);
        let population = Self::new(members, store.holders.slots(), None);
        let guesses = sketch::neighbours_and_reaches(&population.members, &population.holders);
        population.with_centres((0..).zip(guesses))
    }

    /// Takes the events, for each of which `members` and `reaches` have an entry.
    pub(super) fn of_events(store: &Incidence, members: Lists, reaches: &[u64], events: &'a Events) -> Self {
        let order = alike_together(store, &members, &Vec::from_iter(0..members.len() as u32));
        let guesses = map_indices(members.len(), |event| {
            let others = windows::window(events, event as u32).len() as u64 - 1;
            (reaches[event].min(others) as u32, reaches[event])
        });
        let population = Self::new(members, store.holders.slots(), Some(events));
        population.with_centres(order.into_iter().map(|event| (event, guesses[event as usize])))
    }

    fn new(members: Lists, vertices: usize, events: Option<&'a Events>) -> Self {
        let mean_size = members.items().len().div_ceil(members.len().max(1));
        let copies = |at: usize| copies(members[at].len(), mean_size);
        let holders = if (0..members.len()).all(|at| copies(at) == 1) {
            transpose(&members, vertices)
        } else {
            let repeat = |at: usize, to: &mut [u32]| {
                to.chunks_mut(copies(at)).zip(&members[at]).for_each(|(entries, &vertex)| entries.fill(vertex));
            };
            transpose(&fill_lists(members.len(), |at| copies(at) * members[at].len(), repeat), vertices)
        };
        Self { members, holders, mean_size, events, centres: Vec::new(), cumulative: Vec::new() }
    }

    /// Takes each hyperedge with the guess at its neighbours and its reach.
    fn with_centres(self, hyperedges: impl Iterator<Item = (u32, (u32, u64))>) -> Self {
        let centre = |(hyperedge, (neighbours, reach)): (u32, (u32, u64))| {
            let tries = (ENDS * reach).div_ceil(neighbours.into()).try_into().unwrap_or(u16::MAX);
            Centre { hyperedge, neighbours, tries }
        };
        let centres = Vec::from_iter(hyperedges.filter(|&(_, (neighbours, _))| neighbours >= 2).map(centre));
        let cumulative = Vec::from_iter(centres.iter().scan(0, |sum, centre| {
            *sum += u128::from(centre.weight());
            Some(*sum)
        }));
        Self { centres, cumulative, ..self }
    }

    /// Returns how many times as likely a hyperedge of this size is picked as an end. Small ones are favoured: they are
    /// cheap to read, and only they are likely to lie inside another, which many motifs need.
    #[inline]
    pub(super) fn copies(&self, size: usize) -> usize {
        copies(size, self.mean_size)
    }

    /// Returns the sum of all centres' weights.
    pub(super) fn weight(&self) -> u128 {
        self.cumulative.last().copied().unwrap_or(0)
    }

    /// Returns the centre at a point below [`weight`](Self::weight), when the weights are laid end to end.
    pub(super) fn centre_at(&self, point: u128) -> Centre {
        self.centres[self.cumulative.partition_point(|&sum| sum <= point)]
    }

    /// Returns the hyperedges that may be in a triple with this one, if not all may.
    pub(super) fn window(&self, hyperedge: u32) -> Option<Range<u32>> {
        self.events.map(|events| windows::window(events, hyperedge))
    }
}

/// Returns a power of two that leaves a small hyperedge at most as many entries as one of the mean size has.
#[inline]
fn copies(size: usize, mean_size: usize) -> usize {
    1 << (1..=MOST_COPIES.ilog2()).filter(|doublings| size << doublings <= mean_size).count()
}

/// Sorts these hyperedges by size, then by their busiest vertex, and then by the degrees of their other vertices. Those
/// that lie together in this order have similar wedges.
fn alike_together(store: &Incidence, members: &Lists, hyperedges: &[u32]) -> Vec<u32> {
    const SIZES: usize = 2048;
    let degrees = map_indices(store.holders.slots(), |vertex| store.holders.len(vertex as u32) as u32);
    let mut keyed = map_indices(hyperedges.len(), |at| {
        let set = &members[hyperedges[at] as usize];
        let with_degrees = set.iter().map(|&vertex| (u64::from(degrees[vertex as usize]), vertex));
        let (sum, (most, hub)) = with_degrees.fold((0, (0, 0)), |(sum, hub), pin| (sum + pin.0, hub.max(pin)));
        (set.len().min(SIZES - 1) as u16, hub, magnitude(sum - most) as u16, hyperedges[at])
    });
    sort_by_key(&mut keyed, 1024, |&(_, _, others, _)| others.into());
    sort_by_key(&mut keyed, degrees.len(), |&(_, hub, ..)| hub);
    sort_by_key(&mut keyed, SIZES, |&(size, ..)| size.into());
    map_indices(keyed.len(), |at| keyed[at].3)
}
