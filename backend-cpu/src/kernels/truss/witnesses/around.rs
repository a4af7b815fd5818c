//! The supports between one class u and all its neighbours, from the sets alone.
//!
//! Let a(w) be the number of hyperedges that hold u and w, which for w in u's own class is the degree d(u). With
//! t(f) = Σ a(w) over the vertices of the set f, the support is s(u,v) = Σ t(f) − a(v) · (d(u) + d(v)), where the sum
//! is over the hyperedges of v. The last term takes off w = u and w = v.

use hypertide_core::{NONE, Spans};

use super::merged::Merged;
use crate::memory::{prefetch_address, zeros};

/// A set in the list of one of its classes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holder {
    pub(super) set: u32,
    pub(super) repeats: u32,
}

/// The pins that have not been peeled. All lists ascend.
pub(super) struct Pins<'a> {
    pub(super) members: Spans,
    pub(super) holders: Spans<Holder>,
    /// The vertices of each set, and the hyperedges of each class.
    pub(super) sizes: Vec<u32>,
    pub(super) degrees: Vec<u32>,
    pub(super) twins: &'a [u32],
}

impl<'a> Pins<'a> {
    pub(super) fn new(Merged { members, holders, repeats, twins, .. }: &'a Merged) -> Self {
        let sum = |list: &[u32], of: &[u32]| list.iter().map(|&at| of[at as usize]).sum();
        let entries = holders.items().iter().map(|&set| Holder { set, repeats: repeats[set as usize] }).collect();
        Self {
            members: members.clone().into(),
            holders: Spans::from_parts(holders.offsets(), entries),
            sizes: members.iter().map(|classes| sum(classes, twins)).collect(),
            degrees: holders.iter().map(|sets| sum(sets, repeats)).collect(),
            twins,
        }
    }
}

/// What is known of a neighbour v.
#[derive(Clone, Copy, Default)]
pub(super) struct Shared {
    /// Its a(v) now, and when the visit began.
    pub(super) now: u32,
    pub(super) before: u32,
}

/// The surroundings of the class that is being visited. Between visits all is zero or empty.
#[derive(Default)]
pub(super) struct Around {
    class: u32,
    pub(super) neighbours: Vec<u32>,
    pub(super) shared: Vec<Shared>,
    /// The t(f) of each set.
    sums: Vec<i64>,
    /// One more than each support that has been worked out since the last change, and whose those are.
    supports: Vec<i64>,
    known: Vec<u32>,
    /// What the pins that have just gone take off each a(v), and whose those are.
    losses: Vec<u32>,
    losers: Vec<u32>,
    /// The number of times that a sum has been written.
    written: usize,
}

impl Around {
    pub(super) fn enter(&mut self, pins: &Pins<'_>, class: u32) {
        zeros(&mut self.shared, pins.holders.len());
        zeros(&mut self.supports, pins.holders.len());
        zeros(&mut self.losses, pins.holders.len());
        zeros(&mut self.sums, pins.members.len());
        self.class = class;
        for holder in &pins.holders[class] {
            for &other in &pins.members[holder.set] {
                let shared = &mut self.shared[other as usize];
                self.neighbours.extend((shared.now == 0).then_some(other));
                shared.now += holder.repeats;
            }
        }
        // In this order the lists are read from one end of memory to the other.
        self.neighbours.sort_unstable();
        for at in 0..self.neighbours.len() {
            pins.holders.look_ahead(&self.neighbours, at, prefetch_address);
            let other = self.neighbours[at];
            let shared = &mut self.shared[other as usize];
            shared.before = shared.now;
            let count = shared.now.into();
            self.add_to_sums(pins, other, count);
        }
    }

    #[inline]
    fn add_to_sums(&mut self, pins: &Pins<'_>, other: u32, count: i64) {
        let (holders, step, sums) =
            (&pins.holders[other], count * i64::from(pins.twins[other as usize]), &mut self.sums[..]);
        holders.iter().for_each(|holder| sums[holder.set as usize] += step);
        self.written += holders.len();
    }

    /// Returns the support of the pair of the class with a neighbour, or with a twin of its own.
    #[inline]
    pub(super) fn support(&mut self, pins: &Pins<'_>, other: u32) -> i64 {
        if self.supports[other as usize] == 0 {
            let term = |holder: &Holder| self.sums[holder.set as usize] * i64::from(holder.repeats);
            let degrees: i64 = [self.class, other].map(|class| i64::from(pins.degrees[class as usize])).iter().sum();
            let ends = i64::from(self.shared[other as usize].now) * degrees;
            self.supports[other as usize] = 1 + pins.holders[other].iter().map(term).sum::<i64>() - ends;
            self.known.push(other);
        }
        self.supports[other as usize] - 1
    }

    /// Returns the partner in a set with which the class has the highest support, if its outer support is above `k`.
    pub(super) fn witness(&mut self, pins: &Pins<'_>, set: u32, k: i64) -> u32 {
        let (class, mut best) = (self.class, (k + i64::from(pins.sizes[set as usize]) - 2, NONE));
        for &other in pins.members[set].iter().filter(|&&other| other != class || pins.twins[class as usize] > 1) {
            let support = self.support(pins, other);
            best = if support > best.0 { (support, other) } else { best };
        }
        best.1
    }

    /// Notes that the class is about to leave a set. [`settle`](Self::settle) must follow once it has.
    pub(super) fn lose(&mut self, pins: &Pins<'_>, Holder { set, repeats }: Holder) {
        self.sums[set as usize] -=
            i64::from(self.shared[self.class as usize].now) * i64::from(pins.twins[self.class as usize]);
        for &other in &pins.members[set] {
            self.losers.extend((self.losses[other as usize] == 0).then_some(other));
            self.losses[other as usize] += repeats;
        }
    }

    pub(super) fn settle(&mut self, pins: &Pins<'_>) {
        while let Some(other) = self.losers.pop() {
            let loss = std::mem::take(&mut self.losses[other as usize]);
            self.shared[other as usize].now -= loss;
            // A class without sets has no support left to ask for.
            if pins.degrees[self.class as usize] > 0 {
                self.add_to_sums(pins, other, -i64::from(loss));
            }
        }
        self.known.drain(..).for_each(|other| self.supports[other as usize] = 0);
    }

    /// Clears up. `left` has the sets that the class has left during the visit.
    pub(super) fn leave(&mut self, pins: &Pins<'_>, left: &[u32]) {
        if std::mem::take(&mut self.written) > self.sums.len() / 8 {
            self.sums.fill(0);
        } else {
            let sets = self.neighbours.iter().flat_map(|&other| &pins.holders[other]).map(|holder| holder.set);
            sets.chain(left.iter().copied()).for_each(|set| self.sums[set as usize] = 0);
        }
        self.known.drain(..).for_each(|other| self.supports[other as usize] = 0);
        self.neighbours.drain(..).for_each(|other| self.shared[other as usize] = Shared::default());
    }
}
