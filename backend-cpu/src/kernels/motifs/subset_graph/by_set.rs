//! The triples of every set, from inner products that are each taken once, however many sets hold their two nodes.
//!
//! [`sums`](super::sums) wants the products in the graph without the set itself. Here they are taken in the whole
//! graph. Taking a set away changes only the links among its own parts, so only their terms have to be put right.

use hypertide_core::{Monitor, Result};

use super::build::Nodes;
use super::parts::{Part, Weight, full_mask};
use super::products::{Graph, Products};
use super::sums::{Holders, Pairs, Solver, Sums, add_pairs};
use crate::kernels::motifs::costs;
use crate::kernels::sets::Sets;
use crate::memory::prefetch;
use crate::parallel::{Pool, map_indices};
use crate::simd::Level;

/// Returns the 26 counts of each set, or `None` if the graph does not fit in memory or would take over `budget`
/// nanoseconds.
pub(in super::super) fn by_set(
    sets: &Sets,
    budget: u64,
    simd: Level,
    monitor: &Monitor,
) -> Result<Option<Vec<[u64; 26]>>> {
    let silent = monitor.clone();
    let Some((nodes, parts)) = Nodes::with_parts(sets, &silent)? else { return Ok(None) };
    let costs = map_indices(sets.len(), |set| costs::row_on_graph(parts.of(set as u32).len()));
    let all_sets = costs.iter().sum::<u64>();
    if all_sets > budget {
        return Ok(None);
    }
    let (weights, mut links) = nodes.link(sets, &parts, 1, &silent)?;
    let graph = Graph { nodes, parts, weights, links: links.swap_remove(0) };
    monitor.begin(all_sets.saturating_add(graph.cost()));
    // A product takes 60 bytes.
    let Some(products) = graph.products((1 << 23) + 4 * sets.members.items(), simd, monitor)? else { return Ok(None) };
    let solver = Solver::new(graph.nodes.largest());
    let solve = |scratch: &mut Scratch, set: usize, rows: &mut Vec<_>| {
        simd.run(
            #[inline(always)]
            || graph.add_triples(sets, set as u32, &products, scratch),
        );
        rows.push(scratch.sums.take_row(&solver));
        Ok(())
    };
    Ok(Some(Pool::default().accumulate(sets.len(), |set| costs[set], monitor, solve)?.concat()))
}

#[derive(Debug, Default)]
struct Scratch {
    sums: Sums,
    /// The empty set, and then the parts of one set in the order of their nodes.
    holders: Vec<Holders>,
    parts: Vec<Part>,
    /// For each two of `holders`, the weight of their link with the set and without it. It is zero where they meet.
    links: Vec<[Weight; 2]>,
    /// The indices of the parts that are apart from one.
    apart: Vec<usize>,
}

impl Graph {
    /// Adds the sums of one set to the scratch.
    #[inline(always)]
    fn add_triples(&self, sets: &Sets, set: u32, products: &[Products], scratch: &mut Scratch) {
        let Scratch { sums, holders, parts, links, apart } = scratch;
        let full = full_mask(&sets.members[set]);
        self.parts.of(set).iter().for_each(|part| prefetch(products, part.node as usize));
        parts.clear();
        parts.extend(self.parts.of(set).iter().map(|&part| Part { weight: self.weights[part.node as usize], ..part }));
        parts.sort_unstable_by_key(|part| self.order(part.node));
        for (at, part) in parts.iter().enumerate() {
            parts[..at].iter().for_each(|earlier| products[part.node as usize].prefetch(earlier.node));
        }
        parts.insert(0, Part::EMPTY);
        let (count, places) = (parts.len(), Places::new(parts, full));
        links.clear();
        links.resize(count * count, Default::default());
        holders.clear();
        holders.push(Holders { weight: Weight::new(sets.len() - 1, false, false), ..Holders::default() });
        for (s, (from, links)) in parts.iter().zip(links.chunks_mut(count)).enumerate() {
            let (mut signed, mut exact) = (0, 0);
            for (to, link) in parts.iter().zip(links).skip(1).filter(|(to, _)| to.mask & from.mask == 0) {
                let alone = to.weight_from(from.mask, full);
                let with = places.find(from.mask | to.mask).map_or(alone, |at| parts[at].weight.with_parity_of(alone));
                *link = [with, with.without(alone)];
                (signed, exact) = (signed + alone.signed(), exact + alone.exact());
            }
            if s > 0 {
                let (all, weight) = (&products[from.node as usize], from.weight.without(from.weight_from(0, full)));
                holders.push(Holders {
                    mask: from.mask,
                    weight,
                    signed: all.signed - signed,
                    exact: all.squares[3] - exact,
                });
            }
        }
        sums.reserve(parts.iter().map(|part| part.mask.count_ones() as usize).max().unwrap_or(0));
        for s in 1..count {
            let all = &products[parts[s].node as usize];
            apart.clear();
            apart.extend((1..count).filter(|&x| parts[x].mask & parts[s].mask == 0));
            for t in 0..=s {
                let (ends, mut linked) = match t {
                    0 => ([0, s], all.with_empty),
                    _ if t == s => ([s, s], all.squares),
                    _ => ([s, t], all.with(parts[t].node)),
                };
                let ([one, other], mut old) = (ends.map(|end| &links[end * count..][..count]), Pairs::default());
                for &x in apart.iter() {
                    add_pairs(&mut old, one[x][0], other[x][0]);
                    add_pairs(&mut linked, one[x][1], other[x][1]);
                }
                let both = places.find(parts[s].mask | parts[t].mask).map_or(Holders::default(), |at| holders[at]);
                let linked = std::array::from_fn(|flags| linked[flags] - old[flags]);
                sums.add_linked(ends.map(|end| holders[end]), both, linked, full);
                sums.add_alone(ends.map(|end| holders[end]), both, full);
            }
        }
    }
}

/// Finds a part of a set by its mask.
enum Places {
    /// A small set has a table with the index of the part at each mask, or zero.
    Table([u8; 128]),
    Sorted(Vec<(u64, usize)>),
}

impl Places {
    #[inline(always)]
    fn new(parts: &[Part], full: u64) -> Self {
        if full < 128 {
            let mut table = [0; 128];
            parts.iter().zip(0..).for_each(|(part, at)| table[part.mask as usize] = at);
            return Self::Table(table);
        }
        let mut sorted = Vec::from_iter(parts.iter().map(|part| part.mask).zip(0..));
        sorted.sort_unstable();
        Self::Sorted(sorted)
    }

    /// Returns the index of the part with this mask, which is not empty.
    #[inline(always)]
    fn find(&self, mask: u64) -> Option<usize> {
        match self {
            Self::Table(table) => Some(usize::from(table[mask as usize])).filter(|&at| at > 0),
            Self::Sorted(sorted) => sorted.binary_search_by_key(&mask, |entry| entry.0).ok().map(|at| sorted[at].1),
        }
    }
}
