//! PageRank, by pushing what a batch has put out of balance.
//!
//! What each node holds is always the sum of what reaches it. Its **residual** is the part of that which
//! it has not sent on. With r the residuals, m the sum of the ranks and d the damping, the L1 error of the
//! ranks over m is at most d (‖r‖ + |Σr|) / ((1 − d) m). A repair ends when that is within the tolerance,
//! so no error builds up from batch to batch. It pushes from the nodes with the most residual for their
//! arcs while that gains more than rounds of the power iteration would, and otherwise takes those.

use hypertide_core::Result;
use hypertide_core::backend::{Delta, ValuePatch};

use super::super::ranks::{Ranker, share_of};
use super::{Pace, comes, goes};
use crate::engine::{Net, Node, Sided};
use crate::stores::Adjacency;

/// A node is pushed if its residual for each arc is this many times the mean.
const SELECTIVITY: f64 = 2.0;
/// An arc costs a push this many times what it costs a round.
const PUSH_COST: f64 = 1.5;
/// The rounds before pushes are first tried again; twice as many each time after.
const BURST: usize = 8;
/// Rounds are slow when the error shrinks by a factor over this share of the damping.
const SLOW: f64 = 0.85;
/// A leap makes all other errors larger, so it needs the error to be this many times the tolerance.
const FAR: f64 = 2.5;
/// A round works from the ranks alone, so one after this many batches sheds what pushes have rounded.
const REFRESH: usize = 1024;

/// Sums over some nodes.
#[derive(Clone, Copy, Debug, Default)]
struct Ledger {
    norm: f64,
    sum: f64,
    mass: f64,
}

#[derive(Debug)]
pub(crate) struct Residuals {
    ranker: Ranker,
    /// What each hyperedge holds.
    held: Vec<f64>,
    /// The teleport of a new vertex.
    landing: f64,
    /// The nodes that this batch has changed; `None` stands for all.
    touched: Option<Vec<Node>>,
    is_touched: Sided<bool>,
    /// Over the nodes that are not touched.
    ledger: Ledger,
    /// The logarithm of the factor by which a round cut the error, from scratch.
    round_gain: f64,
    batches_since_round: usize,
}

impl Residuals {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, ranker: Ranker) -> (Vec<f64>, Self) {
        let (kernel, is_touched) = (&ranker.kernel, Sided::new(net, false));
        let landing = if kernel.uniform { kernel.teleport.iter().copied().fold(0.0, f64::max) } else { 0.0 };
        let (round_gain, ledger) =
            (-kernel.walk.tolerance.clamp(f64::EPSILON, 0.5).ln() / ranker.rounds as f64, Ledger::default());
        let mut residuals = Self {
            ranker,
            held: Vec::new(),
            landing,
            touched: None,
            is_touched,
            ledger,
            round_gain,
            batches_since_round: 0,
        };
        residuals.after_rounds();
        residuals.close();
        (residuals.ranker.ranks.clone(), residuals)
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        pace: &mut Pace<'_>,
    ) -> Result<ValuePatch<f64>> {
        self.take_in(net, delta);
        self.batches_since_round += 1;
        let walk = self.ranker.kernel.walk;
        let error = |Ledger { norm, sum, mass }| walk.damping * (norm + sum.abs()) / ((1.0 - walk.damping) * mass);
        let round_work = (net.sides * net.arcs + 2 * (net.nodes(0) + self.held.len())) as f64;
        let (mut rounds, mut burst, mut ledger) = (0, BURST, self.total());
        let (mut pushing, mut may_leap) = (self.batches_since_round < REFRESH, true);
        while ledger.mass > 0.0 && (error(ledger) > walk.tolerance || !pushing) {
            if pushing {
                let before = ledger;
                let work = self.push(net, SELECTIVITY * ledger.norm / (net.sides * net.arcs) as f64, pace)?;
                ledger = self.total();
                let gain = (error(before) / error(ledger)).ln();
                pushing = gain / work > self.round_gain / round_work || error(ledger) <= walk.tolerance;
                continue;
            }
            let (taken, settled) = self.iterate(net, burst, &mut may_leap, pace)?;
            (rounds, burst, pushing) = (rounds + taken, 2 * burst, true);
            if settled {
                break;
            }
            ledger = self.total();
        }
        let rank = |slot: u32| (slot, self.ranker.ranks[slot as usize].max(0.0));
        let values = match &self.touched {
            Some(touched) => touched.iter().filter(|node| node.side == 0).map(|node| rank(node.slot)).collect(),
            None => (0..net.nodes(0) as u32).map(rank).collect(),
        };
        self.close();
        Ok(ValuePatch { values, rounds })
    }

    /// Restores the sums after a batch. Shares stay, so only the ends of each link are out of balance.
    fn take_in<A: Adjacency>(&mut self, net: &Net<A>, delta: &Delta<'_>) {
        let Ranker { kernel, ranks, degrees, shares, .. } = &mut self.ranker;
        ranks.resize(net.nodes(0), 0.0);
        kernel.teleport.resize(net.nodes(0), 0.0);
        degrees.grow(net, 0);
        shares.grow(net, 0.0);
        self.held.resize(shares.0[1].len(), 0.0);
        self.is_touched.grow(net, false);
        for &slot in &delta.added_vertices {
            self.receive(Node::vertex(slot), self.ranker.jumping * self.landing);
            self.ranker.kernel.teleport[slot as usize] = self.landing;
        }
        for link in delta.edges.iter().filter(|link| comes(link) || goes(link)) {
            let sign = if comes(&link) { 1 } else { -1 };
            for [from, to] in net.arcs_of(link) {
                self.touch(from);
                self.ranker.degrees[from] = self.ranker.degrees[from].wrapping_add_signed(sign);
                self.receive(to, f64::from(sign) * self.damping_into(to) * self.ranker.shares[from]);
            }
        }
        for node in delta.edges.iter().flat_map(|link| net.ends(link)) {
            if self.ranker.degrees[node] == 0 {
                self.ranker.shares[node] = 0.0;
            }
        }
        for &slot in &delta.removed_vertices {
            self.touch(Node::vertex(slot));
            (self.ranker.ranks[slot as usize], self.ranker.kernel.teleport[slot as usize]) = (0.0, 0.0);
        }
    }

    /// Sends on the residual of each touched node that has over `threshold` for each arc. Returns the work.
    fn push<A: Adjacency>(&mut self, net: &Net<A>, threshold: f64, pace: &mut Pace<'_>) -> Result<f64> {
        let nodes = self.ranker.ranks.len() + self.held.len();
        let mut arcs = 0;
        let mut push = |this: &mut Self, node: Node| {
            let degree = this.ranker.degrees[node];
            if this.residual(node).abs() <= threshold * f64::from(degree) {
                return Ok(());
            }
            let (share, next) = (share_of(this.amount(node), degree), net.beyond(node, 0));
            let sent = this.damping_into(next) * (share - std::mem::replace(&mut this.ranker.shares[node], share));
            if this.touched.is_some() {
                net.ahead[node.side].for_each(node.slot, |slot| this.receive(Node { slot, ..next }, sent));
            } else {
                let amounts = this.amounts_mut(next.side);
                net.ahead[node.side].for_each(node.slot, |slot| amounts[slot as usize] += sent);
            }
            arcs += degree as usize;
            pace.spend(degree as usize)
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

    /// Takes about `most` rounds of the power iteration, and says how many and whether they reached the tolerance.
    ///
    /// Rank that is in the wrong component leaves it only by jumps, so that error shrinks by just the damping
    /// each round. Once it is most of what is left, one leap to the limit of that series removes it.
    fn iterate<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        most: usize,
        may_leap: &mut bool,
        pace: &mut Pace<'_>,
    ) -> Result<(usize, bool)> {
        self.touch_all();
        self.batches_since_round = 0;
        let Ranker { kernel, ranks, .. } = &mut self.ranker;
        let [mass, teleport]: [f64; 2] = [ranks.iter().sum(), kernel.teleport.iter().sum()];
        if teleport == 0.0 {
            return Ok((0, true));
        }
        ranks.iter_mut().for_each(|rank| *rank /= mass);
        kernel.teleport.iter_mut().for_each(|chance| *chance /= teleport);
        self.landing /= teleport;
        let (walk, mut rounds, mut settled) = (kernel.walk, 0, false);
        // The rounds since the ranks were last changed in any other way, and the last two changes.
        let (mut streak, mut changes) = (0, [f64::NAN; 2]);
        while !settled && (rounds < most || streak < 2) {
            let is_slow = changes[1] > SLOW * walk.damping * changes[0] && !walk.is_settled(0, changes[1] / FAR);
            let before = (is_slow && std::mem::take(may_leap)).then(|| self.ranker.ranks.clone());
            changes = [changes[1], self.ranker.round(net, ())?];
            pace.spend(net.arcs)?;
            (rounds, streak) = (rounds + 1, streak + 1);
            settled = walk.is_settled(streak, changes[1]);
            if let Some(before) = before.filter(|_| !settled) {
                leap(&mut self.ranker.ranks, &before, walk.damping);
                (streak, changes) = (0, [f64::NAN; 2]);
            }
        }
        self.after_rounds();
        Ok((rounds, settled))
    }

    /// A round leaves no residual in hyperedges.
    fn after_rounds(&mut self) {
        let (shares, sizes) = (&self.ranker.shares.0[1], &self.ranker.degrees.0[1]);
        self.held.clear();
        self.held.extend(shares.iter().zip(sizes).map(|(share, &size)| share * f64::from(size)));
    }

    #[inline]
    fn damping_into(&self, node: Node) -> f64 {
        if node.side == 0 { self.ranker.kernel.walk.damping } else { 1.0 }
    }

    #[inline]
    fn amount(&self, node: Node) -> f64 {
        [&self.ranker.ranks, &self.held][node.side][node.slot as usize]
    }

    #[inline]
    fn amounts_mut(&mut self, side: usize) -> &mut [f64] {
        if side == 0 { &mut self.ranker.ranks } else { &mut self.held }
    }

    /// A node with no way out has none: its rank leaves the system, which only scales all ranks alike.
    #[inline]
    fn residual(&self, node: Node) -> f64 {
        let degree = self.ranker.degrees[node];
        let residual = self.amount(node) - self.ranker.shares[node] * f64::from(degree);
        if degree == 0 { 0.0 } else { residual }
    }

    #[inline]
    fn entered(&self, Ledger { norm, sum, mass }: Ledger, node: Node, sign: f64) -> Ledger {
        let (residual, rank) = (self.residual(node), if node.side == 0 { self.amount(node) } else { 0.0 });
        Ledger { norm: norm + sign * residual.abs(), sum: sum + sign * residual, mass: mass + sign * rank }
    }

    /// The ledger over all nodes.
    fn total(&self) -> Ledger {
        let enter = |ledger, node| self.entered(ledger, node, 1.0);
        let side = |ledger, side: usize| {
            (0..self.ranker.degrees.0[side].len() as u32).map(|slot| Node { side, slot }).fold(ledger, enter)
        };
        match &self.touched {
            Some(touched) => touched.iter().copied().fold(self.ledger, enter),
            None => side(side(Ledger::default(), 0), 1),
        }
    }

    #[inline]
    fn receive(&mut self, node: Node, amount: f64) {
        self.touch(node);
        self.amounts_mut(node.side)[node.slot as usize] += amount;
    }

    /// Comes before any change to a node.
    #[inline]
    fn touch(&mut self, node: Node) {
        if let Some(touched) = &mut self.touched
            && !std::mem::replace(&mut self.is_touched[node], true)
        {
            touched.push(node);
            self.ledger = self.entered(self.ledger, node, -1.0);
        }
    }

    fn touch_all(&mut self) {
        self.touched.take().into_iter().flatten().for_each(|node| self.is_touched[node] = false);
    }

    /// Ends a batch.
    fn close(&mut self) {
        self.ledger = self.total();
        self.touch_all();
        self.touched = Some(Vec::new());
    }
}

/// Moves ranks to their limit if each change were the damping times the last. Where they swing, that overshoots.
/// They must stay a distribution: a negative rank can make the jumps negative, and with them all that pushes settle on.
fn leap(ranks: &mut [f64], before: &[f64], damping: f64) {
    for (rank, before) in ranks.iter_mut().zip(before) {
        *rank = (*rank + (*rank - before) * damping / (1.0 - damping)).max(0.0);
    }
    let mass: f64 = ranks.iter().sum();
    ranks.iter_mut().for_each(|rank| *rank /= mass);
}
