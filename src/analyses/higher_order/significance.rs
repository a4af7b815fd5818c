//! How far the counts of higher-order motifs lie from chance.

use hypertide_algos::{RandomSets, SetFamily, profile, significance};

use super::count::count;
use super::small_sets::Sorted;
use super::{HigherOrder, HigherOrderCounts};
use crate::{Analysis, Cpu, Monitor, NullModel, Result};

/// Compares the higher-order motifs with their means over random hypergraphs that are like the distinct sets: by
/// default [shuffles](crate::generate::shuffle). The same sets and seed give the same result.
///
/// # Cost
/// Each sample is one random hypergraph and one more count. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`](crate::Error::InvalidArgument) for no samples, or for an order other than 3 and 4.
///
/// # Example
/// ```
/// use hypertide::{Cpu, HigherOrder, Hypergraph};
///
/// // Each triple comes with its three pairs, which is motif 3.
/// let sets = |v| [vec![v, v + 1, v + 2], vec![v, v + 1], vec![v, v + 2], vec![v + 1, v + 2]];
/// let nested = (0..60).step_by(3).flat_map(sets);
/// let found = Hypergraph::from_edges(Cpu::default(), nested)?.compute(HigherOrder::new().significance(10))?;
/// assert!(found.significance()[2] > 0.8);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct HigherOrderSignificance {
    motifs: HigherOrder,
    samples: u32,
    seed: u64,
    null: NullModel,
}

impl HigherOrder {
    /// Compares the counts with those of this many random hypergraphs, at least one.
    pub fn significance(self, samples: u32) -> HigherOrderSignificance {
        HigherOrderSignificance { motifs: self, samples, seed: 0, null: NullModel::Shuffle }
    }
}

impl HigherOrderSignificance {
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
}

/// The counts of higher-order motifs beside those of random hypergraphs. Lists run from id 1 on.
#[derive(Clone, Debug, PartialEq)]
pub struct HigherOrderProfile {
    counts: HigherOrderCounts,
    expected: Vec<f64>,
}

impl HigherOrderProfile {
    /// The counts of the data.
    pub fn counts(&self) -> &HigherOrderCounts {
        &self.counts
    }

    /// The mean counts of the random hypergraphs.
    pub fn expected(&self) -> &[f64] {
        &self.expected
    }

    /// (M − R) / (M + R + 4) for each count M and mean R.
    pub fn significance(&self) -> Vec<f64> {
        self.counts.counts().iter().zip(&self.expected).map(|(&count, &mean)| significance(count, mean, 4.0)).collect()
    }

    /// The significances scaled to length 1. All zero if they are.
    pub fn profile(&self) -> Vec<f64> {
        let mut scaled = self.significance();
        profile(&mut scaled);
        scaled
    }
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for HigherOrderSignificance {
    type Output = HigherOrderProfile;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<HigherOrderProfile> {
        let order = self.motifs.checked_order()?;
        let mut sums = super::Census::new(order);
        let random = RandomSets::like(store, self.null, self.seed)?.up_to_size(order);
        let monitor = random.for_each(self.samples, monitor, |data, _, monitor| {
            let sets = Sorted::new(&data.members, store.vertex_map().len(), order);
            count(&sets, order, false, *store.hardware(), monitor).map(|(census, _)| sums.merge(&census))
        })?;
        let expected = sums.counts().into_iter().map(|sum| sum as f64 / f64::from(self.samples)).collect();
        Ok(HigherOrderProfile { counts: self.motifs.compute(store, &monitor)?, expected })
    }
}
