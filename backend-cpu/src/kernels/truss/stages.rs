//! A decomposition from start to end.
//!
//! Where supports run high, nearly every pin has a level of its own, and rounds are too small to share
//! among threads. So wide ranges of levels are first peeled at once, in large rounds. Each range is then
//! peeled level by level on a copy that watches only its own pairs, beside the other ranges.

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Lists, Monitor, NONE, Result};

use super::layout::Layout;
use super::peel::Peeler;
use crate::parallel::sync::{SharedU32, SharedU64};
use crate::parallel::{emit_chunks, join, map_indices, renumbered_lists, total, try_tasks};
use crate::stores::Incidence;

/// The levels are cut into about this many ranges. More cost more copies, and fewer leave longer rows to watch.
const RANGES: usize = 24;

/// A copy of the peeler at the start of a range, with the pairs that it involves, and its first and last trussness.
type Stage = (Peeler, Vec<bool>, i64, i64);

/// A decomposition under way.
#[derive(Debug)]
pub struct Stages {
    query: TrussQuery,
    all: Lists,
    /// The layout's number for each vertex.
    numbers: Vec<u32>,
    layout: Layout,
    peeler: Peeler,
    /// The lowest trussness that a remaining pin may have, or `None` if ranges are not worth their copies.
    next: Option<i64>,
    pin_pairs: usize,
    waiting: Vec<Stage>,
    /// For each pin of the layout, its level and the round in which it was peeled.
    levels: Vec<(SharedU64, SharedU32)>,
}

impl Stages {
    pub(super) fn new(store: &Incidence, query: TrussQuery, monitor: &Monitor) -> Result<Self> {
        let all = store.members.read_all();
        let length = |at: usize| if all[at].len() as u64 >= query.min_size { all[at].len() } else { 0 };
        // Numbered as they first appear, the vertices of a group and their pairs lie close in memory.
        let (mut numbers, mut vertices) = (vec![NONE; store.holders.slots()], 0);
        for &vertex in (0..all.len()).flat_map(|at| &all[at][..length(at)]) {
            let number = &mut numbers[vertex as usize];
            (*number, vertices) = if *number == NONE { (vertices, vertices + 1) } else { (*number, vertices) };
        }
        let large = renumbered_lists(all.len(), length, |at| all[at].iter().copied(), &numbers);
        let (layout, start) = Layout::new(large, vertices as usize, query.max_pairs.most, monitor)?;
        let pin_pairs = start.pin_pairs.len();
        let peeler = Peeler::new(&layout, start, query.min_size.try_into().unwrap_or(u32::MAX));
        let work = || total(peeler.pairs(), |pair| (peeler.pin_pairs_of(pair) * peeler.work_of(&layout, pair)) as u64);
        let staged = 2 * pin_pairs > 3 * peeler.pairs() && work() > (2 * RANGES * pin_pairs) as u64;
        monitor.begin(layout.hyperedge_of.len() as u64);
        let levels = map_indices(layout.hyperedge_of.len(), |_| (query.only.unwrap_or(0).into(), 0.into()));
        Ok(Self {
            query,
            all,
            numbers,
            layout,
            peeler,
            next: staged.then_some(0),
            pin_pairs,
            waiting: Vec::new(),
            levels,
        })
    }

    /// Peels some levels, and returns whether there is more to do.
    pub(super) fn step(&mut self, monitor: &Monitor) -> Result<bool> {
        let Self { layout, peeler, levels, waiting, pin_pairs, .. } = self;
        // The pins that are peeled for one truss lie outside it, and get the level 0.
        let is_fixed = self.query.only.is_some();
        let record = |peeler: &Peeler| {
            map_indices(peeler.peeled.len(), |at| {
                let (pin, k, round) = peeler.peeled[at];
                levels[pin as usize].0.set(if is_fixed { 0 } else { k as u64 + 1 });
                levels[pin as usize].1.set(round);
            });
        };
        match (self.query.only, &mut self.next) {
            (Some(level), _) => {
                if level > 1 {
                    peeler.peel_through(layout, (level - 2).min(1 << 62) as i64, monitor)?;
                }
                record(peeler);
            }
            (None, None) => {
                peeler.peel_levels(layout, 0, i64::MAX, monitor)?;
                record(peeler);
            }
            (None, Some(next)) => {
                let at_once = rayon::current_num_threads().min(8);
                let coarse = || {
                    (0..at_once).map_while(|_| stage(layout, peeler, next, *pin_pairs, monitor).transpose()).collect()
                };
                let fine = || {
                    let peel = |(peeler, involved, first, last): &mut Stage| {
                        peeler.focus(involved);
                        peeler.peel_levels(layout, *first, *last, monitor)
                    };
                    try_tasks(waiting.iter_mut(), peel)
                };
                let (coarse, fine): (Result<Vec<Stage>>, _) = join(coarse, fine);
                fine?;
                std::mem::replace(waiting, coarse?).iter().for_each(|(peeler, ..)| record(peeler));
            }
        }
        Ok(!self.waiting.is_empty())
    }

    pub(super) fn into_levels(self) -> PinLevels {
        let members = &self.layout.members;
        let levels = emit_chunks(self.all.len(), |hyperedges, levels| {
            for at in hyperedges {
                let level = |&vertex: &u32| {
                    let place = members[at].binary_search(&self.numbers[vertex as usize]);
                    let peeled = place.map(|place| &self.levels[members.offsets()[at] + place]);
                    peeled.map_or((0, 0), |(level, round)| (level.get(), round.get()))
                };
                levels.extend(self.all[at].iter().map(level));
            }
        });
        let (levels, rounds) =
            (map_indices(levels.len(), |at| levels[at].0), map_indices(levels.len(), |at| levels[at].1));
        PinLevels {
            hyperedges: (0..self.all.len() as u32).collect(),
            row_of: Vec::new(),
            members: self.all,
            levels,
            rounds,
        }
    }
}

/// Peels the next range at once, and returns the copy that peels it level by level, or `None` if no pin remains.
fn stage(
    layout: &Layout,
    peeler: &mut Peeler,
    next: &mut i64,
    pin_pairs: usize,
    monitor: &Monitor,
) -> Result<Option<Stage>> {
    let remaining = emit_chunks(peeler.pairs(), |pairs, remaining| {
        remaining.extend(pairs.filter(|&pair| peeler.pin_pairs_of(pair) > 0).map(|pair| pair as u32));
    });
    let stride = remaining.len() / 2048 + 1;
    let sample = remaining.into_iter().step_by(stride).map(|pair| pair as usize);
    let mut sample = Vec::from_iter(sample.filter_map(|pair| Some((peeler.weakest(pair)?, peeler.pin_pairs_of(pair)))));
    sample.sort_unstable();
    let mut covered = 0;
    let enough = sample.iter().find(|&&(_, count)| {
        covered += count * stride;
        covered * 2 * RANGES >= pin_pairs
    });
    let Some(&(last, _)) = enough.or(sample.last()) else { return Ok(None) };
    let (first, last) = (*next, last.max(*next));
    let copy = peeler.clone();
    peeler.peel_through(layout, last, monitor)?;
    peeler.peeled.clear();
    *next = last + 1;
    Ok(Some((copy, peeler.involved(), first, last)))
}
