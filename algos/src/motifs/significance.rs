//! How far the h-motif counts lie from chance.

use hypertide_core::backend::MotifKernels;
use hypertide_core::{HypergraphData, Monitor, Result};

use super::{MotifCounts, Motifs};
use crate::{Analysis, Hypergraph, NullModel, RandomSets};

/// Compares the h-motif counts with their means over random hypergraphs that are like the distinct sets: by default
/// from the bipartite Chung-Lu model, which keeps the expected degrees and sizes. The same sets and seed give the same
/// result.
///
/// # Cost
/// Each sample is one more count of the h-motifs, and often a slower one than that of the data.
/// [`estimate`](Self::estimate) shortens them. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if there is no sample, and the errors of
/// [`Motifs`].
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Significance};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), (0..30).map(|at| [at, (at + 1) % 30, (at + 2) % 30]))?;
/// let found = hypergraph.compute(Significance::new(5).seed(1))?;
/// let length: f64 = found.profile().iter().map(|value| value * value).sum();
/// assert!((length - 1.0).abs() < 1e-9);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Significance {
    pub(crate) samples: u32,
    pub(crate) seed: u64,
    null: NullModel,
}

impl Significance {
    /// Against this many random hypergraphs, at least one.
    pub fn new(samples: u32) -> Self {
        Self { samples, seed: 0, null: NullModel::ChungLu }
    }

    /// Chooses the random hypergraphs. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the model of the random hypergraphs.
    #[must_use]
    pub fn null(self, null: NullModel) -> Self {
        Self { null, ..self }
    }

    /// The counts of one of the random hypergraphs, from 0 on, so that a cluster can count them apart.
    pub fn sample<B: MotifKernels>(&self, store: &Hypergraph<B>, index: u32, monitor: &Monitor) -> Result<MotifCounts> {
        let random = RandomSets::like(store, self.null, self.seed)?;
        stored(store, &random.sample(index))?.compute_with(Motifs::new(), monitor)
    }

    /// Calls `count` with each random hypergraph, its seed, and a monitor for its part of the work.
    /// Returns the monitor for the last part, which is the count of the store itself.
    pub(crate) fn for_each_sample<B: MotifKernels>(
        &self,
        store: &Hypergraph<B>,
        monitor: &Monitor,
        mut count: impl FnMut(&Hypergraph<B>, u64, &Monitor) -> Result<()>,
    ) -> Result<Monitor> {
        let random = RandomSets::like(store, self.null, self.seed)?;
        random.for_each(self.samples, monitor, |data, seed, monitor| count(&stored(store, data)?, seed, monitor))
    }
}

fn stored<B: MotifKernels>(beside: &Hypergraph<B>, data: &HypergraphData) -> Result<Hypergraph<B>> {
    Hypergraph::from_data(beside.backend.clone(), data)
}

/// The h-motif counts beside those of random hypergraphs. Arrays run from id 1 to id 26.
#[derive(Clone, Debug, PartialEq)]
pub struct MotifSignificance {
    counts: MotifCounts,
    expected: [f64; 26],
}

impl MotifSignificance {
    /// The counts of the hypergraph itself.
    pub fn counts(&self) -> &MotifCounts {
        &self.counts
    }

    /// The mean counts of the random hypergraphs.
    pub fn expected(&self) -> [f64; 26] {
        self.expected
    }

    /// (M − R) / (M + R + 1) for each count M and mean R: near 1 for a motif that is far more common than
    /// chance, near −1 for one that is far rarer.
    pub fn significance(&self) -> [f64; 26] {
        significances(&self.counts.counts, self.expected)
    }

    /// The significances scaled to length 1, which makes hypergraphs of different sizes comparable.
    /// All zero if they are.
    pub fn profile(&self) -> [f64; 26] {
        profile(self.significance())
    }
}

pub(crate) fn significances(counts: &[u128; 26], expected: [f64; 26]) -> [f64; 26] {
    std::array::from_fn(|motif| crate::significance(counts[motif], expected[motif], 1.0))
}

pub(crate) fn profile(mut significance: [f64; 26]) -> [f64; 26] {
    crate::profile(&mut significance);
    significance
}

impl<B: MotifKernels> Analysis<Hypergraph<B>> for Significance {
    type Output = MotifSignificance;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<MotifSignificance> {
        let mut sums = [0_u128; 26];
        let monitor = self.for_each_sample(store, monitor, |random, _, monitor| {
            let sample = random.compute_with(Motifs::new(), monitor)?;
            sums.iter_mut().zip(sample.counts).for_each(|(sum, count)| *sum += count);
            Ok(())
        })?;
        let expected = sums.map(|sum| sum as f64 / f64::from(self.samples));
        Ok(MotifSignificance { counts: store.compute_with(Motifs::new(), &monitor)?, expected })
    }
}
