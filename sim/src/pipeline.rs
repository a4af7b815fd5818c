//! Something that issues accesses in order and has several in flight: a core, or a part of the engine.

use crate::cache::Line;
use crate::memory::{Memory, Port};

/// The purpose of an access, which decides the earlier access that its address depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its address is known in advance.
    Free,
    /// It reads the offset of a node's list, and the node is known in advance.
    Offset,
    /// It reads the offset of the list of the node that a chain has just reached.
    ChainedOffset,
    /// It reads an item of that list.
    Item,
    /// It reads or writes the value or the bit of that item.
    Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Access {
    pub(crate) array: u16,
    pub(crate) line: u32,
    pub(crate) role: Role,
    pub(crate) write: bool,
}

impl Access {
    fn line(self) -> Line {
        Line::from(self.array) << 32 | Line::from(self.line)
    }
}

/// The times at which the last few entries of a queue leave it.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    leaving: Vec<f64>,
    next: usize,
}

impl Queue {
    pub(crate) fn new(len: usize) -> Self {
        Self { leaving: vec![0.0; len], next: 0 }
    }

    /// The time at which there is room for the next entry.
    pub(crate) fn room(&self) -> f64 {
        self.leaving[self.next]
    }

    pub(crate) fn push(&mut self, leaves: f64) {
        self.leaving[self.next] = leaves;
        self.next = if self.next + 1 == self.leaving.len() { 0 } else { self.next + 1 };
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pipeline {
    core: usize,
    port: Port,
    /// Cycles between two accesses.
    pace: f64,
    /// The time at which the next access may be issued.
    pub(crate) clock: f64,
    /// The time at which all accesses so far are done.
    pub(crate) drained: f64,
    window: Queue,
    misses: Queue,
    /// The times at which the last offset, item and target arrived.
    arrivals: [f64; 3],
}

impl Pipeline {
    pub(crate) fn new(core: usize, port: Port, pace: f64, window: usize, misses: usize) -> Self {
        let (window, misses) = (Queue::new(window), Queue::new(misses));
        Self { core, port, pace, clock: 0.0, drained: 0.0, window, misses, arrivals: [0.0; 3] }
    }

    /// Issues nothing before this time.
    pub(crate) fn wait_until(&mut self, time: f64) {
        self.clock = self.clock.max(time);
    }

    pub(crate) fn issue(&mut self, memory: &mut Memory, access: Access) {
        let (needs, gives) = match access.role {
            Role::Free => (None, None),
            Role::Offset => (None, Some(0)),
            Role::ChainedOffset => (Some(2), Some(0)),
            Role::Item => (Some(0), Some(1)),
            Role::Target => (Some(1), Some(2)),
        };
        self.wait_until(self.window.room());
        let misses = self.port == Port::L1 && !memory.is_in_l1(self.core, access.line());
        let start = self.clock.max(needs.map_or(0.0, |kind: usize| self.arrivals[kind]));
        let start = if misses { start.max(self.misses.room()) } else { start };
        let done = memory.access(self.core, self.port, access.line(), access.write, start);
        if misses {
            self.misses.push(done);
        }
        if let Some(kind) = gives {
            self.arrivals[kind] = done;
        }
        self.drained = self.drained.max(done);
        self.window.push(self.drained);
        self.clock += self.pace;
    }
}
