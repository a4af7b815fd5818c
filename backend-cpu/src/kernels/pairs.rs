//! The vertex pairs of a hypergraph with their multiplicities m, which vertex triads and trusses share.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hypertide_core::{Error, Lists, Monitor, Result};

use crate::parallel::{prefix_sum, transpose};
use crate::pool::{Pool, zeros};

/// The pairs among this many vertices.
#[inline]
pub(super) fn pairs_among(vertices: usize) -> u64 {
    vertices as u64 * vertices.saturating_sub(1) as u64 / 2
}

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pair {
    pub(super) other: u32,
    pub(super) m: u32,
}

/// Each pair once, in the row of its lower vertex, in no order. A pair's number is its place in `pairs`.
#[derive(Debug)]
pub(super) struct Pairs<'a> {
    members: &'a Lists,
    /// The hyperedges of each vertex.
    pub(super) holders: Lists,
    starts: Vec<usize>,
    pub(super) pairs: Vec<Pair>,
}

impl<'a> Pairs<'a> {
    /// From ascending lists of vertices below `vertices`. Fails past `limit` pairs.
    pub(super) fn new(members: &'a Lists, vertices: usize, limit: u64, monitor: &Monitor) -> Result<Self> {
        let limit = limit.min(u32::MAX.into());
        if members.iter().any(|list| pairs_among(list.len()) > limit) {
            return Err(Error::OverPairLimit);
        }
        let mut this = Self { members, holders: transpose(members, vertices), starts: Vec::new(), pairs: Vec::new() };
        let (found, cost) = (AtomicU64::new(0), |vertex: usize| 10 + 20 * this.holders[vertex].len() as u64);
        let parts = Pool::default().run(vertices, cost, &monitor.clone(), |counts: &mut Vec<u32>, range| {
            zeros(counts, vertices);
            let (mut lengths, mut pairs, mut reported) = (Vec::with_capacity(range.len()), Vec::new(), 0);
            for vertex in range.clone() {
                let start = pairs.len();
                for &other in this.tails(vertex as u32).flat_map(|(_, tail)| tail) {
                    if counts[other as usize] == 0 {
                        pairs.push(Pair { other, m: 0 });
                    }
                    counts[other as usize] += 1;
                }
                pairs[start..].iter_mut().for_each(|pair| pair.m = std::mem::take(&mut counts[pair.other as usize]));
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
        let (lengths, pairs): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        (this.starts, this.pairs) = (lengths.concat(), pairs.concat());
        let end = prefix_sum(&mut this.starts, 0);
        this.starts.push(end);
        Ok(this)
    }

    pub(super) fn vertices(&self) -> usize {
        self.holders.len()
    }

    /// The numbers of a vertex's pairs with higher ones.
    #[inline]
    pub(super) fn numbers(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    #[inline]
    pub(super) fn row(&self, vertex: u32) -> &[Pair] {
        &self.pairs[self.numbers(vertex)]
    }

    /// Each hyperedge of a vertex, with its higher vertices.
    #[inline]
    pub(super) fn tails(&self, vertex: u32) -> impl Iterator<Item = (u32, &'a [u32])> + Clone {
        self.holders[vertex as usize].iter().map(move |&hyperedge| {
            let members = &self.members[hyperedge as usize];
            (hyperedge, &members[members.partition_point(|&other| other <= vertex)..])
        })
    }

    /// Each pair in the rows of both its vertices, as `entry(other, number)`: the rows' boundaries and items.
    /// Rows ascend.
    pub(super) fn both_ways<T: Copy + Default>(&self, entry: impl Fn(u32, usize) -> T) -> (Vec<usize>, Vec<T>) {
        let mut starts: Vec<usize> =
            (0..self.vertices()).map(|vertex| self.row(vertex as u32).len()).chain([0]).collect();
        self.pairs.iter().for_each(|pair| starts[pair.other as usize] += 1);
        let mut items = vec![T::default(); prefix_sum(&mut starts, 0)];
        let (mut next, mut lower) = (starts.clone(), vec![[0_u32; 2]; items.len()]);
        for vertex in 0..self.vertices() as u32 {
            for number in self.numbers(vertex) {
                let at = &mut next[self.pairs[number].other as usize];
                (items[*at], lower[*at]) = (entry(vertex, number), [vertex, number as u32]);
                *at += 1;
            }
        }
        for vertex in 0..self.vertices() {
            let below = starts[vertex + 1] - self.row(vertex as u32).len();
            for &[other, number] in &lower[starts[vertex]..below] {
                items[next[other as usize]] = entry(vertex as u32, number as usize);
                next[other as usize] += 1;
            }
        }
        (starts, items)
    }
}
