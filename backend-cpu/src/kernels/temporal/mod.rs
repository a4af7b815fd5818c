//! Temporal motifs. Each triple is counted at its centres, the events that meet both others: once if it
//! is open, and three times if it is closed. All occurrences of one set are centres in one sweep.

mod centre;
mod sweep;
mod timeline;
mod window;

use hypertide_core::backend::{Events, TemporalKernels};
use hypertide_core::venn::{NO_MOTIF, TEMPORAL_MOTIF_OF, TEMPORAL_MOTIFS, is_closed, reordered};
use hypertide_core::{Monitor, Result};

use self::sweep::{Sweep, Totals};
use self::timeline::Timeline;
use crate::Cpu;
use crate::blocks::Incidence;
use crate::pool::{Pool, total};

impl TemporalKernels for Cpu {
    fn count_temporal(&self, store: &Incidence, events: &Events, monitor: &Monitor) -> Result<[u128; 96]> {
        let timeline = Timeline::new(store, events);
        let cost = |set: usize| timeline.cost(set);
        monitor.begin(total(timeline.centres.len(), cost));
        let parts = Pool::default().run(timeline.centres.len(), cost, monitor, |sweep: &mut Sweep, groups| {
            for group in groups {
                timeline.prefetch_after(group);
                sweep.run(&timeline, &timeline.centres[group], self.simd, monitor)?;
            }
            Ok(sweep.take())
        })?;
        Ok(counts(&parts))
    }
}

fn counts(parts: &[Box<Totals>]) -> [u128; 96] {
    /// Where the sweep's A, B and C go in time when the centre is first, second and last.
    const ORDERS: [[usize; 3]; 3] = [[1, 2, 0], [0, 2, 1], [0, 1, 2]];
    let mut counts = [0; 96];
    for pattern in (0..128).filter(|&pattern| TEMPORAL_MOTIF_OF[pattern] != NO_MOTIF) {
        for (place, order) in ORDERS.into_iter().enumerate() {
            let motif = TEMPORAL_MOTIF_OF[reordered(pattern as u8, order) as usize];
            counts[motif as usize] += parts.iter().map(|part| part[pattern][place]).sum::<u128>();
        }
    }
    std::array::from_fn(|motif| counts[motif] / if is_closed(TEMPORAL_MOTIFS[motif]) { 3 } else { 1 })
}
