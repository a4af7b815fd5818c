//! The kernels that count a graph's triangles. They ignore the direction of edges.

use crate::{Monitor, Result};

/// An edge store that counts triangles.
pub trait TriangleKernels {
    /// How many triangles each vertex slot is in.
    fn triangles(&self, monitor: &Monitor) -> Result<Vec<u64>>;

    /// Counts, once each, the triangles that have one or more of `pairs` as a side, and returns them by
    /// corner; a slot may come more than once. The pairs ascend, each has its lower slot first, and
    /// those that are not edges count nothing.
    fn triangles_on(&self, pairs: &[[u32; 2]], monitor: &Monitor) -> Result<Vec<(u32, u64)>>;
}
