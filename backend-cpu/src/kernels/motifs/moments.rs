//! The sums that [`solve`](super::solve) needs, from the degrees of subsets.
//!
//! Each **core** G has a graph: a node for each X such that two sets hold G∪X, and a link between disjoint
//! X and Y if a set holds G∪X∪Y. The sums run over its nodes, links and triangles, and take distinct sets
//! only. That is why the many subsets that no two sets share can be left out. `README.md` derives each term.

use hypertide_core::backend::Shard;
use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Result};

use super::core_graph::{CoreGraph, Link, Node};
use super::costs::{self, MAX_TABLED};
use super::solve::{self, AllMoments, Moments};
use super::subsets::{Cell, Holder, Subsets};
use crate::parallel::{Pool, ranges, try_tasks};

/// The part of a core's graph that some of its holders own.
#[derive(Default)]
struct Part {
    nodes: Vec<Node>,
    links: Vec<Link>,
    /// The cells of one holder that hold the core, by their other vertices.
    cells: Vec<Cell>,
    /// For each of those, the sum of the signs of the nodes that lie in it.
    signs: Vec<i32>,
}

#[derive(Default)]
struct Scratch {
    part: Part,
    graph: CoreGraph,
}

/// The closed triples of tabled sets, each in its six orders; or the term in their sum that a share of the cores gives.
pub(super) fn ordered_triples(subsets: &Subsets, share: Shard, monitor: &Monitor) -> Result<Census> {
    let mut cores: Vec<&[Holder]> = Vec::from_iter((subsets.tabled.len() >= 3).then_some(&subsets.tabled[..]));
    cores.extend(subsets.cores.iter().flat_map(|cores| cores.iter()));
    if share.count > 1 {
        cores.retain(|holders| share_of(holders[0], share.count) == share.index);
    }
    let cost = |at: usize| {
        let rest = |holder: &Holder| (holder.full ^ holder.mask).count_ones() as usize;
        cores[at].len() as u64 * (5 + costs::tabled(rest(&cores[at][0]).max(2)) / 4)
    };
    let parts = Pool::default().accumulate(cores.len(), cost, monitor, |scratch, at, all: &mut AllMoments| {
        cores.get(at + 1).into_iter().flat_map(|next| next.iter().take(6)).for_each(|&next| subsets.prefetch(next));
        add_core(subsets, cores[at], scratch, &mut all[cores[at][0].mask.count_ones() as usize], monitor)
    })?;
    let mut all = AllMoments::default();
    parts.iter().for_each(|part| all.iter_mut().zip(part).for_each(|(sum, more)| sum.add(more)));
    Ok(solve::ordered_triples(&all))
}

/// The share that has a core, by its first holder, which does not depend on the threads. The empty core takes about as
/// long as all others together, and has the first share to itself.
fn share_of(first: Holder, shares: u32) -> u32 {
    if first.mask == 0 { 0 } else { 1 + (first.set + u32::from(first.mask)) % (shares - 1) }
}

fn add_core(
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

/// −1 for a mask with an odd number of bits, else 1.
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
    /// choose a third holder of the core: any, or flagged.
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

    /// The links inside one holder. The triangles inside it will be summed as if it could be two or three
    /// of the members at once, so those terms are taken off here.
    fn add_links(&mut self, moments: &mut Moments) {
        let (cells, signs, all) = (&self.cells[..], &mut self.signs, self.cells.len() - 1);
        signs.clear();
        signs.extend(cells.iter().enumerate().map(|(x, cell)| sign(x) as i32 * i32::from(cell.degree() > 1)));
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
    /// B holds the joint, A and C one end each, in either order.
    #[inline]
    fn add(&mut self, ends: [Cell; 2], signs: [i64; 2], joint: Cell, moments: &mut Moments) {
        let others = ends.map(|end| i64::from(end.degree()) - 1);
        let exact = ends.map(|end| i64::from(end.is_exact()));
        let (degree, whole) = (i64::from(joint.degree()), i64::from(joint.is_exact()));
        let pairs = 2 * (others[0] * others[1] - (degree - 1));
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
