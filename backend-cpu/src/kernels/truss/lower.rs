//! The h-index step: a pin's level becomes the highest, up to its own, at which it meets the definition
//! among the pins that have at least that level. From upper bounds, repeating it ends at the true levels.

use super::arcs::{Arcs, links, thin};

/// A pin, as its hyperedge in the high half and its vertex in the low.
pub(super) type Doubt = u64;

pub(super) fn doubt(hyperedge: u32, vertex: u32) -> Doubt {
    u64::from(hyperedge) << 32 | u64::from(vertex)
}

#[derive(Debug, Default)]
pub(super) struct Lowering {
    best: Vec<u64>,
    /// Arcs below the level in question: their level, their common neighbour and their side.
    weaker: Vec<(u64, u32, u8)>,
    /// For each common neighbour, the arcs on each side that count so far.
    counts: Vec<[u64; 2]>,
}

/// Marks in `Lowering::weaker` the triangle that lies wholly in the link's own hyperedge.
const INNER: u8 = 2;

impl Lowering {
    /// The next levels of a hyperedge's pins, of which these are in doubt, if any is lower.
    pub(super) fn step(&mut self, arcs: &Arcs, hyperedge: u32, doubts: &[Doubt]) -> Option<Vec<u64>> {
        let pins = arcs.linked(hyperedge);
        let rank = pins.len().checked_sub(arcs.query.min_size.try_into().ok()?)?;
        self.best.clear();
        self.best.extend(pins.iter().map(|pin| pin.rank.level));
        let most = *self.best.select_nth_unstable(rank).1;
        // Any pin in a large enough hyperedge reaches level 1; under `only`, nothing below that level matters.
        let least = arcs.query.only.map_or(1, |level| level - 1).min(most);
        for (best, pin) in self.best.iter_mut().zip(pins) {
            let in_doubt = doubts.binary_search(&doubt(hyperedge, pin.vertex)).is_ok();
            *best = pin.rank.level.min(if in_doubt { least } else { most });
        }
        // Neighbours in the list come first, which pairs the pins off: one look often settles two.
        for [one, other] in (1..pins.len()).flat_map(|gap| (gap..pins.len()).map(move |high| [high - gap, high])) {
            let cap = most.min(pins[one].rank.level).min(pins[other].rank.level);
            let above = self.best[one].min(self.best[other]);
            if cap > above {
                let level = self.link_level(arcs, hyperedge, [pins[one].vertex, pins[other].vertex], above, cap);
                [one, other].into_iter().for_each(|end| self.best[end] = self.best[end].max(level));
            }
        }
        let round = |best: u64| arcs.query.only.map_or(best, |level| if best == level { level } else { 0 });
        let levels = self.best.iter().copied().map(round);
        levels.clone().zip(pins).any(|(level, pin)| level < pin.rank.level).then(|| levels.collect())
    }

    /// The highest level in `above + 1..=cap` at which a link has enough outer support, or else 0.
    fn link_level(&mut self, arcs: &Arcs, hyperedge: u32, ends: [u32; 2], above: u64, cap: u64) -> u64 {
        let Self { weaker, counts, .. } = self;
        weaker.clear();
        counts.clear();
        let mut support = 0_i64;
        for runs in arcs.triangles(ends) {
            let (neighbour, mut strong, mut inner) = (counts.len() as u32, [0; 2], [0; 2]);
            for side in 0..2 {
                for arc in runs[side] {
                    strong[side] += u64::from(arc.rank.level >= cap);
                    inner[side] = if arc.hyperedge == hyperedge { arc.rank.level } else { inner[side] };
                    if arc.rank.level < cap && arc.rank.level > above {
                        weaker.push((arc.rank.level, neighbour, side as u8));
                    }
                }
            }
            let inner = inner[0].min(inner[1]);
            support += (strong[0] * strong[1]) as i64 - i64::from(inner >= cap);
            if inner < cap && inner > above {
                weaker.push((inner, neighbour, INNER));
            }
            counts.push(strong);
            if support as u64 + 1 >= cap {
                return cap;
            }
        }
        let reached = |support: i64, level: u64| level.min(support as u64 + 1);
        let mut best = reached(support, cap);
        if best < cap {
            weaker.retain(|&(level, ..)| level > best);
            weaker.sort_unstable_by_key(|&(level, ..)| !level);
            for equal in weaker.chunk_by(|a, b| a.0 == b.0) {
                for &(_, neighbour, side) in equal {
                    if side == INNER {
                        support -= 1;
                    } else {
                        let counts = &mut counts[neighbour as usize];
                        counts[side as usize] += 1;
                        support += counts[1 - side as usize] as i64;
                    }
                }
                best = best.max(reached(support, equal[0].0));
                if best >= equal[0].0 {
                    break;
                }
            }
        }
        if best > above { best } else { 0 }
    }
}

/// Puts in doubt the pins that may have leaned on a hyperedge, whose pins are about to get these levels.
pub(super) fn unsettle(arcs: &Arcs, hyperedge: u32, levels: &[u64], doubts: &mut Vec<Doubt>) {
    let pins = arcs.linked(hyperedge);
    for [low, high] in links(pins) {
        let (old, new) = (pins[low].rank.level.min(pins[high].rank.level), levels[low].min(levels[high]));
        // Level 1 needs no support.
        if old > new.max(1) {
            let ends = [pins[low].vertex, pins[high].vertex];
            let queue = |other: u32, ends: [u32; 2]| doubts.extend(ends.map(|vertex| doubt(other, vertex)));
            arcs.for_each_dependent(hyperedge, ends, [new.max(1), old], |arc| arc.rank.level, queue);
        }
        thin(doubts);
    }
    doubts.extend(pins.iter().map(|pin| doubt(hyperedge, pin.vertex)));
}
