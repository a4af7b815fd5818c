//! The rounds of a repair. Each reads the graph in parallel, and then writes what it found.

use hypertide_core::backend::{Change, PinLevels, TrussQuery};
use hypertide_core::slices::{insert, remove};
use hypertide_core::{Error, Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use super::graph::{Graph, HalfPair, Pin, Rank, pin_pairs};
use super::lower::{Lowering, PinKey, pin_key, queue_dependents};
use super::raise::{Check, check_all, queue_overtaken, raisable};
use crate::kernels::pairs::pairs_among;
use crate::parallel::{POOL, Pool, sort_unstable_by_key, total};
use crate::stores::Incidence;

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
    scratch: Pool<Lowering>,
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
        let (checks, raises, worklist, touched, scratch) = Default::default();
        let (graph, places) = (Graph::new(&levels.unshared(), store.holders.slots(), query), [0, u32::MAX.into()]);
        Some(Self { graph, checks, raises, places, worklist, touched, scratch })
    }

    /// Takes away the pins that go, and brings in the new ones at the lowest rank.
    pub(super) fn change(&mut self, change: &Change, monitor: &Monitor) -> Result<()> {
        let pin_pairs_in = |lists: &Lists| {
            lists
                .iter()
                .map(<[u32]>::len)
                .filter(|&size| self.graph.admits(size))
                .map(pairs_among)
                .fold(0, u64::saturating_add)
        };
        let kept = self.graph.rows.items() as u64 / 2 - pin_pairs_in(&change.before);
        if kept.saturating_add(pin_pairs_in(&change.after)) > most_kept(self.graph.query, self.graph.pins.items()) {
            return Err(Error::OverPairLimit);
        }
        let graph = &self.graph;
        let cost = |at: usize| graph.cost(change.hyperedges[at]);
        let queue = |levels: &mut Vec<u64>, at: usize, worklist: &mut Vec<PinKey>| {
            let (hyperedge, after) = (change.hyperedges[at], &change.after[at]);
            let stays = |pin: &Pin| graph.admits(after.len()) && after.binary_search(&pin.vertex).is_ok();
            let pins = graph.admitted(hyperedge);
            if !pins.iter().all(stays) {
                levels.clear();
                levels.extend(pins.iter().map(|pin| if stays(pin) { pin.rank.level } else { 0 }));
                queue_dependents(graph, hyperedge, levels, worklist);
            }
            Ok(())
        };
        self.worklist = Pool::default().accumulate(change.hyperedges.len(), cost, monitor, queue)?.concat();
        self.places[0] -= 1;
        let lowest = Rank { level: 0, place: self.places[0] };
        let (mut going, mut coming, mut pins) = (Vec::new(), Vec::new(), Vec::new());
        for (&hyperedge, after) in change.hyperedges.iter().zip(change.after.iter()) {
            let old = self.graph.admitted(hyperedge);
            let new = if self.graph.admits(after.len()) { after } else { &[] };
            let old_rank =
                |vertex: u32| old.binary_search_by_key(&vertex, |pin| pin.vertex).ok().map(|at| old[at].rank);
            let rank = |vertex: u32| old_rank(vertex).filter(|_| !new.is_empty()).unwrap_or(lowest);
            pins.clear();
            pins.extend(after.iter().map(|&vertex| Pin { vertex, rank: rank(vertex) }));
            add_halves(hyperedge, old, |vertex| new.binary_search(&vertex).is_err(), lowest, &mut going);
            add_halves(hyperedge, &pins[..new.len()], |vertex| old_rank(vertex).is_none(), lowest, &mut coming);
            self.checks.extend(new.iter().any(|&vertex| old_rank(vertex).is_none()).then(|| check_all(hyperedge)));
            self.graph.pins.replace(hyperedge, &pins);
        }
        self.edit_rows(going, coming);
        self.touched.clone_from(&change.hyperedges);
        Ok(())
    }

    fn edit_rows(&mut self, mut going: Vec<(u32, HalfPair)>, mut coming: Vec<(u32, HalfPair)>) {
        for (halves, comes) in [(&mut going, false), (&mut coming, true)] {
            sort_unstable_by_key(halves, |(vertex, half)| (*vertex, half.key()));
            let rows = Vec::from_iter(halves.chunk_by(|a, b| a.0 == b.0));
            let room = |at: usize| if comes { rows[at].len() } else { 0 };
            self.graph.rows.edit_all(POOL, &Vec::from_iter(rows.iter().map(|row| row[0].0)), room, |at, row| {
                let old = &row[..row.len() - room(at)];
                let placed =
                    |&(_, half): &(u32, HalfPair)| (old.partition_point(|other| other.key() < half.key()), half);
                let halves = Vec::from_iter(rows[at].iter().map(placed)).into_iter();
                if comes { insert(row, halves.len(), halves) } else { remove(row, halves.map(|(place, _)| place)) }
            });
        }
    }

    /// Moves each pin that can be raised to the start of a higher level, and queues it for lowering. The steps of a
    /// hyperedge's pins double, so that pins which rise far together take few rounds. Returns whether another round is
    /// needed.
    pub(super) fn raise(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut checks = std::mem::take(&mut self.checks);
        sort_unstable_by_key(&mut checks, |&[one, two, three]| (u64::from(one) << 32 | u64::from(two), three));
        checks.dedup();
        let groups: Vec<&[Check]> = checks.chunk_by(|a, b| a[0] == b[0]).collect();
        let cost = |at: usize| self.graph.cost(groups[at][0][0]);
        let parts = self.scratch.accumulate(groups.len(), cost, monitor, |_, at, found: &mut Vec<_>| {
            found.extend(raisable(&self.graph, groups[at]).map(|allowed| (groups[at][0][0], allowed)));
            Ok(())
        })?;
        self.places[0] -= 1;
        let mut moved = Vec::new();
        for (hyperedge, allowed) in parts.into_iter().flatten() {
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
            queue_overtaken(&self.graph, moved[at].0, &moved[at].1, checks);
            Ok(())
        })?;
        self.checks = checks.concat();
        Ok(!self.checks.is_empty())
    }

    /// Takes the h-index step at each queued pin, and returns whether another round is needed.
    pub(super) fn lower(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut worklist = std::mem::take(&mut self.worklist);
        sort_unstable_by_key(&mut worklist, |&pin_key| pin_key);
        worklist.dedup();
        let groups: Vec<&[PinKey]> = worklist.chunk_by(|&a, &b| hyperedge_of(a) == hyperedge_of(b)).collect();
        let cost = |at: usize| self.graph.cost(hyperedge_of(groups[at][0]));
        let step = |lowering: &mut Lowering, at: usize, (lowered, worklist): &mut (Vec<_>, Vec<_>)| {
            let hyperedge = hyperedge_of(groups[at][0]);
            if let Some(levels) = lowering.step(&self.graph, hyperedge, groups[at]) {
                queue_dependents(&self.graph, hyperedge, &levels, worklist);
                lowered.push((hyperedge, levels));
            }
            Ok(())
        };
        let parts = self.scratch.accumulate(groups.len(), cost, monitor, step)?;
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
        Ok(!self.worklist.is_empty())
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

/// Adds both halves, at this rank, of each pin pair that has a pin on a `moving` vertex.
fn add_halves(
    hyperedge: u32,
    pins: &[Pin],
    moving: impl Fn(u32) -> bool,
    rank: Rank,
    halves: &mut Vec<(u32, HalfPair)>,
) {
    for [one, other] in pin_pairs(pins).map(|ends| ends.map(|at| pins[at].vertex)) {
        if moving(one) || moving(other) {
            halves.extend(
                [(one, other), (other, one)].map(|(vertex, other)| (vertex, HalfPair { other, hyperedge, rank })),
            );
        }
    }
}
