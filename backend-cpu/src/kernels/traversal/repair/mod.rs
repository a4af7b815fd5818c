//! The repairs of finished traversals. Each sees the store after the batch. Only that of cores uses several threads.

mod core_order;
mod paths;
mod residuals;
mod spanning;

use hypertide_core::backend::EdgeChange;
use hypertide_core::{Monitor, Result};

pub(super) use self::core_order::CoreOrder;
pub(super) use self::paths::Paths;
pub(super) use self::residuals::Residuals;
pub(super) use self::spanning::Spanning;

/// The number of arcs between two calls of the monitor.
const STRIDE: usize = 2048;

/// Counts work, and lets the monitor end it.
pub(super) struct Meter<'a> {
    monitor: &'a Monitor,
    work: usize,
}

impl<'a> Meter<'a> {
    pub(super) fn new(monitor: &'a Monitor) -> Self {
        Self { monitor, work: 0 }
    }

    /// Records the visit of a node with this many arcs.
    #[inline]
    fn spend(&mut self, arcs: usize) -> Result<()> {
        self.work += 8 + arcs;
        if self.work < STRIDE { Ok(()) } else { self.monitor.advance(std::mem::take(&mut self.work) as u64) }
    }
}

fn comes(edge: &&EdgeChange) -> bool {
    edge.before.is_none()
}

fn goes(edge: &&EdgeChange) -> bool {
    edge.after.is_none()
}
