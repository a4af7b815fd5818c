//! The inner products of the links of each two nodes that lie in one set.

use std::ops::Range;

use hypertide_core::{Monitor, NONE, Result, Spans};

use super::build::{Nodes, Parts};
use super::parts::{Link, Weight};
use super::sums::{Pairs, add_pairs, product};
use crate::kernels::motifs::costs;
use crate::memory::{prefetch, prefetch_address, zeros};
use crate::parallel::sync::{AtomicUsize, Relaxed};
use crate::parallel::{Pool, total};
use crate::simd::Level;

/// The graph of subsets, in one piece.
pub(super) struct Graph {
    pub(super) nodes: Nodes,
    pub(super) parts: Parts,
    pub(super) weights: Vec<Weight>,
    pub(super) links: Spans<Link>,
}

/// The inner products of one node's links.
#[derive(Debug, Default)]
pub(super) struct Products {
    /// The products with the links of the empty set, and with themselves.
    pub(super) with_empty: Pairs,
    pub(super) squares: Pairs,
    /// The sum of the links' signed degrees.
    pub(super) signed: i64,
    /// The products with the links of each earlier node that lies in a set with this one. It is a table with linear
    /// probing, in which `NONE` marks a free slot, since a slot can be prefetched, and one in a hash map cannot.
    with_others: Box<[(u32, Pairs)]>,
}

impl Products {
    #[inline(always)]
    fn home(&self, other: u32) -> usize {
        ((u64::from(other.wrapping_mul(0x9E37_79B1)) * self.with_others.len() as u64) >> 32) as usize
    }

    /// Returns the slot that a node has, or would get.
    #[inline(always)]
    fn slot(&self, other: u32) -> usize {
        let mut slot = self.home(other);
        while self.with_others[slot].0 != other && self.with_others[slot].0 != NONE {
            slot = if slot + 1 == self.with_others.len() { 0 } else { slot + 1 };
        }
        slot
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, other: u32) {
        prefetch(&self.with_others, self.home(other));
        prefetch(&self.with_others, self.home(other) + 1);
    }

    #[inline(always)]
    pub(super) fn with(&self, other: u32) -> Pairs {
        self.with_others[self.slot(other)].1
    }
}

#[derive(Debug, Default)]
struct Scratch {
    /// The weight of the current node's link to each node. The marks are zero between uses.
    marks: Vec<Weight>,
    is_listed: Vec<bool>,
    others: Vec<u32>,
}

impl Graph {
    /// Returns a node's key in the order of the products. Of two nodes, the later has more links. Those are spread out,
    /// and the shorter list is read.
    #[inline(always)]
    pub(super) fn order(&self, node: u32) -> (usize, u32) {
        (self.links.len_of(node), node)
    }

    fn cost_of(&self, node: usize) -> u64 {
        costs::products(self.links.len_of(node as u32))
    }

    /// Returns the nanoseconds that [`products`](Self::products) takes.
    pub(super) fn cost(&self) -> u64 {
        total(self.weights.len(), |node| self.cost_of(node))
    }

    /// Returns the products of each node, unless there are more than `most`.
    pub(super) fn products(&self, most: usize, simd: Level, monitor: &Monitor) -> Result<Option<Vec<Products>>> {
        let stored = AtomicUsize::new(0);
        let multiply = |scratch: &mut Scratch, nodes: Range<usize>| {
            zeros(&mut scratch.marks, self.weights.len());
            zeros(&mut scratch.is_listed, self.weights.len());
            let mut part = Vec::new();
            for node in nodes.take_while(|_| stored.load(Relaxed) <= most) {
                part.push(simd.run(
                    #[inline(always)]
                    || self.products_of(node as u32, scratch),
                ));
                stored.fetch_add(scratch.others.len(), Relaxed);
            }
            Ok(part)
        };
        let parts = Pool::default().run(self.weights.len(), |node| self.cost_of(node), monitor, multiply)?;
        Ok((stored.into_inner() <= most).then(|| parts.into_iter().flatten().collect()))
    }

    #[inline(always)]
    fn products_of(&self, node: u32, Scratch { marks, is_listed, others }: &mut Scratch) -> Products {
        let (row, holders) = (&self.links[node], self.nodes.holders_of(node as usize));
        others.clear();
        for (at, holder) in holders.iter().enumerate() {
            prefetch(self.parts.of(holders.get(at + 4).unwrap_or(holder).set), 0);
            for part in self.parts.of(holder.set) {
                if !std::mem::replace(&mut is_listed[part.node as usize], true) {
                    others.push(part.node);
                }
            }
        }
        others.iter().for_each(|&other| is_listed[other as usize] = false);
        others.retain(|&other| self.order(other) < self.order(node));
        let with_others = vec![(NONE, Pairs::default()); others.len() * 3 / 2 + 1].into();
        let mut found = Products {
            with_empty: product(|node| self.weights[node as usize], row),
            with_others,
            ..Products::default()
        };
        for link in row {
            marks[link.other as usize] = link.weight;
            add_pairs(&mut found.squares, link.weight, link.weight);
            found.signed += link.weight.signed();
        }
        for (at, &other) in others.iter().enumerate() {
            self.links.look_ahead(others, at, prefetch_address);
            found.with_others[found.slot(other)] = (other, product(|node| marks[node as usize], &self.links[other]));
        }
        row.iter().for_each(|link| marks[link.other as usize] = Weight::default());
        found
    }
}
