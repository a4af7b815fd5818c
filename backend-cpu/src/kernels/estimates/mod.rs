//! Estimates of h-motifs and temporal motifs, from a sample of wedges. `README.md` derives the formulas.
//!
//! A **wedge** is a centre with two of its neighbours, the ends. A **draw** picks a centre and two groups of
//! ends, and classifies every wedge with one end in each group. A **round** is a fixed number of draws.

mod bit_set;
mod classify;
mod draw;
mod ends;
mod population;
mod round;
mod sketch;
mod windows;

use hypertide_core::backend::{EstimateKernels, Events, Sampling};
use hypertide_core::sampling::{Numbering, Plan};
use hypertide_core::{Estimate, Monitor, Result};

use self::population::Population;
use self::round::Sampler;
use super::motifs::exact_cost;
use super::sets::Distinct;
use crate::Cpu;
use crate::stores::Incidence;

impl EstimateKernels for Cpu {
    fn sample_motifs(
        &self,
        store: &Incidence,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 26]>> {
        let distinct = Distinct::new(store);
        let plan = Plan::new(sampling, exact_cost(store, &distinct) as f64);
        if plan.rules_out_sampling(26, store.pins) {
            return Ok(None);
        }
        monitor.advance(0)?;
        sample(&plan, &Population::of_sets(store, distinct), &Numbering::H_MOTIFS, monitor)
    }

    fn sample_temporal(
        &self,
        store: &Incidence,
        events: &Events,
        sampling: Sampling,
        monitor: &Monitor,
    ) -> Result<Option<[Estimate; 96]>> {
        let members = store.members.read(&events.slots);
        let reaches = windows::reaches(&members, store.holders.slots(), events);
        // Most light counts are ruled out even without their savings on repeats, which take time to find.
        if Plan::new(sampling, windows::cost_without_repeats(&reaches)).rules_out_sampling(96, store.pins) {
            return Ok(None);
        }
        let distinct = Distinct::of(members);
        let plan = Plan::new(sampling, windows::cost(&reaches, &distinct, events));
        if plan.rules_out_sampling(96, store.pins) {
            return Ok(None);
        }
        monitor.advance(0)?;
        sample(&plan, &Population::of_events(store, distinct.all, &reaches, events), &Numbering::TEMPORAL, monitor)
    }
}

fn sample<const N: usize>(
    plan: &Plan,
    population: &Population<'_>,
    numbering: &Numbering<N>,
    monitor: &Monitor,
) -> Result<Option<[Estimate; N]>> {
    let sampler = Sampler::new(population, numbering);
    plan.run(population.weight(), |strata, seed| sampler.round(strata, seed, monitor))
}
