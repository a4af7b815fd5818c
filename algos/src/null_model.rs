//! The random hypergraphs that counts of motifs are compared with.

use hypertide_core::{Error, HypergraphData, Lists, Monitor, Result};

use crate::{SetFamily, generate};

/// A model of random hypergraphs that are like the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NullModel {
    /// The degrees and sizes are kept on average: [`generate::chung_lu`].
    ChungLu,
    /// Every degree and every size is kept: [`generate::shuffle`].
    Shuffle,
}

/// The random hypergraphs that are like the distinct sets of one store.
#[derive(Debug)]
pub struct RandomSets {
    /// The sets are in an order, and on numbers, that do not depend on the store's history.
    like: Lists,
    model: NullModel,
    seed: u64,
}

impl RandomSets {
    /// Their vertices are numbered from 0, in the order of the store's ids.
    pub fn like(store: &impl SetFamily, model: NullModel, seed: u64) -> Result<Self> {
        let (vertices, mut members) = (store.vertex_map(), store.sets()?);
        let mut numbers = vec![0; vertices.slots()];
        vertices.slots_by_id().iter().zip(0..).for_each(|(&slot, number)| numbers[slot as usize] = number);
        members.items_mut().iter_mut().for_each(|slot| *slot = numbers[*slot as usize]);
        let members = members.into_sets();
        let mut sets = Vec::from_iter(members.iter().filter(|set| !set.is_empty()));
        sets.sort_unstable();
        sets.dedup();
        Ok(Self { like: sets.into_iter().map(|set| set.iter().copied()).collect(), model, seed })
    }

    /// Drops the sets of more than this many vertices, if the model makes the others without regard to them.
    #[must_use]
    pub fn up_to_size(mut self, size: usize) -> Self {
        if self.model == NullModel::Shuffle {
            self.like = self.like.iter().filter(|set| set.len() <= size).map(|set| set.iter().copied()).collect();
        }
        self
    }

    fn seed_of(&self, index: u32) -> u64 {
        self.seed.wrapping_add(u64::from(index).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// One of the random hypergraphs, from 0 on.
    pub fn sample(&self, index: u32) -> HypergraphData {
        match self.model {
            NullModel::ChungLu => generate::chung_lu(&self.like, self.seed_of(index)),
            NullModel::Shuffle => generate::shuffle(&self.like, self.seed_of(index)),
        }
    }

    /// Calls `count` with each random hypergraph, its seed, and a monitor for its part of the work.
    /// Returns the monitor for the last part, which is the count of the store itself.
    pub fn for_each(
        &self,
        samples: u32,
        monitor: &Monitor,
        mut count: impl FnMut(&HypergraphData, u64, &Monitor) -> Result<()>,
    ) -> Result<Monitor> {
        if samples == 0 {
            return Err(Error::InvalidArgument("significance needs at least one random sample".into()));
        }
        let part = |index: u32| monitor.part(index.into(), u64::from(samples) + 1);
        (0..samples).try_for_each(|index| count(&self.sample(index), self.seed_of(index), &part(index)))?;
        Ok(part(samples))
    }
}

/// (M − R) / (M + R + ε) for a count M and its mean R by chance. The ε keeps rare motifs from looking significant.
pub fn significance(count: u128, expected: f64, epsilon: f64) -> f64 {
    (count as f64 - expected) / (count as f64 + expected + epsilon)
}

/// Scales significances to length 1, unless all are zero.
pub fn profile(significances: &mut [f64]) {
    let length = significances.iter().map(|value| value * value).sum::<f64>().sqrt();
    significances.iter_mut().for_each(|value| *value = if length > 0.0 { *value / length } else { 0.0 });
}
