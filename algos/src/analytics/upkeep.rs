//! From a kernel to a tracked result: the steps that all maintained analytics share.

use std::fmt;

use hypertide_core::backend::{Advance, Kernel, Mender, Run};
use hypertide_core::{Error, Monitor, Result, Vertex};

use super::Network;
use crate::{Repair, VertexPatch};

type StateOf<S, K> = <<S as Network>::Lists as Run<K>>::State;

/// Runs a kernel until its frontier is empty.
pub(super) fn exhaust<S, K>(store: &S, kernel: K, monitor: &Monitor) -> Result<StateOf<S, K>>
where
    S: Network<Lists: Run<K>>,
    K: Kernel<Step = (), Report = Advance>,
{
    let mut state = store.lists().begin(kernel)?;
    monitor.begin(0);
    loop {
        let Advance { work, more } = store.lists().round(&mut state, ())?;
        monitor.advance(work as u64)?;
        if !more {
            return Ok(state);
        }
    }
}

/// The share of a recomputation that a repair takes, by a `guess` from the share of the store that changes.
pub(super) fn share<S: Network<Lists: Run<K>>, K: Kernel>(store: &S, plan: &S::Plan, guess: fn(f64) -> f64) -> f64 {
    if S::Lists::MENDS { guess(S::extent(plan) as f64 / store.volume().max(1) as f64) } else { f64::INFINITY }
}

/// An output that a kernel's repair can bring up to date.
pub trait Patched<V> {
    /// Takes in new values, which took this many rounds over the whole store.
    fn take_in(&mut self, patch: VertexPatch<V>, rounds: usize);
}

/// What a maintained result keeps between batches.
pub struct Upkeep<S: Network, V> {
    mender: Option<Box<dyn Mender<S::Lists, V>>>,
    /// When the source comes or goes everything changes, so there is nothing to repair.
    source: Option<Vertex>,
}

impl<S: Network, V> Upkeep<S, V> {
    /// The values of a finished kernel, with their upkeep if it is `wanted`.
    pub(super) fn finish<K>(store: &S, state: StateOf<S, K>, wanted: bool, monitor: &Monitor) -> Result<(Vec<V>, Self)>
    where
        K: Kernel<Value = V>,
        S::Lists: Run<K>,
    {
        let (values, mender) = if wanted {
            monitor.preparing(|| store.lists().keep(state))?
        } else {
            (store.lists().finish(state)?, None)
        };
        Ok((values, Self { mender, source: None }))
    }

    /// For a result whose source is absent.
    pub(super) fn none() -> Self {
        Self { mender: None, source: None }
    }

    /// The same, for as long as the source is there.
    pub(super) fn while_present(self, source: Option<Vertex>) -> Self {
        Self { source, ..self }
    }
}

impl<S: Network, V: Send + Sync + 'static, Output: Patched<V>> Repair<S, Output> for Upkeep<S, V> {
    type Patch = (VertexPatch<V>, usize);

    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Result<Self::Patch> {
        let vertices = store.vertex_map();
        let sourced = self.source.is_none_or(|source| vertices.slot(source).is_some());
        let mender = self.mender.as_mut().filter(|_| sourced).ok_or(Error::OverBudget)?;
        let delta = S::delta(plan);
        monitor.begin(0);
        let mended = mender.mend(store.lists(), &delta, monitor)?;
        Ok((VertexPatch::new(vertices, &delta.added_vertices, &delta.removed_vertices, mended.values), mended.rounds))
    }

    fn patch(output: &mut Output, (patch, rounds): Self::Patch) {
        output.take_in(patch, rounds);
    }
}

impl<S: Network, V> fmt::Debug for Upkeep<S, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Upkeep").field("source", &self.source).finish_non_exhaustive()
    }
}

/// The items of `Analysis` for a type whose `run(store, keep, monitor)` gives the output and its [`Upkeep`].
/// `$guess` is as in [`share`].
macro_rules! maintained {
    ($kernel:ty, $output:ty, $guess:expr) => {
        type Output = $output;
        type State = Upkeep<S, <$kernel as hypertide_core::backend::Kernel>::Value>;

        fn compute(&self, store: &S, monitor: &Monitor) -> Result<$output> {
            Ok(self.run(store, false, monitor)?.0)
        }

        fn start(&self, store: &S, monitor: &Monitor) -> Result<($output, Self::State)> {
            self.run(store, true, monitor)
        }

        fn repair_share(&self, store: &S, plan: &S::Plan) -> Result<f64> {
            Ok(super::upkeep::share::<S, $kernel>(store, plan, $guess))
        }
    };
}
pub(super) use maintained;

/// The items of `Analysis` for a type whose `run(store, monitor)` gives the output, and that has no repair.
macro_rules! recomputed {
    ($output:ty) => {
        type Output = $output;
        type State = crate::Recomputed;

        fn start(&self, store: &S, monitor: &Monitor) -> Result<($output, Self::State)> {
            Ok((self.run(store, monitor)?, crate::Recomputed))
        }

        fn repair_share(&self, _: &S, _: &S::Plan) -> Result<f64> {
            Ok(f64::INFINITY)
        }
    };
}
pub(super) use recomputed;
