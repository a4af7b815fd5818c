//! Grouping the repeats of a set that are close in time, so that they share one stream.
//!
//! The counts are right however the repeats are grouped. Only the speed depends on it.

use std::hash::BuildHasher;

use hypertide_core::Lists;
use rustc_hash::FxBuildHasher;

use super::events::Event;
use crate::memory::prefetch;
use crate::parallel::map_indices;

/// Occurrences of one set that are centres together. Either all have changed, or none has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Burst {
    pub(super) first: u32,
    pub(super) last: u32,
}

/// A cell in the table of recent bursts. It is free again once the spans of new events start at `span_end` or later.
#[derive(Clone, Copy, Debug, Default)]
struct Recent {
    hash: u32,
    burst: u32,
    span_end: u32,
}

/// Gives a burst to each event that may be a centre, and returns the bursts in order of their first events. An event
/// joins the latest burst of its set if their spans overlap, and the burst then lasts at most `longest`.
///
/// The table has open addressing. Unlike a hash map it forgets old bursts at no cost, and so stays in the cache.
pub(super) fn find_bursts(
    events: &mut [Event],
    members: &Lists,
    times: &[i64],
    longest: u64,
    is_centre: impl Fn(usize) -> bool,
) -> Vec<Burst> {
    // The lowest bit keeps the events that have changed apart from the others.
    let hash = |at: usize| FxBuildHasher.hash_one(&members[at]) as u32 & !1 | u32::from(events[at].has_changed);
    let hashes = map_indices(events.len(), hash);
    // The last events of the bursts in the table are all near one event, so at least half of its cells are free.
    let most = events.iter().map(|event| event.near.len()).max().unwrap_or(0);
    let (mut table, mut bursts) =
        (vec![Recent::default(); (2 * most).next_power_of_two().max(1024)], Vec::<Burst>::new());
    let mask = table.len() - 1;
    let home = |hash: u32| (hash as usize >> 1) & mask;
    for (at, (event, &hash)) in events.iter_mut().zip(&hashes).enumerate() {
        if event.size == 0 || !is_centre(at) {
            continue;
        }
        prefetch(&table, home(hashes[(at + 8).min(hashes.len() - 1)]));
        let is_free = |cell: Recent| cell.span_end <= event.near.start;
        let is_same =
            |cell: Recent| cell.hash == hash && members[bursts[cell.burst as usize].last as usize] == members[at];
        let mut place = home(hash);
        while !is_free(table[place]) && !is_same(table[place]) {
            place = (place + 1) & mask;
        }
        let cell = table[place];
        let has_room = |burst: Burst| times[at].abs_diff(times[burst.first as usize]) <= longest;
        if !is_free(cell) && has_room(bursts[cell.burst as usize]) {
            (event.burst, bursts[cell.burst as usize].last) = (cell.burst, at as u32);
        } else {
            event.burst = bursts.len() as u32;
            bursts.push(Burst { first: at as u32, last: at as u32 });
        }
        table[place] = Recent { hash, burst: event.burst, span_end: event.near.end };
    }
    bursts
}

/// Returns which events share a vertex with a changed one within δ. No other event is the centre of a triple that
/// counts.
pub(super) fn meeting_a_change(events: &[Event], holders: &Lists) -> Vec<bool> {
    let mut meeting = vec![false; events.len()];
    for holders in holders.iter() {
        let mut next = 0;
        for change in holders.iter().map(|&event| &events[event as usize]).filter(|event| event.has_changed) {
            while let Some(&event) = holders.get(next).filter(|&&event| event < change.near.end) {
                meeting[event as usize] |= event >= change.near.start;
                next += 1;
            }
        }
    }
    meeting
}
