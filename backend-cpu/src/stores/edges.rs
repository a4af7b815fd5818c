//! The store of a graph: one family of lists, chosen at run time, for each direction.

use hypertide_core::backend::{Direction, EdgeEdits, EdgeList, EdgeStore, Edit, Neighbours, Storage, Unexpected};
use hypertide_core::{Error, Result};

use super::adjacency::Adjacency;
use super::arcs::{ArcStore, Orientation};
use super::blocks::BlockArcs;
use super::csr;
use super::dcsr::Dcsr;
use super::hashed::Hashed;
use super::levels::Levels;
use crate::simd::Level;

/// A graph in the memory of the CPU.
#[derive(Debug)]
pub struct Edges {
    pub(crate) family: Family,
    pub(crate) simd: Level,
}

#[derive(Debug)]
pub(crate) enum Family {
    Dcsr(Sides<Dcsr>),
    Blocks(Sides<BlockArcs>),
    Hashed(Box<Sides<Hashed>>),
    Levels(Sides<Levels>),
    Frozen(Sides<Neighbours>),
}

/// Evaluates an expression on the [`Sides`] of whichever family holds a graph.
macro_rules! on_sides {
    ($family:expr, $sides:ident => $body:expr) => {
        match $family {
            $crate::stores::Family::Dcsr($sides) => $body,
            $crate::stores::Family::Blocks($sides) => $body,
            $crate::stores::Family::Hashed($sides) => $body,
            $crate::stores::Family::Levels($sides) => $body,
            $crate::stores::Family::Frozen($sides) => $body,
        }
    };
}
pub(crate) use on_sides;

/// The lists of a graph in both directions.
#[derive(Debug)]
pub(crate) struct Sides<A> {
    pub(crate) out: A,
    /// `None` in an undirected graph, where `out` holds each edge from both ends.
    pub(crate) into: Option<A>,
    /// How many arcs `out` holds.
    pub(crate) arcs: usize,
}

impl<A> Sides<A> {
    pub(crate) fn lists(&self, direction: Direction) -> &A {
        match (direction, &self.into) {
            (Direction::In, Some(into)) => into,
            _ => &self.out,
        }
    }
}

impl<A: ArcStore> Sides<A> {
    fn build(graph: &EdgeList) -> Result<Self> {
        let sort = |orientation| csr::sort_into_lists(graph.slots, &graph.ends, &graph.weights, orientation);
        let orientation = if graph.directed { Orientation::Forward } else { Orientation::Both };
        let out = sort(orientation);
        let arcs = out.lists.items().len();
        let out = A::build(out, orientation)?;
        let into = graph.directed.then(|| A::build(sort(Orientation::Backward), Orientation::Backward));
        Ok(Self { out, into: into.transpose()?, arcs })
    }

    fn orientation(&self) -> Orientation {
        if self.into.is_some() { Orientation::Forward } else { Orientation::Both }
    }

    fn read(&self, direction: Direction, slots: &[u32]) -> Neighbours {
        let (arcs, mut offsets) = (self.lists(direction), vec![0]);
        let (mut items, mut weights, mut list) = (Vec::new(), Vec::new(), Vec::new());
        arcs.visit_prefetching(slots, |slot| {
            if arcs.is_weighted() {
                arcs.for_each_weighted(slot, |to, weight| list.push((to, weight)));
                list.sort_by_key(|&(to, _)| to);
                items.extend(list.iter().map(|&(to, _)| to));
                weights.extend(list.drain(..).map(|(_, weight)| weight));
            } else {
                arcs.append_sorted(slot, &mut items);
            }
            offsets.push(items.len());
        });
        let lists = hypertide_core::Lists::from_parts(offsets, items).expect("the offsets follow the items");
        Neighbours { lists, weights }
    }

    fn find(&self, ends: &[[u32; 2]]) -> Vec<Option<f64>> {
        self.out.find_all(ends)
    }

    fn apply(&mut self, edits: &EdgeEdits) -> Result<Vec<Unexpected>> {
        let (orientation, slots) = (self.orientation(), self.out.slots());
        let before = if A::CAN_FAIL && self.into.is_some() { self.find(&edits.ends) } else { Vec::new() };
        let report = self.out.apply(edits, orientation)?;
        if let Some(Err(error)) = self.into.as_mut().map(|into| into.apply(edits, Orientation::Backward)) {
            let mut undo = EdgeEdits { directed: true, slots, ..EdgeEdits::default() };
            for (&ends, weight) in edits.ends.iter().zip(before) {
                undo.push(ends, weight.map_or(Edit::Delete, |_| Edit::Set), weight.unwrap_or(1.0));
            }
            self.out.apply(&undo, orientation)?;
            return Err(error);
        }
        self.arcs = self.arcs.wrapping_add_signed(report.gained);
        Ok(report.unexpected)
    }

    fn check(&self) -> Result<(), String> {
        for (along, against) in [(Direction::Out, Direction::In), (Direction::In, Direction::Out)] {
            let (along, against) = (self.lists(along), self.lists(against));
            along.check()?;
            let (mut arcs, mut lone) = (0, None);
            for from in 0..along.slots() as u32 {
                along.for_each_weighted(from, |to, weight| {
                    arcs += 1;
                    if to == from || to as usize >= against.slots() || against.find(to, from) != Some(weight) {
                        lone = Some(format!("the arc from {from} to {to} has no twin"));
                    }
                });
            }
            lone.map_or(Ok(()), Err)?;
            if arcs != self.arcs {
                return Err(format!("there are {arcs} arcs, not {}", self.arcs));
            }
        }
        Ok(())
    }
}

impl Edges {
    pub(crate) fn build(graph: &EdgeList, storage: Storage, simd: Level) -> Result<Self> {
        let family = match storage {
            Storage::Dcsr => Family::Dcsr(Sides::build(graph)?),
            Storage::Blocks => Family::Blocks(Sides::build(graph)?),
            Storage::Hashed => Family::Hashed(Sides::build(graph)?.into()),
            Storage::Levels => Family::Levels(Sides::build(graph)?),
            Storage::Frozen => Family::Frozen(Sides::build(graph)?),
            other => return Err(Error::InvalidArgument(format!("the CPU has no store of the family {other:?}"))),
        };
        Ok(Self { family, simd })
    }
}

impl EdgeStore for Edges {
    fn slots(&self) -> usize {
        // A batch that failed halfway may have left `out` with spare slots.
        on_sides!(&self.family, sides => sides.lists(Direction::In).slots())
    }

    fn edge_count(&self) -> usize {
        on_sides!(&self.family, sides => sides.arcs / sides.orientation().arcs())
    }

    fn degrees(&self, direction: Direction, slots: &[u32]) -> Result<Vec<u32>> {
        Ok(on_sides!(&self.family, sides => {
            slots.iter().map(|&slot| sides.lists(direction).degree(slot) as u32).collect()
        }))
    }

    fn read(&self, direction: Direction, slots: &[u32]) -> Result<Neighbours> {
        Ok(on_sides!(&self.family, sides => sides.read(direction, slots)))
    }

    fn find(&self, ends: &[[u32; 2]]) -> Result<Vec<Option<f64>>> {
        Ok(on_sides!(&self.family, sides => sides.find(ends)))
    }

    fn apply(&mut self, edits: &EdgeEdits) -> Result<Vec<Unexpected>> {
        on_sides!(&mut self.family, sides => sides.apply(edits))
    }

    fn view(&self) -> Option<Self> {
        let Family::Levels(Sides { out, into, arcs }) = &self.family else { return None };
        let sides = Sides { out: out.view(), into: into.as_ref().map(Levels::view), arcs: *arcs };
        Some(Self { family: Family::Levels(sides), simd: self.simd })
    }

    fn bytes(&self) -> usize {
        on_sides!(&self.family, sides => sides.out.bytes() + sides.into.as_ref().map_or(0, ArcStore::bytes))
    }

    fn check(&self) -> Result<(), String> {
        on_sides!(&self.family, sides => sides.check())
    }
}
