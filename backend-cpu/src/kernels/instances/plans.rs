//! In which order a search picks the three members of a motif, and which order is the cheapest.

use std::ops::Range;

use hypertide_core::backend::Triple;
use hypertide_core::venn::{self, A, AB, ABC, CA, ORDERS};

use super::index::Index;
use super::overlaps::common;
use super::pair::Pair;

/// The nanoseconds for a pair that is passed over without being opened.
const PER_BOUND: f64 = 8.0;

/// One order in which to pick the members: a **first** set, a **second** that meets it, and a **third**.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    /// The motif's pattern, with the first as A, the second as B and the third as C.
    pub(super) pattern: u8,
    /// Which member of the motif each is. In a temporal motif that is also its rank in time.
    roles: [usize; 3],
    /// Whether the second, and the third, must have a higher number than the first.
    are_later: [bool; 2],
}

impl Order {
    fn new(pattern: u8, roles: [usize; 3]) -> Self {
        let mut picked_at = [0; 3];
        roles.into_iter().enumerate().for_each(|(at, role)| picked_at[role] = at);
        Self { pattern: venn::reordered(pattern, picked_at), roles, are_later: [false; 2] }
    }

    /// Returns how many of these regions hold a vertex.
    #[inline]
    pub(super) fn filled(&self, regions: u8) -> usize {
        (self.pattern & regions).count_ones() as usize
    }

    /// Returns the vertices of a first set among which the second must hold one.
    ///
    /// A first with no region of its own lies in the other two, and the second is whichever holds its rarest vertex.
    /// Otherwise, a second that shares t vertices or more holds one that is not among the t − 1 busiest.
    pub(super) fn leading<'a>(&self, first: &'a [u32]) -> &'a [u32] {
        match first.len() {
            size if size < self.filled(A | AB | CA | ABC) => &[],
            _ if self.pattern & A == 0 => &first[..1],
            size => &first[..size + 1 - self.filled(AB | ABC)],
        }
    }

    /// Returns the sets that can be picked next after these, unless all can.
    #[inline]
    pub(super) fn window(&self, index: &Index, picked: &[u32]) -> Option<Range<u32>> {
        let Some(near) = &index.near else { return self.are_later[picked.len() - 1].then(|| picked[0] + 1..u32::MAX) };
        let beside = |(&event, role): (&u32, usize)| match self.roles[picked.len()] < role {
            true => near[event as usize].before.clone(),
            false => near[event as usize].after.clone(),
        };
        picked.iter().zip(self.roles).map(beside).reduce(|a, b| a.start.max(b.start)..a.end.min(b.end))
    }

    /// Returns the lists in which the seconds of a first set lie, each with the vertex whose holders it has.
    pub(super) fn seconds<'a>(&self, index: &'a Index, first: u32) -> impl Iterator<Item = (u32, &'a [u32])> + use<'a> {
        let window = self.window(index, &[first]);
        self.leading(index.set(first)).iter().map(move |&vertex| (vertex, index.holders_in(vertex, window.as_ref())))
    }

    /// Returns three sets that were picked in this order as the members A, B and C of the motif.
    pub(super) fn as_members(&self, picked: Triple) -> Triple {
        let mut members = [0; 3];
        picked.into_iter().zip(self.roles).for_each(|(set, role)| members[role] = set);
        members
    }
}

/// Orders that between them reach every instance.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) orders: Vec<Order>,
    /// The sets that may be first, ascending.
    pub(super) firsts: Vec<u32>,
    /// Estimates of the nanoseconds for all pairs of a first and a second, and of the entries in their lists of thirds.
    pub(super) pair_cost: f64,
    pub(super) entries: f64,
}

impl Plan {
    /// Returns the plan that costs least if an entry takes this many nanoseconds on average.
    pub(super) fn cheapest(index: &Index, per_entry: f64) -> Self {
        if let Some(vertex) = index.around {
            // The set that holds the vertex may be any member.
            return Self::new(index, &[0, 1, 2], index.holders[vertex as usize].to_vec());
        }
        let plans = (0..3).map(|role| Self::new(index, &[role], (0..index.members.len() as u32).collect()));
        plans.min_by(|a, b| a.cost(per_entry).total_cmp(&b.cost(per_entry))).expect("there are three roles")
    }

    pub(super) fn cost(&self, per_entry: f64) -> f64 {
        self.pair_cost + per_entry * self.entries
    }

    /// Returns the plan whose first sets have these roles.
    fn new(index: &Index, roles: &[usize], firsts: Vec<u32>) -> Self {
        let mut orders = Vec::from_iter(roles.iter().flat_map(|&role| orders_from(index.pattern, role)));
        if index.near.is_none() {
            // Without time, members are told apart only by the pattern.
            orders.sort_by_key(|order| order.pattern);
            orders.dedup_by_key(|order| order.pattern);
        }
        if index.near.is_none() && index.around.is_none() {
            // A member that the pattern cannot tell from the first is a first too, and the lowest of those counts.
            for order in &mut orders {
                let mirrors = |at| {
                    ORDERS.iter().any(|&turn| turn[0] == at && Order::new(order.pattern, turn).pattern == order.pattern)
                };
                order.are_later = [1, 2].map(mirrors);
            }
        }
        let mut plan = Self { orders, firsts, pair_cost: 0.0, entries: 0.0 };
        plan.survey(index);
        plan
    }

    /// Estimates the costs from a few seconds in each list of a few firsts.
    fn survey(&mut self, index: &Index) {
        const FIRSTS: usize = 256;
        const SECONDS: usize = 4;
        let (stride, mut pair) = (self.firsts.len().div_ceil(FIRSTS).max(1), Pair::default());
        for (&first, order) in self.firsts.iter().step_by(stride).flat_map(|f| self.orders.iter().map(move |o| (f, o)))
        {
            let skip = index.set(first).len().div_ceil(SECONDS).max(1);
            for (vertex, seconds) in order.seconds(index, first).step_by(skip) {
                let step = seconds.len().div_ceil(SECONDS).max(1);
                let stands_for = (stride * skip * step) as f64;
                for &second in seconds.iter().skip(step / 2).step_by(step) {
                    let bound = Pair::bound(index, *order, [first, second]);
                    let size = index.set(first).len().min(index.set(second).len());
                    self.pair_cost += stands_for * if bound.is_some() { PER_BOUND } else { 60.0 + 8.0 * size as f64 };
                    let exactly = || match pair.open(index, *order, [first, second], vertex) {
                        true if index.near.is_none() => pair.reach as usize,
                        true => {
                            pair.list_vertices(index);
                            pair.thirds(index).map(|(_, list)| list.len()).sum()
                        }
                        false => 0,
                    };
                    self.entries += stands_for * bound.unwrap_or_else(exactly) as f64;
                }
            }
        }
    }

    /// Returns whether an instance that was picked in this order counts there. The plan may reach it by other picks
    /// too, and the one that comes first by the numbers of the sets counts.
    pub(super) fn counts(&self, index: &Index, order: Order, picked: Triple) -> bool {
        let reaches_it = |&turn: &[usize; 3]| {
            let (sets, turned) = (turn.map(|at| picked[at]), Order::new(order.pattern, turn));
            let is_same = |other: &&Order| {
                other.pattern == turned.pattern
                    && (index.near.is_none() || other.roles == turn.map(|at| order.roles[at]))
            };
            let holds_leading =
                |other: &Order| common(other.leading(index.set(sets[0])), index.set(sets[1])).next().is_some();
            sets < picked && index.is_around(sets[0]) && self.orders.iter().find(is_same).is_some_and(holds_leading)
        };
        !ORDERS[1..].iter().any(reaches_it)
    }
}

/// Returns orders that reach every instance from its member with this role.
fn orders_from(pattern: u8, role: usize) -> Vec<Order> {
    let mut orders = Vec::from_iter(
        [[1, 2], [2, 1]].map(|[second, third]| Order::new(pattern, [role, (role + second) % 3, (role + third) % 3])),
    );
    orders.retain(|order| order.filled(AB | ABC) > 0);
    orders.sort_by_key(|order| std::cmp::Reverse(order.filled(AB | ABC)));
    // Both are needed only if the first's rarest vertex must lie in the second, and may lie in either set alone.
    if orders[0].pattern & (A | CA) != CA {
        orders.truncate(1);
    }
    orders
}
