//! The triples that a change takes away and brings: only those that hold a set that goes or comes.

use hypertide_core::backend::Change;
use hypertide_core::venn::Census;
use hypertide_core::{Lists, Monitor, NONE, Outcome, Result};
use rustc_hash::FxHashMap;

use super::anchor::Counter;
use super::centres::Motion;
use super::subset_graph::SubsetGraph;
use super::{costs, sum};
use crate::kernels::sets::Sets;

/// The distinct sets of a hypergraph, with what finds the triples of one.
#[derive(Debug)]
pub struct MotifState {
    strategy: Strategy,
    /// How many hyperedges have each set.
    repeats: Vec<u32>,
    /// The sets that the current change brings, and their repeats.
    arriving: (Lists, Vec<u32>),
    /// Whether the subset graph passed its limits while sets were taken away, so that the repair must give up.
    is_outgrown: bool,
}

#[derive(Debug)]
enum Strategy {
    /// The repair anchors at each set that moves. The vector has a bit for each set, which is zero between calls.
    Anchors(Box<Counter>, Vec<u64>),
    Graph(Box<SubsetGraph>, Box<Sets>),
}

impl MotifState {
    /// Prepares for repairs. `set_of` has the set of each hyperedge slot.
    pub(super) fn new(counter: Counter, set_of: &[u32], monitor: &Monitor) -> Result<Self> {
        let mut repeats = vec![0; counter.sets.len()];
        set_of.iter().filter(|&&set| set != NONE).for_each(|&set| repeats[set as usize] += 1);
        let strategy = match SubsetGraph::new(&counter, monitor)? {
            Some(graph) => Strategy::Graph(graph.into(), counter.sets.into()),
            None => Strategy::Anchors(counter.into(), Vec::new()),
        };
        Ok(Self { strategy, repeats, arriving: Default::default(), is_outgrown: false })
    }

    /// Returns the cost of a repair, against one at anchors.
    pub(super) fn factor(&self) -> f64 {
        if let Strategy::Graph(graph, _) = &self.strategy { graph.saving } else { 1.0 }
    }

    fn sets(&mut self) -> &mut Sets {
        match &mut self.strategy {
            Strategy::Anchors(counter, _) => &mut counter.sets,
            Strategy::Graph(_, sets) => sets,
        }
    }

    /// Takes away the sets that lose their last hyperedge, and notes those that will get their first.
    pub(super) fn withdraw(&mut self, change: &Change, monitor: &Monitor) -> Result<Census> {
        let mut net = FxHashMap::<&[u32], i64>::default();
        for (sets, step) in [(&change.before, -1), (&change.after, 1)] {
            sets.iter().filter(|set| !set.is_empty()).for_each(|set| *net.entry(set).or_default() += step);
        }
        let (sets, steps): (Vec<&[u32]>, Vec<i64>) = net.into_iter().filter(|&(_, step)| step != 0).unzip();
        let mut leaving = Vec::new();
        for ((found, vertices), step) in self.sets().find(&sets).into_iter().zip(sets).zip(steps) {
            if let Some(set) = found {
                let repeats = &mut self.repeats[set as usize];
                *repeats = (i64::from(*repeats) + step) as u32;
                leaving.extend((*repeats == 0).then_some(set));
            } else {
                self.arriving.0.push(vertices.iter().copied());
                self.arriving.1.push(step as u32);
            }
        }
        let census = match &mut self.strategy {
            Strategy::Anchors(counter, moving) => {
                let census = move_sets(counter, moving, &leaving, Motion::Goes, monitor)?;
                leaving.iter().for_each(|&set| counter.centres.remove(set));
                census
            }
            Strategy::Graph(graph, sets) => {
                monitor.begin(leaving.len() as u64);
                self.is_outgrown = self.is_outgrown || !graph.remove_all(&leaving, sets, monitor)?;
                graph.take_census()
            }
        };
        self.sets().remove(&leaving);
        Ok(census)
    }

    /// Adds the sets that [`withdraw`](Self::withdraw) has noted.
    pub(super) fn admit(&mut self, monitor: &Monitor) -> Result<Outcome<Census>> {
        if self.is_outgrown {
            return Ok(Outcome::GaveUp);
        }
        let ((arriving, repeats), mut added) = (std::mem::take(&mut self.arriving), Vec::new());
        let census = match &mut self.strategy {
            Strategy::Anchors(counter, moving) => {
                let Counter { sets, centres, method, .. } = &mut **counter;
                added = arriving.iter().map(|vertices| sets.insert(vertices)).collect::<Result<_>>()?;
                for (&set, vertices) in added.iter().zip(arriving.iter()) {
                    let tabled = costs::is_tabled(*method, vertices.len(), sets.reach(vertices), 0);
                    centres.insert(set, vertices.len(), tabled);
                }
                move_sets(counter, moving, &added, Motion::Comes, monitor)?
            }
            Strategy::Graph(graph, sets) => {
                monitor.begin(arriving.len() as u64);
                for vertices in arriving.iter() {
                    if graph.insert(vertices, sets).is_none() {
                        return Ok(Outcome::GaveUp);
                    }
                    added.push(sets.insert(vertices)?);
                    monitor.advance(1)?;
                }
                graph.take_census()
            }
        };
        let len = self.sets().len();
        self.repeats.resize(len, 0);
        added.into_iter().zip(repeats).for_each(|(set, repeats)| self.repeats[set as usize] = repeats);
        Ok(Outcome::Done(census))
    }
}

/// Returns the triples that hold any of these sets, each found at an anchor.
pub(super) fn move_sets(
    counter: &Counter,
    moving: &mut Vec<u64>,
    sets: &[u32],
    motion: Motion,
    monitor: &Monitor,
) -> Result<Census> {
    moving.resize(counter.sets.len().div_ceil(64), 0);
    sets.iter().for_each(|&set| moving[set as usize / 64] |= 1 << (set % 64));
    let bits = &moving[..];
    let is_moving = |set: u32| bits[set as usize / 64] >> (set % 64) & 1 != 0;
    let costs: Vec<u64> = sets.iter().map(|&set| counter.cost(set)).collect();
    monitor.begin(costs.iter().copied().fold(0, u64::saturating_add));
    let cost = |at: usize| costs[at];
    let parts = counter.scratch.accumulate(sets.len(), cost, monitor, |scratch, at, census| {
        counter.move_set(sets[at], motion, is_moving, scratch, census, monitor)
    })?;
    sets.iter().for_each(|&set| moving[set as usize / 64] = 0);
    Ok(sum(parts))
}
