//! PageRank: plain, personalised and weighted.

use hypertide_core::backend::{Convergence, Ranks, Run, Walk};
use hypertide_core::{Error, Monitor, Result, Vertex};

use super::Network;
use super::traversal::{self, TraversalRepair};
use crate::{Analysis, PerVertex, Started, VertexPatch};

pub(super) const DEFAULT_WALK: Walk = Walk { damping: 0.85, tolerance: 1e-6 };

/// Where a random walk with jumps spends its time.
///
/// The walk follows one of its vertex's edges; or picks one of its hyperedges, and then one of that
/// hyperedge's vertices, its own included. Weights play no part unless it is [`weighted`](Self::weighted). With chance
/// `1 − damping`, and wherever there is no way out, it jumps: to any vertex, or to the source. The ranks sum to 1, and
/// their L1 error stays within the tolerance, computed or maintained.
///
/// # Cost
/// Each round is linear in the vertices and pins. On the CPU, a hypergraph or an undirected graph takes about 10 to 25
/// rounds of conjugate gradients by default. The power iteration does the rest, in at most about
/// log(tolerance) / log(damping) rounds: 90 by default. A repair spreads the change locally, and takes further rounds
/// only once the change has reached much of the store.
///
/// # Errors
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if the damping, the tolerance or the number of
/// iterations is out of its range, and [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the source is
/// not in the store.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Graph, PageRank};
///
/// let graph = Graph::from_edges(Cpu::default(), [[0, 1], [0, 2], [0, 3]])?;
/// let ranks = graph.compute(PageRank::new().tolerance(1e-9))?;
/// assert!(ranks.get(0) > ranks.get(1));
/// assert!((ranks.iter().map(|(_, rank)| rank).sum::<f64>() - 1.0).abs() < 1e-9);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct PageRank {
    walk: Walk,
    source: Option<Vertex>,
    rounds: Option<usize>,
    weighted: bool,
}

/// The rank of each vertex.
#[derive(Clone, Debug)]
pub struct Ranking {
    /// The ranks times `total`, so that a repair need not touch them all.
    masses: PerVertex<f64>,
    total: f64,
    /// Changes to `total` since it was last summed, each of which has rounded it.
    roundings: usize,
    iterations: usize,
}

impl Default for PageRank {
    fn default() -> Self {
        Self { walk: DEFAULT_WALK, source: None, rounds: None, weighted: false }
    }
}

impl PageRank {
    /// Plain PageRank, with a damping of 0.85 and a tolerance of 1e-6.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the chance that the walk goes on: at least 0, and below 1.
    #[must_use]
    pub fn damping(self, damping: f64) -> Self {
        Self { walk: Walk { damping, ..self.walk }, ..self }
    }

    /// Sets the L1 error that is allowed: above 0.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { walk: Walk { tolerance, ..self.walk }, ..self }
    }

    /// Makes every jump land on this vertex. It must exist at the start; while it is deleted, all ranks are 0.
    #[must_use]
    pub fn source(self, source: Vertex) -> Self {
        Self { source: Some(source), ..self }
    }

    /// Makes the walk pick each edge or hyperedge of its vertex in proportion to its weight. A vertex whose weights
    /// are all 0 has no way out. A negative weight is [`Error::NegativeWeight`].
    ///
    /// ```
    /// use hypertide::{Cpu, Graph, GraphData, PageRank, Storage};
    ///
    /// let data = GraphData { edges: vec![[0, 1], [0, 2]], weights: vec![9.0, 1.0], ..Default::default() };
    /// let ranks = Graph::from_data(Cpu::default(), &data, Storage::Dcsr)?.compute(PageRank::new().weighted(true))?;
    /// assert!(ranks.get(1).unwrap() > 4.0 * ranks.get(2).unwrap());
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    #[must_use]
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Takes exactly this many rounds of the power iteration, at least one, whatever the error. Tracked, it is then
    /// recomputed.
    #[must_use]
    pub fn iterations(self, iterations: usize) -> Self {
        Self { rounds: Some(iterations), ..self }
    }
}

/// Runs the iteration to its end, and says how many rounds that took.
pub(super) fn iterate<L: Run<Ranks>>(lists: &L, kernel: Ranks, monitor: &Monitor) -> Result<(L::State, usize)> {
    let (walk, fixed, mut reported) = (kernel.walk, kernel.rounds, 0);
    let mut state = lists.begin(kernel)?;
    monitor.begin(0);
    loop {
        let Convergence { rounds, error } = lists.round(&mut state, ())?;
        monitor.advance((rounds - std::mem::replace(&mut reported, rounds)) as u64)?;
        if fixed.map_or(error <= walk.tolerance, |fixed| rounds >= fixed) {
            return Ok((state, rounds));
        }
    }
}

pub(super) fn check_walk(Walk { damping, tolerance }: Walk) -> Result<()> {
    if !(0.0..1.0).contains(&damping) {
        return Err(Error::InvalidArgument(format!("the damping must be at least 0 and below 1, not {damping}")));
    }
    if tolerance.is_nan() || tolerance <= 0.0 {
        return Err(Error::InvalidArgument(format!("the tolerance must be above 0, not {tolerance}")));
    }
    Ok(())
}

impl<S: Network<Lists: Run<Ranks>>> Analysis<S> for PageRank {
    type Output = Ranking;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Ranking> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, Ranking> {
        check_walk(self.walk)?;
        if self.rounds == Some(0) {
            return Err(Error::InvalidArgument("PageRank needs at least one iteration".into()));
        }
        let vertices = store.vertex_map();
        let landings: Vec<u32> = match self.source {
            Some(source) => vertices.slot(source).into_iter().collect(),
            None => vertices.iter().map(|(slot, _)| slot).collect(),
        };
        let mut teleport = vec![0.0; store.slots()];
        landings.iter().for_each(|&slot| teleport[slot as usize] = 1.0 / landings.len() as f64);
        let ((masses, kernel), iterations) = if landings.is_empty() {
            ((teleport, None), 0)
        } else {
            let crossings = self.weighted.then(|| store.crossings());
            let (uniform, rounds) = (self.source.is_none(), self.rounds);
            let kernel = Ranks { walk: self.walk, teleport, uniform, crossings, rounds };
            let (state, iterations) = iterate(store.lists(), kernel, monitor)?;
            (traversal::finish(store.lists(), state, prepare && self.rounds.is_none(), monitor)?, iterations)
        };
        let ranking = Ranking { masses: PerVertex::new(vertices, masses), total: 1.0, roundings: 0, iterations };
        Ok((ranking, TraversalRepair::of(kernel, self.source, Ranking::patch)))
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        // The rounds of a repair grow only with the logarithm of the change.
        store.changed_share(plan).powf(0.125)
    }

    fn admit(&self, store: &S) -> Result<()> {
        self.source.map_or(Ok(()), |source| store.vertex_map().known(source).map(drop))
    }
}

impl Ranking {
    /// The rank of a vertex, if it exists.
    pub fn get(&self, vertex: Vertex) -> Option<f64> {
        self.masses.get(vertex).map(|mass| mass / self.total)
    }

    /// Each vertex with its rank, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, f64)> + Clone + '_ {
        self.masses.iter().map(|(vertex, mass)| (vertex, mass / self.total))
    }

    /// How many rounds over the whole store the last computation or repair took. A local repair takes none.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    fn patch(&mut self, patch: VertexPatch<f64>) {
        self.iterations = patch.rounds;
        self.masses.patch_watched(patch, |old, new| {
            self.total += new.unwrap_or(0.0) - old.unwrap_or(0.0);
            self.roundings += 1;
        });
        if self.roundings >= self.masses.len() {
            (self.total, self.roundings) = (self.masses.iter().map(|(_, mass)| mass).sum(), 0);
        }
    }
}
