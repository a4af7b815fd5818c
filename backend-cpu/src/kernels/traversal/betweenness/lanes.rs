//! Brandes' algorithm from several sources at once, each in one lane of a vector.
//!
//! With σ the number of shortest paths from a source, a node v hands back f(v) = w(v) / σ(v) + Σ f(u) for each of its
//! paths, where u runs over its neighbours one level further and w is its weight. Its dependency is σ(v) Σ f(u).
//! Both passes sum over whole lists: a level's values are written only when it is done, so in each lane every
//! neighbour that must not count still holds zero.

use std::array::from_fn;

use hypertide_core::{Lists, Result};

use crate::kernels::traversal::dependencies::{TOO_MANY_PATHS, fixed};

pub(super) const LANES: usize = Mask::BITS as usize;

/// A bit for each lane.
type Mask = u16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Vector([f64; LANES]);

/// The graph that is searched.
pub(super) struct Core<'a> {
    pub(super) ahead: &'a Lists,
    pub(super) behind: &'a Lists,
    /// The number of vertices that each node stands for.
    pub(super) weights: &'a [f64],
}

/// One thread's memory. All but the sums is zero or empty between searches.
pub(super) struct Search {
    /// The lanes that have reached each node, and those that reach it at the next level.
    seen: Vec<Mask>,
    fresh: Vec<Mask>,
    /// Each node's σ on the way out, and its f on the way back.
    values: Vec<Vector>,
    /// Level after level, each node that some lanes reach there, and its σ in those lanes.
    visits: Vec<(u32, Mask)>,
    paths: Vec<Vector>,
    /// The nodes of the next level, and one more cell so that adding one needs no branch.
    found: Vec<u32>,
    /// The sum of the dependencies on each node, in fixed point.
    pub(super) sums: Vec<u128>,
}

#[inline(always)]
fn sum(values: &[Vector], nodes: &[u32]) -> [f64; LANES] {
    let mut sum = [0.0; LANES];
    for &node in nodes {
        sum.iter_mut().zip(&values[node as usize].0).for_each(|(sum, value)| *sum += value);
    }
    sum
}

impl Search {
    pub(super) fn new(nodes: usize) -> Self {
        let (seen, fresh, values) = (vec![0; nodes], vec![0; nodes], vec![Vector::default(); nodes]);
        Self {
            seen,
            fresh,
            values,
            visits: Vec::new(),
            paths: Vec::new(),
            found: vec![0; nodes + 1],
            sums: vec![0; nodes],
        }
    }

    /// Adds the dependencies of at most [`LANES`] sources to the sums.
    #[inline(always)]
    pub(super) fn add(&mut self, core: &Core<'_>, sources: &[u32]) -> Result<()> {
        let ends = self.count_paths(core, sources)?;
        self.clear_nodes();
        let weights: [f64; LANES] = from_fn(|lane| sources.get(lane).map_or(0.0, |&node| core.weights[node as usize]));
        for level in ends.windows(2).rev().map(|ends| ends[0]..ends[1]) {
            for (&(node, _), Vector(paths)) in self.visits[level.clone()].iter().zip(&mut self.paths[level.clone()]) {
                let (handed, weight) = (sum(&self.values, &core.ahead[node as usize]), core.weights[node as usize]);
                let mut shares = [0.0; LANES];
                for lane in 0..LANES {
                    shares[lane] = paths[lane] * handed[lane] * weights[lane];
                    let flow = handed[lane] + weight / paths[lane];
                    paths[lane] = if paths[lane] > 0.0 { flow } else { 0.0 };
                }
                // Four sums side by side make one vector.
                let [a, b, c, d] =
                    from_fn(|lane| shares[lane] + shares[lane + 4] + shares[lane + 8] + shares[lane + 12]);
                self.sums[node as usize] += fixed((a + b) + (c + d));
            }
            self.publish(level.start, level.end);
        }
        self.clear_nodes();
        self.visits.clear();
        self.paths.clear();
        Ok(())
    }

    /// Fills `visits` and `paths`, and returns where each level ends in them.
    #[inline(always)]
    fn count_paths(&mut self, core: &Core<'_>, sources: &[u32]) -> Result<Vec<usize>> {
        for (lane, &source) in sources.iter().enumerate() {
            self.seen[source as usize] = 1 << lane;
            self.visits.push((source, 1 << lane));
            self.paths.push(Vector(from_fn(|other| f64::from(u8::from(other == lane)))));
        }
        let (mut ends, mut start) = (Vec::new(), 0);
        while start < self.visits.len() {
            let (end, mut count, mut highest) = (self.visits.len(), 0, [0.0; LANES]);
            ends.push(end);
            self.publish(start, end);
            for &(node, lanes) in &self.visits[start..] {
                for &next in &core.ahead[node as usize] {
                    let (new, fresh) = (lanes & !self.seen[next as usize], &mut self.fresh[next as usize]);
                    self.found[count] = next;
                    count += usize::from((*fresh == 0) & (new != 0));
                    *fresh |= new;
                }
            }
            for &node in &self.found[..count] {
                let lanes = std::mem::take(&mut self.fresh[node as usize]);
                let mut paths = sum(&self.values, &core.behind[node as usize]);
                for lane in 0..LANES {
                    let keeps = 0_u64.wrapping_sub(u64::from(lanes) >> lane & 1);
                    paths[lane] = f64::from_bits(paths[lane].to_bits() & keeps);
                    highest[lane] = if paths[lane] > highest[lane] { paths[lane] } else { highest[lane] };
                }
                self.seen[node as usize] |= lanes;
                self.visits.push((node, lanes));
                self.paths.push(Vector(paths));
            }
            if highest.contains(&f64::INFINITY) {
                return Err(TOO_MANY_PATHS);
            }
            start = end;
        }
        Ok(ends)
    }

    /// Writes the vectors of one level to their nodes. A lane has one level at each node, so adding is writing.
    #[inline(always)]
    fn publish(&mut self, start: usize, end: usize) {
        for (&(node, _), Vector(new)) in self.visits[start..end].iter().zip(&self.paths[start..end]) {
            self.values[node as usize].0.iter_mut().zip(new).for_each(|(value, new)| *value += new);
        }
    }

    #[inline(always)]
    fn clear_nodes(&mut self) {
        for &(node, _) in &self.visits {
            (self.seen[node as usize], self.values[node as usize]) = (0, Vector::default());
        }
    }
}
