//! A round of draws, shared among threads.

use hypertide_core::sampling::{Numbering, Round, Strata};
use hypertide_core::{Monitor, Result};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::draw::Drawer;
use super::population::Population;
use crate::parallel::{Pool, try_tasks};

/// The strata between two reports of progress, and the fewest in a task.
const STEP: u32 = 16;

/// The most tasks in a round. Each has its own seed, and neither depends on the number of threads.
const TASKS: u32 = 1024;

/// Runs rounds on one population.
pub(super) struct Sampler<'a, const N: usize> {
    population: &'a Population<'a>,
    numbering: &'a Numbering<N>,
    drawers: Pool<Drawer<'a>>,
}

impl<'a, const N: usize> Sampler<'a, N> {
    pub(super) fn new(population: &'a Population<'a>, numbering: &'a Numbering<N>) -> Self {
        Self { population, numbering, drawers: Pool::default() }
    }

    pub(super) fn round(&self, strata: Strata, seed: u64, monitor: &Monitor) -> Result<Round<N>> {
        let length = strata.count.div_ceil(TASKS).next_multiple_of(STEP);
        monitor.begin(strata.count.into());
        let parts = try_tasks((0..strata.count).step_by(length as usize), |start| {
            let mut random = Pcg64Mcg::seed_from_u64(seed.wrapping_add(start.into()));
            self.drawers.with(|drawer| {
                let mut part = Round::default();
                for stratum in start..strata.count.min(start.saturating_add(length)) {
                    let [first, second] = [(); 2].map(|()| {
                        let centre = self.population.centre_at(strata.point_in(stratum, &mut random));
                        drawer.draw(self.population, self.numbering, centre, &mut random)
                    });
                    part.cost += first.cost + second.cost;
                    strata.add(&mut part, [&first.wedges, &second.wedges]);
                    if stratum % STEP == 0 {
                        monitor.advance(STEP.min(strata.count - stratum).into())?;
                    }
                }
                Ok(part)
            })
        })?;
        Ok(strata.finish(&parts, self.numbering))
    }
}
