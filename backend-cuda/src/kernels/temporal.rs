//! Temporal motifs, by classifying the pairs of each event's neighbours within δ.

use hypertide_core::backend::{Events, TemporalKernels};
use hypertide_core::venn::{self, ORDERS, TEMPORAL_MOTIF_OF};
use hypertide_core::{Monitor, Result};

use super::neighbours::Neighbours;
use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::stores::{Incidence, Rows};

/// `Events` in motifs.cu describes the fields.
struct Timeline<'a> {
    members: Rows<'a>,
    slots: Buffer<u32>,
    times: Buffer<u64>,
    changed: Buffer<u8>,
    motif_of: Buffer<u8>,
    events: &'a Events,
}

argument!(
    Timeline<'_>,
    |line| line.members,
    line.slots,
    line.times,
    line.changed,
    line.motif_of,
    line.slots.len(),
    line.events.delta,
    line.events.skip_ties,
    0_u32
);

/// The motif of each pattern, for each outcome of comparing the places of its three members in time.
fn motif_table() -> Vec<u8> {
    let mut table = vec![venn::NO_MOTIF; 8 * 128];
    for places @ [a, b, c] in ORDERS {
        let outcome = usize::from(a > b) + 2 * usize::from(b > c) + 4 * usize::from(c > a);
        for pattern in 0..128 {
            table[128 * outcome + pattern as usize] = TEMPORAL_MOTIF_OF[venn::reordered(pattern, places) as usize];
        }
    }
    table
}

impl TemporalKernels for Cuda {
    fn count_temporal(&self, store: &Incidence, events: &Events, monitor: &Monitor) -> Result<[u128; 96]> {
        let (device, count) = (&self.device, events.slots.len());
        let timeline = Timeline {
            members: store.members(),
            slots: device.upload(&events.slots)?,
            times: device.upload(&Vec::from_iter(events.times.iter().map(|time| time.abs_diff(i64::MIN))))?,
            changed: device.upload(bytemuck::cast_slice(events.changed.as_deref().unwrap_or_default()))?,
            motif_of: device.upload(&motif_table())?,
            events,
        };
        let (widest, totals) = (device.zeros::<u32>(1)?, device.zeros::<u64>(96)?);
        launch!(device, Motifs::widest_window, Threads(count), timeline, widest)?;
        let near = Neighbours::new(device, count, widest.get(0)? as usize)?;
        device.in_parts(count, 64, monitor, |part| {
            launch!(device, Motifs::count_temporal, near.grid(part.len()), timeline, part, near, totals)
        })?;
        let totals = totals.download()?;
        Ok(std::array::from_fn(|motif| totals[motif].into()))
    }
}
