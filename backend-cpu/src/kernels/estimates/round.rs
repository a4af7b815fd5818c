//! A round of draws: the centres' weight in equal strata, and two draws in each.

use hypertide_core::{Estimate, Monitor, Result};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::classify::Numbering;
use super::draw::Drawer;
use super::population::Population;
use crate::parallel::{Pool, try_tasks};

/// The strata between two reports of progress, and the fewest in a task.
const STEP: u32 = 16;

/// The most tasks in a round. Each has its own seed, and neither depends on the number of threads.
const TASKS: u32 = 1024;

/// What a round has found.
pub(super) struct Round<const N: usize> {
    pub(super) estimates: [Estimate; N],
    /// A guess at the nanoseconds that it took on one thread.
    pub(super) cost: f64,
}

/// Runs rounds on one population.
pub(super) struct Sampler<'a, const N: usize> {
    population: &'a Population<'a>,
    numbering: &'a Numbering<N>,
    drawers: Pool<Drawer<'a>>,
}

impl<'a, const N: usize> Sampler<'a, N> {
    /// Prepares for rounds. The population must have a centre.
    pub(super) fn new(population: &'a Population<'a>, numbering: &'a Numbering<N>) -> Self {
        Self { population, numbering, drawers: Pool::default() }
    }

    pub(super) fn round(&self, strata: u32, seed: u64, monitor: &Monitor) -> Result<Round<N>> {
        let weight_of_draw = self.population.weight() as f64 / (2.0 * f64::from(strata));
        let length = strata.div_ceil(TASKS).next_multiple_of(STEP);
        monitor.begin(strata.into());
        let parts = try_tasks((0..strata).step_by(length as usize), |start| {
            let mut random = Pcg64Mcg::seed_from_u64(seed.wrapping_add(start.into()));
            self.drawers.with(|drawer| {
                let mut part = Round { estimates: [Estimate::default(); N], cost: 0.0 };
                for stratum in start..strata.min(start.saturating_add(length)) {
                    let [first, second] = [(); 2].map(|()| {
                        let centre = self.population.centre_at(self.point_in(stratum, strata, &mut random));
                        drawer.draw(self.population, self.numbering, centre, &mut random)
                    });
                    part.cost += first.cost + second.cost;
                    for (motif, estimate) in part.estimates.iter_mut().enumerate() {
                        estimate.add(&of_stratum([&first, &second].map(|draw| weight_of_draw * draw.wedges[motif])));
                    }
                    if stratum % STEP == 0 {
                        monitor.advance(STEP.min(strata - stratum).into())?;
                    }
                }
                Ok(part)
            })
        })?;
        let wedges_in_triple = self.numbering.wedges_in_triple();
        let estimates = std::array::from_fn(|motif| {
            // A centre has about half as many wedges as its weight.
            let mut wedges = Estimate { largest_possible: weight_of_draw / 2.0, ..Estimate::default() };
            parts.iter().for_each(|part| wedges.add(&part.estimates[motif]));
            wedges.divided_by(wedges_in_triple[motif])
        });
        Ok(Round { estimates, cost: parts.iter().map(|part| part.cost).sum() })
    }

    /// Returns a random point in one of `strata` equal parts of the centres' weight.
    fn point_in(&self, stratum: u32, strata: u32, random: &mut Pcg64Mcg) -> u128 {
        let weight = self.population.weight();
        (u128::from(stratum) * weight + random.random_range(0..weight)) / u128::from(strata)
    }
}

/// Returns the estimate from one stratum. The squared difference of a stratum's two draws is an unbiased estimate of
/// the variance of their sum.
#[inline]
fn of_stratum([first, second]: [f64; 2]) -> Estimate {
    let (value, variance, largest) = (first + second, (first - second).powi(2), first.max(second));
    Estimate { value, variance, largest_seen: largest, largest_possible: largest }
}
