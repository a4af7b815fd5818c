//! The kernels that find and repair trusses.
//!
//! A pin's **level** is its trussness plus 1, or 0 if it has none. A **pin pair** is two pins of one hyperedge.

use std::borrow::Cow;

use super::{Backend, PairLimit, Update};
use crate::{Lists, Monitor, Outcome, Result};

/// Which trusses are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrussQuery {
    /// The fewest pins of a hyperedge in a truss: k_in + 2.
    pub min_size: u64,
    /// If given, all that matters is who reaches this level, which is k_out + 1. Those that do get just
    /// this level, and the others 0.
    pub only: Option<u64>,
    /// Past this many pin pairs, kernels fail with [`Error::OverPairLimit`](crate::Error::OverPairLimit).
    pub max_pairs: PairLimit,
}

/// The levels of the pins of some hyperedges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PinLevels {
    /// Hyperedge slots, each once. Some may be free.
    pub hyperedges: Vec<u32>,
    /// The row of `members` that each has, if repeats share their rows. If this is empty, each has its own, in order.
    pub row_of: Vec<u32>,
    /// The vertices of each row, ascending.
    pub members: Lists,
    /// A level for each item of `members`.
    pub levels: Vec<u64>,
    /// After peeling, if the back end's repair needs it: for each item, when in its level it fell.
    pub rounds: Vec<u32>,
}

impl PinLevels {
    /// The same levels, with a row for each hyperedge.
    pub fn unshared(&self) -> Cow<'_, Self> {
        if self.row_of.is_empty() {
            return Cow::Borrowed(self);
        }
        let offsets = self.members.offsets();
        let places = self.row_of.iter().map(|&row| offsets[row as usize]..offsets[row as usize + 1]);
        Cow::Owned(Self {
            hyperedges: self.hyperedges.clone(),
            row_of: Vec::new(),
            members: places.clone().map(|pins| self.members.items()[pins].iter().copied()).collect(),
            levels: places.clone().flatten().map(|pin| self.levels[pin]).collect(),
            rounds: places.flatten().map(|pin| self.rounds[pin]).collect(),
        })
    }
}

/// A back end that finds trusses.
///
/// Use it as a bound; only Hypertide's own crates implement it.
pub trait TrussKernels: Backend {
    /// A decomposition under way.
    #[doc(hidden)]
    type Peeling;

    /// What the kernels keep between batches.
    #[doc(hidden)]
    type TrussState: Send + Sync + 'static;

    /// Works out the support of every vertex pair.
    #[doc(hidden)]
    fn truss_supports(&self, store: &Self::Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Self::Peeling>;

    /// Peels some levels, the lowest first. Says whether there is more to peel.
    #[doc(hidden)]
    fn peel_truss(&self, peeling: &mut Self::Peeling, monitor: &Monitor) -> Result<bool>;

    /// The outcome of a finished peeling, for every hyperedge slot in order.
    #[doc(hidden)]
    fn peeled_levels(&self, peeling: Self::Peeling, monitor: &Monitor) -> Result<PinLevels>;

    /// Prepares for repairs, from what [`peeled_levels`](Self::peeled_levels) gave.
    #[doc(hidden)]
    fn keep_truss(&self, store: &Self::Incidence, query: TrussQuery, levels: &PinLevels) -> Result<Self::TrussState>;

    /// Takes in a change, on the store after it.
    #[doc(hidden)]
    fn change_truss(&self, state: &mut Self::TrussState, update: Update<'_, Self::Incidence>) -> Result<()>;

    /// One round of raising levels around new pins. Says whether another is needed before all levels
    /// are upper bounds.
    #[doc(hidden)]
    fn raise_truss(&self, state: &mut Self::TrussState, store: &Self::Incidence, monitor: &Monitor) -> Result<bool>;

    /// One round of the h-index step, on the queued pins. Says whether another is needed.
    #[doc(hidden)]
    fn lower_truss(&self, state: &mut Self::TrussState, store: &Self::Incidence, monitor: &Monitor) -> Result<bool>;

    /// Ends a repair. Returns the hyperedges of the change, and at least all others in which a level differs.
    #[doc(hidden)]
    fn repaired_levels(&self, state: &mut Self::TrussState, store: &Self::Incidence) -> Result<Outcome<PinLevels>>;
}
