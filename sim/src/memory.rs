//! The caches, the mesh and main memory.
//!
//! Each level holds all that those above it do. L3 knows which cores have a line; a write takes it from
//! the others, and a read of a line that another core has written fetches it from there.

use crate::Machine;
use crate::cache::{Line, Sets, hash};

/// How many turns of a controller are remembered. Requests come out of order, but never by this much.
const CALENDAR: usize = 1 << 14;

/// A line in L1 or L2.
#[derive(Clone, Copy, Debug, Default)]
struct Private {
    /// The time at which its data arrives.
    ready: f64,
    /// Whether it may be written without asking L3.
    owned: bool,
}

/// A line in L3.
#[derive(Clone, Copy, Debug, Default)]
struct Shared {
    /// A bit for each core that has it.
    sharers: u64,
    dirty: bool,
    /// Whether its one sharer has written it.
    owned: bool,
}

/// The level at which a request enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    /// The access comes from the core.
    L1,
    /// The access comes from the engine beside the core.
    L2,
}

#[derive(Debug)]
pub(crate) struct Memory {
    machine: Machine,
    l1: Vec<Sets<Private>>,
    l2: Vec<Sets<Private>>,
    l3: Sets<Shared>,
    /// For each controller, the turns that are taken, each at its number modulo the length.
    calendars: Vec<Vec<u64>>,
    /// Lines read or written back, by the number of their array.
    pub(crate) accesses: Vec<u64>,
}

fn cores_of(mut sharers: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let core = (sharers != 0).then(|| sharers.trailing_zeros() as usize);
        sharers &= sharers.wrapping_sub(1);
        core
    })
}

impl Memory {
    pub(crate) fn new(machine: &Machine) -> Self {
        let [l1, l2] =
            [machine.l1, machine.l2].map(|cache| vec![Sets::new(cache, machine.line_bytes, false); machine.cores]);
        let (l3, calendars) =
            (Sets::new(machine.l3, machine.line_bytes, true), vec![vec![u64::MAX; CALENDAR]; machine.controllers]);
        Self { machine: *machine, l1, l2, l3, calendars, accesses: Vec::new() }
    }

    pub(crate) fn is_in_l1(&mut self, core: usize, line: Line) -> bool {
        self.l1[core].peek(line).is_some()
    }

    /// Reads or writes a line, and returns the time at which that is done.
    pub(crate) fn access(&mut self, core: usize, port: Port, line: Line, write: bool, mut now: f64) -> f64 {
        let serves = |copy: &Private| copy.owned || !write;
        if port == Port::L1 {
            now += f64::from(self.machine.l1.latency);
            if let Some(copy) = self.l1[core].get(line).copied().filter(serves) {
                return now.max(copy.ready);
            }
        }
        now += f64::from(self.machine.l2.latency);
        let found = self.l2[core].get(line).copied();
        let copy = found.filter(serves).unwrap_or_else(|| {
            let ready = self.ask_l3(core, line, write, now).max(found.map_or(0.0, |copy| copy.ready));
            let copy = Private { ready, owned: write };
            self.l2[core].remove(line);
            if let Some((victim, _)) = self.l2[core].insert(line, copy) {
                self.l1[core].remove(victim);
                if let Some(shared) = self.l3.peek(victim) {
                    (shared.sharers, shared.owned) = (shared.sharers & !(1 << core), false);
                }
            }
            copy
        });
        if port == Port::L1 {
            self.l1[core].remove(line);
            self.l1[core].insert(line, copy);
        }
        now.max(copy.ready)
    }

    fn ask_l3(&mut self, core: usize, line: Line, write: bool, mut now: f64) -> f64 {
        let (bank, own) = ((hash(line) >> 16) % self.machine.cores, 1 << core);
        now += self.round_trip(core, bank) + f64::from(self.machine.l3.latency);
        let Some(shared) = self.l3.get(line) else {
            let arrives = self.transfer(line, now) + f64::from(self.machine.memory_latency);
            if let Some((victim, state)) = self.l3.insert(line, Shared { sharers: own, dirty: write, owned: write }) {
                cores_of(state.sharers).for_each(|core| self.invalidate(core, victim));
                if state.dirty {
                    self.transfer(victim, now);
                }
            }
            return arrives;
        };
        let asked = if write || shared.owned { shared.sharers & !own } else { 0 };
        *shared = Shared {
            sharers: if write { own } else { shared.sharers | own },
            dirty: shared.dirty || write,
            owned: write,
        };
        let mut slowest: f64 = 0.0;
        for other in cores_of(asked) {
            slowest = slowest.max(self.round_trip(bank, other) + f64::from(self.machine.l2.latency));
            if write {
                self.invalidate(other, line);
            }
            let copies = [self.l1[other].peek(line), self.l2[other].peek(line)];
            copies.into_iter().flatten().for_each(|copy| copy.owned = false);
        }
        now + slowest
    }

    fn invalidate(&mut self, core: usize, line: Line) {
        self.l1[core].remove(line);
        self.l2[core].remove(line);
    }

    fn round_trip(&self, from: usize, to: usize) -> f64 {
        let width = (self.machine.cores - 1).isqrt() + 1;
        let hops = (from % width).abs_diff(to % width) + (from / width).abs_diff(to / width);
        2.0 * hops as f64 * f64::from(self.machine.hop_latency)
    }

    /// Counts a line to or from main memory, and returns the time at which its controller has a turn for it.
    fn transfer(&mut self, line: Line, now: f64) -> f64 {
        let array = (line >> 32) as usize;
        self.accesses.resize(self.accesses.len().max(array + 1), 0);
        self.accesses[array] += 1;
        let (calendar, length) =
            (&mut self.calendars[(hash(line) >> 24) % self.machine.controllers], f64::from(self.machine.line_cycles));
        let mut turn = (now / length) as u64;
        while std::mem::replace(&mut calendar[turn as usize % CALENDAR], turn) == turn {
            turn += 1;
        }
        now.max(turn as f64 * length)
    }
}
