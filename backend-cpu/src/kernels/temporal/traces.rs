//! The traces of events on a centre, found by partition refinement and kept as a trie.
//!
//! A trace is the set of the centre's vertices that an event holds. Each vertex of the centre in turn moves its events
//! from their nodes to children of those. Events with equal traces end at one node, whatever the size of the centre.

use std::ops::Range;

use crate::memory::zeros;

/// The node of the empty trace.
pub(super) const ROOT: u32 = 0;

/// A trace: that of its parent, and one more vertex.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) parent: u32,
    /// The place in the centre of the added vertex, which follows those of the parent.
    pub(super) place: u32,
    /// The number of vertices in the trace.
    pub(super) size: u32,
    /// The most recent child.
    child: u32,
}

#[derive(Debug, Default)]
pub(super) struct Traces {
    /// Each node comes after its parent.
    pub(super) nodes: Vec<Node>,
    /// The node of each event, counted from `start`. It is `ROOT` between uses.
    node_of: Vec<u32>,
    start: u32,
    /// The first `met` of these are the events whose traces are not empty.
    events: Vec<u32>,
    met: usize,
}

impl Traces {
    /// Finds the traces from the events of each vertex of the centre, which lie in `span`. The caller must then pass
    /// each of `events()` to a `taker`.
    #[inline(never)]
    pub(super) fn refine<'a>(&mut self, holders: impl Iterator<Item = &'a [u32]>, span: Range<u32>) {
        zeros(&mut self.node_of, span.len());
        zeros(&mut self.events, span.len() + 1);
        self.nodes.clear();
        self.nodes.push(Node::default());
        let (nodes, node_of, events, mut met) = (&mut self.nodes, &mut self.node_of[..], &mut self.events[..], 0);
        for (place, holders) in (0..).zip(holders) {
            let first_new = nodes.len() as u32;
            for &event in holders {
                let node = &mut node_of[(event - span.start) as usize];
                let (parent, Node { size, mut child, .. }) = (*node, nodes[*node as usize]);
                if child < first_new {
                    child = nodes.len() as u32;
                    nodes[parent as usize].child = child;
                    nodes.push(Node { parent, place, size: size + 1, child: ROOT });
                }
                *node = child;
                events[met] = event;
                met += usize::from(parent == ROOT);
            }
        }
        (self.start, self.met) = (span.start, met);
    }

    /// Returns the events that meet the centre, in no order.
    #[inline(always)]
    pub(super) fn events(&self) -> &[u32] {
        &self.events[..self.met]
    }

    /// Returns a function that returns the node of an event and the size of its trace, and forgets the event.
    #[inline(always)]
    pub(super) fn taker(&mut self) -> impl FnMut(u32) -> (u32, u32) {
        let (nodes, node_of, start) = (&self.nodes[..], &mut self.node_of[..], self.start);
        move |event| {
            let node = std::mem::replace(&mut node_of[(event - start) as usize], ROOT);
            (node, nodes[node as usize].size)
        }
    }

    /// Returns the places in the centre of a trace's vertices, descending.
    #[inline(always)]
    pub(super) fn places(&self, mut node: u32) -> impl Iterator<Item = usize> {
        (0..self.nodes[node as usize].size).map(move |_| {
            let Node { parent, place, .. } = self.nodes[node as usize];
            node = parent;
            place as usize
        })
    }

    /// Returns the number of vertices that two traces share.
    #[inline(always)]
    pub(super) fn overlap(&self, mut one: u32, mut other: u32) -> u32 {
        let mut both = 0;
        while one != other && one != ROOT && other != ROOT {
            let (x, y) = (self.nodes[one as usize], self.nodes[other as usize]);
            both += u32::from(x.place == y.place);
            one = if x.place >= y.place { x.parent } else { one };
            other = if y.place >= x.place { y.parent } else { other };
        }
        both + self.nodes[one.min(other) as usize].size
    }
}
