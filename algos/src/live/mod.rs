//! A store together with the results that follow it.

mod policy;
mod result;
#[cfg(test)]
mod tests;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::ops::Index;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hypertide_core::{Error, Monitor, Result};

use self::result::{AnyResult, TrackedResult};
use crate::change::Lazy;
use crate::{Analysis, Applied, NetChange, Store, Strategy, Tracked};

/// A hypergraph or graph whose tracked results are always current.
///
/// [`apply`](Self::apply) changes the store and every result together, or, when it fails, panics or is
/// cancelled, none of them.
///
/// # Cost
/// A batch costs the change of the store and, for each result, a repair or a recomputation. [`Strategy::Auto`] takes
/// the one that it expects to be faster. A result that is ready for repairs holds more memory than its output.
///
/// # Errors
/// See [`track`](Self::track) and [`apply`](Self::apply).
///
/// # Example
/// ```
/// use hypertide::{Batch, Components, Cpu, Hypergraph, Live, Motifs};
///
/// let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2], [3, 4]])?);
/// let (parts, motifs) = (live.track(Components::new())?, live.track(Motifs::new())?);
/// live.apply(&Batch::from_iter([[2, 3]]))?;
/// assert_eq!((live[parts].count(), live[motifs].total()), (1, 1));
/// # Ok::<(), hypertide::Error>(())
/// ```
pub struct Live<S: Store> {
    store: S,
    results: Vec<(u64, Box<dyn AnyResult<S>>)>,
    strategy: Strategy,
    monitor: Monitor,
    /// Why the store and the results may disagree, if they may.
    poison: Option<Cow<'static, str>>,
}

impl<S: Store> Live<S> {
    /// Takes over a store, with nothing tracked yet.
    pub fn new(store: S) -> Self {
        Self { store, results: Vec::new(), strategy: Strategy::Auto, monitor: Monitor::default(), poison: None }
    }

    /// The store, to read.
    pub fn store(&self) -> &S {
        &self.store
    }

    /// Gives the store back.
    pub fn into_store(self) -> S {
        self.store
    }

    /// Sets how results follow a batch. The answers are the same either way.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.strategy = strategy;
    }

    /// Sets what watches, and may cancel, later calls of `track`, `apply` and `lay_out`.
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.monitor = monitor;
    }

    /// Computes a result, and keeps it current from now on.
    ///
    /// # Errors
    /// The errors of the analysis, [`Error::Cancelled`] and [`Error::Poisoned`]. Nothing new is then tracked.
    pub fn track<A: Analysis<S>>(&mut self, analysis: A) -> Result<Tracked<A::Output>> {
        self.check()?;
        let result = TrackedResult::new(analysis, &self.store, self.strategy, &self.monitor)?;
        let ticket = Tracked::new();
        self.results.push((ticket.id, Box::new(result)));
        Ok(ticket)
    }

    /// Stops tracking a result. Says whether it was tracked.
    pub fn untrack<T>(&mut self, result: Tracked<T>) -> bool {
        let tracked = self.results.len();
        self.results.retain(|(id, _)| *id != result.id);
        self.results.len() < tracked
    }

    /// A tracked result, or `None` if this `Live` does not track it or is [poisoned](Self::check).
    pub fn get<T: 'static>(&self, result: Tracked<T>) -> Option<&T> {
        self.output(result).ok()?.downcast_ref()
    }

    /// A tracked result of any type, or the reason why there is none.
    #[doc(hidden)]
    pub fn output<T>(&self, result: Tracked<T>) -> Result<&dyn Any> {
        let found = self.results.iter().find(|(id, _)| *id == result.id).map(|(_, result)| result.output());
        self.check().and(found.ok_or_else(|| Error::InvalidArgument("this Live does not track that result".into())))
    }

    /// Says whether the store and the results can still be trusted.
    ///
    /// # Errors
    /// [`Error::Poisoned`] if a batch could be neither finished nor taken back: because the back end failed while
    /// undoing it, or because a [`Patch`](crate::Patch) panicked. Every later call that can fail gives that error too.
    pub fn check(&self) -> Result<()> {
        self.poison.as_ref().map_or(Ok(()), |cause| Err(Error::Poisoned(cause.to_string())))
    }

    /// Applies a batch and brings every tracked result up to date.
    ///
    /// # Errors
    /// The errors of the store's own `apply` and of each tracked analysis, and [`Error::Cancelled`]. The store and the
    /// results are then as they were, as they are after a panic in the monitor or in an analysis. The one exception is
    /// [`Error::Poisoned`], which [`check`](Self::check) describes.
    pub fn apply(&mut self, batch: &S::Batch) -> Result<Applied> {
        self.check()?;
        if self.results.is_empty() {
            return self.must_finish(|live| live.store.apply_unwatched(batch));
        }
        let (plan, applied) = self.store.plan(batch)?;
        self.or_take_back(None, |live| {
            let Self { store, results, strategy, monitor, .. } = live;
            results.iter_mut().try_for_each(|(_, result)| result.before(store, &plan, *strategy, monitor))?;
            live.must_finish(|live| live.store.commit(&plan))
        })?;
        let committed = Lazy::new(plan, self.store.vertex_map_mut());
        let (plan, change) = (&committed.effect, NetChange(Some(committed.clone())));
        self.or_take_back(Some(plan), |Self { store, results, monitor, .. }| {
            monitor.begin(0);
            results.iter_mut().try_for_each(|(_, result)| result.after(store, plan, &change, monitor))
        })?;
        Ok(Applied { ways: self.publish(), change, ..applied })
    }

    /// The store, for a change that leaves its contents and its slots alone.
    pub(crate) fn store_mut(&mut self) -> Result<&mut S> {
        self.check().map(|()| &mut self.store)
    }

    /// Goes over to a store with the same contents in other slots, and computes every result anew there.
    pub(crate) fn move_to(&mut self, store: S) -> Result<()> {
        self.check()?;
        self.monitor.advance(0)?;
        self.or_take_back(None, |Self { results, strategy, monitor, .. }| {
            results.iter_mut().try_for_each(|(_, result)| result.restart(&store, *strategy, monitor))
        })?;
        self.store = store;
        self.publish();
        Ok(())
    }

    fn publish(&mut self) -> Vec<(u64, Strategy)> {
        self.must_finish(|live| live.results.iter_mut().map(|(id, result)| (*id, result.publish())).collect())
    }

    /// Runs a step that nothing can take back halfway, so that a panic in it leaves this `Live` poisoned.
    fn must_finish<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        self.poison = Some("a panic interrupted the writing of the store or of a result".into());
        let outcome = step(self);
        self.poison = None;
        outcome
    }

    /// Runs a step that shows nothing. If it fails or panics, the results forget the batch, and the store undoes the
    /// plan that it has `committed`, if any.
    fn or_take_back(&mut self, committed: Option<&S::Plan>, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outcome = catch_unwind(AssertUnwindSafe(|| step(self)));
        let cause = match &outcome {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(error)) => error.to_string(),
            Err(_) => "a panic".to_owned(),
        };
        self.results.iter_mut().for_each(|(_, result)| result.abandon());
        if let Some(Err(error)) = committed.map(|plan| self.must_finish(|live| live.store.undo(plan))) {
            self.poison = Some(format!("it failed ({cause}), and so did taking it back ({error})").into());
        }
        let outcome = outcome.unwrap_or_else(|panic| resume_unwind(panic));
        self.check().and(outcome)
    }
}

/// Panics if this `Live` does not track the result, or is [poisoned](Live::check). [`Live::get`] does not panic.
impl<S: Store, T: 'static> Index<Tracked<T>> for Live<S> {
    type Output = T;

    fn index(&self, result: Tracked<T>) -> &T {
        self.output(result).unwrap_or_else(|error| panic!("{error}")).downcast_ref().expect("the type of its ticket")
    }
}

impl<S: Store + fmt::Debug> fmt::Debug for Live<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Live")
            .field("store", &self.store)
            .field("tracked", &self.results.len())
            .field("strategy", &self.strategy)
            .finish()
    }
}
