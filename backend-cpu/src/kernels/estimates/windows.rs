//! What lies within δ of each event, and what that means for the cost of the exact temporal count.

use std::ops::Range;

use hypertide_core::Lists;
use hypertide_core::backend::Events;

use crate::kernels::sets::Distinct;

/// The nanoseconds that the exact count spends on each event, whatever it meets.
const PER_EVENT: f64 = 200.0;

/// The nanoseconds that it spends on each pin at which a set meets an event within δ.
const PER_PIN: f64 = 75.0;

/// Returns the events within δ of this one.
pub(super) fn window(events: &Events, event: u32) -> Range<u32> {
    let time = events.times[event as usize];
    let start = events.times.partition_point(|&other| other < time.saturating_sub_unsigned(events.delta));
    let end = events.times.partition_point(|&other| other <= time.saturating_add_unsigned(events.delta));
    start as u32..end as u32
}

/// Returns the reach of each event: the pins that other events within δ have at its vertices.
pub(super) fn reaches(members: &Lists, vertices: usize, events: &Events) -> Vec<u64> {
    let (times, mut degrees, mut window) = (&events.times, vec![0_u32; vertices], 0..0);
    let reach = |(set, &time): (&[u32], &i64)| {
        while times.get(window.end).is_some_and(|&other| other <= time.saturating_add_unsigned(events.delta)) {
            members[window.end].iter().for_each(|&vertex| degrees[vertex as usize] += 1);
            window.end += 1;
        }
        while times[window.start] < time.saturating_sub_unsigned(events.delta) {
            members[window.start].iter().for_each(|&vertex| degrees[vertex as usize] -= 1);
            window.start += 1;
        }
        set.iter().map(|&vertex| u64::from(degrees[vertex as usize] - 1)).sum()
    };
    members.iter().zip(times).map(reach).collect()
}

/// Returns an upper bound on [`cost`].
pub(super) fn cost_without_repeats(reaches: &[u64]) -> f64 {
    reaches.iter().map(|&reach| PER_EVENT + PER_PIN * reach as f64).sum()
}

/// Returns a guess at the nanoseconds that the exact count takes on one thread. The repeats of a set share one sweep,
/// so each pays only for the part of its window that the previous one did not cover.
pub(super) fn cost(reaches: &[u64], distinct: &Distinct, events: &Events) -> f64 {
    let (set_of, mut latest) = (distinct.numbered(&distinct.firsts), vec![None; distinct.firsts.len()]);
    let width = 2.0 * events.delta as f64 + 1.0;
    let cost = |((&reach, set), &time): ((&u64, u32), &i64)| {
        let previous = latest.get_mut(set as usize).and_then(|latest| latest.replace(time));
        let new = previous.map_or(1.0, |previous| (time.abs_diff(previous) as f64 / width).min(1.0));
        PER_EVENT + PER_PIN * new * reach as f64
    };
    reaches.iter().zip(set_of).zip(&events.times).map(cost).sum()
}
