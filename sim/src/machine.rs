//! The parameters of the model.

use hypertide_core::backend::Chains;
use hypertide_core::{Error, Result};

/// The order in which a round visits its active nodes, and who finds that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Nodes are visited by index.
    Index,
    /// Nodes are visited along chains that each core generates for itself first.
    Chains,
    /// Nodes are visited along chains from a hardware generator beside each core, whose prefetcher loads the data.
    Engine,
}

/// One level of cache, with least-recently-used replacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cache {
    /// The size of the cache. It holds at least one line.
    pub bytes: usize,
    /// The associativity: the number of lines in a set.
    pub ways: usize,
    /// The cycles that a lookup takes.
    pub latency: u32,
}

/// A simulated machine. The default is Table I of the ChGraph paper, with Haswell's and DDR4-1600's usual
/// values where the table has none. Times are in cycles of a core at 2.2 GHz.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Machine {
    /// The number of cores: from 1 to 64, on a square mesh with a bank of L3 at each. The default is 16.
    pub cores: usize,
    /// Bytes in a line: 64.
    pub line_bytes: usize,
    /// Each core's L1 cache: 32 KB, 8 ways, 3 cycles.
    pub l1: Cache,
    /// Each core's L2 cache: 128 KB, 8 ways, 6 cycles.
    pub l2: Cache,
    /// The L3 cache, which is shared, hashed and inclusive: 32 MB, 16 ways, 24 cycles.
    pub l3: Cache,
    /// The latency of one router and one link of the mesh: 2.
    pub hop_latency: u32,
    /// The time from L3 to idle memory and back: 110, or 50 ns.
    pub memory_latency: u32,
    /// Memory controllers: 4.
    pub controllers: usize,
    /// How long a line occupies its controller: 11, or 12.8 GB/s.
    pub line_cycles: u32,
    /// Accesses that a core has in flight: 48, for 192 instructions at four an access. It starts one a cycle.
    pub in_flight: usize,
    /// How many of those may have missed L1: 10.
    pub misses: usize,
    /// One cycle of the hardware engine: 2.2, or 1 GHz.
    pub engine_cycle: f64,
    /// Entries between the chain generator and the prefetcher: 32.
    pub chain_fifo: usize,
    /// Pins between the prefetcher and the core: 32.
    pub edge_fifo: usize,
    /// W_min, and D_max, which is also the depth of the generator's stack. There is a chunk for each core.
    pub chains: Chains,
}

impl Default for Machine {
    fn default() -> Self {
        Self {
            cores: 16,
            line_bytes: 64,
            l1: Cache { bytes: 32 << 10, ways: 8, latency: 3 },
            l2: Cache { bytes: 128 << 10, ways: 8, latency: 6 },
            l3: Cache { bytes: 32 << 20, ways: 16, latency: 24 },
            hop_latency: 2,
            memory_latency: 110,
            controllers: 4,
            line_cycles: 11,
            in_flight: 48,
            misses: 10,
            engine_cycle: 2.2,
            chain_fifo: 32,
            edge_fifo: 32,
            chains: Chains::new(),
        }
    }
}

impl Machine {
    /// The machine with the size of every cache multiplied by a factor above 0.
    pub fn scale_caches(mut self, factor: f64) -> Result<Self> {
        if !(factor > 0.0 && factor.is_finite()) {
            return Err(Error::InvalidArgument(format!("the scale of the caches must be above 0, not {factor}")));
        }
        for cache in [&mut self.l1, &mut self.l2, &mut self.l3] {
            cache.bytes = ((cache.bytes as f64 * factor) as usize).max(1);
        }
        Ok(self)
    }

    /// Fails if a parameter is out of range, and names it.
    pub fn check(&self) -> Result<()> {
        /// The model keeps 24 bytes for each line of each cache.
        const MOST_LINES: usize = 1 << 27;
        let private = self.l1.bytes.saturating_add(self.l2.bytes).saturating_mul(self.cores);
        let ranges = [
            ("the number of cores", self.cores, 1..=64),
            ("the size of a line", self.line_bytes, 4..=4096),
            ("the size of each cache", self.l1.bytes.min(self.l2.bytes).min(self.l3.bytes), 1..=usize::MAX),
            (
                "the number of lines in all caches",
                private.saturating_add(self.l3.bytes) / self.line_bytes.max(1),
                0..=MOST_LINES,
            ),
            ("the ways of L1", self.l1.ways, 1..=1024),
            ("the ways of L2", self.l2.ways, 1..=1024),
            ("the ways of L3", self.l3.ways, 1..=1024),
            ("the number of controllers", self.controllers, 1..=256),
            ("the cycles of a line at its controller", self.line_cycles as usize, 1..=10_000),
            ("the number of accesses in flight", self.in_flight, 1..=4096),
            ("the number of misses in flight", self.misses, 1..=4096),
            ("the size of the chain FIFO", self.chain_fifo, 1..=4096),
            ("the size of the edge FIFO", self.edge_fifo, 1..=4096),
        ];
        if let Some((name, value, range)) = ranges.into_iter().find(|(_, value, range)| !range.contains(value)) {
            let (least, most) = range.into_inner();
            return Err(Error::InvalidArgument(format!("{name} must be from {least} to {most}, not {value}")));
        }
        if !(self.engine_cycle > 0.0 && self.engine_cycle <= 1000.0) {
            let text = format!("a cycle of the engine must be above 0 and at most 1000, not {}", self.engine_cycle);
            return Err(Error::InvalidArgument(text));
        }
        self.chains.checked().map(drop)
    }
}
