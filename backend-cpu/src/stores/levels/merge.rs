//! A batch at one page: its tombstones, its new level, and the merges that follow.

use std::borrow::Cow;

use hypertide_core::backend::EdgeEdits;

use super::PAGE;
use super::page::{Level, Page, Place};
use super::run::Run;
use super::tombstones::Tombstones;
use super::upper::Upper;
use crate::stores::arcs::{ArcEdit, EditReport};

/// An upper level of so few cells takes the next one in at once, because copying it costs less than keeping one more.
const SMALL: usize = 32;
/// A level is cleaned once more than one in this many of its cells are dead.
const DEAD_ONE_IN: usize = 16;

/// Returns whether an upper level must take in the next. Each has more than twice the cells of the next, as in GPU LSM.
fn upper_takes(older: usize, newer: usize) -> bool {
    older <= SMALL.max(2 * newer)
}

/// Returns whether the base must take in the first upper level. That costs it a pass over its cells and rows, and keeps
/// about nine in ten arcs where they are read fastest.
fn base_takes(base: usize, upper: usize) -> bool {
    base + PAGE <= 8 * upper
}

fn is_due(dead: &Tombstones, len: usize) -> bool {
    DEAD_ONE_IN * dead.count > len
}

impl Level<Upper> {
    fn len(&self) -> usize {
        self.arcs.run.len()
    }

    fn alive(&self) -> Cow<'_, Run> {
        if self.dead.count == 0 { Cow::Borrowed(&self.arcs.run) } else { Cow::Owned(self.arcs.run.without(&self.dead)) }
    }
}

impl Page {
    /// Takes in `fresh` arcs, which were absent, and then applies edits that are sorted by arc and by their order.
    #[inline(always)]
    pub(super) fn edit(&mut self, mut fresh: Run, arcs: &[ArcEdit], edits: &EdgeEdits, report: &mut EditReport) {
        let runs = || arcs.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to));
        let entries = Vec::from_iter(runs().map(|run| [run[0].to, run[0].from]));
        let (mut added, mut unfresh) = (Run::default(), Tombstones::default());
        for ((run, &entry), cell) in runs().zip(&entries).zip(self.base.arcs.places(&entries)) {
            let place = self.find_from(entry, cell);
            let in_fresh = if place.is_none() { fresh.find(0..fresh.len(), entry) } else { None };
            let before = in_fresh.map(|cell| fresh.weight(cell)).or(place.map(|place| place.weight));
            let after = report.replay(edits, run, before);
            if after.map(f64::to_bits) != before.map(f64::to_bits) {
                in_fresh.into_iter().for_each(|cell| unfresh.bury(cell, fresh.len()));
                place.into_iter().for_each(|place| self.bury(place));
                after.into_iter().for_each(|weight| added.push(entry, weight));
            }
        }
        if unfresh.count > 0 {
            fresh = fresh.without(&unfresh);
        }
        self.push(if added.len() == 0 { fresh } else { fresh.merged(&added) });
    }

    fn bury(&mut self, Place { upper, cell, .. }: Place) {
        match upper.map(|upper| &mut self.uppers[upper]) {
            Some(Level { arcs, dead }) => dead.bury(cell, arcs.run.len()),
            None => self.base.dead.bury(cell, self.base.arcs.cells.len()),
        }
    }

    /// Adds a level, which may be empty, and restores the bounds on the levels' sizes and tombstones. The level sinks:
    /// it merges with each upper level that is not much larger, or that lies above one that is due for cleaning.
    #[inline(always)]
    fn push(&mut self, mut run: Run) {
        let is_base_due = is_due(&self.base.dead, self.base.arcs.cells.len());
        let first_due = self.uppers.iter().position(|level| is_due(&level.dead, level.len()));
        let kept = if is_base_due { 0 } else { first_due.unwrap_or(self.uppers.len()) };
        while let Some(top) = self.uppers.last()
            && (self.uppers.len() > kept || run.len() > 0 && upper_takes(top.len(), run.len()))
        {
            run = top.alive().merged(&run);
            self.uppers.pop();
        }
        if is_base_due || self.uppers.is_empty() && base_takes(self.base.arcs.cells.len(), run.len()) {
            let Level { arcs, dead } = &self.base;
            let cleaned = (dead.count > 0).then(|| arcs.without(dead));
            self.base = cleaned.as_ref().unwrap_or(arcs).merged(&run).into();
        } else if run.len() > 0 {
            self.uppers.push(Upper::new(run).into());
        }
    }

    pub(super) fn check_bounds(&self) -> Result<(), String> {
        let (base, lens) = (self.base.arcs.cells.len(), Vec::from_iter(self.uppers.iter().map(Level::len)));
        let is_out = is_due(&self.base.dead, base)
            || self.uppers.iter().any(|level| level.len() == 0 || is_due(&level.dead, level.len()))
            || lens.first().is_some_and(|&first| base_takes(base, first))
            || lens.windows(2).any(|pair| upper_takes(pair[0], pair[1]));
        if is_out { Err(format!("a base of {base} cells and levels of {lens:?} are out of bounds")) } else { Ok(()) }
    }
}
