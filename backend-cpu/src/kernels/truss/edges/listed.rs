//! The triangles of a sparse graph. Each is found once, and listed at its three edges.

use hypertide_core::{Lists, Monitor, NONE, Result};

use super::{PEELED, Triangles};
use crate::memory::{look_ahead, prefetch};
use crate::parallel::group;
use crate::stores::Incidence;

/// The head and the slot of each edge, in the row of its end with the lower degree.
struct Oriented {
    starts: Vec<usize>,
    edges: Vec<[u32; 2]>,
}

impl Oriented {
    fn new(store: &Incidence, all: &Lists) -> Self {
        let rank = |vertex: u32| (store.holders.len(vertex), vertex);
        let oriented = |(edge, slot): (&[u32], u32)| {
            let &[one, other] = edge else { return None };
            Some(if rank(one) < rank(other) { (one, [other, slot]) } else { (other, [one, slot]) })
        };
        let (tails, edges): (Vec<u32>, Vec<[u32; 2]>) = all.iter().zip(0..).filter_map(oriented).unzip();
        let (starts, edges) = group(&[0, tails.len()], &tails, store.holders.slots(), |_, at| edges[at]);
        Self { starts, edges }
    }

    #[inline]
    fn row(&self, vertex: usize) -> &[[u32; 2]] {
        &self.edges[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// Calls `visit` with each edge, and the other two edges of the triangles that it is the first of. Stops and
    /// returns false if `visit` does, or at a repeated edge.
    fn for_each_triangle(&self, monitor: &Monitor, mut visit: impl FnMut(u32, &[[u32; 2]]) -> bool) -> Result<bool> {
        let vertices = 0..self.starts.len() - 1;
        let longest = vertices.clone().map(|vertex| self.row(vertex).len()).max().unwrap_or(0);
        let (mut edge_to, mut found) = (vec![NONE; vertices.len()], vec![[0; 2]; longest + 1]);
        for vertex in vertices {
            let row = self.row(vertex);
            if row.iter().any(|&[head, edge]| std::mem::replace(&mut edge_to[head as usize], edge) != NONE) {
                return Ok(false);
            }
            for (&[second, first], at) in row.iter().zip(self.starts[vertex]..) {
                look_ahead::<2>(at, self.edges.len(), 4, |stage, at| match (stage, self.edges[at][0] as usize) {
                    (0, head) => prefetch(&self.starts, head),
                    (_, head) => [0, 8].into_iter().for_each(|at| prefetch(&self.edges, self.starts[head] + at)),
                });
                let mut len = 0;
                for &[third, edge] in self.row(second as usize) {
                    found[len] = [edge_to[third as usize], edge];
                    len += usize::from(edge_to[third as usize] != NONE);
                }
                if !visit(first, &found[..len]) {
                    return Ok(false);
                }
            }
            row.iter().for_each(|&[head, _]| edge_to[head as usize] = NONE);
            if vertex % 1024 == 1023 {
                monitor.advance(0)?;
            }
        }
        Ok(true)
    }
}

/// For each edge, the other two edges of each of its triangles. That is 24 bytes a triangle.
pub(super) struct Listed {
    starts: Vec<u32>,
    sides: Vec<[u32; 2]>,
}

impl Listed {
    /// Writes the support of each edge. Returns `None` if one is repeated, or there are more triangles than `most`.
    pub(super) fn new(
        store: &Incidence,
        all: &Lists,
        supports: &mut [u32],
        most: usize,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let (graph, mut triangles) = (Oriented::new(store, all), 0);
        let count = |first: u32, others: &[[u32; 2]]| {
            supports[first as usize] += others.len() as u32;
            others.as_flattened().iter().for_each(|&edge| supports[edge as usize] += 1);
            triangles += others.len();
            triangles <= most
        };
        if !graph.for_each_triangle(monitor, count)? {
            return Ok(None);
        }
        // Each list is filled from its end, so that `starts` ends up as where each begins.
        let (mut starts, mut end) = (Vec::with_capacity(supports.len() + 1), 0);
        for &support in supports.iter().chain([&0]) {
            end += if support == PEELED { 0 } else { support };
            starts.push(end);
        }
        let mut sides = vec![[0; 2]; end as usize];
        graph.for_each_triangle(monitor, |first, others| {
            starts[first as usize] -= others.len() as u32;
            sides[starts[first as usize] as usize..][..others.len()].copy_from_slice(others);
            for (edge, other) in others.iter().flat_map(|&[second, third]| [(second, third), (third, second)]) {
                starts[edge as usize] -= 1;
                sides[starts[edge as usize] as usize] = [first, other];
            }
            true
        })?;
        Ok(Some(Self { starts, sides }))
    }
}

impl Triangles for Listed {
    #[inline(always)]
    fn remove(&mut self, edge: u32, mut visit: impl FnMut(u32, u32)) {
        let own = self.starts[edge as usize] as usize..self.starts[edge as usize + 1] as usize;
        self.sides[own].iter().for_each(|&[one, other]| visit(one, other));
    }

    #[inline(always)]
    fn prefetch(&self, edge: u32, stage: usize) {
        match stage {
            0 => prefetch(&self.starts, edge as usize),
            _ => [0, 8, 16].into_iter().for_each(|at| prefetch(&self.sides, self.starts[edge as usize] as usize + at)),
        }
    }
}
