//! How many draws an error needs, and whether the exact count is cheaper. Pilot rounds decide both. They are
//! then discarded, since an estimate whose size depends on its own draws is biased.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Round, Strata};
use crate::backend::Sampling;
use crate::{Estimate, Result};

/// The share of the triples from which a motif must be within the error.
const COMMON: f64 = 0.01;

/// The strata of the first pilot, and the fewest of any round.
const FEWEST_STRATA: u32 = 512;

/// A pilot is trusted to plan a round of up to this many times its size.
const TRUST: f64 = 16.0;

/// About how many of the largest possible draws an interval adds for what may have been missed.
const MISSED_DRAWS: f64 = 2.0;

/// A guess at the nanoseconds for building the population, for each pin.
const PER_PIN: f64 = 40.0;

/// A guess at the least nanoseconds of sampling, for each motif and each stratum that no sample can do without.
/// The more motifs there are, the more the worst of them adds to those strata.
const PER_MOTIF_AND_STRATUM: f64 = 300.0;

/// Chooses the rounds of an estimate.
#[derive(Debug)]
pub struct Plan {
    sampling: Sampling,
    /// The nanoseconds that a sample may cost before the exact count is preferred.
    budget: f64,
}

impl Plan {
    /// Makes the plan for an exact count that is guessed to take `exact_cost` nanoseconds.
    pub fn new(sampling: Sampling, exact_cost: f64) -> Self {
        let budget = if sampling.exact_within > 0.0 { exact_cost / sampling.exact_within } else { f64::INFINITY };
        Self { sampling, budget }
    }

    /// Returns whether the exact count is so cheap that a pilot is not worth its time. Nearly all data has a motif that
    /// is only just common, and then even a sample without variance needs this many strata.
    pub fn rules_out_sampling(&self, motifs: usize, pins: usize) -> bool {
        let strata = (MISSED_DRAWS / (COMMON * self.sampling.error)).max(2.0 * f64::from(FEWEST_STRATA));
        PER_PIN * pins as f64 + PER_MOTIF_AND_STRATUM * motifs as f64 * strata > self.budget
    }

    /// Returns the estimates, or `None` if the exact count turns out to be preferred. `weight` is that of all centres,
    /// and `round` draws from some strata with a seed.
    pub fn run<const N: usize>(
        &self,
        weight: u128,
        mut round: impl FnMut(Strata, u64) -> Result<Round<N>>,
    ) -> Result<Option<[Estimate; N]>> {
        if weight == 0 {
            return Ok(Some([Estimate::exact(0.0); N]));
        }
        let (mut seeds, mut strata) = (Pcg64Mcg::seed_from_u64(self.sampling.seed), f64::from(FEWEST_STRATA));
        loop {
            let pilot = round(Strata { weight, count: strata as u32 }, seeds.random())?;
            let growth = self.growth(&pilot.estimates).max(f64::from(FEWEST_STRATA) / strata);
            let needed = (strata * growth).ceil();
            if needed > f64::from(u32::MAX) {
                return Ok(None);
            }
            let (cost, next) = (pilot.cost * growth, (1.5 * needed / TRUST).min(TRUST * strata).ceil());
            if growth <= TRUST && cost <= self.budget {
                return Ok(Some(round(Strata { weight, count: needed as u32 }, seeds.random())?.estimates));
            }
            // Finer strata often need far fewer draws than a small pilot says, so a cheap one is always worth a try.
            let is_next_cheap = pilot.cost * next / strata <= self.budget / TRUST && cost <= self.budget * TRUST;
            if growth <= TRUST || (cost > self.budget && !is_next_cheap) {
                return Ok(None);
            }
            strata = next;
        }
    }

    /// Returns how many times the pilot's size a round must have, for each motif that may be common to be within the
    /// error.
    fn growth(&self, pilot: &[Estimate]) -> f64 {
        let common = COMMON * pilot.iter().map(|estimate| estimate.value).sum::<f64>();
        if common == 0.0 {
            // Triples are too rare for this pilot to say anything, or there are none, which no sample can show.
            return if self.budget.is_finite() { 2.0 * TRUST } else { 1.0 };
        }
        let growth = |estimate: &Estimate| {
            // With g times the strata, the interval reaches spread / √g + missed / g above the estimate.
            let (spread, missed) =
                (Estimate::QUANTILE * estimate.variance.sqrt(), MISSED_DRAWS * estimate.largest_possible);
            let allowed = self.sampling.error * estimate.value.max(common);
            ((spread + (spread * spread + 4.0 * missed * allowed).sqrt()) / (2.0 * allowed)).powi(2)
        };
        pilot.iter().filter(|estimate| estimate.high() >= common).map(growth).fold(0.0, f64::max)
    }
}
