//! Brandes' dependencies, with a block for each source.

use hypertide_core::backend::Dependencies;
use hypertide_core::{Error, Result};

use super::{KernelState, Network};
use crate::device::Buffer;
use crate::device::Grid::Blocks;

#[derive(Debug)]
pub struct Sums(Buffer<f64>);

/// The arrays in which each block searches from its source, with `nodes` entries of each for a block.
struct Scratch {
    nodes: usize,
    levels: Buffer<u32>,
    queue: Buffer<u32>,
    paths: Buffer<f64>,
    shares: Buffer<f64>,
}

argument!(Scratch, |scratch| scratch.nodes, scratch.levels, scratch.queue, scratch.paths, scratch.shares);

impl KernelState<Dependencies> for Sums {
    fn begin(net: Network<'_>, _: Dependencies) -> Result<Self> {
        net.device.zeros(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, sources: Vec<u32>) -> Result<()> {
        let (device, count, nodes) = (net.device, sources.len(), net.vertices() + net.hyperedges());
        hypertide_core::blocks::fresh_slots(0, nodes, "vertices and hyperedges together, for betweenness on a GPU")?;
        let blocks = device.blocks_with_scratch(count, 24 * nodes);
        let [levels, queue] = [device.alloc::<u32>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let [paths, shares] = [device.alloc::<f64>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let scratch = Scratch { nodes, levels, queue, paths, shares };
        let (sources, overflowed) = (device.upload(&sources)?, device.zeros::<u32>(1)?);
        launch!(device, Traversal::add_dependencies, Blocks(blocks), net, sources, count, scratch, self.0, overflowed)?;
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
