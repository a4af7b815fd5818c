//! One core with its engine, playing its share of a round.

use crate::memory::{Memory, Port};
use crate::pipeline::{Access, Pipeline, Queue, Role};
use crate::{Machine, Schedule};

/// The stages of the chain generator, and so the accesses that it has in flight.
const STAGES: usize = 4;
/// Steps that a core takes before the one that is furthest behind has its turn.
const TURN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The generator has found a node, or the visit of one starts.
    Node,
    Access(Access),
}

#[derive(Debug)]
pub(crate) struct Core {
    /// The steps of this round that generate chains and that visit nodes, and how many of each are done.
    pub(crate) generating: Vec<Step>,
    pub(crate) visiting: Vec<Step>,
    generated: usize,
    visited: usize,
    own: Pipeline,
    generator: Pipeline,
    prefetcher: Pipeline,
    chain_fifo: Queue,
    edge_fifo: Queue,
}

impl Core {
    pub(crate) fn new(core: usize, machine: &Machine) -> Self {
        // A pin is two accesses, the item and its value, which two stages of the prefetcher make in one cycle.
        let in_flight = 2 * machine.edge_fifo;
        Self {
            generating: Vec::new(),
            visiting: Vec::new(),
            generated: 0,
            visited: 0,
            own: Pipeline::new(core, Port::L1, 1.0, machine.in_flight, machine.misses),
            generator: Pipeline::new(core, Port::L2, machine.engine_cycle, STAGES, 1),
            prefetcher: Pipeline::new(core, Port::L2, machine.engine_cycle / 2.0, in_flight, 1),
            chain_fifo: Queue::new(machine.chain_fifo),
            edge_fifo: Queue::new(in_flight),
        }
    }

    fn is_busy(&self) -> bool {
        self.visited < self.visiting.len() || self.generated < self.generating.len()
    }

    /// The core generates all its chains, and then visits.
    fn step_in_software(&mut self, memory: &mut Memory) {
        if let Some(&step) = self.generating.get(self.generated) {
            self.generated += 1;
            if let Step::Access(access) = step {
                self.own.issue(memory, access);
                // Each read decides a branch that cannot be predicted, so nothing overlaps it.
                self.own.wait_until(if access.write { 0.0 } else { self.own.drained });
            }
        } else {
            if let Step::Access(access) = self.visiting[self.visited] {
                self.own.issue(memory, access);
            }
            self.visited += 1;
        }
    }

    /// The generator feeds the prefetcher, which feeds the core, each as far ahead as its FIFO allows.
    fn step_in_hardware(&mut self, memory: &mut Memory) {
        let step = self.visiting.get(self.visited).copied();
        self.visited += 1;
        let Some(Step::Access(access)) = step else {
            self.generator.wait_until(self.chain_fifo.room());
            while let Some(&Step::Access(access)) = self.generating.get(self.generated) {
                self.generator.issue(memory, access);
                self.generated += 1;
            }
            self.generated += 1;
            self.prefetcher.wait_until(self.generator.drained);
            return self.chain_fifo.push(self.prefetcher.clock);
        };
        self.prefetcher.wait_until(self.edge_fifo.room());
        self.prefetcher.issue(memory, Access { write: false, ..access });
        self.own.wait_until(self.prefetcher.drained);
        // The engine only reads, and the core gets what it has read without a load of its own.
        if access.write {
            self.own.issue(memory, Access { role: Role::Free, ..access });
        } else {
            self.own.clock += 1.0;
        }
        self.edge_fifo.push(self.own.clock);
    }
}

/// Plays a round that starts at `now`, and returns the time at which its last core is done.
pub(crate) fn play(cores: &mut [Core], memory: &mut Memory, schedule: Schedule, now: f64) -> f64 {
    for core in &mut *cores {
        [&mut core.own, &mut core.generator, &mut core.prefetcher].into_iter().for_each(|part| part.wait_until(now));
    }
    let in_hardware = schedule == Schedule::Engine && cores.iter().any(|core| !core.generating.is_empty());
    while let Some(core) =
        cores.iter_mut().filter(|core| core.is_busy()).min_by(|a, b| a.own.clock.total_cmp(&b.own.clock))
    {
        for _ in 0..TURN {
            match (core.is_busy(), in_hardware) {
                (false, _) => break,
                (true, true) => core.step_in_hardware(memory),
                (true, false) => core.step_in_software(memory),
            }
        }
    }
    cores.iter_mut().fold(now, |end, core| {
        core.generating.clear();
        core.visiting.clear();
        (core.generated, core.visited) = (0, 0);
        end.max(core.own.clock).max(core.own.drained).max(core.generator.drained)
    })
}
