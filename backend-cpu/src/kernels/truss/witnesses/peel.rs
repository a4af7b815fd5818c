//! Each pin has one **witness**: a partner in its set with which its outer support is above k. Only the supports of
//! those pairs are kept. When one of them fails, its class is **visited**: its pins find new witnesses, or are peeled.

use std::collections::VecDeque;

use hypertide_core::backend::TrussQuery;
use hypertide_core::{Monitor, NONE, Result, Spans};

use super::super::heap::RadixHeap;
use super::around::{Around, Pins};
use super::merged::Merged;
use crate::memory::prefetch_address;
use crate::parallel::{Pool, total};

/// The pair of a class with the witness of some of its pins.
#[derive(Clone, Copy, Debug, Default)]
struct Watch {
    witness: u32,
    /// No set of those pins is larger.
    largest: u32,
    support: i64,
}

impl Watch {
    /// Returns a lower bound on the outer support of those pins.
    #[inline]
    fn weakest(&self) -> i64 {
        self.support + 2 - i64::from(self.largest)
    }
}

struct Peeler<'a> {
    merged: &'a Merged,
    query: TrussQuery,
    k: i64,
    pins: Pins<'a>,
    /// The witness of each pin, beside the holders; and the watches of each class, by ascending witness.
    witnesses: Spans,
    watches: Spans<Watch>,
    /// A class is looked at when k reaches its floor, or when a watch sinks below that.
    floors: Vec<i64>,
    heap: RadixHeap,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The level and the round of each item of the merged members.
    peeled: Vec<(u64, u32)>,
    round: u32,
}

/// Returns the level of each item of the merged members, and the round in which it was peeled.
pub(super) fn peel(merged: &Merged, query: TrussQuery, monitor: &Monitor) -> Result<Vec<(u64, u32)>> {
    let mut peeler = Peeler::new(merged, query, monitor)?;
    let (mut around, mut lowest) = (Around::default(), Vec::new());
    monitor.begin(peeler.peeled.len() as u64);
    loop {
        while let Some(class) = peeler.queue.pop_front() {
            if peeler.still_holds(class) {
                peeler.is_queued[class as usize] = false;
                peeler.set_floor(class, true);
            } else {
                monitor.advance(peeler.visit(class, &mut around) as u64)?;
            }
        }
        let is_current = |floor: u64, class: u32| peeler.floors[class as usize] == floor as i64;
        let Some(k) = peeler.heap.pop(is_current, &mut lowest) else { return Ok(peeler.peeled) };
        peeler.k = k as i64;
        lowest.drain(..).for_each(|class| peeler.set_floor(class, false));
    }
}

/// Returns the watches of a class that is being visited, given its witnesses.
fn watches_of(class: u32, witnesses: &[u32], pins: &Pins<'_>, around: &mut Around) -> Vec<Watch> {
    let sizes = pins.holders[class].iter().map(|holder| pins.sizes[holder.set as usize]);
    let watch = |(&witness, largest)| Watch { witness, largest, support: around.support(pins, witness) };
    let mut watches = Vec::from_iter(witnesses.iter().zip(sizes).map(watch));
    watches.sort_unstable_by_key(|watch| (watch.witness, !watch.largest));
    watches.dedup_by_key(|watch| watch.witness);
    watches
}

impl<'a> Peeler<'a> {
    /// Gives each pin its best witness, in parallel.
    fn new(merged: &'a Merged, query: TrussQuery, monitor: &Monitor) -> Result<Self> {
        let (pins, classes) = (Pins::new(merged), merged.holders.len());
        let cost = |class: usize| {
            merged.holders[class].iter().map(|&set| 100 * merged.members[set as usize].len() as u64).sum()
        };
        monitor.begin(total(classes, cost));
        let parts =
            Pool::default().accumulate(classes, cost, monitor, |around: &mut Around, class, found: &mut Vec<_>| {
                around.enter(&pins, class as u32);
                let witnesses = Vec::from_iter(merged.holders[class].iter().map(|&set| around.witness(&pins, set, -1)));
                found.push((watches_of(class as u32, &witnesses, &pins, around), witnesses));
                around.leave(&pins, &[]);
                Ok(())
            })?;
        let (mut witnesses, mut watches) = (Spans::default(), Spans::default());
        for ((own_watches, own_witnesses), class) in parts.into_iter().flatten().zip(0..) {
            watches.extend(class, &own_watches);
            witnesses.extend(class, &own_witnesses);
        }
        let mut peeler = Self {
            merged,
            query,
            // For a single truss, one peeling at this k is all.
            k: query.only.map_or(0, |level| level.min(1 << 62) as i64 - 2),
            pins,
            witnesses,
            watches,
            floors: vec![0; classes],
            heap: RadixHeap::default(),
            queue: VecDeque::new(),
            is_queued: vec![false; classes],
            peeled: vec![(query.only.unwrap_or(0), 0); merged.members.items().len()],
            round: 0,
        };
        (0..classes as u32).for_each(|class| peeler.set_floor(class, false));
        Ok(peeler)
    }

    fn enqueue(&mut self, class: u32) {
        if !std::mem::replace(&mut self.is_queued[class as usize], true) {
            self.queue.push_back(class);
        }
    }

    /// Queues a class if a watch may have failed. Otherwise it gets a floor: halfway down to k if it is `sinking`,
    /// which bounds how often that happens by the logarithm of its support.
    fn set_floor(&mut self, class: u32, sinking: bool) {
        let floor = match self.watches[class].iter().map(Watch::weakest).min() {
            None => -1,
            Some(weakest) if weakest <= self.k => return self.enqueue(class),
            Some(_) if self.query.only.is_some() => self.k + 1,
            Some(weakest) => weakest - i64::from(sinking) * ((weakest - self.k) / 2),
        };
        self.floors[class as usize] = floor;
        if floor >= 0 && self.query.only.is_none() {
            self.heap.push(floor as u64, class);
        }
    }

    fn is_large_enough(&self, set: u32) -> bool {
        u64::from(self.pins.sizes[set as usize]) >= self.query.min_size
    }

    /// Brings the sizes in a class's watches up to date, and returns whether all its witnesses are then good.
    fn still_holds(&mut self, class: u32) -> bool {
        self.watches.get_mut(class).iter_mut().for_each(|watch| watch.largest = 0);
        for (holder, &witness) in self.pins.holders[class].iter().zip(&self.witnesses[class]) {
            if witness == NONE || !self.is_large_enough(holder.set) {
                return false;
            }
            let watches = self.watches.get_mut(class);
            let largest = &mut watches[watches.partition_point(|watch| watch.witness < witness)].largest;
            *largest = self.pins.sizes[holder.set as usize].max(*largest);
        }
        self.watches[class].iter().all(|watch| watch.weakest() > self.k)
    }

    /// Peels the pins of a class until all that are left have witnesses, and returns how many have gone.
    fn visit(&mut self, class: u32, around: &mut Around) -> usize {
        let mut left = Vec::new();
        around.enter(&self.pins, class);
        loop {
            let failing =
                Vec::from_iter((0..self.witnesses.len_of(class)).filter(|&at| !self.find_witness(class, at, around)));
            if failing.is_empty() {
                break;
            }
            self.round += 1;
            left.extend(failing.into_iter().rev().map(|at| self.remove(class, at, around)));
            around.settle(&self.pins);
        }
        if !left.is_empty() {
            self.lower_neighbours(class, around);
        }
        self.watches.replace(class, &watches_of(class, &self.witnesses[class], &self.pins, around));
        around.leave(&self.pins, &left);
        self.is_queued[class as usize] = false;
        self.set_floor(class, false);
        left.len()
    }

    /// Keeps the witness of one of a class's pins if it is good, or else finds the best. Returns whether there is one.
    fn find_witness(&mut self, class: u32, at: usize, around: &mut Around) -> bool {
        let set = self.pins.holders[class][at].set;
        if !self.is_large_enough(set) {
            return false;
        }
        let (pins, witness) = (&self.pins, &mut self.witnesses.get_mut(class)[at]);
        if *witness == NONE || around.support(pins, *witness) + 2 - i64::from(pins.sizes[set as usize]) <= self.k {
            *witness = around.witness(pins, set, self.k);
        }
        *witness != NONE
    }

    /// Takes a class out of one of its sets, which it returns. The others there may lose their witness, or the set.
    fn remove(&mut self, class: u32, at: usize, around: &mut Around) -> u32 {
        let (holder, place) =
            (self.pins.holders[class][at], |members: &[u32]| members.partition_point(|&other| other < class));
        let (set, all) = (holder.set, &self.merged.members);
        let level = if self.query.only.is_some() { 0 } else { self.k as u64 + 1 };
        self.peeled[all.offsets()[set as usize] + place(&all[set as usize])] = (level, self.round);
        around.lose(&self.pins, holder);
        self.pins.members.remove(set, place(&self.pins.members[set]));
        self.pins.holders.remove(class, at);
        self.witnesses.remove(class, at);
        self.pins.sizes[set as usize] -= self.pins.twins[class as usize];
        self.pins.degrees[class as usize] -= holder.repeats;
        for at in 0..self.pins.members.len_of(set) {
            let other = self.pins.members[set][at];
            let mut is_struck = !self.is_large_enough(set);
            if self.watches[other].binary_search_by_key(&class, |watch| watch.witness).is_ok() {
                let pin = self.pins.holders[other].partition_point(|holder| holder.set < set);
                let witness = &mut self.witnesses.get_mut(other)[pin];
                if *witness == class {
                    (*witness, is_struck) = (NONE, true);
                }
            }
            if is_struck {
                self.enqueue(other);
            }
        }
        set
    }

    /// Brings the watches of the neighbours up to date. In s(x,y), only the term m(x,u) · m(y,u) of each twin u has
    /// changed; and a watch on the class itself is worked out again.
    fn lower_neighbours(&mut self, class: u32, around: &mut Around) {
        let (twins, is_gone) = (i64::from(self.pins.twins[class as usize]), self.pins.degrees[class as usize] == 0);
        for at in 0..around.neighbours.len() {
            self.watches.look_ahead(&around.neighbours, at, prefetch_address);
            let other = around.neighbours[at];
            let (own, mut weakest) = (around.shared[other as usize], i64::MAX);
            for watch in self.watches.get_mut(other).iter_mut().filter(|_| other != class) {
                let its = around.shared[watch.witness as usize];
                watch.support -=
                    twins * (i64::from(own.before) * i64::from(its.before) - i64::from(own.now) * i64::from(its.now));
                if watch.witness == class {
                    watch.support = if is_gone { 0 } else { around.support(&self.pins, other) };
                }
                weakest = weakest.min(watch.weakest());
            }
            if weakest < self.floors[other as usize] && !self.is_queued[other as usize] {
                self.set_floor(other, true);
            }
        }
    }
}
