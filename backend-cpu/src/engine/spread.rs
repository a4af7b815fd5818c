//! The one step that users' own algorithms are made of.

use std::ops::ControlFlow::{Break, Continue};

use super::{View, rounds};
use crate::parallel::{CHUNK, concat, join, map_tasks, sort_by_key};
use crate::stores::{Adjacency, Incidence};

/// Pushing sorts its arcs, so pulling wins once the frontier has one in this many of them.
const PULL_FROM: usize = 12;

/// How a step finds the pins of its frontier. The results are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Way {
    /// Push from a small frontier, and pull towards a large one.
    #[default]
    Auto,
    /// Go through the lists of the frontier.
    Push,
    /// Go through the lists of the other side, against a bit for each node of the frontier.
    Pull,
}

#[doc(hidden)]
impl Incidence {
    /// Returns the list of a vertex, side 0, or of a hyperedge, side 1.
    pub fn list(&self, side: usize, slot: u32) -> impl Iterator<Item = u32> + Clone {
        [&self.holders, &self.members][side].iter(slot)
    }

    /// Returns the length of that list.
    pub fn list_len(&self, side: usize, slot: u32) -> usize {
        [&self.holders, &self.members][side].len(slot)
    }

    /// Calls `update` on each value of the other side with its neighbours in an ascending frontier, in order, for as
    /// long as `wants` holds for the value. Returns the nodes for which an update returned true, ascending.
    pub fn spread<T: Send>(
        &self,
        (side, frontier): (usize, &[u32]),
        values: &mut [T],
        way: Way,
        wants: impl Fn(&T) -> bool + Sync,
        update: impl Fn(u32, &mut T) -> bool + Sync,
    ) -> Vec<u32> {
        let views = View::<false>::both(self);
        let (ahead, behind) = (&views[side], &views[1 - side]);
        let is_large = || {
            frontier.iter().map(|&node| 1 + ahead.degree(node)).sum::<usize>() > (self.pins + values.len()) / PULL_FROM
        };
        if way == Way::Pull || (way == Way::Auto && is_large()) {
            return pull(behind, ahead.slots(), frontier, values, wants, update);
        }
        let mut arcs = rounds::sparse(ahead, frontier, |from, arcs| ahead.for_each(from, |to| arcs.push([to, from])));
        if ahead.overlap().is_some() {
            sort_by_key(&mut arcs, ahead.slots(), |&[_, from]| from);
        }
        sort_by_key(&mut arcs, values.len(), |&[to, _]| to);
        deliver(&arcs, 0, values, &|from, value: &mut T| wants(value) && update(from, value))
    }
}

fn pull<T: Send>(
    lists: &View<false>,
    sources: usize,
    frontier: &[u32],
    values: &mut [T],
    wants: impl Fn(&T) -> bool + Sync,
    update: impl Fn(u32, &mut T) -> bool + Sync,
) -> Vec<u32> {
    let mut active = vec![0u64; sources.div_ceil(64)];
    frontier.iter().for_each(|&node| active[node as usize / 64] |= 1 << (node % 64));
    let is_active = |from: &&u32| active[**from as usize / 64] >> (**from % 64) & 1 == 1;
    let chunk = |(at, values): (usize, &mut [T])| {
        let mut found = Vec::new();
        for (value, node) in values.iter_mut().zip((at * CHUNK) as u32..).filter(|(value, _)| wants(value)) {
            let mut changed = false;
            let _ = lists.try_runs(node, |run| {
                run.iter().filter(is_active).try_for_each(|&from| {
                    changed |= update(from, value);
                    if wants(value) { Continue(()) } else { Break(()) }
                })
            });
            found.extend(changed.then_some(node));
        }
        found
    };
    concat(map_tasks(values.chunks_mut(CHUNK).enumerate(), chunk))
}

/// Applies arcs, sorted by target, to the values of the nodes from `first` on.
fn deliver<T: Send>(
    arcs: &[[u32; 2]],
    first: u32,
    values: &mut [T],
    update: &(impl Fn(u32, &mut T) -> bool + Sync),
) -> Vec<u32> {
    if arcs.len() > CHUNK {
        let middle = arcs[arcs.len() / 2][0].max(arcs[0][0] + 1);
        let (low, high) = arcs.split_at(arcs.partition_point(|&[to, _]| to < middle));
        if !high.is_empty() {
            let (below, above) = values.split_at_mut((middle - first) as usize);
            let (low, high) = join(|| deliver(low, first, below, update), || deliver(high, middle, above, update));
            return [low, high].concat();
        }
    }
    let changed = |run: &[[u32; 2]]| {
        let value = &mut values[(run[0][0] - first) as usize];
        run.iter().fold(false, |changed, &[_, from]| changed | update(from, value)).then_some(run[0][0])
    };
    arcs.chunk_by(|a, b| a[0] == b[0]).filter_map(changed).collect()
}
