//! The counts of each set: giants one at a time, and the rest on the graph of subsets or by thick pairs.

use hypertide_core::{Lists, Monitor, Result};
use parking_lot::Mutex;

use super::method::MotifMethod;
use super::pairs::PairVisits;
use super::plan::Plan;
use super::{costs, subset_graph, thick};
use crate::kernels::sets::Sets;
use crate::parallel::try_tasks;
use crate::simd::Level;

impl Plan<'_> {
    /// Returns the 26 counts of each set, and the slot of each.
    pub(super) fn count_by_set(&self, simd: Level, monitor: &Monitor) -> Result<(Vec<[u64; 26]>, Vec<u32>)> {
        let order = self.order_by_size();
        let (slots, rest) = (self.slots(&order), order.len() - self.giants(&order));
        let mut rows =
            self.count_among(&Sets::new(&self.distinct.all, &slots[..rest], self.vertices())?, simd, monitor)?;
        rows.resize(slots.len(), [0; 26]);
        let rows = Mutex::new(rows);
        monitor.begin((slots.len() - rest) as u64);
        try_tasks(rest..slots.len(), |giant| {
            let more = self.pairs_with(slots[giant], &slots[..giant]).count_by_set(monitor)?;
            for (row, more) in rows.lock().iter_mut().zip(more) {
                row.iter_mut().zip(more).for_each(|(count, more)| *count += more);
            }
            monitor.advance(1)
        })?;
        Ok((rows.into_inner(), slots))
    }

    /// Returns how many of the last sets in this order are **giants**: so large that for each neighbour to read them
    /// would take longer than a visit to all pairs of other sets that meet.
    fn giants(&self, order: &[u32]) -> usize {
        if self.method == MotifMethod::Pairs {
            return order.len();
        }
        let squares = self.degrees.iter().map(|&degree| u64::from(degree).pow(2));
        // The busiest vertex is always counted by class.
        let visits = squares.clone().fold(0, u64::saturating_add) - squares.max().unwrap_or(0);
        let apart = costs::giant(self.distinct.all.items().len(), visits);
        let is_giant = |&&at: &&u32| {
            let (size, reach) = self.shapes[at as usize];
            costs::being_read(size, reach.min(order.len() as u64)) > apart
        };
        order.iter().rev().take_while(is_giant).count()
    }

    /// Prepares the visit of all pairs of `others` beside a giant, whether or not they meet it.
    fn pairs_with(&self, giant: u32, others: &[u32]) -> PairVisits {
        let (all, members) = (&self.distinct.all, &self.distinct.all[giant as usize]);
        let mut numbers = vec![None; self.vertices()];
        members.iter().zip(0..).for_each(|(&vertex, place)| numbers[vertex as usize] = Some(place));
        let mut unused = members.len() as u32..;
        let numbers = Vec::from_iter(numbers.into_iter().filter_map(|place| place.or_else(|| unused.next())));
        let others: Lists =
            others.iter().map(|&slot| all[slot as usize].iter().map(|&vertex| numbers[vertex as usize])).collect();
        PairVisits::among(&others, members.len(), numbers.len())
    }

    fn count_among(&self, sets: &Sets, simd: Level, monitor: &Monitor) -> Result<Vec<[u64; 26]>> {
        let by_thick_pairs = self.survey().centres.saturating_mul(costs::ROWS_BY_THICK_PAIRS);
        let budget = match self.method {
            // The graph of subsets costs some six times what the moments do, and is tried where that is less.
            MotifMethod::Auto if self.estimate.total() < by_thick_pairs / 8 => Some(by_thick_pairs / 2),
            MotifMethod::Graph => Some(u64::MAX),
            _ => None,
        };
        match budget.map(|budget| subset_graph::by_set(sets, budget, simd, monitor)).transpose()?.flatten() {
            Some(rows) => Ok(rows),
            None => thick::Index::new(sets, simd, monitor)?.by_set(by_thick_pairs, monitor),
        }
    }
}
