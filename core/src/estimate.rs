//! The estimate of one count, and its confidence interval.
//!
//! `backend-cpu/src/kernels/estimates/README.md` gives the reasons for the formulas.

/// What a sample says about one count. It is a sum of independent draws, none of them negative.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    /// An unbiased estimate of the count.
    pub value: f64,
    /// An unbiased estimate of the variance of `value`.
    pub variance: f64,
    /// The most that one draw has added to `value`.
    pub largest_seen: f64,
    /// What one draw would add if it met only triples that count here. It is at least `largest_seen`.
    pub largest_possible: f64,
}

impl Estimate {
    /// The normal quantile of the intervals. It is that of 98%, so that they hold 95% of the time although
    /// the variance is itself an estimate.
    pub const QUANTILE: f64 = 2.326;

    /// A count that is known.
    pub fn exact(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    /// Adds an estimate that is independent of this one.
    pub fn add(&mut self, other: &Self) {
        self.value += other.value;
        self.variance += other.variance;
        self.largest_seen = self.largest_seen.max(other.largest_seen);
        self.largest_possible = self.largest_possible.max(other.largest_possible);
    }

    /// The estimate of the count divided by `divisor`.
    #[must_use]
    pub fn divided_by(self, divisor: f64) -> Self {
        Self {
            value: self.value / divisor,
            variance: self.variance / (divisor * divisor),
            largest_seen: self.largest_seen / divisor,
            largest_possible: self.largest_possible / divisor,
        }
    }

    /// The lower end of the interval. It allows for the largest draw having been luck.
    pub fn low(&self) -> f64 {
        gamma_quantile(self.value - self.largest_seen, self.variance + self.largest_seen.powi(2), -Self::QUANTILE)
    }

    /// The upper end of the interval. It allows for the largest possible draw having been missed.
    pub fn high(&self) -> f64 {
        let missed = self.largest_possible;
        gamma_quantile(self.value + missed, self.variance + missed.powi(2), Self::QUANTILE).max(self.value)
    }
}

/// The quantile of a gamma distribution that answers to a normal one, by Wilson and Hilferty's approximation.
fn gamma_quantile(mean: f64, variance: f64, normal: f64) -> f64 {
    if mean <= 0.0 {
        return 0.0;
    }
    let spread = variance.sqrt() / (3.0 * mean);
    mean * (1.0 - spread * spread + normal * spread).max(0.0).powi(3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_was_not_met_has_the_poisson_bound() {
        let estimate = Estimate { largest_possible: 10.0, ..Estimate::default() };
        assert_eq!(estimate.low(), 0.0);
        assert!((estimate.high() + 10.0 * 0.01_f64.ln()).abs() < 0.1);
    }

    #[test]
    fn an_exact_count_is_its_own_interval() {
        for estimate in [0.0, 7.0, 1e30].map(Estimate::exact) {
            assert_eq!([estimate.low(), estimate.high()], [estimate.value; 2]);
        }
    }
}
