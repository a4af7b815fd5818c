//! The distances between all pairs of vertices, summed up for each vertex.

mod search;
mod steps;

use hypertide_algos::SetFamily;

use self::search::Sums;
use self::steps::Steps;
use super::s_walks::cliques_of;
#[cfg(feature = "frontend")]
use crate::frontend::{Description, Job, OptionKind, OptionSpec, UNDIRECTED, UNWEIGHTED};
use crate::{Analysis, Cpu, Lists, Monitor, PerVertex, Result};

/// The distances between all pairs of vertices, in steps: the diameter, the mean, and three centralities.
///
/// Two vertices are a step apart if they share at least [`s`](Self::s) hyperedges. For the distances between
/// hyperedges, take the dual. In a directed graph a step follows an arc, and a vertex's values are over the paths that
/// leave it.
///
/// # Cost
/// One breadth-first search serves 512 sources, and reads each pin once for each distance at which they reach it. So
/// the time is quadratic, but on data of a small diameter it is about a hundredth of that of a search from each vertex.
/// Each thread holds 224 bytes for each vertex and 64 for each set. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if s is 0, or if it is above 1 and the steps take more
/// room than 200 million edges would.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Distances, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4], vec![5]])?;
/// let found = hypergraph.compute(Distances::new())?;
/// assert_eq!((found.pairs(), found.diameter(), found.mean()), (12, 2, 16.0 / 12.0));
/// assert_eq!((found.harmonic().get(4), found.eccentricity().get(3)), (Some(2.0), Some(1)));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Distances {
    s: u32,
}

impl Default for Distances {
    fn default() -> Self {
        Self::new()
    }
}

impl Distances {
    /// The distances on which any hyperedge makes a step.
    pub fn new() -> Self {
        Self { s: 1 }
    }

    /// Sets how many hyperedges, repeats included, two vertices must share to be a step apart.
    #[must_use]
    pub fn s(self, s: u32) -> Self {
        Self { s }
    }
}

/// What the distances between all pairs come to. Pairs that no path joins take no part, and a value over no pairs is 0.
#[derive(Clone, Debug)]
pub struct DistanceSummary {
    pairs: u64,
    sum: u128,
    harmonic: PerVertex<f64>,
    closeness: PerVertex<f64>,
    eccentricity: PerVertex<u32>,
}

impl DistanceSummary {
    /// The number of ordered pairs of different vertices that a path joins.
    pub fn pairs(&self) -> u64 {
        self.pairs
    }

    /// The largest distance.
    pub fn diameter(&self) -> u32 {
        self.eccentricity.max().unwrap_or(0)
    }

    /// The mean distance.
    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.pairs.max(1) as f64
    }

    /// For each vertex, the sum of 1 / d over its distances d to the others.
    pub fn harmonic(&self) -> &PerVertex<f64> {
        &self.harmonic
    }

    /// For each vertex, the number of others that it reaches over the sum of its distances to them.
    pub fn closeness(&self) -> &PerVertex<f64> {
        &self.closeness
    }

    /// For each vertex, its largest distance.
    pub fn eccentricity(&self) -> &PerVertex<u32> {
        &self.eccentricity
    }
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for Distances {
    type Output = DistanceSummary;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<DistanceSummary> {
        let vertices = store.vertex_map();
        // A search adds to the vertices that it reaches, so it goes against the arcs.
        let (arcs, cliques) = match S::IS_GRAPH && self.s == 1 {
            true => (store.arcs()?.into_iter().map(|[from, to]| [to, from]).collect(), Lists::default()),
            false => (Vec::new(), cliques_of(store, self.s, monitor)?),
        };
        let sums = search::from_all(Steps::new(vertices.slots(), arcs, cliques), *store.hardware(), monitor)?;
        Ok(DistanceSummary {
            pairs: sums.iter().map(|sums| u64::from(sums.reached)).sum(),
            sum: sums.iter().map(|sums| u128::from(sums.distances)).sum(),
            harmonic: PerVertex::new(vertices, sums.iter().map(Sums::harmonic).collect()),
            closeness: PerVertex::new(vertices, sums.iter().map(Sums::closeness).collect()),
            eccentricity: PerVertex::new(vertices, sums.iter().map(|sums| sums.farthest).collect()),
        })
    }
}

#[cfg(feature = "frontend")]
pub(super) const DISTANCES: Description = Description {
    name: "distances",
    about: "The distances between all pairs: diameter, mean, and harmonic centrality, closeness or eccentricity",
    examples: "\
Examples:
  hypertide distances papers.txt
  hypertide distances papers.txt --measure closeness --values
  hypertide distances papers.txt --dual --s 2",
    needs: &[],
    options: &[
        super::s_walks::S,
        OptionSpec::new(
            "measure",
            "NAME",
            OptionKind::Choice(&["harmonic", "closeness", "eccentricity"]),
            "The value of each vertex [default: harmonic]",
        ),
        UNWEIGHTED,
        UNDIRECTED,
    ],
    bind: |given| {
        let measure: Option<String> = given.get("measure");
        Job::cpu_only(given.set(Distances::new(), "s", Distances::s), move |found, report| {
            report.field("pairs", found.pairs());
            report.field("diameter", found.diameter());
            report.field("mean", found.mean());
            report.by_vertex("harmonic", || found.harmonic().iter());
            report.by_vertex("closeness", || found.closeness().iter());
            report.by_vertex("eccentricity", || found.eccentricity().iter());
            match measure.as_deref() {
                Some("closeness") => report.values("closeness", || found.closeness().iter()),
                Some("eccentricity") => report.values("eccentricity", || found.eccentricity().iter()),
                _ => report.values("harmonic centrality", || found.harmonic().iter()),
            }
        })
    },
};
