//! Loops that stay on the device. rounds.cu explains them.

use hypertide_core::backend::Advance;
use hypertide_core::blocks::fresh_slots;
use hypertide_core::{Error, Monitor, Result};

use crate::device::{BLOCK, Buffer, Device, Grid};

/// The units of work in one launch, for each multiprocessor: 16 million cells of rows.
const BUDGET: u64 = 1 << 21;
/// A launch has time for this many turns that do next to nothing, each some microseconds long, or for four full ones.
const EMPTY_TURNS: u64 = 4096;
const FULL_TURNS: u64 = 4;

/// The size of `Control` in rounds.cu, in words of 64 bits, and that of the `Turn` at its start.
const CONTROL_WORDS: usize = 15;
const TURN_WORDS: usize = 9;

/// `Turn` in rounds.cu.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Turn {
    /// The next phase, or 0 if the loop has ended.
    pub(crate) phase: u64,
    pub(crate) number: u64,
    list: [u64; 3],
    pub(crate) spent: u64,
    pub(crate) level: u64,
    pub(crate) clock: u64,
    pub(crate) measure: f64,
}

argument!(
    Turn,
    |turn| turn.phase,
    turn.number,
    turn.list[0],
    turn.list[1],
    turn.list[2],
    turn.spent,
    turn.level,
    turn.clock,
    turn.measure
);

/// The state of a loop, and its two lists.
#[derive(Debug)]
pub(crate) struct Rounds {
    control: Buffer<u64>,
    items: Buffer<u64>,
    starts: Buffer<u64>,
    /// Between launches, the host may change this.
    pub(crate) turn: Turn,
    /// The most units in one turn.
    slice: u64,
    budget: u64,
    /// No launch goes on once this much has been spent.
    pub(crate) limit: u64,
}

argument!(
    Rounds,
    |rounds| rounds.control,
    rounds.items,
    rounds.starts,
    rounds.room(),
    u64::from((rounds.room() as u64 | 1).leading_zeros()),
    rounds.slice,
    rounds.budget / EMPTY_TURNS,
    rounds.limit.min(rounds.turn.spent + rounds.budget),
    rounds.turn
);

impl Rounds {
    /// A loop whose lists have room for this many items, and that starts with this phase.
    pub(crate) fn new(device: &Device, room: usize, phase: u64) -> Result<Self> {
        let (budget, turn) = (BUDGET * device.multiprocessors() as u64, Turn { phase, ..Turn::default() });
        let (control, items, starts) = (device.zeros(CONTROL_WORDS)?, device.empty(), device.empty());
        let mut rounds = Self { control, items, starts, turn, slice: budget / FULL_TURNS, budget, limit: u64::MAX };
        rounds.reserve(room).map(|()| rounds)
    }

    fn room(&self) -> usize {
        self.items.len() / 2
    }

    /// Makes room for this many items, while the lists are empty.
    pub(crate) fn reserve(&mut self, room: usize) -> Result<()> {
        fresh_slots(0, room, "items in one step on a GPU")?;
        if room > self.room() {
            (self.items, self.starts) = (self.items.device().alloc(2 * room)?, self.items.device().alloc(2 * room)?);
        }
        Ok(())
    }

    /// Makes this a loop whose units are dear, and which reports their cost itself. It runs on this many blocks, and a
    /// turn takes `slice` units.
    pub(crate) fn narrow(&mut self, blocks: usize, slice: usize) {
        let device = self.control.device();
        self.budget = BUDGET * (device.multiprocessors() * blocks) as u64 / device.resident_blocks() as u64;
        self.slice = slice as u64;
    }

    /// The grid for a loop over about this many cells. A small one meets faster with few blocks.
    pub(crate) fn grid(cells: usize) -> Grid {
        Grid::Together(cells.div_ceil(8 * BLOCK).max(2))
    }

    /// Waits for a launch, and learns where it has ended.
    pub(crate) fn follow(&mut self) -> Result<Advance> {
        let words = self.control.read(0..TURN_WORDS)?;
        let [phase, number, count, units, first, spent, level, clock, measure] =
            words.try_into().expect("the words of a turn");
        let (work, list, measure) =
            ((spent - self.turn.spent) as usize, [count, units, first], f64::from_bits(measure));
        self.turn = Turn { phase, number, list, spent, level, clock, measure };
        // Stamps and times have 32 bits, and a launch adds only a few thousand phases.
        if number >= u64::from(u32::MAX / 2) - 2 * EMPTY_TURNS {
            return Err(Error::Overflow("a loop on a GPU took more than 2^31 steps"));
        }
        Ok(Advance { work, more: phase != 0 })
    }

    /// Whether so many phases have passed that a repair should give way to a fresh start.
    pub(crate) fn is_worn(&self) -> bool {
        self.turn.number >= 1 << 30
    }
}

/// Runs launches until one reports that no work is left.
pub(crate) fn until_done(monitor: &Monitor, mut launch: impl FnMut() -> Result<Advance>) -> Result<()> {
    loop {
        let Advance { work, more } = launch()?;
        monitor.advance(work as u64)?;
        if !more {
            return Ok(());
        }
    }
}
