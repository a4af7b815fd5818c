//! Trusses are found by peeling, and repaired by the h-index step. `README.md` derives the methods and maps the files.
//!
//! A **pair** is two vertices that lie in a hyperedge, and a **pin pair** is two pins of one hyperedge. The **support**
//! of a pair, Σ m(u,w)·m(v,w), is kept once for each distinct pair. A pin pair's outer support is that less its
//! hyperedge's other vertices. Triangles are never listed.

mod blocked;
mod graph;
mod heap;
mod layout;
mod lower;
mod peel;
mod raise;
mod repair;
mod stages;

use hypertide_core::backend::{PinLevels, TrussKernels, TrussQuery, Update};
use hypertide_core::{Monitor, Outcome, Result};

use self::repair::TrussState;
use self::stages::Stages;
use crate::Cpu;
use crate::stores::Incidence;

/// A decomposition under way. One in blocks is done as soon as it has begun.
#[derive(Debug)]
pub enum Peeling {
    Staged(Box<Stages>),
    Done(PinLevels),
}

impl TrussKernels for Cpu {
    type Peeling = Peeling;
    type TrussState = TrussState;

    fn truss_supports(&self, store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Peeling> {
        let in_blocks = |sets| blocked::decompose((sets, store.holders.slots()), query, self.simd, monitor);
        Ok(match store.multiset().map(in_blocks).transpose()?.flatten() {
            Some(levels) => Peeling::Done(levels),
            None => Peeling::Staged(Stages::new(store, query, monitor)?.into()),
        })
    }

    fn peel_truss(&self, peeling: &mut Peeling, monitor: &Monitor) -> Result<bool> {
        if let Peeling::Staged(stages) = peeling { stages.step(monitor) } else { Ok(false) }
    }

    fn peeled_levels(&self, peeling: Peeling, _: &Monitor) -> Result<PinLevels> {
        Ok(match peeling {
            Peeling::Staged(stages) => stages.into_levels(),
            Peeling::Done(levels) => levels,
        })
    }

    fn keep_truss(&self, store: &Incidence, query: TrussQuery, levels: &PinLevels) -> Result<TrussState> {
        Ok(TrussState::new(&levels.unshared(), store.holders.slots(), query))
    }

    fn change_truss(&self, state: &mut TrussState, update: Update<'_, Incidence>) -> Result<()> {
        state.change(update.change, update.monitor)
    }

    fn raise_truss(&self, state: &mut TrussState, _: &Incidence, monitor: &Monitor) -> Result<bool> {
        state.raise(monitor)
    }

    fn lower_truss(&self, state: &mut TrussState, _: &Incidence, monitor: &Monitor) -> Result<bool> {
        state.lower(monitor)
    }

    fn repaired_levels(&self, state: &mut TrussState, _: &Incidence) -> Result<Outcome<PinLevels>> {
        Ok(Outcome::Done(state.finish()))
    }
}
