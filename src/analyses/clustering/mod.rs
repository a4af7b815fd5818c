//! The two clustering coefficients: that of the graph of vertex pairs, and the local one of Zhou and Nakhleh.

mod local;
mod triangles;

use hypertide_algos::{Repair, SetFamily, Started};

use self::triangles::Triangles;
#[cfg(feature = "frontend")]
use crate::frontend::{Description, Job, OptionKind, OptionSpec};
#[cfg(feature = "frontend")]
use crate::io::plot::Chart;
use crate::{Analysis, Cpu, Monitor, Outcome, Patch, PerVertex, Result, Vertex};

/// The clustering coefficient of each vertex: the share of the pairs of its neighbours that are neighbours, or 0 if it
/// has fewer than two. Two vertices are neighbours if a hyperedge holds both. A graph is taken without its directions.
///
/// # Cost
/// For p distinct pairs of neighbours, the memory is linear in p and the time is O(p^1.5). A repair visits the
/// triangles on the pairs that come or go.
///
/// # Errors
/// [`Error::TooManyPairs`](crate::Error::TooManyPairs) past [`max_pairs`](Self::max_pairs).
///
/// # Example
/// ```
/// use hypertide::{Clustering, Cpu, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4]])?;
/// let found = hypergraph.compute(Clustering::new())?;
/// assert_eq!([1, 3, 4].map(|vertex| found.get(vertex)), [Some(1.0), Some(1.0 / 3.0), Some(0.0)]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Clustering {
    local: bool,
    max_pairs: Option<u64>,
}

impl Clustering {
    /// The coefficient of every vertex.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most distinct vertex pairs to hold for a hypergraph, as [`Triads::max_pairs`](crate::Triads::max_pairs)
    /// does.
    #[must_use]
    pub fn max_pairs(self, max_pairs: u64) -> Self {
        Self { max_pairs: Some(max_pairs), ..self }
    }

    /// Asks for the local clustering coefficient instead: the mean **extra overlap** of the pairs of a vertex's
    /// hyperedges, repeats included, or 0 if it has fewer than two. That of a and b is the share of the vertices in
    /// just one of them that have a neighbour in just the other, and 0 if they are equal. On a graph it is the plain
    /// one.
    ///
    /// Zhou and Nakhleh, "Properties of metabolic graphs: biological organization or representation artifacts?".
    ///
    /// # Cost
    /// Each two distinct sets that meet cost the size of one of them, for each 64 vertices of the larger. The memory is
    /// linear in the pins, so no limit on pairs applies. A tracked result is recomputed after each batch.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Clustering, Cpu, Hypergraph};
    ///
    /// // The two hyperedges of vertex 1 differ in 2, 3 and 4, of which 3 and 4 are neighbours.
    /// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![1, 4], vec![3, 4]])?;
    /// assert_eq!(hypergraph.compute(Clustering::new().local(true))?.get(1), Some(2.0 / 3.0));
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    #[must_use]
    pub fn local(self, local: bool) -> Self {
        Self { local, ..self }
    }
}

/// Sums of coefficients are in fixed point, with this for 1. So they depend neither on their order nor on the batches.
const UNIT: f64 = (1_u64 << 62) as f64;

fn fixed(coefficient: f64) -> u64 {
    (coefficient * UNIT) as u64
}

/// A clustering coefficient for each vertex, from 0 to 1.
#[derive(Clone, Debug)]
pub struct Coefficients {
    values: PerVertex<f64>,
    sum: u128,
}

impl Coefficients {
    fn new(values: PerVertex<f64>) -> Self {
        Self { sum: values.iter().map(|(_, value)| u128::from(fixed(value))).sum(), values }
    }

    /// The mean over all vertices, or 0 if there are none.
    pub fn mean(&self) -> f64 {
        self.sum as f64 / UNIT / self.values.len().max(1) as f64
    }

    /// The coefficient of a vertex, if it exists.
    pub fn get(&self, vertex: Vertex) -> Option<f64> {
        self.values.get(vertex)
    }

    /// Each vertex with its coefficient, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, f64)> + Clone + '_ {
        self.values.iter()
    }
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for Clustering {
    type Output = Coefficients;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Coefficients> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, Coefficients> {
        let (sets, vertices) = (store.sets()?, store.vertex_map());
        if self.local && !S::IS_GRAPH {
            let values = local::coefficients(sets, vertices.slots(), *store.hardware(), monitor)?;
            return Ok((Coefficients::new(PerVertex::new(vertices, values)), None));
        }
        let count = |limit| Triangles::count(&sets, vertices.slots(), limit, prepare, monitor);
        let (values, triangles) = store.with_pair_limit(self.max_pairs, count)?;
        let found = Coefficients::new(PerVertex::new(vertices, values));
        let state = |triangles| Box::new(State { triangles, sum: found.sum, max_pairs: self.max_pairs }) as _;
        let state = triangles.map(state);
        Ok((found, state))
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        12.0 * store.changed_share(plan)
    }
}

struct State {
    triangles: Triangles,
    sum: u128,
    max_pairs: Option<u64>,
}

impl<S: SetFamily> Repair<S, Coefficients> for State {
    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Result<Outcome<Patch<Coefficients>>> {
        let change = S::set_change(plan);
        let changed = store.with_pair_limit(self.max_pairs, |_| self.triangles.follow(&change, monitor))?;
        for &(_, [old, new]) in &changed {
            self.sum = self.sum + u128::from(fixed(new)) - u128::from(fixed(old));
        }
        let values = changed.into_iter().map(|(slot, [_, new])| (slot, new)).collect();
        let (edit, sum) = (PerVertex::edit(store.vertex_map(), &change, values), self.sum);
        Ok(Outcome::Done(Patch::new(move |output: &mut Coefficients| {
            edit(&mut output.values);
            output.sum = sum;
        })))
    }
}

#[cfg(feature = "frontend")]
pub(super) const CLUSTERING: Description = Description {
    name: "clustering",
    about: "Clustering coefficients: how far the neighbours of each vertex are neighbours",
    examples: "\
Examples:
  hypertide clustering papers.txt --updates changes.txt
  hypertide clustering papers.txt --local --values",
    needs: &[],
    options: &[
        OptionSpec::new(
            "local",
            "",
            OptionKind::Switch,
            "Take Zhou and Nakhleh's, over each vertex's pairs of hyperedges",
        ),
        OptionSpec { conflicts: &["local"], ..super::triads::MAX_PAIRS },
    ],
    bind: |given| {
        let analysis = given.set(Clustering::new().local(given.has("local")), "max_pairs", Clustering::max_pairs);
        Job::cpu_only(analysis, |found, report| {
            report.field("mean", found.mean());
            report.values("clustering", || found.iter());
            // Many vertices of a low degree have the highest value, so the picture shows how the values are spread.
            report.picture = Some(Box::new(|_| {
                let counts = found.iter().map(|(_, value)| ((100.0 * value).round() as u64, 1)).collect();
                (String::new(), Chart::Histogram { x: "clustering, %".into(), y: "vertices".into(), counts })
            }));
        })
    },
};
