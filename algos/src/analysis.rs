//! What a result provides so that it can be computed once or kept current.

use std::fmt;

use hypertide_core::{Monitor, Outcome, Result};

use crate::{NetChange, Transaction};

/// A result that can be computed on the store `S`, or tracked there by [`Live`](crate::Live).
///
/// To add a result of your own, implement [`compute`](Self::compute), and [`repair`](Self::repair) if the result can
/// follow a batch for less than that. `Live` then chooses between the two for each batch, lets a [`Monitor`] cancel
/// either, and takes the batch back if either fails or panics.
///
/// ```
/// use hypertide::{Analysis, Batch, Cpu, Hypergraph, Live, Monitor, NetChange, Outcome, Patch, Result};
///
/// /// The sum of the ids of all vertices.
/// struct IdSum;
///
/// fn sum(vertices: &[u32]) -> u64 {
///     vertices.iter().map(|&vertex| u64::from(vertex)).sum()
/// }
///
/// impl Analysis<Hypergraph<Cpu>> for IdSum {
///     type Output = u64;
///
///     fn compute(&self, store: &Hypergraph<Cpu>, _: &Monitor) -> Result<u64> {
///         Ok(sum(&store.vertices()))
///     }
///
///     fn repair(&self, old: &u64, _: &Hypergraph<Cpu>, change: &NetChange, _: &Monitor) -> Result<Outcome<Patch<u64>>> {
///         let new = old + sum(change.added_vertices()) - sum(change.removed_vertices());
///         Ok(Outcome::Done(Patch::new(move |total| *total = new)))
///     }
/// }
///
/// let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?);
/// let total = live.track(IdSum)?;
/// live.apply(&Batch::from_iter([[3, 10]]))?;
/// assert_eq!(live[total], 16);
/// # Ok::<(), hypertide::Error>(())
/// ```
pub trait Analysis<S: Transaction>: Send + Sync + 'static {
    /// What the user gets.
    type Output: Send + Sync + 'static;

    /// Computes the result from scratch. Users call this through the store's `compute`.
    ///
    /// Long work calls [`Monitor::advance`] now and then, so that it shows progress and can be cancelled.
    ///
    /// # Errors
    /// Any error reaches the user. During a batch, it takes that batch back.
    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Self::Output>;

    /// Works out how a batch changes the result. The `output` is still that from before the batch, and the `store`
    /// is already that after it. Whatever a repair has to remember from batch to batch belongs in the output.
    ///
    /// The default gives up, so that the result is computed again. Under [`Strategy::Auto`](crate::Strategy::Auto),
    /// [`Monitor::advance`] also stops a repair that has taken longer than computing would.
    ///
    /// # Errors
    /// Any error takes the batch back, and reaches the user.
    fn repair(
        &self,
        output: &Self::Output,
        store: &S,
        change: &NetChange,
        monitor: &Monitor,
    ) -> Result<Outcome<Patch<Self::Output>>> {
        let _ = (output, store, change, monitor);
        Ok(Outcome::GaveUp)
    }

    /// Checks, before the first computation only, what may later cease to hold, such as that a source exists.
    #[doc(hidden)]
    fn admit(&self, _store: &S) -> Result<()> {
        Ok(())
    }

    /// Computes from scratch. If asked to `prepare`, it may also return a state that repairs in place of `repair`.
    #[doc(hidden)]
    fn start(&self, store: &S, _prepare: bool, monitor: &Monitor) -> Started<S, Self::Output> {
        Ok((self.compute(store, monitor)?, None))
    }

    /// A quick guess at the cost of repairing, as a share of the cost of recomputing. The store is as
    /// before the batch. Only its growth with the batch must be right, since the policy learns the scale.
    #[doc(hidden)]
    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        store.changed_share(plan)
    }

    /// Replaces the output with a recomputed one. An output that reports what the last batch changed overrides this.
    #[doc(hidden)]
    fn replace(output: &mut Self::Output, recomputed: Self::Output) {
        *output = recomputed;
    }
}

/// An output, and the state that repairs it if there is one.
pub type Started<S, Output> = Result<(Output, Option<Box<dyn Repair<S, Output>>>)>;

/// How the repair of an output ended.
pub(crate) type Repaired<Output> = Result<Outcome<Patch<Output>>>;

/// The state of a repair that works in slots, and mostly in the back end's buffers.
///
/// Either step may fail, panic or be cancelled at any point, and the state is then dropped.
pub trait Repair<S: Transaction, Output>: Send + Sync {
    /// The factor on the analysis's guess at the cost of a repair, for a state like this one.
    fn cost_factor(&self) -> f64 {
        1.0
    }

    /// Does the part of the repair that needs the store as it was, and says whether that changed the state.
    fn before(&mut self, _store: &S, _plan: &S::Plan, _monitor: &Monitor) -> Result<bool> {
        Ok(false)
    }

    /// Does the rest of the repair, on the changed store.
    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Repaired<Output>;
}

/// The edit that brings an output of type `T` up to date with a batch.
///
/// A repair returns a patch, and does not edit the output itself, so that a batch that fails leaves every output as
/// it was. See [`Analysis`] for an example.
pub struct Patch<T>(pub(crate) Box<dyn FnOnce(&mut T) + Send + Sync>);

impl<T> Patch<T> {
    /// A patch that calls `edit` on the output, once every tracked result has succeeded.
    ///
    /// It is then too late to take the batch back. So do whatever can fail in the repair: if `edit` panics, later
    /// calls of the [`Live`](crate::Live) fail with [`Error::Poisoned`](hypertide_core::Error::Poisoned).
    pub fn new(edit: impl FnOnce(&mut T) + Send + Sync + 'static) -> Self {
        Self(Box::new(edit))
    }
}

impl<T> fmt::Debug for Patch<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patch").finish_non_exhaustive()
    }
}
