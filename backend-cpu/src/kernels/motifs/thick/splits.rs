//! The neighbours that **split** a centre: two whose traces are disjoint and together the whole centre.

use hypertide_core::wedges::{Ends, add_across, one_end};

use rustc_hash::FxHashMap;

use super::ego::{EgoNetwork, Neighbour};
use crate::kernels::motifs::costs::MAX_TABLED;

/// For each neighbour, those whose trace is the complement of its own.
#[derive(Debug, Default)]
pub(super) struct Splits {
    /// The complements of the thin neighbours at each place.
    pub(super) of_thin: Vec<Ends>,
    /// The complements of each thick neighbour of a larger centre.
    of_thick: Vec<Ends>,
    /// For a centre of up to `MAX_TABLED` vertices, its neighbours by the masks of their traces.
    pub(super) by_trace: Vec<Ends>,
}

impl Splits {
    #[inline(always)]
    pub(super) fn find(&mut self, ego: &EgoNetwork) {
        self.of_thin.clear();
        self.of_thick.clear();
        if ego.size > MAX_TABLED {
            return self.find_in_large(ego);
        }
        let (by_trace, full) = (&mut self.by_trace, (1 << ego.size) - 1);
        by_trace.clear();
        by_trace.resize(full + 1, [0, 0]);
        (0..ego.size).for_each(|place| by_trace[1 << place] = ego.thin_ends(place));
        ego.neighbours.iter().for_each(|one| by_trace[usize::from(one.mask)][usize::from(one.outside == 0)] += 1);
        self.of_thin.extend((0..ego.size).map(|place| by_trace[full ^ 1 << place]));
    }

    /// Finds the splits of a centre that has no table. Of two traces that split the centre, one is **heavy**: more than
    /// half of it, or the half with the first place. Few are, so those are filed under their complements, and the
    /// others are looked up.
    fn find_in_large(&mut self, ego: &EgoNetwork) {
        self.of_thin.resize(ego.size, [0, 0]);
        self.of_thick.resize(ego.neighbours.len(), [0, 0]);
        let is_heavy = |one: &Neighbour| (2 * one.shared as usize, ego.trace(one)[0] == 0) > (ego.size, false);
        let mut heavy = FxHashMap::<Vec<u32>, (Vec<usize>, [Ends; 2])>::default();
        let mut is_wanted = vec![false; ego.size + 1];
        for (at, neighbour) in ego.neighbours.iter().enumerate().filter(|(_, one)| is_heavy(one)) {
            let mut held = ego.trace(neighbour).iter().peekable();
            let rest = Vec::from_iter((0..ego.size as u32).filter(|place| held.next_if_eq(&place).is_none()));
            is_wanted[rest.len()] = true;
            let (members, [ends, _]) = heavy.entry(rest).or_default();
            members.push(at);
            ends[usize::from(neighbour.outside == 0)] += 1;
        }
        for (at, neighbour) in ego.neighbours.iter().enumerate().filter(|(_, one)| is_wanted[one.shared as usize]) {
            if let Some((_, [ends, light])) = heavy.get_mut(ego.trace(neighbour)) {
                self.of_thick[at] = *ends;
                light[usize::from(neighbour.outside == 0)] += 1;
            }
        }
        for (rest, (members, [ends, mut light])) in heavy {
            if let [place] = rest[..] {
                (self.of_thin[place as usize], light) = (ends, ego.thin_ends(place as usize));
            }
            members.into_iter().for_each(|at| self.of_thick[at] = light);
        }
    }

    /// Returns the complements of the thick neighbour at this position.
    #[inline(always)]
    pub(super) fn of_thick(&self, ego: &EgoNetwork, at: usize) -> Ends {
        match ego.size {
            ..=MAX_TABLED => self.by_trace[(self.by_trace.len() - 1) ^ usize::from(ego.neighbours[at].mask)],
            _ => self.of_thick[at],
        }
    }

    /// Returns the wedges whose ends split the centre, by how many of the ends lie inside it.
    pub(super) fn wedges(&self, ego: &EgoNetwork) -> [i128; 3] {
        let mut twice = [0; 3];
        if ego.size <= MAX_TABLED {
            let pairs = self.by_trace.iter().zip(self.by_trace.iter().rev());
            pairs.for_each(|(&one, &other)| add_across(&mut twice, one, other));
        } else {
            (0..ego.size).for_each(|place| add_across(&mut twice, ego.thin_ends(place), self.of_thin[place]));
            for (neighbour, &others) in ego.neighbours.iter().zip(&self.of_thick) {
                add_across(&mut twice, one_end(neighbour.outside == 0), others);
            }
        }
        twice.map(|count| count / 2)
    }
}
