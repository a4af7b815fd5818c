//! Building the graph, where it fits and pays.

use hypertide_core::{Monitor, NONE, Result, Spans};

use super::super::anchor::Counter;
use super::super::costs;
use super::hubs::Hubs;
use super::partition::{MAX_PARTITIONS, Partition};
use super::parts::{Link, Part, Weight, full_mask};
use super::{Key, MAX_PARTS, MAX_SETS, MAX_SIZE, SubsetGraph, max_links};
use crate::kernels::motifs::method::MotifMethod;
use crate::kernels::sets::Sets;
use crate::kernels::splitter::Splitter;
use crate::memory::{Marks, prefetch};
use crate::parallel::{Pool, concat, group, join, map_indices, map_tasks, prefix_sum, total};

/// A set that holds a node, and the node's place in it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holder {
    mask: u64,
    pub(super) set: u32,
}

/// The subsets that two sets hold, smallest first.
pub(super) struct Nodes {
    keys: Vec<Key>,
    /// The holders of each node lie between two of these.
    offsets: Vec<usize>,
    holders: Vec<Holder>,
}

/// The nodes that lie in each set, without their weights.
pub(super) struct Parts {
    starts: Vec<usize>,
    all: Vec<Part>,
}

impl Parts {
    #[inline(always)]
    pub(super) fn of(&self, set: u32) -> &[Part] {
        &self.all[self.starts[set as usize]..self.starts[set as usize + 1]]
    }
}

impl SubsetGraph {
    /// Builds the graph, or returns `None` where neighbours are few, or share too many subsets.
    pub(in super::super) fn new(counter: &Counter, monitor: &Monitor) -> Result<Option<Self>> {
        let &Counter { ref sets, method, simd, .. } = counter;
        let size = |set: usize| sets.members.len_of(set as u32);
        let reach = map_indices(sets.len(), |set| sets.reach(&sets.members[set as u32]));
        let by_neighbours = total(sets.len(), |set| costs::repair(size(set), reach[set])) as f64;
        let saving = |parts: &(dyn Fn(usize) -> usize + Sync)| {
            total(sets.len(), |set| costs::repair_on_graph(parts(set), reach[set])) as f64 / by_neighbours.max(1.0)
        };
        let (threads, partitions) = (rayon::current_num_threads(), rayon::current_num_threads().min(MAX_PARTITIONS));
        let pays = |saving: f64| match method {
            MotifMethod::Auto => costs::GRAPH_MARGIN * saving * (threads as f64) < partitions as f64,
            _ => method == MotifMethod::Graph,
        };
        if !pays(saving(&size)) {
            return Ok(None);
        }
        let Some((nodes, parts)) = Nodes::with_parts(sets, monitor)? else { return Ok(None) };
        let saving = saving(&|set| parts.of(set as u32).len());
        if !pays(saving) {
            return Ok(None);
        }
        let (linked, numbers) =
            join(|| nodes.link(sets, &parts, partitions, monitor), || nodes.keys.iter().copied().zip(0..).collect());
        let (weights, links) = linked?;
        let partition = |(links, index): (_, u32)| {
            let weights = Vec::from_iter(weights.iter().copied().skip(index as usize).step_by(partitions));
            let marks = vec![Weight::default(); weights.len()];
            Partition {
                index,
                count: partitions as u32,
                links,
                weights,
                marks,
                hubs: Hubs::new(method == MotifMethod::Graph),
                sums: Default::default(),
                rows: Vec::new(),
                simd,
            }
        };
        Ok(Some(Self {
            partitions: map_tasks(links.into_iter().zip(0..), partition),
            nodes: numbers,
            keys: nodes.keys,
            weights,
            free: Vec::new(),
            sets: sets.len(),
            steps: Vec::new(),
            backlog: 0,
            saving,
        }))
    }
}

impl Nodes {
    /// Finds the nodes and those in each set, or returns `None` unless the graph is sure to fit.
    pub(super) fn with_parts(sets: &Sets, monitor: &Monitor) -> Result<Option<(Self, Parts)>> {
        let size = |set: usize| sets.members.len_of(set as u32);
        if sets.len() >= MAX_SETS || total(sets.len(), |set| u64::from(size(set) > MAX_SIZE)) > 0 {
            return Ok(None);
        }
        let Some(nodes) = Self::new(sets, monitor)? else { return Ok(None) };
        let holders = map_indices(nodes.holders.len(), |at| nodes.holders[at].set);
        let (starts, all) = group(&nodes.offsets, &holders, sets.len(), |node, at| Part {
            mask: nodes.holders[at].mask,
            node: node as u32,
            ..Part::default()
        });
        let links = total(sets.len(), |set| match starts[set + 1] - starts[set] {
            count @ ..=MAX_PARTS => (count as u64).pow(2).min(3_u64.saturating_pow(size(set) as u32)),
            _ => u64::MAX,
        });
        Ok((links <= max_links(sets.members.items())).then_some((nodes, Parts { starts, all })))
    }

    /// Returns the size of the largest node.
    pub(super) fn largest(&self) -> usize {
        self.holders.last().map_or(0, |holder| holder.mask.count_ones() as usize)
    }

    /// Finds the nodes, one size after another. Returns `None` once the next size could make them too many.
    fn new(sets: &Sets, monitor: &Monitor) -> Result<Option<Self>> {
        let mut this = Self { keys: Vec::new(), offsets: vec![0], holders: Vec::new() };
        let mut budget = (max_links(sets.members.items()) / 4).min(NONE.into());
        let degree = |vertex: usize| sets.holders.len_of(vertex as u32);
        let mut new = Self::split(sets, sets.holders.len(), degree, monitor, |vertex, splitter| {
            for &set in &sets.holders[vertex as u32] {
                let place = sets.members[set].partition_point(|&other| (other as usize) < vertex);
                splitter.stage(vertex as u32, Holder { mask: 1 << place, set });
            }
            NONE
        })?;
        while !new.keys.is_empty() {
            let (first, holders) = (this.keys.len(), this.holders.len());
            this.keys.extend(new.keys);
            this.offsets.extend(new.offsets[1..].iter().map(|end| holders + end));
            this.holders.extend(new.holders);
            let later =
                |holder: Holder| sets.members[holder.set].iter().enumerate().skip(holder.mask.ilog2() as usize + 1);
            let next = total(this.holders.len() - holders, |at| later(this.holders[holders + at]).len() as u64);
            let Some(left) = budget.checked_sub(next) else { return Ok(None) };
            budget = left;
            let degree = |at: usize| this.holders_of(first + at).len();
            new = Self::split(sets, this.keys.len() - first, degree, monitor, |at, splitter| {
                for &holder in this.holders_of(first + at) {
                    for (place, &vertex) in later(holder) {
                        splitter.stage(vertex, Holder { mask: holder.mask | 1 << place, ..holder });
                    }
                }
                (first + at) as u32
            })?;
        }
        Ok(Some(this))
    }

    /// Returns the children of `count` parents. `stage` puts one's holders under their next vertices, and names it.
    fn split(
        sets: &Sets,
        count: usize,
        degree: impl Fn(usize) -> usize + Sync,
        monitor: &Monitor,
        stage: impl Fn(usize, &mut Splitter<Holder>) -> u32 + Sync,
    ) -> Result<Self> {
        let cost = |at: usize| 10 + 30 * degree(at) as u64;
        let parts = Pool::default().accumulate(count, cost, monitor, |splitter: &mut Splitter<Holder>, at, part| {
            let (keys, degrees, all): &mut (Vec<_>, Vec<_>, Vec<_>) = part;
            splitter.reset(sets.holders.len());
            let parent = stage(at, splitter);
            for holders in splitter.split().map(|group| &splitter.items[splitter.group(group)]) {
                keys.push([parent, sets.members[holders[0].set][holders[0].mask.ilog2() as usize]]);
                degrees.push(holders.len());
                all.extend_from_slice(holders);
            }
            Ok(())
        })?;
        let (keys, degrees, holders): (Vec<_>, Vec<_>, Vec<_>) = parts.into_iter().collect();
        Ok(Self { keys: concat(keys), offsets: offsets(concat(degrees)), holders: concat(holders) })
    }

    pub(super) fn holders_of(&self, node: usize) -> &[Holder] {
        &self.holders[self.offsets[node]..self.offsets[node + 1]]
    }

    /// Returns the weight of each node, and its links in each partition.
    pub(super) fn link(
        &self,
        sets: &Sets,
        parts: &Parts,
        partitions: usize,
        monitor: &Monitor,
    ) -> Result<(Vec<Weight>, Vec<Spans<Link>>)> {
        let parts_of = |holder: &Holder| parts.of(holder.set);
        let cost = |node: usize| 100 * self.holders_of(node).len() as u64;
        let rows = Pool::default().run(self.keys.len(), cost, monitor, |marks: &mut Marks<Weight>, range| {
            let (mut weights, mut others) = (Vec::new(), Vec::new());
            let mut rows = vec![(vec![0; range.len()], Vec::new()); partitions];
            for (row, node) in range.enumerate() {
                let (holders, mut exact) = (self.holders_of(node), false);
                marks.reset(self.keys.len(), holders.iter().map(|holder| parts_of(holder).len()).sum());
                for (at, holder) in holders.iter().enumerate() {
                    prefetch(&parts.all, parts.starts[holders.get(at + 4).unwrap_or(holder).set as usize]);
                    let full = full_mask(&sets.members[holder.set]);
                    exact |= holder.mask == full;
                    for part in parts_of(holder).iter().filter(|part| part.mask & holder.mask == 0) {
                        let (weight, mark) = (part.weight_from(holder.mask, full), &mut marks[part.node]);
                        others.extend((mark.0 == 0).then_some(part.node));
                        mark.0 = (mark.0 + 4) | weight.0 & 3;
                    }
                }
                // In order, a pass over the links goes through the nodes' arrays in one direction.
                others.sort_unstable();
                for &other in &others {
                    let (lengths, links) = &mut rows[(other % partitions as u32) as usize];
                    lengths[row] += 1;
                    links.push(Link { other: other / partitions as u32, weight: marks[other] });
                }
                weights.push(Weight::new(holders.len(), false, exact));
                marks.clear(others.drain(..));
            }
            Ok((weights, rows))
        })?;
        let (weights, mut rows): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let of_partition = |partition| rows.iter_mut().map(|rows| std::mem::take(&mut rows[partition])).unzip();
        let links = map_tasks((0..partitions).map(of_partition), |(lengths, links)| {
            Spans::from_parts(&offsets(concat(lengths)), concat(links))
        });
        Ok((concat(weights), links))
    }
}

/// Returns the boundaries of lists of these lengths.
fn offsets(mut lengths: Vec<usize>) -> Vec<usize> {
    lengths.push(0);
    prefix_sum(&mut lengths, 0);
    lengths
}
