//! A graph's lists in the block store: its mapping from vertices to vertices.

use std::ops::ControlFlow;

use hypertide_core::Result;
use hypertide_core::backend::{EdgeEdits, Neighbours};
use rustc_hash::FxHashMap;

use super::{BlockLists, Edit};
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcStore, EditReport, Orientation, arcs_of, group_by_arc};

#[derive(Debug)]
pub(crate) struct BlockArcs {
    lists: BlockLists,
    /// The weights that are not 1. Blocks hold only slots.
    weights: FxHashMap<(u32, u32), f64>,
}

impl BlockArcs {
    #[inline]
    fn weight(&self, from: u32, to: u32) -> f64 {
        self.weights.get(&(from, to)).copied().unwrap_or(1.0)
    }
}

impl Adjacency for BlockArcs {
    fn slots(&self) -> usize {
        self.lists.slots()
    }

    #[inline(always)]
    fn try_runs<B>(&self, slot: u32, visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.lists.try_runs(slot, visit)
    }

    #[inline]
    fn degree(&self, slot: u32) -> usize {
        self.lists.len(slot)
    }

    #[inline(always)]
    fn beyond(&self, slot: u32, run: &[u32]) -> &[u32] {
        self.lists.beyond(slot, run)
    }

    #[inline]
    fn prefetch_place(&self, slot: u32) {
        self.lists.prefetch_place(slot);
    }

    #[inline]
    fn prefetch_list(&self, slot: u32) {
        self.lists.prefetch_list(slot);
    }

    fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    #[inline]
    fn for_each_weighted(&self, slot: u32, mut visit: impl FnMut(u32, f64)) {
        self.for_each(slot, |to| visit(to, self.weight(slot, to)));
    }

    fn find(&self, from: u32, to: u32) -> Option<f64> {
        self.contains(from, to).then(|| self.weight(from, to))
    }
}

impl ArcStore for BlockArcs {
    const CAN_FAIL: bool = true;

    fn build(arcs: Neighbours, _: Orientation) -> Result<Self> {
        let ends = arcs.lists.iter().zip(0..).flat_map(|(list, from)| list.iter().map(move |&to| (from, to)));
        let weights = ends.zip(arcs.weights.iter().copied()).filter(|&(_, weight)| weight != 1.0).collect();
        Ok(Self { lists: BlockLists::build(&arcs.lists)?, weights })
    }

    fn apply(&mut self, edits: &EdgeEdits, orientation: Orientation) -> Result<EditReport> {
        let mut arcs = arcs_of(edits, orientation, 0..edits.ends.len());
        let runs: Vec<_> = group_by_arc(&mut arcs).collect();
        let stored = self.find_all(&Vec::from_iter(runs.iter().map(|&(from, to, _)| [from, to])));
        let (mut report, mut changes, mut weights) = (EditReport::default(), Vec::new(), Vec::new());
        for ((from, to, run), before) in runs.into_iter().zip(stored) {
            let after = report.replay(edits, run, before);
            if before.is_some() != after.is_some() {
                changes.push(Edit { list: from, item: to, add: after.is_some() });
            }
            if before.unwrap_or(1.0) != after.unwrap_or(1.0) {
                weights.push(((from, to), after.unwrap_or(1.0)));
            }
        }
        let fresh: Vec<u32> = (self.slots() as u32..edits.slots as u32).collect();
        self.lists.prepare_edit(changes)?(&mut self.lists);
        self.lists.end_batch(&[], &fresh);
        for (arc, weight) in weights {
            if weight == 1.0 {
                self.weights.remove(&arc);
            } else {
                self.weights.insert(arc, weight);
            }
        }
        Ok(report)
    }

    fn bytes(&self) -> usize {
        self.lists.bytes() + (size_of::<((u32, u32), f64)>() + 1) * self.weights.capacity()
    }

    fn check(&self) -> Result<(), String> {
        self.lists.check()?;
        let stray = self.weights.keys().find(|&&(from, to)| !self.contains(from, to));
        stray.map_or(Ok(()), |arc| Err(format!("the absent arc {arc:?} has a weight")))
    }
}
