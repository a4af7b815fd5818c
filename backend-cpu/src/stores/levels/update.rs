//! A batch: its edits pass the filter, are grouped by page, and go to the pages, which threads take in parts.

use std::ops::Range;
use std::sync::Arc;

use hypertide_core::backend::{EdgeEdits, Edit};

use super::filter::Filter;
use super::page::Page;
use super::run::{Entry, Run, key};
use super::{Levels, PAGE};
use crate::parallel::{CHUNK, group, map_indices, map_tasks, ranges, split_mut};
use crate::simd::Level;
use crate::stores::adjacency::Adjacency;
use crate::stores::arcs::{ArcEdit, EditReport, Orientation};

/// The arcs of a batch, or of some of its pages.
#[derive(Debug, Default)]
struct Sifted {
    /// Insertions without a weight, each the first edit of an edge that is certainly absent. They need no search.
    fresh: Vec<Entry>,
    /// All other edits, in their order.
    others: Vec<ArcEdit>,
}

fn page_of(from: u32) -> usize {
    from as usize / PAGE
}

/// Returns the edge of an arc, as the filter knows it.
#[inline(always)]
pub(super) fn edge_of(orientation: Orientation, [from, to]: [u32; 2]) -> [u32; 2] {
    if orientation == Orientation::Both { [from.min(to), from.max(to)] } else { [from, to] }
}

impl Levels {
    pub(super) fn update(&mut self, edits: &EdgeEdits) -> EditReport {
        let (Sifted { fresh, others }, count) = (self.sift(edits), edits.slots.div_ceil(PAGE));
        let (fresh, others) = (by_page(fresh, count, |entry| entry[1]), by_page(others, count, |arc| arc.from));
        let pages = Arc::make_mut(&mut self.pages);
        pages.resize_with(count, Arc::default);

        let tasks = ranges(fresh.len() + others.len(), CHUNK).len();
        let parts = ranges(count, if tasks == 1 { usize::MAX } else { count.div_ceil(tasks) });
        let shares = split_mut(pages, parts.iter().map(Range::len));
        let reports = map_tasks(parts.into_iter().zip(shares), |(part, pages)| {
            let (fresh, others) = (within(&fresh, &part, |entry| entry[1]), within(&others, &part, |arc| arc.from));
            Level::default().run(
                #[inline(always)]
                || edit_pages(pages, part.start, fresh, others, edits),
            )
        });
        let of_fresh = EditReport { gained: fresh.len() as isize, unexpected: Vec::new() };
        let report = reports.into_iter().fold(of_fresh, EditReport::merge);

        (self.slots, self.arcs) = (edits.slots, self.arcs.wrapping_add_signed(report.gained));
        self.is_weighted |= edits.need_weights();
        if self.filter.is_stale(self.filter_size()) {
            self.build_filter();
        }
        report
    }

    /// Gives the filter the edge of each edit, and so learns which are fresh. It takes those of deletions too, so that
    /// no edit is fresh after another of the same edge.
    fn sift(&mut self, edits: &EdgeEdits) -> Sifted {
        let (orientation, backward) = (self.orientation, usize::from(self.orientation == Orientation::Backward));
        let mut sifted =
            Sifted { fresh: Vec::with_capacity(orientation.arcs() * edits.ends.len()), others: Vec::new() };
        self.filter.insert_all(
            edits.ends.len(),
            |index| edge_of(orientation, [0, 1].map(|end| edits.ends[index][end ^ backward])),
            |index, is_new| {
                if is_new && edits.kinds[index] == Edit::Insert {
                    orientation.for_each_arc(edits.ends[index], |from, to| sifted.fresh.push([to, from]));
                } else {
                    orientation
                        .for_each_arc(edits.ends[index], |from, to| sifted.others.push(ArcEdit { from, to, index }));
                }
            },
        );
        sifted
    }

    /// Returns the edges that a new filter is for. Building it passes over all vertices too, so they add room: the
    /// edits that fill that pay for the pass.
    fn filter_size(&self) -> usize {
        self.arcs / self.orientation.arcs() + self.slots / 8
    }

    pub(super) fn build_filter(&mut self) {
        // The old filter goes before the new one comes.
        self.filter = Filter::default();
        let (mut filter, mut edges) = (Filter::for_edges(self.filter_size()), Vec::new());
        for first in (0..self.slots).step_by(PAGE) {
            for from in first as u32..self.slots.min(first + PAGE) as u32 {
                // Of an undirected edge, only the arc from the lower end counts.
                let lowest = if self.orientation == Orientation::Both { from } else { 0 };
                self.for_each_run(from, |run| {
                    let counted = &run[run.partition_point(|&to| to < lowest)..];
                    edges.extend(counted.iter().map(|&to| [from, to]));
                });
            }
            filter.insert_all(edges.len(), |at| edges[at], |_, _| {});
            edges.clear();
        }
        self.filter = filter;
    }
}

/// Returns some arcs by ascending page, and within a page in their order.
fn by_page<T: Copy + Send + Sync>(mut arcs: Vec<T>, pages: usize, from: impl Fn(&T) -> u32 + Sync) -> Vec<T> {
    if 8 * arcs.len() < pages.max(256) {
        arcs.sort_by_key(|arc| page_of(from(arc)));
        return arcs;
    }
    let keys = map_indices(arcs.len(), |at| page_of(from(&arcs[at])) as u32);
    group(&[0, keys.len()], &keys, pages, |_, at| arcs[at]).1
}

/// Returns those of some arcs, which are grouped by page, that belong to these pages.
fn within<'a, T>(arcs: &'a [T], pages: &Range<usize>, from: impl Fn(&T) -> u32) -> &'a [T] {
    let start = |page: usize| arcs.partition_point(|arc| page_of(from(arc)) < page);
    &arcs[start(pages.start)..start(pages.end)]
}

/// Takes the arcs of one page off the front of some.
#[inline(always)]
fn take_page<'a, T>(arcs: &mut &'a [T], page: usize, from: impl Fn(&T) -> u32) -> &'a [T] {
    let taken;
    (taken, *arcs) = arcs.split_at(arcs.iter().take_while(|arc| page_of(from(arc)) == page).count());
    taken
}

/// Applies edits, which are grouped by page, to the pages from the `first` on.
#[inline(always)]
fn edit_pages(
    pages: &mut [Arc<Page>],
    first: usize,
    mut fresh: &[Entry],
    mut others: &[ArcEdit],
    edits: &EdgeEdits,
) -> EditReport {
    let (mut report, mut sorted) = (EditReport::default(), Vec::new());
    while let Some(from) =
        fresh.first().map(|entry| entry[1]).into_iter().chain(others.first().map(|arc| arc.from)).min()
    {
        let page = page_of(from);
        let mut entries = take_page(&mut fresh, page, |entry| entry[1]).to_vec();
        entries.sort_unstable_by_key(|&entry| key(entry));
        take_page(&mut others, page, |arc| arc.from).clone_into(&mut sorted);
        sorted.sort_by_key(|arc| key([arc.to, arc.from]));
        Arc::make_mut(&mut pages[page - first]).edit(Run { entries, weights: Vec::new() }, &sorted, edits, &mut report);
    }
    report
}
