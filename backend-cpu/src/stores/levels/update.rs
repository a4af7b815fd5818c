//! A batch: its edits pass the filter, are sorted, and go to their pages, which threads take in parts.

use std::sync::Arc;

use hypertide_core::backend::{EdgeEdits, Edit};

use super::Levels;
use super::filter::Filter;
use super::page::Page;
use super::rows::{PAGE, Rows};
use crate::memory::pipeline;
use crate::parallel::{CHUNK, map_tasks, ranges, split_mut, whole_groups};
use crate::simd::Level;
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcEdit, EditReport, Orientation, arcs_of, group_arcs};

fn page_of(arc: &ArcEdit) -> u32 {
    arc.from / PAGE as u32
}

impl Levels {
    pub(super) fn update(&mut self, edits: &EdgeEdits) -> EditReport {
        let (is_new, arcs) = (self.pass_filter(edits), self.arcs_by_page(edits));
        let pages = Arc::make_mut(&mut self.pages);
        pages.resize_with(edits.slots.div_ceil(PAGE), Arc::default);

        // Each task has the pages from the end of those of the task before up to that of its last arc.
        let parts = ranges(arcs.len(), CHUNK).into_iter().map(|part| &arcs[whole_groups(&arcs, part, page_of)]);
        let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
        let ends = parts.iter().map(|part| page_of(&part[part.len() - 1]) as usize + 1);
        let bounds = Vec::from_iter([0].into_iter().chain(ends));
        let shares = split_mut(pages, bounds.windows(2).map(|ends| ends[1] - ends[0]));
        let reports = map_tasks(parts.into_iter().zip(shares).zip(&bounds), |((arcs, pages), &first)| {
            Level::default().run(
                #[inline(always)]
                || edit_pages(pages, first, arcs, edits, &is_new),
            )
        });
        let report = reports.into_iter().fold(EditReport::default(), EditReport::merge);

        (self.slots, self.arcs) = (edits.slots, self.arcs.wrapping_add_signed(report.gained));
        self.is_weighted |= edits.need_weights();
        if self.filter.is_stale(self.arcs / self.orientation.arcs()) {
            self.build_filter();
        }
        report
    }

    /// Returns the edge of an arc, as the filter knows it.
    #[inline(always)]
    pub(super) fn edge_of(&self, from: u32, to: u32) -> [u32; 2] {
        if self.orientation == Orientation::Both { [from.min(to), from.max(to)] } else { [from, to] }
    }

    /// Gives the filter the edges that a batch inserts, and returns for each edit whether its edge was certainly absent.
    fn pass_filter(&mut self, edits: &EdgeEdits) -> Vec<bool> {
        let mut is_new = vec![false; edits.ends.len()];
        pipeline::<2>(edits.ends.len(), |stage, index| {
            if edits.kinds[index] != Edit::Delete {
                let arc = self.orientation.arc(edits, index * self.orientation.arcs());
                let bits = self.filter.bits(self.edge_of(arc.from, arc.to));
                match stage {
                    0 => self.filter.prefetch(bits),
                    _ => is_new[index] = self.filter.insert(bits),
                }
            }
        });
        is_new
    }

    pub(super) fn build_filter(&mut self) {
        // The old filter goes before the new one comes.
        self.filter = Filter::default();
        let (mut filter, mut edges) = (Filter::for_edges(self.arcs / self.orientation.arcs()), Vec::new());
        for first in (0..self.slots).step_by(PAGE) {
            for from in first as u32..self.slots.min(first + PAGE) as u32 {
                // Of an undirected edge, only the arc from the lower end counts.
                let lowest = if self.orientation == Orientation::Both { from } else { 0 };
                self.for_each_run(from, |run| {
                    let counted = &run[run.partition_point(|&to| to < lowest)..];
                    edges.extend(counted.iter().map(|&to| filter.bits([from, to])));
                });
            }
            pipeline::<2>(edges.len(), |stage, at| match stage {
                0 => filter.prefetch(edges[at]),
                _ => _ = filter.insert(edges[at]),
            });
            edges.clear();
        }
        self.filter = filter;
    }

    /// Returns the arcs of a batch by ascending page, and within a page in the order of the batch.
    fn arcs_by_page(&self, edits: &EdgeEdits) -> Vec<ArcEdit> {
        let pages = edits.slots.div_ceil(PAGE);
        if 8 * edits.ends.len() >= pages {
            return group_arcs(edits, self.orientation, pages, |from| from / PAGE as u32).1;
        }
        let mut arcs = arcs_of(edits, self.orientation, 0..edits.ends.len());
        arcs.sort_by_key(page_of);
        arcs
    }
}

/// Applies edits, which are grouped by page, to the pages from the `first` on.
#[inline(always)]
fn edit_pages(
    pages: &mut [Arc<Page>],
    first: usize,
    arcs: &[ArcEdit],
    edits: &EdgeEdits,
    is_new: &[bool],
) -> EditReport {
    let (mut report, mut sorted, mut starts) = (EditReport::default(), Vec::new(), Vec::new());
    for arcs in arcs.chunk_by(|a, b| page_of(a) == page_of(b)) {
        sort_page(arcs, &mut sorted, &mut starts);
        Arc::make_mut(&mut pages[page_of(&arcs[0]) as usize - first]).edit(&sorted, edits, is_new, &mut report);
    }
    report
}

/// Sorts the edits of one page by arc, and keeps the order of those of one arc. It counts them by the ranks of their
/// rows, and so its time does not depend on the size of a page.
#[inline(always)]
fn sort_page(arcs: &[ArcEdit], sorted: &mut Vec<ArcEdit>, starts: &mut Vec<usize>) {
    let row = |arc: &ArcEdit| arc.from as usize % PAGE;
    let rows = Rows::of(arcs.iter().map(row));
    starts.clear();
    starts.resize(rows.len(), 0);
    arcs.iter().for_each(|arc| starts[rows.rank(row(arc))] += 1);
    starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    sorted.resize(arcs.len(), ArcEdit::default());
    for arc in arcs {
        let next = &mut starts[rows.rank(row(arc))];
        sorted[*next] = *arc;
        *next += 1;
    }
    // Each start has moved to the end of its row.
    starts.iter().fold(0, |start, &end| {
        if end - start > 1 {
            sorted[start..end].sort_by_key(|arc| arc.to);
        }
        end
    });
}
