//! Temporal motifs. The README in this folder derives the method.
//!
//! Every connected triple is a wedge at one or three of its events, and wedges are counted by arithmetic on what
//! their ends share with the centre. Only the triples in which each pair shares a vertex that the third lacks are
//! listed, once each. The 96 counts follow from those two tables.

mod bursts;
mod events;
mod patterns;
mod ranks;
mod stream;
#[cfg(test)]
mod tests;
mod timeline;
mod traces;
mod triangles;
mod wedges;

use hypertide_core::backend::{Events, TemporalKernels};
use hypertide_core::temporal::Census;
use hypertide_core::{Monitor, Result};

use self::stream::Stream;
use self::timeline::Timeline;
use self::triangles::Triangles;
use self::wedges::Wedges;
use crate::Cpu;
use crate::parallel::{Pool, total};
use crate::simd::Level;
use crate::stores::Incidence;

impl TemporalKernels for Cpu {
    fn count_temporal(&self, store: &Incidence, events: &Events, monitor: &Monitor) -> Result<[u128; 96]> {
        let timeline = Timeline::new(store.members.read(&events.slots), store.holders.slots(), events, Tuning::BEST);
        count(&timeline, self.simd, monitor)
    }
}

/// The choices that change the speed but not the counts. Tests vary them to force each path.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    /// A burst lasts at most this many δ. Longer bursts share more of their streams, but meet more classes.
    burst_deltas: u64,
    /// A stream is ordered by a bitmap if that takes at most this many words an event, and otherwise by sorting.
    words_per_event: usize,
    /// The wedges of a stream are summed in integers of at least this many bits.
    least_bits: u32,
}

impl Tuning {
    const BEST: Self = Self { burst_deltas: 8, words_per_event: 16, least_bits: 32 };
}

/// The memory that a thread reuses from one burst to the next, and what it has counted.
#[derive(Debug, Default)]
struct Scratch {
    stream: Stream,
    wedges: Wedges,
    triangles: Triangles,
    census: Box<Census>,
}

fn count(timeline: &Timeline, simd: Level, monitor: &Monitor) -> Result<[u128; 96]> {
    let (bursts, cost) = (timeline.bursts.len(), |burst: usize| timeline.cost(burst));
    monitor.begin(total(bursts, cost));
    let pool = Pool::default();
    pool.run(bursts, cost, monitor, |Scratch { stream, wedges, triangles, census }, bursts| {
        for burst in bursts.filter(|&burst| timeline.may_centre_triples(burst)) {
            timeline.prefetch_after(burst);
            stream.gather(timeline, burst, simd);
            wedges.count(stream, timeline.tuning, simd, &mut census.wedges, monitor)?;
            triangles.count(stream, timeline, &mut census.triangles, monitor)?;
        }
        Ok(())
    })?;
    let parts = pool.into_values().into_iter().map(|scratch| scratch.census);
    Ok(parts.reduce(Census::merged).map_or([0; 96], |census| census.counts()))
}
