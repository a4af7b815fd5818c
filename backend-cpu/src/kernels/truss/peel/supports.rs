//! When the m of a pair sinks, so do the supports of the other pairs in its triangles.

use super::{Hot, Layout, Peeler};
use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::map_tasks;

impl Peeler {
    /// Lowers the supports in the triangles on these pairs, and queues the pairs that sink through their floors.
    pub(super) fn lower_supports(&mut self, layout: &Layout, weakened: &[u32]) {
        /// Fewer steps than this are left to one thread.
        const GRAIN: usize = 1 << 10;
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
            let tasks = (work / GRAIN).min(work / (8 * GRAIN) + 4 * rayon::current_num_threads());
            let parts = map_tasks(weakened.chunks(weakened.len().div_ceil(tasks)), |pairs| {
                let mut worklist = Vec::new();
                self.lower_around_all::<true>(layout, pairs, &mut worklist);
                worklist
            });
            parts.into_iter().for_each(|part| worklist.extend(part));
        }
        self.worklist = worklist;
    }

    /// Finds the triangles on these pairs, and lowers their supports a few hundred at a time. In between, the cells of
    /// their sides arrive in the cache.
    fn lower_around_all<const SHARED: bool>(&self, layout: &Layout, pairs: &[u32], worklist: &mut Vec<u32>) {
        let mut triangles = Vec::new();
        for (at, &pair) in pairs.iter().enumerate() {
            self.prefetch_triangles(layout, pairs, at);
            self.find_around::<SHARED>(layout, pair, &mut triangles, worklist);
            if triangles.len() >= 256 || at + 1 == pairs.len() {
                for (at, &[pair, one, other]) in triangles.iter().enumerate() {
                    triangles
                        .get(at + 12)
                        .inspect(|ahead| ahead[1..].iter().for_each(|&side| prefetch(&self.hot, side as usize)));
                    let [first, second] = [self.product(pair, other), self.product(pair, one)];
                    self.lower::<SHARED>(one, first, worklist);
                    self.lower::<SHARED>(other, second, worklist);
                }
                triangles.clear();
            }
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

    /// Returns what `pair` loses of its m, times the m of another side of a triangle. Pairs lose their m as if in order,
    /// so an earlier side has its new m.
    #[inline(always)]
    fn product(&self, pair: u32, side: u32) -> i64 {
        let Hot { m, lost, .. } = &self.hot[side as usize];
        i64::from(self.hot[pair as usize].lost.get()) * i64::from(m.get() - u32::from(side < pair) * lost.get())
    }

    #[inline(always)]
    fn lower<const SHARED: bool>(&self, pair: u32, by: i64, worklist: &mut Vec<u32>) {
        let before = self.hot[pair as usize].slack.add(-by, SHARED);
        if (before as u64) < by as u64 {
            worklist.push(pair);
        }
    }

    /// Appends the triangles on a pair, each as that pair and its other two sides. Where few pairs are watched, it
    /// lowers the supports of those instead.
    #[inline]
    fn find_around<const SHARED: bool>(
        &self,
        layout: &Layout,
        pair: u32,
        triangles: &mut Vec<[u32; 3]>,
        worklist: &mut Vec<u32>,
    ) {
        let [short, long] = self.by_length(layout.ends[pair as usize]);
        match &self.watched {
            Some(watched) if watched.len_of(short) + watched.len_of(long) < self.rows.len_of(short) => {
                for [from, to] in [[short, long], [long, short]] {
                    let find = layout.finder(to);
                    for entry in &watched[from] {
                        let by = find(entry.other).map_or(0, |third| self.product(pair, third));
                        self.lower::<SHARED>(entry.pair, by, worklist);
                    }
                }
            }
            _ => layout.find_all(long, &self.rows[short], pair, triangles),
        }
    }
}
