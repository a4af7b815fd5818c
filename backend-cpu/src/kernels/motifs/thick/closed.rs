//! The closed triples of a centre and two of its thick neighbours, whatever those two share.
//!
//! The traces of the two fix four regions of the Venn diagram. Where many neighbours have the same trace, that is
//! worked out once for each two groups of them, and bit rows only have to compare the outsides. Elsewhere [`Rows`] does
//! it all.

use std::ops::Range;

use hypertide_core::venn::{A, AB, B, Census};
use hypertide_core::{Monitor, Result};

use super::counters::{Counters, Receiver, count_pairs};
use super::ego::{EgoNetwork, Neighbour};
use super::relations::HoldsOutside;
use crate::kernels::motifs::costs::MAX_TABLED;
use crate::kernels::motifs::histograms::inside;
use crate::kernels::motifs::rows::Rows;
use crate::simd::{BitBuffer, Level};

/// Groups pay if they have this many members on average.
const GROUP_SIZE: usize = 8;

/// The neighbours that have one trace, and outsides of one size.
#[derive(Debug)]
struct Group {
    /// The mask of the trace.
    trace: u64,
    outside: usize,
    members: Range<usize>,
}

/// Some of a centre's thick neighbours, by ascending outside size.
#[derive(Debug, Default)]
pub(super) struct Partners {
    sorted: Vec<Neighbour>,
    groups: Vec<Group>,
    keys: Vec<usize>,
    buckets: Vec<usize>,
    // These three hold the partners as `Rows` reads them.
    starts: Vec<usize>,
    outside: Vec<u32>,
    traces: Vec<u64>,
}

impl Partners {
    /// Adds the closed triples of the centre and each two of these neighbours.
    pub(super) fn add_closed(
        &mut self,
        ego: &EgoNetwork,
        partners: &[Neighbour],
        (simd, buffer): (Level, &mut BitBuffer),
        census: &mut Census,
        monitor: &Monitor,
    ) -> Result<()> {
        if partners.len() < 2 {
            return Ok(());
        }
        let sizes = partners.iter().map(|partner| partner.outside as usize + 1).max().unwrap_or(0);
        let by_trace = ego.size <= MAX_TABLED && sizes << ego.size <= 8 * partners.len();
        self.sort(ego, partners, sizes, by_trace);
        if by_trace && self.groups.len() * GROUP_SIZE <= partners.len() {
            let receiver = &mut ByGroups::new(&self.groups, ego.size);
            count_pairs::<HoldsOutside>(ego, &self.sorted, receiver, (simd, buffer), monitor)?;
            (0..).zip(receiver.patterns).for_each(|(pattern, count)| census.add_closed(pattern, count.into()));
            return Ok(());
        }
        let Self { sorted, starts, outside, traces, .. } = self;
        let (size, words, universe) = (ego.size, ego.size.div_ceil(64), ego.vertices.len());
        starts.clear();
        starts.push(0);
        outside.clear();
        traces.clear();
        traces.resize(words * partners.len(), 0);
        for (partner, trace) in sorted.iter().zip(traces.chunks_mut(words)) {
            outside.extend(ego.outside(partner).iter().copied());
            starts.push(outside.len());
            ego.trace(partner).iter().for_each(|&place| trace[place as usize / 64] |= 1 << (place % 64));
        }
        simd.with_bits(partners.len(), Rows { size, starts, outside, universe, traces, buffer, census, monitor })
    }

    /// Sorts the partners by their outside sizes, which are below `sizes`, and then by trace if `by_trace`. It is a
    /// counting sort.
    fn sort(&mut self, ego: &EgoNetwork, partners: &[Neighbour], sizes: usize, by_trace: bool) {
        let shift = if by_trace { ego.size } else { 0 };
        self.keys.clear();
        self.keys.extend(
            partners
                .iter()
                .map(|partner| (partner.outside as usize) << shift | usize::from(partner.mask) & ((1 << shift) - 1)),
        );
        self.buckets.clear();
        self.buckets.resize(sizes << shift, 0);
        self.keys.iter().for_each(|&key| self.buckets[key] += 1);
        self.groups.clear();
        let mut start = 0;
        for (key, bucket) in self.buckets.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            let members = start..start + *bucket;
            (*bucket, start) = (members.start, members.end);
            self.groups.push(Group { trace: (key % (1 << shift)) as u64, outside: key >> shift, members });
        }
        self.sorted.resize(partners.len(), Neighbour::default());
        for (partner, &key) in partners.iter().zip(&self.keys) {
            self.sorted[self.buckets[key]] = *partner;
            self.buckets[key] += 1;
        }
    }
}

/// The pairs of partners by pattern. A is the earlier of the two, so B's outside lies in A's only if they are equal.
struct ByGroups<'a> {
    groups: &'a [Group],
    /// The mask of the whole centre.
    full: u64,
    patterns: [i64; 128],
}

impl<'a> ByGroups<'a> {
    /// Starts as if no two partners met outside the centre.
    fn new(groups: &'a [Group], size: usize) -> Self {
        let (full, mut patterns) = ((1 << size) - 1, [0; 128]);
        for (at, a) in groups.iter().enumerate() {
            for (nth, b) in groups[at..].iter().enumerate() {
                let [a_count, b_count] = [a, b].map(|group| group.members.len() as i64);
                let own = if a.outside > 0 { A } else { 0 } | if b.outside > 0 { B } else { 0 };
                patterns[inside(a.trace, b.trace, full) | usize::from(own)] +=
                    if nth == 0 { a_count * (a_count - 1) / 2 } else { a_count * b_count };
            }
        }
        Self { groups, full, patterns }
    }
}

impl Receiver for ByGroups<'_> {
    fn group(&self, index: usize) -> Option<Range<usize>> {
        self.groups.get(index).map(|group| group.members.clone())
    }

    fn receive(&mut self, group: usize, counters: &Counters, simd: Level) {
        simd.run(
            #[inline(always)]
            || {
                let (a, block) = (&self.groups[group], &counters.block);
                let first = self.groups.partition_point(|b| b.members.end <= block.start).max(group);
                for b in self.groups[first..].iter().take_while(|b| b.members.start < block.end) {
                    let ([some, all], inside) = (counters.sum(&b.members), inside(a.trace, b.trace, self.full));
                    let holding = if a.outside == b.outside { AB } else { AB | B };
                    self.patterns[inside | usize::from(A | B)] -= some as i64;
                    self.patterns[inside | usize::from(A | B | AB)] += (some - all) as i64;
                    self.patterns[inside | usize::from(holding)] += all as i64;
                }
            },
        );
    }
}
