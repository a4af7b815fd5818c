//! A hypergraph with its repeats and its twins merged, and what each way to peel it would cost.

use hypertide_core::{Error, Lists, NONE, Result};

use crate::kernels::sets::{distinct_sets, occurrences};
use crate::parallel::{copied_lists, inverse, map_indices, order_by, renumbered_lists, total, transpose};

/// Twins are vertices with the same sets. A **class** of them has one trussness in each of those.
pub(super) struct Merged {
    /// The vertices of each distinct set, and the set of each hyperedge slot.
    pub(super) sets: Lists,
    pub(super) set_of: Vec<u32>,
    /// The class of each vertex slot, or `NONE` if it is in no set that is large enough for a truss.
    pub(super) class_of: Vec<u32>,
    /// The classes of each such set, and the sets of each class. Both ascend.
    pub(super) members: Lists,
    pub(super) holders: Lists,
    /// The hyperedges of each set, and the vertices of each class.
    pub(super) repeats: Vec<u32>,
    pub(super) twins: Vec<u32>,
}

impl Merged {
    pub(super) fn new(all: Lists, vertices: usize, min_size: u64) -> Result<Self> {
        let (sets, set_of) = distinct_sets(all);
        let large = copied_lists(sets.len(), |at| if sets[at].len() as u64 >= min_size { &sets[at] } else { &[] });
        let (holders, classes) = distinct_sets(transpose(&large, vertices));
        // Numbered by their first sets, the classes of one group lie close in memory.
        let numbers = inverse(&order_by(holders.len(), sets.len(), |class| holders[class][0]), holders.len());
        let class_of = map_indices(vertices, |slot| numbers.get(classes[slot] as usize).copied().unwrap_or(NONE));
        let members = transpose(&holders, sets.len());
        let members =
            renumbered_lists(members.len(), |at| members[at].len(), |at| members[at].iter().copied(), &numbers);
        let (repeats, twins) = (occurrences(&set_of, sets.len()), occurrences(&class_of, holders.len()));
        let this = Self { holders: transpose(&members, twins.len()), sets, set_of, class_of, members, repeats, twins };
        // No sum Σ m(u,w) · m(v,w) passes the pins in u's hyperedges, times the degree of v.
        let most = |of: &dyn Fn(usize) -> u128| {
            let weighted =
                |sets: &[u32]| sets.iter().map(|&set| u128::from(this.repeats[set as usize]) * of(set as usize)).sum();
            this.holders.iter().map(weighted).max().unwrap_or(0_u128)
        };
        if most(&|set| this.sets[set].len() as u128) * most(&|_| 1) >= 1 << 62 {
            return Err(Error::Overflow("a support may pass 2^62"));
        }
        Ok(this)
    }

    /// Returns, for each class, the sum of some number of each of its sets, but no more than `most`.
    fn sums(&self, of_sets: &[u64], most: usize) -> Vec<u64> {
        let sum = |class: usize| self.holders[class].iter().map(|&set| of_sets[set as usize]).sum::<u64>();
        map_indices(self.holders.len(), |class| sum(class).min(most as u64))
    }

    /// Estimates the nanoseconds of the other peelers: each pin pair walks the shorter of the rows of its vertices.
    pub(super) fn cost_by_pairs(&self) -> u64 {
        let sizes = map_indices(self.sets.len(), |set| self.sets[set].len() as u64);
        let rows = self.sums(&sizes, self.twins.iter().map(|&twins| twins as usize).sum());
        total(self.sets.len(), |set| {
            let mut lengths = Vec::from_iter(
                self.members[set].iter().map(|&class| (rows[class as usize], self.twins[class as usize])),
            );
            lengths.sort_unstable();
            let (mut later, mut steps) = (sizes[set], 0_u64);
            for (length, twins) in lengths.into_iter().map(|(length, twins)| (length, u64::from(twins))) {
                later -= twins;
                steps = steps.saturating_add(length.saturating_mul(twins * later + twins * (twins - 1) / 2));
            }
            steps
        })
    }

    /// Estimates the nanoseconds of peeling by witnesses. A visit reads the sets of a class's neighbours a few times,
    /// and on real data a class of degree d has had about 1.5 √d visits.
    pub(super) fn cost_by_witnesses(&self) -> u64 {
        let degrees =
            |set: usize| self.members[set].iter().map(|&class| self.holders[class as usize].len() as u64).sum();
        let read = self.sums(&map_indices(self.sets.len(), degrees), self.members.items().len());
        total(read.len(), |class| 2_000 + 4 * read[class] * (1 + self.holders[class].len().isqrt() as u64))
    }
}
