//! The first step of a repair: the graph takes in a change, and what that may have made wrong is queued.

use hypertide_core::backend::Change;
use hypertide_core::slices::{insert, remove};
use hypertide_core::{Lists, Monitor, Outcome, Result};

use super::graph::{HalfPair, Pin, Rank, pin_pairs};
use super::lower::{PinKey, queue_dependents};
use super::raise::check_all;
use super::{TrussState, most_kept};
use crate::kernels::pairs::pairs_among;
use crate::parallel::{POOL, Pool, sort_unstable_by_key, total};

impl TrussState {
    /// Takes away the pins that go, and brings in the new ones at the lowest rank. It gives up if there would be too
    /// many pin pairs to keep, or too many triangles to visit.
    pub(crate) fn change(&mut self, change: &Change, monitor: &Monitor) -> Result<Outcome<()>> {
        let pin_pairs_in = |lists: &Lists| {
            lists
                .iter()
                .map(<[u32]>::len)
                .filter(|&size| self.graph.admits(size))
                .map(pairs_among)
                .fold(0, u64::saturating_add)
        };
        let kept = self.graph.rows.items() as u64 / 2 - pin_pairs_in(&change.before);
        if kept.saturating_add(pin_pairs_in(&change.after)) > most_kept(self.graph.query, self.graph.pins.items()) {
            return Ok(Outcome::GaveUp);
        }
        let graph = &self.graph;
        let steps = |at: usize| {
            let [before, after] = [&change.before[at], &change.after[at]].map(|list| graph.steps(list.iter().copied()));
            before.max(after)
        };
        if graph.query.only.is_none() && graph.is_too_much(total(change.hyperedges.len(), steps)) {
            return Ok(Outcome::GaveUp);
        }
        let cost = |at: usize| graph.cost(change.hyperedges[at]);
        let queue = |levels: &mut Vec<u64>, at: usize, worklist: &mut Vec<PinKey>| {
            graph.prefetch_after(at, change.hyperedges.len(), |at| change.hyperedges[at]);
            let (hyperedge, after) = (change.hyperedges[at], &change.after[at]);
            let stays = |pin: &Pin| graph.admits(after.len()) && after.binary_search(&pin.vertex).is_ok();
            let pins = graph.admitted(hyperedge);
            if !pins.iter().all(stays) {
                levels.clear();
                levels.extend(pins.iter().map(|pin| if stays(pin) { pin.rank.level } else { 0 }));
                queue_dependents(graph, hyperedge, levels, worklist);
            }
            Ok(())
        };
        self.worklist = Pool::default().accumulate(change.hyperedges.len(), cost, monitor, queue)?.concat();
        self.places[0] -= 1;
        let lowest = Rank { level: 0, place: self.places[0] };
        let (mut going, mut coming, mut pins) = (Vec::new(), Vec::new(), Vec::new());
        for (&hyperedge, after) in change.hyperedges.iter().zip(change.after.iter()) {
            let old = self.graph.admitted(hyperedge);
            let new = if self.graph.admits(after.len()) { after } else { &[] };
            let old_rank =
                |vertex: u32| old.binary_search_by_key(&vertex, |pin| pin.vertex).ok().map(|at| old[at].rank);
            let rank = |vertex: u32| old_rank(vertex).filter(|_| !new.is_empty()).unwrap_or(lowest);
            pins.clear();
            pins.extend(after.iter().map(|&vertex| Pin { vertex, rank: rank(vertex) }));
            add_halves(hyperedge, old, |vertex| new.binary_search(&vertex).is_err(), lowest, &mut going);
            add_halves(hyperedge, &pins[..new.len()], |vertex| old_rank(vertex).is_none(), lowest, &mut coming);
            self.checks.extend(new.iter().any(|&vertex| old_rank(vertex).is_none()).then(|| check_all(hyperedge)));
            self.graph.pins.replace(hyperedge, &pins);
        }
        self.edit_rows(going, coming);
        self.touched.clone_from(&change.hyperedges);
        self.queued = 0;
        Ok(Outcome::Done(()))
    }

    fn edit_rows(&mut self, mut going: Vec<(u32, HalfPair)>, mut coming: Vec<(u32, HalfPair)>) {
        for (halves, comes) in [(&mut going, false), (&mut coming, true)] {
            sort_unstable_by_key(halves, |(vertex, half)| (*vertex, half.key()));
            let rows = Vec::from_iter(halves.chunk_by(|a, b| a.0 == b.0));
            let room = |at: usize| if comes { rows[at].len() } else { 0 };
            self.graph.rows.edit_all(POOL, &Vec::from_iter(rows.iter().map(|row| row[0].0)), room, |at, row| {
                let old = &row[..row.len() - room(at)];
                let placed =
                    |&(_, half): &(u32, HalfPair)| (old.partition_point(|other| other.key() < half.key()), half);
                let halves = Vec::from_iter(rows[at].iter().map(placed)).into_iter();
                if comes { insert(row, halves.len(), halves) } else { remove(row, halves.map(|(place, _)| place)) }
            });
        }
    }
}

/// Adds both halves, at this rank, of each pin pair that has a pin on a `moving` vertex.
fn add_halves(
    hyperedge: u32,
    pins: &[Pin],
    moving: impl Fn(u32) -> bool,
    rank: Rank,
    halves: &mut Vec<(u32, HalfPair)>,
) {
    for [one, other] in pin_pairs(pins).map(|ends| ends.map(|at| pins[at].vertex)) {
        if moving(one) || moving(other) {
            halves.extend(
                [(one, other), (other, one)].map(|(vertex, other)| (vertex, HalfPair { other, hyperedge, rank })),
            );
        }
    }
}
