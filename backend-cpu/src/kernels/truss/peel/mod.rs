//! Peeling in rounds. A link falls once its outer support is at most k, a pin with its last link, and a
//! hyperedge when it gets too small. A fallen link still counts in m while both its pins stand.
//!
//! Supports change far more often than they matter. So each pair has a **floor** below the outer support
//! of its weakest link, and is looked at only when k reaches the floor or the support sinks through it.

mod follow;

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use hypertide_core::{Monitor, Result, Spans};

use super::heap::Heap;
use super::layout::{Layout, Side, Start};
use crate::parallel::map_indices;
use crate::simd::{prefetch, prefetch_address};

/// The slack of a pair that nobody watches.
const UNWATCHED: i64 = i64::MAX;
/// Stands for the links of a pin that has fallen.
const FALLEN: u32 = u32::MAX;

/// What each triangle reads and writes of a pair.
#[derive(Debug)]
struct Hot {
    /// How far the support may sink before the pair needs a look.
    slack: AtomicI64,
    m: u32,
    /// What the current round takes off m.
    lost: u32,
}

impl Clone for Hot {
    fn clone(&self) -> Self {
        Self { slack: self.slack.load(Relaxed).into(), ..*self }
    }
}

#[derive(Clone, Copy, Debug)]
struct Cold {
    floor: i64,
    /// No hyperedge with a standing link on the pair is larger.
    largest: u32,
    /// Whether a link has fallen since [`Peeler::focus`].
    involved: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Peeler {
    min_size: u32,
    hot: Vec<Hot>,
    cold: Vec<Cold>,
    /// The standing links of each pair.
    links: Spans<[u32; 2]>,
    /// The pairs of each vertex, and how many of them are gone.
    rows: Spans<Side>,
    gone: Vec<u32>,
    /// Of those, the ones that are watched, if few are.
    watched: Option<Spans<Side>>,
    /// The standing links of each pin, and the standing pins of each hyperedge.
    standing: Vec<u32>,
    sizes: Vec<u32>,
    /// The pairs that need a look.
    due: Vec<u32>,
    /// Each pin that has fallen, with the k and the round at which it fell. Those that fall with their
    /// hyperedge have the round after the others.
    pub(super) fallen: Vec<(u32, i64, u32)>,
    round: u32,
}

impl Peeler {
    pub(super) fn new(layout: &Layout, Start { rows, links, supports }: Start, min_size: u32) -> Self {
        let sizes = map_indices(layout.members.len(), |at| layout.members[at].len() as u32);
        let size_at = |pin: usize| sizes[layout.hyperedge_of[pin] as usize];
        let cold = map_indices(links.len(), |pair| {
            let largest = links[pair as u32].iter().map(|link| size_at(link[0] as usize)).max().unwrap_or(2);
            Cold { floor: supports[pair] - i64::from(largest - 2), largest, involved: false }
        });
        let hot =
            map_indices(links.len(), |pair| Hot { slack: 0.into(), m: links.len_of(pair as u32) as u32, lost: 0 });
        let standing = map_indices(layout.hyperedge_of.len(), |pin| size_at(pin) - 1);
        let gone = vec![0; rows.len()];
        Self {
            min_size,
            hot,
            cold,
            links,
            rows,
            gone,
            watched: None,
            standing,
            sizes,
            due: Vec::new(),
            fallen: Vec::new(),
            round: 0,
        }
    }

    /// A lower bound on the outer support of a pair's weakest link, if the pair is watched.
    #[inline]
    pub(super) fn weakest(&self, pair: usize) -> Option<i64> {
        let slack = self.hot[pair].slack.load(Relaxed);
        (self.links.len_of(pair as u32) > 0).then(|| slack + self.cold[pair].floor)
    }

    pub(super) fn pairs(&self) -> usize {
        self.hot.len()
    }

    pub(super) fn links_of(&self, pair: usize) -> usize {
        self.links.len_of(pair as u32)
    }

    /// The steps that it takes to follow the loss of a link on this pair.
    pub(super) fn work_of(&self, layout: &Layout, pair: usize) -> usize {
        let [one, other] = layout.ends[pair].map(|vertex| self.rows.len_of(vertex));
        one.min(other)
    }

    /// Takes away at once all pins whose trussness is at most `k`.
    pub(super) fn peel_through(&mut self, layout: &Layout, k: i64, monitor: &Monitor) -> Result<()> {
        for pair in 0..self.pairs() {
            self.cold[pair].involved = false;
            match self.weakest(pair) {
                Some(weakest) if weakest <= k => self.due.push(pair as u32),
                Some(weakest) => self.set_floor(pair, weakest, k + 1),
                None => {}
            }
        }
        self.settle(layout, k, None, monitor)
    }

    /// Watches only the pairs that lost a link on the way from here to `later`, which is all that peeling
    /// those same pins level by level needs.
    pub(super) fn focus(&mut self, later: &Self) {
        for pair in (0..self.pairs()).filter(|&pair| !later.cold[pair].involved) {
            self.links.truncate(pair as u32, 0);
            *self.hot[pair].slack.get_mut() = UNWATCHED;
        }
        let (mut starts, mut sides) = (vec![0], Vec::new());
        for vertex in 0..self.rows.len() as u32 {
            sides.extend(self.rows[vertex].iter().filter(|side| later.cold[side.pair as usize].involved));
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
            let Self { cold, links, due, .. } = self;
            match heap.pop(|floor, pair| cold[pair as usize].floor == floor as i64 && links.len_of(pair) > 0, due) {
                Some(k) if k as i64 <= last => self.settle(layout, k as i64, Some(&mut heap), monitor)?,
                _ => return Ok(()),
            }
        }
    }

    #[inline]
    fn set_floor(&mut self, pair: usize, weakest: i64, floor: i64) {
        (*self.hot[pair].slack.get_mut(), self.cold[pair].floor) = (weakest - floor, floor);
    }

    /// Runs rounds at `k` until no pair is due. Without a heap, k will not rise.
    fn settle(&mut self, layout: &Layout, k: i64, mut heap: Option<&mut Heap>, monitor: &Monitor) -> Result<()> {
        let (mut falling, mut weakened) = (Vec::new(), Vec::new());
        while !self.due.is_empty() {
            for at in 0..self.due.len() {
                self.links.look_ahead(&self.due, at, prefetch_address);
                let ahead = self.due.get(at + 8).map_or(0, |&pair| pair as usize);
                prefetch(&self.hot, ahead);
                prefetch(&self.cold, ahead);
                self.look_at(layout, self.due[at], k, heap.as_deref_mut(), &mut falling);
            }
            self.due.clear();
            let before = self.fallen.len();
            self.round += if falling.is_empty() { 0 } else { 2 };
            falling.drain(..).for_each(|pin| self.take_away(layout, pin, k, &mut weakened));
            for (part, pairs) in weakened.chunks(1 << 15).enumerate() {
                if part > 0 {
                    monitor.advance(0)?;
                }
                self.follow(layout, pairs);
            }
            weakened.drain(..).for_each(|pair| self.take_off(layout, pair));
            let reports = self.fallen.len() / 512 - before / 512;
            if reports > 0 {
                monitor.advance(if self.watched.is_some() { 0 } else { 512 * reports as u64 })?;
            }
        }
        Ok(())
    }

    /// Lets a pair's weak links fall, and gives it a floor above `k`.
    #[inline]
    fn look_at(&mut self, layout: &Layout, number: u32, k: i64, heap: Option<&mut Heap>, falling: &mut Vec<u32>) {
        let pair = number as usize;
        let Some(mut weakest) = self.weakest(pair) else { return };
        let sinking = weakest < self.cold[pair].floor;
        if weakest <= k {
            let Self { cold, links, standing, sizes, .. } = self;
            let (support, mut largest) = (weakest + i64::from(cold[pair].largest - 2), 2);
            links.retain(number, |link| {
                let size = sizes[layout.hyperedge_of[link[0] as usize] as usize];
                let stands = size > 0 && support - i64::from(size - 2) > k;
                if stands {
                    largest = largest.max(size);
                } else if size > 0 {
                    cold[pair].involved = true;
                    for pin in link {
                        standing[pin as usize] -= 1;
                        falling.extend((standing[pin as usize] == 0).then_some(pin));
                    }
                }
                stands
            });
            (cold[pair].largest, weakest) = (largest, support - i64::from(largest - 2));
        }
        match heap {
            _ if self.links.len_of(number) == 0 => *self.hot[pair].slack.get_mut() = UNWATCHED,
            None => self.set_floor(pair, weakest, k + 1),
            Some(heap) => {
                // Halving the gap bounds the looks at a sinking pair by the logarithm of its support.
                let floor = if sinking { weakest - (weakest - k) / 2 } else { weakest };
                self.set_floor(pair, weakest, floor);
                heap.push(floor as u64, number);
            }
        }
    }

    /// Takes away a pin, and its whole hyperedge if that gets too small.
    fn take_away(&mut self, layout: &Layout, pin: u32, k: i64, weakened: &mut Vec<u32>) {
        if self.standing[pin as usize] == FALLEN {
            return;
        }
        let hyperedge = layout.hyperedge_of[pin as usize];
        let [first, end] = [0, 1].map(|next| layout.members.offsets()[hyperedge as usize + next]);
        let collapses = self.sizes[hyperedge as usize] <= self.min_size;
        for pin in if collapses { first..end } else { pin as usize..pin as usize + 1 } {
            let had_links = match std::mem::replace(&mut self.standing[pin], FALLEN) {
                FALLEN => continue,
                links => links > 0,
            };
            self.sizes[hyperedge as usize] -= 1;
            self.fallen.push((pin as u32, k, self.round + u32::from(had_links)));
            for other in (first..end).filter(|&other| self.standing[other] != FALLEN) {
                let pair = layout.pair_of(pin, other);
                let hot = &mut self.hot[pair as usize];
                weakened.extend((hot.lost == 0).then_some(pair));
                hot.lost += 1;
                if had_links {
                    self.cold[pair as usize].involved = true;
                }
            }
        }
    }
}
