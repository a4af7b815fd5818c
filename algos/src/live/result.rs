//! One tracked result on its way through a batch.

use std::any::Any;
use std::time::{Duration, Instant};

use hypertide_core::{Monitor, Outcome, Result};

use super::policy::{Choice, Policy};
use crate::{Analysis, NetChange, Patch, Repair, Strategy, Transaction};

/// A [`TrackedResult`] of any analysis. A batch calls `before`, `after` and `publish`, or ends in `abandon`.
pub(super) trait AnyResult<S: Transaction>: Send + Sync {
    fn output(&self) -> &dyn Any;
    /// Chooses between repairing and recomputing, and does what needs the store as it was.
    fn before(&mut self, store: &S, plan: &S::Plan, strategy: Strategy, monitor: &Monitor) -> Result<()>;
    /// Works out the patch, on the changed store.
    fn after(&mut self, store: &S, plan: &S::Plan, change: &NetChange, monitor: &Monitor) -> Result<()>;
    /// Works out a patch that starts anew, as if the result had only now been tracked on this store.
    fn restart(&mut self, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<()>;
    /// Applies the patch, and says how it was reached.
    fn publish(&mut self) -> Strategy;
    /// Forgets a batch that has failed.
    fn abandon(&mut self);
}

pub(super) struct TrackedResult<S: Transaction, A: Analysis<S>> {
    analysis: A,
    output: A::Output,
    /// This is false after a failure, and while batches are so large that no repair is in sight.
    is_prepared: bool,
    /// A result that is prepared and has no state is repaired by [`Analysis::repair`].
    state: Option<Box<dyn Repair<S, A::Output>>>,
    /// Whether the current batch has changed the state, which is then of no use if the batch fails.
    is_touched: bool,
    /// The cost factor of the most recent repair state.
    cost_factor: f64,
    policy: Policy,
    choice: Choice,
    /// The time that the current repair has taken so far.
    spent: Duration,
    pending: Option<(Patch<A::Output>, Strategy)>,
}

impl<S: Transaction, A: Analysis<S>> TrackedResult<S, A> {
    pub(super) fn new(analysis: A, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<Self> {
        analysis.admit(store)?;
        let (mut policy, is_prepared) = (Policy::default(), strategy != Strategy::Recompute);
        let (output, state) =
            policy.time(is_prepared, store.volume(), monitor, || analysis.start(store, is_prepared, monitor))?;
        let (choice, spent) = (Choice::Recompute { prepare: is_prepared }, Duration::ZERO);
        let (is_touched, cost_factor, pending) = (false, 1.0, None);
        Ok(Self { analysis, output, is_prepared, state, is_touched, cost_factor, policy, choice, spent, pending })
    }

    fn recompute(&mut self, store: &S, prepare: bool, monitor: &Monitor) -> Result<A::Output> {
        // The old state goes first, so that its memory is free for the new one.
        self.is_prepared &= self.state.take().is_none();
        let start = || self.analysis.start(store, prepare, monitor);
        let (output, state) = self.policy.time(prepare, store.volume(), monitor, start)?;
        (self.is_prepared, self.state, self.is_touched) = (prepare, state, true);
        Ok(output)
    }

    /// Runs one step of the repair within what is left of its budget. Returns `None` if the result is to be
    /// recomputed, by choice or because the time is up.
    fn step<T>(&mut self, monitor: &Monitor, step: impl FnOnce(&mut Self, &Monitor) -> Result<T>) -> Result<Option<T>> {
        let Choice::Repair { budget } = self.choice else { return Ok(None) };
        let start = Instant::now();
        let deadline = budget.map(|budget| start + budget.saturating_sub(self.spent));
        self.is_touched = true;
        let done = monitor.until(deadline, |monitor| step(self, monitor))?;
        self.spent += start.elapsed();
        if done.is_none() {
            self.choice = self.policy.gave_up(self.spent, self.choice);
        }
        Ok(done)
    }
}

impl<S: Transaction, A: Analysis<S>> AnyResult<S> for TrackedResult<S, A> {
    fn output(&self) -> &dyn Any {
        &self.output
    }

    fn before(&mut self, store: &S, plan: &S::Plan, strategy: Strategy, monitor: &Monitor) -> Result<()> {
        self.spent = Duration::ZERO;
        self.cost_factor = self.state.as_ref().map_or(self.cost_factor, |state| state.cost_factor());
        self.choice = if strategy == Strategy::Recompute {
            Choice::Recompute { prepare: false }
        } else {
            let share = self.cost_factor * self.analysis.repair_share(store, plan);
            self.policy.choose(strategy, share, store.volume(), self.is_prepared)
        };
        let touched = self.step(monitor, |result, monitor| {
            result.state.as_mut().map_or(Ok(false), |state| state.before(store, plan, monitor))
        })?;
        self.is_touched &= touched != Some(false);
        Ok(())
    }

    fn after(&mut self, store: &S, plan: &S::Plan, change: &NetChange, monitor: &Monitor) -> Result<()> {
        let outcome = self.step(monitor, |result, monitor| match &mut result.state {
            Some(state) => state.after(store, plan, monitor),
            None => result.analysis.repair(&result.output, store, change, monitor),
        })?;
        let repaired = match outcome {
            Some(Outcome::Done(patch)) => Some((patch, Strategy::Incremental)),
            Some(Outcome::Recomputed(patch)) => Some((patch, Strategy::Recompute)),
            Some(Outcome::GaveUp) => {
                self.choice = self.policy.gave_up(self.spent, self.choice);
                None
            }
            None => None,
        };
        self.pending = if repaired.is_some() {
            self.policy.repaired(self.spent);
            repaired
        } else {
            // A result that needs no state stays prepared for nothing.
            let is_free = self.is_prepared && self.state.is_none();
            let output =
                self.recompute(store, is_free || self.choice == Choice::Recompute { prepare: true }, monitor)?;
            Some((Patch::new(move |old| A::replace(old, output)), Strategy::Recompute))
        };
        // Without this, an analysis that never reports its progress could not be cancelled.
        monitor.advance(0)
    }

    fn restart(&mut self, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<()> {
        let output = self.recompute(store, strategy != Strategy::Recompute, monitor)?;
        self.pending = Some((Patch::new(move |old| *old = output), Strategy::Recompute));
        Ok(())
    }

    fn publish(&mut self) -> Strategy {
        let (patch, way) = self.pending.take().expect("`after` or `restart` has run");
        patch.0(&mut self.output);
        self.is_touched = false;
        way
    }

    fn abandon(&mut self) {
        self.pending = None;
        if std::mem::take(&mut self.is_touched) {
            self.is_prepared &= self.state.take().is_none();
        }
    }
}
