//! The hyperedges that a search reads, with their vertices numbered from the rarest up.

use std::ops::Range;

use hypertide_core::backend::{Among, Events, InstanceQuery, Triple};
use hypertide_core::{Lists, venn};

use super::overlaps::{Giants, common};
use crate::kernels::sets::{Distinct, signature};
use crate::parallel::{inverse, map_indices, order_by, renumbered_lists, transpose};
use crate::stores::Incidence;

/// All that a search reads. Its **sets** are the distinct sets of a hypergraph in the order of their rarest vertices,
/// or its events in order of time.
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
    pub(super) giants: Giants,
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
            giants: Giants::new(&members),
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

    /// Returns the rarest vertex of two sets that meet.
    #[inline]
    pub(super) fn first_shared(&self, pair: [u32; 2]) -> Option<u32> {
        let sets = pair.map(|set| self.set(set));
        self.giants.overlap(pair, sets).map_or_else(|| common(sets[0], sets[1]).next(), |overlap| overlap.first)
    }

    /// Returns the pattern of three sets.
    #[inline]
    pub(super) fn pattern_of(&self, triple: Triple) -> u8 {
        let mut sets = triple.map(|set| self.set(set));
        let pairs = [[0, 1], [1, 2], [2, 0]].map(|[a, b]| {
            let known = self.giants.overlap([triple[a], triple[b]], [sets[a], sets[b]]);
            known.map_or_else(|| common(sets[a], sets[b]).count(), |overlap| overlap.size)
        });
        let sizes = sets.map(<[u32]>::len);
        sets.sort_unstable_by_key(|set| set.len());
        let in_all = || common(sets[0], sets[1]).filter(|vertex| sets[2].binary_search(vertex).is_ok()).count();
        venn::pattern_of(sizes, pairs, if pairs.contains(&0) { 0 } else { in_all() })
    }

    /// Returns the places of three sets among the slots of the query.
    pub(super) fn in_query(&self, triple: Triple) -> Triple {
        triple.map(|set| self.places[set as usize])
    }
}
