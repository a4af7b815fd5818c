//! Upper bounds on the levels after an insertion.
//!
//! Ranks are an order in which the pins could be peeled. While no pin, among the pins of its own rank and
//! higher, has the support for a higher level, no truss can hold more than the levels say. Deleting and
//! lowering keep that true. So only the pins for which a new one makes it false must move up, and then those
//! for which their moving does. That reaches few, since a pin's move concerns only the ranks that it passes.

use super::graph::{Graph, Rank, dedup_if_doubled, pin_pairs};

/// A pin pair to check, as its hyperedge and its vertices in order; or all pin pairs of a hyperedge.
pub(super) type Check = [u32; 3];

/// Returns the check of all pin pairs of a hyperedge. It sorts before those of single pin pairs, whose vertices differ.
pub(super) fn check_all(hyperedge: u32) -> Check {
    [hyperedge, 0, 0]
}

/// Finds the pins of a hyperedge that have the support for a higher level through one of these pin pairs. If there are
/// any, it returns the level that the support allows for each of them, and 0 for the other pins.
pub(super) fn raisable(graph: &Graph, checks: &[Check]) -> Option<Vec<u64>> {
    let hyperedge = checks[0][0];
    let (pins, mut allowed) = (graph.admitted(hyperedge), Vec::new());
    let mut check = |ends: [usize; 2]| {
        let rank = pins[ends[0]].rank.min(pins[ends[1]].rank);
        let lower = ends.into_iter().filter(|&end| pins[end].rank == rank);
        let next = graph.query.only.unwrap_or(rank.level + 1);
        if next <= rank.level || lower.clone().all(|end| allowed.get(end).is_some_and(|&level| level > 0)) {
            return;
        }
        let size = pins.iter().filter(|pin| pin.rank >= rank).count();
        if graph.admits(size) {
            let enough = graph.query.only.map_or(u64::MAX, |level| level.saturating_add(size as u64));
            let level = graph.support(ends.map(|end| pins[end].vertex), rank, enough) + 3 - size as u64;
            if level >= next {
                allowed.resize(pins.len(), 0);
                lower.for_each(|end| allowed[end] = level);
            }
        }
    };
    if checks[0] == check_all(hyperedge) {
        pin_pairs(pins).for_each(check);
    } else {
        let place = |vertex: u32| pins.partition_point(|pin| pin.vertex < vertex);
        checks.iter().for_each(|&[_, one, other]| check([place(one), place(other)]));
    }
    (!allowed.is_empty()).then_some(allowed)
}

/// Queues the pin pairs that gain support when a hyperedge's pins have moved up from these ranks.
pub(super) fn queue_overtaken(graph: &Graph, hyperedge: u32, before: &[Rank], checks: &mut Vec<Check>) {
    let pins = graph.admitted(hyperedge);
    for [low, high] in pin_pairs(pins) {
        let (old, new) = (before[low].min(before[high]), pins[low].rank.min(pins[high].rank));
        if old < new {
            let ends = [pins[low].vertex, pins[high].vertex];
            let queue = |other: u32, [a, b]: [u32; 2]| checks.push([other, a.min(b), a.max(b)]);
            graph.for_each_dependent(hyperedge, ends, [old, new], |half| half.rank, queue);
            dedup_if_doubled(checks);
        }
    }
    checks.push(check_all(hyperedge));
}
