//! Centres in parts, so that the memory for their neighbours is bounded.

use std::ops::Range;

use hypertide_core::blocks::fresh_slots;
use hypertide_core::{Monitor, Result};

use super::bit_rows::{BitRows, EndList};
use super::population::{Centres, Population};
use crate::device::{Buffer, Device};
use crate::primitives::Stretch;

/// The most candidates in a part, or pins in its bit rows. Each takes up to about 60 bytes. A small device has
/// smaller parts, which fill it just as well.
fn most_in_part(device: &Device) -> u64 {
    (device.multiprocessors() as u64 * (1 << 18)).min(1 << 23)
}

/// Cuts some items into ranges whose costs sum to at most `most`, or that have one item.
fn ranges_by_cost(items: Range<usize>, most: u64, cost: impl Fn(usize) -> u64) -> Vec<Range<usize>> {
    let (mut ranges, mut sum) = (Vec::<Range<usize>>::new(), 0);
    for item in items {
        sum += cost(item);
        match ranges.last_mut() {
            Some(last) if sum <= most => last.end += 1,
            _ => {
                ranges.push(item..item + 1);
                sum = cost(item);
            }
        }
    }
    ranges
}

/// Some centres, with a table of traces and a list of ends for each; `Part` in neighbours.cu.
pub(super) struct Part<'a> {
    centres: &'a Centres,
    pub(super) range: Range<usize>,
    candidates_before: Buffer<u64>,
    cells_before: Buffer<u64>,
    pub(super) cells: Buffer<u64>,
    ends: Buffer<u32>,
    inside: Buffer<u32>,
    listed: Buffer<[u64; 2]>,
}

argument!(
    Part<'_>,
    |part| part.range,
    part.candidates_before,
    part.cells_before,
    part.cells,
    part.ends,
    part.inside,
    part.listed
);

impl Centres {
    /// Calls `count` on each part of the centres from `first` on, and reports the progress. `cost` is a guess at the
    /// time for one centre.
    pub(super) fn each_part(
        &self,
        first: usize,
        cost: fn(&Self, usize) -> u64,
        monitor: &Monitor,
        mut count: impl FnMut(&Part<'_>) -> Result<()>,
    ) -> Result<()> {
        let cost_of = |range: Range<usize>| range.map(|centre| cost(self, centre)).fold(0, u64::saturating_add);
        monitor.begin(cost_of(first..self.len()));
        let most = most_in_part(self.work.offsets.device());
        ranges_by_cost(first..self.len(), most, |centre| 1 + self.reach(centre)).into_iter().try_for_each(|range| {
            count(&Part::new(self, range.clone())?)?;
            monitor.advance(cost_of(range))
        })
    }
}

impl<'a> Part<'a> {
    fn new(centres: &'a Centres, range: Range<usize>) -> Result<Self> {
        let (device, mut cells_before) = (centres.work.offsets.device(), vec![0]);
        for centre in range.clone() {
            // A table stays half empty. There are no more traces than candidates, or than subsets.
            let traces = centres.reach(centre).min((1 << centres.size(centre).min(62)) - 1);
            cells_before.push(cells_before[cells_before.len() - 1] + 2 * traces);
        }
        let (before, cells) =
            (&centres.candidates_before.1[range.start..=range.end], cells_before[range.len()] as usize);
        let candidates = (before[range.len()] - before[0]) as usize;
        fresh_slots(0, candidates.max(4 * cells + 1), "pins at the vertices of one hyperedge, for motifs on a GPU")?;
        Ok(Self {
            centres,
            candidates_before: device.upload(before)?,
            cells_before: device.upload(&cells_before)?,
            cells: device.zeros(cells)?,
            ends: device.alloc(candidates)?,
            inside: device.alloc(candidates)?,
            listed: device.zeros(range.len())?,
            range,
        })
    }

    pub(super) fn candidates(&self) -> usize {
        self.ends.len()
    }

    /// Makes the launches that go through all candidates.
    pub(super) fn each_candidate(
        &self,
        monitor: &Monitor,
        launch: impl FnMut(&Stretch<'_>) -> Result<()>,
    ) -> Result<()> {
        let first = self.centres.candidates_before.1[self.range.start] as usize;
        self.centres.work.run_part(first..first + self.candidates(), monitor, launch)
    }

    /// Makes the launches that classify the pairs of the listed ends. `id_of` gives the number of a centre in the
    /// population. [`BitRows::new`] describes `with_all` and `repeats`.
    pub(super) fn classify(
        &self,
        sets: &Population<'_>,
        id_of: impl Fn(usize) -> u32,
        (with_all, repeats): (bool, &Buffer<u32>),
        monitor: &Monitor,
        mut launch: impl FnMut(&BitRows<'_>, &Stretch<'_>) -> Result<()>,
    ) -> Result<()> {
        let before = &self.centres.candidates_before.1;
        let with_pairs = self.listed.download()?.into_iter().zip(self.range.clone()).filter(|&([ends, _], _)| ends > 1);
        let list =
            |ends, centre: usize| EndList { first: before[centre] - before[self.range.start], id: id_of(centre), ends };
        let (lists, pins): (Vec<_>, Vec<_>) =
            with_pairs.map(|([ends, pins], centre)| (list(ends, centre), pins)).unzip();
        for range in ranges_by_cost(0..lists.len(), most_in_part(sets.device()), |list| pins[list]) {
            let lists = &lists[range];
            let (bits, work) =
                BitRows::new(sets, [&self.ends, &self.inside], lists, EndList::tiles, with_all, repeats)?;
            work.run_part(0..work.total, monitor, |stretch| launch(&bits, stretch))?;
        }
        Ok(())
    }
}
