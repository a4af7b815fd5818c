//! The loops of a round: over a sparse frontier, over the nodes that bits select, or over all nodes.

use rayon::prelude::*;

use super::Adjacency;
use crate::parallel::{CHUNK, emit_chunks};

/// Visits the nodes of a frontier, whose lists are asked for ahead of time, and returns all that the
/// visits append, in order.
#[inline]
pub(crate) fn sparse<A: Adjacency, T: Copy + Send>(
    lists: &A,
    frontier: &[u32],
    visit: impl Fn(u32, &mut Vec<T>) + Sync,
) -> Vec<T> {
    emit_chunks(frontier.len(), |part, out| lists.visit_ahead(&frontier[part], |node| visit(node, out)))
}

/// The nodes below `nodes` that pass a test, among those whose bit is set; `word(i)` has those from `64 i` on.
#[inline]
pub(crate) fn select(nodes: usize, word: impl Fn(usize) -> u64 + Sync, test: impl Fn(u32) -> bool + Sync) -> Vec<u32> {
    emit_chunks(nodes, |part, found| {
        for first in part.clone().step_by(64) {
            let mut bits = word(first / 64) & u64::MAX >> (first + 64).saturating_sub(part.end);
            while bits != 0 {
                let node = first as u32 + bits.trailing_zeros();
                bits &= bits - 1;
                if test(node) {
                    found.push(node);
                }
            }
        }
    })
}

/// Visits each node's value, and sums the answers in an order that does not depend on the threads.
#[inline]
pub(crate) fn dense<T: Send>(values: &mut [T], visit: impl Fn(usize, &mut T) -> f64 + Sync) -> f64 {
    let chunk = |(at, values): (usize, &mut [T])| -> f64 {
        values.iter_mut().zip(at * CHUNK..).map(|(value, node)| visit(node, value)).sum()
    };
    values.par_chunks_mut(CHUNK).enumerate().map(chunk).collect::<Vec<_>>().iter().sum()
}
