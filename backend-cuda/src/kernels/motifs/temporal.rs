//! Temporal motifs, from the wedges of bursts and their proper triangles.

use hypertide_core::backend::{Events, TemporalKernels};
use hypertide_core::temporal::{Census, Table};
use hypertide_core::{Monitor, Result};

use super::part::Part;
use super::population::{Centres, Population, lowest_holders};
use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{HIGH_HALF, Work, counts, marked_places, runs, sort_keys};
use crate::stores::Incidence;

/// A burst lies within one period of this many times δ. Longer ones share more, but have classes that never meet.
const PERIOD: u64 = 8;

/// The size of `Class` in temporal.cu, in words of 64 bits.
const CLASS_WORDS: usize = 4;

/// The events in order of time, with the repeats of each set in bursts.
pub(super) struct Timeline<'a> {
    pub(super) events: Population<'a>,
    /// These are the fields of `Bursts` in temporal.cu.
    pub(super) bounds: Buffer<[u32; 4]>,
    changed: Buffer<u8>,
    grouped: Buffer<u64>,
    starts: Buffer<u64>,
    burst_of: Buffer<u32>,
    repeats: Buffer<u32>,
    previous: Buffer<u32>,
    /// For each burst, its first event, and the events within δ of any of its own.
    firsts: Buffer<u32>,
    spans: Buffer<[u32; 2]>,
}

argument!(
    Timeline<'_>,
    |line| line.bounds,
    line.changed,
    line.grouped,
    line.starts,
    line.burst_of,
    line.repeats,
    line.previous
);

/// A guess at the nanoseconds that a burst would take on one thread of a processor.
pub(super) fn cost(bursts: &Centres, burst: usize) -> u64 {
    let classes = bursts.reach(burst).min(4 * bursts.size(burst).pow(2));
    bursts.reach(burst).saturating_mul(50 + 10 * classes)
}

impl<'a> Timeline<'a> {
    pub(super) fn new(store: &'a Incidence, given: &Events) -> Result<Self> {
        let (device, count, events) = (&store.device, given.slots.len(), Population::of_slots(store, &given.slots)?);
        let times = device.upload(&Vec::from_iter(given.times.iter().map(|time| time.abs_diff(i64::MIN))))?;
        let changed = device.upload(bytemuck::cast_slice(given.changed.as_deref().unwrap_or_default()))?;
        let (grid, bounds, keys) = (Threads(count), device.alloc(count)?, device.alloc(count)?);
        launch!(device, Motifs::bound_events, grid, times, count, given.delta, given.skip_ties, bounds)?;
        launch!(device, Motifs::key_events, grid, lowest_holders(store, &events.slots, count)?, count, keys)?;
        let (grouped, mut marks) = (sort_keys(keys, HIGH_HALF)?, counts(device, count)?);
        let period = given.delta.saturating_mul(PERIOD).max(1);
        launch!(device, Motifs::mark_bursts, grid, grouped, count, times, period, bounds, changed, marks)?;
        let starts = marked_places(&mut marks)?;
        let (firsts, spans) = (device.alloc(starts.len() - 1)?, device.alloc(starts.len() - 1)?);
        let (burst_of, repeats, previous) = (device.alloc(count)?, device.alloc(count)?, device.alloc(count)?);
        let line = Self { events, bounds, changed, grouped, starts, burst_of, repeats, previous, firsts, spans };
        launch!(device, Motifs::describe_bursts, grid, line, count, marks, line.firsts, line.spans).map(|()| line)
    }

    /// The bursts as centres.
    pub(super) fn bursts(&self) -> Result<Centres> {
        self.events.centres(self.firsts.grown(self.firsts.len(), 0)?, &self.spans)
    }

    /// Adds a part's wedges to `total`, and lists the ends of its proper triangles.
    fn count_wedges(&self, bursts: &Centres, part: &Part<'_>, total: &Buffer<u64>, monitor: &Monitor) -> Result<()> {
        let (device, events, spans) = (self.events.device(), &self.events, &self.spans);
        let (steps, reaches) = (device.alloc(part.candidates())?, &bursts.candidates_before.0);
        part.each_candidate(monitor, |stretch| {
            launch!(
                device,
                Motifs::gather_steps,
                stretch.grid(),
                events,
                bursts,
                part,
                stretch,
                self,
                spans,
                reaches,
                steps
            )
        })?;
        // The steps of a class all come from one vertex, in order of time, and the sort is stable.
        let steps = sort_keys(steps, HIGH_HALF)?;
        let runs = runs(&steps, 32)?;
        let count = runs.len() - 1;
        let (classes, costs) = (device.alloc::<[u64; CLASS_WORDS]>(count)?, counts(device, count)?);
        launch!(
            device,
            Motifs::describe_classes,
            Threads(count),
            events,
            bursts,
            part,
            steps,
            runs,
            count,
            classes,
            costs
        )?;
        let work = Work::new(costs)?.with_steps_of(bursts.mean_size() as usize);
        work.run_part(0..work.total, monitor, |stretch| {
            launch!(
                device,
                Motifs::count_class_wedges,
                stretch.grid(),
                events,
                bursts,
                self,
                steps,
                classes,
                stretch,
                total
            )
        })
    }
}

/// Downloads a `Table` of temporal.cu.
fn download(table: &Buffer<u64>) -> Result<Table> {
    let words = table.download()?;
    let cell = |at: usize| u128::from(words[2 * at + 1]) << 64 | u128::from(words[2 * at]);
    Ok(std::array::from_fn(|pattern| std::array::from_fn(|place| cell(3 * pattern + place))))
}

impl TemporalKernels for Cuda {
    fn count_temporal(&self, store: &Incidence, events: &Events, monitor: &Monitor) -> Result<[u128; 96]> {
        let (device, line) = (&self.device, Timeline::new(store, events)?);
        let (bursts, firsts, words) = (line.bursts()?, line.firsts.download()?, size_of::<Table>() / 8);
        let (wedges, triangles) = (device.zeros(words)?, device.zeros(words)?);
        bursts.each_part(0, cost, monitor, |part| {
            line.count_wedges(&bursts, part, &wedges, monitor)?;
            part.classify(
                &line.events,
                |burst| firsts[burst],
                (false, &line.repeats),
                monitor,
                |bits, stretch| {
                    launch!(device, Motifs::count_proper_triangles, stretch.grid(), bits, stretch, line, triangles)
                },
            )
        })?;
        Ok(Census { wedges: download(&wedges)?, triangles: download(&triangles)? }.counts())
    }
}
