//! Local clustering, by bit masks over the vertices of one set.
//!
//! Each two distinct sets that meet are scored once, at the larger: the **anchor** a. Each set b that meets a has a
//! trace, which is the mask of a's vertices that it holds. The union of the traces of a vertex's sets is then the mask
//! of its neighbours in a, so no table of vertex pairs is needed. For a vertex y of b − a, that mask without b's trace
//! tells both whether y has a neighbour in a − b, and which vertices of a − b it is a neighbour of.
//!
//! An anchor of over 64 vertices is taken in blocks of 64.

use hypertide_cpu::toolkit::{
    Pool, copied_lists, distinct_sets, magnitude, map_indices, occurrences, order_by, total, transpose, zeros,
};

use super::{UNIT, fixed};
use crate::{Cpu, Lists, Monitor, Result};

/// The distinct sets, roughly by descending size.
struct Sets {
    members: Lists,
    holders: Lists,
    /// How many hyperedges have each set, and how many pairs of hyperedges hold each vertex.
    repeats: Vec<f64>,
    pairs: Vec<f64>,
}

/// What is known so far of one neighbour b of the anchor a.
#[derive(Clone, Copy, Default)]
struct Neighbour {
    /// The trace on the current block.
    trace: u64,
    /// The size of a ∩ b, and the number of vertices in a △ b with a neighbour on the other side.
    shared: u32,
    reached: u32,
}

/// One thread's memory. All but the scores and the sums is zero or empty between anchors.
#[derive(Default)]
struct Scratch {
    neighbours: Vec<Neighbour>,
    /// The sets that meet the current block, and those after the anchor that meet any block.
    met: Vec<u32>,
    later: Vec<u32>,
    /// For each vertex outside the anchor, its neighbours in the current block.
    near: Vec<u64>,
    /// For each pin, whether it has been counted as reached in an earlier block.
    is_reached: Vec<bool>,
    /// The extra overlap of each later set with the anchor, times its repeats.
    scores: Vec<f64>,
    /// The coefficient of each vertex so far, in fixed point.
    sums: Vec<u64>,
}

/// Returns the coefficient of each vertex slot.
pub(super) fn coefficients(all: Lists, vertices: usize, cpu: Cpu, monitor: &Monitor) -> Result<Vec<f64>> {
    let (sets, pool) = (Sets::new(all, vertices), Pool::default());
    let cost = |a: usize| {
        let visits: u64 = sets.members[a].iter().map(|&x| 20 * sets.holders[x as usize].len() as u64).sum();
        20 + visits * (1 + sets.members[a].len() as u64 / 256)
    };
    monitor.begin(total(sets.members.len(), cost));
    pool.run(sets.members.len(), cost, monitor, |scratch: &mut Scratch, anchors| {
        zeros(&mut scratch.neighbours, sets.members.len());
        zeros(&mut scratch.near, vertices);
        zeros(&mut scratch.is_reached, sets.members.items().len());
        zeros(&mut scratch.scores, sets.members.len());
        zeros(&mut scratch.sums, vertices);
        cpu.vectorised(
            #[inline(always)]
            || {
                for a in anchors {
                    if sets.members[a].len() <= 64 {
                        scratch.add::<false>(&sets, a as u32);
                    } else {
                        scratch.add::<true>(&sets, a as u32);
                    }
                }
            },
        );
        Ok(())
    })?;
    let parts = pool.into_values();
    let sum = |vertex: usize| parts.iter().filter_map(|part| part.sums.get(vertex)).sum::<u64>();
    Ok(map_indices(vertices, |vertex| (sum(vertex) as f64 / UNIT).min(1.0)))
}

impl Sets {
    fn new(all: Lists, vertices: usize) -> Self {
        let mut degrees = vec![0.0; vertices];
        all.items().iter().for_each(|&vertex| degrees[vertex as usize] += 1.0);
        let (distinct, numbers) = distinct_sets(all);
        let repeats = occurrences(&numbers, distinct.len());
        let order = order_by(distinct.len(), 1024, |at| 1023 - magnitude(distinct[at].len() as u64));
        let members = copied_lists(order.len(), |at| &distinct[order[at] as usize]);
        Self {
            holders: transpose(&members, vertices),
            members,
            repeats: order.iter().map(|&at| repeats[at as usize].into()).collect(),
            pairs: degrees.into_iter().map(|degree: f64| (degree * (degree - 1.0) / 2.0).max(1.0)).collect(),
        }
    }

    #[inline(always)]
    fn pins(&self, set: u32) -> std::ops::Range<usize> {
        self.members.offsets()[set as usize]..self.members.offsets()[set as usize + 1]
    }
}

impl Scratch {
    /// Adds the overlaps of an anchor with the sets after it. A `WIDE` one has several blocks.
    #[inline(always)]
    fn add<const WIDE: bool>(&mut self, sets: &Sets, a: u32) {
        let anchor = &sets.members[a as usize];
        let later = |x: u32| &sets.holders[x as usize][sets.holders[x as usize].partition_point(|&b| b <= a)..];
        for &b in anchor.iter().flat_map(|&x| later(x)) {
            let shared = &mut self.neighbours[b as usize].shared;
            self.later.extend((*shared == 0).then_some(b));
            *shared += 1;
        }
        // An anchor of one vertex lies in all that it meets, so a − b is empty.
        let can_reach = anchor.len() > 1 && !self.later.is_empty();
        for block in anchor.chunks(64).filter(|_| can_reach) {
            self.mark_block(sets, anchor, block);
            self.reach::<WIDE>(sets);
            if self.met.len() > self.near.len() / 32 {
                self.near.fill(0);
            } else {
                self.met.iter().flat_map(|&b| &sets.members[b as usize]).for_each(|&y| self.near[y as usize] = 0);
            }
            self.met.drain(..).for_each(|b| self.neighbours[b as usize].trace = 0);
        }
        for &b in &self.later {
            let Neighbour { shared, reached, .. } = self.neighbours[b as usize];
            let differing = anchor.len() + sets.pins(b).len() - 2 * shared as usize;
            self.scores[b as usize] = sets.repeats[b as usize] * f64::from(reached) / differing as f64;
            if WIDE {
                self.is_reached[sets.pins(b)].fill(false);
            }
        }
        for &x in anchor {
            let scores: f64 = later(x).iter().map(|&b| self.scores[b as usize]).sum();
            self.sums[x as usize] += fixed(sets.repeats[a as usize] * scores / sets.pairs[x as usize]);
        }
        self.later.drain(..).for_each(|b| self.neighbours[b as usize] = Neighbour::default());
    }

    /// Fills the traces on one block of the anchor, and the neighbours of each vertex there.
    #[inline(always)]
    fn mark_block(&mut self, sets: &Sets, anchor: &[u32], block: &[u32]) {
        for (place, &x) in block.iter().enumerate() {
            for &b in &sets.holders[x as usize] {
                let trace = &mut self.neighbours[b as usize].trace;
                self.met.extend((*trace == 0).then_some(b));
                *trace |= 1 << place;
            }
        }
        for &b in &self.met {
            let trace = self.neighbours[b as usize].trace;
            sets.members[b as usize].iter().for_each(|&y| self.near[y as usize] |= trace);
        }
        anchor.iter().for_each(|&x| self.near[x as usize] = 0);
    }

    /// Counts, for each later set, the vertices that the current block reaches and those that are reached in it.
    #[inline(always)]
    fn reach<const WIDE: bool>(&mut self, sets: &Sets) {
        for &b in &self.later {
            let (neighbour, mut in_anchor) = (&mut self.neighbours[b as usize], 0);
            for (pin, &y) in sets.pins(b).zip(&sets.members[b as usize]) {
                let across = self.near[y as usize] & !neighbour.trace;
                in_anchor |= across;
                neighbour.reached += u32::from((across != 0) & !(WIDE && self.is_reached[pin]));
                if WIDE {
                    self.is_reached[pin] |= across != 0;
                }
            }
            neighbour.reached += in_anchor.count_ones();
        }
    }
}
