//! What the count needs to know of each event. An event is known by its place in time.

use std::ops::Range;

use hypertide_core::backend::Events;
use hypertide_core::{Lists, NONE};

use crate::parallel::{GRAIN, assemble, ranges};

#[derive(Clone, Debug)]
pub(super) struct Event {
    /// The events within δ of it.
    pub(super) near: Range<u32>,
    /// Its number of vertices.
    pub(super) size: u32,
    /// Its burst, or `NONE` if it is the centre of no triple that counts.
    pub(super) burst: u32,
    /// The sum over its vertices of their events within δ of its burst, up to `u32::MAX`. It is zero without a burst.
    pub(super) reach: u32,
    /// Whether the triples that hold it count. In a count from scratch, this is true of all events.
    pub(super) has_changed: bool,
}

impl Event {
    /// Returns all events, as yet without bursts.
    pub(super) fn all(members: &Lists, input: &Events) -> Vec<Self> {
        within(&input.times, input.delta, |event, near| Self {
            near,
            size: members[event].len() as u32,
            burst: NONE,
            reach: 0,
            has_changed: input.changed.as_ref().is_none_or(|changed| changed[event]),
        })
    }

    /// Returns a total order on bursts, in which those with short streams come first.
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        u64::from(self.reach) << 32 | u64::from(self.burst)
    }
}

/// Calls `make` on the place of each of these ascending times, with the places of those that differ by at most `delta`.
pub(super) fn within<T: Send>(times: &[i64], delta: u64, make: impl Fn(usize, Range<u32>) -> T + Sync) -> Vec<T> {
    let (parts, make) = (ranges(times.len(), 4 * GRAIN), &make);
    assemble(&Vec::from_iter(parts.iter().map(Range::len)), |part| {
        let (first, mut near) = (parts[part].start, 0..0);
        move |nth| {
            let time = times[first + nth];
            let (earliest, latest) = (time.saturating_sub_unsigned(delta), time.saturating_add_unsigned(delta));
            near.start += count_leading(&times[near.start..], |time| time < earliest);
            near.end += count_leading(&times[near.end..], |time| time <= latest);
            make(first + nth, near.start as u32..near.end as u32)
        }
    })
}

/// Returns how many items pass a test, if those come first. It tests four at a time, so that the usual small answer
/// takes no unpredictable branch.
#[inline(always)]
fn count_leading(times: &[i64], passes: impl Fn(i64) -> bool) -> usize {
    let mut count = 0;
    while let Some(&[a, b, c, d]) = times[count..].first_chunk() {
        if !passes(d) {
            return count + usize::from(passes(a)) + usize::from(passes(b)) + usize::from(passes(c));
        }
        count += 4;
    }
    count + times[count..].partition_point(|&time| passes(time))
}
