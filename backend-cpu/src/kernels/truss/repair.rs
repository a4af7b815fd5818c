//! The rounds of a repair. Each reads the arcs in parallel, and then writes what it found.

use hypertide_core::backend::{Change, PinLevels, TrussQuery};
use hypertide_core::{Error, Lists, Monitor, Result};
use rustc_hash::FxHashMap;

use super::arcs::{Arc, Arcs, Pin, links};
use super::lower::{Doubt, Lowering, doubt, unsettle};
use super::raise::{Raising, Rise, Span};
use crate::pool::Pool;

/// The levels of a hypergraph's pins, and a repair under way.
#[derive(Debug)]
pub struct TrussState {
    arcs: Arcs,
    /// The spans for the next round of raising.
    offers: Vec<(Doubt, Span)>,
    /// By hyperedge. Pins and arcs keep their old levels until raising ends.
    rises: FxHashMap<u32, Vec<Rise>>,
    doubts: Vec<Doubt>,
    /// The hyperedges whose levels may have changed.
    touched: Vec<u32>,
    raising: Pool<Raising>,
    lowering: Pool<Lowering>,
}

fn hyperedge_of(pin: Doubt) -> u32 {
    (pin >> 32) as u32
}

impl TrussState {
    pub(super) fn new(levels: &PinLevels, vertices: usize, query: TrussQuery) -> Self {
        let (offers, rises, doubts, touched, raising, lowering) = Default::default();
        Self { arcs: Arcs::new(levels, vertices, query), offers, rises, doubts, touched, raising, lowering }
    }

    /// Takes away the pins that go, and brings in the new ones at level 0.
    pub(super) fn change(&mut self, change: &Change, monitor: &Monitor) -> Result<()> {
        let links_in =
            |lists: &Lists| lists.iter().fold(0_u64, |sum, list| sum.saturating_add(self.arcs.links_in(list.len())));
        let kept_links = self.arcs.rows.items() as u64 / 2 - links_in(&change.before);
        if kept_links.saturating_add(links_in(&change.after)) > self.arcs.query.max_links {
            return Err(Error::OverPairLimit);
        }
        let arcs = &self.arcs;
        let cost = |at: usize| arcs.cost(change.hyperedges[at]);
        let doubts = self.lowering.run(change.hyperedges.len(), cost, monitor, |_, range| {
            let (mut doubts, mut levels) = (Vec::new(), Vec::new());
            for at in range {
                let (hyperedge, after) = (change.hyperedges[at], &change.after[at]);
                let stays = |pin: &Pin| arcs.admits(after.len()) && after.binary_search(&pin.vertex).is_ok();
                if !arcs.linked(hyperedge).iter().all(stays) {
                    levels.clear();
                    levels.extend(arcs.linked(hyperedge).iter().map(|pin| if stays(pin) { pin.level } else { 0 }));
                    unsettle(arcs, hyperedge, &levels, &mut doubts);
                }
            }
            Ok(doubts)
        })?;
        self.doubts = doubts.concat();
        let (mut going, mut coming, mut pins) = (Vec::new(), Vec::new(), Vec::new());
        for (&hyperedge, after) in change.hyperedges.iter().zip(change.after.iter()) {
            let old = self.arcs.linked(hyperedge);
            let new = if self.arcs.admits(after.len()) { after } else { &[] };
            let old_level =
                |vertex: u32| old.binary_search_by_key(&vertex, |pin| pin.vertex).ok().map(|at| old[at].level);
            pins.clear();
            pins.extend(
                after
                    .iter()
                    .map(|&vertex| Pin { vertex, level: old_level(vertex).filter(|_| !new.is_empty()).unwrap_or(0) }),
            );
            add_arcs(hyperedge, old, |vertex| new.binary_search(&vertex).is_err(), &mut going);
            add_arcs(hyperedge, &pins[..new.len()], |vertex| old_level(vertex).is_none(), &mut coming);
            let fresh = new.iter().filter(|&&vertex| old_level(vertex).is_none());
            self.offers.extend(fresh.map(|&vertex| (doubt(hyperedge, vertex), Span::ALL)));
            self.arcs.pins.replace(hyperedge, &pins);
        }
        self.edit_rows(going, coming);
        self.touched.clone_from(&change.hyperedges);
        Ok(())
    }

    fn edit_rows(&mut self, mut going: Vec<(u32, Arc)>, mut coming: Vec<(u32, Arc)>) {
        let (rows, mut places, mut arcs) = (&mut self.arcs.rows, Vec::new(), Vec::new());
        [&mut going, &mut coming]
            .into_iter()
            .for_each(|arcs| arcs.sort_unstable_by_key(|(vertex, arc)| (*vertex, arc.key())));
        for row in going.chunk_by(|a, b| a.0 == b.0) {
            places.clear();
            places
                .extend(row.iter().map(|&(vertex, arc)| rows[vertex].partition_point(|other| other.key() < arc.key())));
            rows.remove(row[0].0, &places);
        }
        for row in coming.chunk_by(|a, b| a.0 == b.0) {
            arcs.clear();
            arcs.extend(row.iter().map(|&(_, arc)| arc));
            rows.merge(row[0].0, &arcs, Arc::key);
        }
    }

    /// Spreads the spans one step. After the last, the pins take their upper bounds and are in doubt.
    pub(super) fn raise(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut offers = std::mem::take(&mut self.offers);
        offers.sort_unstable_by_key(|&(pin, _)| pin);
        let groups: Vec<&[(Doubt, Span)]> = offers.chunk_by(|a, b| hyperedge_of(a.0) == hyperedge_of(b.0)).collect();
        let cost = |at: usize| self.arcs.cost(hyperedge_of(groups[at][0].0));
        let parts = self.raising.run(groups.len(), cost, monitor, |raising, range| {
            raising.forget();
            let step = |offers: &&[(Doubt, Span)]| {
                let hyperedge = hyperedge_of(offers[0].0);
                let known = self.rises.get(&hyperedge).map(Vec::as_slice);
                monitor
                    .advance(0)
                    .map(|()| Some((hyperedge, raising.step(&self.arcs, hyperedge, known, offers)?)))
                    .transpose()
            };
            let rises = groups[range].iter().filter_map(step).collect::<Result<Vec<_>>>()?;
            Ok((rises, raising.offers.drain().collect::<Vec<_>>()))
        })?;
        for (rises, offers) in parts {
            self.rises.extend(rises);
            self.offers.extend(offers);
        }
        if self.offers.is_empty() {
            let mut levels = Vec::new();
            for (hyperedge, rises) in std::mem::take(&mut self.rises) {
                let pins = self.arcs.pins[hyperedge].iter().zip(&rises);
                let raised = pins.clone().filter(|(pin, rise)| rise.span.high > pin.level);
                self.doubts.extend(raised.map(|(pin, _)| doubt(hyperedge, pin.vertex)));
                levels.clear();
                levels.extend(pins.map(|(pin, rise)| pin.level.max(rise.span.high)));
                self.arcs.set_levels(hyperedge, &levels);
                self.touched.push(hyperedge);
            }
        }
        Ok(!self.offers.is_empty())
    }

    /// Takes the h-index step at each pin in doubt.
    pub(super) fn lower(&mut self, monitor: &Monitor) -> Result<bool> {
        let mut doubts = std::mem::take(&mut self.doubts);
        doubts.sort_unstable();
        doubts.dedup();
        let groups: Vec<&[Doubt]> = doubts.chunk_by(|&a, &b| hyperedge_of(a) == hyperedge_of(b)).collect();
        let cost = |at: usize| self.arcs.cost(hyperedge_of(groups[at][0]));
        let parts = self.lowering.run(groups.len(), cost, monitor, |lowering, range| {
            let (mut lowered, mut doubts) = (Vec::new(), Vec::new());
            for group in &groups[range] {
                let hyperedge = hyperedge_of(group[0]);
                if let Some(levels) = lowering.step(&self.arcs, hyperedge, group) {
                    unsettle(&self.arcs, hyperedge, &levels, &mut doubts);
                    lowered.push((hyperedge, levels));
                }
            }
            Ok((lowered, doubts))
        })?;
        for (lowered, doubts) in parts {
            lowered.iter().for_each(|(hyperedge, levels)| self.arcs.set_levels(*hyperedge, levels));
            self.touched.extend(lowered.iter().map(|&(hyperedge, _)| hyperedge));
            self.doubts.extend(doubts);
        }
        Ok(!self.doubts.is_empty())
    }

    pub(super) fn finish(&mut self) -> PinLevels {
        let mut hyperedges = std::mem::take(&mut self.touched);
        hyperedges.sort_unstable();
        hyperedges.dedup();
        let pins = || hyperedges.iter().map(|&hyperedge| &self.arcs.pins[hyperedge]);
        let members = pins().map(|pins| pins.iter().map(|pin| pin.vertex)).collect();
        PinLevels { members, levels: pins().flatten().map(|pin| pin.level).collect(), hyperedges }
    }
}

/// Adds both arcs, at level 0, of each link that has a pin on a `moving` vertex.
fn add_arcs(hyperedge: u32, pins: &[Pin], moving: impl Fn(u32) -> bool, arcs: &mut Vec<(u32, Arc)>) {
    for [one, other] in links(pins).map(|ends| ends.map(|at| pins[at].vertex)) {
        if moving(one) || moving(other) {
            arcs.extend(
                [(one, other), (other, one)].map(|(vertex, other)| (vertex, Arc { other, hyperedge, level: 0 })),
            );
        }
    }
}
