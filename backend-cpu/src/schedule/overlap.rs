//! The overlap graph: for each node, the few of its chunk that share the most neighbours with it.
//!
//! Memory and time are linear in the pins. Through a hub a node meets only the nodes that stand near it
//! in the hub's list, so a heavy neighbour can be missed there; the weights that are kept are exact.

use std::cmp::Reverse;
use std::ops::Range;

use hypertide_core::Lists;
use hypertide_core::backend::{Chains, Overlaps};

use crate::parallel::{CHUNK, concat, joined, map_tasks, ranges};
use crate::simd::Level;

/// For each neighbour that a node keeps: the nodes that are met through one hub, and those met through hubs whose
/// overlap is counted in full.
const WINDOW: usize = 16;
const RECOUNTED: usize = 3;

/// Returns how many slots a chunk has.
pub(super) fn chunk_len(nodes: usize, chains: Chains) -> usize {
    let chunks = if chains.chunks == 0 { rayon::current_num_threads() } else { chains.chunks as usize };
    nodes.div_ceil(chunks).max(1)
}

/// Returns the overlap graph of the nodes that have the lists `own`. `far` is their transpose.
pub(crate) fn heaviest(own: &Lists, far: &Lists, chains: Chains) -> Overlaps {
    let (len, simd, kept) = (chunk_len(own.len(), chains), Level::default(), chains.kept as usize);
    let part = |nodes: Range<usize>| {
        let (mut lists, mut weights, mut counts, mut met) = (Lists::default(), Vec::new(), vec![0; len], Vec::new());
        let mut best: Vec<(Reverse<u32>, u32)> = Vec::new();
        for node in nodes {
            let chunk = node / len * len..(node / len + 1) * len;
            let mut hubs = 0;
            for &shared in own[node].iter().filter(|_| own[node].len() >= chains.min_weight as usize) {
                let (others, is_cut) = window(&far[shared as usize], node as u32, &chunk, WINDOW * kept);
                hubs += u32::from(is_cut);
                for &other in others {
                    let count = &mut counts[other as usize - chunk.start];
                    met.extend((*count == 0).then_some(other));
                    *count += 1;
                }
            }
            best.clear();
            for other in met.drain(..) {
                let count: u32 = std::mem::take(&mut counts[other as usize - chunk.start]);
                if count + hubs >= chains.min_weight && other as usize != node {
                    best.push((Reverse(count), other));
                }
            }
            if hubs > 0 {
                keep_first(&mut best, RECOUNTED * kept);
                for (weight, other) in &mut best {
                    weight.0 = simd.for_each_common(&own[node], &own[*other as usize], drop) as u32;
                }
                best.retain(|(weight, _)| weight.0 >= chains.min_weight);
            }
            keep_first(&mut best, kept);
            best.sort_unstable();
            lists.push(best.iter().map(|&(_, other)| other));
            weights.extend(best.iter().map(|(weight, _)| weight.0));
        }
        (lists, weights)
    };
    let (lists, weights) = map_tasks(ranges(own.len(), CHUNK), part).into_iter().unzip();
    Overlaps { lists: joined(lists), weights: concat(weights) }
}

/// Returns the part of a list that `node` meets, and whether that leaves some of its chunk out.
#[inline]
fn window<'a>(mut list: &'a [u32], node: u32, chunk: &Range<usize>, most: usize) -> (&'a [u32], bool) {
    if (list[0] as usize) < chunk.start || list[list.len() - 1] as usize >= chunk.end {
        let before = |slot: usize| list.partition_point(|&other| (other as usize) < slot);
        list = &list[before(chunk.start)..before(chunk.end)];
    }
    if list.len() <= most {
        return (list, false);
    }
    let start = list.partition_point(|&other| other < node).saturating_sub(most / 2).min(list.len() - most);
    (&list[start..start + most], true)
}

fn keep_first<T: Ord>(items: &mut Vec<T>, count: usize) {
    if items.len() > count {
        items.select_nth_unstable(count);
        items.truncate(count);
    }
}
