//! One thread's share of the links: those that lead to every nth node. All sums over links split in this way.

use hypertide_core::Spans;

use super::hubs::Hubs;
use super::parts::{Link, Part, Weight};
use super::sums::{Holders, Sums, add_pairs, product};
use crate::simd::Level;

/// Each partition has a list for every node, so more of them would take more memory than the links do.
pub(super) const MAX_PARTITIONS: usize = 16;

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
    /// Its triples go into a row of their own. The graph counts it, and stays as it is.
    Stays,
    /// Its triples go into a row of their own. The graph does not count it, and stays as it is.
    Visits,
    /// A subset of it becomes a node. The step's parts are those apart from that.
    Shares(Part),
}

#[derive(Debug)]
pub(super) struct Partition {
    /// Its own nodes leave the remainder `index` on division by `count`, and the quotient numbers them.
    pub(super) index: u32,
    pub(super) count: u32,
    /// The links of each node that is no hub, in no order.
    pub(super) links: Spans<Link>,
    /// The weight and the mark of each of its own nodes. The marks are zero between uses.
    pub(super) weights: Vec<Weight>,
    pub(super) marks: Vec<Weight>,
    pub(super) hubs: Hubs,
    pub(super) sums: Sums,
    /// Its share of the sums of each set that has stayed or visited.
    pub(super) rows: Vec<Sums>,
    pub(super) simd: Level,
}

impl Partition {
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
                Action::Stays => {
                    self.count(step, -1);
                    self.add_row(step);
                    self.count(step, 1);
                }
                Action::Visits => self.add_row(step),
                Action::Shares(part) => self.share(part, step),
            }
        }
    }

    fn add_row(&mut self, step: &Step) {
        self.add_triples(step);
        self.rows.push(std::mem::take(&mut self.sums));
    }

    /// Notes this partition's share of the triples of a set, which is not counted in the graph.
    fn add_triples(&mut self, &Step { ref parts, full, others, .. }: &Step) {
        // What needs no links goes to the partitions in turn.
        let has_turn = others % self.count as usize == self.index as usize;
        let Self { weights, links, marks, hubs, sums, simd, .. } = self;
        let mut all = Vec::with_capacity(parts.len() + 1);
        all.push(Holders { weight: Weight::new(others, false, false), ..Holders::default() });
        let mut products = Vec::with_capacity(parts.len() * (parts.len() + 3) / 2);
        simd.run(
            #[inline(always)]
            || {
                hubs.promote(parts, links, weights);
                // Hubs come last. Of two other lists, the longer is spread out, and the shorter is read.
                let mut parts = Vec::from_iter(parts.iter().map(|part| (hubs.column(part.node), part)));
                parts.sort_unstable_by_key(|&(column, part)| (column.is_some(), links.len_of(part.node)));
                for (at, &(column, part)) in parts.iter().enumerate() {
                    let (row, earlier) = (&links[part.node], parts[..at].iter().zip(1..));
                    let (mut squares, mut signed) = column.map(|column| hubs.square(column)).unwrap_or_default();
                    if let Some(column) = column {
                        products.push(([0, at + 1], hubs.product(0, column)));
                        let ours = hubs.weights(column);
                        for (&(theirs, other), place) in earlier {
                            let linked = match theirs {
                                Some(theirs) => hubs.product(column, theirs),
                                None => product(|node| ours[node as usize], &links[other.node]),
                            };
                            products.push(([at + 1, place], linked));
                        }
                    } else {
                        for link in row {
                            add_pairs(&mut squares, link.weight, link.weight);
                            signed += link.weight.signed();
                        }
                        products.push(([0, at + 1], product(|node| weights[node as usize], row)));
                        let (marks, spread) = (&mut marks[..], if at > 0 { row } else { &[] });
                        spread.iter().for_each(|link| marks[link.other as usize] = link.weight);
                        for (&(_, other), place) in earlier {
                            products.push(([at + 1, place], product(|node| marks[node as usize], &links[other.node])));
                        }
                        spread.iter().for_each(|link| marks[link.other as usize] = Weight::default());
                    }
                    all.push(Holders { mask: part.mask, weight: part.weight, signed, exact: squares[3] });
                    products.push(([at + 1, at + 1], squares));
                }
            },
        );
        let mut by_mask = all.clone();
        by_mask.sort_unstable_by_key(|holders| holders.mask);
        sums.reserve(parts.iter().map(|part| part.mask.count_ones() as usize).max().unwrap_or(0));
        for (ends, linked) in products {
            let [s, t] = ends.map(|at| all[at]);
            let union = by_mask.binary_search_by_key(&(s.mask | t.mask), |holders| holders.mask);
            let both = union.map_or(Holders::default(), |at| by_mask[at]);
            sums.add_linked([s, t], both, linked, full);
            if has_turn {
                sums.add_alone([s, t], both, full);
            }
        }
    }

    /// Returns a part's number, if it is one of this partition's own.
    fn own(&self, part: Part) -> Option<u32> {
        (part.node % self.count == self.index).then_some(part.node / self.count)
    }

    fn share(&mut self, new: Part, &Step { ref parts, full, .. }: &Step) {
        let link = |from: Part, to: Part| Some(Link { other: self.own(to)?, weight: to.weight_from(from.mask, full) });
        let out = Vec::from_iter(parts.iter().filter_map(|&part| link(new, part)));
        let back = Vec::from_iter(parts.iter().filter_map(|&part| Some((part.node, link(part, new)?))));
        if let Some(own) = self.own(new) {
            let len = self.weights.len().max(own as usize + 1);
            [&mut self.weights, &mut self.marks].into_iter().for_each(|cells| cells.resize(len, Weight::default()));
            self.weights[own as usize] = new.weight;
            self.hubs.grow(len);
            self.hubs.set(0, own, new.weight.with_parity_of(new.weight_from(0, full)));
        }
        // Even a node without links has a list.
        self.links.extend(new.node, &[]);
        for (node, link) in out.into_iter().map(|link| (new.node, link)).chain(back) {
            match self.hubs.column(node) {
                Some(column) => self.hubs.set(column, link.other, link.weight),
                None => self.links.extend(node, &[link]),
            }
        }
    }

    /// Counts a set in or out.
    fn count(&mut self, step: &Step, by: i32) {
        self.simd.run(
            #[inline(always)]
            || self.count_inlined(step, by),
        );
    }

    #[inline(always)]
    fn count_inlined(&mut self, &Step { ref parts, full, .. }: &Step, by: i32) {
        let own = Vec::from_iter(parts.iter().filter_map(|&part| Some((self.own(part)?, part))));
        let Self { weights, links, marks, hubs, .. } = self;
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for &(own, part) in &own {
            weights[own as usize].step(by, part.mask == full);
            hubs.set(0, own, weights[own as usize].with_parity_of(part.weight_from(0, full)));
        }
        for part in parts {
            let apart = own.iter().filter(|(_, other)| other.mask & part.mask == 0);
            let wanted = apart.clone().map(|&(other, to)| Link { other, weight: to.weight_from(part.mask, full) });
            if let Some(column) = hubs.column(part.node) {
                for link in wanted {
                    let mut weight = hubs.weights(column)[link.other as usize].with_parity_of(link.weight);
                    weight.step(by, link.weight.exact() == 1);
                    hubs.set(column, link.other, weight);
                }
                continue;
            }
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
