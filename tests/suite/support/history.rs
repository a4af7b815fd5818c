//! Random hypergraphs and their batches, as data that shrinks.
//!
//! Any part of a history is again a history: [`Model`](super::model::Model) gives every operation a meaning in every state.

use std::collections::BTreeSet;

use hypertide::Vertex;
use proptest::prelude::*;

use super::list;

pub(crate) type Set = BTreeSet<Vertex>;

/// Each hyperedge gets a random tag, and an operation aims at the one whose tag is nearest to its own.
/// Unlike an index, that keeps its aim while shrinking drops the other hyperedges.
pub(crate) type Tag = u16;

/// Keeps the vertices whose ids, modulo 64, are among its bits.
pub(crate) type Mask = u64;

/// The vertices of a hyperedge: new ones, or those of one that is there, or nearly so.
#[derive(Clone, Debug)]
pub(crate) enum Members {
    These(Set),
    Of(Tag),
    PartOf(Tag, Mask),
    OneMoreThan(Tag, Vertex),
}

/// How an operation names its hyperedge.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    Key(Tag),
    /// By key, if the hyperedge is new in this batch and so has no handle yet.
    Handle(Tag),
    /// A key from those given out and the next few, which may be absent.
    AnyKey(u16),
}

/// What a new hyperedge has besides its vertices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Details {
    pub(crate) tag: Tag,
    pub(crate) time: i64,
    pub(crate) weight: u8,
}

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Insert(Members, Details),
    DeleteHyperedge(Aim),
    Delete(Members),
    AddPins(Aim, Set, Details),
    /// Removes the given vertices, and those of the hyperedge's own that the mask keeps.
    RemovePins(Aim, Set, Mask),
    InsertVertex(Vertex),
    DeleteVertex(Vertex),
    DeleteVertexWithHyperedges(Vertex),
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    /// The insertions that make the first hypergraph.
    pub(crate) start: Vec<Operation>,
    pub(crate) batches: Vec<Vec<Operation>>,
}

/// One of `count` vertices, of which the low ones are hubs.
pub(crate) fn vertex(count: u32) -> impl Strategy<Value = Vertex> + Clone {
    // The ids lie far apart, so that they are never confused with slots.
    (0..count, 1..=2 * count).prop_map(move |(at, below)| (at * below.min(count) / count).wrapping_mul(1_000_003))
}

/// What random hyperedges look like.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) vertices: u32,
    pub(crate) max_size: usize,
    /// One hyperedge in ten has up to this many vertices instead.
    pub(crate) rare_size: usize,
    /// Times lie below this.
    pub(crate) times: i64,
}

impl Shape {
    pub(crate) fn new(vertices: u32, max_size: usize) -> Self {
        Self { vertices, max_size, rare_size: max_size, times: 20 }
    }

    /// `count` hyperedges, and then `batches` batches of `len` operations each.
    pub(crate) fn history(
        self,
        count: usize,
        batches: usize,
        len: impl Strategy<Value = usize> + 'static,
    ) -> BoxedStrategy<History> {
        // The batches shrink first, since fewer of them need fewer hyperedges.
        let parts = (list(self.batch(len), Just(batches)), self.start(count));
        parts.prop_map(|(batches, start)| History { start, batches }).boxed()
    }

    /// `count` insertions.
    pub(crate) fn start(self, count: usize) -> BoxedStrategy<Vec<Operation>> {
        list(self.insertion(), Just(count))
    }

    /// `len` operations of every kind.
    pub(crate) fn batch(self, len: impl Strategy<Value = usize> + 'static) -> BoxedStrategy<Vec<Operation>> {
        let (tag, few) = (any::<Tag>(), Self { max_size: 2, ..self }.set());
        let aim = prop_oneof![
            17 => tag.prop_map(Aim::Key),
            17 => tag.prop_map(Aim::Handle),
            6 => any::<u16>().prop_map(Aim::AnyKey),
        ];
        let doomed = prop_oneof![17 => tag.prop_map(Members::Of), 3 => few.clone().prop_map(Members::These)];
        let added = prop_oneof![1 => Just(Set::new()), 3 => few.clone()];
        let quarter = any::<[Mask; 2]>().prop_map(|[one, other]| one & other);
        let operation = prop_oneof![
            8 => self.insertion(),
            3 => aim.clone().prop_map(Operation::DeleteHyperedge),
            3 => doomed.prop_map(Operation::Delete),
            4 => (aim.clone(), added, self.details()).prop_map(|(aim, set, new)| Operation::AddPins(aim, set, new)),
            3 => (aim, few, quarter).prop_map(|(aim, set, mask)| Operation::RemovePins(aim, set, mask)),
            1 => vertex(self.vertices).prop_map(Operation::InsertVertex),
            1 => vertex(self.vertices).prop_map(Operation::DeleteVertex),
            1 => vertex(self.vertices).prop_map(Operation::DeleteVertexWithHyperedges),
        ];
        list(operation, len)
    }

    fn insertion(self) -> BoxedStrategy<Operation> {
        let members = prop_oneof![
            26 => self.set().prop_map(Members::These),
            7 => any::<Tag>().prop_map(Members::Of),
            4 => any::<(Tag, Mask)>().prop_map(|(tag, mask)| Members::PartOf(tag, mask)),
            3 => (any::<Tag>(), vertex(self.vertices)).prop_map(|(tag, vertex)| Members::OneMoreThan(tag, vertex)),
        ];
        (members, self.details()).prop_map(|(members, details)| Operation::Insert(members, details)).boxed()
    }

    fn set(self) -> BoxedStrategy<Set> {
        let size = prop_oneof![9 => 1..=self.max_size, 1 => 1..=self.rare_size];
        list(vertex(self.vertices), size).prop_map(Set::from_iter).boxed()
    }

    fn details(self) -> impl Strategy<Value = Details> {
        (any::<Tag>(), 0..self.times, 0..4_u8).prop_map(|(tag, time, weight)| Details { tag, time, weight })
    }
}
