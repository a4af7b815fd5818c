//! PageRank's power iteration, by pulling.

use hypertide_core::Result;
use hypertide_core::backend::Ranks;

use crate::engine::{Adjacency, Net, rounds};
use crate::parallel::map_indices;

/// An iteration under way.
#[derive(Debug)]
pub struct Ranker {
    kernel: Ranks,
    ranks: Vec<f64>,
    /// By side: one over each node's ways out, or 0 if it has none.
    inverse_degrees: Vec<Vec<f64>>,
    /// By side: what each node sends along each way out.
    shares: Vec<Vec<f64>>,
}

impl Ranker {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, kernel: Ranks) -> Result<Self> {
        let inverse = |degree: usize| if degree == 0 { 0.0 } else { 1.0 / degree as f64 };
        let of_side = |side: usize| map_indices(net.nodes(side), |node| inverse(net.ahead[side].degree(node as u32)));
        let inverse_degrees = (0..net.sides).map(of_side).collect();
        let shares = net.for_each_side(|nodes| vec![0.0; nodes]);
        Ok(Self { ranks: kernel.teleport.clone(), kernel, inverse_degrees, shares })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<f64> {
        let stranded = rounds::dense(&mut self.shares[0], |vertex, share| {
            let (rank, inverse) = (self.ranks[vertex], self.inverse_degrees[0][vertex]);
            *share = rank * inverse;
            if inverse == 0.0 { rank } else { 0.0 }
        });
        if let [vertices, hyperedges] = &mut self.shares[..] {
            let (lists, inverse) = (net.behind[1], &self.inverse_degrees[1][..]);
            rounds::dense(hyperedges, |hyperedge, share| {
                *share = lists.gather(hyperedge as u32, vertices) * inverse[hyperedge];
                0.0
            });
        }
        let (lists, shares) = (net.behind[0], &self.shares[net.next(0)][..]);
        let (damping, teleport) = (self.kernel.walk.damping, &self.kernel.teleport[..]);
        let jumping = 1.0 - damping + damping * stranded;
        Ok(rounds::dense(&mut self.ranks, |vertex, rank| {
            let new = jumping * teleport[vertex] + damping * lists.gather(vertex as u32, shares);
            (new - std::mem::replace(rank, new)).abs()
        }))
    }

    pub(super) fn finish(self) -> Vec<f64> {
        self.ranks
    }
}
