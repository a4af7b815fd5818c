//! One thread's share of the links: those that lead to every nth node. All sums over links split in this way.

use hypertide_core::Spans;

use super::parts::{Link, Part, Weight};
use super::sums::Sums;
use crate::simd::Level;

/// Each shard has a list for every node, so more of them would take more memory than the links do.
pub(super) const MAX_SHARDS: usize = 16;

/// Something that happens to a set.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    pub(super) parts: Vec<Part>,
    /// The set's mask.
    pub(super) full: u64,
    /// The number of other sets.
    pub(super) others: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Goes,
    Comes,
    /// A subset of it becomes a node. The step's parts are those apart from that.
    Shares(Part),
}

#[derive(Debug)]
pub(super) struct Shard {
    /// Its own nodes leave the remainder `index` on division by `count`, and the quotient numbers them.
    pub(super) index: u32,
    pub(super) count: u32,
    /// By node, in no order.
    pub(super) links: Spans<Link>,
    /// By own node. The marks are zero between uses.
    pub(super) weights: Vec<Weight>,
    pub(super) marks: Vec<Weight>,
    pub(super) sums: Sums,
    pub(super) simd: Level,
}

impl Shard {
    pub(super) fn follow(&mut self, steps: &[Step]) {
        for step in steps {
            match step.action {
                Action::Goes => {
                    self.count(step, -1);
                    self.add_triples(step);
                }
                Action::Comes => {
                    self.add_triples(step);
                    self.count(step, 1);
                }
                Action::Shares(part) => self.share(part, step),
            }
        }
    }

    /// A part's number, if it is one of this shard's own.
    fn own(&self, part: Part) -> Option<u32> {
        (part.node % self.count == self.index).then_some(part.node / self.count)
    }

    fn share(&mut self, new: Part, &Step { ref parts, full, .. }: &Step) {
        let link = |from: Part, to: Part| Some(Link { other: self.own(to)?, weight: to.weight_from(from.mask, full) });
        let out = Vec::from_iter(parts.iter().filter_map(|&part| link(new, part)));
        let back = Vec::from_iter(parts.iter().filter_map(|&part| Some((part.node, link(part, new)?))));
        self.links.extend(new.node, &out);
        back.into_iter().for_each(|(node, link)| self.links.extend(node, &[link]));
        if let Some(own) = self.own(new) {
            let len = self.weights.len().max(own as usize + 1);
            [&mut self.weights, &mut self.marks].into_iter().for_each(|cells| cells.resize(len, Weight::default()));
            self.weights[own as usize] = new.weight;
        }
    }

    /// Counts a set in or out.
    fn count(&mut self, &Step { ref parts, full, .. }: &Step, by: i32) {
        let own = Vec::from_iter(parts.iter().filter_map(|&part| Some((self.own(part)?, part))));
        let Self { weights, links, marks, .. } = self;
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        own.iter().for_each(|&(own, part)| weights[own as usize].step(by, part.mask == full));
        for part in parts {
            let apart = own.iter().filter(|(_, other)| other.mask & part.mask == 0);
            let wanted = apart.clone().map(|&(other, to)| Link { other, weight: to.weight_from(part.mask, full) });
            wanted.clone().for_each(|link| marks[link.other as usize] = link.weight);
            let row = links.get_mut(part.node);
            let is_wanted = |at: &usize| marks[row[*at].other as usize].0 != 0;
            found.extend((0..row.len()).filter(is_wanted).take(apart.count()));
            let mut len = row.len();
            while let Some(at) = found.pop() {
                row[at].weight.step(by, std::mem::take(&mut marks[row[at].other as usize]).exact() == 1);
                if row[at].weight.degree() == 0 {
                    len -= 1;
                    row.swap(at, len);
                }
            }
            links.truncate(part.node, len);
            missing.clear();
            missing.extend(wanted.filter(|link| std::mem::take(&mut marks[link.other as usize]).0 != 0));
            links.extend(part.node, &missing);
        }
    }
}
