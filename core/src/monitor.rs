//! Progress reports and cancelling.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{Error, Result};

type Callback = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// How far the current stage of some long work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Units of work done in this stage.
    pub done: u64,
    /// Units of work in this stage, or 0 if that is not known.
    pub total: u64,
}

/// Watches long work through a callback, which can cancel it. The default watches nothing.
///
/// # Example
/// ```
/// use std::ops::ControlFlow;
///
/// use hypertide::{Cpu, Error, Hypergraph, Monitor, PageRank};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
/// let impatient = Monitor::new(|_progress| ControlFlow::Break(()));
/// assert_eq!(hypergraph.compute_with(PageRank::new(), &impatient).unwrap_err(), Error::Cancelled);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Default)]
pub struct Monitor {
    callback: Option<Arc<Callback>>,
    /// When to stop a repair. Clones and parts of this monitor do not inherit it.
    deadline: Option<Instant>,
    /// Whether the deadline has stopped the work, and whether the callback has.
    is_expired: AtomicBool,
    is_cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    /// Nanoseconds spent in [`preparing`](Self::preparing).
    prepared: AtomicU64,
}

impl Monitor {
    /// Calls `callback` now and then, from any thread. `Break` ends the work with [`Error::Cancelled`].
    pub fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { callback: Some(Arc::new(callback)), ..Self::default() }
    }

    /// Runs `work` under the same callback, and also cancels it at the deadline. Returns `None` if the deadline ended
    /// it, so that [`Error::Cancelled`] always stands for the wish of the callback.
    #[doc(hidden)]
    pub fn until<T>(&self, deadline: Option<Instant>, work: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        let timed = Self { deadline, ..self.clone() };
        match work(&timed) {
            Err(Error::Cancelled) if timed.is_expired.load(Relaxed) && !timed.is_cancelled.load(Relaxed) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// A monitor for part `index` of `count` parts of about equal length. It reports its stages as progress in one
    /// stage that spans all the parts.
    #[doc(hidden)]
    pub fn part(&self, index: u64, count: u64) -> Self {
        const UNITS: u64 = 1 << 20;
        let within_whole = |whole: Arc<Callback>| -> Arc<Callback> {
            // A part may have several stages, and the whole must not go back when the next begins.
            let furthest = AtomicU64::new(0);
            Arc::new(move |Progress { done, total }| {
                let units = (u128::from(done.min(total)) * u128::from(UNITS) / u128::from(total.max(1))) as u64;
                let units = units.max(furthest.fetch_max(units, Relaxed));
                whole(Progress { done: index * UNITS + units, total: count * UNITS })
            })
        };
        Self { callback: self.callback.clone().map(within_whole), ..Self::default() }
    }

    /// Starts a stage of `total` units of work, or of an unknown number if `total` is 0. An analysis calls this.
    pub fn begin(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Does the part of a computation that only later repairs need, so that its time is known apart.
    #[doc(hidden)]
    pub fn preparing<T>(&self, work: impl FnOnce() -> T) -> T {
        let (start, result) = (Instant::now(), work());
        self.prepared.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    /// The time spent in [`preparing`](Self::preparing) since the last call.
    #[doc(hidden)]
    pub fn take_time_preparing(&self) -> Duration {
        Duration::from_nanos(self.prepared.swap(0, Relaxed))
    }

    /// Reports finished units of work. An analysis calls this once for each chunk or round, not for each element.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if the work is to stop. The analysis passes that error on.
    pub fn advance(&self, units: u64) -> Result<()> {
        if let Some(callback) = &self.callback {
            let done = self.done.fetch_add(units, Relaxed).saturating_add(units);
            if callback(Progress { done, total: self.total.load(Relaxed) }).is_break() {
                self.is_cancelled.store(true, Relaxed);
                return Err(Error::Cancelled);
            }
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.is_expired.store(true, Relaxed);
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}

impl Clone for Monitor {
    fn clone(&self) -> Self {
        Self { callback: self.callback.clone(), ..Self::default() }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("watching", &self.callback.is_some()).finish_non_exhaustive()
    }
}
