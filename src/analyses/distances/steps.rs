//! The steps of a search, with the vertices in an order that keeps near ones together.

use hypertide_core::NONE;
use hypertide_cpu::toolkit::{distinct_sets, group, inverse, order_by, renumbered_lists, transpose};

use crate::Lists;

/// A step follows an arc, or leads from one member of a clique to another.
pub(super) struct Steps {
    /// The heads of the arcs from each vertex.
    pub(super) arcs: Lists,
    /// The members of each clique of three or more, and the cliques of each vertex.
    pub(super) members: Lists,
    pub(super) cliques: Lists,
}

impl Steps {
    pub(super) fn new(vertices: usize, mut arcs: Vec<[u32; 2]>, cliques: Lists) -> Self {
        let mut members = Lists::default();
        for clique in distinct_sets(cliques).0.iter() {
            match *clique {
                [one, other] => arcs.extend([[one, other], [other, one]]),
                _ => members.push(clique.iter().copied()),
            }
        }
        let tails = Vec::from_iter(arcs.iter().map(|&[tail, _]| tail));
        let (starts, heads) = group(&[0, tails.len()], &tails, vertices, |_, at| arcs[at][1]);
        let arcs = Lists::from_parts(starts, heads).expect("the groups follow one another");
        Self { arcs, cliques: transpose(&members, vertices), members }
    }

    /// Numbers the vertices so that each `ball` of them in a row lie close together, and returns the number of each.
    /// Searches from such sources reach any vertex at few different distances.
    pub(super) fn in_balls(self, ball: usize) -> (Self, Vec<u32>) {
        let vertices = self.arcs.len();
        let order = self.grow(self.grow(0..vertices as u32, usize::MAX), ball);
        let numbers = inverse(&order, vertices);
        let renumbered = |lists: &Lists, order: &[u32]| {
            let list = |at: usize| &lists[order[at] as usize];
            renumbered_lists(order.len(), |at| list(at).len(), |at| list(at).iter().copied(), &numbers)
        };
        let first = |at: usize| self.members[at].iter().map(|&vertex| numbers[vertex as usize]).fold(NONE, u32::min);
        let members = renumbered(&self.members, &order_by(self.members.len(), vertices, first));
        (Self { arcs: renumbered(&self.arcs, &order), cliques: transpose(&members, vertices), members }, numbers)
    }

    /// Lists all vertices. From each seed that is left, a breadth-first search takes others until its ball is full.
    fn grow(&self, seeds: impl IntoIterator<Item = u32>, ball: usize) -> Vec<u32> {
        let (mut order, mut is_taken) = (Vec::with_capacity(self.arcs.len()), vec![false; self.arcs.len()]);
        // How many members of each clique have been looked at. All those are taken.
        let mut passed = vec![0; self.members.len()];
        for seed in seeds {
            let (mut done, full) = (order.len(), (order.len() / ball + 1).saturating_mul(ball));
            let mut take = |vertices: &[u32], order: &mut Vec<u32>| {
                let offer = |&&vertex: &&u32| {
                    let has_room = order.len() < full;
                    order.extend(
                        (has_room && !std::mem::replace(&mut is_taken[vertex as usize], true)).then_some(vertex),
                    );
                    has_room
                };
                vertices.iter().take_while(offer).count()
            };
            take(&[seed], &mut order);
            while let Some(&vertex) = order.get(done).filter(|_| order.len() < full) {
                take(&self.arcs[vertex as usize], &mut order);
                for clique in self.cliques[vertex as usize].iter().map(|&clique| clique as usize) {
                    passed[clique] += take(&self.members[clique][passed[clique]..], &mut order);
                }
                done += 1;
            }
        }
        order
    }
}
