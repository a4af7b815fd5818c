//! Trusses: decomposition by peeling, and repair by h-index iteration or by peeling a region.

mod pins;
mod table;
mod trussness;

use hypertide_core::backend::{TrussKernels, TrussQuery};
use hypertide_core::{Monitor, Result};

pub use self::pins::TrussPins;
use self::table::{Rows, Table};
pub use self::trussness::Trussness;
use crate::pair_limit::{self, Budget};
use crate::{Analysis, Hypergraph, HypergraphPlan, Patch, Repair, Repaired, Started};

/// Finds the trussness of every pin: the largest k_out whose (k_in, k_out)-truss holds it.
///
/// That truss is the largest set of pins in which each pin's hyperedge has at least k_in + 2 pins, and one
/// of its vertex pairs there is in at least k_out triangles that do not lie wholly in that hyperedge.
/// On a hypergraph of pairs, the usual k-truss is the (0, k − 2)-truss.
///
/// # Cost
/// It holds every vertex pair of every hyperedge, at about 200 bytes each, and visits each triangle of those
/// pairs a few times. Where hyperedges are large, the CPU holds no pairs, and its memory is linear in the pins.
/// A repair costs what the pins whose trussness moves do; where that is most of them, it gives way to a
/// decomposition.
///
/// # Errors
/// [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs) past [`max_pairs`](Self::max_pairs).
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Truss};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3, 4], vec![1, 2, 4], vec![1, 5], vec![3, 5, 6]])?;
/// let (trussness, first) = (hypergraph.compute(Truss::new())?, hypergraph.hyperedges()[0]);
/// assert_eq!([1, 3].map(|vertex| trussness.pin(first, vertex)), [Some(3), Some(2)]);
/// assert_eq!(trussness.max(), Some(3));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Truss(Options);

/// Finds one (k_in, k_out)-truss, which costs less than all of them. [`Truss::k_out`] makes it.
///
/// # Cost
/// It needs the memory of [`Truss`], but peels only one level. A repair only tests the pins near the change.
///
/// # Errors
/// [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs) past [`Truss::max_pairs`].
///
/// # Example
/// ```
/// use hypertide::{Batch, Cpu, Hypergraph, Live, Truss};
///
/// let hyperedges = [vec![1, 2, 3, 4], vec![1, 2, 4], vec![1, 5], vec![3, 5, 6]];
/// let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), hyperedges)?);
/// let truss = live.track(Truss::new().k_out(3))?;
/// assert_eq!(live[truss].pin_count(), 6);
///
/// let mut batch = Batch::new();
/// batch.delete([1, 2, 4]);
/// live.apply(&batch)?;
/// assert_eq!((live[truss].pin_count(), live[truss].left().len()), (0, 6));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FixedTruss(Options);

/// A [`TrussQuery`] whose limit may be left to the free memory.
#[derive(Clone, Copy, Debug)]
struct Options {
    min_size: u64,
    only: Option<u64>,
    max_pairs: Option<u64>,
}

impl Default for Truss {
    fn default() -> Self {
        Self::new()
    }
}

impl Truss {
    /// The trussness for k_in = 0.
    pub fn new() -> Self {
        Self(Options { min_size: 2, only: None, max_pairs: None })
    }

    /// Sets k_in.
    pub fn k_in(self, k_in: u32) -> Self {
        Self(Options { min_size: u64::from(k_in) + 2, ..self.0 })
    }

    /// Sets the most vertex pairs, counted once for each hyperedge that has them, up to two billion. More are refused
    /// with [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs). By default only the pairs that are held
    /// count, and the limit is what fits in the free memory; on CUDA it is 50 million.
    pub fn max_pairs(self, max_pairs: u64) -> Self {
        Self(Options { max_pairs: Some(max_pairs), ..self.0 })
    }

    /// Finds the truss with this k_out alone.
    pub fn k_out(self, k_out: u64) -> FixedTruss {
        FixedTruss(Options { only: Some(k_out.saturating_add(1)), ..self.0 })
    }
}

/// An output that is made of the levels of pins.
trait FromLevels: Send + Sync + 'static {
    fn new(table: Table) -> Self;
    fn patch(&mut self, rows: Rows);
}

struct TrussRepair<S> {
    budget: Budget,
    state: S,
}

fn decompose<B: TrussKernels, O: FromLevels>(
    store: &Hypergraph<B>,
    Options { min_size, only, max_pairs }: Options,
    prepare: bool,
    monitor: &Monitor,
) -> Started<Hypergraph<B>, O> {
    let budget = Budget::new(&store.backend, max_pairs, pair_limit::PEELED);
    let query = TrussQuery { min_size, only, max_pairs: budget.limit };
    let mut peeling = budget.explain(store.backend.truss_supports(&store.incidence, query, monitor), store)?;
    while store.backend.peel_truss(&mut peeling, monitor)? {}
    let levels = store.backend.peeled_levels(peeling, monitor)?;
    let keep = || monitor.preparing(|| store.backend.keep_truss(&store.incidence, query, &levels));
    let (state, rows) = (prepare.then(keep).transpose()?, Rows::new(store, &levels));
    Ok((O::new(Table::new(rows, levels.row_of)), state.map(|state| Box::new(TrussRepair { budget, state }) as _)))
}

/// A change spreads through triangles, whose number grows with the square of the mean degree.
fn spread<B: TrussKernels>(store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
    let degree = store.pin_count() as f64 / store.vertex_count().max(1) as f64;
    degree.max(1.0).powi(2) * plan.share_of(store)
}

impl<B: TrussKernels> Analysis<Hypergraph<B>> for Truss {
    type Output = Trussness;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<Trussness> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &Hypergraph<B>, prepare: bool, monitor: &Monitor) -> Started<Hypergraph<B>, Trussness> {
        decompose(store, self.0, prepare, monitor)
    }

    fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
        2.0 * spread(store, plan)
    }
}

impl<B: TrussKernels> Analysis<Hypergraph<B>> for FixedTruss {
    type Output = TrussPins;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<TrussPins> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &Hypergraph<B>, prepare: bool, monitor: &Monitor) -> Started<Hypergraph<B>, TrussPins> {
        decompose(store, self.0, prepare, monitor)
    }

    fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
        spread(store, plan)
    }

    fn replace(output: &mut TrussPins, recomputed: TrussPins) {
        output.replace(recomputed);
    }
}

impl<B: TrussKernels, O: FromLevels> Repair<Hypergraph<B>, O> for TrussRepair<B::TrussState> {
    fn after(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Repaired<O> {
        let (backend, incidence, state) = (&store.backend, &store.incidence, &mut self.state);
        monitor.begin(0);
        let changed = backend.change_truss(state, plan.on(store, monitor));
        self.budget.explain(changed, store)?;
        while backend.raise_truss(state, incidence, monitor)? {}
        while backend.lower_truss(state, incidence, monitor)? {}
        let rows = backend.repaired_levels(state, incidence)?.map(|levels| Rows::new(store, &levels));
        Ok(rows.map(|rows| Patch::new(move |output: &mut O| output.patch(rows))))
    }
}
