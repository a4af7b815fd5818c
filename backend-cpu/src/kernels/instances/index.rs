//! The hyperedges that a search reads, with their vertices numbered from the rarest up.

use std::ops::Range;

use hypertide_core::backend::{Among, Events, InstanceQuery, Triple};
use hypertide_core::{Lists, venn};

use crate::kernels::sets::{Distinct, signature};
use crate::parallel::{inverse, map_indices, order_by, renumbered_lists, transpose};
use crate::stores::Incidence;

/// All that a search reads. Its **sets** are the distinct sets of a hypergraph in the order of their rarest vertices, or
/// its events in order of time.
#[derive(Debug)]
pub(super) struct Index {
    /// The pattern of the motif.
    pub(super) pattern: u8,
    /// The vertex that one of the three sets must hold.
    pub(super) around: Option<u32>,
    /// The vertices of each set, ascending. A lower number never has more holders.
    pub(super) members: Lists,
    /// The sets of each vertex, ascending.
    pub(super) holders: Lists,
    /// The first vertex of each set, and its signature.
    pub(super) rarest: Vec<u32>,
    pub(super) signatures: Vec<u64>,
    /// The sum of the degrees of each set's vertices.
    pub(super) reaches: Vec<u64>,
    /// What lies near each event in time, if the motif is temporal.
    pub(super) near: Option<Vec<Near>>,
    /// The place of each set among the slots of the query.
    places: Vec<u32>,
}

/// The events that can be in a triple with one event.
#[derive(Debug)]
pub(super) struct Near {
    pub(super) before: Range<u32>,
    pub(super) after: Range<u32>,
}

impl Near {
    fn of(&Events { ref times, delta, skip_ties, .. }: &Events, event: usize) -> Self {
        let first_from = |time: i64| times.partition_point(|&other| other < time) as u32;
        let first_past = |time: i64| times.partition_point(|&other| other <= time) as u32;
        let time = times[event];
        let left_out = if skip_ties { first_from(time)..first_past(time) } else { event as u32..event as u32 + 1 };
        Self {
            before: first_from(time.saturating_sub_unsigned(delta))..left_out.start,
            after: left_out.end..first_past(time.saturating_add_unsigned(delta)),
        }
    }
}

impl Index {
    pub(super) fn new(store: &Incidence, query: &InstanceQuery) -> Self {
        let all = store.members.read(query.among.slots());
        let (all, places, pattern, near) = match &query.among {
            Among::Sets(_) => {
                let Distinct { all, firsts, .. } = Distinct::of(all);
                (all, firsts, venn::MOTIFS[query.motif], None)
            }
            Among::Events(events) => {
                let (places, near) = (0..all.len() as u32, map_indices(all.len(), |event| Near::of(events, event)));
                (all, places.collect(), venn::TEMPORAL_MOTIFS[query.motif], Some(near))
            }
        };
        let (set, mut degrees) = (|at: usize| &all[places[at] as usize], vec![0; store.holders.slots()]);
        (0..places.len()).flat_map(set).for_each(|&vertex| degrees[vertex as usize] += 1);
        let numbers = inverse(&order_by(degrees.len(), places.len() + 1, |vertex| degrees[vertex]), degrees.len());
        let rarest = |at: usize| set(at).iter().map(|&vertex| numbers[vertex as usize]).min().unwrap_or(0);
        let places = match near {
            Some(_) => places.clone(),
            None => order_by(places.len(), degrees.len(), rarest).into_iter().map(|at| places[at as usize]).collect(),
        };
        let set = |at: usize| &all[places[at] as usize];
        let members = renumbered_lists(places.len(), |at| set(at).len(), |at| set(at).iter().copied(), &numbers);
        Self {
            pattern,
            around: query.around.map(|vertex| numbers[vertex as usize]),
            holders: transpose(&members, degrees.len()),
            rarest: map_indices(places.len(), |at| members[at].first().copied().unwrap_or(0)),
            signatures: map_indices(places.len(), |at| signature(members[at].iter().copied())),
            reaches: map_indices(places.len(), |at| set(at).iter().map(|&v| u64::from(degrees[v as usize])).sum()),
            members,
            near,
            places,
        }
    }

    #[inline]
    pub(super) fn set(&self, set: u32) -> &[u32] {
        &self.members[set as usize]
    }

    /// Returns the holders of a vertex: all of them, or those in a range of sets.
    #[inline]
    pub(super) fn holders_in(&self, vertex: u32, window: Option<&Range<u32>>) -> &[u32] {
        let holders = &self.holders[vertex as usize];
        window.map_or(holders, |window| {
            let later = &holders[holders.partition_point(|&holder| holder < window.start)..];
            if window.end == u32::MAX { later } else { &later[..later.partition_point(|&holder| holder < window.end)] }
        })
    }

    /// Returns whether a set holds the vertex that the search is around. Without such a vertex, all do.
    pub(super) fn is_around(&self, set: u32) -> bool {
        self.around.is_none_or(|vertex| self.set(set).binary_search(&vertex).is_ok())
    }

    /// Returns the places of three sets among the slots of the query.
    pub(super) fn in_query(&self, triple: Triple) -> Triple {
        triple.map(|set| self.places[set as usize])
    }
}

/// Returns the items of both ascending lists, in order. It takes few steps for each item of the shorter list.
#[inline]
pub(super) fn common<'a>(one: &'a [u32], other: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
    let (short, mut long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let searches = long.len() > 8 * short.len();
    short.iter().copied().filter(move |&item| {
        let is_less = |other: &u32| *other < item;
        long = &long
            [if searches { long.partition_point(is_less) } else { long.iter().take_while(|o| is_less(o)).count() }..];
        long.first() == Some(&item)
    })
}

/// Returns the pattern of three ascending sets, of which the first two share just `shared`.
#[inline]
pub(super) fn pattern_of([a, b, c]: [&[u32]; 3], shared: &[u32]) -> u8 {
    let pairs = [shared.len(), common(b, c).count(), common(c, a).count()];
    venn::pattern_of([a.len(), b.len(), c.len()], pairs, common(shared, c).count())
}
