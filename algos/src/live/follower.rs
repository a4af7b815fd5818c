//! One tracked result on its way through a batch.

use std::any::Any;
use std::time::{Duration, Instant};

use hypertide_core::{Error, Monitor, Result};

use super::policy::{Choice, Policy, Strategy};
use crate::{Analysis, Repair, Transaction};

/// A [`Follower`] of any analysis. A batch calls `before`, `after` and `publish`, or ends in `abandon`.
pub(super) trait Follow<S: Transaction>: Send + Sync {
    fn output(&self) -> &dyn Any;
    fn before(&mut self, store: &S, plan: &S::Plan, strategy: Strategy, monitor: &Monitor) -> Result<()>;
    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Result<()>;
    /// Shows the new output, and says how it was reached.
    fn publish(&mut self) -> Strategy;
    fn abandon(&mut self);
    /// Computes the output anew, as if it had only now been tracked. `publish` or `abandon` follows.
    fn restart(&mut self, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<()>;
}

pub(super) struct Follower<S: Transaction, A: Analysis<S>> {
    analysis: A,
    output: A::Output,
    /// `None` after a failure, and while batches are so large that no repair is in sight.
    state: Option<A::State>,
    /// That of the last state.
    factor: f64,
    policy: Policy,
    choice: Choice,
    /// The time that the current repair has taken so far.
    spent: Duration,
    pending: Option<Pending<S, A>>,
}

enum Pending<S: Transaction, A: Analysis<S>> {
    Restarted(A::Output),
    Recomputed(A::Output),
    Repaired(<A::State as Repair<S, A::Output>>::Patch),
}

impl<S: Transaction, A: Analysis<S>> Follower<S, A> {
    pub(super) fn new(analysis: A, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<Self> {
        analysis.admit(store)?;
        let mut policy = Policy::default();
        let prepare = strategy != Strategy::Recompute;
        let (output, state) = recompute(&analysis, store, prepare, &mut policy, monitor)?;
        let choice = Choice::Recompute { prepare };
        Ok(Self { analysis, output, state, factor: 1.0, policy, choice, spent: Duration::ZERO, pending: None })
    }

    /// Runs one step of the repair within its budget. `None`: there is no repair, or no longer.
    fn repair<T>(
        &mut self,
        monitor: &Monitor,
        step: impl FnOnce(&mut A::State, &Monitor) -> Result<T>,
    ) -> Result<Option<T>> {
        let (Choice::Repair { budget }, Some(state)) = (self.choice, &mut self.state) else {
            return Ok(None);
        };
        let start = Instant::now();
        let outcome = step(state, &monitor.until(budget.map(|budget| start + budget.saturating_sub(self.spent))));
        self.spent += start.elapsed();
        if let Err(Error::OverBudget) = outcome {
            let strategy = if budget.is_some() { Strategy::Auto } else { Strategy::Incremental };
            self.choice = self.policy.gave_up(self.spent, strategy);
            return Ok(None);
        }
        outcome.map(Some)
    }
}

fn recompute<S: Transaction, A: Analysis<S>>(
    analysis: &A,
    store: &S,
    prepare: bool,
    policy: &mut Policy,
    monitor: &Monitor,
) -> Result<(A::Output, Option<A::State>)> {
    let start = Instant::now();
    let computed = if prepare {
        analysis.start(store, monitor).map(|(output, state)| (output, Some(state)))?
    } else {
        (analysis.compute(store, monitor)?, None)
    };
    policy.recomputed(start.elapsed(), prepare.then(|| monitor.take_time_preparing()), store.volume());
    Ok(computed)
}

impl<S: Transaction, A: Analysis<S>> Follow<S> for Follower<S, A> {
    fn output(&self) -> &dyn Any {
        &self.output
    }

    fn before(&mut self, store: &S, plan: &S::Plan, strategy: Strategy, monitor: &Monitor) -> Result<()> {
        self.spent = Duration::ZERO;
        self.factor = self.state.as_ref().map_or(self.factor, Repair::factor);
        self.choice = match strategy {
            Strategy::Recompute => Choice::Recompute { prepare: false },
            _ => self.policy.choose(
                strategy,
                self.factor * self.analysis.repair_share(store, plan)?,
                store.volume(),
                self.state.is_some(),
            ),
        };
        self.repair(monitor, |state, monitor| state.before(store, plan, monitor)).map(drop)
    }

    fn after(&mut self, store: &S, plan: &S::Plan, monitor: &Monitor) -> Result<()> {
        if let Some(patch) = self.repair(monitor, |state, monitor| state.after(store, plan, monitor))? {
            self.policy.repaired(self.spent);
            self.pending = Some(Pending::Repaired(patch));
            return Ok(());
        }
        self.state = None;
        let prepare = self.choice == Choice::Recompute { prepare: true };
        let (output, state) = recompute(&self.analysis, store, prepare, &mut self.policy, monitor)?;
        (self.state, self.pending) = (state, Some(Pending::Recomputed(output)));
        Ok(())
    }

    fn publish(&mut self) -> Strategy {
        match self.pending.take().expect("`after` or `restart` has run") {
            Pending::Restarted(output) => {
                self.output = output;
                Strategy::Recompute
            }
            Pending::Recomputed(output) => {
                A::State::replace(&mut self.output, output);
                Strategy::Recompute
            }
            Pending::Repaired(patch) => {
                A::State::patch(&mut self.output, patch);
                Strategy::Incremental
            }
        }
    }

    fn restart(&mut self, store: &S, strategy: Strategy, monitor: &Monitor) -> Result<()> {
        let prepare = strategy != Strategy::Recompute;
        self.state = None;
        let (output, state) = recompute(&self.analysis, store, prepare, &mut self.policy, monitor)?;
        (self.state, self.pending) = (state, Some(Pending::Restarted(output)));
        Ok(())
    }

    fn abandon(&mut self) {
        (self.state, self.pending) = (None, None);
    }
}
