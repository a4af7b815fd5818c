//! When the m of a pair sinks, so do the supports of the other pairs in its triangles.

use super::{Hot, Layout, Peeler};
use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::map_tasks;

impl Peeler {
    /// Lowers the supports in the triangles on these pairs, and queues the pairs that sink through their floors.
    pub(super) fn lower_supports(&mut self, layout: &Layout, weakened: &[u32]) {
        /// Fewer steps than this are left to one thread.
        const GRAIN: usize = 1 << 12;
        let mut worklist = std::mem::take(&mut self.worklist);
        let many = weakened.len() > 16 && rayon::current_num_threads() > 1 && self.watched.is_none();
        // A sample tells the work: reading every pair here would leave the other threads waiting.
        let stride = weakened.len() / 64 + 1;
        let sample =
            || weakened.iter().step_by(stride).map(|&pair| 8 + self.work_of(layout, pair as usize)).sum::<usize>();
        let work = if many { stride * sample() } else { 0 };
        if work < 2 * GRAIN {
            self.lower_around_all::<false>(layout, weakened, &mut worklist);
        } else {
            let parts = map_tasks(weakened.chunks(weakened.len().div_ceil(work / GRAIN)), |pairs| {
                let mut worklist = Vec::new();
                self.lower_around_all::<true>(layout, pairs, &mut worklist);
                worklist
            });
            parts.into_iter().for_each(|part| worklist.extend(part));
        }
        self.worklist = worklist;
    }

    fn lower_around_all<const SHARED: bool>(&self, layout: &Layout, pairs: &[u32], worklist: &mut Vec<u32>) {
        for (at, &pair) in pairs.iter().enumerate() {
            self.prefetch_triangles(layout, pairs, at);
            self.lower_around::<SHARED>(layout, pair, worklist);
        }
    }

    /// Prefetches the row and the table that give the triangles of the pairs soon after index `at`.
    #[inline(always)]
    fn prefetch_triangles(&self, layout: &Layout, pairs: &[u32], at: usize) {
        look_ahead::<3>(
            at,
            pairs.len(),
            3,
            #[inline(always)]
            |stage, at| {
                let pair = pairs[at] as usize;
                match stage {
                    0 => {
                        prefetch(&layout.ends, pair);
                        prefetch(&self.hot, pair);
                    }
                    1 => layout.ends[pair].into_iter().for_each(|vertex| {
                        self.rows.prefetch_span(vertex, prefetch_address);
                        layout.prefetch_table(vertex, false);
                    }),
                    _ => {
                        let [short, long] = self.by_length(layout.ends[pair]);
                        [0, 7, 15].into_iter().for_each(|at| prefetch(&self.rows[short], at));
                        layout.prefetch_table(long, true);
                    }
                }
            },
        );
    }

    /// Returns the two vertices, the one with the shorter row first.
    #[inline(always)]
    fn by_length(&self, [one, other]: [u32; 2]) -> [u32; 2] {
        if self.rows.len_of(one) <= self.rows.len_of(other) { [one, other] } else { [other, one] }
    }

    /// Lowers the supports in the triangles on one pair. Pairs lose their m as if in order, so of a triangle's other
    /// two, the earlier have their new m.
    #[inline]
    fn lower_around<const SHARED: bool>(&self, layout: &Layout, pair: u32, worklist: &mut Vec<u32>) {
        let (hot, ends) = (&self.hot[..], layout.ends[pair as usize]);
        let lost = i64::from(hot[pair as usize].lost.get());
        let m = |other: u32| {
            let Hot { m, lost, .. } = &hot[other as usize];
            i64::from(m.get() - u32::from(other < pair) * lost.get())
        };
        let mut lower = |other: u32, by: i64| {
            let before = hot[other as usize].slack.add(-by, SHARED);
            if (before as u64) < by as u64 {
                worklist.push(other);
            }
        };
        let [short, long] = self.by_length(ends);
        match &self.watched {
            Some(watched) if watched.len_of(short) + watched.len_of(long) < self.rows.len_of(short) => {
                for [from, to] in [[short, long], [long, short]] {
                    let find = layout.finder(to);
                    watched[from]
                        .iter()
                        .for_each(|entry| lower(entry.pair, find(entry.other).map_or(0, |third| lost * m(third))));
                }
            }
            _ => {
                let find = layout.finder(long);
                for entry in &self.rows[short] {
                    if let Some(third) = find(entry.other) {
                        let [one, other] = [entry.pair, third].map(m);
                        lower(entry.pair, lost * other);
                        lower(third, lost * one);
                    }
                }
            }
        }
    }
}
