//! Covering the steps of s-walks by cliques, for s ≥ 2.
//!
//! The vertices that lie in the same s hyperedges are a clique, and every step is in such a clique. Listing those takes
//! C(d, s) entries for a vertex of degree d, however many neighbours it has. That suits the **light** vertices. A
//! **heavy** one instead counts what it shares with each vertex that it meets, and lists its steps as cliques of two.
//!
//! Repeats of a hyperedge are one set with a weight. Vertices with the same sets are **twins**, and one stands for all.

use hypertide_core::NONE;
use hypertide_cpu::toolkit::{Pool, copied_lists, distinct_sets, map_indices, occurrences, total, transpose, zeros};

use crate::{Lists, Monitor, Result};

pub(super) type Take<'a> = dyn Fn(Lists) -> Result<()> + Sync + 'a;

/// A hypergraph without repeats and twins. Its vertices are classes of twins.
struct Reduced {
    s: u64,
    members: Lists,
    holders: Lists,
    weights: Vec<u32>,
    /// The slots in each class.
    twins: Lists,
    is_light: Vec<bool>,
}

/// Returns, for each number below `len`, the places that have it.
fn places_of(numbers: &[u32], len: usize) -> Lists {
    transpose(&numbers.iter().map(|&number| (number != NONE).then_some(number)).collect(), len)
}

/// Hands all cliques to `take`, a task's at a time.
pub(super) fn find(all: Lists, vertices: usize, s: u32, monitor: &Monitor, take: &Take<'_>) -> Result<()> {
    // A set with s repeats is a clique by itself, and adds nothing to any pair outside it.
    let (sets, numbers) = distinct_sets(all);
    let weights = occurrences(&numbers, sets.len());
    let with = |is_whole: bool| {
        let is_kept = |at: usize| (weights[at] >= s) == is_whole && sets[at].len() >= 2;
        copied_lists(sets.len(), |at| if is_kept(at) { &sets[at] } else { &[] })
    };
    take(with(true))?;
    let (holders, classes) = distinct_sets(transpose(&with(false), vertices));
    let (members, twins) = (transpose(&holders, sets.len()), places_of(&classes, holders.len()));
    let mut reduced = Reduced { s: s.into(), members, holders, weights, twins, is_light: Vec::new() };
    reduced.is_light = map_indices(reduced.holders.len(), |class| reduced.choices(class) <= reduced.met(class) / 4);

    // The tasks are the classes, and then the sets.
    let classes = reduced.holders.len();
    let cost = |at: usize| match at.checked_sub(classes) {
        None => 20 + if reduced.is_light[at] { 0 } else { 4 * reduced.met(at) },
        Some(set) => {
            20 + reduced
                .light(set)
                .map(|class| 40 * reduced.choices(class) / reduced.holders[class].len() as u64)
                .sum::<u64>()
        }
    };
    monitor.begin(total(classes + sets.len(), cost));
    let task = |shared: &mut Vec<u32>, part: std::ops::Range<usize>| {
        let mut cliques = Lists::default();
        zeros(shared, classes);
        for at in part {
            match at.checked_sub(classes) {
                None => reduced.of_class(at, shared, &mut cliques),
                Some(set) => reduced.of_set(set, &mut cliques),
            }
        }
        take(distinct_sets(cliques).0)
    };
    Pool::default().run(classes + sets.len(), cost, monitor, task).map(drop)
}

/// A class among those that share some sets, and how many of its own sets lie at or before the last of those.
#[derive(Clone, Copy)]
struct Candidate {
    class: u32,
    passed: u32,
}

impl Reduced {
    /// Returns the number of ways to choose up to s of a class's sets, or a number too high to list.
    fn choices(&self, class: usize) -> u64 {
        let (degree, most) = (self.holders[class].len() as u64, u64::from(u32::MAX));
        let (mut sum, mut ways) = (0, 1);
        for chosen in 0..self.s.min(degree) {
            ways = ways * (degree - chosen) / (chosen + 1);
            sum += ways;
            if sum > most {
                return u64::MAX;
            }
        }
        sum
    }

    /// Returns the sum of the sizes of a class's sets.
    fn met(&self, class: usize) -> u64 {
        self.holders[class].iter().map(|&set| self.members[set as usize].len() as u64).sum()
    }

    fn light(&self, set: usize) -> impl Iterator<Item = usize> {
        self.members[set].iter().map(|&class| class as usize).filter(|&class| self.is_light[class])
    }

    fn push(&self, classes: impl IntoIterator<Item = u32>, cliques: &mut Lists) {
        cliques.push(classes.into_iter().flat_map(|class| self.twins[class as usize].iter().copied()));
    }

    /// Adds the clique of a class's twins and, if it is heavy, its steps to light classes and to later heavy ones.
    fn of_class(&self, class: usize, shared: &mut [u32], cliques: &mut Lists) {
        let sets = || self.holders[class].iter().map(|&set| (&self.members[set as usize], self.weights[set as usize]));
        if sets().map(|(_, weight)| u64::from(weight)).sum::<u64>() < self.s {
            return;
        }
        if self.twins[class].len() >= 2 {
            self.push([class as u32], cliques);
        }
        if self.is_light[class] {
            return;
        }
        sets().for_each(|(members, weight)| members.iter().for_each(|&other| shared[other as usize] += weight));
        for &other in sets().flat_map(|(members, _)| members) {
            let is_step = u64::from(std::mem::take(&mut shared[other as usize])) >= self.s;
            if is_step && (other as usize > class || self.is_light[other as usize]) {
                self.push([class as u32, other], cliques);
            }
        }
    }

    /// Adds the cliques of light classes whose first shared set is this one.
    fn of_set(&self, set: usize, cliques: &mut Lists) {
        let passed = |class: usize| self.holders[class].partition_point(|&other| other as usize <= set) as u32;
        let candidates =
            Vec::from_iter(self.light(set).map(|class| Candidate { class: class as u32, passed: passed(class) }));
        if candidates.len() >= 2 {
            self.extend(&candidates, self.weights[set].into(), cliques);
        }
    }

    /// Takes classes that share sets of this `weight`, and splits them by the next set that they share, as Eclat does.
    /// The recursion is under 32 deep, since a light class has under 2³² choices.
    fn extend(&self, candidates: &[Candidate], weight: u64, cliques: &mut Lists) {
        if weight >= self.s {
            return self.push(candidates.iter().map(|candidate| candidate.class), cliques);
        }
        let mut by_set = Vec::new();
        for &Candidate { class, passed } in candidates {
            let later = self.holders[class as usize].iter().zip(1..).skip(passed as usize);
            by_set.extend(later.map(|(&set, passed)| (set, Candidate { class, passed })));
        }
        by_set.sort_unstable_by_key(|&(set, candidate)| u64::from(set) << 32 | u64::from(candidate.class));
        for sharing in by_set.chunk_by(|one, other| one.0 == other.0).filter(|sharing| sharing.len() >= 2) {
            let weight = weight + u64::from(self.weights[sharing[0].0 as usize]);
            self.extend(&Vec::from_iter(sharing.iter().map(|&(_, candidate)| candidate)), weight, cliques);
            // With a set that they all hold, each later choice gives a clique that is at least as large as without it.
            if sharing.len() == candidates.len() {
                break;
            }
        }
    }
}
