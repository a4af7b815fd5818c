//! A store together with the results that follow it.

mod follower;
mod policy;

use std::fmt;
use std::marker::PhantomData;
use std::ops::Index;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hypertide_core::{Monitor, Result};

use self::follower::{Follow, Follower};
pub use self::policy::Strategy;
use crate::{Analysis, Applied, Store};

/// A hypergraph or graph whose tracked results are always current.
///
/// [`apply`](Self::apply) changes the store and every result together, or, when it fails or is
/// cancelled, none of them.
pub struct Live<S: Store> {
    store: S,
    results: Vec<(u64, Box<dyn Follow<S>>)>,
    strategy: Strategy,
    monitor: Monitor,
}

/// The ticket for one tracked result of type `T`: index its [`Live`] with it.
pub struct Tracked<T> {
    /// Unique in the process, so that a ticket never finds another `Live`'s result.
    id: u64,
    output: PhantomData<fn() -> T>,
}

impl<S: Store> Live<S> {
    /// Takes over a store, with nothing tracked yet.
    pub fn new(store: S) -> Self {
        Self { store, results: Vec::new(), strategy: Strategy::Auto, monitor: Monitor::default() }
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
    pub fn track<A: Analysis<S>>(&mut self, analysis: A) -> Result<Tracked<A::Output>> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let follower = Follower::new(analysis, &self.store, self.strategy, &self.monitor)?;
        let id = NEXT_ID.fetch_add(1, Relaxed);
        self.results.push((id, Box::new(follower)));
        Ok(Tracked { id, output: PhantomData })
    }

    /// Stops tracking a result. Says whether it was tracked.
    pub fn untrack<T>(&mut self, result: Tracked<T>) -> bool {
        let tracked = self.results.len();
        self.results.retain(|(id, _)| *id != result.id);
        self.results.len() < tracked
    }

    /// A tracked result, or `None` if this `Live` does not track it.
    pub fn get<T: 'static>(&self, result: Tracked<T>) -> Option<&T> {
        self.results.iter().find(|(id, _)| *id == result.id)?.1.output().downcast_ref()
    }

    /// Applies a batch and brings every tracked result up to date.
    pub fn apply(&mut self, batch: &S::Batch) -> Result<Applied> {
        if self.results.is_empty() {
            return self.store.apply_unwatched(batch);
        }
        let (plan, mut applied) = self.store.plan(batch)?;
        let followed = self.follow(&plan);
        self.abandon_if_failed(followed)?;
        applied.ways = self.results.iter_mut().map(|(id, result)| (*id, result.publish())).collect();
        Ok(applied)
    }

    /// The store, for a change that leaves its contents and its slots alone.
    pub(crate) fn store_mut(&mut self) -> &mut S {
        &mut self.store
    }

    /// Goes over to a store with the same contents in other slots, and computes every result anew there.
    pub(crate) fn move_to(&mut self, store: S) -> Result<()> {
        self.monitor.advance(0)?;
        let Self { results, strategy, monitor, .. } = self;
        let restarted = results.iter_mut().try_for_each(|(_, result)| result.restart(&store, *strategy, monitor));
        self.abandon_if_failed(restarted)?;
        self.store = store;
        self.results.iter_mut().for_each(|(_, result)| _ = result.publish());
        Ok(())
    }

    fn abandon_if_failed(&mut self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.results.iter_mut().for_each(|(_, result)| result.abandon()))
    }

    /// Changes the store and works out every new result, without showing any.
    fn follow(&mut self, plan: &S::Plan) -> Result<()> {
        let Self { store, results, strategy, monitor } = self;
        results.iter_mut().try_for_each(|(_, result)| result.before(store, plan, *strategy, monitor))?;
        store.commit(plan)?;
        let followed = results.iter_mut().try_for_each(|(_, result)| result.after(store, plan, monitor));
        if followed.is_err() {
            store.undo(plan)?;
        }
        followed
    }
}

/// Panics if this `Live` does not track the result; [`Live::get`] does not.
impl<S: Store, T: 'static> Index<Tracked<T>> for Live<S> {
    type Output = T;

    fn index(&self, result: Tracked<T>) -> &T {
        self.get(result).expect("this Live does not track that result")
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

impl<T> Tracked<T> {
    pub(crate) fn id(self) -> u64 {
        self.id
    }
}

impl<T> Clone for Tracked<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Tracked<T> {}

impl<T> fmt::Debug for Tracked<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tracked").field(&self.id).finish()
    }
}
