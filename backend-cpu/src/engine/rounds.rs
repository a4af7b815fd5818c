//! The loops of a round: over a sparse frontier, over the nodes that bits select, or over all nodes.
//!
//! Where the lists have an overlap graph, each loop first generates chains and then follows them.

use std::borrow::Cow;

use crate::parallel::{CHUNK, emit_chunks, emit_chunks_of, map_tasks};
use crate::schedule::OverlapGraph;
use crate::schedule::trace::{Event, Touch};
use crate::simd::ones;
use crate::stores::Adjacency;

/// Visits the nodes of a frontier, prefetching their lists, and returns all that the visits append. The order is that
/// of the frontier unless chains or a trace need another.
#[inline]
pub(crate) fn sparse<A: Adjacency, T: Copy + Send + Sync>(
    lists: &A,
    frontier: &[u32],
    visit: impl Fn(u32, &mut Vec<T>) + Sync,
) -> Vec<T> {
    sparse_in_chunks(lists, frontier, CHUNK, visit)
}

/// Works as [`sparse`] does, with this many nodes in a task.
#[inline]
pub(crate) fn sparse_in_chunks<A: Adjacency, T: Copy + Send + Sync>(
    lists: &A,
    frontier: &[u32],
    chunk: usize,
    visit: impl Fn(u32, &mut Vec<T>) + Sync,
) -> Vec<T> {
    lists.trace(Event::Begin { nodes: lists.slots(), whole: false });
    let mut order = Cow::Borrowed(frontier);
    if let Some(overlap) = lists.overlap() {
        order = chain_order(lists, overlap, frontier).into();
    } else if A::TRACED {
        order.to_mut().sort_unstable();
    }
    let emitted = emit_chunks_of(order.len(), chunk, |part, out| {
        lists.visit_prefetching(&order[part], |node| {
            lists.trace(Event::Visit(node));
            visit(node, out);
        });
    });
    lists.trace(Event::End);
    emitted
}

/// Returns the active nodes in the order of their chains. All rounds over one type of lists share one copy of this.
#[inline(never)]
fn chain_order<A: Adjacency>(lists: &A, overlap: &OverlapGraph, active: &[u32]) -> Vec<u32> {
    overlap.order(active, |event| lists.trace(event))
}

/// Sorts a large frontier of nodes below `nodes` and drops its repeats, so that its lists are read in the
/// order of memory. A small one is not worth that.
pub(crate) fn sort_if_large(frontier: &mut Vec<u32>, nodes: usize) {
    if frontier.len() > CHUNK.max(nodes / 256) {
        let mut bits = vec![0u64; nodes.div_ceil(64)];
        frontier.iter().for_each(|&node| bits[node as usize / 64] |= 1 << (node % 64));
        *frontier = among(nodes, |word| bits[word], |_| true);
    }
}

/// Returns the nodes that pass a test, among those whose bit is set; `word(i)` has those from `64 i` on.
#[inline]
pub(crate) fn select<A: Adjacency>(
    lists: &A,
    word: impl Fn(usize) -> u64 + Sync,
    test: impl Fn(u32) -> bool + Sync,
) -> Vec<u32> {
    if A::TRACED || lists.overlap().is_some() {
        return sparse(lists, &among(lists.slots(), word, |_| true), |node, found| {
            found.extend(test(node).then_some(node))
        });
    }
    among(lists.slots(), word, test)
}

#[inline]
fn among(nodes: usize, word: impl Fn(usize) -> u64 + Sync, test: impl Fn(u32) -> bool + Sync) -> Vec<u32> {
    emit_chunks(nodes, |part, found| {
        for first in part.clone().step_by(64) {
            let bits = word(first / 64) & u64::MAX >> (first + 64).saturating_sub(part.end);
            for node in ones(bits).map(|place| (first + place) as u32) {
                if test(node) {
                    found.push(node);
                }
            }
        }
    })
}

/// Visits each node with its value, and sums the answers.
#[inline]
pub(crate) fn dense<A: Adjacency, T: Send>(
    lists: &A,
    values: &mut [T],
    visit: impl Fn(usize, &mut T) -> f64 + Sync,
) -> f64 {
    visit_all(lists, lists.overlap(), values, visit)
}

/// Works as [`dense`] does, and also gives each visit the sum of `terms` over the node's list. A trace gets the
/// accesses that `trace_own` reports before those of the sum.
#[inline]
pub(crate) fn dense_sums<A: Adjacency, T: Send>(
    lists: &A,
    terms: &[f64],
    values: &mut [T],
    trace_own: impl Fn(usize) + Sync,
    visit: impl Fn(usize, &mut T, f64) -> f64 + Sync,
) -> f64 {
    if !A::SWEEPS {
        return dense(lists, values, |node, value| {
            trace_own(node);
            visit(node, value, lists.gather(node as u32, terms, true))
        });
    }
    let answers = map_tasks(values.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)), |(values, first)| {
        let sums = &mut [0.0; CHUNK][..values.len()];
        lists.gather_from(first, terms, sums);
        values
            .iter_mut()
            .zip(sums)
            .zip(first..)
            .fold(0.0, |total, ((value, sum), node)| total + visit(node, value, *sum))
    });
    answers.iter().sum()
}

/// Works as [`dense`] does, along the chains of `overlap` or else in the order of the slots. In that order, the sum
/// does not depend on the threads. One loop serves both orders: a `visit` that is called from two places is not
/// inlined.
#[inline(always)]
pub(crate) fn visit_all<A: Adjacency, T: Send>(
    lists: &A,
    overlap: Option<&OverlapGraph>,
    values: &mut [T],
    visit: impl Fn(usize, &mut T) -> f64 + Sync,
) -> f64 {
    lists.trace(Event::Begin { nodes: values.len(), whole: true });
    let base = values.as_ptr().addr();
    let order = overlap.map(|overlap| match A::TRACED {
        // The simulator must see the chains generated in every round.
        true => chain_order(lists, overlap, &Vec::from_iter(0..values.len() as u32)).into(),
        false => overlap.whole_order(values.len()),
    });
    let len = overlap.map_or(CHUNK, |overlap| overlap.chunk_len);
    let sums = map_tasks(values.chunks_mut(len).zip((0..).step_by(len)), |(values, first)| {
        let (order, mut sum) = (order.as_ref().map(|order| &order[first..][..values.len()]), 0.0);
        for at in 0..values.len() {
            let node = order.map_or(first + at, |order| {
                lists.prefetch_after(order, at);
                order[at] as usize
            });
            lists.trace(Event::Visit(node as u32));
            sum += visit(node, &mut values[node - first]);
            if size_of::<T>() > 0 {
                lists.touch_at(Touch::WriteOwn, base, node * size_of::<T>());
            }
        }
        sum
    });
    lists.trace(Event::End);
    sums.iter().sum()
}

/// Visits each node.
#[inline]
pub(crate) fn every<A: Adjacency>(lists: &A, visit: impl Fn(u32) + Sync) {
    dense(lists, &mut vec![(); lists.slots()], |node, ()| {
        visit(node as u32);
        0.0
    });
}

/// Changes the values of some nodes, on one thread.
#[inline]
pub(crate) fn store<A: Adjacency, T, U>(
    lists: &A,
    values: &mut [T],
    changes: impl Iterator<Item = (u32, U)>,
    mut change: impl FnMut(&mut T, U),
) {
    lists.trace(Event::Begin { nodes: values.len(), whole: false });
    for (node, with) in changes {
        lists.trace(Event::Visit(node));
        lists.touch(Touch::WriteOwn, values, node as usize);
        change(&mut values[node as usize], with);
    }
    lists.trace(Event::End);
}
