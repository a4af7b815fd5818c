//! The rounds of a repair. Each reads the graph in parallel, and then writes what it found.

mod change;
mod graph;
mod lower;
mod raise;
mod region;

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Monitor, Outcome, Result};
use rustc_hash::FxHashMap;

use self::graph::{GAP, Graph, Pin, Rank};
use self::lower::{Lowering, PinKey, pin_key, queue_dependents};
use self::raise::{Check, queue_overtaken, raisable};
use self::region::Region;
use crate::kernels::pairs::pairs_among;
use crate::parallel::{Pool, sort_unstable_by_key, total};
use crate::stores::Incidence;

/// The rounds of a repair of all levels take this many pins and pin pairs. A change that queues more has its region
/// peeled, which examines each hyperedge once, where the rounds come back to it for each step that it sinks or rises.
const MOST_QUEUED: usize = 32;

/// By default no more pin pairs are kept than these, or 16 for each pin, at 48 bytes each. Past that the hyperedges are
/// so large that few repairs would end before a new decomposition.
const MOST_KEPT: u64 = 50_000_000;

/// The levels of a hypergraph's pins, and a repair under way.
#[derive(Debug)]
pub struct TrussState {
    graph: Graph,
    /// The pin pairs to check in the next round of raising, and how often each hyperedge's pins have moved up so far.
    checks: Vec<Check>,
    raises: FxHashMap<u32, u32>,
    /// The first and the last place that any rank has had.
    places: [i64; 2],
    /// The pins that are queued for the next round of lowering.
    worklist: Vec<PinKey>,
    /// The hyperedges whose levels may have changed.
    touched: Vec<u32>,
    /// The number of pins and pin pairs that have been queued for the rounds of this repair.
    queued: usize,
    scratch: Pool<Lowering>,
    region: Region,
}

fn most_kept(query: TrussQuery, pins: usize) -> u64 {
    if query.max_pairs.is_given {
        query.max_pairs.most
    } else {
        query.max_pairs.most.min(MOST_KEPT.max(16 * pins as u64))
    }
}

fn hyperedge_of(pin: PinKey) -> u32 {
    (pin >> 32) as u32
}

impl TrussState {
    /// Returns `None` if there are too many pin pairs to keep.
    pub(super) fn new(store: &Incidence, levels: &PinLevels, query: TrussQuery) -> Option<Self> {
        let size = |slot: usize| Some(store.members.len(slot as u32)).filter(|&size| size as u64 >= query.min_size);
        let pin_pairs = total(store.members.slots(), |slot| size(slot).map_or(0, pairs_among));
        if pin_pairs > most_kept(query, store.pins) {
            return None;
        }
        let (checks, raises, worklist, touched, queued, scratch, region) = Default::default();
        let (graph, places) = (Graph::new(&levels.unshared(), store.holders.slots(), query), [0, GAP << 32]);
        Some(Self { graph, checks, raises, places, worklist, touched, queued, scratch, region })
    }

    /// Moves each pin that can be raised to the start of a higher level, and queues it for lowering. The steps of a
    /// hyperedge's pins double, so that pins which rise far together take few rounds. Returns whether another round is
    /// needed.
    pub(super) fn raise(&mut self, monitor: &Monitor) -> Result<bool> {
        if self.is_large(self.checks.len()) {
            return Ok(false);
        }
        let raisable = self.raisable(monitor)?;
        self.places[0] -= 1;
        let mut moved = Vec::new();
        for (hyperedge, allowed) in raisable {
            let raises = *self.raises.entry(hyperedge).and_modify(|raises| *raises += 1).or_insert(0);
            let pins = &self.graph.pins[hyperedge];
            let before: Vec<Rank> = pins.iter().map(|pin| pin.rank).collect();
            // A new pin needs a partner, so it starts no higher than the others, if there are any.
            let (mut after, top) = (before.clone(), before.iter().map(|rank| rank.level).max().filter(|&top| top > 0));
            for ((rank, pin), allowed) in after.iter_mut().zip(pins).zip(allowed).filter(|&(_, allowed)| allowed > 0) {
                let step = if rank.level == 0 { top.unwrap_or(allowed) } else { 1 << raises.min(62) };
                let level = self.graph.query.only.unwrap_or(allowed.min(rank.level + step));
                *rank = Rank { level, place: self.places[0] };
                self.worklist.push(pin_key(hyperedge, pin.vertex));
            }
            self.graph.set_ranks(hyperedge, &after);
            moved.push((hyperedge, before));
        }
        let cost = |at: usize| self.graph.cost(moved[at].0);
        let checks = self.scratch.accumulate(moved.len(), cost, monitor, |_, at, checks| {
            self.graph.prefetch_after(at, moved.len(), |at| moved[at].0);
            queue_overtaken(&self.graph, moved[at].0, &moved[at].1, checks);
            Ok(())
        })?;
        self.checks = checks.concat();
        Ok(!self.checks.is_empty())
    }

    /// Takes the queued checks, and returns the hyperedges that have pins to raise, with the level that each may reach.
    fn raisable(&mut self, monitor: &Monitor) -> Result<Vec<(u32, Vec<u64>)>> {
        let mut checks = std::mem::take(&mut self.checks);
        sort_unstable_by_key(&mut checks, |&[one, two, three]| (u64::from(one) << 32 | u64::from(two), three));
        checks.dedup();
        let groups = Vec::from_iter(checks.chunk_by(|a, b| a[0] == b[0]).map(|group| (group[0][0], group)));
        let parts = self.examine(&groups, monitor, |_, hyperedge, checks, found: &mut Vec<_>| {
            found.extend(raisable(&self.graph, checks).map(|allowed| (hyperedge, allowed)));
        })?;
        Ok(parts.into_iter().flatten().collect())
    }

    /// Calls `add` for each hyperedge with what is queued for it, in tasks that each have one result.
    fn examine<T: Sync, R: Default + Send>(
        &self,
        groups: &[(u32, &[T])],
        monitor: &Monitor,
        add: impl Fn(&mut Lowering, u32, &[T], &mut R) + Sync,
    ) -> Result<Vec<R>> {
        let cost = |at: usize| self.graph.cost(groups[at].0);
        self.scratch.accumulate(groups.len(), cost, monitor, |lowering, at, found| {
            self.graph.prefetch_after(at, groups.len(), |at| groups[at].0);
            add(lowering, groups[at].0, groups[at].1, found);
            Ok(())
        })
    }

    /// Counts what is queued for a round, and returns whether the rest of the repair is left to peeling a region.
    fn is_large(&mut self, queued: usize) -> bool {
        self.queued += queued;
        self.graph.query.only.is_none() && self.queued > MOST_QUEUED
    }

    /// Peels the region that grows from the hyperedges for which either fact fails, among those that are queued.
    fn peel_region(&mut self, groups: &[(u32, &[PinKey])], monitor: &Monitor) -> Result<Outcome<()>> {
        if self.graph.is_too_much(total(groups.len(), |at| self.graph.steps_of(groups[at].0))) {
            return Ok(Outcome::GaveUp);
        }
        let sinking = self.examine(groups, monitor, |lowering, hyperedge, pins, seeds: &mut Vec<_>| {
            seeds.extend(lowering.step(&self.graph, hyperedge, pins).map(|_| hyperedge));
        })?;
        let mut seeds = sinking.concat();
        seeds.extend(self.raisable(monitor)?.into_iter().map(|(hyperedge, _)| hyperedge));
        let changed = self.region.peel(&mut self.graph, &seeds, &mut self.places, monitor)?;
        Ok(changed.map(|changed| self.touched.extend(changed)))
    }

    /// Takes the h-index step at each queued pin, and returns whether another round is needed.
    pub(super) fn lower(&mut self, monitor: &Monitor) -> Result<Outcome<bool>> {
        let mut worklist = std::mem::take(&mut self.worklist);
        sort_unstable_by_key(&mut worklist, |&pin_key| pin_key);
        worklist.dedup();
        let groups = worklist.chunk_by(|&a, &b| hyperedge_of(a) == hyperedge_of(b));
        let groups = Vec::from_iter(groups.map(|pins| (hyperedge_of(pins[0]), pins)));
        if self.is_large(worklist.len()) {
            return Ok(self.peel_region(&groups, monitor)?.map(|()| false));
        }
        let parts = self.examine(&groups, monitor, |lowering, hyperedge, pins, found: &mut (Vec<_>, Vec<_>)| {
            if let Some(levels) = lowering.step(&self.graph, hyperedge, pins) {
                queue_dependents(&self.graph, hyperedge, &levels, &mut found.1);
                found.0.push((hyperedge, levels));
            }
        })?;
        // A lowered pin goes to the end of its new level: among the higher ones it has too little support.
        self.places[1] += 1;
        let (place, mut ranks) = (self.places[1], Vec::new());
        for (lowered, worklist) in parts {
            for (hyperedge, levels) in &lowered {
                let rank =
                    |(pin, &level): (&Pin, &u64)| if level < pin.rank.level { Rank { level, place } } else { pin.rank };
                ranks.clear();
                ranks.extend(self.graph.pins[*hyperedge].iter().zip(levels).map(rank));
                self.graph.set_ranks(*hyperedge, &ranks);
            }
            self.touched.extend(lowered.iter().map(|&(hyperedge, _)| hyperedge));
            self.worklist.extend(worklist);
        }
        Ok(Outcome::Done(!self.worklist.is_empty()))
    }

    pub(super) fn finish(&mut self) -> PinLevels {
        let mut hyperedges = std::mem::take(&mut self.touched);
        hyperedges.extend(std::mem::take(&mut self.raises).into_keys());
        hyperedges.sort_unstable();
        hyperedges.dedup();
        let pins = || hyperedges.iter().map(|&hyperedge| &self.graph.pins[hyperedge]);
        let members = pins().map(|pins| pins.iter().map(|pin| pin.vertex)).collect();
        PinLevels {
            members,
            levels: pins().flatten().map(|pin| pin.rank.level).collect(),
            hyperedges,
            ..PinLevels::default()
        }
    }
}
