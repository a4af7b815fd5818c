//! What a change does to the row of each vertex.

use hypertide_core::{Error, Lists, Monitor, Result};

use super::table::{Edit, Entry, Table};
use super::{Pair, pairs_among};
use crate::memory::{look_ahead, prefetch};
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::parallel::{Pool, emit_chunks, map_indices, sort_by_key, total};

/// A pin of a hyperedge of the change, as it was or as it is `after`.
#[derive(Clone, Copy)]
struct Pin {
    vertex: u32,
    hyperedge: u32,
    after: bool,
}

/// Returns the edits by ascending vertices, in parts, each with its difference in type 2. `numbers` has the vertex of
/// each slot.
pub(super) fn edits(
    [before, after]: [&Lists; 2],
    numbers: &[u32],
    rows: &Table,
    max_pairs: u64,
    monitor: &Monitor,
) -> Result<Vec<(Vec<Edit>, i128)>> {
    if total(after.len(), |at| u64::from(pairs_among(after[at].len()) > max_pairs)) > 0 {
        return Err(Error::OverPairLimit);
    }
    let number = |slot: u32| numbers.get(slot as usize).copied().unwrap_or(slot);
    let numbered =
        [before, after].map(|lists| lists.with_items(map_indices(lists.items().len(), |at| number(lists.items()[at]))));
    let vertices = |hyperedge: u32, is_after: bool| &numbered[usize::from(is_after)][hyperedge as usize];
    let others = |pin: Pin| vertices(pin.hyperedge, pin.after);
    let mut pins = emit_chunks(after.len(), |part, pins| {
        for (hyperedge, after) in part.flat_map(|at| [(at as u32, false), (at as u32, true)]) {
            let vertices = Some(vertices(hyperedge, after)).filter(|vertices| vertices.len() > 1).unwrap_or_default();
            pins.extend(vertices.iter().map(|&vertex| Pin { vertex, hyperedge, after }));
        }
    });
    let end = pins.iter().map(|pin| pin.vertex as usize + 1).max().unwrap_or(0);
    sort_by_key(&mut pins, end, |pin| pin.vertex);
    let groups = Vec::from_iter(pins.chunk_by(|a, b| a.vertex == b.vertex));
    let cost = |at: usize| groups[at].iter().map(|&pin| 60 * others(pin).len() as u64).sum();
    let found = AtomicU64::new(0);
    Pool::default().run(groups.len(), cost, monitor, |steps: &mut Vec<(u32, i32)>, range| {
        let (mut edits, mut folded) = (Vec::new(), 0);
        for at in range {
            look_ahead::<2>(at, groups.len(), 3, |stage, at| {
                let pin = groups[at][0];
                rows.prefetch(pin.vertex, stage == 1);
                if stage == 1 {
                    rows.prefetch_thirds(pin.vertex);
                    prefetch(others(pin), 0);
                }
            });
            let vertex = groups[at][0].vertex;
            steps.clear();
            for &pin in groups[at] {
                let size = if pin.after { others(pin).len() as i32 } else { -(others(pin).len() as i32) };
                steps.extend(others(pin).iter().filter(|&&other| other != vertex).map(|&other| (other, size)));
            }
            steps.sort_unstable_by_key(|&(other, _)| other);
            folded += edit_row(vertex, rows, steps, &mut edits);
        }
        // Those that were there are within the limit, so past twice the limit the new ones are not.
        if (found.fetch_add(edits.len() as u64, Relaxed) + edits.len() as u64) / 4 > max_pairs {
            return Err(Error::OverPairLimit);
        }
        Ok((edits, folded))
    })
}

/// Adds the edits of one row, and returns its difference in type 2. Each of the ascending `steps` is another vertex
/// in a hyperedge of the change, with that one's size: negative if it goes.
fn edit_row(vertex: u32, rows: &Table, steps: &[(u32, i32)], edits: &mut Vec<Edit>) -> i128 {
    let mut folded = 0;
    for steps in steps.chunk_by(|a, b| a.0 == b.0) {
        let (other, sizes) = (steps[0].0, steps.iter().map(|&(_, size)| i64::from(size)));
        let m: i64 = sizes.clone().map(i64::signum).sum();
        let thirds = sizes.sum::<i64>() - 2 * m;
        if (m, thirds) == (0, 0) {
            continue;
        }
        let place = rows.place(vertex, other);
        let old = rows.entry(vertex, place);
        let (m, thirds) = ((i64::from(old.pair.m) + m) as u32, (i64::from(old.thirds) + thirds) as u32);
        let term = |m: u32, thirds: u32| (i128::from(m) - 1) * i128::from(thirds) * i128::from(vertex < other);
        folded += term(m, thirds) - term(old.pair.m, old.thirds);
        edits.push(Edit { vertex, entry: Entry { pair: Pair { other, m }, thirds }, old_m: old.pair.m, place });
    }
    folded
}
