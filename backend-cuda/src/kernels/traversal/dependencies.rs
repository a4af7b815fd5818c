//! Brandes' dependencies, with a block for each source.

use hypertide_core::backend::Dependencies;
use hypertide_core::{Error, Result};

use super::{Network, Walk};
use crate::device::Buffer;
use crate::device::Grid::Blocks;

#[derive(Debug)]
pub struct Sums(Buffer<f64>);

impl Walk<Dependencies> for Sums {
    fn begin(net: Network<'_>, _: Dependencies) -> Result<Self> {
        net.device.zeros(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, sources: Vec<u32>) -> Result<()> {
        let (device, count, nodes) = (net.device, sources.len(), net.vertices() + net.hyperedges());
        hypertide_core::blocks::fresh_slots(0, nodes, "vertices and hyperedges together, for betweenness on a GPU")?;
        let blocks = device.blocks_with_scratch(count, 24 * nodes);
        let [levels, queue] = [device.alloc::<u32>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let [paths, shares] = [device.alloc::<f64>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let (sources, overflowed, grid) = (device.upload(&sources)?, device.zeros::<u32>(1)?, Blocks(blocks));
        launch!(
            device,
            Traversal::add_dependencies,
            grid,
            net,
            sources,
            count,
            nodes,
            levels,
            queue,
            paths,
            shares,
            self.0,
            overflowed
        )?;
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
