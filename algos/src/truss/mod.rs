//! Trusses: decomposition by peeling, and repair by h-index iteration from upper bounds.

mod pins;
mod table;
mod trussness;

use std::marker::PhantomData;

use hypertide_core::backend::{PinLevels, TrussKernels, TrussQuery};
use hypertide_core::{Monitor, Result};

pub use self::pins::TrussPins;
use self::table::{Rows, Table};
pub use self::trussness::Trussness;
use crate::{Analysis, Hypergraph, HypergraphPlan, Repair, pair_limit};

/// Finds the trussness of every pin: the largest k_out whose (k_in, k_out)-truss holds it.
///
/// That truss is the largest set of pins in which each pin's hyperedge has at least k_in + 2 pins, and one
/// of its vertex pairs there is in at least k_out triangles that do not lie wholly in that hyperedge.
/// On a hypergraph of pairs, the usual k-truss is the (0, k − 2)-truss.
#[derive(Clone, Copy, Debug)]
pub struct Truss(TrussQuery);

/// Finds one (k_in, k_out)-truss, which costs less than all of them. [`Truss::k_out`] makes it.
#[derive(Clone, Copy, Debug)]
pub struct FixedTruss(TrussQuery);

impl Default for Truss {
    fn default() -> Self {
        Self::new()
    }
}

impl Truss {
    /// With k_in = 0.
    pub fn new() -> Self {
        Self(TrussQuery { min_size: 2, only: None, max_links: pair_limit::DEFAULT })
    }

    /// Sets k_in.
    pub fn k_in(self, k_in: u32) -> Self {
        Self(TrussQuery { min_size: u64::from(k_in) + 2, ..self.0 })
    }

    /// Sets the most vertex pairs to hold, counted once for each hyperedge that has them: by default
    /// 50 million. More are refused with [`Error::TooManyPairs`](hypertide_core::Error::TooManyPairs).
    pub fn max_pairs(self, max_pairs: u64) -> Self {
        Self(TrussQuery { max_links: max_pairs.min(pair_limit::MOST), ..self.0 })
    }

    /// Asks for the truss with this k_out alone.
    pub fn k_out(self, k_out: u64) -> FixedTruss {
        FixedTruss(TrussQuery { only: Some(k_out.saturating_add(1)), ..self.0 })
    }
}

/// An output that is made of the levels of pins.
pub trait FromLevels: Send + Sync + 'static {
    fn new(table: Table) -> Self;
    fn patch(&mut self, rows: Rows);
    fn replace(&mut self, recomputed: Self);
}

/// The back end's state for the output `O`.
#[derive(Debug)]
pub struct TrussRepair<S, O> {
    query: TrussQuery,
    state: S,
    output: PhantomData<O>,
}

fn decompose<B: TrussKernels>(store: &Hypergraph<B>, query: TrussQuery, monitor: &Monitor) -> Result<PinLevels> {
    let started = store.backend.truss_supports(&store.incidence, query, monitor);
    let mut peeling = pair_limit::explain(started, store, query.max_links)?;
    while store.backend.peel_truss(&mut peeling, monitor)? {}
    store.backend.peeled_levels(peeling, monitor)
}

macro_rules! analysis {
    ($analysis:ident => $output:ident, $spread:literal) => {
        impl<B: TrussKernels> Analysis<Hypergraph<B>> for $analysis {
            type Output = $output;
            type State = TrussRepair<B::TrussState, $output>;

            fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<$output> {
                Ok($output::new(Table::new(Rows::new(store, &decompose(store, self.0, monitor)?))))
            }

            fn start(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<($output, Self::State)> {
                let levels = decompose(store, self.0, monitor)?;
                let state = store.backend.keep_truss(&store.incidence, self.0, &levels)?;
                let repair = TrussRepair { query: self.0, state, output: PhantomData };
                Ok(($output::new(Table::new(Rows::new(store, &levels))), repair))
            }

            fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> Result<f64> {
                // A change spreads through triangles, which grow with the square of the mean degree.
                let degree = store.pin_count() as f64 / store.vertex_count().max(1) as f64;
                Ok($spread * degree.max(1.0).powi(2) * plan.share_of(store))
            }
        }
    };
}

analysis!(Truss => Trussness, 3.0);
analysis!(FixedTruss => TrussPins, 1.0);

impl<B: TrussKernels, O: FromLevels> Repair<Hypergraph<B>, O> for TrussRepair<B::TrussState, O> {
    type Patch = Rows;

    fn after(&mut self, store: &Hypergraph<B>, plan: &HypergraphPlan, monitor: &Monitor) -> Result<Rows> {
        let (backend, incidence, state) = (&store.backend, &store.incidence, &mut self.state);
        monitor.begin(0);
        let changed = backend.change_truss(state, incidence, &plan.change, monitor);
        pair_limit::explain(changed, store, self.query.max_links)?;
        while backend.raise_truss(state, incidence, monitor)? {}
        while backend.lower_truss(state, incidence, monitor)? {}
        Ok(Rows::new(store, &backend.repaired_levels(state, incidence)?))
    }

    fn patch(output: &mut O, rows: Rows) {
        output.patch(rows);
    }

    fn replace(output: &mut O, recomputed: O) {
        output.replace(recomputed);
    }
}
