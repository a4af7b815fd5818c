//! The triples that a change takes away and brings: only those that hold a set that goes or comes.

use hypertide_core::backend::Change;
use hypertide_core::venn::Census;
use hypertide_core::{Lists, Monitor, NONE, Result};
use rustc_hash::FxHashMap;

use super::anchor::Counter;
use super::centres::Motion;
use super::{costs, sum};

/// The distinct sets of a hypergraph, each with its neighbours by kind.
#[derive(Debug)]
pub struct MotifState {
    counter: Counter,
    /// How many hyperedges have each set.
    repeats: Vec<u32>,
    /// A bit for each set; zero between calls.
    moving: Vec<u64>,
    /// The sets that the current change brings, and their repeats.
    arriving: (Lists, Vec<u32>),
}

impl MotifState {
    /// `set_of` has the set of each hyperedge slot.
    pub(super) fn new(counter: Counter, set_of: &[u32]) -> Self {
        let mut repeats = vec![0; counter.sets.len()];
        set_of.iter().filter(|&&set| set != NONE).for_each(|&set| repeats[set as usize] += 1);
        Self { counter, repeats, moving: Vec::new(), arriving: Default::default() }
    }

    /// Takes away the sets that lose their last hyperedge, and notes those that will get their first.
    pub(super) fn withdraw(&mut self, change: &Change, monitor: &Monitor) -> Result<Census> {
        let mut net = FxHashMap::<&[u32], i64>::default();
        for (sets, step) in [(&change.before, -1), (&change.after, 1)] {
            sets.iter().filter(|set| !set.is_empty()).for_each(|set| *net.entry(set).or_default() += step);
        }
        let (sets, steps): (Vec<&[u32]>, Vec<i64>) = net.into_iter().filter(|&(_, step)| step != 0).unzip();
        let mut leaving = Vec::new();
        for ((found, vertices), step) in self.counter.sets.find(&sets).into_iter().zip(sets).zip(steps) {
            if let Some(set) = found {
                let repeats = &mut self.repeats[set as usize];
                *repeats = (i64::from(*repeats) + step) as u32;
                leaving.extend((*repeats == 0).then_some(set));
            } else {
                self.arriving.0.push(vertices.iter().copied());
                self.arriving.1.push(step as u32);
            }
        }
        let census = self.move_sets(&leaving, Motion::Goes, monitor)?;
        let Counter { sets, centres, .. } = &mut self.counter;
        leaving.iter().for_each(|&set| centres.remove(set));
        sets.remove(&leaving);
        Ok(census)
    }

    /// Adds the sets that [`withdraw`](Self::withdraw) has noted.
    pub(super) fn admit(&mut self, monitor: &Monitor) -> Result<Census> {
        let (arriving, repeats) = std::mem::take(&mut self.arriving);
        let Counter { sets, centres, method, .. } = &mut self.counter;
        let added = arriving.iter().map(|vertices| sets.insert(vertices)).collect::<Result<Vec<u32>>>()?;
        self.repeats.resize(sets.len(), 0);
        for ((&set, vertices), repeats) in added.iter().zip(arriving.iter()).zip(repeats) {
            centres.insert(set, vertices.len(), costs::is_tabled(*method, vertices.len(), sets.reach(vertices), 0));
            self.repeats[set as usize] = repeats;
        }
        self.move_sets(&added, Motion::Comes, monitor)
    }

    fn move_sets(&mut self, sets: &[u32], motion: Motion, monitor: &Monitor) -> Result<Census> {
        self.moving.resize(self.counter.sets.len().div_ceil(64), 0);
        sets.iter().for_each(|&set| self.moving[set as usize / 64] |= 1 << (set % 64));
        let Self { counter, moving, .. } = &*self;
        let is_moving = |set: u32| moving[set as usize / 64] >> (set % 64) & 1 != 0;
        let costs: Vec<u64> = sets.iter().map(|&set| counter.cost(set)).collect();
        monitor.begin(costs.iter().copied().fold(0, u64::saturating_add));
        let parts = counter.scratch.run(
            sets.len(),
            |at| costs[at],
            monitor,
            |scratch, range| {
                let mut census = Census::default();
                for &set in &sets[range] {
                    counter.move_set(set, motion, is_moving, scratch, &mut census, monitor)?;
                }
                Ok(census)
            },
        )?;
        sets.iter().for_each(|&set| self.moving[set as usize / 64] = 0);
        Ok(sum(parts))
    }
}
