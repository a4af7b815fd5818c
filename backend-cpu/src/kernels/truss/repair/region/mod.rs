//! Peeling a region again, while the pins around it go at the ranks that they have.
//!
//! The region grows as the peeling goes: a hyperedge joins at the moment from which its ranks may be wrong.
//! `../../README.md` has the proof, under "Peeling a region".

mod agenda;
mod pairs;

use std::ops::Range;

use hypertide_core::{Monitor, NONE, Outcome, Result};

use self::agenda::Agenda;
use self::pairs::LocalPairs;
use super::graph::{GAP, Graph, Rank, STEPS_A_PIN_PAIR, pin_pairs};

/// The rank of a pin of the region that has not been peeled.
const ALIVE: Rank = Rank { level: u64::MAX, place: 0 };

/// An entry in the lists of triangles takes as long as this many [`Graph::steps`].
const STEPS_A_TRIANGLE: u64 = 40;

/// The places in the lists have 32 bits, which this leaves room in.
const MOST_LISTED: usize = 1 << 30;

/// The cost of this many hyperedges is enough to judge that of the others by.
const SAMPLE: u64 = 64;

/// A hyperedge of the region.
#[derive(Clone, Copy, Debug)]
struct Member {
    hyperedge: u32,
    /// Where its pins and its pin pairs start among those of the region.
    first_pin: u32,
    first_pin_pair: u32,
    /// The number of its pins, and of those that are alive.
    len: u32,
    size: u32,
}

impl Member {
    fn pins(&self) -> Range<u32> {
        self.first_pin..self.first_pin + self.len
    }

    /// Returns the pin pair of two of its pins. They lie in the order of [`pin_pairs`].
    #[inline]
    fn pin_pair(&self, one: u32, other: u32) -> usize {
        let [low, high] = [one.min(other), one.max(other)].map(|pin| (pin - self.first_pin) as usize);
        self.first_pin_pair as usize + high * (high - 1) / 2 + low
    }
}

#[derive(Clone, Copy, Debug)]
struct Pin {
    rank: Rank,
    old_level: u64,
    member: u32,
    /// How many of its pin pairs have not been dropped.
    remaining: u32,
}

#[derive(Clone, Copy, Debug)]
struct PinPair {
    pair: u32,
    pins: [u32; 2],
    /// The next one on the same pair that has not been dropped, or `NONE`.
    next: u32,
}

/// The hyperedges that have joined the region, or are about to.
#[derive(Debug, Default)]
struct Invited {
    /// A bit for each hyperedge slot.
    bits: Vec<u64>,
    waiting: Vec<u32>,
}

impl Invited {
    #[inline]
    fn contains(&self, hyperedge: u32) -> bool {
        self.bits[hyperedge as usize / 64] >> (hyperedge % 64) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, hyperedge: u32) {
        if !self.contains(hyperedge) {
            self.bits[hyperedge as usize / 64] |= 1 << (hyperedge % 64);
            self.waiting.push(hyperedge);
        }
    }
}

/// The memory for peeling regions, which is kept from batch to batch.
#[derive(Debug, Default)]
pub(super) struct Region {
    agenda: Agenda,
    pairs: LocalPairs,
    invited: Invited,
    members: Vec<Member>,
    pins: Vec<Pin>,
    pin_pairs: Vec<PinPair>,
    /// The number of pins that are alive, and those of them that fail at the current rank.
    alive: usize,
    failing: Vec<u32>,
    /// The members that have just become too small for any truss.
    too_small: Vec<u32>,
    /// The [`Graph::steps`] of the members.
    read: u64,
}

impl Region {
    /// Peels these hyperedges and all that their changes reach, and gives their pins new ranks. The ranks of all other
    /// hyperedges must be right among their neighbours. `places` are the first and the last place of any rank.
    ///
    /// Returns the hyperedges in which a level has changed. It gives up, with the graph as it was, as soon as the
    /// region is too large to be cheaper than a decomposition.
    pub(super) fn peel(
        &mut self,
        graph: &mut Graph,
        hyperedges: &[u32],
        places: &mut [i64; 2],
        monitor: &Monitor,
    ) -> Result<Outcome<Vec<u32>>> {
        places[0] -= GAP;
        self.restart(graph, places[0]);
        hyperedges.iter().for_each(|&hyperedge| self.invited.insert(hyperedge));
        let mut due = Vec::new();
        // Each step removes, at one rank, all pins that fail among those that are alive then.
        for step in 1_u64.. {
            loop {
                if let Outcome::GaveUp = self.join_waiting(graph, monitor)? {
                    return Ok(Outcome::GaveUp);
                }
                let Some(pair) = self.agenda.pop_due() else { break };
                self.pairs.invite_stronger(pair, self.agenda.now, &mut self.invited);
                due.push(pair);
            }
            while let Some(pair) = self.pairs.dequeue() {
                self.examine(pair);
            }
            due.drain(..).for_each(|pair| self.pairs.pass(pair, &self.invited, &mut self.agenda));
            self.peel_failing(graph);
            places[1] = places[1].max(self.agenda.now.place);
            if self.pairs.has_queued() || !self.invited.waiting.is_empty() || !self.too_small.is_empty() {
                self.agenda.now.place += 1;
            } else if self.alive > 0 {
                let pairs = &mut self.pairs;
                self.agenda.skip(|pair, level| {
                    if pairs[pair].floor == level {
                        pairs.enqueue(pair);
                    }
                });
            } else {
                break;
            }
            if step % 1024 == 0 {
                monitor.advance(0)?;
            }
        }
        Ok(Outcome::Done(self.write_ranks(graph)))
    }

    fn restart(&mut self, graph: &Graph, place: i64) {
        let Invited { bits, waiting } = &mut self.invited;
        bits.resize(graph.pins.len().div_ceil(64), 0);
        let invited = self.members.drain(..).map(|member| member.hyperedge).chain(waiting.drain(..));
        invited.for_each(|hyperedge| bits[hyperedge as usize / 64] = 0);
        self.agenda.restart(place);
        self.pairs.clear();
        self.pins.clear();
        self.pin_pairs.clear();
        self.failing.clear();
        self.too_small.clear();
        (self.alive, self.read) = (0, 0);
    }

    /// Takes the hyperedges that have been invited into the region.
    #[inline]
    fn join_waiting(&mut self, graph: &Graph, monitor: &Monitor) -> Result<Outcome<()>> {
        while let Some(hyperedge) = self.invited.waiting.pop() {
            let coming = [&hyperedge].into_iter().chain(self.invited.waiting.iter().rev());
            coming.zip([3, 2, 1, 0]).for_each(|(&next, stage)| graph.prefetch(next, stage));
            self.read = self.read.saturating_add(graph.steps_of(hyperedge));
            // Those that wait are expected to cost as much each as the members have.
            let (members, waiting) = (self.members.len() as u64, self.invited.waiting.len() as u64);
            let more = if members < SAMPLE { 0 } else { (self.steps() / members).saturating_mul(waiting) };
            if graph.is_too_much(self.steps().saturating_add(more)) {
                return Ok(Outcome::GaveUp);
            }
            if let Outcome::GaveUp = self.join(graph, hyperedge, monitor)? {
                return Ok(Outcome::GaveUp);
            }
        }
        Ok(Outcome::Done(()))
    }

    /// Returns the work so far, in [`Graph::steps`].
    #[inline]
    fn steps(&self) -> u64 {
        let held = STEPS_A_PIN_PAIR * self.pin_pairs.len() as u64 + STEPS_A_TRIANGLE * self.pairs.listed() as u64;
        self.read.saturating_add(held)
    }

    /// Takes a hyperedge into the region. Its pins of lower ranks than the current one are gone, and keep those.
    /// A large one has too many triangles to list, so this may give up halfway.
    fn join(&mut self, graph: &Graph, hyperedge: u32, monitor: &Monitor) -> Result<Outcome<()>> {
        let (pins, now) = (graph.admitted(hyperedge), self.agenda.now);
        let (member, first_pin) = (self.members.len() as u32, self.pins.len() as u32);
        let size = pins.iter().filter(|pin| pin.rank >= now).count() as u32;
        let first_pin_pair = self.pin_pairs.len() as u32;
        self.members.push(Member { hyperedge, first_pin, first_pin_pair, len: pins.len() as u32, size });
        self.alive += size as usize;
        self.too_small.extend((!graph.admits(size as usize)).then_some(member));
        for pin in pins {
            let rank = if pin.rank >= now { ALIVE } else { pin.rank };
            self.pins.push(Pin { rank, old_level: pin.rank.level, member, remaining: size.saturating_sub(1) });
        }
        for ends in pin_pairs(pins) {
            let mut pin_pair = PinPair { pair: NONE, pins: ends.map(|end| first_pin + end as u32), next: NONE };
            if ends.iter().all(|&end| pins[end].rank >= now) {
                let vertices = ends.map(|end| pins[end].vertex);
                pin_pair.pair = self.pairs.watch(graph, vertices, &self.invited, &mut self.agenda);
                let first = &mut self.pairs[pin_pair.pair].first_pin_pair;
                pin_pair.next = std::mem::replace(first, self.pin_pairs.len() as u32);
            }
            self.pin_pairs.push(pin_pair);
            if graph.is_too_much(self.steps()) || self.pairs.listed().max(self.pin_pairs.len()) > MOST_LISTED {
                return Ok(Outcome::GaveUp);
            }
            if self.pin_pairs.len().is_multiple_of(1024) {
                monitor.advance(0)?;
            }
        }
        Ok(Outcome::Done(()))
    }

    /// Drops the pin pairs on a pair that fail at the current level, and schedules the next look at the others.
    #[inline]
    fn examine(&mut self, pair: u32) {
        let (level, pair_state) = (self.agenda.now.level, &mut self.pairs[pair]);
        let (mut at, mut largest) = (std::mem::replace(&mut pair_state.first_pin_pair, NONE), 0);
        while at != NONE {
            let pin_pair = &mut self.pin_pairs[at as usize];
            let (own, pins) = (std::mem::replace(&mut at, pin_pair.next), pin_pair.pins.map(|pin| pin as usize));
            if pins.iter().any(|&pin| self.pins[pin].rank != ALIVE) {
                continue;
            }
            let size = u64::from(self.members[self.pins[pins[0]].member as usize].size);
            if pair_state.support + 2 >= level + size {
                pin_pair.next = std::mem::replace(&mut pair_state.first_pin_pair, own);
                largest = largest.max(size);
                continue;
            }
            for pin in pins {
                self.pins[pin].remaining -= 1;
                self.failing.extend((self.pins[pin].remaining == 0).then_some(pin as u32));
            }
        }
        if largest == 0 {
            pair_state.alarm = 0;
            return;
        }
        // The weakest pin pair fails at the level `fails`, unless the support sinks. The floor lies a little below.
        let fails = pair_state.support + 3 - largest;
        let floor = fails - (fails - level) / 4;
        if pair_state.floor <= level || floor < pair_state.floor {
            pair_state.floor = floor;
            self.agenda.add_floor(pair, floor);
        }
        pair_state.alarm = pair_state.floor + largest - 3;
    }

    /// Peels the pins that fail, and those of the members that are too small.
    fn peel_failing(&mut self, graph: &Graph) {
        for member in self.too_small.drain(..).map(|member| self.members[member as usize]) {
            self.failing.extend(member.pins());
        }
        while let Some(pin) = self.failing.pop() {
            let (now, Pin { rank, member: number, old_level, .. }) = (self.agenda.now, self.pins[pin as usize]);
            if rank != ALIVE {
                continue;
            }
            let member = &mut self.members[number as usize];
            (self.pins[pin as usize].rank, member.size, self.alive) = (now, member.size - 1, self.alive - 1);
            // A last pin has no pin pair, so it fails together with its partner.
            let is_left_small = member.size > 1 && u64::from(member.size) + 1 == graph.query.min_size;
            self.too_small.extend(is_left_small.then_some(number));
            for other in member.pins().filter(|&other| self.pins[other as usize].rank == ALIVE) {
                let pair = self.pin_pairs[member.pin_pair(pin, other)].pair;
                let old_level = old_level.min(self.pins[other as usize].old_level);
                if old_level > now.level {
                    self.pairs.invite_dependents(pair, [now.level, old_level], &mut self.invited);
                }
                self.pairs.weaken(pair, 1);
            }
        }
    }

    /// Gives the graph the new ranks, and returns the hyperedges in which a level has changed.
    fn write_ranks(&self, graph: &mut Graph) -> Vec<u32> {
        let (mut changed, mut ranks) = (Vec::new(), Vec::new());
        for (at, member) in self.members.iter().enumerate() {
            graph.prefetch_after(at, self.members.len(), |at| self.members[at].hyperedge);
            let pins = &self.pins[member.first_pin as usize..][..member.len as usize];
            ranks.clear();
            ranks.extend(pins.iter().map(|pin| pin.rank));
            graph.set_ranks(member.hyperedge, &ranks);
            changed.extend(pins.iter().any(|pin| pin.rank.level != pin.old_level).then_some(member.hyperedge));
        }
        changed
    }
}
