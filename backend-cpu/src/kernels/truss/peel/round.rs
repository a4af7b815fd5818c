//! A round has four phases: weak pin pairs are dropped, pins are removed, supports are lowered, and the losses of m are
//! committed.
//!
//! In a large round, tasks share each phase. A pair or a hyperedge belongs to one of them, and they meet only in
//! counters.

use std::ops::Range;

use hypertide_core::slices::retain;
use hypertide_core::{Monitor, Result};

use super::{Entry, Layout, PEELED, Peeler, RadixHeap};
use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::{POOL, map_tasks, sort_by_key, whole_groups};

/// The number of pairs or pins in one task.
const GRAIN: usize = 48;

/// What phases leave for later ones.
#[derive(Default)]
struct Found {
    /// Pairs with their new floors.
    floors: Vec<(u64, u32)>,
    /// The pins that have lost their last pin pair.
    to_peel: Vec<u32>,
    peeled: Vec<(u32, i64, u32)>,
    /// Pairs whose m sinks.
    weakened: Vec<u32>,
    /// Vertices with many pairs that are gone.
    to_compact: Vec<u32>,
}

impl Peeler {
    /// Runs rounds at `k` until no pair is queued. Without a heap, k will not rise.
    pub(super) fn run_rounds(
        &mut self,
        layout: &Layout,
        k: i64,
        mut heap: Option<&mut RadixHeap>,
        monitor: &Monitor,
    ) -> Result<()> {
        let (mut found, rises) = (Found::default(), heap.is_some());
        while !self.worklist.is_empty() {
            self.shared_rounds += u32::from(self.is_shared(self.worklist.len()));
            self.phase(self.worklist.len(), &mut found, |part, shared, found| {
                self.examine_all(layout, &self.worklist[part], (k, rises), shared, found);
            });
            self.worklist.clear();
            if let Some(heap) = &mut heap {
                found.floors.drain(..).for_each(|(floor, pair)| heap.push(floor, pair));
            }
            if !found.to_peel.is_empty() {
                self.peel_pins(layout, k, &mut found, monitor)?;
            }
        }
        Ok(())
    }

    /// Runs the last three phases of a round in which pins are peeled.
    fn peel_pins(&mut self, layout: &Layout, k: i64, found: &mut Found, monitor: &Monitor) -> Result<()> {
        self.round += 2;
        let mut to_peel = std::mem::take(&mut found.to_peel);
        if self.is_shared(to_peel.len()) {
            sort_by_key(&mut to_peel, self.remaining.len(), |&pin| pin);
        }
        let hyperedge = |pin: &u32| layout.hyperedge_of[*pin as usize];
        self.phase(to_peel.len(), found, |part, shared, found| {
            self.remove_all(layout, &to_peel[whole_groups(&to_peel, part, hyperedge)], k, shared, found);
        });
        let mut weakened = std::mem::take(&mut found.weakened);
        for (part, pairs) in weakened.chunks(1 << 15).enumerate() {
            if part > 0 {
                monitor.advance(0)?;
            }
            self.lower_supports(layout, pairs);
        }
        self.phase(weakened.len(), found, |part, shared, found| {
            self.commit_all(layout, &weakened[part], shared, found);
        });
        self.compact_rows(&mut found.to_compact);
        to_peel.clear();
        weakened.clear();
        (found.to_peel, found.weakened) = (to_peel, weakened);
        let before = self.peeled.len();
        self.peeled.append(&mut found.peeled);
        match self.peeled.len() / 512 - before / 512 {
            0 => Ok(()),
            reports => monitor.advance(if self.watched.is_some() { 0 } else { 512 * reports as u64 }),
        }
    }

    /// Takes the pairs that are gone out of these vertices' rows.
    fn compact_rows(&mut self, vertices: &mut Vec<u32>) {
        let (hot, shared) = (&self.hot, self.is_shared(vertices.len() / 2));
        let remains = |entry: Entry| hot[entry.pair as usize].m.get() > 0;
        if shared {
            self.rows.edit_all(POOL, vertices, |_| 0, |_, row| retain(row, remains));
        } else {
            for (at, &vertex) in vertices.iter().enumerate() {
                self.prefetch_rows(vertices, at);
                let len = retain(self.rows.get_mut(vertex), remains);
                self.rows.truncate(vertex, len);
            }
        }
        vertices.drain(..).for_each(|vertex| self.gone[vertex as usize].set(0));
    }

    /// Prefetches the rows of the vertices that come soon after index `at`, and the pairs in them.
    #[inline(always)]
    fn prefetch_rows(&self, vertices: &[u32], at: usize) {
        look_ahead::<3>(at, vertices.len(), 2, |stage, at| match stage {
            0 => self.rows.prefetch_span(vertices[at], prefetch_address),
            1 => prefetch(&self.rows[vertices[at]], 0),
            _ => self.rows[vertices[at]].iter().take(16).for_each(|entry| prefetch(&self.hot, entry.pair as usize)),
        });
    }

    /// Returns whether threads share a phase of this length. A copy that watches few pairs runs beside others, and
    /// keeps to its thread.
    #[inline]
    fn is_shared(&self, len: usize) -> bool {
        len >= 2 * GRAIN && self.watched.is_none() && rayon::current_num_threads() > 1
    }

    /// Runs `work(part, whether there are other parts, found)` on parts that cover `0..len`.
    #[inline]
    fn phase(&self, len: usize, found: &mut Found, work: impl Fn(Range<usize>, bool, &mut Found) + Sync) {
        if !self.is_shared(len) {
            return work(0..len, false, found);
        }
        let tasks = (len / GRAIN).min(8 * rayon::current_num_threads());
        let parts = map_tasks(0..tasks, |task| {
            let mut found = Found::default();
            work(len * task / tasks..len * (task + 1) / tasks, true, &mut found);
            found
        });
        for part in parts {
            found.floors.extend(part.floors);
            found.to_peel.extend(part.to_peel);
            found.peeled.extend(part.peeled);
            found.weakened.extend(part.weakened);
            found.to_compact.extend(part.to_compact);
        }
    }

    fn examine_all(&self, layout: &Layout, pairs: &[u32], level: (i64, bool), shared: bool, found: &mut Found) {
        for (at, &pair) in pairs.iter().enumerate() {
            self.prefetch_pin_pairs(layout, pairs, at);
            // The heap can give a pair twice.
            if !shared || self.cold[pair as usize].examined.swap(self.shared_rounds) != self.shared_rounds {
                self.examine(layout, pair as usize, level, shared, found);
            }
        }
    }

    /// Prefetches what is read to examine the pairs that come soon after index `at`.
    #[inline(always)]
    fn prefetch_pin_pairs(&self, layout: &Layout, pairs: &[u32], at: usize) {
        look_ahead::<4>(at, pairs.len(), 4, |stage, at| {
            let cold = &self.cold[pairs[at] as usize];
            let pin_pair = || self.pin_pairs[cold.start as usize].get();
            match stage {
                0 => {
                    prefetch(&self.hot, pairs[at] as usize);
                    prefetch_address(cold);
                }
                1 => prefetch(&self.pin_pairs, cold.start as usize),
                2 => {
                    prefetch(&layout.hyperedge_of, pin_pair() as u32 as usize);
                    prefetch(&self.remaining, pin_pair() as u32 as usize);
                }
                _ => prefetch(&self.sizes, layout.hyperedge_of[pin_pair() as u32 as usize] as usize),
            }
        });
    }

    /// Drops a pair's weak pin pairs, and gives it a floor above `k`.
    #[inline(always)]
    fn examine(&self, layout: &Layout, pair: usize, (k, rises): (i64, bool), shared: bool, found: &mut Found) {
        let (Some(mut weakest), cold) = (self.weakest(pair), &self.cold[pair]) else { return };
        let sinking = weakest < cold.floor.get();
        if weakest <= k {
            let (support, mut largest, mut kept) = (weakest + i64::from(cold.largest.get() - 2), 2, 0);
            let pin_pairs = &self.pin_pairs[cold.start as usize..][..cold.len.get() as usize];
            for pin_pair in pin_pairs.iter().map(|pin_pair| pin_pair.get()) {
                let size = self.sizes[layout.hyperedge_of[pin_pair as u32 as usize] as usize].get();
                if size > 0 && support - i64::from(size - 2) > k {
                    pin_pairs[kept].set(pin_pair);
                    (largest, kept) = (largest.max(size), kept + 1);
                } else if size > 0 {
                    cold.involved.set(1);
                    for pin in [pin_pair as u32, (pin_pair >> 32) as u32] {
                        found.to_peel.extend((self.remaining[pin as usize].add(u32::MAX, shared) == 1).then_some(pin));
                    }
                }
            }
            if kept == 0 {
                return self.unwatch(pair);
            }
            cold.len.set(kept as u32);
            cold.largest.set(largest);
            weakest = support - i64::from(largest - 2);
        }
        // Halving the gap bounds how often a sinking pair is examined by the logarithm of its support.
        let floor = if !rises { k + 1 } else { weakest - i64::from(sinking) * ((weakest - k) / 2) };
        self.set_floor(pair, weakest, floor);
        found.floors.extend(rises.then_some((floor as u64, pair as u32)));
    }

    fn remove_all(&self, layout: &Layout, pins: &[u32], k: i64, shared: bool, found: &mut Found) {
        for (at, &pin) in pins.iter().enumerate() {
            self.prefetch_hyperedges(layout, pins, at);
            self.remove(layout, pin, k, shared, found);
        }
    }

    /// Prefetches the hyperedges of the pins that come soon after index `at`, and the pairs that those pins are in.
    #[inline(always)]
    fn prefetch_hyperedges(&self, layout: &Layout, pins: &[u32], at: usize) {
        look_ahead::<3>(at, pins.len(), 4, |stage, at| {
            let pin = pins[at] as usize;
            let hyperedge = || layout.hyperedge_of[pin] as usize;
            match stage {
                0 => {
                    prefetch(&layout.hyperedge_of, pin);
                    prefetch(&self.remaining, pin);
                    prefetch(&layout.first_pin_pairs, pin);
                }
                1 => {
                    prefetch(layout.members.offsets(), hyperedge());
                    prefetch(&self.sizes, hyperedge());
                    prefetch(&layout.pair_numbers, layout.first_pin_pairs[pin]);
                }
                _ if self.remaining[pin].get() != PEELED => {
                    let others = layout.pins_of(hyperedge()).take(16);
                    for other in others.filter(|&other| other != pin && self.remaining[other].get() != PEELED) {
                        prefetch(&self.hot, layout.pair_of(pin, other) as usize);
                    }
                }
                _ => {}
            }
        });
    }

    /// Takes away a pin, and its whole hyperedge if that gets too small.
    #[inline(always)]
    fn remove(&self, layout: &Layout, pin: u32, k: i64, shared: bool, found: &mut Found) {
        let remains = |pin: &usize| self.remaining[*pin].get() != PEELED;
        let (pin, hyperedge) = (pin as usize, layout.hyperedge_of[pin as usize] as usize);
        if !remains(&pin) {
            return;
        }
        let (pins, size) = (layout.pins_of(hyperedge), &self.sizes[hyperedge]);
        for pin in if size.get() <= self.min_size { pins.clone() } else { pin..pin + 1 }.filter(remains) {
            let had_pin_pairs = self.remaining[pin].get() > 0;
            self.remaining[pin].set(PEELED);
            size.set(size.get() - 1);
            found.peeled.push((pin as u32, k, self.round + u32::from(had_pin_pairs)));
            for pair in pins.clone().filter(remains).map(|other| layout.pair_of(pin, other)) {
                found.weakened.extend((self.hot[pair as usize].lost.add(1, shared) == 0).then_some(pair));
                if had_pin_pairs {
                    self.cold[pair as usize].involved.set(1);
                }
            }
        }
    }

    fn commit_all(&self, layout: &Layout, pairs: &[u32], shared: bool, found: &mut Found) {
        for (at, &pair) in pairs.iter().enumerate() {
            self.prefetch_ends(layout, pairs, at);
            self.commit_loss(layout, pair as usize, shared, found);
        }
    }

    /// Prefetches the pairs that come soon after index `at`, and their vertices.
    #[inline(always)]
    fn prefetch_ends(&self, layout: &Layout, pairs: &[u32], at: usize) {
        look_ahead::<2>(at, pairs.len(), 8, |stage, at| {
            let pair = pairs[at] as usize;
            if stage == 0 {
                prefetch(&self.hot, pair);
                prefetch(&self.cold, pair);
                return prefetch(&layout.ends, pair);
            }
            for vertex in layout.ends[pair] {
                prefetch(&self.gone, vertex as usize);
                self.rows.prefetch_span(vertex, prefetch_address);
            }
        });
    }

    /// Ends the round for a weakened pair.
    #[inline(always)]
    fn commit_loss(&self, layout: &Layout, pair: usize, shared: bool, found: &mut Found) {
        let hot = &self.hot[pair];
        hot.m.set(hot.m.get() - hot.lost.get());
        hot.lost.set(0);
        if hot.m.get() == 0 {
            self.unwatch(pair);
            for vertex in layout.ends[pair] {
                let gone = self.gone[vertex as usize].add(1, shared) as usize;
                found.to_compact.extend((gone == self.rows.len_of(vertex) / 4 + 2).then_some(vertex));
            }
        }
    }
}
