//! The ticket of a tracked result, and the ways in which it can follow a batch.

use std::fmt;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How a tracked result follows a batch. The answers are the same either way.
///
/// # Example
/// ```
/// use hypertide::{Bfs, Cpu, EdgeBatch, Graph, Live, Strategy};
///
/// let mut live = Live::new(Graph::from_edges(Cpu::default(), [[1, 2]])?);
/// live.set_strategy(Strategy::Incremental);
/// let reach = live.track(Bfs::new(1))?;
/// let applied = live.apply(&EdgeBatch::from_iter([[2, 3]]))?;
/// assert_eq!(applied.strategy(reach), Some(Strategy::Incremental));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Whichever is expected to be faster, for each batch and each result.
    #[default]
    Auto,
    /// Repair what the batch touches, where the result has a repair.
    Incremental,
    /// Compute from scratch.
    Recompute,
}

/// The ticket for one tracked result of type `T`: index its [`Live`](crate::Live) with it.
///
/// # Example
/// ```
/// use hypertide::{Cores, Cpu, Graph, Live};
///
/// let mut live = Live::new(Graph::from_edges(Cpu::default(), [[1, 2]])?);
/// let cores = live.track(Cores::new())?;
/// assert_eq!(live[cores].max(), Some(1));
/// live.untrack(cores);
/// assert!(live.get(cores).is_none());
/// # Ok::<(), hypertide::Error>(())
/// ```
pub struct Tracked<T> {
    /// The id is unique in the process, so that a ticket never finds another `Live`'s result.
    pub(crate) id: u64,
    output: PhantomData<fn() -> T>,
}

impl<T> Tracked<T> {
    pub(crate) fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Relaxed), output: PhantomData }
    }

    /// The same ticket without its type, for `Live::output`.
    #[doc(hidden)]
    pub fn erased(self) -> Tracked<()> {
        Tracked { id: self.id, output: PhantomData }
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
