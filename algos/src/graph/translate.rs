//! A batch in the user's ids, turned into edits in slots. The graph does not change.

use std::collections::btree_set;

use hypertide_core::backend::{EdgeEdits, EdgeStore, Edit};
use hypertide_core::{Backend, EdgeBatch, EdgeOperation, Error, NONE, Result, Vertex, VertexMap};
use rustc_hash::FxHashMap;

use super::{Graph, check_weights};
use crate::Applied;

#[derive(Debug, Default)]
pub(super) struct Translation {
    pub(super) edits: EdgeEdits,
    /// For each slot whose vertex is deleted at some point, how many edits come before each deletion.
    pub(super) deletions: FxHashMap<u32, Vec<usize>>,
    /// The vertices that come, all in all, by ascending slot.
    pub(super) added: Vec<(u32, Vertex)>,
    /// The vertices that go, in the same order.
    pub(super) removed: Vec<(u32, Vertex)>,
    /// It does not yet count the deletions of absent edges between vertices that exist.
    pub(super) applied: Applied,
}

/// The vertices as they are partway through a batch.
struct Overlay<'a> {
    stored: &'a VertexMap,
    /// The slot of each vertex that has come or gone, and whether it is there now. One that returns
    /// gets the slot that it had, so no slot is both freed and taken by one batch.
    touched: FxHashMap<Vertex, (u32, bool)>,
    free: btree_set::Iter<'a, u32>,
    slots: usize,
}

impl Overlay<'_> {
    fn find(&self, vertex: Vertex) -> Option<u32> {
        match self.touched.get(&vertex) {
            Some(&(slot, present)) => present.then_some(slot),
            None => self.stored.slot(vertex),
        }
    }

    fn insert(&mut self, vertex: Vertex) -> Result<u32> {
        if let Some((slot, present)) = self.touched.get_mut(&vertex) {
            *present = true;
            return Ok(*slot);
        }
        if let Some(slot) = self.stored.slot(vertex) {
            return Ok(slot);
        }
        let slot = self.free.next().copied().unwrap_or_else(|| {
            self.slots += 1;
            (self.slots - 1) as u32
        });
        if slot == NONE {
            return Err(Error::out_of_ids("vertices", NONE.into()));
        }
        self.touched.insert(vertex, (slot, true));
        Ok(slot)
    }
}

impl<B: Backend> Graph<B> {
    pub(super) fn translate(&self, batch: &EdgeBatch) -> Result<Translation> {
        check_weights(batch.weights().iter().flatten().copied())?;
        let (stored, slots) = (&self.vertices, self.edges.slots());
        let mut overlay = Overlay { stored, touched: FxHashMap::default(), free: self.free.iter(), slots };
        let mut out = Translation::default();
        out.edits.ends.reserve_exact(batch.len());
        out.edits.kinds.reserve_exact(batch.len());
        for (index, (&operation, &[from, to])) in batch.operations().iter().zip(batch.ends()).enumerate() {
            let weight = batch.weights().get(index).copied().flatten();
            let kind = match (operation, weight) {
                (EdgeOperation::Delete, _) => Edit::Delete,
                (_, None) => Edit::Insert,
                (_, Some(_)) => Edit::Set,
            };
            let weight = weight.unwrap_or(1.0);
            // This is the usual case. An operation on a vertex has two equal ends, and so does not pass the test.
            if let (Some(first), Some(second)) = (stored.slot(from), stored.slot(to))
                && from != to
                && out.deletions.is_empty()
            {
                out.edits.push([first, second], kind, weight);
                continue;
            }
            match operation {
                EdgeOperation::Insert | EdgeOperation::InsertVertex => {
                    let ends = [overlay.insert(from)?, overlay.insert(to)?];
                    if from != to {
                        out.edits.push(ends, kind, weight);
                    } else if operation == EdgeOperation::Insert {
                        out.applied.self_loops += 1;
                    }
                }
                EdgeOperation::Delete => match (overlay.find(from), overlay.find(to)) {
                    (Some(first), Some(second)) if from != to => out.edits.push([first, second], kind, weight),
                    _ => out.applied.ignored += 1,
                },
                EdgeOperation::DeleteVertex => match overlay.find(from) {
                    Some(slot) => {
                        overlay.touched.insert(from, (slot, false));
                        out.deletions.entry(slot).or_default().push(out.edits.ends.len());
                    }
                    None => out.applied.ignored += 1,
                },
            }
        }
        (out.edits.directed, out.edits.slots) = (self.directed, overlay.slots);
        for (vertex, (slot, present)) in overlay.touched {
            match (stored.slot(vertex).is_some(), present) {
                (false, true) => out.added.push((slot, vertex)),
                (true, false) => out.removed.push((slot, vertex)),
                _ => {}
            }
        }
        out.added.sort_unstable();
        out.removed.sort_unstable();
        Ok(out)
    }
}
