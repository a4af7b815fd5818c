//! Each set's neighbours by kind, from which the wedges that it centres follow.

use hypertide_core::NONE;
use hypertide_core::venn::Census;
use hypertide_core::wedges::{Ends, add_across, add_within};

use super::costs::MAX_TABLED;
use super::subsets::Subsets;
use super::sum;
use crate::kernels::sets::Sets;
use crate::memory::prefetch;
use crate::parallel::sync::SharedU64;
use crate::parallel::{GRAIN, map_indices, map_tasks, prefix_sum, ranges};

/// Returns the ends of each trace that lacks the centre's last vertex, with those of its complement.
#[inline]
fn complements(traces: &[Ends]) -> impl Iterator<Item = (Ends, Ends)> {
    traces.iter().copied().zip(traces.iter().copied().rev()).take(traces.len() / 2)
}

/// Adds the wedges that split a centre, from its ends by trace, and returns all its ends.
#[inline]
pub(super) fn add_splits(traces: &[Ends], census: &mut Census) -> Ends {
    complements(traces).fold([0, 0], |all, (low, high)| {
        add_across(&mut census.splits, low, high);
        [all[0] + low[0] + high[0], all[1] + low[1] + high[1]]
    })
}

/// What is happening to an end of wedges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Comes,
    Goes,
    /// It is counted in, and is only looked at.
    Stays,
    /// It is not counted in, and is only looked at.
    Visits,
}

impl Motion {
    /// Counts an end in or out by adding or subtracting `unit`, and returns the word without that end. Each call sees
    /// the calls before it, so each pair of ends is met once, in whatever order threads run.
    #[inline]
    fn apply(self, counts: &SharedU64, unit: u64, shared: bool) -> u64 {
        let step = match self {
            Self::Comes => unit,
            Self::Goes => unit.wrapping_neg(),
            Self::Stays => return counts.get() - unit,
            Self::Visits => return counts.get(),
        };
        let before = counts.add(step, shared);
        before.min(before.wrapping_add(step))
    }
}

#[derive(Debug)]
struct Centre {
    /// The [`Ends`] of all its neighbours: those that reach outside in the low half, and those inside in the high half.
    ends: SharedU64,
    /// Where its table starts, if it has one.
    table: u32,
    size: u32,
}

/// The neighbours of every set. A **trace** is the part of a centre that a neighbour holds, and a tabled centre also
/// counts its neighbours by trace.
///
/// Two ends split the centre if their traces are complements. Just one of two complements lacks the centre's last
/// vertex. That one's mask is the index of their common word, so a centre of k vertices has 2^(k−1) words. That trace
/// has the low 32 bits of the word, and its complement has the high 32 bits.
///
/// A half holds 2x + y, where x neighbours with this trace reach outside the centre and y lie inside it. A neighbour
/// inside is equal to its trace, and sets are distinct, so y is 0 or 1. There are fewer than 2³⁰ sets, so a half never
/// carries into the other.
///
/// One atomic addition thus counts an end into its own half, and returns the other half, which has the ends that split
/// the centre with it. With a word for each trace, two threads that bring complementary ends at once could each miss
/// the other's end, or both see it.
///
/// For the centre {a, b, c}, word `0b01` has the trace {a} low and {b, c} high. With the neighbours {a}, {a, x} and {b,
/// c, y} it holds 2 · 2³² + 3.
#[derive(Debug)]
pub(super) struct Centres {
    centres: Vec<Centre>,
    tables: Vec<SharedU64>,
    /// Tables without a centre, by the size of the set.
    spare: [Vec<u32>; MAX_TABLED + 1],
}

/// Returns the ends that the low half of a table's word counts.
#[inline]
fn unpack(half: u64) -> Ends {
    [(half & 0xFFFF_FFFF) >> 1, half & 1]
}

/// Returns the word of a trace in its table, and the shift of its half.
#[inline]
fn place(trace: usize, size: usize) -> (usize, u32) {
    if trace >> (size - 1) == 0 { (trace, 0) } else { (trace ^ ((1 << size) - 1), 32) }
}

impl Centres {
    /// Returns centres with no neighbours yet, and with tables for the sets that pass `is_tabled`.
    pub(super) fn empty(sets: &Sets, is_tabled: impl Fn(usize) -> bool + Sync) -> Self {
        let words = |set: usize| if is_tabled(set) { 1 << (sets.members.len_of(set as u32) - 1) } else { 0 };
        let mut starts = map_indices(sets.len(), words);
        let tables = map_indices(prefix_sum(&mut starts, 0), |_| SharedU64::default());
        let centres = map_indices(sets.len(), |set| Centre {
            ends: SharedU64::default(),
            table: if is_tabled(set) { starts[set] as u32 } else { NONE },
            size: sets.members.len_of(set as u32) as u32,
        });
        Self { centres, tables, spare: Default::default() }
    }

    /// Returns the centres and their wedges among the tabled sets alone, which are those from `first` on.
    pub(super) fn new(sets: &Sets, first: usize, subsets: &Subsets) -> (Self, Census) {
        let centres = Self::empty(sets, |set| set >= first);
        let fill = |range: std::ops::Range<usize>| {
            let (mut census, mut holders, mut traces) = (Census::default(), Vec::new(), Vec::new());
            for at in range {
                let holder = subsets.tabled[at];
                // First `holders` counts the other sets that hold at least each subset. Inclusion–exclusion then leaves
                // those whose trace is exactly that subset.
                holders.clear();
                holders.extend((0..=holder.full).map(|mask| subsets.cell(holder, mask).degree() - 1));
                for bit in (0..holders.len().ilog2()).map(|place| 1 << place) {
                    for both in holders.chunks_exact_mut(2 * bit) {
                        let (without, with) = both.split_at_mut(bit);
                        without.iter_mut().zip(with).for_each(|(without, with)| *without = without.wrapping_sub(*with));
                    }
                }
                traces.clear();
                traces.push([0, 0]);
                traces.extend((1..=holder.full).map(|mask| {
                    let inside = u64::from(mask != holder.full && subsets.cell(holder, mask).is_exact());
                    [u64::from(holders[mask as usize]) - inside, inside]
                }));
                centres.set_traces((first + at) as u32, &traces, &mut census);
            }
            census
        };
        let census = sum(map_tasks(ranges(subsets.tabled.len(), GRAIN), fill));
        (centres, census)
    }

    #[inline]
    pub(super) fn is_tabled(&self, set: u32) -> bool {
        self.centres[set as usize].table != NONE
    }

    /// Records a set's neighbours from their [`Ends`] by trace, and adds the wedges that it centres.
    #[inline]
    pub(super) fn set_traces(&self, set: u32, traces: &[Ends], census: &mut Census) {
        let table = self.centres[set as usize].table;
        if table != NONE {
            for (word, (low, high)) in self.tables[table as usize..].iter().zip(complements(traces)) {
                word.set((high[0] << 1 | high[1]) << 32 | low[0] << 1 | low[1]);
            }
        }
        self.set_ends(set, add_splits(traces, census), census);
    }

    /// Records a set's neighbours, and adds the wedges that it centres, but not the splits.
    #[inline]
    pub(super) fn set_ends(&self, set: u32, all: Ends, census: &mut Census) {
        self.centres[set as usize].ends.set(all[1] << 32 | all[0]);
        add_within(&mut census.wedges, all);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, centre: u32) {
        prefetch(&self.centres, centre as usize);
    }

    /// Prefetches the first of these centres and their tables, which [`prefetch_after`](Self::prefetch_after) skips.
    #[inline(always)]
    pub(super) fn prefetch_first(&self, centres: &[u32]) {
        centres.iter().take(24).for_each(|&centre| self.prefetch(centre));
        centres
            .iter()
            .take(12)
            .for_each(|&centre| prefetch(&self.tables, self.centres[centre as usize].table as usize));
    }

    /// Prefetches a centre well after index `at`, and the table of a nearer one, which has arrived by now.
    #[inline(always)]
    pub(super) fn prefetch_after(&self, centres: &[u32], at: usize) {
        if let Some(&far) = centres.get(at + 24) {
            self.prefetch(far);
            prefetch(&self.tables, self.centres[centres[at + 12] as usize].table as usize);
        }
    }

    /// Moves one end at a centre, and returns all its other ends.
    #[inline]
    pub(super) fn other_ends(&self, centre: u32, inside: bool, motion: Motion, shared: bool) -> Ends {
        let others = motion.apply(&self.centres[centre as usize].ends, 1 << (32 * u32::from(inside)), shared);
        [others & 0xFFFF_FFFF, others >> 32]
    }

    /// Moves one end in the table of a centre, and returns the ends whose traces complement its own.
    #[inline]
    pub(super) fn complements(&self, centre: u32, trace: usize, inside: bool, motion: Motion, shared: bool) -> Ends {
        let Centre { table, size, .. } = self.centres[centre as usize];
        let (at, shift) = place(trace, size as usize);
        let word = &self.tables[table as usize + at];
        unpack(motion.apply(word, (2 - u64::from(inside)) << shift, shared) >> (32 - shift))
    }

    /// Makes room for a new set, with a table if it is to have one and there is room for that too.
    pub(super) fn insert(&mut self, set: u32, size: usize, tabled: bool) {
        let mut table = if tabled { self.spare[size].pop().unwrap_or(NONE) } else { NONE };
        if tabled && table == NONE && self.tables.len() < 1 << 31 {
            table = self.tables.len() as u32;
            self.tables.resize_with(self.tables.len() + (1 << (size - 1)), SharedU64::default);
        }
        let centre = || Centre { ends: SharedU64::default(), table, size: size as u32 };
        self.centres.resize_with(self.centres.len().max(set as usize + 1), centre);
        self.centres[set as usize] = centre();
    }

    pub(super) fn remove(&mut self, set: u32) {
        let Centre { table, size, .. } = self.centres[set as usize];
        if table != NONE {
            self.spare[size as usize].push(table);
        }
    }
}

#[cfg(all(test, loom))]
mod loom_models {
    use std::sync::Arc;

    use super::*;

    /// Two threads bring ends whose traces split a centre, and just one of them must see the other's end. The model
    /// fails if an end is counted in by a load and a store.
    #[test]
    fn two_ends_that_come_at_once_make_one_wedge() {
        loom::model(|| {
            let mut centres = Centres::empty(&Sets::default(), |_| true);
            centres.insert(0, 3, true);
            let centres = Arc::new(centres);
            let bring = move |trace: usize| {
                [
                    centres.other_ends(0, false, Motion::Comes, true),
                    centres.complements(0, trace, false, Motion::Comes, true),
                ]
            };
            let other = loom::thread::spawn({
                let bring = bring.clone();
                move || bring(0b011)
            });
            let (one, other) = (bring(0b100), other.join().unwrap());
            assert_eq!([0, 1].map(|kind| one[kind][0] + other[kind][0]), [1, 1]);
        });
    }
}
