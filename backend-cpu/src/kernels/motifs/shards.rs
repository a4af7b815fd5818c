//! Parts of the count by subset moments and anchors: shards, which count whole triples, and terms, which only add up.

use hypertide_core::backend::{Shard, TERM_SCALE};
use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Result};

use super::anchor::Counter;
use super::centres::Centres;
use super::count::Ranked;
use super::subsets::Subsets;
use super::{moments, sum};
use crate::kernels::sets::Sets;
use crate::simd::Level;

impl Ranked<'_> {
    /// Counts one term. The anchors' closed triples are dealt out in turn. The first term has all wedges, and the
    /// others share the moments.
    pub(super) fn count_term(&self, simd: Level, shard: Shard, monitor: &Monitor) -> Result<Census> {
        let mut census = match shard.index {
            0 => self.count(simd, 0, 0..0, monitor)?.0,
            _ => Census::default(),
        };
        let sets = Sets::new(self.all, &self.order, self.vertices)?;
        let own = Vec::from_iter((shard.index as usize..self.anchors.len()).step_by(shard.count as usize));
        let share = Shard { index: shard.index.saturating_sub(1), count: (shard.count - 1).max(1) };
        monitor.begin(
            own.iter().fold(self.tabled / u64::from(share.count), |sum, &at| sum.saturating_add(self.anchors[at])),
        );
        let among_tabled = match shard.index > 0 || shard.count == 1 {
            true => moments::ordered_triples(&Subsets::new(&sets, self.anchors.len(), monitor)?, share, monitor)?,
            false => Census::default(),
        };
        let centres = Centres::empty(&sets, |_| false);
        let counter = Counter::new(sets, centres, simd, self.method);
        let cost = |at: usize| self.anchors[own[at]];
        let at_anchors = counter.scratch.accumulate(own.len(), cost, monitor, |scratch, at, census| {
            counter.closed_at(own[at] as u32, scratch, census, monitor)
        })?;
        census.add(&sum(at_anchors), 1);
        Ok(sum(vec![census.times(TERM_SCALE), among_tabled]))
    }

    /// Counts one shard. A shard is the triples whose first set lies in a range of ranks. Its wedges are those among
    /// the sets from its start on, less those among the sets from its end on.
    pub(super) fn count_shard(&self, simd: Level, shard: Shard, monitor: &Monitor) -> Result<Census> {
        let total = self.anchors.iter().map(|&cost| u128::from(cost)).sum::<u128>() + u128::from(self.tabled);
        let start = |index: u32| {
            let before = total * u128::from(index) / u128::from(shard.count);
            let sums = self.anchors.iter().scan(0, |sum, &cost| {
                *sum += u128::from(cost);
                Some(*sum)
            });
            sums.take_while(|&sum| sum <= before).count()
        };
        let first = start(shard.index);
        if shard.index + 1 == shard.count {
            return Ok(self.count(simd, first, first..usize::MAX, monitor)?.0);
        }
        let end = start(shard.index + 1);
        let mut census = Census::default();
        if first < end {
            census = self.count(simd, first, first..end, monitor)?.0;
            census.add(&self.count(simd, end, 0..0, monitor)?.0, -1);
        }
        Ok(census)
    }
}
