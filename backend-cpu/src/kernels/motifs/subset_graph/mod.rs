//! The graph of shared subsets, on which small sets at hubs are repaired without reading their neighbours.
//!
//! Each subset that two sets hold is a **node**, and stays one while any set holds it. Two disjoint nodes have a
//! **link** if a set holds their union. [`sums`] takes the triples of a set from the links of its subsets.
//!
//! Sets move one after another. Here their nodes are found and noted as steps, which each [`partition`] then follows
//! alone.

mod build;
mod by_set;
mod candidates;
mod hubs;
mod partition;
mod parts;
mod products;
mod sums;

use hypertide_core::venn::Census;
use hypertide_core::{Monitor, NONE, Result};
use rustc_hash::FxHashMap;

pub(super) use self::by_set::by_set;
use self::partition::{Action, Partition, Step};
use self::parts::{Part, Weight, full_mask};
use super::sum;
use crate::kernels::sets::Sets;
use crate::parallel::{map_indices, map_tasks};
use crate::simd::ones;

/// The largest set, and the most nodes that may lie in one.
const MAX_SIZE: usize = 64;
const MAX_PARTS: usize = 1 << 10;
/// With fewer sets than this, a sum over pairs of them and their common nodes fits 62 bits.
const MAX_SETS: usize = 1 << 26;

/// Returns the most links for sets with this many pins.
fn max_links(pins: usize) -> u64 {
    64 * pins as u64 + (1 << 16)
}

/// A node's parent, which lacks its last vertex, and that vertex. A single vertex has the parent [`NONE`].
type Key = [u32; 2];

/// The graph of shared subsets under changes. After a failure it is of no further use.
#[derive(Debug)]
pub(super) struct SubsetGraph {
    nodes: FxHashMap<Key, u32>,
    /// The key of each node.
    keys: Vec<Key>,
    weights: Vec<Weight>,
    free: Vec<u32>,
    /// The number of sets.
    sets: usize,
    partitions: Vec<Partition>,
    /// What the partitions have yet to follow, and a bound on the links that it names.
    steps: Vec<Step>,
    backlog: usize,
    /// What a repair is expected to cost here, as a share of one that reads the neighbours.
    pub(super) saving: f64,
}

impl SubsetGraph {
    /// Takes sets away, and notes their triples. Returns whether the graph is still within its limits.
    pub(super) fn remove_all(&mut self, leaving: &[u32], sets: &Sets, monitor: &Monitor) -> Result<bool> {
        // A node lasts while any set holds it. So the nodes of these sets can be found at once, and in parallel.
        for leaving in leaving.chunks(1 << 13) {
            let found = map_indices(leaving.len(), |at| self.parts(&sets.members[leaving[at]]));
            for (&set, parts) in leaving.iter().zip(found) {
                let Some(parts) = parts else { return Ok(false) };
                self.remove(parts, full_mask(&sets.members[set]));
                monitor.advance(1)?;
            }
        }
        Ok(true)
    }

    fn remove(&mut self, mut parts: Vec<Part>, full: u64) {
        for part in &mut parts {
            part.weight = self.weights[part.node as usize];
            part.weight.step(-1, part.mask == full);
            self.weights[part.node as usize] = part.weight;
            if part.weight.degree() == 0 {
                self.nodes.remove(&self.keys[part.node as usize]);
                self.free.push(part.node);
            }
        }
        self.sets -= 1;
        self.note(Step { action: Action::Goes, parts, full, others: self.sets });
    }

    /// Brings a set that `sets` still lack, and notes its triples. Returns `None` if the graph outgrows its limits,
    /// and must then be dropped.
    pub(super) fn insert(&mut self, set: &[u32], sets: &Sets) -> Option<()> {
        let (parts, full) = (self.parts_of_new(set, sets)?, full_mask(set));
        parts.iter().for_each(|part| self.weights[part.node as usize].step(1, part.mask == full));
        self.note(Step { action: Action::Comes, parts, full, others: self.sets });
        self.sets += 1;
        Some(())
    }

    /// Returns the nodes that lie in a set which `sets` lack, or `None` past the graph's limits.
    fn parts_of_new(&mut self, set: &[u32], sets: &Sets) -> Option<Vec<Part>> {
        let links: usize = self.partitions.iter().map(|partition| partition.links.items()).sum();
        if set.len() > MAX_SIZE || self.sets + 1 >= MAX_SETS || links as u64 > 2 * max_links(sets.members.items()) {
            return None;
        }
        // Each subset that another set holds first becomes a node.
        walk_parts(set, |key, mask| {
            let node = match self.nodes.get(&key) {
                None => self.share(key, &Vec::from_iter(ones(mask).map(|at| set[at])), sets)?,
                node => node.copied(),
            };
            Some(node.map(|node| Part { mask, node, weight: self.weights[node as usize] }))
        })
    }

    /// Returns the triples noted since the last call.
    pub(super) fn take_census(&mut self) -> Census {
        self.catch_up();
        sum(self.partitions.iter_mut().map(|partition| partition.sums.take_census()).collect()).divided_by(2)
    }

    fn note(&mut self, step: Step) {
        self.backlog += 64 + step.parts.len().pow(2);
        self.steps.push(step);
        if self.backlog > 1 << 17 {
            self.catch_up();
        }
    }

    fn catch_up(&mut self) {
        let steps = std::mem::take(&mut self.steps);
        if std::mem::take(&mut self.backlog) > 1 << 9 {
            map_tasks(&mut self.partitions, |partition| partition.follow(&steps));
        } else {
            self.partitions.iter_mut().for_each(|partition| partition.follow(&steps));
        }
    }

    /// Returns the nodes that lie in a set, or `None` if they are too many.
    fn parts(&self, set: &[u32]) -> Option<Vec<Part>> {
        walk_parts(set, |key, mask| {
            Some(self.nodes.get(&key).map(|&node| Part { mask, node, weight: self.weights[node as usize] }))
        })
    }

    /// Makes a node of a subset if a set holds it. No second one does, or it would be a node already.
    /// The outer `None` says that the graph has outgrown its limits.
    fn share(&mut self, key: Key, subset: &[u32], sets: &Sets) -> Option<Option<u32>> {
        let Some(holder) = sets.find_holder(subset) else { return Some(None) };
        let holder = &sets.members[holder];
        let (mut parts, full) = (self.parts(holder)?, full_mask(holder));
        let mask = subset.iter().fold(0, |mask, vertex| mask | 1 << holder.partition_point(|other| other < vertex));
        let (node, weight) = (self.free.pop().unwrap_or(self.keys.len() as u32), Weight::new(1, false, mask == full));
        if node == NONE {
            return None;
        } else if node as usize == self.keys.len() {
            self.keys.push(key);
            self.weights.push(weight);
        }
        (self.keys[node as usize], self.weights[node as usize]) = (key, weight);
        self.nodes.insert(key, node);
        parts.retain(|other| other.mask & mask == 0);
        self.note(Step { action: Action::Shares(Part { mask, node, weight }), parts, full, others: self.sets });
        Some(Some(node))
    }
}

/// Returns the parts of a set, by extending each that `find` gives with one higher vertex. The outer `None` of `find`
/// ends the walk, as do too many parts.
#[inline]
fn walk_parts(set: &[u32], mut find: impl FnMut(Key, u64) -> Option<Option<Part>>) -> Option<Vec<Part>> {
    let (mut parts, mut shared, mut at) = (vec![Part::EMPTY], full_mask(set), 0);
    while let Some(&parent) = parts.get(at) {
        for place in ones(shared).filter(|&place| 1 << place > parent.mask) {
            parts.extend(find([parent.node, set[place]], parent.mask | 1 << place)?);
        }
        if parts.len() > MAX_PARTS + 1 {
            return None;
        }
        if at == 0 {
            shared = parts.iter().fold(0, |shared, part| shared | part.mask);
        }
        at += 1;
    }
    parts.swap_remove(0);
    Some(parts)
}
