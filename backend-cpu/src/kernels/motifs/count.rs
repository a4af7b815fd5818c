//! The count by subset moments and anchors: which sets are tabled, and in which order the others anchor.

use std::ops::Range;

use hypertide_core::backend::Shard;
use hypertide_core::venn::Census;
use hypertide_core::{Lists, Monitor, Result};

use super::anchor::{Counter, Scratch};
use super::centres::Centres;
use super::method::MotifMethod;
use super::subsets::Subsets;
use super::{costs, moments, sum};
use crate::kernels::sets::Sets;
use crate::parallel::{GRAIN, join, map_tasks};
use crate::simd::Level;

/// The distinct sets in order: anchors first.
pub(super) struct Ranked<'a> {
    pub(super) all: &'a Lists,
    pub(super) vertices: usize,
    pub(super) method: MotifMethod,
    /// A slot for each set.
    pub(super) order: Vec<u32>,
    /// The cost of each anchor.
    pub(super) anchors: Vec<u64>,
    /// The cost of all tabled sets.
    pub(super) tabled: u64,
}

/// What tabling by one rule costs.
#[derive(Clone, Copy, Default)]
pub(super) struct CostEstimate {
    /// The rule: tables are taken to cost `2^bias` times what they do.
    pub(super) bias: u32,
    pub(super) anchors: u64,
    pub(super) tabled: u64,
    /// The part of `anchors` that goes to reading their neighbours.
    reading: u64,
    cells: u64,
}

impl CostEstimate {
    fn new(shapes: &[(usize, u64)], method: MotifMethod, bias: u32) -> Self {
        let none = Self { bias, ..Self::default() };
        let one = |&(size, reach): &(usize, u64)| match costs::is_tabled(method, size, reach, bias) {
            true => Self { tabled: costs::tabled(size), cells: costs::cells(size), ..none },
            false => Self { anchors: costs::anchor(size, reach), reading: costs::reading(size, reach), ..none },
        };
        let add = |a: Self, b: Self| Self {
            bias,
            anchors: a.anchors.saturating_add(b.anchors),
            tabled: a.tabled + b.tabled,
            reading: a.reading.saturating_add(b.reading),
            cells: a.cells + b.cells,
        };
        let parts = map_tasks(shapes.chunks(4 * GRAIN), |shapes| shapes.iter().map(one).fold(none, add));
        parts.into_iter().fold(none, add)
    }

    /// Returns the estimate with the least bias under which the tables fit in memory.
    pub(super) fn within_memory(shapes: &[(usize, u64)], method: MotifMethod, pins: usize) -> Self {
        let most_cells = (12 * pins as u64 + (1 << 24)).min((1 << 31) - 1);
        let mut estimate = Self::new(shapes, method, 0);
        while estimate.cells > most_cells {
            estimate = Self::new(shapes, method, estimate.bias + 1);
        }
        estimate
    }

    /// Returns what the slowest of this many shards costs, where the whole costs `total`. Each counts wedges twice, and
    /// the last has all the moments.
    pub(super) fn slowest_shard(&self, total: u64, shards: u32) -> u64 {
        let wedges = self.reading.saturating_add(self.tabled / 2);
        (total / u64::from(shards)).saturating_add(wedges.saturating_mul(2)).max(self.tabled)
    }

    pub(super) fn is_mostly_tabled(&self) -> bool {
        self.anchors <= self.tabled
    }

    pub(super) fn total(&self) -> u64 {
        self.anchors.saturating_add(self.tabled)
    }
}

impl Ranked<'_> {
    /// Counts the wedges among the sets from rank `first` on, and the closed triples whose first set has a rank in
    /// `closed`. The tabled sets all count as one rank, after the last anchor's.
    pub(super) fn count(
        &self,
        simd: Level,
        first: usize,
        closed: Range<usize>,
        monitor: &Monitor,
    ) -> Result<(Census, Counter)> {
        let (sets, anchors) = (Sets::new(self.all, &self.order[first..], self.vertices)?, &self.anchors[first..]);
        monitor.begin(anchors.iter().fold(self.tabled, |sum, &cost| sum.saturating_add(cost)));
        let subsets = Subsets::new(&sets, anchors.len(), monitor)?;
        let (centres, mut census) = Centres::new(&sets, anchors.len(), &subsets);
        let counter = Counter::new(sets, centres, simd, self.method);
        let add = |scratch: &mut Scratch, at: usize, census: &mut Census| {
            counter.count_at(at as u32, closed.contains(&(first + at)), scratch, census, monitor)
        };
        let at_anchors = || counter.scratch.accumulate(anchors.len(), |at| anchors[at], monitor, add);
        let among_tabled = || match closed.contains(&self.anchors.len()) {
            true => moments::ordered_triples(&subsets, Shard::WHOLE, monitor).map(|census| census.divided_by(6)),
            false => Ok(Census::default()),
        };
        let (among_tabled, at_anchors) = join(among_tabled, at_anchors);
        census.add(&among_tabled?, 1);
        census.add(&sum(at_anchors?), 1);
        Ok((census, counter))
    }
}
