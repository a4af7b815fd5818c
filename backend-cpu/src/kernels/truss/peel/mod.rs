//! Peeling goes in rounds. A pin pair is dropped once its outer support is at most k. A pin is peeled with its last pin
//! pair, and all pins of a hyperedge when that gets too small. A dropped pin pair still counts in m while both its pins
//! remain.
//!
//! Supports change far more often than they matter. So each pair has a **floor** below the outer support of its weakest
//! pin pair, and is queued only when k reaches the floor or the support sinks through it.

mod round;
mod supports;

use hypertide_core::{Monitor, Result, Spans};

use super::heap::RadixHeap;
use super::layout::{Entry, Layout, Start};
use crate::parallel::sync::{SharedI64, SharedU32, SharedU64};
use crate::parallel::{emit_chunks, map_indices};

/// The slack of a pair that nobody watches.
const UNWATCHED: i64 = i64::MAX;
/// This entry in `remaining` marks a pin that has been peeled.
const PEELED: u32 = u32::MAX;

/// What each triangle reads and writes of a pair.
#[derive(Clone, Debug)]
struct Hot {
    /// How far the support may sink before the pair is queued.
    slack: SharedI64,
    m: SharedU32,
    /// What the current round takes off m.
    lost: SharedU32,
}

/// What is read of a pair only when it is examined.
#[derive(Clone, Debug)]
struct Cold {
    floor: SharedI64,
    /// Where its remaining pin pairs start, and how many they are.
    start: u32,
    len: SharedU32,
    /// No hyperedge with a remaining pin pair on the pair is larger.
    largest: SharedU32,
    /// This is 1 if one of its pin pairs has been dropped since [`Peeler::peel_through`] began.
    involved: SharedU32,
    /// The last shared round in which a task has examined it.
    examined: SharedU32,
}

#[derive(Clone, Debug)]
pub(super) struct Peeler {
    min_size: u32,
    hot: Vec<Hot>,
    cold: Vec<Cold>,
    /// The pin pairs of all pairs, each with one pin in each half.
    pin_pairs: Vec<SharedU64>,
    /// The pairs of each vertex, and how many of them are gone.
    rows: Spans<Entry>,
    gone: Vec<SharedU32>,
    /// The watched pairs of each vertex, if few pairs are watched.
    watched: Option<Spans<Entry>>,
    /// The number of remaining pin pairs of each pin, and that of remaining pins of each hyperedge.
    remaining: Vec<SharedU32>,
    sizes: Vec<SharedU32>,
    /// The pairs that are queued to be examined.
    worklist: Vec<u32>,
    /// Each pin that has been peeled, with the k and the round at which it was. Those that go with their hyperedge have
    /// the round after the others.
    pub(super) peeled: Vec<(u32, i64, u32)>,
    round: u32,
    shared_rounds: u32,
}

impl Peeler {
    pub(super) fn new(layout: &Layout, Start { rows, starts, pin_pairs, supports }: Start, min_size: u32) -> Self {
        let sizes = map_indices(layout.members.len(), |at| SharedU32::from(layout.members[at].len() as u32));
        let size_at = |pin: usize| sizes[layout.hyperedge_of[pin] as usize].get();
        let remaining = map_indices(layout.hyperedge_of.len(), |pin| SharedU32::from(size_at(pin) - 1));
        let cold = map_indices(supports.len(), |pair| {
            let pin_pairs = &pin_pairs[starts[pair]..starts[pair + 1]];
            let largest = pin_pairs.iter().map(|pin_pair| remaining[pin_pair[0] as usize].get() + 1).max().unwrap_or(2);
            Cold {
                floor: (supports[pair] - i64::from(largest - 2)).into(),
                start: starts[pair] as u32,
                len: (pin_pairs.len() as u32).into(),
                largest: largest.into(),
                involved: 0.into(),
                examined: 0.into(),
            }
        });
        Self {
            min_size,
            hot: map_indices(cold.len(), |pair| Hot { slack: 0.into(), m: cold[pair].len.clone(), lost: 0.into() }),
            cold,
            pin_pairs: map_indices(pin_pairs.len(), |at| {
                (u64::from(pin_pairs[at][1]) << 32 | u64::from(pin_pairs[at][0])).into()
            }),
            gone: vec![SharedU32::default(); rows.len()],
            rows,
            watched: None,
            remaining,
            sizes,
            worklist: Vec::new(),
            peeled: Vec::new(),
            round: 0,
            shared_rounds: 0,
        }
    }

    /// Returns a lower bound on the outer support of a pair's weakest pin pair, if the pair is watched.
    #[inline]
    pub(super) fn weakest(&self, pair: usize) -> Option<i64> {
        (self.pin_pairs_of(pair) > 0).then(|| self.hot[pair].slack.get() + self.cold[pair].floor.get())
    }

    pub(super) fn pairs(&self) -> usize {
        self.hot.len()
    }

    #[inline]
    pub(super) fn pin_pairs_of(&self, pair: usize) -> usize {
        self.cold[pair].len.get() as usize
    }

    /// Returns the number of steps that it takes to lower the supports around this pair.
    pub(super) fn work_of(&self, layout: &Layout, pair: usize) -> usize {
        let [one, other] = layout.ends[pair].map(|vertex| self.rows.len_of(vertex));
        one.min(other)
    }

    /// Takes away at once all pins whose trussness is at most `k`.
    pub(super) fn peel_through(&mut self, layout: &Layout, k: i64, monitor: &Monitor) -> Result<()> {
        self.worklist = emit_chunks(self.pairs(), |pairs, worklist| {
            for pair in pairs {
                self.cold[pair].involved.set(0);
                match self.weakest(pair) {
                    Some(weakest) if weakest <= k => worklist.push(pair as u32),
                    Some(weakest) => self.set_floor(pair, weakest, k + 1),
                    None => {}
                }
            }
        });
        self.run_rounds(layout, k, None, monitor)
    }

    /// Returns, for each pair, whether it has lost a pin pair since [`peel_through`](Self::peel_through) began.
    pub(super) fn involved(&self) -> Vec<bool> {
        map_indices(self.pairs(), |pair| self.cold[pair].involved.get() != 0)
    }

    /// Watches only the pairs that are [`involved`](Self::involved) in peeling some pins from here on, which is all
    /// that peeling those same pins level by level needs.
    pub(super) fn focus(&mut self, involved: &[bool]) {
        (0..self.pairs()).filter(|&pair| !involved[pair]).for_each(|pair| self.unwatch(pair));
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for vertex in 0..self.rows.len() as u32 {
            entries.extend(self.rows[vertex].iter().filter(|entry| involved[entry.pair as usize]));
            starts.push(entries.len());
        }
        self.watched = Some(Spans::from_parts(&starts, entries));
    }

    /// Takes away the pins whose trussness is in this range, each at its own. None may have less.
    pub(super) fn peel_levels(&mut self, layout: &Layout, first: i64, last: i64, monitor: &Monitor) -> Result<()> {
        map_indices(self.pairs(), |pair| {
            self.weakest(pair).into_iter().for_each(|weakest| self.set_floor(pair, weakest, weakest.max(first)))
        });
        let mut heap = RadixHeap::default();
        for (cold, pair) in self.cold.iter().zip(0..).filter(|(cold, _)| cold.len.get() > 0) {
            heap.push(cold.floor.get() as u64, pair);
        }
        loop {
            let Self { cold, worklist, .. } = self;
            let is_current = |floor: u64, pair: u32| {
                let cold = &cold[pair as usize];
                (cold.floor.get() == floor as i64) & (cold.len.get() > 0)
            };
            match heap.pop(is_current, worklist) {
                Some(k) if k as i64 <= last => self.run_rounds(layout, k as i64, Some(&mut heap), monitor)?,
                _ => return Ok(()),
            }
        }
    }

    #[inline]
    fn set_floor(&self, pair: usize, weakest: i64, floor: i64) {
        self.hot[pair].slack.set(weakest - floor);
        self.cold[pair].floor.set(floor);
    }

    #[inline]
    fn unwatch(&self, pair: usize) {
        self.hot[pair].slack.set(UNWATCHED);
        self.cold[pair].len.set(0);
    }
}
