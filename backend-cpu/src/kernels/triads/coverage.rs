//! The vertex triples of a changed hyperedge, and which of them other hyperedges hold.

use hypertide_core::backend::{Change, TriadSums};
use hypertide_core::{Lists, Monitor, Result};

use super::cover::Cover;
use super::sum;
use crate::kernels::pairs::{PairRows, pairs_among};
use crate::kernels::sets::signature;
use crate::memory::{ThinMarks, look_ahead, prefetch};
use crate::parallel::{Pool, map_indices};
use crate::simd::ones;
use crate::stores::{Adjacency, Incidence};

/// The signatures of this many hyperedges are read sooner than a row of pairs is searched.
const FEW_HOLDERS: usize = 12;

#[derive(Debug)]
pub(super) struct Coverage {
    /// The signature of each hyperedge, which spares reading most that hold no triple in question.
    signatures: Vec<u64>,
    scratch: Pool<Scratch>,
}

#[derive(Debug, Default)]
struct Scratch {
    /// The vertices by ascending degree. For each vertex, `places` has one more than its place here.
    order: Vec<u32>,
    places: ThinMarks<u32>,
    cover: Cover,
    others: Vec<u32>,
    traces: Vec<u32>,
}

impl Coverage {
    pub(super) fn new(store: &Incidence) -> Self {
        let signatures = map_indices(store.members.slots(), |slot| signature(store.members.iter(slot as u32)));
        Self { signatures, scratch: Pool::default() }
    }

    pub(super) fn follow(&mut self, change: &Change) {
        for (&slot, vertices) in change.hyperedges.iter().zip(change.after.iter()) {
            self.signatures.resize(self.signatures.len().max(slot as usize + 1), 0);
            self.signatures[slot as usize] = signature(vertices.iter().copied());
        }
    }

    /// Returns `sign` times the triples of these lists, which the store has in the `changed` slots: all of them, and
    /// the distinct ones that no other hyperedge holds.
    pub(super) fn triples(
        &self,
        (store, rows): (&Incidence, &PairRows),
        changed: &[u32],
        lists: &Lists,
        sign: i128,
        monitor: &Monitor,
    ) -> Result<TriadSums> {
        let mut sorted = changed.to_vec();
        sorted.sort_unstable();
        let cost = |at: usize| if lists[at].len() < 3 { 1 } else { 500 * lists[at].len() as u64 };
        let parts = self.scratch.accumulate(lists.len(), cost, monitor, |scratch, at, sums: &mut TriadSums| {
            look_ahead::<3>(at, lists.len(), 2, |stage, at| self.prefetch(store, &lists[at], stage));
            if lists[at].len() >= 3 {
                let counts = |other: u32| other < changed[at] || sorted.binary_search(&other).is_err();
                let all = i128::from(pairs_among(lists[at].len())) * (lists[at].len() as i128 - 2) / 3;
                sums.inside += sign * all;
                sums.closed += sign * (all - self.covered((store, rows), (changed[at], &lists[at]), counts, scratch));
            }
            Ok(())
        });
        parts.map(sum)
    }

    /// Runs one of the three stages of prefetching the hyperedges of these vertices, with their signatures.
    #[inline(always)]
    fn prefetch(&self, store: &Incidence, vertices: &[u32], stage: usize) {
        for &vertex in if vertices.len() < 3 { &[] } else { vertices }.iter().take(16) {
            match stage {
                0 => store.holders.prefetch_place(vertex),
                1 => store.holders.prefetch_list(vertex),
                _ if store.holders.len(vertex) > FEW_HOLDERS => {}
                _ => store.holders.for_each(vertex, |other| prefetch(&self.signatures, other as usize)),
            }
        }
    }

    /// Returns the triples of a hyperedge's vertices that lie in another hyperedge that `counts`.
    fn covered(
        &self,
        (store, rows): (&Incidence, &PairRows),
        (own, vertices): (u32, &[u32]),
        counts: impl Fn(u32) -> bool,
        scratch: &mut Scratch,
    ) -> i128 {
        let Scratch { order, places, cover, others, traces } = scratch;
        // Any triple has a vertex besides the two with the most hyperedges, and is found at its first.
        vertices.clone_into(order);
        order.sort_unstable_by_key(|&vertex| store.holders.len(vertex));
        places.reset(store.holders.slots(), order.len());
        order.iter().zip(1..).for_each(|(&vertex, place)| places[vertex] = place);
        let mut covered = 0;
        for (&vertex, place) in order[..order.len() - 2].iter().zip(1..) {
            let later = &order[place as usize..];
            // Another hyperedge can hold a triple of this vertex only if two of its pairs here have an m above 1.
            let is_worth_asking = store.holders.len(vertex) > FEW_HOLDERS.max(2 * later.len());
            if is_worth_asking && later.iter().filter(|&&other| rows.m(vertex, other) > 1).nth(1).is_none() {
                continue;
            }
            'search: for holders in store.holders.segments(vertex).flat_map(|segment| segment.chunks(256)) {
                self.sift(holders, later, others);
                others.retain(|&other| other != own);
                others.iter().for_each(|&other| store.members.prefetch_place(other));
                others.iter().for_each(|&other| store.members.prefetch_list(other));
                for &other in &*others {
                    traces.resize(traces.len().max(store.members.len(other) + 1), 0);
                    let mut found = 0;
                    for segment in store.members.segments(other) {
                        for &member in segment {
                            traces[found] = places[member].wrapping_sub(place + 1);
                            found += usize::from(places[member] > place);
                        }
                    }
                    if found >= 2 && counts(other) {
                        cover.push(traces[..found].iter().copied());
                        if found == later.len() {
                            break 'search;
                        }
                    }
                }
            }
            covered += i128::from(cover.take(later.len()));
        }
        places.clear(order.iter().copied());
        covered
    }

    /// Returns the hyperedges that may hold two of these vertices.
    #[inline]
    fn sift(&self, hyperedges: &[u32], vertices: &[u32], passed: &mut Vec<u32>) {
        let bits = vertices.iter().map(|&vertex| signature([vertex]));
        let (once, twice) = bits.fold((0, 0), |(once, twice), bit| (once | bit, twice | once & bit));
        passed.clear();
        for hyperedges in hyperedges.chunks(64) {
            let may_hold = |hyperedge: u32| {
                let held = self.signatures[hyperedge as usize] & once;
                held & (held.wrapping_sub(1) | twice) != 0
            };
            let hits = hyperedges.iter().rev().fold(0, |hits, &hyperedge| hits << 1 | u64::from(may_hold(hyperedge)));
            ones(hits).for_each(|place| passed.push(hyperedges[place]));
        }
    }
}
