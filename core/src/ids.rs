//! The names by which users know vertices and hyperedges.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// A vertex id. Any value will do: memory follows the number of vertices, not the largest id.
pub type Vertex = u32;

/// The slot that stands for "none". No store hands it out.
pub const NONE: u32 = u32::MAX;

/// A handle to one hyperedge of one hypergraph.
///
/// It means the same hyperedge until that is deleted, and is an error from then on, even after its
/// storage has been reused. Handles compare in order of arrival.
///
/// # Example
/// ```
/// use hypertide::{Batch, Cpu, Error, Hypergraph};
///
/// let mut hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2]])?;
/// let (handle, mut batch) = (hypergraph.hyperedges()[0], Batch::new());
/// batch.delete_hyperedge(handle);
/// hypergraph.apply(&batch)?;
/// assert_eq!(hypergraph.members(handle), Err(Error::StaleHandle(handle)));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Hyperedge {
    /// The generation: how many hyperedges arrived before this one. It alone is the identity.
    arrival: u64,
    /// Where the hyperedge lay when the handle was made; only a shortcut.
    slot: u32,
}

impl Hyperedge {
    /// The handle whose [`arrival`](Self::arrival) this is.
    pub fn from_arrival(arrival: u64) -> Self {
        Self::at_slot(arrival, NONE)
    }

    /// How many hyperedges arrived before this one. Store this number to keep a handle.
    pub fn arrival(self) -> u64 {
        self.arrival
    }

    #[doc(hidden)]
    pub fn at_slot(arrival: u64, slot: u32) -> Self {
        Self { arrival, slot }
    }

    #[doc(hidden)]
    pub fn slot_hint(self) -> u32 {
        self.slot
    }
}

impl PartialEq for Hyperedge {
    fn eq(&self, other: &Self) -> bool {
        self.arrival == other.arrival
    }
}

impl Eq for Hyperedge {}

impl PartialOrd for Hyperedge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Hyperedge {
    fn cmp(&self, other: &Self) -> Ordering {
        self.arrival.cmp(&other.arrival)
    }
}

impl Hash for Hyperedge {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.arrival.hash(state);
    }
}

impl fmt::Display for Hyperedge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.arrival)
    }
}

/// The user's own name for a hyperedge.
///
/// A hyperedge inserted without one is named 0, 1, 2, … in order of arrival, skipping keys in use
/// and never going back. Unlike a handle, a key is free for a new hyperedge after a deletion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Key(pub u64);

/// The hyperedge that an operation is aimed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// This very hyperedge. If it is gone, the batch fails.
    Handle(Hyperedge),
    /// Whichever hyperedge has this key. If none has, adding creates it and removing is ignored.
    Key(Key),
}

impl From<Hyperedge> for Target {
    fn from(handle: Hyperedge) -> Self {
        Self::Handle(handle)
    }
}

impl From<Key> for Target {
    fn from(key: Key) -> Self {
        Self::Key(key)
    }
}
