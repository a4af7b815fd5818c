//! Sorted levels that merge, after Ashkiani, Li, Farach-Colton, Amenta and Owens, "GPU LSM: A Dynamic Dictionary Data
//! Structure for the GPU". `README.md` has the invariants and an example.
//!
//! Versions of the graph share their pages and levels by reference counts. A version writes only to what it alone
//! holds, and copies the rest first. There is no other synchronisation.

mod filter;
mod level;
mod page;
mod rows;
mod sorted;
#[cfg(all(test, not(loom)))]
mod tests;
mod update;

use std::ops::ControlFlow;
use std::sync::Arc;

use hypertide_core::Result;
use hypertide_core::backend::{EdgeEdits, Neighbours};

use self::filter::Filter;
use self::page::Page;
use self::rows::PAGE;
use self::sorted::Builder;
use super::adjacency::{Adjacency, lagged};
use super::arcs::{ArcStore, EditReport, Orientation};
use crate::parallel::map_tasks;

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

    fn slots(&self) -> usize {
        self.slots
    }

    #[inline(always)]
    fn try_runs<B>(&self, vertex: u32, mut visit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        let (page, row) = self.locate(vertex);
        page.try_stretches(
            row,
            #[inline(always)]
            |arcs, cells| visit(&arcs.cells[cells]),
        )
    }

    fn is_weighted(&self) -> bool {
        self.is_weighted
    }

    #[inline]
    fn for_each_weighted(&self, vertex: u32, mut visit: impl FnMut(u32, f64)) {
        let (page, row) = self.locate(vertex);
        let _ = page.try_stretches::<()>(row, |arcs, cells| {
            cells.for_each(|cell| visit(arcs.cells[cell], arcs.weight(cell)));
            ControlFlow::Continue(())
        });
    }

    fn find(&self, from: u32, to: u32) -> Option<f64> {
        let (page, row) = self.locate(from);
        page.find(row, to).map(|(level, cell)| page.levels[level].arcs.weight(cell))
    }

    #[inline(always)]
    fn beyond(&self, vertex: u32, run: &[u32]) -> &[u32] {
        self.locate(vertex).0.levels.first().map_or(&[], |oldest| lagged(&oldest.arcs.cells, run, 80))
    }

    #[inline(always)]
    fn prefetch_place(&self, vertex: u32) {
        let (page, row) = self.locate(vertex);
        page.prefetch_start(row);
    }

    #[inline(always)]
    fn prefetch_list(&self, vertex: u32) {
        let (page, row) = self.locate(vertex);
        page.prefetch_row(row);
    }
}

impl ArcStore for Levels {
    fn build(arcs: Neighbours, orientation: Orientation) -> Result<Self> {
        let (slots, offsets) = (arcs.lists.len(), arcs.lists.offsets());
        let page = |first: usize| {
            let ends = &offsets[first..=slots.min(first + PAGE)];
            let (mut level, mut page) = (Builder::with_capacity(ends[ends.len() - 1] - ends[0]), Page::default());
            for (row, (&start, &end)) in ends.iter().zip(&ends[1..]).enumerate() {
                level.extend(row, &arcs.lists.items()[start..end], arcs.weights.get(start..end).unwrap_or_default());
            }
            page.push(level.finish());
            Arc::new(page)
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
        let page = |page: &Arc<Page>| size_of::<Page>() + page.levels.iter().map(level::Level::bytes).sum::<usize>();
        size_of_val(&self.pages[..]) + self.pages.iter().map(page).sum::<usize>() + self.filter.bytes()
    }

    fn check(&self) -> Result<(), String> {
        self.pages.iter().try_for_each(|page| page.check())?;
        let is_known = |from, to| self.filter.may_hold(self.filter.bits(self.edge_of(from, to)));
        let unknown = (0..self.slots as u32).find(|&from| self.any(from, |to| !is_known(from, to)));
        unknown.map_or(Ok(()), |from| Err(format!("the filter lacks an edge of vertex {from}")))
    }
}
