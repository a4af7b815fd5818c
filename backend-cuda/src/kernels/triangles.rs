//! A graph's triangles.

use hypertide_core::backend::{EdgeStore, TriangleKernels};
use hypertide_core::{Monitor, Result};

use crate::device::Grid::Warps;
use crate::primitives::{Queue, gather};
use crate::stores::Edges;

impl TriangleKernels for Edges {
    fn triangles(&self, monitor: &Monitor) -> Result<Vec<u64>> {
        let corners = self.device.zeros(self.slots())?;
        self.device.in_parts(self.slots(), 1024, monitor, |part| {
            launch!(self.device, Traversal::count_triangles, Warps(part.len()), self.network(), part, corners)
        })?;
        corners.download()
    }

    fn triangles_on(&self, pairs: &[[u32; 2]], monitor: &Monitor) -> Result<Vec<(u32, u64)>> {
        let (device, count) = (&self.device, pairs.len());
        let keys = Vec::from_iter(pairs.iter().map(|&[low, high]| u64::from(low) << 32 | u64::from(high)));
        let (keys, corners, mut touched) =
            (device.upload(&keys)?, device.zeros(self.slots())?, Queue::new(device, self.slots())?);
        launch!(device, Traversal::count_triangles_on, Warps(count), self.network(), keys, count, corners, touched)?;
        let count = touched.take()?;
        monitor.advance(0)?;
        Ok(touched.items.read(0..count)?.into_iter().zip(gather(&corners, &touched.items, count)?).collect())
    }
}
