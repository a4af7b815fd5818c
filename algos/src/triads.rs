//! Vertex triads: triangles of vertices, by how many hyperedges make them.

use hypertide_core::backend::{TriadKernels, TriadSums};
use hypertide_core::{Monitor, Result};

use crate::pair_limit::{self, Budget};
use crate::{Analysis, Hypergraph, HypergraphPlan, Patch, Repair, Repaired, Started};

/// Counts vertex triads. A **triangle** is three vertices with one hyperedge chosen for each of their three
/// pairs; repeats of a hyperedge are different choices.
///
/// # Cost
/// For p distinct pairs of vertices that share a hyperedge, the memory is linear in p and counting their triangles
/// takes O(p^1.5). On the CPU, the pairs of the few largest hyperedges are not among those. A repair visits the
/// triangles on the pairs that change.
///
/// # Errors
/// [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs) past [`max_pairs`](Self::max_pairs).
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Triads};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4], vec![4, 1]])?;
/// let triads = hypergraph.compute(Triads::new())?;
/// // One hyperedge makes the triangle 1, 2, 3, and three make the triangle 1, 3, 4.
/// assert_eq!([triads.type1(), triads.type2(), triads.type3()], [1, 0, 1]);
/// assert_eq!([triads.closed(), triads.open()], [1, 1]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Triads {
    max_pairs: Option<u64>,
}

impl Triads {
    /// Counts all kinds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most distinct vertex pairs, up to two billion. More are refused with
    /// [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs). By default only the pairs that are held count,
    /// and the limit is what fits in the free memory; on CUDA it is 50 million.
    #[must_use]
    pub fn max_pairs(self, max_pairs: u64) -> Self {
        Self { max_pairs: Some(max_pairs) }
    }
}

/// The numbers of vertex triads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TriadCounts(TriadSums);

impl TriadCounts {
    /// The triangles made of one hyperedge.
    pub fn type1(&self) -> u128 {
        self.0.inside as u128
    }

    /// The triangles made of two hyperedges.
    pub fn type2(&self) -> u128 {
        self.0.folded as u128
    }

    /// The triangles made of three hyperedges.
    pub fn type3(&self) -> u128 {
        self.0.products as u128 - self.type1() - self.type2()
    }

    /// The vertex triples that lie in some hyperedge.
    pub fn closed(&self) -> u128 {
        self.0.closed as u128
    }

    /// The vertex triples whose three pairs all meet, but that lie in no hyperedge.
    pub fn open(&self) -> u128 {
        self.0.triangles as u128 - self.closed()
    }
}

/// The sums so far, and the back end's state for them.
struct TriadRepair<S> {
    sums: TriadSums,
    budget: Budget,
    state: S,
}

impl<B: TriadKernels> Analysis<Hypergraph<B>> for Triads {
    type Output = TriadCounts;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<TriadCounts> {
        let budget = Budget::new(&store.backend, self.max_pairs, pair_limit::COUNTED);
        budget.explain(store.backend.count_triads(&store.incidence, budget.limit, monitor), store).map(TriadCounts)
    }

    fn start(&self, store: &Hypergraph<B>, prepare: bool, monitor: &Monitor) -> Started<Hypergraph<B>, TriadCounts> {
        if !prepare {
            return Ok((self.compute(store, monitor)?, None));
        }
        let budget = Budget::new(&store.backend, self.max_pairs, pair_limit::KEPT);
        let (sums, state) =
            budget.explain(store.backend.start_triads(&store.incidence, budget.limit, monitor), store)?;
        Ok((TriadCounts(sums), Some(Box::new(TriadRepair { sums, budget, state }))))
    }

    fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
        12.0 * plan.share_of(store)
    }
}

impl<B: TriadKernels> Repair<Hypergraph<B>, TriadCounts> for TriadRepair<B::TriadState> {
    fn before(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Result<bool> {
        self.sums = self.sums.plus(store.backend.triads_before(&mut self.state, plan.on(store, monitor))?);
        Ok(true)
    }

    fn after(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Repaired<TriadCounts> {
        let rest = store.backend.triads_after(&mut self.state, plan.on(store, monitor));
        Ok(self.budget.explain(rest, store)?.map(|rest| {
            self.sums = self.sums.plus(rest);
            let counts = TriadCounts(self.sums);
            Patch::new(move |output| *output = counts)
        }))
    }
}
