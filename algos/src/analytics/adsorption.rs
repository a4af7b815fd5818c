//! Label distributions that spread from seed vertices.

use std::collections::BTreeMap;

use hypertide_core::backend::{Ranks, Run, Walk};
use hypertide_core::{Error, Monitor, Result, Vertex, VertexMap};

use super::Network;
use super::pagerank::{DEFAULT_WALK, check_walk, iterate};
use crate::Analysis;

/// A distribution over labels for each vertex, spread from seeds by the walk of [`PageRank`](super::PageRank).
///
/// A label's mass is the PageRank whose jumps land on that label's seeds by weight, times the sum of their
/// weights. A vertex's distribution is its masses, scaled to sum to 1. The tolerance bounds the L1 error of
/// each label's PageRank, so a vertex that next to no mass reaches has a rough distribution, or none.
///
/// Seeds must exist at the start; one that is deleted spreads nothing until it returns.
///
/// # Cost
/// Each label takes the time and the memory of one PageRank. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if there is no seed, a weight is not above 0, the
/// damping or the tolerance is out of its range, or the shares do not fit in memory.
/// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if a seed is not in the store.
///
/// # Example
/// ```
/// use hypertide::{Adsorption, Cpu, Graph};
///
/// let graph = Graph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 4]])?;
/// let found = graph.compute(Adsorption::new([(1, 10), (4, 20)]))?;
/// assert_eq!(found.labels(), [10, 20]);
/// let shares = found.get(2).unwrap();
/// assert!(shares[0] > shares[1]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Adsorption {
    walk: Walk,
    seeds: BTreeMap<u32, Vec<(Vertex, f64)>>,
}

/// A distribution over labels for each vertex that a seed reaches.
#[derive(Clone, Debug)]
pub struct LabelShares {
    vertices: VertexMap,
    labels: Vec<u32>,
    /// A row for each slot, with an entry for each of `labels`.
    shares: Vec<f64>,
    iterations: usize,
}

impl Adsorption {
    /// Spreads from seed vertices, each with a label of weight 1. A vertex may have several labels.
    pub fn new(seeds: impl IntoIterator<Item = (Vertex, u32)>) -> Self {
        Self::weighted(seeds.into_iter().map(|(vertex, label)| (vertex, label, 1.0)))
    }

    /// Spreads from seed vertices, each with a label and a weight above 0.
    pub fn weighted(seeds: impl IntoIterator<Item = (Vertex, u32, f64)>) -> Self {
        let mut by_label = BTreeMap::<u32, Vec<_>>::new();
        seeds.into_iter().for_each(|(vertex, label, weight)| by_label.entry(label).or_default().push((vertex, weight)));
        Self { walk: DEFAULT_WALK, seeds: by_label }
    }

    /// Sets the chance that the walk goes on, which is otherwise 0.85.
    #[must_use]
    pub fn damping(self, damping: f64) -> Self {
        Self { walk: Walk { damping, ..self.walk }, ..self }
    }

    /// Sets the L1 error that is allowed for each label, which is otherwise 1e-6.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { walk: Walk { tolerance, ..self.walk }, ..self }
    }

    fn check(&self) -> Result<()> {
        let mut total = 0.0;
        for &(_, weight) in self.seeds.values().flatten() {
            total += weight;
            if weight <= 0.0 || !total.is_finite() {
                let text = format!("the weights of seeds must be above 0 and have a finite sum; one is {weight}");
                return Err(Error::InvalidArgument(text));
            }
        }
        if self.seeds.is_empty() {
            return Err(Error::InvalidArgument("Adsorption needs at least one seed".into()));
        }
        check_walk(self.walk)
    }
}

impl<S: Network<Lists: Run<Ranks>>> Analysis<S> for Adsorption {
    type Output = LabelShares;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<LabelShares> {
        self.check()?;
        let (vertices, width) = (store.vertex_map(), self.seeds.len());
        let (mut shares, mut iterations) = (Vec::new(), 0);
        shares.try_reserve_exact(store.slots().saturating_mul(width)).map_err(|_| {
            Error::InvalidArgument(format!(
                "{width} labels for each of {} vertices do not fit in memory",
                store.slots()
            ))
        })?;
        shares.resize(store.slots() * width, 0.0);
        for (column, seeds) in self.seeds.values().enumerate() {
            let present = || seeds.iter().filter_map(|&(vertex, weight)| Some((vertices.slot(vertex)?, weight)));
            let total: f64 = present().map(|(_, weight)| weight).sum();
            if total == 0.0 {
                continue;
            }
            let mut teleport = vec![0.0; store.slots()];
            present().for_each(|(slot, weight)| teleport[slot as usize] += weight / total);
            let (state, rounds) = iterate(
                store.lists(),
                Ranks { walk: self.walk, teleport, uniform: false, crossings: None, rounds: None },
                monitor,
            )?;
            iterations = iterations.max(rounds);
            let ranks = store.lists().finish(state)?;
            shares.chunks_mut(width).zip(ranks).for_each(|(row, rank)| row[column] = total * rank);
        }
        for row in shares.chunks_mut(width) {
            let sum: f64 = row.iter().sum();
            row.iter_mut().filter(|_| sum > 0.0).for_each(|share| *share /= sum);
        }
        Ok(LabelShares { vertices: vertices.clone(), labels: self.seeds.keys().copied().collect(), shares, iterations })
    }

    fn admit(&self, store: &S) -> Result<()> {
        self.seeds.values().flatten().try_for_each(|&(vertex, _)| store.vertex_map().known(vertex).map(drop))
    }
}

impl LabelShares {
    /// The labels, ascending. Each distribution has its shares in this order.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// A vertex's distribution, if any label reaches it.
    pub fn get(&self, vertex: Vertex) -> Option<&[f64]> {
        self.row(self.vertices.slot(vertex)?)
    }

    /// Each vertex that a label reaches with its distribution, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, &[f64])> + Clone {
        self.vertices.iter().filter_map(|(slot, vertex)| Some((vertex, self.row(slot)?)))
    }

    /// The most rounds that one label took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    fn row(&self, slot: u32) -> Option<&[f64]> {
        let row = &self.shares[slot as usize * self.labels.len()..][..self.labels.len()];
        row.iter().any(|&share| share > 0.0).then_some(row)
    }
}
