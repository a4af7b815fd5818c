//! The search that finds every instance once, and that can stop after any of them.

use hypertide_core::backend::{Listing, Triple};
use hypertide_core::{Monitor, Result};

use super::index::Index;
use super::pair::Pair;
use super::plans::Plan;

/// The nanoseconds for an entry that is read in turn, most of which the signatures turn away.
pub(super) const PER_ENTRY: f64 = 3.0;

/// The steps between two looks at the monitor.
const STEPS: u64 = 1 << 18;

/// A search under way. It holds the seconds of one first and the thirds of one pair, however many it has found.
#[derive(Debug)]
pub(super) struct Search {
    index: Index,
    plan: Plan,
    /// How many combinations of a first and an order have been started.
    started: usize,
    /// The seconds that are left of the last of those, in reverse, each with the vertex at which it is met.
    seconds: Vec<[u32; 2]>,
    pair: Pair,
    /// The same for the thirds of the last pair, as far as their signatures allow them.
    thirds: Vec<[u32; 2]>,
    /// The instance that is at hand.
    found: Option<Triple>,
}

impl Search {
    pub(super) fn new(index: Index) -> Self {
        let plan = Plan::cheapest(&index, PER_ENTRY);
        Self { index, plan, started: 0, seconds: Vec::new(), pair: Pair::default(), thirds: Vec::new(), found: None }
    }

    /// Searches until an instance is at hand or all is searched, and returns false if the `steps` run out before.
    pub(super) fn finds_within(&mut self, steps: u64, monitor: &Monitor) -> Result<bool> {
        let (mut taken, mut reported) = (0, 0);
        while self.found.is_none() && taken < steps {
            let Some(more) = self.step() else { return Ok(true) };
            taken += more;
            if taken - reported > STEPS {
                reported = taken;
                monitor.advance(0)?;
            }
        }
        Ok(self.found.is_some())
    }

    /// Ends the search, which is known to be in vain.
    pub(super) fn give_up(&mut self) {
        self.seconds.clear();
        self.thirds.clear();
        self.started = self.plan.firsts.len() * self.plan.orders.len();
    }

    /// Tries the next third, or else opens the next pair, or else turns to the next first. Returns about how many
    /// entries and vertices that has read, or `None` at the end.
    fn step(&mut self) -> Option<u64> {
        let Self { index, plan, started, seconds, pair, thirds, found } = self;
        let combination =
            |nth: usize| Some((*plan.firsts.get(nth / plan.orders.len())?, plan.orders[nth % plan.orders.len()]));
        if let Some([vertex, third]) = thirds.pop() {
            let (order, picked) = (combination(*started - 1)?.1, [pair.sets[0], pair.sets[1], third]);
            let counts = pair.fits(index, third, vertex) && plan.counts(index, order, picked);
            *found = counts.then(|| order.as_members(picked));
            return Some(index.set(third).len() as u64);
        }
        let Some([vertex, second]) = seconds.pop() else {
            let (first, order) = combination(*started)?;
            *started += 1;
            return Some(1 + stack(seconds, order.seconds(index, first), |_| true));
        };
        let (first, order) = combination(*started - 1)?;
        if Pair::bound(index, order, [first, second]) == Some(0) {
            return Some(1);
        }
        let mut read = index.set(first).len().min(index.set(second).len()) as u64;
        if pair.open(index, order, [first, second], vertex) {
            pair.list_vertices(index);
            read += stack(thirds, pair.thirds(index), |third| pair.may_fit(index, third));
        }
        Some(read)
    }
}

/// Puts the entries that are wanted on an empty stack, with the first on top, and returns the number of all entries.
#[inline]
fn stack<'a>(
    stack: &mut Vec<[u32; 2]>,
    lists: impl Iterator<Item = (u32, &'a [u32])>,
    is_wanted: impl Fn(u32) -> bool,
) -> u64 {
    let mut entries = 0;
    for (vertex, list) in lists {
        entries += 1 + list.len() as u64;
        stack.extend(list.iter().filter(|&&set| is_wanted(set)).map(|&set| [vertex, set]));
    }
    stack.reverse();
    entries
}

impl Listing for Search {
    fn next(&mut self, monitor: &Monitor) -> Result<Option<Triple>> {
        self.finds_within(u64::MAX, monitor)?;
        Ok(self.found.take().map(|triple| self.index.in_query(triple)))
    }
}
