//! Peeling in rounds. A link falls once its outer support is at most k, a pin with its last link, and a
//! hyperedge when it gets too small. A fallen link still counts in m while both its pins stand.
//!
//! Supports change far more often than they matter. So each pair has a **floor** below the outer support
//! of its weakest link, and is looked at only when k reaches the floor or the support sinks through it.

mod follow;
mod round;

use hypertide_core::{Monitor, Result, Spans};

use super::heap::Heap;
use super::layout::{Layout, Side, Start};
use crate::parallel::sync::{SharedI64, SharedU32, SharedU64};
use crate::parallel::{emit_chunks, map_indices};

/// The slack of a pair that nobody watches.
const UNWATCHED: i64 = i64::MAX;
/// Stands for the links of a pin that has fallen.
const FALLEN: u32 = u32::MAX;

/// What each triangle reads and writes of a pair.
#[derive(Clone, Debug)]
struct Hot {
    /// How far the support may sink before the pair needs a look.
    slack: SharedI64,
    m: SharedU32,
    /// What the current round takes off m.
    lost: SharedU32,
}

#[derive(Clone, Debug)]
struct Cold {
    floor: SharedI64,
    /// Where its standing links are, and how many.
    start: u32,
    links: SharedU32,
    /// No hyperedge with a standing link on the pair is larger.
    largest: SharedU32,
    /// 1 if a link has fallen since [`Peeler::peel_through`] began.
    involved: SharedU32,
    /// The last shared round in which a task has looked at it.
    looked: SharedU32,
}

#[derive(Clone, Debug)]
pub(super) struct Peeler {
    min_size: u32,
    hot: Vec<Hot>,
    cold: Vec<Cold>,
    /// The links of all pairs, each with one pin in each half.
    links: Vec<SharedU64>,
    /// The pairs of each vertex, and how many of them are gone.
    rows: Spans<Side>,
    gone: Vec<SharedU32>,
    /// Of those, the ones that are watched, if few are.
    watched: Option<Spans<Side>>,
    /// The standing links of each pin, and the standing pins of each hyperedge.
    standing: Vec<SharedU32>,
    sizes: Vec<SharedU32>,
    /// The pairs that need a look.
    due: Vec<u32>,
    /// Each pin that has fallen, with the k and the round at which it fell. Those that fall with their
    /// hyperedge have the round after the others.
    pub(super) fallen: Vec<(u32, i64, u32)>,
    round: u32,
    shared_rounds: u32,
}

impl Peeler {
    pub(super) fn new(layout: &Layout, Start { rows, starts, links, supports }: Start, min_size: u32) -> Self {
        let sizes = map_indices(layout.members.len(), |at| SharedU32::from(layout.members[at].len() as u32));
        let size_at = |pin: usize| sizes[layout.hyperedge_of[pin] as usize].get();
        let standing = map_indices(layout.hyperedge_of.len(), |pin| SharedU32::from(size_at(pin) - 1));
        let cold = map_indices(supports.len(), |pair| {
            let links = &links[starts[pair]..starts[pair + 1]];
            let largest = links.iter().map(|link| standing[link[0] as usize].get() + 1).max().unwrap_or(2);
            Cold {
                floor: (supports[pair] - i64::from(largest - 2)).into(),
                start: starts[pair] as u32,
                links: (links.len() as u32).into(),
                largest: largest.into(),
                involved: 0.into(),
                looked: 0.into(),
            }
        });
        Self {
            min_size,
            hot: map_indices(cold.len(), |pair| Hot { slack: 0.into(), m: cold[pair].links.clone(), lost: 0.into() }),
            cold,
            links: map_indices(links.len(), |at| (u64::from(links[at][1]) << 32 | u64::from(links[at][0])).into()),
            gone: vec![SharedU32::default(); rows.len()],
            rows,
            watched: None,
            standing,
            sizes,
            due: Vec::new(),
            fallen: Vec::new(),
            round: 0,
            shared_rounds: 0,
        }
    }

    /// A lower bound on the outer support of a pair's weakest link, if the pair is watched.
    #[inline]
    pub(super) fn weakest(&self, pair: usize) -> Option<i64> {
        (self.links_of(pair) > 0).then(|| self.hot[pair].slack.get() + self.cold[pair].floor.get())
    }

    pub(super) fn pairs(&self) -> usize {
        self.hot.len()
    }

    #[inline]
    pub(super) fn links_of(&self, pair: usize) -> usize {
        self.cold[pair].links.get() as usize
    }

    /// The steps that it takes to follow the loss of a link on this pair.
    pub(super) fn work_of(&self, layout: &Layout, pair: usize) -> usize {
        let [one, other] = layout.ends[pair].map(|vertex| self.rows.len_of(vertex));
        one.min(other)
    }

    /// Takes away at once all pins whose trussness is at most `k`.
    pub(super) fn peel_through(&mut self, layout: &Layout, k: i64, monitor: &Monitor) -> Result<()> {
        self.due = emit_chunks(self.pairs(), |pairs, due| {
            for pair in pairs {
                self.cold[pair].involved.set(0);
                match self.weakest(pair) {
                    Some(weakest) if weakest <= k => due.push(pair as u32),
                    Some(weakest) => self.set_floor(pair, weakest, k + 1),
                    None => {}
                }
            }
        });
        self.settle(layout, k, None, monitor)
    }

    /// For each pair, whether it has lost a link since [`peel_through`](Self::peel_through) began.
    pub(super) fn involved(&self) -> Vec<bool> {
        map_indices(self.pairs(), |pair| self.cold[pair].involved.get() != 0)
    }

    /// Watches only the pairs that are [`involved`](Self::involved) in peeling some pins from here on, which is all
    /// that peeling those same pins level by level needs.
    pub(super) fn focus(&mut self, involved: &[bool]) {
        (0..self.pairs()).filter(|&pair| !involved[pair]).for_each(|pair| self.unwatch(pair));
        let (mut starts, mut sides) = (vec![0], Vec::new());
        for vertex in 0..self.rows.len() as u32 {
            sides.extend(self.rows[vertex].iter().filter(|side| involved[side.pair as usize]));
            starts.push(sides.len());
        }
        self.watched = Some(Spans::from_parts(&starts, sides));
    }

    /// Takes away the pins whose trussness is in this range, each at its own. None may have less.
    pub(super) fn peel_levels(&mut self, layout: &Layout, first: i64, last: i64, monitor: &Monitor) -> Result<()> {
        let mut heap = Heap::default();
        for pair in 0..self.pairs() {
            if let Some(weakest) = self.weakest(pair) {
                self.set_floor(pair, weakest, weakest.max(first));
                heap.push(weakest.max(first) as u64, pair as u32);
            }
        }
        loop {
            let Self { cold, due, .. } = self;
            let is_current = |floor: u64, pair: u32| {
                let cold = &cold[pair as usize];
                (cold.floor.get() == floor as i64) & (cold.links.get() > 0)
            };
            match heap.pop(is_current, due) {
                Some(k) if k as i64 <= last => self.settle(layout, k as i64, Some(&mut heap), monitor)?,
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
        self.cold[pair].links.set(0);
    }
}
