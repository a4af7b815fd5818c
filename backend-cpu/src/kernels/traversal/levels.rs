//! Breadth-first search that pushes from a small frontier and pulls towards a large one, after Beamer,
//! Asanović and Patterson's "Direction-Optimizing Breadth-First Search".

use hypertide_core::backend::{Advance, Levels};
use hypertide_core::{NONE, Result};

use crate::engine::{Net, rounds};
use crate::parallel::is_shared;
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// Pulling wins once the frontier has more than one in this many of a hop's arcs, or of its side's nodes.
const PULL_FROM: usize = 18;

/// The nodes that a search has seen: a bit each, so that they stay in the cache.
#[derive(Debug)]
pub(super) struct Seen(Vec<Vec<AtomicU64>>);

#[inline(always)]
fn bit(bits: &[AtomicU64], node: u32) -> (&AtomicU64, u64) {
    (&bits[node as usize / 64], 1 << (node % 64))
}

#[inline(always)]
fn is_set(bits: &[AtomicU64], node: u32) -> bool {
    let (word, mask) = bit(bits, node);
    word.load(Relaxed) & mask != 0
}

impl Seen {
    pub(super) fn new<A: Adjacency>(net: &Net<A>) -> Self {
        Self(net.for_each_side(|nodes| (0..nodes.div_ceil(64)).map(|_| AtomicU64::new(0)).collect()))
    }

    /// Marks nodes as seen, or takes that back.
    pub(super) fn flip(&mut self, side: usize, nodes: &[u32]) {
        for (word, mask) in nodes.iter().map(|&node| bit(&self.0[side], node)) {
            word.store(word.load(Relaxed) ^ mask, Relaxed);
        }
    }

    /// Returns the unseen nodes one hop from a frontier on `side`, which are seen from now on.
    pub(super) fn expand<A: Adjacency>(&mut self, net: &Net<A>, side: usize, frontier: &[u32]) -> Vec<u32> {
        let arcs = || frontier.iter().map(|&node| net.ahead[side].degree(node)).sum::<usize>();
        // A pull looks at every node, so the frontier's arcs must pay for that too.
        let pull_cost = net.arcs.max(net.nodes(net.next(side)));
        if frontier.len() > net.nodes(side).max(64) / PULL_FROM || arcs() > pull_cost / PULL_FROM {
            self.pull(net, side)
        } else {
            self.push(net, side, frontier)
        }
    }

    fn push<A: Adjacency>(&self, net: &Net<A>, side: usize, frontier: &[u32]) -> Vec<u32> {
        let (lists, seen, shared) = (net.ahead[side], &self.0[net.next(side)][..], is_shared(frontier.len()));
        rounds::sparse(lists, frontier, |node, found| {
            lists.for_each_run(node, |run| {
                // Whether a node is new is a coin toss, so it is kept or not without a branch.
                let mut end = found.len();
                found.extend_from_slice(run);
                for &to in run {
                    let (word, mask) = bit(seen, to);
                    let mut before = word.load(Relaxed);
                    if !shared {
                        word.store(before | mask, Relaxed);
                    } else if before & mask == 0 {
                        before = word.fetch_or(mask, Relaxed);
                    }
                    lists.touch(Touch::far(before & mask == 0), seen, to as usize / 64);
                    found[end] = to;
                    end += usize::from(before & mask == 0);
                }
                found.truncate(end);
            });
        })
    }

    /// Searches from the unseen nodes for a seen one. A seen node that leads to an unseen one can only be in the
    /// frontier, so that needs no bits of its own.
    fn pull<A: Adjacency>(&mut self, net: &Net<A>, side: usize) -> Vec<u32> {
        let next = net.next(side);
        let (lists, sources, targets) = (net.behind[next], &self.0[side][..], &self.0[next][..]);
        let unseen = |word: usize| !targets[word].load(Relaxed);
        let is_seen = |from: u32| {
            lists.touch(Touch::ReadFar, sources, from as usize / 64);
            is_set(sources, from)
        };
        let found = rounds::select(
            lists,
            unseen,
            #[inline(always)]
            |node| {
                lists.prefetch_list_after(node as usize);
                lists.any(node, is_seen)
            },
        );
        self.flip(next, &found);
        found
    }
}

/// A search under way. A round is one hop.
#[derive(Debug)]
pub struct BreadthFirst {
    pub(super) source: u32,
    seen: Seen,
    frontier: Vec<u32>,
    hops: usize,
    levels: Vec<u32>,
}

impl BreadthFirst {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, Levels { source }: Levels) -> Result<Self> {
        let (mut seen, mut levels) = (Seen::new(net), vec![NONE; net.nodes(0)]);
        seen.flip(0, &[source]);
        levels[source as usize] = 0;
        Ok(Self { source, seen, frontier: vec![source], hops: 0, levels })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        let work = self.frontier.len();
        self.frontier = self.seen.expand(net, self.hops % net.sides, &self.frontier);
        self.hops += 1;
        if self.hops.is_multiple_of(net.sides) {
            let level = (self.hops / net.sides) as u32;
            let found = self.frontier.iter().map(|&vertex| (vertex, ()));
            rounds::store(net.ahead[0], &mut self.levels, found, |cell, ()| *cell = level);
        }
        Ok(Advance { work, more: !self.frontier.is_empty() })
    }

    pub(super) fn finish(self) -> Vec<u32> {
        self.levels
    }
}
