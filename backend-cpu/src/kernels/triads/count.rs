//! Vertex triads from scratch. Each vertex triple is counted at the vertex with the lowest degree.

use hypertide_core::backend::TriadSums;
use hypertide_core::{Lists, Monitor, Result};

use super::cover::Cover;
use super::sum;
use crate::kernels::pairs::{Pairs, Tail, pairs_among, prefetch_rows_after};
use crate::memory::Marks;
use crate::parallel::{Pool, inverse, magnitude, order_by, renumbered_lists, total};
use crate::simd::Level;
use crate::stores::Incidence;

#[derive(Default)]
struct Scratch {
    /// For each vertex, its m with the current one, and its place in the current row.
    weights: Marks<u32>,
    places: Marks<u32>,
    cover: Cover,
}

/// Counts the triads from the pairs of the lists that [`by_degree`] returns.
pub(super) fn count(pairs: &Pairs, simd: Level, monitor: &Monitor) -> Result<TriadSums> {
    let cost = |vertex: usize| 10 + 20 * pairs.degree(vertex) as u64 + (pairs.row(vertex as u32).len() as u64).pow(2);
    monitor.begin(total(pairs.vertices(), cost));
    let parts = Pool::default().run(pairs.vertices(), cost, monitor, |scratch: &mut Scratch, vertices| {
        let mut sums = TriadSums::default();
        simd.run(
            #[inline(always)]
            || {
                for vertex in vertices {
                    add_vertex(pairs, vertex as u32, scratch, &mut sums);
                }
            },
        );
        Ok(sums)
    });
    parts.map(sum)
}

/// Returns a number for each vertex, by ascending degree, and the hyperedges in those numbers.
pub(super) fn by_degree(store: &Incidence) -> (Vec<u32>, Lists) {
    let order = order_by(store.holders.slots(), 1024, |at| magnitude(store.holders.len(at as u32) as u64));
    let numbers = inverse(&order, order.len());
    let length = |at: usize| store.members.len(at as u32);
    let members = renumbered_lists(store.members.slots(), length, |at| store.members.iter(at as u32), &numbers);
    (numbers, members)
}

#[inline(always)]
fn add_vertex(pairs: &Pairs, vertex: u32, scratch: &mut Scratch, sums: &mut TriadSums) {
    let (Scratch { weights, places, cover }, row) = (scratch, pairs.row(vertex));
    if row.is_empty() {
        return;
    }
    weights.reset(pairs.vertices(), row.len());
    places.reset(pairs.vertices(), row.len());
    for (pair, place) in row.iter().zip(0..) {
        (weights[pair.other], places[pair.other]) = (pair.m, place);
    }
    for Tail { size, higher: tail, .. } in pairs.tails(vertex) {
        let others: u64 = tail.iter().map(|&other| u64::from(weights[other]) - 1).sum();
        sums.folded += i128::from(others) * (size as i128 - 2);
        sums.inside += i128::from(pairs_among(tail.len()));
        cover.push(tail.iter().map(|&other| places[other]));
    }
    sums.closed += i128::from(cover.take(row.len()));
    let mut triangles = 0;
    for (pair, number) in row.iter().zip(pairs.numbers(vertex)) {
        prefetch_rows_after(&pairs.starts, &pairs.pairs, number);
        // The m of one vertex sum to fewer than 2³² pins.
        let mut products = 0_u64;
        for third in pairs.row(pair.other) {
            let weight = weights[third.other];
            products += u64::from(weight) * u64::from(third.m);
            triangles += u64::from(weight != 0);
        }
        sums.products += i128::from(products) * i128::from(pair.m);
    }
    sums.triangles += i128::from(triangles);
    weights.clear(row.iter().map(|pair| pair.other));
}
