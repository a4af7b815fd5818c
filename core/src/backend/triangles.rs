//! The kernels that count a graph's triangles. They ignore the direction of edges.

use crate::{Error, Monitor, Result};

/// An edge store that counts triangles.
pub trait TriangleKernels {
    /// Whether there is a [`triangles_on`](Self::triangles_on). Without it, tracked counts are recomputed.
    const MENDS: bool = false;

    /// How many triangles each vertex slot is in.
    fn triangles(&self, monitor: &Monitor) -> Result<Vec<u64>>;

    /// Counts, once each, the triangles that have one or more of `pairs` as a side, and returns them by
    /// corner; a slot may come more than once. The pairs ascend, each has its lower slot first, and
    /// those that are not edges count nothing.
    fn triangles_on(&self, _pairs: &[[u32; 2]], _monitor: &Monitor) -> Result<Vec<(u32, u64)>> {
        Err(Error::OverBudget)
    }
}
