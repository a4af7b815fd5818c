//! The net effect of a batch on a graph: finding it, carrying it out and taking it back.

use std::sync::Arc;

use hypertide_core::backend::{Direction, EdgeChange, EdgeEdits, EdgeStore, Edit, Unexpected};
use hypertide_core::{Backend, EdgeBatch, Result, VertexMap};

use super::Graph;
use super::effect::{EdgePlan, Placed, Unplanned, ordered};
use super::translate::Translation;
use crate::{Applied, Store, Transaction};

impl EdgePlan {
    /// The edits that leave each changed edge with the weight `wanted`.
    fn edits(&self, wanted: impl Fn(&EdgeChange) -> Option<f64>) -> EdgeEdits {
        let mut edits = EdgeEdits { directed: self.directed, slots: self.slots, ..EdgeEdits::default() };
        for change in &self.changes {
            match wanted(change) {
                None => edits.push(change.ends, Edit::Delete, 1.0),
                Some(1.0) if change.before.and(change.after).is_none() => edits.push(change.ends, Edit::Insert, 1.0),
                Some(weight) => edits.push(change.ends, Edit::Set, weight),
            }
        }
        edits
    }
}

impl<B: Backend> Graph<B> {
    fn net_effect(&self, translation: Translation) -> Result<(EdgePlan, Applied)> {
        let Translation { edits, deletions, added, removed, mut applied } = translation;
        let key = |ends: [u32; 2]| {
            let [first, second] = ordered(ends, self.directed);
            u64::from(first) << 32 | u64::from(second)
        };
        let mut events: Vec<(u64, usize)> = edits.ends.iter().map(|&ends| key(ends)).zip(0..).collect();
        // Each stored edge of a deleted vertex gets an event past the last edit, so that it is looked at.
        let end = edits.ends.len();
        let deleted: Vec<u32> =
            deletions.keys().copied().filter(|&slot| (slot as usize) < self.edges.slots()).collect();
        for &direction in &[Direction::Out, Direction::In][..1 + usize::from(self.directed)] {
            for (&slot, list) in deleted.iter().zip(self.edges.read(direction, &deleted)?.lists.iter()) {
                let ends = |other| if direction == Direction::Out { [slot, other] } else { [other, slot] };
                events.extend(list.iter().map(|&other| (key(ends(other)), end)));
            }
        }
        events.sort_unstable();

        let runs = || events.chunk_by(|a, b| a.0 == b.0);
        let edges: Vec<[u32; 2]> = runs().map(|run| [(run[0].0 >> 32) as u32, run[0].0 as u32]).collect();
        let mut changes = Vec::with_capacity(edges.len());
        for ((run, &ends), before) in runs().zip(&edges).zip(self.edges.find(&edges)?) {
            // How many times its ends have been deleted before an edit.
            let resets = |index: usize| -> usize {
                let times = ends.iter().filter_map(|slot| deletions.get(slot));
                times.map(|times| times.partition_point(|&time| time <= index)).sum()
            };
            let (mut after, mut seen) = (before, 0);
            for index in run.iter().map(|event| event.1).chain([end]) {
                if std::mem::replace(&mut seen, resets(index)) < seen {
                    after = None;
                }
                if index < end {
                    applied.ignored += usize::from(after.is_none() && edits.kinds[index] == Edit::Delete);
                    after = edits.outcome(index, after);
                }
            }
            if after != before {
                changes.push(EdgeChange { ends, before, after });
            }
        }
        Ok((
            EdgePlan {
                directed: self.directed,
                slots: edits.slots,
                added_vertices: added,
                removed_vertices: removed,
                changes,
            },
            applied,
        ))
    }

    /// Edits the store and then the vertices.
    fn change(&mut self, edits: &EdgeEdits, added: &[Placed], removed: &[Placed]) -> Result<Vec<Unexpected>> {
        let slots = self.edges.slots() as u32;
        let unexpected = self.edges.apply(edits)?;
        let taken = |slot: &u32| added.binary_search_by_key(slot, |&(slot, _)| slot).is_ok();
        for slot in (slots..edits.slots as u32).filter(|slot| !taken(slot)) {
            Arc::make_mut(&mut self.free).insert(slot);
        }
        self.move_vertices(added, removed);
        Ok(unexpected)
    }

    fn move_vertices(&mut self, added: &[Placed], removed: &[Placed]) {
        for &(slot, _) in removed {
            self.vertices.remove(slot);
            Arc::make_mut(&mut self.free).insert(slot);
        }
        for &(slot, vertex) in added {
            self.vertices.insert(vertex, slot);
            if self.free.contains(&slot) {
                Arc::make_mut(&mut self.free).remove(&slot);
            }
        }
    }
}

impl<B: Backend> Store for Graph<B> {
    type Batch = EdgeBatch;

    fn plan(&mut self, batch: &EdgeBatch) -> Result<(EdgePlan, Applied)> {
        self.net_effect(self.translate(batch)?)
    }

    fn apply_unwatched(&mut self, batch: &EdgeBatch) -> Result<Applied> {
        let translation = self.translate(batch)?;
        if translation.deletions.is_empty() {
            let Translation { edits, added, mut applied, .. } = translation;
            let unexpected = self.change(&edits, &added, &[])?;
            // Only a deletion expects to find an edge.
            applied.ignored += unexpected.iter().filter(|(_, found)| found.is_none()).count();
            return Ok(applied.with_change(Unplanned { edits, unexpected, added_vertices: added }, &mut self.vertices));
        }
        let (plan, applied) = self.net_effect(translation)?;
        self.commit(&plan)?;
        Ok(applied.with_change(plan, &mut self.vertices))
    }
}

impl<B: Backend> Transaction for Graph<B> {
    type Plan = EdgePlan;

    fn commit(&mut self, plan: &EdgePlan) -> Result<()> {
        self.change(&plan.edits(|change| change.after), &plan.added_vertices, &plan.removed_vertices).map(drop)
    }

    fn undo(&mut self, plan: &EdgePlan) -> Result<()> {
        self.edges.take_back(&plan.edits(|change| change.before))?;
        self.move_vertices(&plan.removed_vertices, &plan.added_vertices);
        Ok(())
    }

    fn vertex_map(&self) -> &VertexMap {
        &self.vertices
    }

    fn vertex_map_mut(&mut self) -> &mut VertexMap {
        &mut self.vertices
    }

    fn extent(plan: &EdgePlan) -> usize {
        plan.changes.len() + plan.added_vertices.len() + plan.removed_vertices.len()
    }

    fn volume(&self) -> usize {
        self.vertex_count() + self.edge_count()
    }
}
