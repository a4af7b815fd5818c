//! The plain CSR: what every store is built from, and the yardstick for their kernels.

use std::ops::ControlFlow;

use hypertide_core::backend::{EdgeEdits, Neighbours};
use hypertide_core::{Error, Lists, Result};

use super::adjacency::{Adjacency, lagged};
use super::arcs::{ArcStore, EditReport, Orientation};
use crate::memory::{pages, prefetch_address};
use crate::parallel::{GRAIN, collect_lists, group, map_indices};

/// Sorts edges into lists of arcs. Of repeated edges the last weight holds.
pub(super) fn sort_into_lists(
    slots: usize,
    ends: &[[u32; 2]],
    weights: &[f64],
    orientation: Orientation,
) -> Neighbours {
    let flat = ends.as_flattened();
    let (starts, others) = if orientation == Orientation::Both {
        group(&[0, flat.len()], flat, slots, |_, at| flat[at ^ 1])
    } else {
        let from = usize::from(orientation == Orientation::Backward);
        group(&[0, ends.len()], &map_indices(ends.len(), |at| ends[at][from]), slots, |_, at| ends[at][1 - from])
    };
    let lists = collect_lists(slots, GRAIN, |slot, list| {
        list.extend_from_slice(&others[starts[slot]..starts[slot + 1]]);
        list.sort_unstable();
        list.dedup();
    });
    drop(others);

    let mut arcs = Neighbours { lists, weights: Vec::new() };
    if weights.iter().any(|&weight| weight != 1.0) {
        arcs.weights = vec![1.0; arcs.lists.items().len()];
        for (&edge, &weight) in ends.iter().zip(weights) {
            orientation.for_each_arc(edge, |from, to| {
                let rank = arcs.lists[from as usize].partition_point(|&other| other < to);
                arcs.weights[arcs.lists.offsets()[from as usize] + rank] = weight;
            });
        }
    }
    arcs
}

impl Adjacency for Neighbours {
    fn slots(&self) -> usize {
        self.lists.len()
    }

    #[inline(always)]
    fn try_runs<B>(&self, slot: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        visit(&self.lists[slot as usize])
    }

    #[inline(always)]
    fn beyond(&self, _: u32, run: &[u32]) -> &[u32] {
        lagged(self.lists.items(), run, 80)
    }

    #[inline]
    fn prefetch_place(&self, slot: u32) {
        prefetch_address(self.lists.offsets().as_ptr().wrapping_add(slot as usize));
    }

    #[inline]
    fn prefetch_list(&self, slot: u32) {
        let start = self.lists[slot as usize].as_ptr();
        prefetch_address(start);
        prefetch_address(start.wrapping_add(16));
    }

    #[inline]
    fn prefetch_start(&self, slot: u32) {
        prefetch_address(self.lists.items().as_ptr().wrapping_add(self.lists.offsets()[slot as usize]));
    }

    fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    #[inline]
    fn for_each_weighted(&self, slot: u32, mut visit: impl FnMut(u32, f64)) {
        let arcs = self.lists[slot as usize].iter().zip(self.lists.offsets()[slot as usize]..);
        arcs.for_each(|(&to, at)| visit(to, self.weights.get(at).copied().unwrap_or(1.0)));
    }

    fn find(&self, from: u32, to: u32) -> Option<f64> {
        let at = self.lists.offsets()[from as usize] + self.lists[from as usize].binary_search(&to).ok()?;
        Some(self.weights.get(at).copied().unwrap_or(1.0))
    }
}

impl ArcStore for Neighbours {
    fn build(arcs: Neighbours, _: Orientation) -> Result<Self> {
        // A fair yardstick lies in the same kind of pages as the stores.
        let offsets = pages::collected(arcs.lists.offsets().iter().copied());
        let lists = Lists::from_parts(offsets, pages::collected(arcs.lists.items().iter().copied()));
        Ok(Self { lists: lists.expect("a copy of valid lists"), ..arcs })
    }

    fn apply(&mut self, _: &EdgeEdits, _: Orientation) -> Result<EditReport> {
        Err(Error::InvalidArgument("a frozen graph takes no batches".into()))
    }

    fn bytes(&self) -> usize {
        size_of_val(self.lists.offsets()) + size_of_val(self.lists.items()) + size_of_val(&self.weights[..])
    }

    fn check(&self) -> Result<(), String> {
        let disordered = self.lists.iter().position(|list| !list.is_sorted_by(|a, b| a < b));
        disordered.map_or(Ok(()), |slot| Err(format!("the list of vertex {slot} is out of order")))
    }
}
