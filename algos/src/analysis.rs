//! What an algorithm provides so that it can be computed once or kept current.

use hypertide_core::{Monitor, Result};

use crate::Transaction;

/// A result that can be computed on the store `S`, or tracked there by [`Live`](crate::Live).
///
/// Use it as a bound; only Hypertide's own types implement it.
pub trait Analysis<S: Transaction>: Send + Sync + 'static {
    /// What the user gets.
    type Output: Send + Sync + 'static;

    /// What a repair starts from, mostly in the back end's buffers.
    #[doc(hidden)]
    type State: Repair<S, Self::Output>;

    /// Checks the options against the store, once, before the first computation.
    #[doc(hidden)]
    fn admit(&self, _store: &S) -> Result<()> {
        Ok(())
    }

    /// Computes from scratch.
    #[doc(hidden)]
    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Self::Output> {
        Ok(self.start(store, monitor)?.0)
    }

    /// Computes from scratch, and prepares for repairs.
    #[doc(hidden)]
    fn start(&self, store: &S, monitor: &Monitor) -> Result<(Self::Output, Self::State)>;

    /// A quick guess at the cost of repairing, as a share of the cost of recomputing. The store is as
    /// before the batch. Only its growth with the batch must be right: the policy learns the scale.
    /// Infinity says that there is no repair, whatever the strategy.
    #[doc(hidden)]
    fn repair_share(&self, store: &S, plan: &S::Plan) -> Result<f64>;
}

/// The repair of an output across a batch.
///
/// Either step may fail or be given up at any point, and the state is then dropped. The output is
/// touched only by [`patch`](Self::patch), once every tracked result has succeeded.
pub trait Repair<S: Transaction, Output>: Send + Sync + 'static {
    /// What changed in the output.
    type Patch: Send + Sync + 'static;

    /// What the analysis's guess at the cost of a repair is multiplied by, for a state like this one.
    fn factor(&self) -> f64 {
        1.0
    }

    /// The part of the repair that needs the store as it was.
    fn before(&mut self, _store: &S, _plan: &S::Plan, _monitor: &Monitor) -> Result<()> {
        Ok(())
    }

    /// The rest of the repair, on the changed store.
    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Result<Self::Patch>;

    /// Brings the output up to date.
    fn patch(output: &mut Output, patch: Self::Patch);

    /// Replaces the output with a recomputed one; for outputs that report what the last batch changed.
    fn replace(output: &mut Output, recomputed: Output) {
        *output = recomputed;
    }
}

/// The state of an analysis that has no repair, and whose `repair_share` is therefore infinite.
#[derive(Debug)]
pub struct Recomputed;

impl<S: Transaction, Output> Repair<S, Output> for Recomputed {
    type Patch = std::convert::Infallible;

    fn after(&mut self, _: &S, _: &S::Plan, _: &Monitor) -> Result<Self::Patch> {
        Err(hypertide_core::Error::OverBudget)
    }

    fn patch(_: &mut Output, patch: Self::Patch) {
        match patch {}
    }
}
