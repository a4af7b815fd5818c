//! The module `engine`.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::IndexMut;

use hypertide::engine::{Engine, Frontier, Hyperedges, Node, Side, Values, Vertices};
use hypertide::{Cpu, Hyperedge, Hypergraph, Result, Vertex};

use super::Plain;

implements!(Hyperedges: Plain, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash);

implements!(Vertices: Plain, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash);

implements!(Engine<'static>: Send, Sync, Unpin, Clone, Copy, Debug);

fn engine<'a>() {
    let _: fn(&'a Hypergraph<Cpu>) -> Engine<'a> = Engine::new;
    let _: fn(&Engine<'a>, Vertex) -> Result<Node<Vertices>> = Engine::vertex_node;
    let _: fn(&Engine<'a>, Hyperedge) -> Result<Node<Hyperedges>> = Engine::hyperedge_node;
    let _: fn(&Engine<'a>, Node<Vertices>) -> Vertex = Engine::vertex;
    let _: fn(&Engine<'a>, Node<Hyperedges>) -> Hyperedge = Engine::hyperedge;

    fn degree<'a, S: Side>(it: &Engine<'a>, node: Node<S>) -> usize {
        Engine::degree(it, node)
    }

    fn neighbours<'a, S: Side>(
        it: &Engine<'a>,
        of: Node<S>,
    ) -> impl Iterator<Item = Node<S::Other>> + Clone + use<'a, S> {
        Engine::neighbours(it, of)
    }

    fn all<'a, S: Side>(it: &Engine<'a>) -> Frontier<S> {
        Engine::all(it)
    }

    fn values<'a, S: Side, T: Clone>(it: &Engine<'a>, value: T) -> Values<S, T> {
        Engine::values(it, value)
    }

    fn spread<'a, S: Side, T: Send>(
        it: &Engine<'a>,
        frontier: &Frontier<S>,
        values: &mut Values<S::Other, T>,
        wants: impl Fn(&T) -> bool + Sync,
        update: impl Fn(Node<S>, &mut T) -> bool + Sync,
    ) -> Frontier<S::Other> {
        Engine::spread(it, frontier, values, wants, update)
    }
}

implements!(Frontier<Vertices>: Plain, Clone, Debug, PartialEq, Eq);
implements!(Frontier<Hyperedges>: Plain, Clone, Debug, PartialEq, Eq);

fn frontier<S>() {
    let _: fn(&Frontier<S>) -> usize = Frontier::len;
    let _: fn(&Frontier<S>) -> bool = Frontier::is_empty;

    fn iter<S>(it: &Frontier<S>) -> impl ExactSizeIterator<Item = Node<S>> + Clone + '_ {
        Frontier::iter(it)
    }
}

implements!(Node<Vertices>: Plain, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash);
implements!(Node<Hyperedges>: Plain, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash);

implements!(Values<Vertices, u8>: Plain, Clone, Debug);
implements!(Values<Hyperedges, u8>: Plain, Clone, Debug);

implements!(Vertices: Side<Other = Hyperedges>);
implements!(Hyperedges: Side<Other = Vertices>);

fn side<S: Side>(side: S, back: <S::Other as Side>::Other) -> [impl Copy + Ord + Send + Sync + 'static; 2] {
    [side, back]
}

fn collected<S>(nodes: Vec<Node<S>>) -> Frontier<S> {
    Frontier::from_iter(nodes)
}

fn indexed<S, T>(values: Values<S, T>) -> impl IndexMut<Node<S>, Output = T> {
    values
}
