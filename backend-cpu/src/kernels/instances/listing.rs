//! The search that finds every instance once, and that can stop after any pair.

use hypertide_core::backend::{Listing, Triple};
use hypertide_core::{Monitor, Result};

use super::index::Index;
use super::pair::Pair;
use super::plans::Plan;

/// The nanoseconds for an entry that is read in turn, most of which the signatures turn away.
pub(super) const PER_ENTRY: f64 = 3.0;

/// The steps between two looks at the monitor.
const STEPS: u64 = 1 << 18;

/// A search under way. It holds the seconds of one first and the instances of one pair, however many it has found.
#[derive(Debug)]
pub(super) struct Search {
    index: Index,
    plan: Plan,
    /// How many combinations of a first and an order have been started.
    started: usize,
    /// The seconds that are left of the last of those, in reverse, each with the vertex at which it is met.
    seconds: Vec<[u32; 2]>,
    pair: Pair,
    /// The instances that are left of the last pair, in reverse.
    found: Vec<Triple>,
}

impl Search {
    pub(super) fn new(index: Index) -> Self {
        let plan = Plan::cheapest(&index, PER_ENTRY);
        Self { index, plan, started: 0, seconds: Vec::new(), pair: Pair::default(), found: Vec::new() }
    }

    /// Searches until an instance is at hand or all is searched, and returns false if the `steps` run out before.
    pub(super) fn finds_within(&mut self, steps: u64, monitor: &Monitor) -> Result<bool> {
        let (mut taken, mut reported) = (0, 0);
        while self.found.is_empty() && taken < steps {
            let Some(more) = self.step() else { return Ok(true) };
            taken += more;
            if taken - reported > STEPS {
                reported = taken;
                monitor.advance(0)?;
            }
        }
        Ok(!self.found.is_empty())
    }

    /// Ends the search, which is known to be in vain.
    pub(super) fn give_up(&mut self) {
        self.seconds.clear();
        self.started = self.plan.firsts.len() * self.plan.orders.len();
    }

    /// Tries the next pair, or turns to the next first. Returns the number of entries read, or `None` at the end.
    fn step(&mut self) -> Option<u64> {
        let Self { index, plan, started, seconds, pair, found } = self;
        let combination =
            |nth: usize| Some((*plan.firsts.get(nth / plan.orders.len())?, plan.orders[nth % plan.orders.len()]));
        let Some([vertex, second]) = seconds.pop() else {
            let (first, order) = combination(*started)?;
            *started += 1;
            seconds
                .extend(order.seconds(index, first).flat_map(|(vertex, list)| list.iter().map(move |&s| [vertex, s])));
            seconds.reverse();
            return Some(1 + seconds.len() as u64);
        };
        let (first, order) = combination(*started - 1)?;
        let mut entries = 1;
        if Pair::bound(index, order, [first, second]) != Some(0) && pair.open(index, order, [first, second], vertex) {
            for (vertex, thirds) in pair.thirds(index) {
                entries += thirds.len() as u64;
                let picks =
                    thirds.iter().filter(|&&third| pair.fits(index, third, vertex)).map(|&t| [first, second, t]);
                found.extend(picks.filter(|&picked| plan.counts(index, order, picked)).map(|p| order.as_members(p)));
            }
            found.reverse();
        }
        Some(entries)
    }
}

impl Listing for Search {
    fn next(&mut self, monitor: &Monitor) -> Result<Option<Triple>> {
        self.finds_within(u64::MAX, monitor)?;
        Ok(self.found.pop().map(|triple| self.index.in_query(triple)))
    }
}
