//! Closed triples at a narrow anchor, in time about linear in its partners: for hubs, where bit rows
//! would be long and nearly empty.
//!
//! The anchor is C. A histogram of traces gives the patterns of all pairs of partners as if no two met
//! outside. Inclusion–exclusion over the outside subsets that partners share, each with a histogram of its
//! own, then moves the pairs that do meet.

use hypertide_core::venn::{A, AB, ABC, B, BC, C, CA, Census};
use rustc_hash::FxHashMap;

use super::neighbours::Neighbours;
use crate::kernels::splitter::Splitter;

/// A partner that holds the current subset, with its later outside vertices.
#[derive(Clone, Copy, Debug, Default)]
struct Item {
    at: u32,
    end: u32,
    /// The number of its trace.
    class: u32,
    /// Whether it has no earlier outside vertex that the subset lacks.
    whole: bool,
}

#[derive(Debug, Default)]
pub(super) struct Histograms {
    classes: FxHashMap<u64, u32>,
    traces: Vec<u64>,
    /// For each class, how many in the current group have more outside than the subset, and how many no more.
    counts: Vec<[i64; 2]>,
    present: Vec<u32>,
    splitter: Splitter<Item>,
}

/// Pairs of partners by the pattern of their traces.
struct PairCounts<'a> {
    neighbours: &'a Neighbours,
    full: u64,
    /// The pairs that meet outside.
    meet: [i64; 128],
    /// The pairs of `meet` in which A's outside lies in B's, which is larger.
    nested: [i64; 128],
    /// The pairs of `meet` whose outsides are equal.
    equal: [i64; 128],
    /// The nanoseconds that are left.
    budget: i64,
}

/// Returns the regions of the pattern that lie in the anchor C, from the masks of the traces of A and B and that of C.
#[inline]
pub(super) fn inside(a: u64, b: u64, full: u64) -> usize {
    let region = |bits: u64, region: u8| if bits != 0 { region } else { 0 };
    (region(a & b, ABC) | region(a & !b, CA) | region(b & !a, BC) | region(full ^ (a | b), C)).into()
}

impl Histograms {
    /// Adds the closed triples, unless that takes over `budget` nanoseconds. Returns whether it did.
    pub(super) fn count(&mut self, neighbours: &Neighbours, budget: u64, census: &mut Census) -> bool {
        if neighbours.outside.len() >= 1 << 31 {
            return false;
        }
        self.classify(neighbours);
        let (full, budget) = (u64::MAX >> (64 - neighbours.size), budget.min(1 << 62) as i64);
        let mut sums = PairCounts { neighbours, full, meet: [0; 128], nested: [0; 128], equal: [0; 128], budget };
        sums.budget -= 2 * (self.traces.len() as i64).pow(2);
        let groups = self.splitter.split();
        let mut apart = [0; 128];
        if sums.budget >= 0 {
            for (k, (&a, &[a_out, a_in])) in self.traces.iter().zip(&self.counts).enumerate() {
                apart[inside(a, a, full) | usize::from(A | B)] += a_out * (a_out - 1) / 2;
                apart[inside(a, a, full) | usize::from(A)] += a_out * a_in;
                for (&b, &[b_out, b_in]) in self.traces[..k].iter().zip(&self.counts) {
                    let pattern = inside(a, b, full);
                    apart[pattern | usize::from(A | B)] += a_out * b_out;
                    apart[pattern | usize::from(A)] += a_out * b_in;
                    apart[pattern | usize::from(B)] += a_in * b_out;
                    apart[pattern] += a_in * b_in;
                }
            }
            self.counts.fill([0, 0]);
            groups.for_each(|group| self.visit(group, 1, &mut sums));
        }
        if sums.budget < 0 {
            return false;
        }
        for pattern in 0..128 {
            census.add_closed(pattern, apart[pattern as usize].into());
            if pattern & (A | B | AB) == 0 {
                let [meet, nested, equal] =
                    [&sums.meet, &sums.nested, &sums.equal].map(|pairs| pairs[pattern as usize]);
                for (outside, pairs) in
                    [(A | B, -meet), (A | B | AB, meet - nested - equal), (B | AB, nested), (AB, equal)]
                {
                    census.add_closed(pattern | outside, pairs.into());
                }
            }
        }
        true
    }

    /// Makes the histogram of all partners, and stages each under its outside vertices.
    fn classify(&mut self, neighbours: &Neighbours) {
        self.classes.clear();
        self.traces.clear();
        self.counts.clear();
        self.splitter.reset(neighbours.universe);
        let mut last = (0, 0);
        for (&trace, ends) in neighbours.traces.iter().zip(neighbours.starts.windows(2)) {
            if trace != last.0 {
                let new = || {
                    self.traces.push(trace);
                    self.counts.push([0, 0]);
                    self.traces.len() as u32 - 1
                };
                last = (trace, *self.classes.entry(trace).or_insert_with(new));
            }
            self.counts[last.1 as usize][usize::from(ends[0] == ends[1])] += 1;
            self.stage(neighbours, Item { at: ends[0] as u32, end: ends[1] as u32, class: last.1, whole: true });
        }
    }

    #[inline]
    fn stage(&mut self, neighbours: &Neighbours, item: Item) {
        for at in item.at..item.end {
            let next = Item { at: at + 1, whole: item.whole && at == item.at, ..item };
            self.splitter.stage(neighbours.outside[at as usize], next);
        }
    }

    /// Handles the holders of one subset, whose size gives `sign`, and all subsets that extend it.
    fn visit(&mut self, group: usize, sign: i64, sums: &mut PairCounts) {
        let range = self.splitter.group(group);
        let items = &self.splitter.items[range.clone()];
        let (len, tails) = (items.len() as i64, items.iter().map(|item| i64::from(item.end - item.at)).sum::<i64>());
        // Few holders with long tails could share exponentially many subsets.
        let one_by_one = len <= 3 || tails > len * i64::from(1 + len.ilog2());
        sums.budget -=
            if one_by_one { (3 * len + 2 * tails).saturating_mul(len).min(1 << 61) } else { 5 * len + 8 * tails };
        if sums.budget < 0 {
            sums.budget = -1;
            return;
        }
        if one_by_one {
            for (at, a) in items.iter().enumerate() {
                items[..at].iter().for_each(|b| sums.add_pair(*a, *b, &self.traces, sign));
            }
            return;
        }
        for item in items {
            let counts = &mut self.counts[item.class as usize];
            if *counts == [0, 0] {
                self.present.push(item.class);
            }
            counts[usize::from(item.whole && item.at == item.end)] += 1;
        }
        sums.budget -= 2 * (self.present.len() as i64).pow(2);
        while let Some(class) = self.present.pop() {
            let (trace, counts) = (self.traces[class as usize], std::mem::take(&mut self.counts[class as usize]));
            let (same, all) = (inside(trace, trace, sums.full), counts[0] + counts[1]);
            sums.meet[same] = sums.meet[same].wrapping_add(sign * all * (all - 1) / 2);
            sums.nested[same] += counts[0] * counts[1];
            for &other in &self.present {
                sums.add_classes([trace, self.traces[other as usize]], [counts, self.counts[other as usize]], sign);
            }
        }
        if tails > 1 {
            range.for_each(|at| self.stage(sums.neighbours, self.splitter.items[at]));
            let groups = self.splitter.split();
            groups.clone().for_each(|group| self.visit(group, -sign, sums));
            self.splitter.pop(groups.start);
        }
    }
}

impl PairCounts<'_> {
    /// Adds the pairs from two classes that hold a subset. Sums with signs may wrap on the way to their end.
    #[inline]
    fn add_classes(&mut self, [a, b]: [u64; 2], [a_counts, b_counts]: [[i64; 2]; 2], sign: i64) {
        let pattern = inside(a, b, self.full);
        let pairs = (a_counts[0] + a_counts[1]) * (b_counts[0] + b_counts[1]);
        self.meet[pattern] = self.meet[pattern].wrapping_add(sign * pairs);
        if a_counts[1] | b_counts[1] != 0 {
            self.add_nested([a, b], [a_counts[1] * b_counts[0], b_counts[1] * a_counts[0]], a_counts[1] * b_counts[1]);
        }
    }

    /// Adds what one pair contributes at a subset and at all that extend it.
    #[inline]
    fn add_pair(&mut self, a: Item, b: Item, traces: &[u64], sign: i64) {
        let (mut i, mut j, mut common) = (a.at, b.at, 0);
        while i < a.end && j < b.end {
            let [x, y] = [i, j].map(|at| self.neighbours.outside[at as usize]);
            (i, j, common) = (i + u32::from(x <= y), j + u32::from(y <= x), common + u32::from(x == y));
        }
        let traces = [a, b].map(|item| traces[item.class as usize]);
        let pattern = inside(traces[0], traces[1], self.full);
        self.meet[pattern] = self.meet[pattern].wrapping_add(if common == 0 { sign } else { 0 });
        let [a_in, b_in] = [a, b].map(|item| item.whole && item.end - item.at == common);
        if a_in || b_in {
            self.add_nested(traces, [(!b_in).into(), (!a_in).into()], (a_in && b_in).into());
        }
    }

    /// Adds the pairs in which the first's outside lies in the second's, those the other way round, and those with
    /// equal outsides.
    #[inline]
    fn add_nested(&mut self, [a, b]: [u64; 2], [a_in_b, b_in_a]: [i64; 2], equal: i64) {
        self.nested[inside(a, b, self.full)] += a_in_b;
        self.nested[inside(b, a, self.full)] += b_in_a;
        self.equal[inside(a, b, self.full)] += equal;
    }
}
