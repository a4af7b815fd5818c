//! Components, as a spanning forest with parent pointers.
//!
//! Deleting an edge that is not in the forest costs nothing. One that is leaves an orphan, which first tries a few
//! neighbours as its new parent. If none will do, its tree and the root's are walked side by side, and the smaller is
//! searched for an edge that leaves it. An insertion relabels the smaller component.

use hypertide_core::backend::{Delta, ValuePatch};
use hypertide_core::{Error, NONE, Result};

use super::super::labels::Forest;
use super::{Meter, comes, goes};
use crate::engine::{Net, Node, Sided};
use crate::stores::Adjacency;

/// The number of neighbours that an orphan tries. It takes the one nearest to a root, which keeps the trees shallow.
const TRIED: usize = 6;
/// How far up a neighbour's root may be.
const CLIMB: usize = 32;

#[derive(Clone, Copy, Debug)]
struct Cell {
    label: u32,
    /// A slot of the next side, or [`NONE`] in a root.
    parent: u32,
}

#[derive(Clone, Copy, Debug)]
struct Component {
    root: Node,
    /// The number of its nodes. A free slot is a component like any other.
    size: usize,
}

#[derive(Debug)]
pub(crate) struct Spanning {
    cells: Sided<Cell>,
    /// The component that has each label.
    components: Vec<Component>,
    spare_labels: Vec<u32>,
    /// Which of two walks has met each node: 1 or 2, and 0 between them.
    marks: Sided<u8>,
    /// The vertices that this batch has relabelled.
    changed: Vec<u32>,
}

const UNLABELLED: Cell = Cell { label: NONE, parent: NONE };

fn degree<A: Adjacency>(net: &Net<A>, node: Node) -> usize {
    net.around(node.side).map(|lists| lists.degree(node.slot)).sum()
}

#[inline]
fn any_around<A: Adjacency>(net: &Net<A>, node: Node, mut test: impl FnMut(Node) -> bool) -> bool {
    net.around(node.side).any(|lists| lists.any(node.slot, |slot| test(net.beyond(node, slot))))
}

impl Spanning {
    pub(crate) fn new<A: Adjacency>(net: &Net<A>, _: Forest) -> (Vec<u32>, Self) {
        let (cells, marks) = (Sided::new(net, UNLABELLED), Sided::new(net, 0));
        let mut forest = Self { cells, components: Vec::new(), spare_labels: Vec::new(), marks, changed: Vec::new() };
        let nodes = |side| (0..net.nodes(side) as u32).map(move |slot| Node { side, slot });
        let hub = nodes(0).max_by_key(|&vertex| degree(net, vertex));
        for root in hub.into_iter().chain((0..net.sides).flat_map(nodes)) {
            if forest.marks[root] == 0 {
                forest.grow_tree(net, root);
            }
        }
        forest.marks = Sided::new(net, 0);
        (forest.cells.0[0].iter().map(|cell| cell.label).collect(), forest)
    }

    /// Makes a breadth-first tree of the unmarked nodes that a root reaches, and marks them.
    fn grow_tree<A: Adjacency>(&mut self, net: &Net<A>, root: Node) {
        let label = self.components.len() as u32;
        (self.cells[root].label, self.marks[root]) = (label, 1);
        let (mut side, mut frontier, mut size) = (root.side, vec![root.slot], 0);
        while !frontier.is_empty() {
            let (next, mut found) = (net.next(side), Vec::new());
            let (cells, marks) = (&mut self.cells.0[next][..], &mut self.marks.0[next][..]);
            for lists in net.around(side) {
                lists.visit_prefetching(&frontier, |parent| {
                    lists.for_each(parent, |child| {
                        if marks[child as usize] == 0 {
                            (cells[child as usize], marks[child as usize]) = (Cell { label, parent }, 1);
                            found.push(child);
                        }
                    });
                });
            }
            (size, side, frontier) = (size + frontier.len(), next, found);
        }
        self.components.push(Component { root, size });
    }

    pub(crate) fn repair<A: Adjacency>(
        &mut self,
        net: &Net<A>,
        delta: &Delta<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<ValuePatch<u32>> {
        if (0..net.sides).map(|side| net.nodes(side)).sum::<usize>() > NONE as usize {
            return Err(Error::out_of_ids("vertices and hyperedges together", NONE.into()));
        }
        self.marks.grow(net, 0);
        for side in 0..net.sides {
            for slot in self.cells.0[side].len() as u32..net.nodes(side) as u32 {
                let label = self.new_label(Node { side, slot }, 1);
                self.cells.0[side].push(Cell { label, parent: NONE });
            }
        }
        let mut orphans = Vec::new();
        for [a, b] in delta.edges.iter().filter(goes).map(|edge| net.ends(edge)) {
            for [child, parent] in [[a, b], [b, a]] {
                if self.cells[child].parent == parent.slot {
                    self.cells[child].parent = NONE;
                    orphans.push(child);
                }
            }
        }
        for orphan in orphans {
            while self.cells[orphan].parent == NONE && self.component(orphan).root != orphan {
                meter.spend(8 * TRIED)?;
                if !self.adopt(net, orphan) {
                    self.reconnect(net, orphan, meter)?;
                }
            }
        }
        // An edge between two labels is a new one: an old one would have been found as a replacement.
        for [a, b] in delta.edges.iter().filter(comes).map(|edge| net.ends(edge)) {
            if self.cells[a].label != self.cells[b].label {
                let [small, large] = if self.component(a).size < self.component(b).size { [a, b] } else { [b, a] };
                self.merge(net, small, large, meter)?;
            }
        }
        let changed = std::mem::take(&mut self.changed).into_iter().chain(delta.added_vertices.iter().copied());
        Ok(ValuePatch { values: changed.map(|slot| (slot, self.cells[Node::vertex(slot)].label)).collect(), rounds: 0 })
    }

    fn component(&mut self, node: Node) -> &mut Component {
        &mut self.components[self.cells[node].label as usize]
    }

    /// Returns a label for a new component.
    fn new_label(&mut self, root: Node, size: usize) -> u32 {
        let component = Component { root, size };
        let label = self.spare_labels.pop().unwrap_or(self.components.len() as u32);
        self.components.resize(self.components.len().max(label as usize + 1), component);
        self.components[label as usize] = component;
        label
    }

    /// Returns a node and its ancestors.
    fn ancestry<A: Adjacency>(&self, net: &Net<A>, node: Node) -> impl Iterator<Item = Node> {
        let parent =
            |&node: &Node| Some(net.beyond(node, self.cells[node].parent)).filter(|parent| parent.slot != NONE);
        std::iter::successors(Some(node), parent)
    }

    /// Hangs an orphan under a neighbour of its label in another tree, if one of the first few is that.
    fn adopt<A: Adjacency>(&mut self, net: &Net<A>, orphan: Node) -> bool {
        let (label, mut tried, mut best) = (self.cells[orphan].label, 0, (CLIMB, NONE));
        any_around(net, orphan, |other| {
            if self.cells[other].label == label
                && let Some((depth, top)) = self.ancestry(net, other).take(best.0).enumerate().last()
                && self.cells[top].parent == NONE
                && top != orphan
            {
                best = (depth, other.slot);
            }
            tried += 1;
            tried == TRIED
        });
        self.cells[orphan].parent = best.1;
        best.1 != NONE
    }

    /// Joins the smaller of the orphan's tree and the root's to another tree, or splits it off.
    fn reconnect<A: Adjacency>(&mut self, net: &Net<A>, orphan: Node, meter: &mut Meter<'_>) -> Result<()> {
        let (label, root) = (self.cells[orphan].label, self.component(orphan).root);
        let (mut trees, mut walked, mut work) = ([vec![orphan], vec![root]], [0, 0], [0, 0]);
        (self.marks[orphan], self.marks[root]) = (1, 2);
        let smaller = loop {
            if let Some(done) = (0..2).find(|&walk| walked[walk] == trees[walk].len()) {
                break done;
            }
            let after_next = [0, 1].map(|walk| work[walk] + 1 + degree(net, trees[walk][walked[walk]]));
            let walk = usize::from(after_next[1] < after_next[0]);
            let node = trees[walk][walked[walk]];
            meter.spend(after_next[walk] - work[walk])?;
            (walked[walk], work[walk]) = (walked[walk] + 1, after_next[walk]);
            any_around(net, node, |child| {
                if self.cells[child].parent == node.slot && self.marks[child] == 0 {
                    self.marks[child] = 1 + walk as u8;
                    trees[walk].push(child);
                }
                false
            });
        };
        let (tree, mark, mut exit) = (&trees[smaller], 1 + smaller as u8, None);
        let _ = tree.iter().any(|&inside| {
            any_around(net, inside, |other| {
                exit = (self.marks[other] != mark && self.cells[other].label == label).then_some([inside, other]);
                exit.is_some()
            })
        });
        trees.iter().flatten().for_each(|&node| self.marks[node] = 0);
        if let Some([inside, outside]) = exit {
            let path: Vec<Node> = self.ancestry(net, inside).collect();
            path.iter().fold(outside, |parent, &node| {
                self.cells[node].parent = parent.slot;
                node
            });
            if smaller == 1 {
                self.component(root).root = self.ancestry(net, outside).last().unwrap_or(outside);
            }
            return Ok(());
        }
        let rest = self.component(orphan);
        *rest = Component { root: [root, orphan][smaller], size: rest.size - tree.len() };
        let label = self.new_label(tree[0], tree.len());
        tree.iter().for_each(|&node| self.relabel(node, label));
        Ok(())
    }

    /// Makes the component of `small` a tree under its new neighbour `large`.
    fn merge<A: Adjacency>(&mut self, net: &Net<A>, small: Node, large: Node, meter: &mut Meter<'_>) -> Result<()> {
        let (old, new) = (self.cells[small].label, self.cells[large].label);
        self.component(large).size += self.component(small).size;
        self.spare_labels.push(old);
        self.cells[small].parent = large.slot;
        self.relabel(small, new);
        let (mut queue, mut walked) = (vec![small], 0);
        while let Some(&node) = queue.get(walked) {
            walked += 1;
            meter.spend(degree(net, node))?;
            any_around(net, node, |other| {
                if self.cells[other].label == old {
                    self.cells[other].parent = node.slot;
                    self.relabel(other, new);
                    queue.push(other);
                }
                false
            });
        }
        Ok(())
    }

    fn relabel(&mut self, node: Node, label: u32) {
        self.cells[node].label = label;
        self.changed.extend((node.side == 0).then_some(node.slot));
    }
}
