//! The count from scratch: the graph of pairs first, and then corrections around the triples and the quadruples.

use hypertide_cpu::toolkit::{Pool, total};

use super::fourths::Fourths;
use super::graphlets;
use super::shapes::{Census, QUAD, TRIPLES, bit};
use super::small_sets::{Index, Sorted};
use crate::{Cpu, Monitor, Result};

const ABC: usize = bit(&[0, 1, 2]);

/// Returns the census, and the index that it was taken on. At order 3 that lists the triples only if it is `kept`.
pub(super) fn count(sets: &Sorted, order: usize, kept: bool, cpu: Cpu, monitor: &Monitor) -> Result<(Census, Index)> {
    let mut index = Index::of_pairs(sets);
    let inner_pairs = index.inner_pairs(&sets.triples);
    if order == 4 || kept {
        index.add_triples(&sets.triples, &inner_pairs);
    }
    if order == 3 {
        let mut census = graphlets::of_order_3(&index.pairs, cpu, monitor)?;
        inner_pairs.iter().for_each(|&mask| census.extend(mask.into(), ABC, 1));
        return Ok((census, index));
    }
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|part| monitor.part(part, 4));
    let mut census = graphlets::of_order_4(&index.pairs, cpu, [&first, &second])?;
    let around = around_triples(&index, &sets.triples, &inner_pairs, &third)?;
    for (&mask, &visits) in around.shapes.masks.iter().zip(&around.by_id[1..]).filter(|(_, visits)| **visits != 0) {
        // Each of its triples has visited such a set of four, and the graphlets have it under its pairs alone.
        census.extend(mask, mask & TRIPLES, visits / i128::from((mask & TRIPLES).count_ones()));
    }
    fourth.begin(300 * sets.quads.len() as u64);
    let of_quads = |_: &mut (), part: std::ops::Range<usize>| {
        let mut census = Census::new(4);
        sets.quads[part].iter().for_each(|&quad| census.extend(index.mask_within(quad), QUAD, 1));
        Ok(census)
    };
    Pool::default().run(sets.quads.len(), |_| 300, &fourth, of_quads)?.iter().for_each(|part| census.merge(part));
    Ok((census, index))
}

/// Counts each triple with each fourth vertex, under the shape of their pairs and triples.
fn around_triples(index: &Index, triples: &[[u32; 3]], inner_pairs: &[u8], monitor: &Monitor) -> Result<Census> {
    let length = |vertex: u32| (index.pairs.len_of(vertex) + index.triples.len_of(vertex)) as u64;
    let cost = |at: usize| 40 + 3 * length(triples[at][2]);
    monitor.begin(total(triples.len(), cost));
    let parts = Pool::default().run(triples.len(), cost, monitor, |fourths: &mut Fourths, part| {
        let (mut sizes, mut at) = ([[0; 64]; 8], part.start);
        for of_a in triples[part].chunk_by(|one, other| one[0] == other[0]) {
            fourths.enter_a(index, of_a[0][0]);
            for of_b in of_a.chunk_by(|one, other| one[1] == other[1]) {
                let [a, b, _] = of_b[0];
                fourths.enter_b(index, [a, b]);
                for &triple in of_b {
                    let mask = usize::from(inner_pairs[at]);
                    fourths.count(index, triple, mask, &mut sizes[mask]);
                    at += 1;
                }
                fourths.leave_b(index, b);
            }
            fourths.leave_a(index, of_a[0][0]);
        }
        let mut census = Census::new(4);
        for (mask, sizes) in sizes.iter().enumerate() {
            sizes.iter().enumerate().for_each(|(class, &size)| census.add(mask | ABC | class << 4, size.into()));
        }
        Ok(census)
    })?;
    let mut census = Census::new(4);
    parts.iter().for_each(|part| census.merge(part));
    Ok(census)
}
