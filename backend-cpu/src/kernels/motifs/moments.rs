//! The sums that [`solve`] needs, from the degrees of subsets.
//!
//! A **base** is the vertex set G that all three sets of a triple must hold. Each base has a graph, with a node
//! for each X such that two sets hold G∪X, and a link between disjoint X and Y if a set holds G∪X∪Y. The sums run over
//! its nodes, links and triangles, and take distinct sets only. That is why the many subsets that no two sets share can
//! be left out.
//!
//! The four rows of the table under "Subset moments" in `README.md` are the four fields of [`Moments`], and "The
//! coefficients" there derives each factor in this file. Below, d is the degree of a subset, and e is 1 if the subset
//! is itself a set and 0 if not.

use hypertide_core::backend::Shard;
use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Result};

use super::base_graph::{BaseGraph, Link, Node};
use super::costs::{self, MAX_TABLED};
use super::solve::{self, AllMoments, Moments};
use super::subsets::{Cell, Holder, Subsets};
use crate::parallel::{Pool, ranges, try_tasks};

/// The part of a base's graph that some of its holders own.
#[derive(Default)]
struct Part {
    nodes: Vec<Node>,
    links: Vec<Link>,
    /// The cells of one holder that hold the base, by their other vertices.
    cells: Vec<Cell>,
    /// For each of those, the sum of the signs of the nodes that lie in it.
    signs: Vec<i32>,
}

#[derive(Default)]
struct Scratch {
    part: Part,
    graph: BaseGraph,
}

/// Returns the closed triples of tabled sets, each in its six orders; or the term in their sum that a share of the
/// bases gives.
pub(super) fn ordered_triples(subsets: &Subsets, share: Shard, monitor: &Monitor) -> Result<Census> {
    let mut bases: Vec<&[Holder]> = Vec::from_iter((subsets.tabled.len() >= 3).then_some(&subsets.tabled[..]));
    bases.extend(subsets.bases.iter().flat_map(|bases| bases.iter()));
    if share.count > 1 {
        bases.retain(|holders| share_of(holders[0], share.count) == share.index);
    }
    let cost = |at: usize| {
        let rest = |holder: &Holder| (holder.full ^ holder.mask).count_ones() as usize;
        bases[at].len() as u64 * (5 + costs::tabled(rest(&bases[at][0]).max(2)) / 4)
    };
    let parts = Pool::default().accumulate(bases.len(), cost, monitor, |scratch, at, all: &mut AllMoments| {
        bases.get(at + 1).into_iter().flat_map(|next| next.iter().take(6)).for_each(|&next| subsets.prefetch(next));
        add_base(subsets, bases[at], scratch, &mut all[bases[at][0].mask.count_ones() as usize], monitor)
    })?;
    let mut all = AllMoments::default();
    parts.iter().for_each(|part| all.iter_mut().zip(part).for_each(|(sum, more)| sum.add(more)));
    Ok(solve::ordered_triples(&all))
}

/// Returns the share that has a base, by its first holder, which does not depend on the threads. The empty base takes
/// about as long as all others together, and has the first share to itself.
fn share_of(first: Holder, shares: u32) -> u32 {
    if first.mask == 0 { 0 } else { 1 + (first.set + u32::from(first.mask)) % (shares - 1) }
}

fn add_base(
    subsets: &Subsets,
    holders: &[Holder],
    Scratch { part, graph }: &mut Scratch,
    moments: &mut Moments,
    monitor: &Monitor,
) -> Result<()> {
    /// Fewer holders than this are left to one thread.
    const GRAIN: usize = 2048;
    let degree = holders.len() as i128;
    let exact = i128::from(holders[0].mask != 0 && subsets.cell(holders[0], holders[0].mask).is_exact());
    // Any three holders give d(d − 1)(d − 2) ordered triples. A flagged member has e choices in place of d.
    moments.points[0] += degree * (degree - 1) * (degree - 2);
    moments.points[1] += exact * (degree - 1) * (degree - 2);
    let thirds = [degree - 2, exact];
    if holders.len() < 2 * GRAIN {
        part.collect(subsets, holders, thirds, moments);
        return graph.add_triangles(&[&part.nodes], &[&part.links], subsets.ids, moments, monitor);
    }
    let collect = |range| {
        let (mut part, mut moments) = (Part::default(), Moments::default());
        part.collect(subsets, &holders[range], thirds, &mut moments);
        monitor.advance(0).map(|()| (part, moments))
    };
    let parts = try_tasks(ranges(holders.len(), GRAIN), collect)?;
    parts.iter().for_each(|(_, more)| moments.add(more));
    let (nodes, links): (Vec<_>, Vec<_>) = parts.iter().map(|(part, _)| (&part.nodes[..], &part.links[..])).unzip();
    graph.add_triangles(&nodes, &links, subsets.ids, moments, monitor)
}

/// Returns −1 for a mask with an odd number of bits, and 1 otherwise.
#[inline]
fn sign(mask: usize) -> i64 {
    const SIGNS: [i8; 1 << MAX_TABLED] = {
        let (mut signs, mut mask) = ([1; 1 << MAX_TABLED], 1);
        while mask < signs.len() {
            signs[mask] = -signs[mask & (mask - 1)];
            mask += 1;
        }
        signs
    };
    SIGNS[mask % SIGNS.len()].into()
}

impl Part {
    /// Finds the nodes and links that these holders own, and adds their sums. `thirds` are the ways to
    /// choose a third holder of the base: any, or flagged.
    fn collect(&mut self, subsets: &Subsets, holders: &[Holder], thirds: [i128; 2], moments: &mut Moments) {
        self.nodes.clear();
        self.links.clear();
        let mut pairs = [0; 2];
        for (at, &holder) in holders.iter().enumerate() {
            subsets.prefetch(*holders.get(at + 6).unwrap_or(&holder));
            let (rest, mut others, mut shared) = (holder.full ^ holder.mask, 0_u16, 0);
            self.cells.clear();
            self.cells.push(Cell::default());
            while others != rest {
                others = others.wrapping_sub(rest) & rest;
                let cell = subsets.cell(holder, holder.mask | others);
                shared += usize::from(cell.degree() > 1);
                if cell.degree() > 1 && cell.is_owned() {
                    let (degree, sign) = (i64::from(cell.degree()), sign(others.into()));
                    // A and B both hold X, in d(d − 1) ways, or in e(d − 1) if one is flagged. C is one of the
                    // `thirds`.
                    pairs[0] += i128::from(sign * degree * (degree - 1));
                    pairs[1] += i128::from(i64::from(cell.is_exact()) * (degree - 1));
                    self.nodes.push(Node { id: cell.id(), degree: cell.degree(), odd: sign < 0 });
                }
                self.cells.push(cell);
            }
            if shared >= 2 {
                self.add_links(moments);
            }
        }
        for (sums, pairs) in moments.nodes.iter_mut().zip(pairs) {
            sums.iter_mut().zip(thirds).for_each(|(sum, thirds)| *sum += pairs * thirds);
        }
    }

    /// Adds the links inside one holder. The triangles inside it will be summed as if it could be two or three of the
    /// members at once, so those terms are taken off here.
    fn add_links(&mut self, moments: &mut Moments) {
        let (cells, signs, all) = (&self.cells[..], &mut self.signs, self.cells.len() - 1);
        signs.clear();
        signs.extend(cells.iter().enumerate().map(|(x, cell)| sign(x) as i32 * i32::from(cell.degree() > 1)));
        // This is the zeta transform: each entry becomes the sum over its subsets.
        for bit in (0..cells.len().ilog2()).map(|place| 1 << place) {
            for both in signs.chunks_exact_mut(2 * bit) {
                let (without, with) = both.split_at_mut(bit);
                with.iter_mut().zip(without).for_each(|(with, without)| *with += *without);
            }
        }
        let (mut twice, mut twice_flagged, mut paths) = (0, 0, Paths::default());
        for (x, &first) in cells.iter().enumerate().skip(2).filter(|(_, cell)| cell.degree() > 1) {
            let below = ((1 << x.ilog2()) - 1) & !x;
            let mut y = below;
            while y != 0 {
                let (second, joint) = (cells[y], cells[x | y]);
                if second.degree() > 1 {
                    // This sums the signs of all Z that complete a triangle here. Each has 6 orders, and this link
                    // takes d − 2/3 off in each, which makes 2(3d − 2). With this link flagged there are 2 orders,
                    // which take e each.
                    let thirds = i64::from(signs[all ^ x ^ y]);
                    twice += sign(x | y) * (3 * i64::from(joint.degree()) - 2) * thirds;
                    twice_flagged += i64::from(joint.is_exact()) * thirds;
                    if joint.is_owned() {
                        paths.add([first, second], [sign(x), sign(y)], joint, moments);
                        self.links.push(Link::new([first.id(), second.id()], joint.degree(), joint.is_exact()));
                    }
                }
                y = (y - 1) & below;
            }
        }
        paths.flush(moments);
        moments.triangles[0] -= 2 * i128::from(twice);
        moments.triangles[1] -= 2 * i128::from(twice_flagged);
    }
}

/// The sums over one holder's links that fit in 64 bits.
#[derive(Default)]
struct Paths {
    one_end: i64,
    both_ends: [i64; 2],
}

impl Paths {
    /// Adds the triples in which B holds the union of two nodes, and A and C hold one node each, in either order.
    #[inline]
    fn add(&mut self, ends: [Cell; 2], signs: [i64; 2], joint: Cell, moments: &mut Moments) {
        let others = ends.map(|end| i64::from(end.degree()) - 1);
        let exact = ends.map(|end| i64::from(end.is_exact()));
        let (degree, whole) = (i64::from(joint.degree()), i64::from(joint.is_exact()));
        // A and C are other holders than B of one end each, less the d − 1 ways in which they are the same set.
        let pairs = 2 * (others[0] * others[1] - (degree - 1));
        // A flagged A equals its end, so it can be neither B nor C.
        let flagged = [exact[0] * others[1], exact[1] * others[0]];
        moments.links[0][0] += i128::from(signs[0] * signs[1] * degree) * i128::from(pairs);
        moments.links[0][1] += i128::from(whole * pairs);
        moments.links[1][0] += i128::from(degree * (signs[1] * flagged[0] + signs[0] * flagged[1]));
        self.one_end += whole * (flagged[0] + flagged[1]);
        self.both_ends[0] += degree * (exact[0] & exact[1]);
        self.both_ends[1] += whole & exact[0] & exact[1];
    }

    fn flush(self, moments: &mut Moments) {
        moments.links[1][1] += i128::from(self.one_end);
        moments.links[2][0] += 2 * i128::from(self.both_ends[0]);
        moments.links[2][1] += 2 * i128::from(self.both_ends[1]);
    }
}
