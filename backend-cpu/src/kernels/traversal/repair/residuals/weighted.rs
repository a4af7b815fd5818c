//! What a repair does besides if the walk follows weights. A vertex then sends its share times an arc's weight.

use hypertide_core::Result;
use hypertide_core::backend::{Delta, check_strength, check_weights};

use super::{REFRESH, Residuals};
use crate::engine::{Net, Node};
use crate::stores::Adjacency;

impl Residuals {
    /// Restores the strengths, and the sums of what vertices send. Strengths are summed anew, since a difference
    /// would leave the rounding of a heavy edge behind when that goes.
    pub(super) fn absorb_weights<A: Adjacency>(&mut self, net: &Net<A>, delta: &Delta<'_>) -> Result<()> {
        let Some(strengths) = &mut self.power.strengths else { return Ok(()) };
        check_weights(delta.crossings.iter().map(|&(_, weight)| weight))?;
        let mut changed = Vec::from_iter(delta.edges.iter().flat_map(|edge| net.ends(edge)));
        for &(slot, weight) in delta.crossings.iter().filter(|&&(slot, _)| (slot as usize) < net.nodes(1)) {
            strengths.crossings[slot as usize] = weight;
            changed.push(Node { side: 1, slot });
            net.ahead[1].for_each(slot, |vertex| changed.push(Node::vertex(vertex)));
        }
        changed.sort_unstable();
        changed.dedup();
        let (vertices, hyperedges) = changed.split_at(changed.partition_point(|node| node.side == 0));
        let sums = Vec::from_iter(vertices.iter().map(|vertex| strengths.sum(net, vertex.slot)));
        sums.iter().try_for_each(|&sum| check_strength(sum))?;

        // An old share along a far heavier arc would send so much that taking it back left only rounding.
        let mass = self.total().mass;
        let is_drastic =
            vertices.iter().zip(&sums).any(|(&vertex, sum)| (self.power.shares[vertex] * sum).abs() > 4.0 * mass);
        changed.iter().for_each(|&node| self.touch(node));
        if is_drastic {
            self.batches_since_round = REFRESH;
        } else if net.sides == 1 {
            for edge in delta.edges.iter() {
                let growth = edge.after.unwrap_or(0.0) - edge.before.unwrap_or(0.0);
                for [from, to] in net.arcs_of(edge) {
                    self.receive(to, self.damping_into(to) * growth * self.power.shares[from]);
                }
            }
        }
        let Some(strengths) = &mut self.power.strengths else { return Ok(()) };
        for (&vertex, sum) in vertices.iter().zip(sums) {
            strengths.vertices[vertex.slot as usize] = sum;
            if sum == 0.0 {
                self.power.shares[vertex] = 0.0;
            }
        }
        for &Node { slot, .. } in hyperedges {
            let shares = net.behind[1].gather(slot, &self.power.shares.0[0], false);
            self.held[slot as usize] = strengths.crossings[slot as usize] * shares;
        }
        Ok(())
    }

    /// Sends `amount` times its weight along each way out of a node.
    pub(super) fn send_weighted<A: Adjacency>(&mut self, net: &Net<A>, node: Node, amount: f64) {
        let (Some(strengths), mut arcs) = (&self.power.strengths, std::mem::take(&mut self.arcs)) else { return };
        strengths.for_each(net, node, |slot, weight| arcs.push((slot, weight)));
        arcs.drain(..).for_each(|(slot, weight)| self.receive(net.beyond(node, slot), amount * weight));
        self.arcs = arcs;
    }
}
