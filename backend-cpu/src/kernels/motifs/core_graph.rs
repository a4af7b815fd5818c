//! The weighted triangles in the graph of one core.

use std::ops::Range;

use hypertide_core::{Monitor, Result};

use super::solve::Moments;
use crate::parallel::{magnitude, sort_by_key};
use crate::pool::{Pool, zeros};

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) id: u32,
    /// How many sets hold it, which stands in for its number of links.
    pub(super) degree: u32,
    /// Whether it adds an odd number of vertices to the core.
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
struct Arc {
    other: u32,
    weight: u32,
}

/// Nodes are ranked from the highest degree down. A triangle is found at its middle node, among the few
/// links that lead up from its lowest.
#[derive(Default)]
pub(super) struct CoreGraph {
    /// Each node's rank, by id. Only the current graph's entries mean anything.
    ranks: Vec<u32>,
    nodes: Vec<Node>,
    /// The arcs up from each node, highest first.
    up: Vec<Arc>,
    up_starts: Vec<usize>,
    /// The arcs down from each node, and how many of the lower end's arcs lead higher.
    down: Vec<(Arc, u32)>,
    down_starts: Vec<usize>,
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

impl CoreGraph {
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
        self.connect(links, link_count);
        let count = |marks: &mut Vec<Mark>, middles| Ok(self.count(marks, middles));
        let mut add = |sums: [i128; 4]| {
            (0..4).for_each(|flags| moments.triangles[flags] += [6, 2, 2, 6][flags] * sums[flags]);
        };
        if link_count < GRAIN {
            return self.marks.with(|marks| count(marks, 0..self.nodes.len())).map(add);
        }
        let cost = |middle: usize| 2 + 40 * (self.down_starts[middle + 1] - self.down_starts[middle]) as u64;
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
        zeros(&mut self.ranks, ids);
        self.nodes.iter().zip(0..).for_each(|(node, rank)| self.ranks[node.id as usize] = rank);
    }

    fn connect(&mut self, links: &[&[Link]], link_count: usize) {
        let Self { ranks, nodes, up, up_starts, down, down_starts, filled, .. } = self;
        let ends = |link: &Link| {
            let [a, b] = link.ends.map(|id| ranks[id as usize] as usize);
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
            down[down_starts[high + 1]].0 = Arc { other: low as u32, weight: link.weight };
            down_starts[high + 1] += 1;
        }
        filled.clear();
        filled.resize(nodes.len(), 0);
        for (high, arcs) in down_starts[..=nodes.len()].windows(2).enumerate() {
            for (arc, higher) in &mut down[arcs[0]..arcs[1]] {
                *higher = filled[arc.other as usize];
                filled[arc.other as usize] += 1;
                up[up_starts[arc.other as usize] + *higher as usize] = Arc { other: high as u32, ..*arc };
            }
        }
    }

    /// The sums over the triangles with these middle nodes, by the number of flagged links. The degrees
    /// at one node sum to under 2³¹, which keeps the inner sums in 64 bits.
    fn count(&self, marks: &mut Vec<Mark>, middles: Range<usize>) -> [i128; 4] {
        let sign = |node: u32| 1 - 2 * i64::from(self.nodes[node as usize].odd);
        zeros(marks, self.nodes.len());
        let mut sums = [0; 4];
        for middle in middles {
            let above = &self.up[self.up_starts[middle]..self.up_starts[middle + 1]];
            let below = &self.down[self.down_starts[middle]..self.down_starts[middle + 1]];
            if above.is_empty() || below.is_empty() {
                continue;
            }
            for arc in above {
                let signed = sign(arc.other) as i32 * (arc.weight >> 1) as i32;
                marks[arc.other as usize] = Mark { signed, exact: arc.weight & 1 };
            }
            let middle_sign = sign(middle as u32);
            for &(link, higher) in below.iter().filter(|(_, higher)| *higher > 0) {
                // By whether the link from the middle, and the one from the lowest node, is flagged.
                let (mut neither, mut upper, mut lower, mut both) = (0_i64, 0_u32, 0_u32, 0_u32);
                for arc in &self.up[self.up_starts[link.other as usize]..][..higher as usize] {
                    let (mark, degree, exact) = (marks[arc.other as usize], arc.weight >> 1, arc.weight & 1);
                    neither += i64::from(mark.signed) * i64::from(degree);
                    upper += mark.exact * degree;
                    lower += mark.signed.unsigned_abs() * exact;
                    both += mark.exact & exact;
                }
                let [upper, lower, both] = [upper, lower, both].map(i64::from);
                let (degree, exact, low_sign) =
                    (i64::from(link.weight >> 1), i64::from(link.weight & 1), sign(link.other));
                sums[0] += i128::from(low_sign * middle_sign * degree) * i128::from(neither);
                sums[1] += i128::from(exact * neither + degree * (low_sign * upper + middle_sign * lower));
                sums[2] += i128::from(exact * (upper + lower) + degree * both);
                sums[3] += i128::from(exact * both);
            }
            above.iter().for_each(|arc| marks[arc.other as usize] = Mark::default());
        }
        sums
    }
}
