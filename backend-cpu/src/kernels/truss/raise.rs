//! Upper bounds on the levels after an insertion.
//!
//! A pin can newly reach level L only if it is new, or leans at L on another pin that newly reaches L: one
//! in its hyperedge, or in a triangle with one of its links. So spans of such levels spread from the new
//! pins, and each step cuts them to what lies above a pin's old level and within its whole support.

use rustc_hash::FxHashMap;

use super::arcs::{Arcs, Pin, links};
use super::lower::{Doubt, doubt};

/// The levels above `low` up to `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    low: u64,
    pub(super) high: u64,
}

impl Span {
    pub(super) const ALL: Self = Self { low: 0, high: u64::MAX };
    const NONE: Self = Self { low: u64::MAX, high: 0 };

    fn within(self, low: u64, high: u64) -> Self {
        let cut = Self { low: self.low.max(low), high: self.high.min(high) };
        if cut.low < cut.high { cut } else { Self::NONE }
    }

    /// The shortest span that holds both.
    pub(super) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// What is known of one pin in a hyperedge that the spans have reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rise {
    /// The levels that it may newly reach.
    pub(super) span: Span,
    /// The level that its support among all pins allows.
    bound: u64,
}

/// One task's part of a round.
#[derive(Debug, Default)]
pub(super) struct Raising {
    supports: FxHashMap<[u32; 2], u64>,
    /// The spans for the next round.
    pub(super) offers: FxHashMap<Doubt, Span>,
}

impl Raising {
    /// Forgets the supports, which hold for one change only.
    pub(super) fn forget(&mut self) {
        self.supports.clear();
    }

    /// The level that a link's support among all pins allows.
    fn link_bound(&mut self, arcs: &Arcs, [one, other]: [u32; 2], size: usize) -> u64 {
        let support =
            *self.supports.entry([one.min(other), one.max(other)]).or_insert_with(|| arcs.support([one, other]));
        let level = support + 3 - size as u64;
        arcs.query.only.map_or(level, |only| if level >= only { only } else { 0 })
    }

    /// Offers spans to some pins of a hyperedge, and passes on what they add. Returns what is then known,
    /// if that is more than was `known`.
    pub(super) fn step(
        &mut self,
        arcs: &Arcs,
        hyperedge: u32,
        known: Option<&[Rise]>,
        offers: &[(Doubt, Span)],
    ) -> Option<Vec<Rise>> {
        let pins = arcs.linked(hyperedge);
        let place = |offer: Doubt| pins.partition_point(|pin| pin.vertex < offer as u32);
        let old = |at: usize| known.map_or(Span::NONE, |known| known[at].span);
        let adds = |&(offer, span): &(Doubt, Span)| {
            let at = place(offer);
            old(at).hull(span.within(pins[at].level, known.map_or(u64::MAX, |known| known[at].bound))) != old(at)
        };
        if !offers.iter().any(adds) {
            return None;
        }
        let mut rises = known.map_or_else(|| self.bounds(arcs, pins), <[Rise]>::to_vec);
        let cut = |span: Span, at: usize, rises: &[Rise]| span.within(pins[at].level, rises[at].bound);
        let gained = offers.iter().fold(Span::NONE, |all, &(offer, span)| all.hull(cut(span, place(offer), &rises)));
        for at in 0..pins.len() {
            rises[at].span = rises[at].span.hull(cut(gained, at, &rises));
        }
        for ends in links(pins) {
            let grown = ends
                .into_iter()
                .filter(|&at| rises[at].span != old(at))
                .fold(Span::NONE, |all, at| all.hull(rises[at].span));
            let [one, other] = ends.map(|at| rises[at].span.high.max(pins[at].level));
            // Level 1 needs no support.
            let span = grown.within(1, one.min(other));
            if span != Span::NONE {
                self.pass_on(arcs, hyperedge, ends.map(|at| pins[at].vertex), span);
            }
        }
        Some(rises)
    }

    fn bounds(&mut self, arcs: &Arcs, pins: &[Pin]) -> Vec<Rise> {
        let mut rises = vec![Rise { span: Span::NONE, bound: 0 }; pins.len()];
        for ends in links(pins) {
            let bound = self.link_bound(arcs, ends.map(|at| pins[at].vertex), pins.len());
            ends.into_iter().for_each(|at| rises[at].bound = rises[at].bound.max(bound));
        }
        rises
    }

    /// Offers the levels that a link may newly reach to the links of other hyperedges in its triangles.
    fn pass_on(&mut self, arcs: &Arcs, hyperedge: u32, ends: [u32; 2], span: Span) {
        arcs.triangles(ends, |runs| {
            for (run, vertex) in runs.into_iter().zip(ends) {
                for arc in run.iter().filter(|arc| arc.level < span.high && arc.hyperedge != hyperedge) {
                    let bound = self.link_bound(arcs, [vertex, arc.other], arcs.pins.len_of(arc.hyperedge));
                    let span = span.within(arc.level, bound);
                    for vertex in [vertex, arc.other].into_iter().filter(|_| span != Span::NONE) {
                        let offer = self.offers.entry(doubt(arc.hyperedge, vertex)).or_insert(span);
                        *offer = offer.hull(span);
                    }
                }
            }
        });
    }
}
