//! PageRank, by pushing what a batch has put out of balance.
//!
//! What each node holds is always the sum of what reaches it. Its **residual** is the part of that which
//! it has not sent on. With r the residuals, m the sum of the ranks and d the damping, the L1 error of the
//! ranks over m is at most d (‖r‖ + |Σr|) / ((1 − d) m). A repair ends when that is within the tolerance,
//! so no error builds up from batch to batch. It pushes from the nodes with the most residual for their
//! arcs while that gains more than rounds over the whole store would, and otherwise takes those.

mod weighted;

use hypertide_core::Result;
use hypertide_core::backend::{Delta, ValuePatch};

use super::super::conjugate::ConjugateGradients;
use super::super::ranks::{Iteration, PowerIteration, share_of};
use super::{Meter, comes, goes};
use crate::engine::{Net, Node, Sided};
use crate::stores::Adjacency;

/// A node is pushed if its residual for each arc is this many times the mean.
const SELECTIVITY: f64 = 2.0;
/// An arc costs a push this many times what it costs a round.
const PUSH_COST: f64 = 1.5;
/// The number of rounds before pushes are first tried again. It doubles each time after.
const BURST: usize = 8;
/// Rounds are slow when the error shrinks by a factor over this share of the damping.
const SLOW: f64 = 0.85;
/// An extrapolation makes all other errors larger, so it needs the error to be this many times the tolerance.
const FAR: f64 = 2.5;
/// A round works from the ranks alone, so one after this many batches sheds what pushes have rounded.
const REFRESH: usize = 1024;

/// Sums over some nodes.
#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    norm: f64,
    sum: f64,
    mass: f64,
}

#[derive(Debug)]
pub(crate) struct Residuals {
    power: PowerIteration,
    /// What each hyperedge holds.
    held: Vec<f64>,
    /// The teleport of a new vertex.
    new_teleport: f64,
    /// The nodes that this batch has changed; `None` stands for all.
    touched: Option<Vec<Node>>,
    is_touched: Sided<bool>,
    /// The totals over the nodes that are not touched.
    totals: Totals,
    /// The logarithm of the factor by which a round cut the error, from scratch.
    round_gain: f64,
    batches_since_round: usize,
    /// Room for the arcs of one node, with their weights.
    arcs: Vec<(u32, f64)>,
}

impl Residuals {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, iteration: Iteration) -> (Vec<f64>, Self) {
        let power = iteration.into_power(net);
        let (kernel, is_touched) = (&power.kernel, Sided::new(net, false));
        let new_teleport = if kernel.uniform { kernel.teleport.iter().copied().fold(0.0, f64::max) } else { 0.0 };
        let (round_gain, totals) =
            (-kernel.walk.tolerance.clamp(f64::EPSILON, 0.5).ln() / power.rounds as f64, Totals::default());
        let mut residuals = Self {
            power,
            held: Vec::new(),
            new_teleport,
            touched: None,
            is_touched,
            totals,
            round_gain,
            batches_since_round: 0,
            arcs: Vec::new(),
        };
        residuals.after_rounds();
        residuals.close();
        (residuals.power.ranks.clone(), residuals)
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<ValuePatch<f64>> {
        self.absorb(net, delta)?;
        self.batches_since_round += 1;
        let walk = self.power.kernel.walk;
        let error = |Totals { norm, sum, mass }| walk.damping * (norm + sum.abs()) / ((1.0 - walk.damping) * mass);
        let round_work = (net.sides * net.arcs + 2 * (net.nodes(0) + self.held.len())) as f64;
        let (mut rounds, mut burst, mut totals) = (0, BURST, self.total());
        let (mut pushing, mut may_extrapolate) = (self.batches_since_round < REFRESH, true);
        while totals.mass > 0.0 && (error(totals) > walk.tolerance || !pushing) {
            if pushing {
                let before = totals;
                let work = self.push(net, SELECTIVITY * totals.norm / (net.sides * net.arcs) as f64, meter)?;
                totals = self.total();
                let gain = (error(before) / error(totals)).ln();
                pushing = gain / work > self.round_gain / round_work || error(totals) <= walk.tolerance;
                continue;
            }
            let (taken, converged) = self.iterate(net, burst, &mut may_extrapolate, meter)?;
            (rounds, burst, pushing) = (rounds + taken, 2 * burst, true);
            if converged {
                break;
            }
            totals = self.total();
        }
        let rank = |slot: u32| (slot, self.power.ranks[slot as usize].max(0.0));
        let values = match &self.touched {
            Some(touched) => touched.iter().filter(|node| node.side == 0).map(|node| rank(node.slot)).collect(),
            None => (0..net.nodes(0) as u32).map(rank).collect(),
        };
        self.close();
        Ok(ValuePatch { values, rounds })
    }

    /// Restores the sums after a batch. Shares stay, so only the ends of each changed edge are out of balance.
    fn absorb<A: Adjacency>(&mut self, net: &Net<A>, delta: &Delta<'_>) -> Result<()> {
        let PowerIteration { kernel, ranks, degrees, strengths, shares, .. } = &mut self.power;
        ranks.resize(net.nodes(0), 0.0);
        kernel.teleport.resize(net.nodes(0), 0.0);
        degrees.grow(net, 0);
        strengths.iter_mut().for_each(|strengths| strengths.grow(net));
        shares.grow(net, 0.0);
        self.held.resize(shares.0[1].len(), 0.0);
        self.is_touched.grow(net, false);
        for &slot in &delta.added_vertices {
            self.receive(Node::vertex(slot), self.power.jumping * self.new_teleport);
            self.power.kernel.teleport[slot as usize] = self.new_teleport;
        }
        for edge in delta.edges.iter().filter(|edge| comes(edge) || goes(edge)) {
            let sign = if comes(&edge) { 1 } else { -1 };
            for [from, to] in net.arcs_of(edge) {
                self.touch(from);
                self.power.degrees[from] = self.power.degrees[from].wrapping_add_signed(sign);
                if self.power.strengths.is_none() || from.side == 1 {
                    self.receive(to, f64::from(sign) * self.damping_into(to) * self.power.shares[from]);
                }
            }
        }
        self.absorb_weights(net, delta)?;
        for node in delta.edges.iter().flat_map(|edge| net.ends(edge)) {
            if self.power.degrees[node] == 0 {
                self.power.shares[node] = 0.0;
            }
        }
        for &slot in &delta.removed_vertices {
            self.touch(Node::vertex(slot));
            (self.power.ranks[slot as usize], self.power.kernel.teleport[slot as usize]) = (0.0, 0.0);
        }
        Ok(())
    }

    /// Sends on the residual of each touched node that has over `threshold` for each arc. Returns the work.
    fn push<A: Adjacency>(&mut self, net: &Net<A>, threshold: f64, meter: &mut Meter<'_>) -> Result<f64> {
        let nodes = self.power.ranks.len() + self.held.len();
        let mut arcs = 0;
        let mut push = |this: &mut Self, node: Node| {
            let degree = this.power.degrees[node];
            if this.residual(node).abs() <= threshold * f64::from(degree) {
                return Ok(());
            }
            let (share, next) = (share_of(this.amount(node), this.power.outflow(node)), net.beyond(node, 0));
            let sent = this.damping_into(next) * (share - std::mem::replace(&mut this.power.shares[node], share));
            if this.power.strengths.is_some() {
                this.send_weighted(net, node, sent);
            } else if this.touched.is_some() {
                net.ahead[node.side].for_each(node.slot, |slot| this.receive(Node { slot, ..next }, sent));
            } else {
                let amounts = this.amounts_mut(next.side);
                net.ahead[node.side].for_each(node.slot, |slot| amounts[slot as usize] += sent);
            }
            arcs += degree as usize;
            meter.spend(degree as usize)
        };
        // Past this many, keeping the list costs more than looking at every node.
        let listed = self.touched.as_ref().map_or(nodes, Vec::len);
        if listed > nodes / 16 {
            self.touch_all();
            for side in 0..net.sides {
                (0..net.nodes(side) as u32).try_for_each(|slot| push(self, Node { side, slot }))?;
            }
            return Ok(PUSH_COST * arcs as f64 + 2.0 * nodes as f64);
        }
        for at in 0..listed {
            let node = self.touched.as_ref().expect("it was short")[at];
            push(self, node)?;
        }
        Ok(2.0 * PUSH_COST * (arcs + listed + 1) as f64)
    }

    /// Takes rounds, and says how many and whether they reached the tolerance. Conjugate gradients go all the way. Where
    /// they do not apply, it takes about `most` rounds of the power iteration.
    ///
    /// Rank that is in the wrong component leaves it only by jumps, so that error shrinks by just the damping each
    /// round. Once it is most of what is left, one extrapolation to the limit of that series removes it.
    fn iterate<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        most: usize,
        may_extrapolate: &mut bool,
        meter: &mut Meter<'_>,
    ) -> Result<(usize, bool)> {
        self.touch_all();
        self.batches_since_round = 0;
        let PowerIteration { kernel, ranks, .. } = &mut self.power;
        let [mass, teleport]: [f64; 2] = [ranks.iter().sum(), kernel.teleport.iter().sum()];
        if teleport == 0.0 {
            return Ok((0, true));
        }
        ranks.iter_mut().for_each(|rank| *rank /= mass);
        kernel.teleport.iter_mut().for_each(|chance| *chance /= teleport);
        self.new_teleport /= teleport;
        let (walk, mut rounds, mut converged) = (kernel.walk, 0, false);
        let PowerIteration { kernel, ranks, strengths, .. } = &mut self.power;
        if let Some(mut solver) = ConjugateGradients::new(net, kernel, strengths.as_ref(), Some(ranks)) {
            while !converged {
                converged = solver.round(net, strengths.as_ref()) <= walk.tolerance;
                meter.spend(net.arcs)?;
                rounds += 1;
            }
            *ranks = solver.finish(&kernel.teleport);
            self.power.round(net);
        }
        // The rounds since the ranks were last changed in any other way, and the last two changes.
        let (mut streak, mut changes) = (0, [f64::NAN; 2]);
        while !converged && (rounds < most || streak < 2) {
            let is_slow =
                changes[1] > SLOW * walk.damping * changes[0] && walk.error(0, changes[1] / FAR) > walk.tolerance;
            let before = (is_slow && std::mem::take(may_extrapolate)).then(|| self.power.ranks.clone());
            changes = [changes[1], self.power.round(net)];
            meter.spend(net.arcs)?;
            (rounds, streak) = (rounds + 1, streak + 1);
            converged = walk.error(streak, changes[1]) <= walk.tolerance;
            if let Some(before) = before.filter(|_| !converged) {
                extrapolate(&mut self.power.ranks, &before, walk.damping);
                (streak, changes) = (0, [f64::NAN; 2]);
            }
        }
        self.after_rounds();
        Ok((rounds, converged))
    }

    /// Recomputes what the hyperedges hold, since a round leaves no residual in them.
    fn after_rounds(&mut self) {
        let (shares, sizes) = (&self.power.shares.0[1], &self.power.degrees.0[1]);
        self.held.clear();
        self.held.extend(shares.iter().zip(sizes).map(|(share, &size)| share * f64::from(size)));
    }

    #[inline]
    fn damping_into(&self, node: Node) -> f64 {
        if node.side == 0 { self.power.kernel.walk.damping } else { 1.0 }
    }

    #[inline]
    fn amount(&self, node: Node) -> f64 {
        [&self.power.ranks, &self.held][node.side][node.slot as usize]
    }

    #[inline]
    fn amounts_mut(&mut self, side: usize) -> &mut [f64] {
        if side == 0 { &mut self.power.ranks } else { &mut self.held }
    }

    /// Returns a node's residual. A node with no way out has none: its rank leaves the system, which only scales all
    /// ranks alike.
    #[inline]
    fn residual(&self, node: Node) -> f64 {
        let outflow = self.power.outflow(node);
        let residual = self.amount(node) - self.power.shares[node] * outflow;
        if outflow == 0.0 { 0.0 } else { residual }
    }

    #[inline]
    fn entered(&self, Totals { norm, sum, mass }: Totals, node: Node, sign: f64) -> Totals {
        let (residual, rank) = (self.residual(node), if node.side == 0 { self.amount(node) } else { 0.0 });
        Totals { norm: norm + sign * residual.abs(), sum: sum + sign * residual, mass: mass + sign * rank }
    }

    /// Returns the totals over all nodes.
    fn total(&self) -> Totals {
        let enter = |totals, node| self.entered(totals, node, 1.0);
        let side = |totals, side: usize| {
            (0..self.power.degrees.0[side].len() as u32).map(|slot| Node { side, slot }).fold(totals, enter)
        };
        match &self.touched {
            Some(touched) => touched.iter().copied().fold(self.totals, enter),
            None => side(side(Totals::default(), 0), 1),
        }
    }

    #[inline]
    fn receive(&mut self, node: Node, amount: f64) {
        self.touch(node);
        self.amounts_mut(node.side)[node.slot as usize] += amount;
    }

    /// Lists a node as touched. This must come before any change to the node.
    #[inline]
    fn touch(&mut self, node: Node) {
        if let Some(touched) = &mut self.touched
            && !std::mem::replace(&mut self.is_touched[node], true)
        {
            touched.push(node);
            self.totals = self.entered(self.totals, node, -1.0);
        }
    }

    fn touch_all(&mut self) {
        self.touched.take().into_iter().flatten().for_each(|node| self.is_touched[node] = false);
    }

    /// Ends a batch.
    fn close(&mut self) {
        self.totals = self.total();
        self.touch_all();
        self.touched = Some(Vec::new());
    }
}

/// Moves ranks to their limit if each change were the damping times the last. Where they swing, that overshoots. They
/// must stay a distribution: a negative rank can make the jumps negative, and with them all that pushes converge to.
fn extrapolate(ranks: &mut [f64], before: &[f64], damping: f64) {
    for (rank, before) in ranks.iter_mut().zip(before) {
        *rank = (*rank + (*rank - before) * damping / (1.0 - damping)).max(0.0);
    }
    let mass: f64 = ranks.iter().sum();
    ranks.iter_mut().for_each(|rank| *rank /= mass);
}
