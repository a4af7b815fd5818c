//! The order in which a store should hold its hyperedges and vertices.
//!
//! Chains are short, and in a shuffled file the lowest hyperedge that is left has nothing to do with the
//! last chain. So the hyperedges are first put in an order in which each shares the most vertices with
//! those before it, and chains take their roots in that order. A vertex goes where most of its hyperedges are.

use hypertide_core::Lists;
use hypertide_core::backend::Chains;

use crate::memory::prefetch;
use crate::parallel::{inverse, order_by, renumbered_lists, transpose};
use crate::schedule::OverlapGraph;

/// A vertex in more hyperedges than this says nothing about where they belong.
const HUB: usize = 128;
/// Overlaps past this count as equal.
const HEAVY: u8 = 16;

pub(super) fn chain_order([holders, members]: [Lists; 2], chains: Chains) -> [Vec<u32>; 2] {
    let roots = by_overlap_with_earlier(&members, &holders);
    let vertices = by_median_holder(&holders, &roots);
    drop(holders);
    // Finding overlaps is several times faster once neighbours lie together.
    let places = inverse(&vertices, vertices.len());
    let set = |at: usize| &members[roots[at] as usize];
    let near = renumbered_lists(roots.len(), |at| set(at).len(), |at| set(at).iter().copied(), &places);
    let overlap = OverlapGraph::new(&near, &transpose(&near, vertices.len()), chains.chunks(chains.chunks.max(1)));
    let chained = overlap.chains(&Vec::from_iter(0..roots.len() as u32));
    [vertices, chained.items().iter().map(|&at| roots[at as usize]).collect()]
}

/// Orders the hyperedges by maximum cardinality search: the next is the one with the most vertices that earlier ones
/// hold.
fn by_overlap_with_earlier(members: &Lists, holders: &Lists) -> Vec<u32> {
    const PLACED: u8 = u8::MAX;
    let (mut overlaps, mut seen) = (vec![0; members.len()], vec![false; holders.len()]);
    // Each overlap has a stack. A hyperedge also has stale entries in those below its own.
    let mut stacks = vec![Vec::new(); HEAVY as usize + 1];
    stacks[0].extend((0..members.len() as u32).rev());
    let (mut order, mut top, mut fresh) = (Vec::with_capacity(members.len()), 0, Vec::new());
    while order.len() < members.len() {
        let Some(hyperedge) = stacks[top].pop() else {
            top -= 1;
            continue;
        };
        if overlaps[hyperedge as usize] == PLACED {
            continue;
        }
        overlaps[hyperedge as usize] = PLACED;
        order.push(hyperedge);
        fresh.extend(
            members[hyperedge as usize].iter().filter(|&&slot| !std::mem::replace(&mut seen[slot as usize], true)),
        );
        fresh.iter().for_each(|&slot: &u32| prefetch(holders.items(), holders.offsets()[slot as usize]));
        for list in fresh.drain(..).map(|slot| &holders[slot as usize]).filter(|list| list.len() <= HUB) {
            for &other in list {
                let overlap = &mut overlaps[other as usize];
                if *overlap < HEAVY {
                    *overlap += 1;
                    stacks[usize::from(*overlap)].push(other);
                    top = top.max(usize::from(*overlap));
                    prefetch(members.offsets(), other as usize);
                }
            }
        }
    }
    order
}

/// Orders the vertices. Hubs come first, since everything reads them, and the others go by the place of the middle one
/// of their hyperedges.
fn by_median_holder(holders: &Lists, hyperedges: &[u32]) -> Vec<u32> {
    let places = inverse(hyperedges, hyperedges.len());
    order_by(holders.len(), places.len() + 1, |slot| {
        let (list, mut around) = (&holders[slot], [0; HUB]);
        match around.get_mut(..list.len()) {
            None => 0,
            Some([]) => places.len() as u32,
            Some(around) => {
                around.iter_mut().zip(list).for_each(|(place, &hyperedge)| *place = places[hyperedge as usize]);
                *around.select_nth_unstable(list.len() / 2).1 + 1
            }
        }
    })
}
