//! The vertex pairs of a hypergraph with their multiplicities m, which vertex triads, trusses and clustering share.

mod edits;
mod rows;
mod table;

use std::ops::Range;

use hypertide_core::{Error, Lists, Monitor, Result};

pub use self::rows::{PairRows, PairWatcher, Third};
use crate::memory::{Marks, prefetch};
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::parallel::{Pool, concat, fill_rows, group, map_indices, prefix_sum, total};

/// Returns the pairs among this many vertices.
#[inline]
pub(super) fn pairs_among(vertices: usize) -> u64 {
    vertices as u64 * vertices.saturating_sub(1) as u64 / 2
}

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pair {
    /// The other vertex.
    pub other: u32,
    /// The number of hyperedges that hold both.
    pub m: u32,
}

/// Prefetches the rows of the other vertices of the pairs that come soon after index `at`. The rows begin at `starts`.
#[inline(always)]
pub(super) fn prefetch_rows_after(starts: &[usize], pairs: &[Pair], at: usize) {
    if let Some(far) = pairs.get(at + 16) {
        prefetch(starts, far.other as usize);
        prefetch(pairs, starts[pairs[at + 8].other as usize]);
    }
}

/// The most pairs there can be. It keeps the size of a hyperedge in 16 bits.
const MAX_PAIRS: u64 = 65_535 * 65_534 / 2;

/// A pin, with the higher vertices of its hyperedge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail<'a> {
    /// Its place among all members.
    pub(super) pin: usize,
    /// The size of its hyperedge.
    pub(super) size: usize,
    pub(super) higher: &'a [u32],
}

/// Each pair once, in the row of its lower vertex, in no order. A pair's number is its place in `pairs`.
#[derive(Debug)]
pub struct Pairs<'a> {
    members: &'a Lists,
    /// The pins of each vertex, each a packed [`Tail`].
    pins: Vec<u64>,
    pin_starts: Vec<usize>,
    pub(super) starts: Vec<usize>,
    pub(super) pairs: Vec<Pair>,
}

impl<'a> Pairs<'a> {
    /// Finds the pairs in ascending lists of vertices below `vertices`. It fails past `limit` pairs.
    pub fn new(members: &'a Lists, vertices: usize, limit: u64, monitor: &Monitor) -> Result<Self> {
        let limit = limit.min(MAX_PAIRS);
        if total(members.len(), |at| u64::from(pairs_among(members[at].len()) > limit)) > 0 {
            return Err(Error::OverPairLimit);
        }
        if members.items().len() > u32::MAX as usize {
            return Err(Error::out_of_ids("pins for vertex pairs", u32::MAX.into()));
        }
        let (pin_starts, pins) = group(members.offsets(), members.items(), vertices, |list, pin| {
            let [start, end] = [list, list + 1].map(|at| members.offsets()[at]);
            (pin as u64) << 32 | ((end - start) << 16 | (end - pin - 1)) as u64
        });
        let mut this = Self { members, pins, pin_starts, starts: Vec::new(), pairs: Vec::new() };
        let (found, cost) = (AtomicU64::new(0), |vertex: usize| 10 + 20 * this.degree(vertex) as u64);
        let parts = Pool::default().run(vertices, cost, &monitor.clone(), |counts: &mut Marks<u32>, range| {
            let (mut lengths, mut pairs, mut reported) = (Vec::with_capacity(range.len()), Vec::new(), 0);
            for vertex in range.clone() {
                let start = pairs.len();
                let pins = &this.pins[this.pin_starts[vertex]..this.pin_starts[vertex + 1]];
                counts.reset(vertices, pins.iter().map(|&pin| usize::from(pin as u16)).sum());
                for tail in this.tails(vertex as u32) {
                    for &other in tail.higher {
                        let count = &mut counts[other];
                        if *count == 0 {
                            pairs.push(Pair { other, m: 0 });
                        }
                        *count += 1;
                    }
                }
                pairs[start..].iter_mut().for_each(|pair| pair.m = std::mem::take(&mut counts[pair.other]));
                lengths.push(pairs.len() - start);
                if pairs.len() - reported > 1 << 16 || vertex + 1 == range.end {
                    let more = (pairs.len() - std::mem::replace(&mut reported, pairs.len())) as u64;
                    if found.fetch_add(more, Relaxed) + more > limit {
                        return Err(Error::OverPairLimit);
                    }
                }
            }
            Ok((lengths, pairs))
        })?;
        let (mut lengths, pairs): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        lengths.push(vec![0]);
        (this.starts, this.pairs) = (concat(lengths), concat(pairs));
        prefix_sum(&mut this.starts, 0);
        Ok(this)
    }

    /// Returns the number of vertices.
    pub fn vertices(&self) -> usize {
        self.pin_starts.len() - 1
    }

    pub(super) fn degree(&self, vertex: usize) -> usize {
        self.pin_starts[vertex + 1] - self.pin_starts[vertex]
    }

    /// Returns the places of a vertex's pins among all members.
    #[inline]
    pub(super) fn pins(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.pins[self.pin_starts[vertex]..self.pin_starts[vertex + 1]].iter().map(|&pin| (pin >> 32) as usize)
    }

    /// Returns the numbers of a vertex's pairs with higher ones.
    #[inline]
    pub(super) fn numbers(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    /// Returns a vertex's pairs with higher ones.
    #[inline]
    pub fn row(&self, vertex: u32) -> &[Pair] {
        &self.pairs[self.numbers(vertex)]
    }

    /// Returns the pins of a vertex, and prefetches those of the next vertices.
    #[inline]
    pub(super) fn tails(&self, vertex: u32) -> impl Iterator<Item = Tail<'a>> {
        (self.pin_starts[vertex as usize]..self.pin_starts[vertex as usize + 1]).map(|at| {
            prefetch(self.members.items(), self.pins.get(at + 12).map_or(0, |&ahead| (ahead >> 32) as usize + 1));
            let (pin, size, higher) =
                ((self.pins[at] >> 32) as usize, (self.pins[at] >> 16) as u16, self.pins[at] as u16);
            Tail { pin, size: size.into(), higher: &self.members.items()[pin + 1..][..higher.into()] }
        })
    }

    /// Puts each pair in the rows of both its vertices, as `entry(other, number)`, and returns the rows' boundaries and
    /// items. Rows ascend by the vertex that `other` reads from an entry.
    pub(super) fn both_ways<T: Copy + Default + Send + Sync>(
        &self,
        entry: impl Fn(u32, usize) -> T + Sync,
        other: impl Fn(&T) -> u32 + Sync,
    ) -> (Vec<usize>, Vec<T>) {
        let higher = map_indices(self.pairs.len(), |number| self.pairs[number].other);
        let (starts, lower) = group(&self.starts, &higher, self.vertices(), |vertex, at| entry(vertex as u32, at));
        let lower = |vertex: usize| &lower[starts[vertex]..starts[vertex + 1]];
        let length = |vertex: usize| lower(vertex).len() + self.numbers(vertex as u32).len();
        fill_rows(self.vertices(), length, |vertex, row| {
            let (below, above) = row.split_at_mut(lower(vertex).len());
            below.copy_from_slice(lower(vertex));
            above.iter_mut().zip(self.numbers(vertex as u32)).for_each(|(cell, at)| *cell = entry(higher[at], at));
            above.sort_unstable_by_key(&other);
        })
    }
}
