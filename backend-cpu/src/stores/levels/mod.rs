//! Sorted levels that merge, after Ashkiani, Li, Farach-Colton, Amenta and Owens, "GPU LSM: A Dynamic Dictionary Data
//! Structure for the GPU". `README.md` has the invariants and an example.
//!
//! Versions of the graph share their pages and levels by reference counts. A version writes only to what it alone
//! holds, and copies the rest first. There is no other synchronisation.

mod base;
mod filter;
mod merge;
mod page;
mod run;
#[cfg(all(test, not(loom)))]
mod tests;
mod tombstones;
mod update;
mod upper;

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;

use hypertide_core::Result;
use hypertide_core::backend::{EdgeEdits, Neighbours};

use self::base::Base;
use self::filter::Filter;
use self::page::Page;
use super::adjacency::Adjacency;
use super::arcs::{ArcStore, EditReport, Orientation};
use crate::parallel::{CHUNK, map_tasks};

/// The vertices in a page, which are its rows. One task of a traversal reads one page.
const PAGE: usize = CHUNK;

/// Returns one of some weights, of which there are none if all are 1.
#[inline(always)]
fn weight_at(weights: &[f64], cell: usize) -> f64 {
    weights.get(cell).copied().unwrap_or(1.0)
}

/// Returns the weights of `len` cells, spelled out even if all are 1.
fn with_ones(weights: &[f64], len: usize) -> Cow<'_, [f64]> {
    if weights.is_empty() { vec![1.0; len].into() } else { weights.into() }
}

#[derive(Debug)]
pub(crate) struct Levels {
    pages: Arc<Vec<Arc<Page>>>,
    slots: usize,
    arcs: usize,
    orientation: Orientation,
    is_weighted: bool,
    /// It serves only batches, so a view has none.
    filter: Filter,
}

impl Levels {
    /// Returns a version that shares all of this one's levels.
    pub(super) fn view(&self) -> Self {
        Self { pages: Arc::clone(&self.pages), filter: Filter::default(), ..*self }
    }

    /// Returns a vertex's page, and its row there.
    #[inline(always)]
    fn locate(&self, vertex: u32) -> (&Page, usize) {
        (&self.pages[vertex as usize / PAGE], vertex as usize % PAGE)
    }
}

impl Adjacency for Levels {
    const SORTED: bool = false;
    const SWEEPS: bool = true;

    fn slots(&self) -> usize {
        self.slots
    }

    #[inline(always)]
    fn try_runs<B>(&self, vertex: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        let (page, row) = self.locate(vertex);
        page.try_runs(
            row,
            #[inline(always)]
            |run, _| visit(run),
        )
    }

    #[inline(always)]
    fn any(&self, vertex: u32, test: impl FnMut(u32) -> bool) -> bool {
        let (page, row) = self.locate(vertex);
        page.any(row, test)
    }

    #[inline]
    fn degree(&self, vertex: u32) -> usize {
        let (page, row) = self.locate(vertex);
        page.degree(row)
    }

    fn is_weighted(&self) -> bool {
        self.is_weighted
    }

    #[inline]
    fn for_each_weighted(&self, vertex: u32, mut visit: impl FnMut(u32, f64)) {
        let (page, row) = self.locate(vertex);
        let _ = page.try_runs::<()>(row, |run, weights| {
            run.iter().enumerate().for_each(|(at, &to)| visit(to, weight_at(weights, at)));
            ControlFlow::Continue(())
        });
    }

    fn find(&self, from: u32, to: u32) -> Option<f64> {
        self.locate(from).0.find([to, from]).map(|place| place.weight)
    }

    fn gather_from(&self, first: usize, values: &[f64], sums: &mut [f64]) {
        self.pages[first / PAGE].sum_rows(values, sums);
    }

    #[inline(always)]
    fn prefetch_place(&self, vertex: u32) {
        let (page, row) = self.locate(vertex);
        page.prefetch_place(row);
    }

    #[inline(always)]
    fn prefetch_list(&self, vertex: u32) {
        let (page, row) = self.locate(vertex);
        page.prefetch_row(row, 2);
    }

    #[inline(always)]
    fn prefetch_start(&self, vertex: u32) {
        let (page, row) = self.locate(vertex);
        page.prefetch_row(row, 1);
    }
}

impl ArcStore for Levels {
    fn build(arcs: Neighbours, orientation: Orientation) -> Result<Self> {
        let (slots, offsets) = (arcs.lists.len(), arcs.lists.offsets());
        let page = |first: usize| {
            let cells = offsets[first]..offsets[slots.min(first + PAGE)];
            let base = Base {
                starts: std::array::from_fn(|row| offsets[slots.min(first + row)] - cells.start),
                weights: arcs.weights.get(cells.clone()).unwrap_or_default().to_vec(),
                cells: arcs.lists.items()[cells].to_vec(),
            };
            Arc::new(Page { base: base.into(), uppers: Vec::new() })
        };
        let (pages, is_weighted) = (Arc::new(map_tasks((0..slots).step_by(PAGE), page)), !arcs.weights.is_empty());
        let mut levels =
            Self { pages, slots, arcs: offsets[slots], orientation, is_weighted, filter: Filter::default() };
        levels.build_filter();
        Ok(levels)
    }

    fn apply(&mut self, edits: &EdgeEdits, _: Orientation) -> Result<EditReport> {
        Ok(self.update(edits))
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.pages[..]) + self.pages.iter().map(|page| page.bytes()).sum::<usize>() + self.filter.bytes()
    }

    fn check(&self) -> Result<(), String> {
        self.pages.iter().try_for_each(|page| page.check())?;
        let is_known = |from, to| self.filter.may_hold(update::edge_of(self.orientation, [from, to]));
        let unknown = (0..self.slots as u32).find(|&from| self.any(from, |to| !is_known(from, to)));
        unknown.map_or(Ok(()), |from| Err(format!("the filter lacks an edge of vertex {from}")))
    }
}
