//! Weak components in a concurrent union-find forest, after Sutton, Ben-Nun and Barak's Afforest: a few
//! arcs of each node reveal the largest component, whose nodes need no further look.

use hypertide_core::backend::{Advance, Labels};
use hypertide_core::{Error, NONE, Result};

use crate::engine::{Net, rounds};
use crate::parallel::map_indices;
use crate::parallel::sync::{AtomicU32, Relaxed};
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// The arcs of each node that the first round follows.
const SAMPLED_ARCS: usize = 2;
/// The number of nodes that are sampled to find the largest component.
const SAMPLED_NODES: usize = 1024;

/// Components under way. The first round samples; the second completes.
#[derive(Debug)]
pub struct Forest {
    /// The vertices, then any hyperedges. No parent is higher than its child, so a root is its tree's lowest.
    parents: Vec<AtomicU32>,
    vertices: usize,
    /// The root of the largest tree after the first round.
    largest: Option<u32>,
}

impl Forest {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, _: Labels) -> Result<Self> {
        let nodes = u32::try_from((0..net.sides).map(|side| net.nodes(side)).sum::<usize>());
        let nodes = nodes.map_err(|_| Error::out_of_ids("vertices and hyperedges together", NONE.into()))?;
        Ok(Self { parents: (0..nodes).map(AtomicU32::new).collect(), vertices: net.nodes(0), largest: None })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        for side in 0..net.sides {
            let [own, other] = [side, net.next(side)].map(|side| (side * self.vertices) as u32);
            let (lists, largest) = (net.ahead[side], self.largest);
            // A trace has the two ends of a union, but not the climb from them.
            let unite = |node: u32, to: u32| {
                lists.touch(Touch::ReadFar, &self.parents[other as usize..], to as usize);
                self.unite(node, other + to);
            };
            rounds::every(lists, |slot| {
                let node = own + slot;
                let touch = if largest.is_none() { Touch::WriteOwn } else { Touch::ReadOwn };
                lists.touch(touch, &self.parents[own as usize..], slot as usize);
                match largest {
                    None => {
                        let mut left = SAMPLED_ARCS;
                        lists.any(slot, |to| {
                            unite(node, to);
                            left -= 1;
                            left == 0
                        });
                    }
                    Some(largest) if self.parent(node) == largest => {}
                    Some(_) => net.around(side).for_each(|lists| lists.for_each(slot, |to| unite(node, to))),
                }
            });
        }
        map_indices(self.parents.len(), |node| self.parents[node].store(self.root(node as u32), Relaxed));
        let advance = Advance { work: self.parents.len(), more: self.largest.is_none() };
        let stride = self.parents.len() / SAMPLED_NODES + 1;
        let mut roots: Vec<u32> = self.parents.iter().step_by(stride).map(|parent| parent.load(Relaxed)).collect();
        roots.sort_unstable();
        self.largest = Some(roots.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(NONE, |run| run[0]));
        Ok(advance)
    }

    pub(super) fn finish(self) -> Vec<u32> {
        self.parents.into_iter().take(self.vertices).map(AtomicU32::into_inner).collect()
    }

    #[inline]
    fn parent(&self, node: u32) -> u32 {
        self.parents[node as usize].load(Relaxed)
    }

    #[inline]
    fn root(&self, mut node: u32) -> u32 {
        while self.parent(node) != node {
            node = self.parent(node);
        }
        node
    }

    /// Returns the root, and halves the path to it. A race at worst leaves a node under another of its ancestors.
    #[inline]
    fn climb(&self, mut node: u32) -> u32 {
        loop {
            let parent = self.parent(node);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            self.parents[node as usize].store(grandparent, Relaxed);
            node = grandparent;
        }
    }

    #[inline]
    fn unite(&self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.climb(a), self.climb(b));
            let (low, high) = (a.min(b), a.max(b));
            if low == high || self.parents[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }
}
