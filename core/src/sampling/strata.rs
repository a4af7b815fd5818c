//! A round of draws: the centres' weight in equal strata, and two draws in each.

use rand::Rng;

use super::Numbering;
use crate::Estimate;

/// The weights of all centres, laid end to end and cut into equal parts.
#[derive(Clone, Copy, Debug)]
pub struct Strata {
    pub(super) weight: u128,
    /// The number of parts.
    pub count: u32,
}

/// What a round, or some of its strata, have found.
#[derive(Debug)]
pub struct Round<const N: usize> {
    pub(super) estimates: [Estimate; N],
    /// A guess at the nanoseconds that it took on one thread.
    pub cost: f64,
}

impl<const N: usize> Default for Round<N> {
    fn default() -> Self {
        Self { estimates: [Estimate::default(); N], cost: 0.0 }
    }
}

impl Strata {
    /// Returns a random point in one stratum.
    #[inline]
    pub fn point_in(self, stratum: u32, random: &mut impl Rng) -> u128 {
        (u128::from(stratum) * self.weight + random.random_range(0..self.weight)) / u128::from(self.count)
    }

    #[inline]
    fn weight_of_draw(self) -> f64 {
        self.weight as f64 / (2.0 * f64::from(self.count))
    }

    /// Adds the two draws of a stratum to a part of the round. For each motif, a draw is an unbiased estimate of the
    /// wedges at its centre, divided by the centre's weight. The squared difference of the two is an unbiased estimate
    /// of the variance of their sum.
    #[inline]
    pub fn add<const N: usize>(self, part: &mut Round<N>, draws: [&[f64; N]; 2]) {
        let weight_of_draw = self.weight_of_draw();
        for (motif, estimate) in part.estimates.iter_mut().enumerate() {
            let [first, second] = draws.map(|wedges| weight_of_draw * wedges[motif]);
            let (value, variance, largest) = (first + second, (first - second).powi(2), first.max(second));
            estimate.add(&Estimate { value, variance, largest_seen: largest, largest_possible: largest });
        }
    }

    /// Puts the parts of a round together, and turns their wedges into triples.
    pub fn finish<const N: usize>(self, parts: &[Round<N>], numbering: &Numbering<N>) -> Round<N> {
        let wedges_in_triple = numbering.wedges_in_triple();
        let estimates = std::array::from_fn(|motif| {
            // A centre has about half as many wedges as its weight.
            let mut wedges = Estimate { largest_possible: self.weight_of_draw() / 2.0, ..Estimate::default() };
            parts.iter().for_each(|part| wedges.add(&part.estimates[motif]));
            wedges.divided_by(wedges_in_triple[motif])
        });
        Round { estimates, cost: parts.iter().map(|part| part.cost).sum() }
    }
}
