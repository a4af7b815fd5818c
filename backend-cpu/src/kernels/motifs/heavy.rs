//! The heavy traces on the centres that have no table, so that a candidate need not search for the ends that split
//! them.

use hypertide_core::wedges::Ends;
use hypertide_core::{Monitor, Result};

use super::anchor::Counter;
use super::neighbours::{Anchor, NARROW, Neighbours};
use crate::parallel::Pool;

/// The mask of a trace, and its [`Ends`] in 32 bits each.
type Entry = (u64, [u32; 2]);

/// A trace is **heavy** if it has at least half of its centre. Few are, and of two that split the centre, one is.
#[derive(Debug, Default)]
pub(super) struct HeavyTraces {
    /// For each set, the ends with each heavy trace, by ascending mask. It is `None` where they were not recorded.
    traces: Vec<Option<Box<[Entry]>>>,
}

impl HeavyTraces {
    /// Records them for each narrow centre without a table. They hold until the sets change.
    pub(super) fn new(counter: &Counter, monitor: &Monitor) -> Result<Self> {
        let sets = &counter.sets;
        let is_wanted = |set: u32| !counter.centres.is_tabled(set) && sets.members.len_of(set) <= NARROW;
        let record = |neighbours: &mut Neighbours, set: usize, all: &mut Vec<_>| {
            let anchor = Anchor { set: set as u32, members: &sets.members[set as u32] };
            all.push(is_wanted(anchor.set).then(|| {
                neighbours.gather(sets, anchor);
                let is_heavy = |trace: u64| 2 * trace.count_ones() as usize >= anchor.members.len();
                let ends =
                    neighbours.marks.iter().zip(&neighbours.outside_sizes).filter(|&(&trace, _)| is_heavy(trace));
                let mut ends = Vec::from_iter(ends.map(|(&trace, &outside)| (trace, outside == 0)));
                ends.sort_unstable();
                let of_kind = |same: &[(u64, bool)], inside| same.iter().filter(|end| end.1 == inside).count() as u32;
                let together = ends.chunk_by(|a, b| a.0 == b.0);
                together.map(|same| (same[0].0, [of_kind(same, false), of_kind(same, true)])).collect()
            }));
            Ok(())
        };
        let cost = |set: usize| if is_wanted(set as u32) { 4 * sets.reach(&sets.members[set as u32]) } else { 5 };
        Ok(Self { traces: Pool::default().accumulate(sets.len(), cost, monitor, record)?.concat() })
    }

    /// Returns the ends whose trace on a centre with these members is just `part`, if that is known here.
    #[inline]
    pub(super) fn ends(&self, centre: u32, members: &[u32], part: &[u32]) -> Option<Ends> {
        let traces = self.traces.get(centre as usize)?.as_ref().filter(|_| 2 * part.len() >= members.len())?;
        let (mut trace, mut found) = (0, 0);
        for (place, vertex) in members.iter().enumerate() {
            let is_in_part = part.get(found) == Some(vertex);
            (trace, found) = (trace | u64::from(is_in_part) << place, found + usize::from(is_in_part));
        }
        Some(traces.binary_search_by_key(&trace, |entry| entry.0).map_or([0, 0], |at| traces[at].1.map(u64::from)))
    }
}
