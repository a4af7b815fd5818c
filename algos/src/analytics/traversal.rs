//! From a kernel to a tracked result: the steps that all traversals share.

use hypertide_core::backend::{Advance, Kept, Kernel, KernelRepair, Run};
use hypertide_core::{Monitor, Outcome, Result, Vertex};

use super::Network;
use crate::{Patch, Repair, Repaired, VertexPatch};

/// Runs a kernel until its frontier is empty, and then [`finish`]es it.
pub(super) fn run<L, K>(lists: &L, kernel: K, prepare: bool, monitor: &Monitor) -> Result<Kept<L, K::Value>>
where
    L: Run<K>,
    K: Kernel<Step = (), Report = Advance>,
{
    let mut state = lists.begin(kernel)?;
    monitor.begin(0);
    loop {
        let Advance { work, more } = lists.round(&mut state, ())?;
        monitor.advance(work as u64)?;
        if !more {
            return finish(lists, state, prepare, monitor);
        }
    }
}

/// Fetches the values of a finished kernel and, if asked to `prepare`, the back end's repair of them.
pub(super) fn finish<L: Run<K>, K: Kernel>(
    lists: &L,
    state: L::State,
    prepare: bool,
    monitor: &Monitor,
) -> Result<Kept<L, K::Value>> {
    if prepare { monitor.preparing(|| lists.keep(state)) } else { Ok((lists.finish(state)?, None)) }
}

/// The repair of an output of type `O` that is made of a kernel's values, of type `V`.
pub(super) struct TraversalRepair<S: Network, V, O> {
    kernel: Box<dyn KernelRepair<S::Lists, V>>,
    /// When the source goes everything changes, so there is nothing to repair.
    source: Option<Vertex>,
    patch: fn(&mut O, VertexPatch<V>),
}

impl<S: Network, V: Send + Sync + 'static, O: 'static> TraversalRepair<S, V, O> {
    pub(super) fn of(
        kernel: Option<Box<dyn KernelRepair<S::Lists, V>>>,
        source: Option<Vertex>,
        patch: fn(&mut O, VertexPatch<V>),
    ) -> Option<Box<dyn Repair<S, O>>> {
        Some(Box::new(Self { kernel: kernel?, source, patch }))
    }
}

impl<S: Network, V: Send + Sync + 'static, O: 'static> Repair<S, O> for TraversalRepair<S, V, O> {
    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Repaired<O> {
        let (vertices, patch) = (store.vertex_map(), self.patch);
        if self.source.is_some_and(|source| vertices.slot(source).is_none()) {
            return Ok(Outcome::GaveUp);
        }
        let delta = S::delta(plan);
        monitor.begin(0);
        Ok(self.kernel.repair(store.lists(), &delta, monitor)?.map(|values| {
            let values = VertexPatch::new(vertices, &delta.added_vertices, &delta.removed_vertices, values);
            Patch::new(move |output| patch(output, values))
        }))
    }
}
