//! Peeling on one thread, for a store that is small or mostly repeats: on its distinct sets, and with eight triangles
//! at a time. `../README.md` has the method, under "Peeling in blocks".

mod matrix;
mod peel;
mod triangles;

use std::cmp::Reverse;

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Lists, Monitor, Result};

use self::matrix::Pattern;
use self::peel::{Peeler, Sets};
use crate::kernels::pairs::pairs_among;
use crate::parallel::total;
use crate::simd::{Level, Portable};
use crate::stores::{Group, Incidence, Multiset};

/// One thread takes this many pin pairs of distinct sets, and `n` threads take an n-th of it: more are theirs to share.
const MOST_PIN_PAIRS: u64 = 1 << 22;
/// So many pin pairs are peeled before threads could be of much help.
const FEW_PIN_PAIRS: u64 = 1 << 18;
/// A graph of more edges is left to the staged peeler, whose cost to set up then no longer matters.
const MOST_EDGES: u64 = 1 << 14;

/// Returns false if the hyperedges of three or more vertices alone make the matrix too sparse. That spares the search for
/// distinct sets and for lone pairs, which one thread does.
pub(super) fn may_suit(store: &Incidence, query: TrussQuery) -> bool {
    let size = |slot: usize| store.members.len(slot as u32);
    let pin_pairs = total(store.members.slots(), |slot| pairs_among(size(slot)));
    if is_dense(store.holders.slots(), pin_pairs) {
        return true;
    }
    let is_peeled = |slot: u32| size(slot as usize) as u64 >= query.min_size.max(3);
    let inside = total(store.holders.slots(), |vertex| store.holders.iter(vertex as u32).any(is_peeled).into());
    is_dense(inside as usize, pin_pairs)
}

/// Returns whether a matrix of this many vertices is worth its memory.
fn is_dense(vertices: usize, pin_pairs: u64) -> bool {
    vertices < usize::from(u16::MAX)
        && Pattern::size(vertices) as u64 <= pin_pairs.saturating_mul(8).saturating_add(512)
}

/// Returns the levels of all pins, or `None` if the other peeler suits this hypergraph better.
pub(super) fn decompose(
    (multiset, vertices): (&Multiset, usize),
    query: TrussQuery,
    simd: Level,
    monitor: &Monitor,
) -> Result<Option<PinLevels>> {
    let large = multiset.groups().filter(|group| group.size as u64 >= query.min_size);
    let pin_pairs = |sets: fn(&Group) -> u64| {
        large.clone().fold(0, |sum: u64, group| sum.saturating_add(pairs_among(group.size).saturating_mul(sets(group))))
    };
    let with_repeats = pin_pairs(|group| group.counts.iter().copied().map(u64::from).sum());
    let pin_pairs = pin_pairs(|group| group.counts.len() as u64);
    if pin_pairs > FEW_PIN_PAIRS.max(MOST_PIN_PAIRS / rayon::current_num_threads() as u64).min(query.max_pairs.most) {
        return Ok(None);
    }
    // A graph with few repeats has nothing to merge, and few of the eight triangles of a block are there.
    let is_graph = large.clone().all(|group| group.size <= 2 || group.counts.is_empty());
    if is_graph && pin_pairs > MOST_EDGES && with_repeats < 2 * pin_pairs {
        return Ok(None);
    }
    // A set of two that is in no triangle has no support, and the trussness 0. In sparse data most are such.
    let is_sparse = pin_pairs < 4 * vertices as u64;
    let is_lone = if is_sparse { triangles::lone_pairs(large.clone(), vertices) } else { Vec::new() };
    let is_peeled = |group: &Group, at: usize| group.size > 2 || is_lone.get(at) != Some(&true);
    let Some((numbers, inside)) = number(large, is_peeled, vertices, pin_pairs) else { return Ok(None) };

    let unsupported = u64::from(query.only.is_none_or(|level| level == 1));
    let (mut offsets, mut items, mut levels, mut sets) = (vec![0], Vec::new(), Vec::new(), Sets::default());
    for group in multiset.groups() {
        let is_large = group.size as u64 >= query.min_size;
        for (at, (set, count)) in group.sets().enumerate().take_while(|_| is_large) {
            if is_peeled(group, at) {
                sets.push(set.iter().map(|&vertex| numbers[vertex as usize]), count, items.len() + at * group.size);
            }
        }
        offsets.extend((1..=group.counts.len()).map(|count| items.len() + count * group.size));
        items.extend_from_slice(&group.members);
        levels.resize(items.len(), if is_large { unsupported } else { 0 });
    }
    // The slots without vertices share a last row.
    offsets.push(items.len());
    let members = Lists::from_parts(offsets, items).expect("the offsets ascend");
    let rounds = vec![0; levels.len()];
    let mut found = PinLevels { hyperedges: Vec::new(), row_of: multiset.indices(), members, levels, rounds };
    found.hyperedges.extend(0..found.row_of.len() as u32);
    let is_done = match simd.lanes() {
        Some(lanes) => simd.run(
            #[inline(always)]
            || Peeler::run(lanes, sets, inside, query, &mut found, monitor),
        ),
        None => Peeler::run(Portable::<32>, sets, inside, query, &mut found, monitor),
    };
    Ok(is_done?.then_some(found))
}

/// Numbers the vertices of the sets that are peeled, those with the most pin pairs first, so that the hubs share few
/// blocks. Returns the numbers and how many they are, or `None` if the matrix would be too sparse.
fn number<'a>(
    groups: impl Iterator<Item = &'a Group>,
    is_peeled: impl Fn(&Group, usize) -> bool,
    vertices: usize,
    pin_pairs: u64,
) -> Option<(Vec<u16>, usize)> {
    let mut partners = vec![0; vertices];
    for group in groups {
        for (at, (set, _)) in group.sets().enumerate() {
            let more = u32::from(is_peeled(group, at)) * (group.size as u32 - 1);
            set.iter().for_each(|&vertex| partners[vertex as usize] += more);
        }
    }
    let mut order = Vec::from_iter((0..vertices as u32).filter(|&vertex| partners[vertex as usize] > 0));
    if !is_dense(order.len(), pin_pairs) {
        return None;
    }
    order.sort_unstable_by_key(|&vertex| Reverse(partners[vertex as usize]));
    let mut numbers = vec![0; vertices];
    order.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
    Some((numbers, order.len()))
}
