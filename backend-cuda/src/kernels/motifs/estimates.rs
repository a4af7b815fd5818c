//! Estimates from a sample of wedges. The host draws the centres, and the device their ends.

use hypertide_core::backend::{EstimateKernels, Events, Sampling};
use hypertide_core::sampling::{Numbering, Plan, Round, Strata};
use hypertide_core::{Estimate, Monitor, Result};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::bit_rows::{BitRows, EndList, TILE};
use super::population::{Centres, Distinct, Population};
use super::temporal::Timeline;
use super::{count, temporal};
use crate::Cuda;
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::stores::Incidence;

/// The pins of the ends that are drawn together, if those are of the mean size. It does not depend on the device, so
/// neither does an estimate.
const PINS_A_STEP: f64 = 2e6;

/// Draws wedges from a population, all of which are centres.
struct Sampler<'a> {
    sets: &'a Population<'a>,
    centres: Centres,
    /// The `Bounds` of temporal.cu, or nothing for h-motifs.
    bounds: &'a Buffer<[u32; 4]>,
    /// The centres that may have two neighbours, with alike ones together, and the sum of the weights through each.
    order: Vec<u32>,
    cumulative: Vec<u128>,
}

impl<'a> Sampler<'a> {
    fn new(sets: &'a Population<'a>, centres: Centres, bounds: &'a Buffer<[u32; 4]>) -> Self {
        let mut sampler = Self { sets, centres, bounds, order: Vec::new(), cumulative: Vec::new() };
        let mut order = Vec::from_iter((0..sampler.centres.len() as u32).filter(|&centre| sampler.weight(centre) > 1));
        order.sort_by_key(|&centre| (sampler.centres.size(centre as usize), sampler.entries(centre)));
        let sums = order.iter().scan(0, |sum, &centre| {
            *sum += u128::from(sampler.weight(centre));
            Some(*sum)
        });
        (sampler.cumulative, sampler.order) = (sums.collect(), order);
        sampler
    }

    /// The candidates of a centre other than itself.
    fn entries(&self, centre: u32) -> u64 {
        self.centres.reach(centre as usize) - self.centres.size(centre as usize)
    }

    /// The square of a bound on its neighbours. A loose bound adds variance, but no bias.
    fn weight(&self, centre: u32) -> u64 {
        self.entries(centre).min(self.centres.len() as u64 - 1).pow(2)
    }

    fn run<const N: usize>(
        &self,
        plan: &Plan,
        numbering: &Numbering<N>,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; N]>> {
        let motif_of = self.sets.device().upload(numbering.table())?;
        plan.run(self.cumulative.last().copied().unwrap_or(0), |strata, seed| {
            self.round(strata, seed, &motif_of, monitor).map(|part| strata.finish(&[part], numbering))
        })
    }

    fn round<const N: usize>(
        &self,
        strata: Strata,
        seed: u64,
        motif_of: &Buffer<u8>,
        monitor: &Monitor,
    ) -> Result<Round<N>> {
        let (mut random, mut round, size) = (Pcg64Mcg::seed_from_u64(seed), Round::default(), self.centres.mean_size());
        let step = (PINS_A_STEP / (4 * TILE) as f64 / size.max(1.0)).ceil() as u32;
        monitor.begin(strata.count.into());
        for start in (0..strata.count).step_by(step as usize) {
            let part = start..strata.count.min(start.saturating_add(step));
            let points =
                part.clone().flat_map(|stratum| [stratum; 2]).map(|stratum| strata.point_in(stratum, &mut random));
            let drawn =
                Vec::from_iter(points.map(|point| self.order[self.cumulative.partition_point(|&sum| sum <= point)]));
            let counts = self.draw(&drawn, random.random(), motif_of, N)?;
            for (centres, counts) in drawn.chunks(2).zip(counts.chunks(2 * N)) {
                let [first, second] = [0, 1].map(|which| {
                    // Each group tries an entry with the same chance, and a wedge is met with its ends in either order.
                    let entries = self.entries(centres[which]) as f64;
                    let scale =
                        (entries / entries.min(TILE as f64)).powi(2) / (2.0 * self.weight(centres[which]) as f64);
                    std::array::from_fn(|motif| scale * f64::from(counts[which * N + motif]))
                });
                strata.add(&mut round, [&first, &second]);
            }
            monitor.advance(part.len() as u64)?;
        }
        // In the terms of `count::cost`, a draw has two tiles of candidates and one of steps.
        round.cost = 2.0 * f64::from(strata.count) * TILE as f64 * (2.0 * (20.0 + 5.0 * size) + 50.0 + 10.0 * size);
        Ok(round)
    }

    /// The wedges of each motif that a draw at each of these centres meets.
    fn draw(&self, drawn: &[u32], seed: u64, motif_of: &Buffer<u8>, motifs: usize) -> Result<Vec<u32>> {
        let Self { sets, centres, bounds, .. } = self;
        let (device, draws, length) = (sets.device(), drawn.len(), 2 * TILE);
        let (ends, inside, ids) = (device.alloc(draws * length)?, device.alloc(draws * length)?, device.upload(drawn)?);
        let (grid, before) = (Threads(ends.len()), &centres.work.offsets);
        launch!(device, Motifs::pick_ends, grid, sets, centres, before, ids, draws, seed, ends, inside)?;
        let list = |(&id, first): (&u32, usize)| EndList { first: first as u64, id, ends: length as u64 };
        let lists = Vec::from_iter(drawn.iter().zip((0..).step_by(length)).map(list));
        let (bits, _) = BitRows::new(sets, [&ends, &inside], &lists, |_| 1, false, &device.empty())?;
        let counts = device.zeros(draws * motifs)?;
        launch!(device, Motifs::classify_draws, Threads(draws * TILE), bits, draws, bounds, motif_of, motifs, counts)?;
        counts.download()
    }
}

fn total_cost(centres: &Centres, cost: fn(&Centres, usize) -> u64) -> f64 {
    (0..centres.len()).map(|centre| cost(centres, centre) as f64).sum()
}

impl EstimateKernels for Cuda {
    fn sample_motifs(
        &self,
        store: &Incidence,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 26]>> {
        let sets = Population::of_slots(store, &Distinct::new(store)?.slots)?;
        let centres = sets.all_centres(&self.device.empty())?;
        let plan = Plan::new(sampling, total_cost(&centres, count::cost));
        if plan.rules_out_sampling(26, 0) {
            return Ok(None);
        }
        Sampler::new(&sets, centres, &self.device.empty()).run(&plan, &Numbering::H_MOTIFS, monitor)
    }

    fn sample_temporal(
        &self,
        store: &Incidence,
        events: &Events,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 96]>> {
        let (line, count) = (Timeline::new(store, events)?, events.slots.len());
        let plan = Plan::new(sampling, total_cost(&line.bursts()?, temporal::cost));
        if plan.rules_out_sampling(96, 0) {
            return Ok(None);
        }
        let spans = self.device.alloc(count)?;
        launch!(self.device, Motifs::span_events, Threads(count), line.bounds, count, spans)?;
        let centres = line.events.all_centres(&spans)?;
        Sampler::new(&line.events, centres, &line.bounds).run(&plan, &Numbering::TEMPORAL, monitor)
    }
}
