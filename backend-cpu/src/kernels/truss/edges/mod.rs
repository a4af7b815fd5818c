//! Peeling a simple graph by one thread, edge by edge. The triangles come from bit rows if the graph is dense, and
//! otherwise from lists.

mod bit_rows;
mod listed;

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Lists, Monitor, Result};

use self::bit_rows::BitRows;
use self::listed::Listed;
use crate::memory::look_ahead;
use crate::parallel::total;
use crate::simd::Level;
use crate::stores::Incidence;

/// One thread takes this many pins, or triangles in lists, and `n` threads take an n-th: more are theirs to share.
const MOST: usize = 1 << 24;
/// An edge whose triangles have been taken away has this support. So has each slot that is no edge.
const PEELED: u32 = u32::MAX;

/// The triangles of a graph. An edge is named by its hyperedge slot.
trait Triangles {
    /// Takes an edge away, and calls `visit` with the other two edges of its triangles. Some may have been peeled.
    fn remove(&mut self, edge: u32, visit: impl FnMut(u32, u32));

    /// Prefetches for an edge that will be removed soon, in two stages.
    fn prefetch(&self, _edge: u32, _stage: usize) {}
}

/// Returns the levels of all pins, or `None` if the hyperedges are not a simple graph, or are too many.
pub(super) fn decompose(
    store: &Incidence,
    query: TrussQuery,
    simd: Level,
    monitor: &Monitor,
) -> Result<Option<PinLevels>> {
    let most = MOST / rayon::current_num_threads();
    let is_wide = |slot: usize| u64::from(store.members.len(slot as u32) > 2);
    let fits = store.pins <= most && store.pins as u64 <= 2 * query.max_pairs.most;
    if query.min_size > 2 || !fits || total(store.members.slots(), is_wide) > 0 {
        return Ok(None);
    }
    let (all, vertices) = (store.members.read_all(), store.holders.slots());
    let mut supports = Vec::from_iter(all.iter().map(|edge| if edge.len() == 2 { 0 } else { PEELED }));
    let peeled = if BitRows::suits(vertices, store.pins) {
        simd.run(
            #[inline(always)]
            || match BitRows::new(&all, vertices, &mut supports) {
                Some(triangles) => peel(triangles, supports, &all, query, monitor).map(Some),
                None => Ok(None),
            },
        )
    } else {
        let listed = Listed::new(store, &all, &mut supports, most, monitor)?;
        listed.map(|triangles| peel(triangles, supports, &all, query, monitor)).transpose()
    };
    let hyperedges = (0..all.len() as u32).collect();
    Ok(peeled?.map(|(levels, rounds)| PinLevels { hyperedges, row_of: Vec::new(), members: all, levels, rounds }))
}

/// Returns the level and the round of each pin.
#[inline(always)]
fn peel(
    mut triangles: impl Triangles,
    mut supports: Vec<u32>,
    all: &Lists,
    query: TrussQuery,
    monitor: &Monitor,
) -> Result<(Vec<u64>, Vec<u32>)> {
    let (mut levels, mut rounds) = (vec![0; all.items().len()], vec![0; all.items().len()]);
    let mut record = |edge: u32, level: u64, round: usize| {
        let pin = all.offsets()[edge as usize];
        levels[pin..pin + 2].fill(level);
        rounds[pin..pin + 2].fill(round as u32);
    };
    let mut remaining = Vec::from_iter((0..all.len() as u32).filter(|&edge| supports[edge as usize] != PEELED));
    let (mut order, mut done) = (Vec::with_capacity(remaining.len()), 0);
    monitor.begin(remaining.len() as u64);
    while let Some(lowest) = remaining.iter().map(|&edge| supports[edge as usize]).min() {
        // For a single truss, one peeling at k_out − 1 is all.
        let (k, level) = match query.only {
            Some(level) if u64::from(lowest) + 1 >= level => break,
            Some(level) => ((level - 2).min(u64::from(PEELED - 1)) as u32, 0),
            None => (lowest, u64::from(lowest) + 1),
        };
        let first = done;
        order.extend(remaining.iter().filter(|&&edge| supports[edge as usize] <= k));
        while let Some(&edge) = order.get(done) {
            look_ahead::<2>(done, order.len(), 4, |stage, at| triangles.prefetch(order[at], stage));
            (supports[edge as usize], done) = (PEELED, done + 1);
            triangles.remove(
                edge,
                #[inline(always)]
                |one, other| {
                    let (first, second) = (supports[one as usize], supports[other as usize]);
                    let is_whole = (first != PEELED) & (second != PEELED);
                    for (side, support) in [(one, first), (other, second)] {
                        supports[side as usize] = support - u32::from(is_whole);
                        if is_whole & (support == k + 1) {
                            order.push(side);
                        }
                    }
                },
            );
            if done % 4096 == 0 {
                monitor.advance(4096)?;
            }
        }
        order.iter().enumerate().skip(first).for_each(|(round, &edge)| record(edge, level, round));
        remaining.retain(|&edge| supports[edge as usize] != PEELED);
    }
    remaining.into_iter().for_each(|edge| record(edge, query.only.unwrap_or(0), 0));
    Ok((levels, rounds))
}
