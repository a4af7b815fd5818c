//! The rounds of a repair. Each reads the arcs in parallel, and then writes what it found.

use hypertide_core::backend::{Change, PinLevels, TrussQuery};
use hypertide_core::slices::{insert, remove};
use hypertide_core::{Error, Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use super::arcs::{Arc, Arcs, Pin, Rank, links};
use super::lower::{Doubt, Lowering, doubt, unsettle};
use super::raise::{Check, check_all, overdue, passed};
use crate::parallel::{POOL, Pool, sort_unstable_by_key};

/// The levels of a hypergraph's pins, and a repair under way.
#[derive(Debug)]
pub struct TrussState {
    arcs: Arcs,
    /// The links for the next round of raising, and how often each hyperedge's pins have moved up so far.
    checks: Vec<Check>,
    raises: FxHashMap<u32, u32>,
    /// The first and the last place that any rank has had.
    places: [i64; 2],
    doubts: Vec<Doubt>,
    /// The hyperedges whose levels may have changed.
    touched: Vec<u32>,
    scratch: Pool<Lowering>,
}

fn hyperedge_of(pin: Doubt) -> u32 {
    (pin >> 32) as u32
}

impl TrussState {
    pub(super) fn new(levels: &PinLevels, vertices: usize, query: TrussQuery) -> Self {
        let (checks, raises, doubts, touched, scratch) = Default::default();
        let (arcs, places) = (Arcs::new(levels, vertices, query), [0, u32::MAX.into()]);
        Self { arcs, checks, raises, places, doubts, touched, scratch }
    }

    /// Takes away the pins that go, and brings in the new ones at the lowest rank.
    pub(super) fn change(&mut self, change: &Change, monitor: &Monitor) -> Result<()> {
        let links_in =
            |lists: &Lists| lists.iter().fold(0_u64, |sum, list| sum.saturating_add(self.arcs.links_in(list.len())));
        let kept_links = self.arcs.rows.items() as u64 / 2 - links_in(&change.before);
        if kept_links.saturating_add(links_in(&change.after)) > self.arcs.query.max_pairs {
            return Err(Error::OverPairLimit);
        }
        let arcs = &self.arcs;
        let cost = |at: usize| arcs.cost(change.hyperedges[at]);
        let doubts = Pool::default().accumulate(
            change.hyperedges.len(),
            cost,
            monitor,
            |levels: &mut Vec<u64>, at, doubts| {
                let (hyperedge, after) = (change.hyperedges[at], &change.after[at]);
                let stays = |pin: &Pin| arcs.admits(after.len()) && after.binary_search(&pin.vertex).is_ok();
                if !arcs.linked(hyperedge).iter().all(stays) {
                    levels.clear();
                    levels.extend(arcs.linked(hyperedge).iter().map(|pin| if stays(pin) { pin.rank.level } else { 0 }));
                    unsettle(arcs, hyperedge, levels, doubts);
                }
                Ok(())
            },
        )?;
        self.doubts = doubts.concat();
        self.places[0] -= 1;
        let lowest = Rank { level: 0, place: self.places[0] };
        let (mut going, mut coming, mut pins) = (Vec::new(), Vec::new(), Vec::new());
        for (&hyperedge, after) in change.hyperedges.iter().zip(change.after.iter()) {
            let old = self.arcs.linked(hyperedge);
            let new = if self.arcs.admits(after.len()) { after } else { &[] };
            let old_rank =
                |vertex: u32| old.binary_search_by_key(&vertex, |pin| pin.vertex).ok().map(|at| old[at].rank);
            let rank = |vertex: u32| old_rank(vertex).filter(|_| !new.is_empty()).unwrap_or(lowest);
            pins.clear();
            pins.extend(after.iter().map(|&vertex| Pin { vertex, rank: rank(vertex) }));
            add_arcs(hyperedge, old, |vertex| new.binary_search(&vertex).is_err(), lowest, &mut going);
            add_arcs(hyperedge, &pins[..new.len()], |vertex| old_rank(vertex).is_none(), lowest, &mut coming);
            self.checks.extend(new.iter().any(|&vertex| old_rank(vertex).is_none()).then(|| check_all(hyperedge)));
            self.arcs.pins.replace(hyperedge, &pins);
        }
        self.edit_rows(going, coming);
        self.touched.clone_from(&change.hyperedges);
        Ok(())
    }

    fn edit_rows(&mut self, mut going: Vec<(u32, Arc)>, mut coming: Vec<(u32, Arc)>) {
        for (arcs, comes) in [(&mut going, false), (&mut coming, true)] {
            sort_unstable_by_key(arcs, |(vertex, arc)| (*vertex, arc.key()));
            let rows = Vec::from_iter(arcs.chunk_by(|a, b| a.0 == b.0));
            let room = |at: usize| if comes { rows[at].len() } else { 0 };
            self.arcs.rows.edit_all(POOL, &Vec::from_iter(rows.iter().map(|row| row[0].0)), room, |at, row| {
                let old = &row[..row.len() - room(at)];
                let placed = |&(_, arc): &(u32, Arc)| (old.partition_point(|other| other.key() < arc.key()), arc);
                let arcs = Vec::from_iter(rows[at].iter().map(placed)).into_iter();
                if comes { insert(row, arcs.len(), arcs) } else { remove(row, arcs.map(|(place, _)| place)) }
            });
        }
    }

    /// Moves each overdue pin to the start of a higher level, where it is in doubt. The steps of a
    /// hyperedge's pins double, so that pins which rise far together take few rounds.
    pub(super) fn raise(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut checks = std::mem::take(&mut self.checks);
        sort_unstable_by_key(&mut checks, |&[one, two, three]| (u64::from(one) << 32 | u64::from(two), three));
        checks.dedup();
        let groups: Vec<&[Check]> = checks.chunk_by(|a, b| a[0] == b[0]).collect();
        let cost = |at: usize| self.arcs.cost(groups[at][0][0]);
        let parts = self.scratch.accumulate(groups.len(), cost, monitor, |_, at, found: &mut Vec<_>| {
            found.extend(overdue(&self.arcs, groups[at]).map(|allowed| (groups[at][0][0], allowed)));
            Ok(())
        })?;
        self.places[0] -= 1;
        let mut moved = Vec::new();
        for (hyperedge, allowed) in parts.into_iter().flatten() {
            let raises = *self.raises.entry(hyperedge).and_modify(|raises| *raises += 1).or_insert(0);
            let pins = &self.arcs.pins[hyperedge];
            let before: Vec<Rank> = pins.iter().map(|pin| pin.rank).collect();
            // A new pin needs a partner, so it starts no higher than the others, if there are any.
            let (mut after, top) = (before.clone(), before.iter().map(|rank| rank.level).max().filter(|&top| top > 0));
            for ((rank, pin), allowed) in after.iter_mut().zip(pins).zip(allowed).filter(|&(_, allowed)| allowed > 0) {
                let step = if rank.level == 0 { top.unwrap_or(allowed) } else { 1 << raises.min(62) };
                let level = self.arcs.query.only.unwrap_or(allowed.min(rank.level + step));
                *rank = Rank { level, place: self.places[0] };
                self.doubts.push(doubt(hyperedge, pin.vertex));
            }
            self.arcs.set_ranks(hyperedge, &after);
            moved.push((hyperedge, before));
        }
        let cost = |at: usize| self.arcs.cost(moved[at].0);
        let checks = self.scratch.accumulate(moved.len(), cost, monitor, |_, at, checks| {
            passed(&self.arcs, moved[at].0, &moved[at].1, checks);
            Ok(())
        })?;
        self.checks = checks.concat();
        Ok(!self.checks.is_empty())
    }

    /// Takes the h-index step at each pin in doubt.
    pub(super) fn lower(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut doubts = std::mem::take(&mut self.doubts);
        sort_unstable_by_key(&mut doubts, |&doubt| doubt);
        doubts.dedup();
        let groups: Vec<&[Doubt]> = doubts.chunk_by(|&a, &b| hyperedge_of(a) == hyperedge_of(b)).collect();
        let cost = |at: usize| self.arcs.cost(hyperedge_of(groups[at][0]));
        let parts = self.scratch.accumulate(
            groups.len(),
            cost,
            monitor,
            |lowering, at, (lowered, doubts): &mut (Vec<_>, _)| {
                let hyperedge = hyperedge_of(groups[at][0]);
                if let Some(levels) = lowering.step(&self.arcs, hyperedge, groups[at]) {
                    unsettle(&self.arcs, hyperedge, &levels, doubts);
                    lowered.push((hyperedge, levels));
                }
                Ok(())
            },
        )?;
        // A lowered pin goes to the end of its new level: among the higher ones it has too little support.
        self.places[1] += 1;
        let (place, mut ranks) = (self.places[1], Vec::new());
        for (lowered, doubts) in parts {
            for (hyperedge, levels) in &lowered {
                let rank =
                    |(pin, &level): (&Pin, &u64)| if level < pin.rank.level { Rank { level, place } } else { pin.rank };
                ranks.clear();
                ranks.extend(self.arcs.pins[*hyperedge].iter().zip(levels).map(rank));
                self.arcs.set_ranks(*hyperedge, &ranks);
            }
            self.touched.extend(lowered.iter().map(|&(hyperedge, _)| hyperedge));
            self.doubts.extend(doubts);
        }
        Ok(!self.doubts.is_empty())
    }

    pub(super) fn finish(&mut self) -> PinLevels {
        let mut hyperedges = std::mem::take(&mut self.touched);
        hyperedges.extend(std::mem::take(&mut self.raises).into_keys());
        hyperedges.sort_unstable();
        hyperedges.dedup();
        let pins = || hyperedges.iter().map(|&hyperedge| &self.arcs.pins[hyperedge]);
        let members = pins().map(|pins| pins.iter().map(|pin| pin.vertex)).collect();
        PinLevels {
            members,
            levels: pins().flatten().map(|pin| pin.rank.level).collect(),
            hyperedges,
            rounds: Vec::new(),
        }
    }
}

/// Adds both arcs, at this rank, of each link that has a pin on a `moving` vertex.
fn add_arcs(hyperedge: u32, pins: &[Pin], moving: impl Fn(u32) -> bool, rank: Rank, arcs: &mut Vec<(u32, Arc)>) {
    for [one, other] in links(pins).map(|ends| ends.map(|at| pins[at].vertex)) {
        if moving(one) || moving(other) {
            arcs.extend([(one, other), (other, one)].map(|(vertex, other)| (vertex, Arc { other, hyperedge, rank })));
        }
    }
}
