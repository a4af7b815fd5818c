//! PageRank of a reversible walk, by conjugate gradients. Hypergraphs and undirected graphs have such walks.
//!
//! Let D hold the strengths of the vertices, and let A(u, v) be the weight with which u and v send to each other: that
//! of their edge, or the sum of w(e) / |e| over the hyperedges that hold both. With the damping d and the teleport t,
//! the ranks are proportional to the x that solves x = (1 − d) t + d A D⁻¹ x. For y = D⁻¹ x that reads
//!
//! ```text
//! (D − d A) y = (1 − d) t,
//! ```
//!
//! whose matrix is symmetric and positive definite. Preconditioned by D, its condition κ is at most 1 / (1 − d) for a
//! hypergraph and (1 + d) / (1 − d) for a graph, and the error shrinks by (√κ − 1) / (√κ + 1) a round: 0.44 and 0.56
//! at the default damping, where the power iteration has 0.85.
//!
//! The bound on the error does not rest on that rate. With the residual r, the true x is x + r + Σ (d A D⁻¹)ᵏ r over
//! k ≥ 1. That sum has an L1 norm of at most d ‖r‖ / (1 − d), and its entries add up to d Σr / (1 − d). So x + r,
//! divided by its own sum m, is within d (‖r‖ + |Σr|) / ((1 − d) m) of the ranks.

use hypertide_core::backend::Ranks;

use super::strengths::Strengths;
use crate::engine::{Net, rounds};
use crate::parallel::{CHUNK, map_indices, map_tasks};
use crate::stores::{Adjacency, Multiset};

/// The rounds shrink the residual in a norm that divides by the strengths. Where those differ by more than this factor,
/// the heavy vertices would be lost in its rounding.
const WIDEST_RATIO: f64 = 4.3e9;
/// Outside this range of strengths, the squares in that norm could underflow.
const STRENGTHS: std::ops::Range<f64> = 1e-100..1e100;

/// The iteration under way. A vertex without a way out takes no part: it only gets its jumps.
#[derive(Debug)]
pub(super) struct ConjugateGradients {
    damping: f64,
    /// D, and 1 / D or else 0.
    strengths: Vec<f64>,
    inverses: Vec<f64>,
    /// y, r, the direction p in which y moves, and (D − d A) p.
    shares: Vec<f64>,
    residuals: Vec<f64>,
    direction: Vec<f64>,
    product: Vec<f64>,
    /// Σ r² / D.
    energy: f64,
    /// The sum of the true x.
    mass: f64,
    /// On a multiset, the weight over the size of each set. Otherwise, what each hyperedge passes on.
    by_hyperedge: Vec<f64>,
}

impl ConjugateGradients {
    /// Starts from some ranks that sum to 1, or else from scratch. Returns `None` for a walk that the method cannot
    /// solve, or not accurately.
    pub(super) fn new<A: Adjacency>(
        net: &Net<A>,
        kernel: &Ranks,
        weights: Option<&Strengths>,
        ranks: Option<&[f64]>,
    ) -> Option<Self> {
        if net.directed || A::TRACED || kernel.rounds.is_some() {
            return None;
        }
        let degrees = || map_indices(net.nodes(0), |vertex| net.ahead[0].degree(vertex as u32) as f64);
        let strengths = weights.map_or_else(degrees, |weights| weights.vertices.clone());
        if weights.is_some() && !are_alike(&strengths) {
            return None;
        }
        let (damping, teleport, len) = (kernel.walk.damping, &kernel.teleport[..], strengths.len());
        let inverses = map_indices(len, |vertex| if strengths[vertex] > 0.0 { strengths[vertex].recip() } else { 0.0 });
        let jumps = |vertex: usize| if strengths[vertex] > 0.0 { teleport[vertex] } else { 0.0 };
        let (walking, total) = (0..len).fold((0.0, 0.0), |sums, at| (sums.0 + jumps(at), sums.1 + strengths[at]));
        // If y is constant, then A y = D y. So the walk's stationary distribution is a start whose residual takes no
        // round, and which leaves out the slowest part of the error. From a source, it would reach other components.
        let level = if kernel.uniform && ranks.is_none() && total > 0.0 { walking / total } else { 0.0 };
        let residuals = map_indices(len, |vertex| (1.0 - damping) * (jumps(vertex) - level * strengths[vertex]));
        let mut solver = Self {
            damping,
            shares: vec![level; len],
            residuals,
            direction: vec![0.0; len],
            product: vec![0.0; len],
            energy: 0.0,
            mass: walking + (1.0 - damping) * (1.0 - walking),
            by_hyperedge: match net.multiset() {
                Some(sets) => weights_over_sizes(sets, weights),
                None => vec![0.0; if net.sides == 2 { net.nodes(1) } else { 0 }],
            },
            strengths,
            inverses,
        };
        let step = ranks.map_or(0.0, |ranks| {
            solver.direction = map_indices(len, |vertex| ranks[vertex] * solver.inverses[vertex]);
            solver.multiply(net, weights);
            solver.mass
        });
        solver.energy = solver.advance(step)[0];
        solver.turn(0.0);
        Some(solver)
    }

    /// Takes one round, and returns the bound on the error.
    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, weights: Option<&Strengths>) -> f64 {
        let curvature = self.multiply(net, weights);
        if !(self.energy.is_normal() && curvature.is_normal()) {
            // Nothing is left of the residual.
            return 0.0;
        }
        let [energy, norm, sum] = self.advance(self.energy / curvature);
        self.turn(energy / self.energy);
        self.energy = energy;
        let gain = self.damping / (1.0 - self.damping);
        let mass = self.mass - gain * sum;
        if mass > 0.0 { gain * (norm + sum.abs()) / mass } else { f64::INFINITY }
    }

    /// Returns the ranks. One that came out negative is nearer to the truth at 0, and the bound still holds.
    pub(super) fn finish(self, teleport: &[f64]) -> Vec<f64> {
        let mut ranks = map_indices(teleport.len(), |vertex| match self.strengths[vertex] {
            0.0 => (1.0 - self.damping) * teleport[vertex],
            strength => (strength * self.shares[vertex] + self.residuals[vertex]).max(0.0),
        });
        let scale = ranks.iter().sum::<f64>().recip();
        ranks.iter_mut().for_each(|rank| *rank *= scale);
        ranks
    }

    /// Works out the product of the direction, and returns the inner product of the two.
    fn multiply<A: Adjacency>(&mut self, net: &Net<A>, weights: Option<&Strengths>) -> f64 {
        let Self { damping, strengths, direction, product, by_hyperedge, .. } = self;
        let (damping, strengths, direction, lists) = (*damping, &strengths[..], &direction[..], net.behind[0]);
        let settle = |vertex: usize, reaching: f64, product: &mut f64| {
            *product = strengths[vertex] * direction[vertex] - damping * reaching;
            *product * direction[vertex]
        };
        if let Some(sets) = net.multiset() {
            scatter(sets, by_hyperedge, direction, product);
            return product.iter_mut().enumerate().map(|(vertex, product)| settle(vertex, *product, product)).sum();
        }
        if net.sides == 1 && weights.is_some() {
            return rounds::dense(lists, product, |vertex, product| {
                let mut reaching = 0.0;
                lists.for_each_weighted(vertex as u32, |from, weight| reaching += weight * direction[from as usize]);
                settle(vertex, reaching, product)
            });
        }
        if net.sides == 2 {
            let lists = net.behind[1];
            rounds::dense(lists, by_hyperedge, |hyperedge, passed| {
                let weight = weights.map_or(1.0, |weights| weights.crossings[hyperedge]);
                let size = lists.degree(hyperedge as u32).max(1) as u32;
                *passed = weight * lists.gather(hyperedge as u32, direction, true) / f64::from(size);
                0.0
            });
        }
        let sent = if net.sides == 2 { &by_hyperedge[..] } else { direction };
        rounds::dense_sums(lists, sent, product, |_| {}, |vertex, product, reaching| settle(vertex, reaching, product))
    }

    /// Moves y by `step` times the direction. Returns Σ r² / D, ‖r‖ and Σr, which do not depend on the threads.
    fn advance(&mut self, step: f64) -> [f64; 3] {
        let written = self.shares.chunks_mut(CHUNK).zip(self.residuals.chunks_mut(CHUNK));
        let read = self.direction.chunks(CHUNK).zip(self.product.chunks(CHUNK)).zip(self.inverses.chunks(CHUNK));
        let parts = map_tasks(written.zip(read), |((shares, residuals), ((direction, product), inverses))| {
            shares.iter_mut().zip(direction).for_each(|(share, along)| *share += step * along);
            let mut sums = [0.0; 3];
            for ((residual, product), inverse) in residuals.iter_mut().zip(product).zip(inverses) {
                *residual -= step * product;
                sums = [sums[0] + *residual * *residual * inverse, sums[1] + residual.abs(), sums[2] + *residual];
            }
            sums
        });
        [0, 1, 2].map(|sum| parts.iter().map(|part| part[sum]).sum())
    }

    /// Makes the next direction: r / D, plus this share of the last direction.
    fn turn(&mut self, kept: f64) {
        let read = self.residuals.chunks(CHUNK).zip(self.inverses.chunks(CHUNK));
        map_tasks(self.direction.chunks_mut(CHUNK).zip(read), |(direction, (residuals, inverses))| {
            for ((along, residual), inverse) in direction.iter_mut().zip(residuals).zip(inverses) {
                *along = residual * inverse + kept * *along;
            }
        });
    }
}

fn are_alike(strengths: &[f64]) -> bool {
    let positive = strengths.iter().copied().filter(|&strength| strength > 0.0);
    let (least, most) =
        positive.fold((f64::INFINITY, 0.0_f64), |(least, most), next| (least.min(next), most.max(next)));
    most <= WIDEST_RATIO * least && STRENGTHS.contains(&least) && STRENGTHS.contains(&most)
}

/// Returns, for each distinct set, the weight of all its hyperedges over its size.
fn weights_over_sizes(sets: &Multiset, weights: Option<&Strengths>) -> Vec<f64> {
    let mut sums = vec![0.0; sets.len() + 1];
    if let Some(weights) = weights {
        sets.indices().iter().zip(&weights.crossings).for_each(|(&index, weight)| sums[index as usize] += weight);
    }
    let mut rest = &mut sums[..];
    for group in sets.groups() {
        let share = (group.size as f64).recip();
        for (sum, &count) in rest.split_off_mut(..group.counts.len()).into_iter().flatten().zip(&group.counts) {
            *sum = share * if weights.is_some() { *sum } else { f64::from(count) };
        }
    }
    sums
}

/// Sets `reaching` to A times `sent`.
fn scatter(sets: &Multiset, mut weights: &[f64], sent: &[f64], reaching: &mut [f64]) {
    #[inline(always)]
    fn of_size(size: usize, members: &[u32], weights: &[f64], sent: &[f64], reaching: &mut [f64]) {
        let reaching = &mut reaching[..sent.len()];
        for (set, weight) in members.chunks_exact(size).zip(weights) {
            let passed = weight * set.iter().map(|&vertex| sent[vertex as usize]).sum::<f64>();
            set.iter().for_each(|&vertex| reaching[vertex as usize] += passed);
        }
    }
    reaching.fill(0.0);
    for group in sets.groups() {
        // The loops over a set of a constant size are unrolled.
        match group.size {
            1 => of_size(1, &group.members, weights, sent, reaching),
            2 => of_size(2, &group.members, weights, sent, reaching),
            3 => of_size(3, &group.members, weights, sent, reaching),
            4 => of_size(4, &group.members, weights, sent, reaching),
            size => of_size(size, &group.members, weights, sent, reaching),
        }
        weights = &weights[group.counts.len()..];
    }
}
