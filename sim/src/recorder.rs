//! The recorder turns the engine's events into the steps of each core. A round is played as soon as it ends.

use hypertide_cpu::trace::{Array, Event, Tracer};
use parking_lot::Mutex;

use crate::memory::Memory;
use crate::pipeline::{Access, Role};
use crate::round::{Core, Step, play};
use crate::{Figures, Machine, Schedule};

/// The kinds of array. In each of the first three pairs, the side selects the kind.
const KINDS: [&str; 10] = [
    "vertex_offset",
    "hyperedge_offset",
    "incident_hyperedge",
    "incident_vertex",
    "vertex_value",
    "hyperedge_value",
    "oag_offset",
    "oag_edge",
    "bitmap",
    "chain_queue",
];
const QUEUE: usize = 9;

#[derive(Debug)]
pub(crate) struct Recorder(Mutex<Model>);

#[derive(Debug)]
struct Model {
    machine: Machine,
    schedule: Schedule,
    memory: Memory,
    cores: Vec<Core>,
    /// The kind of each array met so far, and what tells it from others of that kind. Its place is its number.
    arrays: Vec<(usize, usize)>,
    /// For each side, this says whether software has stored the chains of a round in which all nodes are active.
    has_whole_chains: [bool; 2],
    round: Option<Round>,
    now: f64,
}

#[derive(Debug, Default)]
struct Round {
    chunk_len: usize,
    whole: bool,
    core: usize,
    is_generating: bool,
    /// Whether any chains have been generated.
    is_chained: bool,
    /// Whether the generator's last access was to a list of the overlap graph.
    after_edge: bool,
    /// For each core, how many nodes it has put in its queue and how many it has taken out.
    queued: Vec<[usize; 2]>,
}

impl Recorder {
    pub(crate) fn new(machine: &Machine, schedule: Schedule) -> Self {
        Self(Mutex::new(Model {
            machine: *machine,
            schedule,
            memory: Memory::new(machine),
            cores: (0..machine.cores).map(|core| Core::new(core, machine)).collect(),
            arrays: Vec::new(),
            has_whole_chains: [false; 2],
            round: None,
            now: 0.0,
        }))
    }

    pub(crate) fn figures(&self) -> Figures {
        let (model, mut by_array) = (self.0.lock(), KINDS.map(|name| (name, 0)).to_vec());
        model.arrays.iter().zip(&model.memory.accesses).for_each(|(&(kind, _), count)| by_array[kind].1 += count);
        Figures { memory_accesses: model.memory.accesses.iter().sum(), by_array, cycles: model.now.ceil() as u64 }
    }
}

impl Tracer for Recorder {
    fn record(&self, side: usize, event: Event) {
        self.0.lock().record(side, event);
    }
}

impl Model {
    fn record(&mut self, side: usize, event: Event) {
        if let Event::Begin { nodes, whole } = event {
            let (chunk_len, queued) = (nodes.div_ceil(self.cores.len()).max(1), vec![[0; 2]; self.cores.len()]);
            self.round = Some(Round { chunk_len, whole, queued, ..Round::default() });
        }
        // What a kernel reads between its rounds, to set them up, is not modelled.
        let Some(round) = &mut self.round else { return };
        match event {
            Event::Begin { .. } => {}
            Event::Generate(node) | Event::Visit(node) => {
                round.core = node as usize / round.chunk_len;
                round.is_generating = matches!(event, Event::Generate(_));
                round.is_chained |= round.is_generating;
                if !round.is_generating {
                    self.pass_node(side);
                }
            }
            Event::Emit => self.pass_node(side),
            Event::Access { array, byte, write } => {
                let after_edge = std::mem::replace(&mut round.after_edge, array == Array::OverlapEdges);
                let (array, role) = match array {
                    Array::Heads => ((side, 0), Role::Offset),
                    Array::Lists => ((2 + side, 0), Role::Item),
                    Array::Values { far: false, base } => ((4 + side, base), Role::Free),
                    Array::Values { far: true, base } => ((5 - side, base), Role::Target),
                    Array::OverlapOffsets => ((6, side), Role::ChainedOffset),
                    Array::OverlapEdges => ((7, side), Role::Item),
                    Array::Bitmap => ((8, side), if after_edge { Role::Target } else { Role::Free }),
                };
                self.push_access(array, byte, role, write);
            }
            Event::End => {
                let stores = self.schedule == Schedule::Chains && round.whole && round.is_chained;
                if stores && std::mem::replace(&mut self.has_whole_chains[side], true) {
                    self.cores.iter_mut().for_each(|core| core.generating.clear());
                }
                self.now = play(&mut self.cores, &mut self.memory, self.schedule, self.now);
                self.round = None;
            }
        }
    }

    /// A node leaves the generator, or reaches the core. In software it goes through a queue in memory.
    fn pass_node(&mut self, side: usize) {
        self.push(Step::Node);
        if let Some(round) = self.round.as_mut().filter(|round| round.is_chained && self.schedule == Schedule::Chains) {
            let (write, place) =
                (round.is_generating, &mut round.queued[round.core][usize::from(!round.is_generating)]);
            let (queue, at) = (2 * side + usize::from(round.whole), round.core * round.chunk_len + *place);
            *place += 1;
            self.push_access((QUEUE, queue), at * size_of::<u32>(), Role::Free, write);
        }
    }

    fn push_access(&mut self, array: (usize, usize), byte: usize, role: Role, write: bool) {
        let number = self.arrays.iter().position(|&known| known == array).unwrap_or_else(|| {
            self.arrays.push(array);
            self.arrays.len() - 1
        });
        let line = (byte / self.machine.line_bytes) as u32;
        self.push(Step::Access(Access { array: number as u16, line, role, write }));
    }

    fn push(&mut self, step: Step) {
        if let Some(round) = &self.round {
            let core = &mut self.cores[round.core];
            if round.is_generating { &mut core.generating } else { &mut core.visiting }.push(step);
        }
    }
}
