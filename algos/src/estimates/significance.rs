//! The significance of the h-motifs, from estimated counts.

use hypertide_core::backend::{EstimateKernels, Sampling};
use hypertide_core::{Estimate, Monitor, Result};

use super::{Estimated, Estimates};
use crate::motifs::significance::{profile, significances};
use crate::{Analysis, Hypergraph, Motifs, Significance};

/// Estimated h-motif counts beside those of random hypergraphs. Arrays run from id 1 to id 26.
///
/// The intervals allow for the error of estimating, not for the choice of the random hypergraphs: they are
/// about what [`Significance`] gives with the same seed.
#[derive(Clone, Debug, PartialEq)]
pub struct SignificanceEstimates {
    counts: Estimates<26>,
    expected: [Estimate; 26],
}

impl SignificanceEstimates {
    /// The counts of the hypergraph itself.
    pub fn counts(&self) -> &Estimates<26> {
        &self.counts
    }

    /// The estimated mean counts of the random hypergraphs.
    pub fn expected(&self) -> [f64; 26] {
        self.expected.map(|mean| mean.value)
    }

    /// (M − R) / (M + R + 1) for each estimated count M and mean R.
    pub fn significance(&self) -> [f64; 26] {
        significances(self.counts.counts(), self.expected())
    }

    /// The lower end of each significance's 95% interval. A rare motif's interval can be wide.
    pub fn significance_low(&self) -> [f64; 26] {
        significances(self.counts.low(), self.expected.map(|mean| mean.high()))
    }

    /// The upper end of each significance's 95% interval.
    pub fn significance_high(&self) -> [f64; 26] {
        significances(self.counts.high(), self.expected.map(|mean| mean.low()))
    }

    /// The significances scaled to length 1. All zero if they are.
    pub fn profile(&self) -> [f64; 26] {
        profile(self.significance())
    }

    /// Whether every count was exact, because that was cheaper than a sample.
    pub fn is_exact(&self) -> bool {
        self.counts.is_exact() && self.expected.iter().all(|mean| mean.low() == mean.high())
    }
}

impl<B: EstimateKernels> Analysis<Hypergraph<B>> for Estimated<Significance> {
    type Output = SignificanceEstimates;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<SignificanceEstimates> {
        self.check_error()?;
        let (analysis, mut sums) = (self.analysis.seed(self.sampling.seed), [Estimate::default(); 26]);
        let monitor = analysis.for_each_sample(store, monitor, |random, seed, monitor| {
            // The draws must not repeat the numbers that made the hypergraph.
            let sampling = Sampling { seed: !seed, ..self.sampling };
            let estimates = match random.backend.sample_motifs(&random.incidence, sampling, monitor)? {
                Some(estimates) => estimates,
                None => Motifs::new().compute(random, monitor)?.counts().map(|count| Estimate::exact(count as f64)),
            };
            sums.iter_mut().zip(&estimates).for_each(|(sum, estimate)| sum.add(estimate));
            Ok(())
        })?;
        // The real counts are not averaged, so exact ones are worth as much time as all the samples have had.
        let samples = f64::from(analysis.samples);
        let sampling = Sampling { exact_within: self.sampling.exact_within * samples, ..self.sampling };
        let counts = Estimated { analysis: Motifs::new(), sampling }.compute(store, &monitor)?;
        Ok(SignificanceEstimates { counts, expected: sums.map(|sum| sum.divided_by(samples)) })
    }
}
