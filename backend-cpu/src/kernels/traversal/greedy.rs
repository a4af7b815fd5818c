//! The first maximal independent set in a given order of the vertices.
//!
//! Each choice depends on the earlier ones, so one thread makes them all. Only the lists of chosen
//! vertices are read, and none of a hyperedge after the start.

use hypertide_core::Result;
use hypertide_core::backend::{Advance, Greedy};

use crate::engine::{Adjacency, Net};
use crate::parallel::map_indices;

/// Vertices in one round.
const ROUND: usize = 1 << 16;

/// A choice under way.
#[derive(Debug)]
pub struct Chooser {
    order: Vec<u32>,
    decided: usize,
    /// Whether each vertex would complete nothing. A chosen vertex never loses that.
    free: Vec<bool>,
    /// For each hyperedge, how many of its vertices are not chosen, and their exclusive or: the last, once it is alone.
    missing: Vec<[u32; 2]>,
}

impl Chooser {
    pub(super) fn new<A: Adjacency>(net: &Net<A>, Greedy { order }: Greedy) -> Result<Self> {
        let missing = map_indices((net.sides - 1) * net.nodes(1), |hyperedge| {
            let mut missing = [0, 0];
            net.ahead[1].for_each(hyperedge as u32, |vertex| missing = [missing[0] + 1, missing[1] ^ vertex]);
            missing
        });
        let mut free = vec![true; net.nodes(0)];
        missing.iter().filter(|[count, _]| *count == 1).for_each(|&[_, last]| free[last as usize] = false);
        Ok(Self { order, decided: 0, free, missing })
    }

    pub(super) fn round<A: Adjacency>(&mut self, net: &Net<A>, (): ()) -> Result<Advance> {
        let Self { order, decided, free, missing } = self;
        let vertices = &order[*decided..order.len().min(*decided + ROUND)];
        net.ahead[0].visit_ahead(vertices, |vertex| {
            if !free[vertex as usize] {
            } else if net.sides == 1 {
                net.around(0).for_each(|lists| lists.for_each(vertex, |other| free[other as usize] = false));
            } else {
                net.ahead[0].for_each(vertex, |hyperedge| {
                    let [count, last] = &mut missing[hyperedge as usize];
                    (*count, *last) = (*count - 1, *last ^ vertex);
                    if *count == 1 {
                        free[*last as usize] = false;
                    }
                });
            }
        });
        *decided += vertices.len();
        Ok(Advance { work: vertices.len(), more: *decided < order.len() })
    }

    pub(super) fn finish(self) -> Vec<bool> {
        self.free
    }
}
