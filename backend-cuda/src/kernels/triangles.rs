//! A graph's triangles.

use hypertide_core::backend::{Direction, EdgeStore, TriangleKernels};
use hypertide_core::{Monitor, Result};

use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Queue, Work, counts, gather};
use crate::stores::Edges;

impl Edges {
    /// The triangles at each vertex that lie on the first `count` of these pairs. Unless `touched` has no room, which
    /// says that the pairs are all there are, it gets the vertices that have any.
    fn corners(&self, pairs: &Buffer<u64>, count: usize, touched: &Queue, monitor: &Monitor) -> Result<Buffer<u64>> {
        let (device, net, all) = (&self.device, self.network()?, touched.items.is_empty());
        let (costs, corners) = (counts(device, count)?, device.zeros(self.slots())?);
        launch!(device, Traversal::cost_triangles, Threads(count), net, pairs, count, costs)?;
        Work::new(costs)?.run(monitor, |stretch| {
            launch!(device, Traversal::count_triangles, stretch.grid(), net, pairs, stretch, all, corners, touched)
        })?;
        Ok(corners)
    }
}

impl TriangleKernels for Edges {
    fn triangles(&self, monitor: &Monitor) -> Result<Vec<u64>> {
        let (device, net) = (&self.device, self.network()?);
        let (pairs, count) = (device.alloc(self.edge_count())?, device.zeros::<u64>(1)?);
        let rows = self.rows(Direction::Out)?.work()?;
        rows.pass(|stretch| launch!(device, Traversal::list_joined, stretch.grid(), net, stretch, pairs, count))?;
        self.corners(&pairs, count.get(0)? as usize, &Queue::new(device, 0)?, monitor)?.download()
    }

    fn triangles_on(&self, pairs: &[[u32; 2]], monitor: &Monitor) -> Result<Vec<(u32, u64)>> {
        let keys = Vec::from_iter(pairs.iter().map(|&[low, high]| u64::from(low) << 32 | u64::from(high)));
        let mut touched = Queue::new(&self.device, self.slots())?;
        let corners = self.corners(&self.device.upload(&keys)?, keys.len(), &touched, monitor)?;
        let count = touched.take()?;
        monitor.advance(0)?;
        Ok(touched.items.read(0..count)?.into_iter().zip(gather(&corners, &touched.items, count)?).collect())
    }
}
