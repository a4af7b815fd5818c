//! PageRank: the choice of its method, and the power iteration, which pulls.

use hypertide_core::Result;
use hypertide_core::backend::{Convergence, Ranks};

use super::conjugate::ConjugateGradients;
use super::strengths::Strengths;
use crate::engine::{Net, Node, Sided, rounds};
use crate::parallel::map_indices;
use crate::schedule::trace::Touch;
use crate::stores::Adjacency;

/// Either method under way.
#[derive(Debug)]
pub struct Iteration(Method);

#[derive(Debug)]
enum Method {
    Power(PowerIteration),
    Conjugate { solver: ConjugateGradients, kernel: Ranks, strengths: Option<Strengths>, rounds: usize },
}

impl Iteration {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, mut kernel: Ranks) -> Result<Self> {
        let strengths = kernel.crossings.take().map(|crossings| Strengths::new(net, crossings)).transpose()?;
        Ok(Self(match ConjugateGradients::new(net, &kernel, strengths.as_ref(), None) {
            Some(solver) => Method::Conjugate { solver, kernel, strengths, rounds: 0 },
            None => Method::Power(PowerIteration::new(net, kernel.teleport.clone(), kernel, strengths)),
        }))
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Convergence> {
        Ok(match &mut self.0 {
            Method::Power(power) => {
                let change = power.round(net);
                Convergence { rounds: power.rounds, error: power.kernel.walk.error(power.rounds, change) }
            }
            Method::Conjugate { solver, strengths, rounds, .. } => {
                *rounds += 1;
                Convergence { rounds: *rounds, error: solver.round(net, strengths.as_ref()) }
            }
        })
    }

    pub(super) fn finish(self) -> Vec<f64> {
        match self.0 {
            Method::Power(power) => power.ranks,
            Method::Conjugate { solver, kernel, .. } => solver.finish(&kernel.teleport),
        }
    }

    /// Returns the state after a round of the power iteration, which is what a repair starts from.
    pub(super) fn into_power<A: Adjacency>(self, net: &Net<A>) -> PowerIteration {
        match self.0 {
            Method::Power(power) => power,
            Method::Conjugate { solver, kernel, strengths, rounds } => {
                let mut power = PowerIteration::new(net, solver.finish(&kernel.teleport), kernel, strengths);
                power.round(net);
                PowerIteration { rounds, ..power }
            }
        }
    }
}

/// A power iteration under way. After a round, a vertex's rank is `jumping` times its teleport, plus the
/// damping times the shares that reach it.
#[derive(Debug)]
pub(super) struct PowerIteration {
    pub(super) kernel: Ranks,
    pub(super) ranks: Vec<f64>,
    /// Each node's ways out.
    pub(super) degrees: Sided<u32>,
    pub(super) strengths: Option<Strengths>,
    /// What each node sends along each way out of weight 1.
    pub(super) shares: Sided<f64>,
    pub(super) jumping: f64,
    pub(super) rounds: usize,
}

/// Returns what a node that holds `amount` sends along each way out of weight 1, if they weigh `outflow` together.
#[inline(always)]
pub(super) fn share_of(amount: f64, outflow: impl Into<f64>) -> f64 {
    let outflow = outflow.into();
    if outflow == 0.0 { 0.0 } else { amount / outflow }
}

impl PowerIteration {
    fn new<A: Adjacency>(net: &Net<A>, ranks: Vec<f64>, kernel: Ranks, strengths: Option<Strengths>) -> Self {
        let nodes = |side: usize| if side < net.sides { net.nodes(side) } else { 0 };
        let degrees = [0, 1].map(|side| map_indices(nodes(side), |node| net.ahead[side].degree(node as u32) as u32));
        Self {
            kernel,
            ranks,
            degrees: Sided(degrees),
            strengths,
            shares: Sided::new(net, 0.0),
            jumping: 1.0,
            rounds: 0,
        }
    }

    /// Takes one round, and returns the L1 norm of its change.
    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>) -> f64 {
        if self.strengths.is_some() {
            return self.weighted_round(net);
        }
        let (Sided([vertices, hyperedges]), degrees) = (&mut self.shares, &self.degrees.0[0][..]);
        let (lists, ranks) = (net.behind[0], &self.ranks[..]);
        let dangling = rounds::visit_all(lists, None, vertices, |vertex, share| {
            lists.touch(Touch::ReadOwn, ranks, vertex);
            lists.touch(Touch::ReadOwn, degrees, vertex);
            *share = share_of(ranks[vertex], degrees[vertex]);
            if degrees[vertex] == 0 { ranks[vertex] } else { 0.0 }
        });
        if net.sides == 2 {
            let (lists, vertices) = (net.behind[1], &vertices[..]);
            rounds::dense(lists, hyperedges, |hyperedge, share| {
                *share =
                    share_of(lists.gather(hyperedge as u32, vertices, true), lists.degree(hyperedge as u32) as u32);
                0.0
            });
        }
        let shares = &self.shares.0[net.next(0)][..];
        let (damping, teleport) = (self.kernel.walk.damping, &self.kernel.teleport[..]);
        let jumping = 1.0 - damping + damping * dangling;
        (self.jumping, self.rounds) = (jumping, self.rounds + 1);
        let trace_own = |vertex| lists.touch(Touch::ReadOwn, teleport, vertex);
        rounds::dense_sums(lists, shares, &mut self.ranks, trace_own, |vertex, rank, reaching| {
            let new = jumping * teleport[vertex] + damping * reaching;
            (new - std::mem::replace(rank, new)).abs()
        })
    }

    /// The same steps as [`round`](Self::round), with strengths for degrees.
    fn weighted_round<A: Adjacency>(&mut self, net: &Net<A>) -> f64 {
        let Some(Strengths { vertices: strengths, crossings }) = &self.strengths else { return 0.0 };
        let (Sided([vertices, hyperedges]), ranks) = (&mut self.shares, &self.ranks[..]);
        let dangling = rounds::visit_all(net.behind[0], None, vertices, |vertex, share| {
            *share = share_of(ranks[vertex], strengths[vertex]);
            if strengths[vertex] == 0.0 { ranks[vertex] } else { 0.0 }
        });
        if net.sides == 2 {
            let (lists, vertices) = (net.behind[1], &vertices[..]);
            rounds::dense(lists, hyperedges, |hyperedge, share| {
                let held = crossings[hyperedge] * lists.gather(hyperedge as u32, vertices, true);
                *share = share_of(held, lists.degree(hyperedge as u32) as u32);
                0.0
            });
        }
        let (lists, shares) = (net.behind[0], &self.shares.0[net.next(0)][..]);
        let (damping, teleport) = (self.kernel.walk.damping, &self.kernel.teleport[..]);
        let jumping = 1.0 - damping + damping * dangling;
        (self.jumping, self.rounds) = (jumping, self.rounds + 1);
        rounds::dense(lists, &mut self.ranks, |vertex, rank| {
            let mut reaching = 0.0;
            lists.for_each_weighted(vertex as u32, |from, weight| reaching += weight * shares[from as usize]);
            let new = jumping * teleport[vertex] + damping * reaching;
            (new - std::mem::replace(rank, new)).abs()
        })
    }

    /// Returns what the ways out of a node weigh together.
    #[inline(always)]
    pub(super) fn outflow(&self, node: Node) -> f64 {
        match &self.strengths {
            Some(strengths) if node.side == 0 => strengths.vertices[node.slot as usize],
            _ => f64::from(self.degrees[node]),
        }
    }
}
