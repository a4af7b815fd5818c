//! The truss: peeled from scratch, and repaired by raising and the h-index step.

mod peeling;
mod repair;

use hypertide_core::backend::{PinLevels, TrussKernels, TrussQuery, Update};
use hypertide_core::{Monitor, Outcome, Result};

use self::peeling::Peeling;
use self::repair::TrussState;
use crate::Cuda;
use crate::stores::Incidence;

impl TrussKernels for Cuda {
    type Peeling = Peeling;
    type TrussState = TrussState;

    fn truss_supports(&self, store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Peeling> {
        Peeling::new(store, query, monitor)
    }

    fn peel_truss(&self, peeling: &mut Peeling, monitor: &Monitor) -> Result<bool> {
        peeling.go_on(monitor)
    }

    fn peeled_levels(&self, peeling: Peeling, _: &Monitor) -> Result<PinLevels> {
        peeling.finish()
    }

    fn keep_truss(&self, store: &Incidence, query: TrussQuery, peeled: &PinLevels) -> Result<TrussState> {
        TrussState::new(store, query, peeled)
    }

    fn change_truss(&self, state: &mut TrussState, update: Update<'_, Incidence>) -> Result<()> {
        state.change(update)
    }

    fn raise_truss(&self, state: &mut TrussState, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        state.raise(store, monitor)
    }

    fn lower_truss(&self, state: &mut TrussState, store: &Incidence, monitor: &Monitor) -> Result<bool> {
        state.go_on(store, monitor)
    }

    fn repaired_levels(&self, state: &mut TrussState, _: &Incidence) -> Result<Outcome<PinLevels>> {
        state.finish()
    }
}
