//! Brandes' dependencies. As many sources as fit are searched together, by all blocks.

use hypertide_core::backend::Dependencies;
use hypertide_core::{Error, Monitor, Result};

use super::{KernelState, Network};
use crate::device::Buffer;
use crate::primitives::{Rounds, until_done};

/// The first of `SearchesPhase` in dependencies.cu.
const START_SOURCES: u64 = 1;

/// The most entries for a source and a node, unless one source needs more. Each takes 60 bytes.
const MOST_ENTRIES: usize = 16 << 20;

#[derive(Debug)]
pub struct Sums(Buffer<f64>);

/// `Searches` in dependencies.cu.
struct Searches<'a> {
    sources: Buffer<u32>,
    nodes: usize,
    depths: Buffer<u32>,
    paths: Buffer<f64>,
    shares: Buffer<f64>,
    order: Buffer<u64>,
    depth_starts: Buffer<u64>,
    totals: &'a Buffer<f64>,
    overflowed: &'a Buffer<u32>,
}

argument!(
    Searches<'_>,
    |all| all.sources,
    all.sources.len(),
    all.nodes,
    all.depths,
    all.paths,
    all.shares,
    all.order,
    all.depth_starts,
    all.totals,
    all.overflowed
);

impl KernelState<Dependencies> for Sums {
    fn begin(net: Network<'_>, _: Dependencies) -> Result<Self> {
        net.device.zeros(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, sources: Vec<u32>) -> Result<()> {
        let (device, nodes, overflowed) = (net.device, net.nodes()?, net.device.zeros::<u32>(1)?);
        for sources in sources.chunks((MOST_ENTRIES / nodes.max(1)).max(1)) {
            let entries = sources.len() * nodes;
            let searches = Searches {
                sources: device.upload(sources)?,
                nodes,
                depths: device.ones(entries)?,
                paths: device.zeros(entries)?,
                shares: device.zeros(entries)?,
                order: device.alloc(entries)?,
                depth_starts: device.alloc(nodes + 1)?,
                totals: &self.0,
                overflowed: &overflowed,
            };
            let mut rounds = Rounds::new(device, entries, START_SOURCES)?;
            let grid = Rounds::grid(net.out.cells.len().saturating_mul(sources.len()));
            until_done(&Monitor::default(), || {
                launch!(device, Traversal::add_dependencies, grid, net, searches, rounds)?;
                rounds.follow()
            })?;
        }
        if overflowed.get(0)? == 0 {
            Ok(())
        } else {
            Err(Error::Overflow("there are more shortest paths than a float holds"))
        }
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.0.download()
    }
}
