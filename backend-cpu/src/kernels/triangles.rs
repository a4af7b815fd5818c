//! A graph's triangles.
//!
//! A count keeps each edge only at its end of lower degree, so that no list is longer than the square
//! root of twice the edges, and then finds each triangle once, in the intersection of two such lists.

use hypertide_core::backend::{Neighbours, TriangleKernels};
use hypertide_core::{Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use crate::memory::prefetch;
use crate::parallel::sync::{AtomicU64, Relaxed};
use crate::parallel::{CHUNK, Pool, joined, map_indices, map_tasks, try_tasks};
use crate::simd::Level;
use crate::stores::{Adjacency, Edges, Sides, on_sides};

/// The number of changed edges in one task.
const PAIRS: usize = 256;

impl TriangleKernels for Edges {
    fn triangles(&self, monitor: &Monitor) -> Result<Vec<u64>> {
        count(&on_sides!(&self.family, graph => upward(graph)), self.simd, monitor)
    }

    fn triangles_on(&self, pairs: &[[u32; 2]], monitor: &Monitor) -> Result<Vec<(u32, u64)>> {
        monitor.begin(pairs.len() as u64);
        let task = |part: &[[u32; 2]]| {
            monitor.advance(part.len() as u64)?;
            Ok(on_sides!(&self.family, graph => count_on(graph, part, pairs, self.simd)))
        };
        Ok(try_tasks(pairs.chunks(PAIRS), task)?.concat())
    }
}

impl<A: Adjacency> Sides<A> {
    /// Returns the number of neighbours; one that is joined both ways counts twice.
    fn reach(&self, vertex: u32) -> usize {
        self.out.degree(vertex) + self.into.as_ref().map_or(0, |into| into.degree(vertex))
    }

    fn joined(&self, a: u32, b: u32) -> bool {
        self.out.find(a, b).is_some() || self.into.as_ref().is_some_and(|into| into.find(a, b).is_some())
    }

    /// Appends the neighbours in either direction, ascending.
    #[inline]
    fn append_around(&self, vertex: u32, list: &mut Vec<u32>) {
        let Some(into) = &self.into else {
            return self.out.append_sorted(vertex, list);
        };
        let mut both = Vec::new();
        [&self.out, into].iter().for_each(|lists| lists.for_each_run(vertex, |run| both.extend_from_slice(run)));
        both.sort();
        both.dedup();
        list.append(&mut both);
    }
}

/// Returns each vertex's neighbours of higher degree, with ties broken by slot.
fn upward<A: Adjacency>(graph: &Sides<A>) -> Neighbours {
    let slots = graph.into.as_ref().unwrap_or(&graph.out).slots();
    // A degree in one byte, exact up to 127 and then in steps of a quarter at most, stays in the cache.
    let coarse = |degree: usize| match degree.checked_ilog2() {
        Some(log @ 7..) => (128 + 4 * (log - 7) as usize + (degree >> (log - 2) & 3)) as u8,
        _ => degree as u8,
    };
    let degrees = map_indices(slots, |vertex| coarse(graph.reach(vertex as u32)));
    let rank = |vertex: u32| u64::from(degrees[vertex as usize]) << 32 | u64::from(vertex);
    let part = |chunk: usize| {
        let (mut ends, mut items) = (vec![0], Vec::new());
        for vertex in (chunk * CHUNK) as u32..slots.min((chunk + 1) * CHUNK) as u32 {
            let (start, own) = (items.len(), rank(vertex));
            graph.append_around(vertex, &mut items);
            let mut end = start;
            for at in start..items.len() {
                let other = items[at];
                items[end] = other;
                end += usize::from(rank(other) > own);
            }
            items.truncate(end);
            ends.push(end);
        }
        Lists::from_parts(ends, items).expect("the offsets follow the items")
    };
    Neighbours { lists: joined(map_tasks(0..slots.div_ceil(CHUNK), part)), weights: Vec::new() }
}

fn count(upward: &Neighbours, simd: Level, monitor: &Monitor) -> Result<Vec<u64>> {
    let (slots, offsets, items) = (upward.slots(), upward.lists.offsets(), upward.lists.items());
    let counts = map_indices(slots, |_| AtomicU64::new(0));
    let cost = |vertex: usize| 5 + 80 * (offsets[vertex + 1] - offsets[vertex]) as u64;
    monitor.begin(5 * slots as u64 + 80 * items.len() as u64);
    Pool::default().run(slots, cost, monitor, |corners: &mut Vec<u32>, vertices| {
        for vertex in vertices {
            // Both other corners are in this list, so they are counted by their place in it.
            let list = &upward.lists[vertex];
            corners.resize(corners.len().max(list.len()), 0);
            let mut total = 0;
            for (place, &second) in list.iter().enumerate() {
                prefetch_lists_after(upward, offsets[vertex] + place);
                let found = simd.for_each_common(list, &upward.lists[second as usize], |third| corners[third] += 1);
                corners[place] += found as u32;
                total += found as u64;
            }
            if total > 0 {
                counts[vertex].fetch_add(total, Relaxed);
                for (&corner, count) in list.iter().zip(corners.iter_mut()).filter(|(_, count)| **count > 0) {
                    counts[corner as usize].fetch_add(std::mem::take(count).into(), Relaxed);
                }
            }
        }
        Ok(())
    })?;
    Ok(counts.into_iter().map(AtomicU64::into_inner).collect())
}

/// Prefetches the lists of the vertices that come soon after item `at` of all lists.
#[inline(always)]
fn prefetch_lists_after(upward: &Neighbours, at: usize) {
    const AHEAD: usize = 12;
    let items = upward.lists.items();
    if let Some(&later) = items.get(at + 2 * AHEAD) {
        prefetch(upward.lists.offsets(), later as usize);
        upward.prefetch_list(items[at + AHEAD]);
    }
}

/// Returns the triangles on `part` of the `changed` pairs. One with several changed sides goes to the lowest.
fn count_on<A: Adjacency>(graph: &Sides<A>, part: &[[u32; 2]], changed: &[[u32; 2]], simd: Level) -> Vec<(u32, u64)> {
    /// Past this ratio of degrees, searching the long list beats copying it.
    const LOPSIDED: usize = 64;
    let slots = graph.into.as_ref().unwrap_or(&graph.out).slots();
    let part: Vec<[u32; 2]> = part.iter().copied().filter(|pair| (pair[1] as usize) < slots).collect();
    let mut counts = FxHashMap::<u32, u64>::default();
    let (mut short, mut long, mut first) = (Vec::new(), Vec::new(), None);
    graph.out.visit_prefetching(part.as_flattened(), |end| {
        let Some(other) = first.take() else { return first = Some(end) };
        let pair = [other, end];
        let [a, b] = pair.map(|end| (graph.reach(end), end));
        let ((few, low), (many, high)) = (a.min(b), a.max(b));
        short.clear();
        graph.append_around(low, &mut short);
        if short.binary_search(&high).is_err() {
            return;
        }
        let mut found = 0;
        let mut close = |third: u32| {
            let earlier = |&end: &u32| {
                let side = [end.min(third), end.max(third)];
                side < pair && changed.binary_search(&side).is_ok()
            };
            if !pair.iter().any(earlier) {
                *counts.entry(third).or_default() += 1;
                found += 1;
            }
        };
        if many > LOPSIDED * few {
            short.iter().filter(|&&third| graph.joined(high, third)).for_each(|&third| close(third));
        } else {
            long.clear();
            graph.append_around(high, &mut long);
            simd.for_each_common(&short, &long, |place| close(short[place]));
        }
        if found > 0 {
            pair.iter().for_each(|&end| *counts.entry(end).or_default() += found);
        }
    });
    counts.into_iter().collect()
}
