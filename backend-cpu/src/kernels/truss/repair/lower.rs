//! The h-index step: a pin's level becomes the highest, up to its own, at which it meets the definition
//! among the pins that have at least that level. From upper bounds, repeating it ends at the true levels.

use super::graph::{Graph, dedup_if_doubled, pin_pairs};

/// A pin, as its hyperedge in the high half and its vertex in the low.
pub(super) type PinKey = u64;

pub(super) fn pin_key(hyperedge: u32, vertex: u32) -> PinKey {
    u64::from(hyperedge) << 32 | u64::from(vertex)
}

#[derive(Debug, Default)]
pub(super) struct Lowering {
    best: Vec<u64>,
    /// The half-pairs below the level in question, each as its level, its common neighbour and its side.
    weaker: Vec<(u64, u32, u8)>,
    /// For each common neighbour, the half-pairs on each side that count so far.
    counts: Vec<[u64; 2]>,
}

/// This side marks, in `Lowering::weaker`, the triangle that lies wholly in the pin pair's own hyperedge.
const INNER: u8 = 2;

impl Lowering {
    /// Takes the step at the pins of a hyperedge that are in the sorted `worklist`. Returns the next levels of all its
    /// pins, if any is lower.
    pub(super) fn step(&mut self, graph: &Graph, hyperedge: u32, worklist: &[PinKey]) -> Option<Vec<u64>> {
        let pins = graph.admitted(hyperedge);
        let rank = pins.len().checked_sub(graph.query.min_size.try_into().ok()?)?;
        self.best.clear();
        self.best.extend(pins.iter().map(|pin| pin.rank.level));
        let most = *self.best.select_nth_unstable(rank).1;
        // Any pin in a large enough hyperedge reaches level 1; under `only`, nothing below that level matters.
        let least = graph.query.only.map_or(1, |level| level - 1).min(most);
        for (best, pin) in self.best.iter_mut().zip(pins) {
            let is_queued = worklist.binary_search(&pin_key(hyperedge, pin.vertex)).is_ok();
            *best = pin.rank.level.min(if is_queued { least } else { most });
        }
        // Neighbours in the list come first, which pairs the pins off: one pin pair often decides both its pins.
        for [one, other] in (1..pins.len()).flat_map(|gap| (gap..pins.len()).map(move |high| [high - gap, high])) {
            let cap = most.min(pins[one].rank.level).min(pins[other].rank.level);
            let above = self.best[one].min(self.best[other]);
            if cap > above {
                let level = self.pin_pair_level(graph, hyperedge, [pins[one].vertex, pins[other].vertex], above, cap);
                [one, other].into_iter().for_each(|end| self.best[end] = self.best[end].max(level));
            }
        }
        let round = |best: u64| graph.query.only.map_or(best, |level| if best == level { level } else { 0 });
        let levels = self.best.iter().copied().map(round);
        levels.clone().zip(pins).any(|(level, pin)| level < pin.rank.level).then(|| levels.collect())
    }

    /// Returns the highest level in `above + 1..=cap` at which a pin pair has enough outer support, or else 0.
    fn pin_pair_level(&mut self, graph: &Graph, hyperedge: u32, ends: [u32; 2], above: u64, cap: u64) -> u64 {
        let Self { weaker, counts, .. } = self;
        weaker.clear();
        counts.clear();
        let mut support = 0_i64;
        for runs in graph.triangles(ends) {
            let (neighbour, mut strong, mut inner) = (counts.len() as u32, [0; 2], [0; 2]);
            for side in 0..2 {
                for half in runs[side] {
                    strong[side] += u64::from(half.rank.level >= cap);
                    inner[side] = if half.hyperedge == hyperedge { half.rank.level } else { inner[side] };
                    if half.rank.level < cap && half.rank.level > above {
                        weaker.push((half.rank.level, neighbour, side as u8));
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

/// Queues the pins whose levels may depend on a hyperedge, whose own pins are about to get these levels.
pub(super) fn queue_dependents(graph: &Graph, hyperedge: u32, levels: &[u64], worklist: &mut Vec<PinKey>) {
    let pins = graph.admitted(hyperedge);
    for [low, high] in pin_pairs(pins) {
        let (old, new) = (pins[low].rank.level.min(pins[high].rank.level), levels[low].min(levels[high]));
        // Level 1 needs no support.
        if old > new.max(1) {
            let ends = [pins[low].vertex, pins[high].vertex];
            let queue = |other: u32, ends: [u32; 2]| worklist.extend(ends.map(|vertex| pin_key(other, vertex)));
            graph.for_each_dependent(hyperedge, ends, [new.max(1), old], |half| half.rank.level, queue);
        }
        dedup_if_doubled(worklist);
    }
    worklist.extend(pins.iter().map(|pin| pin_key(hyperedge, pin.vertex)));
}
