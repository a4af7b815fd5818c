//! Trusses are found by peeling, and repaired by the h-index step or by peeling a region. `README.md` derives the
//! methods and maps the files.
//!
//! A **pair** is two vertices that lie in a hyperedge, and a **pin pair** is two pins of one hyperedge. The **support**
//! of a pair, Σ m(u,w)·m(v,w), is kept once for each distinct pair. A pin pair's outer support is that less its
//! hyperedge's other vertices.

mod blocked;
mod edges;
mod heap;
mod layout;
mod peel;
mod repair;
mod stages;
mod witnesses;

use hypertide_core::backend::{PinLevels, TrussKernels, TrussQuery, Update};
use hypertide_core::{Monitor, Outcome, Result};

use self::repair::TrussState;
use self::stages::Stages;
use crate::Cpu;
use crate::stores::Incidence;

/// A decomposition under way. One by any other peeler is done as soon as it has begun.
#[derive(Debug)]
pub enum Peeling {
    Staged(Box<Stages>),
    Done(PinLevels),
}

impl TrussKernels for Cpu {
    type Peeling = Peeling;
    /// Without a state, every repair gives up.
    type TrussState = Option<TrussState>;

    fn truss_supports(&self, store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Peeling> {
        // Each peeler takes the hypergraphs that suit it. The first also refuses what is over the user's limit.
        let mut levels = witnesses::decompose(store, query, self.is_pairless, monitor)?;
        if levels.is_none() && !self.is_unmerged {
            levels = edges::decompose(store, query, self.simd, monitor)?;
        }
        if let Some(sets) = (levels.is_none() && blocked::may_suit(store, query)).then(|| store.multiset()).flatten() {
            levels = blocked::decompose((sets, store.holders.slots()), query, self.simd, monitor)?;
        }
        Ok(match levels {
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

    fn keep_truss(&self, store: &Incidence, query: TrussQuery, levels: &PinLevels) -> Result<Self::TrussState> {
        Ok(TrussState::new(store, levels, query))
    }

    fn change_truss(&self, state: &mut Self::TrussState, update: Update<'_, Incidence>) -> Result<()> {
        let changed = state.as_mut().map(|state| state.change(update.change, update.monitor)).transpose()?;
        state.take_if(|_| matches!(changed, Some(Outcome::GaveUp)));
        Ok(())
    }

    fn raise_truss(&self, state: &mut Self::TrussState, _: &Incidence, monitor: &Monitor) -> Result<bool> {
        state.as_mut().map_or(Ok(false), |state| state.raise(monitor))
    }

    fn lower_truss(&self, state: &mut Self::TrussState, _: &Incidence, monitor: &Monitor) -> Result<bool> {
        match state.as_mut().map(|state| state.lower(monitor)).transpose()? {
            Some(Outcome::Done(more)) => return Ok(more),
            _ => *state = None,
        }
        Ok(false)
    }

    fn repaired_levels(&self, state: &mut Self::TrussState, _: &Incidence) -> Result<Outcome<PinLevels>> {
        Ok(state.as_mut().map_or(Outcome::GaveUp, |state| Outcome::Done(state.finish())))
    }
}
