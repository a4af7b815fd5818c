//! The net change of a batch, in the user's ids.

mod lazy;

use std::fmt;
use std::sync::{Arc, LazyLock};

use hypertide_core::backend::EdgeChange;
use hypertide_core::{Hyperedge, Key, Vertex};

pub(crate) use self::lazy::{Effect, Lazy};

/// What differs between a store before a batch and after it.
///
/// This is the net change: what a batch inserts and then deletes again is not in it, and neither is what it deletes in
/// vain. [`Applied::change`](crate::Applied::change) gives it, and so does
/// [`Analysis::repair`](crate::Analysis::repair).
///
/// It is worked out when it is first read, in time O(b log b) for a batch that touches b pins or edges, and it stays
/// valid after later batches. Unread, it costs nothing but the memory of the batch; only if it is still kept when a
/// later batch adds a vertex does it copy b ids. The first time that happens, the store copies its table of ids
/// instead.
///
/// ```
/// use hypertide::{Batch, Cpu, Hypergraph, Key};
///
/// let mut hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
/// let (handles, mut batch) = (hypergraph.hyperedges(), Batch::new());
/// batch.add_pins(Key(0), [2, 4]);
/// batch.delete([2, 3]);
/// let applied = hypergraph.apply(&batch)?;
///
/// let change = applied.change();
/// assert_eq!(change.added_vertices(), [4]);
/// assert_eq!(Vec::from_iter(change.added_pins()), [(handles[0], 4)]);
/// assert_eq!(Vec::from_iter(change.removed_hyperedges()), [handles[1]]);
/// assert_eq!(change.key(handles[1]), Some(Key(1)));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct NetChange(pub(crate) Option<Arc<Lazy<dyn Effect>>>);

/// A hyperedge that came, went, or has other vertices or another weight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HyperedgeChange {
    /// The hyperedge's handle, which is stale if it went.
    pub hyperedge: Hyperedge,
    /// Its key.
    pub key: Key,
    /// Its time, which never changes.
    pub time: Option<i64>,
    /// Its vertices before the batch, ascending, or `None` if it came.
    pub before: Option<Vec<Vertex>>,
    /// Its vertices after the batch, ascending, or `None` if it went.
    pub after: Option<Vec<Vertex>>,
    /// Its weight before the batch and after it. The two are equal if it came or went.
    pub weights: [f64; 2],
}

/// The lists of a [`NetChange`].
#[derive(Debug, Default)]
pub struct Parts {
    pub(crate) added_vertices: Vec<Vertex>,
    pub(crate) removed_vertices: Vec<Vertex>,
    pub(crate) hyperedges: Vec<HyperedgeChange>,
    pub(crate) edges: Vec<EdgeChange>,
}

impl NetChange {
    /// The vertices that came, ascending.
    pub fn added_vertices(&self) -> &[Vertex] {
        &self.parts().added_vertices
    }

    /// The vertices that went, ascending.
    pub fn removed_vertices(&self) -> &[Vertex] {
        &self.parts().removed_vertices
    }

    /// Each hyperedge that changed in any way, in order of arrival. A graph has none.
    pub fn hyperedges(&self) -> &[HyperedgeChange] {
        &self.parts().hyperedges
    }

    /// The hyperedges that came, in order of arrival.
    pub fn added_hyperedges(&self) -> impl Iterator<Item = Hyperedge> + Clone {
        self.hyperedges().iter().filter(|change| change.before.is_none()).map(|change| change.hyperedge)
    }

    /// The hyperedges that went, in order of arrival.
    pub fn removed_hyperedges(&self) -> impl Iterator<Item = Hyperedge> + Clone {
        self.hyperedges().iter().filter(|change| change.after.is_none()).map(|change| change.hyperedge)
    }

    /// The pins that came, those of new hyperedges included, by arrival and then by vertex.
    pub fn added_pins(&self) -> impl Iterator<Item = (Hyperedge, Vertex)> + Clone {
        self.hyperedges().iter().flat_map(|change| change.pins(true))
    }

    /// The pins that went, those of deleted hyperedges and vertices included, by arrival and then by vertex.
    pub fn removed_pins(&self) -> impl Iterator<Item = (Hyperedge, Vertex)> + Clone {
        self.hyperedges().iter().flat_map(|change| change.pins(false))
    }

    /// The key of a hyperedge that changed, even if it went.
    pub fn key(&self, hyperedge: Hyperedge) -> Option<Key> {
        let at = self.hyperedges().binary_search_by_key(&hyperedge, |change| change.hyperedge).ok()?;
        Some(self.hyperedges()[at].key)
    }

    /// Each edge of a graph that came, went or has another weight, by ascending ends. A hypergraph has none.
    pub fn edges(&self) -> &[EdgeChange] {
        &self.parts().edges
    }

    fn parts(&self) -> &Parts {
        static NOTHING: LazyLock<Parts> = LazyLock::new(Parts::default);
        self.0.as_deref().map_or_else(|| &*NOTHING, Lazy::parts)
    }
}

impl HyperedgeChange {
    /// Its pins that came, or else those that went.
    fn pins(&self, added: bool) -> impl Iterator<Item = (Hyperedge, Vertex)> + Clone {
        let (these, others) = if added { (&self.after, &self.before) } else { (&self.before, &self.after) };
        let is_lacked = |vertex: &&Vertex| others.as_ref().is_none_or(|others| others.binary_search(vertex).is_err());
        these.iter().flatten().filter(is_lacked).map(|&vertex| (self.hyperedge, vertex))
    }
}

impl fmt::Debug for NetChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NetChange").field(self.parts()).finish()
    }
}
