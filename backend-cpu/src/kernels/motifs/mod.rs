//! h-motifs, counted without visiting each triple. `README.md` derives the formulas and maps the files.
//!
//! A count from scratch takes one of two ways, which [`plan`] chooses between. In one, each distinct set is either
//! **tabled**, with a table over its subsets, or an **anchor**, whose neighbours are gathered: [`moments`] counts the
//! closed triples of tabled sets, and every other closed triple is counted at its first anchor. The other reads only
//! the [`thick`] pairs. A repair anchors at each set that moves, or works on the [`subset_graph`].

mod anchor;
mod base_graph;
mod by_set;
mod centres;
mod costs;
mod count;
mod heavy;
mod histograms;
mod local;
mod method;
mod moments;
mod neighbours;
mod pairs;
mod plan;
mod repair;
mod rows;
mod shards;
mod solve;
mod subset_graph;
mod subsets;
mod survey;
mod thick;

use hypertide_core::backend::{Change, HyperedgeMotifKernels, MotifKernels, SetMotifs, Shard, Update};
use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Outcome, Result};

pub(super) use self::local::{around, candidates};
pub use self::method::MotifMethod;
use self::plan::Plan;
use self::repair::MotifState;
use super::sets::Distinct;
use crate::Cpu;
use crate::stores::Incidence;

impl MotifKernels for Cpu {
    type MotifState = MotifState;

    fn count_motifs(&self, store: &Incidence, shard: Shard, monitor: &Monitor) -> Result<Census> {
        let distinct = Distinct::new(store);
        Plan::new(store, &distinct, self.motif_method).count_shard(self.simd, shard, monitor)
    }

    fn count_motif_term(&self, store: &Incidence, shard: Shard, monitor: &Monitor) -> Result<Census> {
        Plan::new(store, &Distinct::new(store), self.motif_method).count_term(self.simd, shard, monitor)
    }

    fn start_motifs(&self, store: &Incidence, monitor: &Monitor) -> Result<(Census, MotifState)> {
        let distinct = Distinct::new(store);
        let (census, counter, order) = Plan::new(store, &distinct, self.motif_method).count(self.simd, monitor)?;
        let state = monitor.preparing(|| MotifState::new(counter, &distinct.numbered(&order), &monitor.clone()));
        Ok((census, state?))
    }

    fn motif_state_factor(state: &MotifState) -> f64 {
        state.factor()
    }

    fn motif_repair_factor(&self, store: &Incidence, change: &Change) -> f64 {
        const SAMPLE: usize = 256;
        let degree =
            |&vertex: &u32| if (vertex as usize) < store.holders.slots() { store.holders.len(vertex) } else { 0 };
        let (mut repair, mut count) = (1.0, 1.0);
        for lists in [&change.before, &change.after] {
            for set in lists.iter().step_by(lists.len() / SAMPLE + 1).filter(|set| !set.is_empty()) {
                let reach = set.iter().map(|vertex| degree(vertex).max(1) as u64).sum();
                repair += costs::repair(set.len(), reach) as f64;
                count += costs::count(set.len(), reach) as f64;
            }
        }
        repair / count
    }

    fn motifs_lost(&self, state: &mut MotifState, update: Update<'_, Incidence>) -> Result<Census> {
        state.withdraw(update.change, update.monitor)
    }

    fn motifs_gained(&self, state: &mut MotifState, update: Update<'_, Incidence>) -> Result<Outcome<Census>> {
        state.admit(update.monitor)
    }
}

impl HyperedgeMotifKernels for Cpu {
    fn motifs_by_set(&self, store: &Incidence, monitor: &Monitor) -> Result<SetMotifs> {
        let distinct = Distinct::new(store);
        let (rows, order) = Plan::new(store, &distinct, self.motif_method).count_by_set(self.simd, monitor)?;
        Ok(SetMotifs { row_of: distinct.numbered(&order), rows })
    }
}

/// Estimates the nanoseconds that the whole count takes on one thread. The estimate is the same on every machine.
pub(super) fn exact_cost(store: &Incidence, distinct: &Distinct) -> u64 {
    Plan::new(store, distinct, MotifMethod::Auto).cost().saturating_mul(costs::IN_PRACTICE)
}

fn sum(parts: Vec<Census>) -> Census {
    let mut total = Census::default();
    parts.iter().for_each(|part| total.add(part, 1));
    total
}
