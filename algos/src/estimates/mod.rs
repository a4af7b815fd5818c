//! Estimates of motif counts from a sample, with their intervals.

mod significance;

use hypertide_core::backend::{EstimateKernels, Sampling};
use hypertide_core::{Error, Estimate, Monitor, Result};

pub use self::significance::SignificanceEstimates;
use crate::{Analysis, Hypergraph, Motifs, Significance, Temporal};

/// Estimates what the analysis `A` counts. [`Motifs::estimate`], [`Temporal::estimate`] and
/// [`Significance::estimate`] make one.
///
/// Each motif that holds at least 1% of the triples is within the relative error of its count, with 95% confidence.
/// The estimates are unbiased, and depend on the seed but not on the number of threads. Where the exact count is
/// cheaper than the sample, it is the answer. A tracked estimate is drawn anew after each batch. Each back end
/// draws its own sample.
///
/// # Cost
/// The number of draws grows with 1 / error², and hardly with the number of triples. Preparing them takes a few passes
/// over the pins.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if the error is not between 0 and 1 or a shard is
/// to be estimated, and the errors of the exact analysis.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Motifs};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), (0..200).map(|at| [at % 5, 5 + at % 11, 16 + at % 17]))?;
/// let exact = hypergraph.compute(Motifs::new())?.total() as f64;
/// let estimated = hypergraph.compute(Motifs::new().estimate(0.05).seed(7))?.total() as f64;
/// assert!((estimated / exact - 1.0).abs() < 0.05);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Estimated<A> {
    analysis: A,
    sampling: Sampling,
}

impl Motifs {
    /// Estimates the counts from a sample, to a relative `error` above 0 and below 1; 0.01 is 1%.
    /// A shard cannot be estimated.
    #[must_use]
    pub fn estimate(self, error: f64) -> Estimated<Self> {
        Estimated::new(self, error, 0)
    }
}

impl Temporal {
    /// Estimates the counts from a sample, to a relative `error` above 0 and below 1; 0.01 is 1%.
    #[must_use]
    pub fn estimate(self, error: f64) -> Estimated<Self> {
        Estimated::new(self, error, 0)
    }
}

impl Significance {
    /// Estimates the counts of each random hypergraph from a sample, to a relative `error` above 0 and below 1.
    /// The counts of the hypergraph itself are exact unless that costs more than all the samples. The seed carries
    /// over.
    #[must_use]
    pub fn estimate(self, error: f64) -> Estimated<Self> {
        Estimated::new(self, error, self.seed)
    }
}

impl<A> Estimated<A> {
    fn new(analysis: A, error: f64, seed: u64) -> Self {
        Self { analysis, sampling: Sampling { error, seed, exact_within: 1.0 } }
    }

    /// Chooses the sample and, for significance, the random hypergraphs. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { sampling: Sampling { seed, ..self.sampling }, ..self }
    }

    /// Samples even where the exact count is cheaper.
    #[doc(hidden)]
    pub fn always_sample(self) -> Self {
        Self { sampling: Sampling { exact_within: 0.0, ..self.sampling }, ..self }
    }

    fn check_error(&self) -> Result<()> {
        match self.sampling.error {
            error if error > 0.0 && error < 1.0 => Ok(()),
            error => Err(Error::InvalidArgument(format!(
                "the error of an estimate must be above 0 and below 1, such as 0.01 for 1%, not {error}"
            ))),
        }
    }
}

/// The estimated number of triples of each of `N` motifs, each with a 95% interval. Arrays run from id 1 up.
///
/// The ids are those of [`MotifCounts`](crate::MotifCounts) or [`TemporalCounts`](crate::TemporalCounts).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimates<const N: usize> {
    counts: [u128; N],
    low: [u128; N],
    high: [u128; N],
}

impl<const N: usize> Estimates<N> {
    fn exact(counts: [u128; N]) -> Self {
        Self { counts, low: counts, high: counts }
    }

    fn rounded(estimates: [Estimate; N]) -> Self {
        Self {
            counts: estimates.map(|estimate| estimate.value.round() as u128),
            low: estimates.map(|estimate| estimate.low().floor() as u128),
            high: estimates.map(|estimate| estimate.high().ceil() as u128),
        }
    }

    /// The estimates, rounded to whole numbers.
    pub fn counts(&self) -> &[u128; N] {
        &self.counts
    }

    /// Their sum: an estimate of the number of connected triples.
    pub fn total(&self) -> u128 {
        self.counts.iter().sum()
    }

    /// The lower end of each count's interval. It is 0 for a motif that the sample did not meet.
    pub fn low(&self) -> &[u128; N] {
        &self.low
    }

    /// The upper end of each count's interval. It allows for what the sample may have missed.
    pub fn high(&self) -> &[u128; N] {
        &self.high
    }

    /// Whether these are the exact counts, because those were cheaper than a sample.
    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }
}

impl<B: EstimateKernels> Analysis<Hypergraph<B>> for Estimated<Motifs> {
    type Output = Estimates<26>;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<Estimates<26>> {
        self.check_error()?;
        if !self.analysis.is_whole() {
            return Err(Error::InvalidArgument("a shard cannot be estimated: estimate the whole count".into()));
        }
        let estimates = match store.backend.sample_motifs(&store.incidence, self.sampling, monitor)? {
            Some(estimates) => Estimates::rounded(estimates),
            None => Estimates::exact(*self.analysis.compute(store, monitor)?.counts()),
        };
        Ok(estimates)
    }
}

impl<B: EstimateKernels> Analysis<Hypergraph<B>> for Estimated<Temporal> {
    type Output = Estimates<96>;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<Estimates<96>> {
        self.check_error()?;
        let events = self.analysis.all_events(store)?;
        let estimates = match store.backend.sample_temporal(&store.incidence, &events, self.sampling, monitor)? {
            Some(estimates) => Estimates::rounded(estimates),
            None => Estimates::exact(store.backend.count_temporal(&store.incidence, &events, monitor)?),
        };
        Ok(estimates)
    }
}
