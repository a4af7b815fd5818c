//! The pairs of a region with their triangles, loaded from the graph when they are first needed.
//!
//! A pair is **watched** if it has a pin pair in the region. Then its support is kept, and all its triangles are listed.
//! The other sides of those triangles are loaded too, but list only the triangles that have a watched side.

use std::ops::{Index, IndexMut};

use hypertide_core::NONE;
use rustc_hash::FxHashMap;

use super::Invited;
use super::agenda::Agenda;
use crate::kernels::truss::repair::graph::{Graph, HalfPair, Rank};

/// A pin pair with the rank that it had before this peeling.
#[derive(Clone, Copy, Debug)]
struct Old {
    rank: Rank,
    hyperedge: u32,
}

/// A triangle in the list of one of its sides.
#[derive(Clone, Copy, Debug)]
struct Triangle {
    sides: [u32; 2],
    next: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) support: u64,
    /// It is examined when its support sinks below the alarm, or when the level reaches its floor.
    pub(super) alarm: u64,
    pub(super) floor: u64,
    /// Its first pin pair in the region that has not been dropped, or `NONE`.
    pub(super) first_pin_pair: u32,
    first_triangle: u32,
    m: u32,
    /// Its old pin pairs ascend by rank. Those from `next_old` on have at least the current rank, and those below
    /// `uninvited` need no invitation.
    next_old: u32,
    uninvited: u32,
    end_old: u32,
    is_watched: bool,
    is_queued: bool,
}

impl Pair {
    /// Returns the m that it would have now by the old ranks.
    #[inline]
    fn old_m(&self) -> u32 {
        self.end_old - self.next_old
    }
}

#[derive(Debug, Default)]
pub(super) struct LocalPairs {
    numbers: FxHashMap<u64, u32>,
    pairs: Vec<Pair>,
    old: Vec<Old>,
    triangles: Vec<Triangle>,
    /// The pairs that are to be examined.
    queue: Vec<u32>,
}

fn key([one, other]: [u32; 2]) -> u64 {
    u64::from(one.min(other)) << 32 | u64::from(one.max(other))
}

/// Returns the other two sides of each triangle in a list.
#[inline]
fn listed(triangles: &[Triangle], mut at: u32) -> impl Iterator<Item = [usize; 2]> {
    std::iter::from_fn(move || {
        let triangle = triangles.get(at as usize)?;
        at = triangle.next;
        Some(triangle.sides.map(|side| side as usize))
    })
}

impl LocalPairs {
    pub(super) fn clear(&mut self) {
        // Clearing a table takes as long as it is large, which a small region must not pay after a large one.
        let used = self.numbers.len();
        self.numbers.clear();
        self.numbers.shrink_to(4 * used);
        self.pairs.clear();
        self.old.clear();
        self.triangles.clear();
        self.queue.clear();
    }

    /// Returns the number of entries in the lists of triangles.
    pub(super) fn listed(&self) -> usize {
        self.triangles.len()
    }

    /// Returns the number of a pair that has a pin pair alive, given its half-pairs in one of its rows.
    #[inline]
    fn load(&mut self, ends: [u32; 2], halves: &[HalfPair], agenda: &mut Agenda) -> u32 {
        let Self { numbers, pairs, old, .. } = self;
        *numbers.entry(key(ends)).or_insert_with(|| {
            let (number, start, now) = (pairs.len() as u32, old.len(), agenda.now);
            let alive = halves.iter().filter(|half| half.rank >= now);
            old.extend(alive.map(|half| Old { rank: half.rank, hyperedge: half.hyperedge }));
            old[start..].sort_unstable_by_key(|old| old.rank);
            agenda.add_due(number, old[start].rank);
            let [start, end] = [start as u32, old.len() as u32];
            pairs.push(Pair {
                support: 0,
                alarm: 0,
                floor: 0,
                first_pin_pair: NONE,
                first_triangle: NONE,
                m: end - start,
                next_old: start,
                uninvited: start,
                end_old: end,
                is_watched: false,
                is_queued: false,
            });
            number
        })
    }

    /// Returns whether a pair may have a pin pair alive: one that its old rank keeps, or one that the region has held.
    #[inline(always)]
    fn may_be_alive(&self, ends: [u32; 2], halves: &[HalfPair], invited: &Invited, now: Rank) -> bool {
        halves.iter().any(|half| half.rank >= now)
            || halves.iter().any(|half| invited.contains(half.hyperedge)) && self.numbers.contains_key(&key(ends))
    }

    /// Starts to watch a pair that has a pin pair alive, queues it, and returns its number.
    pub(super) fn watch(&mut self, graph: &Graph, ends: [u32; 2], invited: &Invited, agenda: &mut Agenda) -> u32 {
        let pair = match self.numbers.get(&key(ends)) {
            Some(&pair) => pair,
            None => self.load(ends, graph.halves(ends), agenda),
        };
        self.enqueue(pair);
        if std::mem::replace(&mut self[pair].is_watched, true) {
            return pair;
        }
        let mut support = 0;
        self[pair].first_triangle = NONE;
        for runs in graph.triangles(ends) {
            let side_ends = [0, 1].map(|side| [ends[side], runs[side][0].other]);
            if !(0..2).all(|side| self.may_be_alive(side_ends[side], runs[side], invited, agenda.now)) {
                continue;
            }
            let [one, other] = [0, 1].map(|side| self.load(side_ends[side], runs[side], agenda));
            support += u64::from(self[one].m) * u64::from(self[other].m);
            self.list(pair, [one, other]);
            // If one of the two is watched, it has listed this triangle at the other already.
            if !self[one].is_watched && !self[other].is_watched {
                self.list(one, [pair, other]);
                self.list(other, [pair, one]);
            }
        }
        self[pair].support = support;
        pair
    }

    #[inline]
    fn list(&mut self, pair: u32, sides: [u32; 2]) {
        let next = std::mem::replace(&mut self.pairs[pair as usize].first_triangle, self.triangles.len() as u32);
        self.triangles.push(Triangle { sides, next });
    }

    #[inline]
    pub(super) fn enqueue(&mut self, pair: u32) {
        if !std::mem::replace(&mut self[pair].is_queued, true) {
            self.queue.push(pair);
        }
    }

    #[inline]
    pub(super) fn dequeue(&mut self) -> Option<u32> {
        self.queue.pop().inspect(|&pair| self[pair].is_queued = false)
    }

    pub(super) fn has_queued(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Takes `lost` off the m of a pair, and lowers the supports in its triangles.
    #[inline]
    pub(super) fn weaken(&mut self, pair: u32, lost: u32) {
        let Self { pairs, triangles, queue, .. } = self;
        pairs[pair as usize].m -= lost;
        for sides in listed(triangles, pairs[pair as usize].first_triangle) {
            for [side, third] in [sides, [sides[1], sides[0]]] {
                let (loss, own) = (u64::from(lost) * u64::from(pairs[third].m), &mut pairs[side]);
                // The support of a pair that is not watched means nothing, and its alarm is 0.
                own.support = own.support.wrapping_sub(loss);
                if own.support < own.alarm && !std::mem::replace(&mut own.is_queued, true) {
                    queue.push(side as u32);
                }
            }
        }
    }

    /// Returns the hyperedges of a pair's pin pairs whose old rank is the current one.
    #[inline]
    fn due(&self, pair: u32, now: Rank) -> impl Iterator<Item = u32> + Clone {
        let old = &self.old[self[pair].next_old as usize..self[pair].end_old as usize];
        old.iter().take_while(move |old| old.rank == now).map(|old| old.hyperedge)
    }

    /// Invites the hyperedges that are due on a pair, if it has more support now than it had by the old ranks.
    #[inline]
    pub(super) fn invite_stronger(&self, pair: u32, now: Rank, invited: &mut Invited) {
        let gain = |sides: [usize; 2]| {
            let [one, other] = sides.map(|side| &self.pairs[side]);
            i64::from(one.m) * i64::from(other.m) - i64::from(one.old_m()) * i64::from(other.old_m())
        };
        let due = self.due(pair, now);
        if due.clone().any(|hyperedge| !invited.contains(hyperedge))
            && listed(&self.triangles, self[pair].first_triangle).map(gain).sum::<i64>() > 0
        {
            due.for_each(|hyperedge| invited.insert(hyperedge));
        }
    }

    /// Takes a pair past the current rank. Its pin pairs of that rank go, unless they are in the region.
    #[inline]
    pub(super) fn pass(&mut self, pair: u32, invited: &Invited, agenda: &mut Agenda) {
        let count = |(due, lost), hyperedge| (due + 1, lost + u32::from(!invited.contains(hyperedge)));
        let (due, lost) = self.due(pair, agenda.now).fold((0, 0), count);
        self[pair].next_old += due;
        if self[pair].old_m() > 0 {
            agenda.add_due(pair, self.old[self[pair].next_old as usize].rank);
        }
        if lost > 0 {
            self.weaken(pair, lost);
        }
    }

    /// A pin pair on this pair had the level `high`, and goes at `low`. This invites the hyperedges that counted it:
    /// those of the sides of its triangles with a level in `(low, high]`, whose opposite side was no lower.
    pub(super) fn invite_dependents(&mut self, pair: u32, [low, high]: [u64; 2], invited: &mut Invited) {
        let Self { pairs, triangles, old, .. } = self;
        for sides in listed(triangles, pairs[pair as usize].first_triangle) {
            for [side, third] in [sides, [sides[1], sides[0]]] {
                if pairs[third].m == 0 || pairs[side].uninvited == pairs[side].end_old {
                    continue;
                }
                let (top, own) = (high.min(old[pairs[third].end_old as usize - 1].rank.level), &mut pairs[side]);
                let rest = &old[own.uninvited as usize..own.end_old as usize];
                for old in rest.iter().take_while(|old| old.rank.level <= top) {
                    own.uninvited += 1;
                    if old.rank.level > low {
                        invited.insert(old.hyperedge);
                    }
                }
            }
        }
    }
}

impl Index<u32> for LocalPairs {
    type Output = Pair;

    #[inline]
    fn index(&self, pair: u32) -> &Pair {
        &self.pairs[pair as usize]
    }
}

impl IndexMut<u32> for LocalPairs {
    #[inline]
    fn index_mut(&mut self, pair: u32) -> &mut Pair {
        &mut self.pairs[pair as usize]
    }
}
