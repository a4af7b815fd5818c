//! The block store of a hypergraph, as algorithms see it.

use std::fmt::Debug;

use crate::{Lists, Monitor, Result};

/// One of the mappings of a block store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// From each hyperedge to its vertices.
    Hyperedges,
    /// From each vertex to its hyperedges.
    Vertices,
    /// From each hyperedge to the others that it meets. Only while the line graph is kept.
    LineGraph,
}

/// What a batch did to a hyperedge, all in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Its slot was free before.
    Inserted,
    /// Its slot is free after.
    Deleted,
    /// It stays, with other vertices.
    Edited,
}

/// The net effect of a batch on a block store. No slot is both freed and taken by one change.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Change {
    /// Free vertex slots that come into use. They may lie past the end.
    pub added_vertices: Vec<u32>,
    /// Vertex slots that become free. The change takes all their pins away.
    pub removed_vertices: Vec<u32>,
    /// The hyperedge slots that change, each once. Those inserted may lie past the end.
    pub hyperedges: Vec<u32>,
    /// What happens to each of `hyperedges`.
    pub fates: Vec<Fate>,
    /// The vertices of each of `hyperedges` before, ascending; none if it is inserted.
    pub before: Lists,
    /// The vertices of each of `hyperedges` after, ascending; none if it is deleted.
    pub after: Lists,
}

impl Change {
    /// The change that takes this one back.
    pub fn inverse(&self) -> Self {
        let opposite = |fate: &Fate| match fate {
            Fate::Inserted => Fate::Deleted,
            Fate::Deleted => Fate::Inserted,
            Fate::Edited => Fate::Edited,
        };
        Self {
            added_vertices: self.removed_vertices.clone(),
            removed_vertices: self.added_vertices.clone(),
            hyperedges: self.hyperedges.clone(),
            fates: self.fates.iter().map(opposite).collect(),
            before: self.after.clone(),
            after: self.before.clone(),
        }
    }

    /// Calls `visit(hyperedge, vertex, added)` for each pin that comes or goes.
    #[inline]
    pub fn for_each_pin(&self, visit: impl FnMut(u32, u32, bool)) {
        self.for_each_pin_in(0..self.hyperedges.len(), visit);
    }

    /// Does the same for a range of `hyperedges`.
    #[doc(hidden)]
    #[inline]
    pub fn for_each_pin_in(&self, part: std::ops::Range<usize>, mut visit: impl FnMut(u32, u32, bool)) {
        for (hyperedge, before, after) in part.map(|at| (self.hyperedges[at], &self.before[at], &self.after[at])) {
            let (mut old, mut new) = (0, 0);
            while old < before.len() && new < after.len() {
                let (gone, come) = (before[old], after[new]);
                if gone != come {
                    visit(hyperedge, gone.min(come), come < gone);
                }
                old += usize::from(gone <= come);
                new += usize::from(come <= gone);
            }
            before[old..].iter().for_each(|&vertex| visit(hyperedge, vertex, false));
            after[new..].iter().for_each(|&vertex| visit(hyperedge, vertex, true));
        }
    }
}

/// What each step of a repair is given.
#[derive(Debug)]
pub struct Update<'a, I> {
    /// The block store, as it is before the change or after it. Each step says which.
    pub store: &'a I,
    /// The change that is being followed.
    pub change: &'a Change,
    /// It sees the progress, and may end the repair.
    pub monitor: &'a Monitor,
}

/// A hypergraph in slots: sorted lists in both directions. A free slot has an empty list.
pub trait IncidenceStore: Debug + Send + Sync + Sized + 'static {
    /// One more than the highest slot ever used.
    fn slots(&self, side: Side) -> usize;

    /// The lowest `count` free slots, ascending and running on past the end. Takes none of them.
    fn free_slots(&self, side: Side, count: usize) -> Result<Vec<u32>>;

    /// The lengths of these slots' lists.
    fn lengths(&self, side: Side, slots: &[u32]) -> Result<Vec<u32>>;

    /// These slots' lists.
    fn read(&self, side: Side, slots: &[u32]) -> Result<Lists>;

    /// For each of these ascending sets, the hyperedges with exactly its vertices, ascending.
    fn find(&self, sets: &Lists) -> Result<Lists>;

    /// Applies a change, whole or not at all.
    fn apply(&mut self, change: &Change) -> Result<()>;

    /// Takes back the last change, of which this is the inverse. A store whose memory can run out
    /// does it without needing any.
    fn take_back(&mut self, inverse: &Change) -> Result<()> {
        self.apply(inverse)
    }

    /// Builds the line graph and keeps it current from now on, or drops it.
    fn keep_line_graph(&mut self, keep: bool) -> Result<()>;

    /// The memory held.
    fn bytes(&self) -> usize;

    /// Checks every invariant, slowly, and describes the first that is broken.
    fn check(&self) -> Result<(), String>;
}
