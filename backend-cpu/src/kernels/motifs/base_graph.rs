//! The weighted triangles in the graph of one base.

use std::ops::Range;

use hypertide_core::{Monitor, Result};

use super::solve::Moments;
use crate::memory::{ThinMarks, prefetch, zeros};
use crate::parallel::{Pool, assemble, group, magnitude, map_indices, sort_by_key};

/// A pass prefetches this many links ahead.
const AHEAD: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) id: u32,
    /// How many sets hold it, which stands in for its number of links.
    pub(super) degree: u32,
    /// Whether it adds an odd number of vertices to the base.
    pub(super) odd: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    ends: [u32; 2],
    /// Twice the degree of the union of the ends, plus 1 if that union is itself a set.
    weight: u32,
}

impl Link {
    #[inline]
    pub(super) fn new(ends: [u32; 2], degree: u32, exact: bool) -> Self {
        Self { ends, weight: degree << 1 | u32::from(exact) }
    }
}

/// A link as one of its ends has it.
#[derive(Clone, Copy, Debug, Default)]
struct HalfLink {
    other: u32,
    weight: u32,
}

/// A link as its higher end has it.
#[derive(Clone, Copy, Debug, Default)]
struct Down {
    /// Twice the link's weight, plus 1 if the lower end is odd.
    weight: u32,
    /// Where the lower end's half-links start, and how many of them lead higher than this one. Until that is known,
    /// `start` is the lower end itself.
    start: u32,
    higher: u32,
}

/// Nodes are ranked from the highest degree down. A triangle is found at its middle node, among the few
/// links that lead up from its lowest.
#[derive(Default)]
pub(super) struct BaseGraph {
    /// Each node's rank, by id. Only the current graph's entries mean anything.
    ranks: ThinMarks<u32>,
    nodes: Vec<Node>,
    /// The half-links up from each node, highest first.
    up: Vec<HalfLink>,
    up_starts: Vec<u32>,
    /// The links down from each node.
    down: Vec<Down>,
    down_starts: Vec<u32>,
    filled: Vec<u32>,
    marks: Pool<Vec<Mark>>,
}

/// The link from the middle node up to some node; zero if there is none.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    /// The degree, negative for an odd node.
    signed: i32,
    exact: u32,
}

impl BaseGraph {
    pub(super) fn add_triangles(
        &mut self,
        nodes: &[&[Node]],
        links: &[&[Link]],
        ids: usize,
        moments: &mut Moments,
        monitor: &Monitor,
    ) -> Result<()> {
        /// Fewer links than this are left to one thread.
        const GRAIN: usize = 1 << 15;
        let link_count = links.iter().map(|links| links.len()).sum();
        if link_count < 3 {
            return Ok(());
        }
        self.rank(nodes, ids);
        if link_count < 4 * GRAIN || rayon::current_num_threads() == 1 {
            self.connect(links, link_count);
        } else {
            self.connect_in_tasks(links);
        }
        let count = |marks: &mut Vec<Mark>, middles| Ok(self.count(marks, middles));
        let mut add = |sums: [i128; 4]| {
            // A triangle stands for 6 orders of its nodes, or for 2 once one or two of its links are singled out.
            (0..4).for_each(|flags| moments.triangles[flags] += [6, 2, 2, 6][flags] * sums[flags]);
        };
        if link_count < GRAIN {
            return self.marks.with(|marks| count(marks, 0..self.nodes.len())).map(add);
        }
        let cost = |middle: usize| 2 + 40 * u64::from(self.down_starts[middle + 1] - self.down_starts[middle]);
        self.marks.run(self.nodes.len(), cost, &monitor.clone(), count)?.into_iter().for_each(&mut add);
        Ok(())
    }

    fn rank(&mut self, nodes: &[&[Node]], ids: usize) {
        self.nodes.clear();
        nodes.iter().for_each(|nodes| self.nodes.extend_from_slice(nodes));
        // Any order gives the same sums, and in a small graph about as quickly.
        if self.nodes.len() > 48 {
            sort_by_key(&mut self.nodes, 256, |node| 255 - magnitude(node.degree.into()));
        }
        self.ranks.reset(ids, self.nodes.len());
        self.nodes.iter().zip(0..).for_each(|(node, rank)| self.ranks[node.id] = rank);
    }

    fn connect(&mut self, links: &[&[Link]], link_count: usize) {
        let Self { ranks, nodes, up, up_starts, down, down_starts, filled, .. } = self;
        let ends = |link: &Link| {
            let [a, b] = link.ends.map(|id| ranks[id] as usize);
            (a.min(b), a.max(b))
        };
        for starts in [&mut *up_starts, down_starts] {
            starts.clear();
            starts.resize(nodes.len() + 2, 0);
        }
        for (high, low) in links.iter().copied().flatten().map(ends) {
            down_starts[high + 2] += 1;
            up_starts[low + 1] += 1;
        }
        for at in 1..nodes.len() + 2 {
            down_starts[at] += down_starts[at - 1];
            up_starts[at] += up_starts[at - 1];
        }
        zeros(down, link_count);
        zeros(up, link_count);
        for link in links.iter().copied().flatten() {
            let (high, low) = ends(link);
            let weight = link.weight << 1 | u32::from(nodes[low].odd);
            down[down_starts[high + 1] as usize] = Down { weight, start: low as u32, higher: 0 };
            down_starts[high + 1] += 1;
        }
        filled.clear();
        filled.extend_from_slice(up_starts);
        for (high, ends) in down_starts[..=nodes.len()].windows(2).enumerate() {
            for at in ends[0] as usize..ends[1] as usize {
                if at + AHEAD < link_count {
                    prefetch(up, filled[down[at + AHEAD].start as usize] as usize);
                }
                let (low, weight) = (down[at].start as usize, down[at].weight);
                up[filled[low] as usize] = HalfLink { other: high as u32, weight: weight >> 1 };
                down[at] = Down { weight, start: up_starts[low], higher: filled[low] - up_starts[low] };
                filled[low] += 1;
            }
        }
    }

    /// Does the work of [`connect`](Self::connect) in three parallel sorts: by the higher end, by the lower, and by the
    /// higher again.
    fn connect_in_tasks(&mut self, links: &[&[Link]]) {
        let (nodes, ranks) = (&self.nodes, &self.ranks);
        let ranked = assemble(&Vec::from_iter(links.iter().map(|links| links.len())), |part| {
            move |at: usize| {
                let [a, b] = links[part][at].ends.map(|id| ranks[id]);
                (a.min(b), HalfLink { other: a.max(b), weight: links[part][at].weight })
            }
        });
        let others = |halves: &[HalfLink]| map_indices(halves.len(), |at| halves[at].other);
        let highs = map_indices(ranked.len(), |at| ranked[at].0);
        let (starts, down) = group(&[0, highs.len()], &highs, nodes.len(), |_, at| ranked[at].1);
        drop((ranked, highs));
        let (up_starts, up) =
            group(&starts, &others(&down), nodes.len(), |high, at| HalfLink { other: high as u32, ..down[at] });
        drop(down);
        (_, self.down) = group(&up_starts, &others(&up), nodes.len(), |low, at| Down {
            weight: up[at].weight << 1 | u32::from(nodes[low].odd),
            start: up_starts[low] as u32,
            higher: (at - up_starts[low]) as u32,
        });
        self.up = up;
        [self.up_starts, self.down_starts] = [up_starts, starts].map(|all| map_indices(all.len(), |at| all[at] as u32));
    }

    /// Prefetches the half-links up from the lower end of a link that comes soon after index `at` in `down`.
    #[inline(always)]
    fn prefetch_after(&self, at: usize) {
        if let Some(ahead) = self.down.get(at + AHEAD) {
            prefetch(&self.up, ahead.start as usize);
            prefetch(&self.up, ahead.start as usize + ahead.higher.min(8) as usize);
        }
    }

    /// Returns the sums over the triangles with these middle nodes, by the number of flagged links. The degrees at one
    /// node sum to under 2³¹, which keeps the inner sums in 64 bits.
    fn count(&self, marks: &mut Vec<Mark>, middles: Range<usize>) -> [i128; 4] {
        let sign = |node: u32| 1 - 2 * i64::from(self.nodes[node as usize].odd);
        zeros(marks, self.nodes.len());
        let mut sums = [0; 4];
        for middle in middles {
            let [above, below] =
                [&self.up_starts, &self.down_starts].map(|starts| starts[middle] as usize..starts[middle + 1] as usize);
            let above = &self.up[above];
            if above.is_empty() || below.is_empty() {
                continue;
            }
            for half in above {
                let signed = sign(half.other) as i32 * (half.weight >> 1) as i32;
                marks[half.other as usize] = Mark { signed, exact: half.weight & 1 };
            }
            let middle_sign = sign(middle as u32);
            for at in below {
                self.prefetch_after(at);
                let link = self.down[at];
                // These sums differ by whether the link from the middle node, and the one from the lowest, is flagged.
                let (mut neither, mut upper, mut lower, mut both) = (0_i64, 0_u32, 0_u32, 0_u32);
                for half in &self.up[link.start as usize..][..link.higher as usize] {
                    let (mark, degree, exact) = (marks[half.other as usize], half.weight >> 1, half.weight & 1);
                    neither += i64::from(mark.signed) * i64::from(degree);
                    upper += mark.exact * degree;
                    lower += mark.signed.unsigned_abs() * exact;
                    both += mark.exact & exact;
                }
                let [upper, lower, both] = [upper, lower, both].map(i64::from);
                let [degree, exact, odd] = [link.weight >> 2, link.weight >> 1 & 1, link.weight & 1].map(i64::from);
                let low_sign = 1 - 2 * odd;
                sums[0] += i128::from(low_sign * middle_sign * degree) * i128::from(neither);
                sums[1] += i128::from(exact * neither + degree * (low_sign * upper + middle_sign * lower));
                sums[2] += i128::from(exact * (upper + lower) + degree * both);
                sums[3] += i128::from(exact * both);
            }
            above.iter().for_each(|half| marks[half.other as usize] = Mark::default());
        }
        sums
    }
}
