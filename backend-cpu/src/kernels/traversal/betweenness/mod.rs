//! Betweenness from all sources.
//!
//! A hypergraph is taken as the bipartite graph of its vertices and hyperedges, in which only vertices end paths. Trees
//! are first folded into the nodes that they hang from (`trees.rs`). On the rest, Brandes' algorithm runs from sixteen
//! nearby sources at once (`lanes.rs`). After Sariyüce, Kaya, Saule and Çatalyürek, "Graph Manipulations for Fast
//! Centrality Computation", and Then, Günnemann, Kemper and Neumann, "Efficient Batched Distance, Closeness and
//! Betweenness Centrality Computation in Unweighted and Weighted Graphs".

mod lanes;
mod trees;

use hypertide_core::{Error, Lists, Monitor, NONE, Result};

use self::lanes::{Core, LANES, Search};
use self::trees::Folded;
use super::dependencies::UNIT;
use crate::engine::Net;
use crate::parallel::{Pool, try_tasks};
use crate::simd::Level;
use crate::stores::Adjacency;

/// Returns the sum of the dependencies of all sources, for each vertex slot.
pub(super) fn of_all_sources<A: Adjacency>(net: &Net<A>, monitor: &Monitor) -> Result<Vec<f64>> {
    let vertices = net.nodes(0);
    if (0..net.sides).map(|side| net.nodes(side)).sum::<usize>() >= NONE as usize {
        return Err(Error::out_of_ids("vertices and hyperedges", NONE.into()));
    }
    // The nodes are the vertices, and then the hyperedges.
    let joined = |lists: [&A; 2]| {
        let (mut all, mut list) = (Lists::default(), Vec::new());
        for (side, lists) in lists.iter().enumerate().take(net.sides) {
            let first = (net.next(side) * vertices) as u32;
            for slot in 0..net.nodes(side) as u32 {
                lists.for_each(slot, |other| list.push(first + other));
                all.push(list.drain(..));
            }
        }
        all
    };
    of_graph(&joined(net.ahead), net.directed, vertices, monitor)
}

/// The paths of this graph end at the nodes below `vertices`.
fn of_graph(ahead: &Lists, is_directed: bool, vertices: usize, monitor: &Monitor) -> Result<Vec<f64>> {
    let folded = if is_directed { Folded::nothing(vertices) } else { Folded::trees(ahead, vertices) };
    let (order, numbers) = breadth_first(ahead, &folded.is_gone);
    let kept = |node: &u32| ahead[*node as usize].iter().map(|&other| numbers[other as usize]).filter(|&at| at != NONE);
    let ahead: Lists = order.iter().map(kept).collect();
    let behind = is_directed.then(|| ahead.transposed(ahead.len()));
    let weights = Vec::from_iter(order.iter().map(|&node| f64::from(folded.weights[node as usize])));
    let core = Core { ahead: &ahead, behind: behind.as_ref().unwrap_or(&ahead), weights: &weights };

    let sources = Vec::from_iter((0..order.len() as u32).filter(|&node| weights[node as usize] > 0.0));
    let searches = Pool::<Option<Search>>::default();
    monitor.begin(sources.len() as u64);
    try_tasks(sources.chunks(LANES), |sources| {
        searches.with(|search| {
            let search = search.get_or_insert_with(|| Search::new(order.len()));
            Level::default().run(
                #[inline(always)]
                || search.add(&core, sources),
            )
        })?;
        monitor.advance(sources.len() as u64)
    })?;

    let mut sums = Vec::from_iter(folded.pairs.iter().map(|&pairs| u128::from(pairs) << 63));
    for search in searches.into_values().into_iter().flatten() {
        let of_vertices = order.iter().zip(search.sums).filter(|&(&node, _)| (node as usize) < vertices);
        of_vertices.for_each(|(&node, sum)| sums[node as usize] += sum);
    }
    Ok(sums.into_iter().map(|sum| sum as f64 / UNIT).collect())
}

/// Returns the nodes that are left in breadth-first order, and the place of each node in it. Sources that follow one
/// another in this order lie close together, so their searches reach a node at few different levels.
fn breadth_first(ahead: &Lists, is_gone: &[bool]) -> (Vec<u32>, Vec<u32>) {
    let (mut order, mut numbers, mut done) = (Vec::new(), vec![NONE; ahead.len()], 0);
    for root in 0..ahead.len() as u32 {
        let mut found = &[root][..];
        loop {
            for &node in found {
                if !is_gone[node as usize] && numbers[node as usize] == NONE {
                    numbers[node as usize] = order.len() as u32;
                    order.push(node);
                }
            }
            let Some(&next) = order.get(done) else { break };
            (found, done) = (&ahead[next as usize], done + 1);
        }
    }
    (order, numbers)
}
