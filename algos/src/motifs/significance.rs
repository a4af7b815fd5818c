//! How far the h-motif counts lie from chance.

use hypertide_core::backend::MotifKernels;
use hypertide_core::{Error, Lists, Monitor, Result};

use super::{MotifCounts, Motifs};
use crate::{Analysis, Estimated, Hypergraph, generate};

/// Compares the h-motif counts with their means over random hypergraphs from the bipartite Chung-Lu
/// model, which keeps the expected degrees and sizes of the distinct sets. The same sets and seed give the
/// same result.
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
    seed: u64,
}

impl Significance {
    /// Against this many random hypergraphs, at least one.
    pub fn new(samples: u32) -> Self {
        Self { samples, seed: 0 }
    }

    /// Chooses the random hypergraphs. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Estimates the counts of each random hypergraph from a sample, to a relative `error` above 0 and below 1.
    /// The counts of the hypergraph itself are exact unless that costs more than all the samples. The seed carries
    /// over.
    #[must_use]
    pub fn estimate(self, error: f64) -> Estimated<Self> {
        Estimated::new(self, error, self.seed)
    }

    /// The counts of one of the random hypergraphs, from 0 on, so that a cluster can count them apart.
    pub fn sample<B: MotifKernels>(&self, store: &Hypergraph<B>, index: u32, monitor: &Monitor) -> Result<MotifCounts> {
        random_like(store, &distinct_sets(store)?, self.seed_of(index))?.compute_with(Motifs::new(), monitor)
    }

    fn seed_of(&self, index: u32) -> u64 {
        self.seed.wrapping_add(u64::from(index).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// Calls `count` with each random hypergraph, its seed, and a monitor for its part of the work.
    /// Returns the monitor for the last part, which is the count of the store itself.
    pub(crate) fn for_each_sample<B: MotifKernels>(
        &self,
        store: &Hypergraph<B>,
        monitor: &Monitor,
        mut count: impl FnMut(&Hypergraph<B>, u64, &Monitor) -> Result<()>,
    ) -> Result<Monitor> {
        if self.samples == 0 {
            return Err(Error::InvalidArgument("significance needs at least one random sample".into()));
        }
        let (like, part) =
            (distinct_sets(store)?, |index: u32| monitor.part(index.into(), u64::from(self.samples) + 1));
        for index in 0..self.samples {
            let seed = self.seed_of(index);
            count(&random_like(store, &like, seed)?, seed, &part(index))?;
        }
        Ok(part(self.samples))
    }
}

fn random_like<B: MotifKernels>(store: &Hypergraph<B>, sets: &Lists, seed: u64) -> Result<Hypergraph<B>> {
    Hypergraph::from_data(store.backend.clone(), &generate::chung_lu(sets, seed))
}

/// The distinct vertex sets, in an order that does not depend on the store's history.
fn distinct_sets<B: MotifKernels>(store: &Hypergraph<B>) -> Result<Lists> {
    let members = store.to_data()?.members;
    let mut sets: Vec<&[u32]> = members.iter().filter(|set| !set.is_empty()).collect();
    sets.sort_unstable();
    sets.dedup();
    Ok(sets.into_iter().map(|set| set.iter().copied()).collect())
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
    std::array::from_fn(|motif| {
        let (real, random) = (counts[motif] as f64, expected[motif]);
        (real - random) / (real + random + 1.0)
    })
}

pub(crate) fn profile(significance: [f64; 26]) -> [f64; 26] {
    let length = significance.iter().map(|value| value * value).sum::<f64>().sqrt();
    significance.map(|value| if length > 0.0 { value / length } else { 0.0 })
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
