//! A graph in either store.

use hypertide_core::backend::{Direction, EdgeEdits, EdgeList, EdgeStore, Edit, Neighbours, Storage, Unexpected};
use hypertide_core::{Lists, Result};

use super::blocks::{Blocks, Overwritten, Rewrite};
use super::edits::{Edits, Uploaded, Ways};
use super::pma::{Pma, Rebalance};
use super::{Room, Rows, described, ensure};
use crate::device::Grid::Threads;
use crate::device::{Device, Module};

/// The edges of one direction, with the undo record of their last change.
#[derive(Debug)]
enum Adjacency {
    Pma(Box<Pma>, Option<Box<Rebalance>>),
    Blocks(Box<Blocks>, Option<Overwritten>),
}

enum Prepared {
    Pma(Box<Rebalance>),
    Blocks(Box<Rewrite>),
}

impl Adjacency {
    fn rows(&self, count: usize) -> Rows<'_> {
        match self {
            Self::Pma(pma, _) => pma.rows(count),
            Self::Blocks(blocks, _) => blocks.rows(count),
        }
    }

    /// Makes room, and forgets the last change.
    fn reserve(&mut self, slots: usize, weighted: bool) -> Result<()> {
        self.forget();
        match self {
            Self::Pma(pma, _) => pma.reserve(slots, weighted),
            Self::Blocks(blocks, _) => blocks.reserve(slots, weighted),
        }
    }

    fn forget(&mut self) {
        match self {
            Self::Pma(_, last) => *last = None,
            Self::Blocks(_, last) => *last = None,
        }
    }

    fn prepare(&mut self, edits: Edits) -> Result<Prepared> {
        match self {
            Self::Pma(pma, _) => Ok(Prepared::Pma(pma.edit(edits)?.into())),
            Self::Blocks(blocks, _) => Ok(Prepared::Blocks(blocks.edit(&edits)?.into())),
        }
    }

    fn commit(&mut self, prepared: Prepared) -> Result<()> {
        match (self, prepared) {
            (Self::Pma(pma, last), Prepared::Pma(change)) => pma.commit(last.insert(change)),
            (Self::Blocks(blocks, last), Prepared::Blocks(change)) => {
                blocks.commit(*change).map(|old| *last = Some(old))
            }
            _ => unreachable!("a change is committed where it was prepared"),
        }
    }

    fn restore(&mut self) -> Result<()> {
        match self {
            Self::Pma(pma, last) => last.take().map_or(Ok(()), |mut change| pma.restore(&mut change)),
            Self::Blocks(blocks, last) => last.take().map_or(Ok(()), |old| blocks.restore(&old)),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Pma(pma, last) => pma.bytes() + last.as_ref().map_or(0, |change| change.bytes()),
            Self::Blocks(blocks, last) => blocks.bytes() + last.as_ref().map_or(0, Overwritten::bytes),
        }
    }

    fn check(&self) -> Result<(), String> {
        match self {
            Self::Pma(pma, _) => pma.check(),
            Self::Blocks(blocks, _) => blocks.check(),
        }
    }
}

/// A graph on the device.
#[derive(Debug)]
pub struct Edges {
    pub(crate) device: Device,
    /// The edges that leave each vertex and, in a directed graph, then those that reach it.
    sides: Vec<Adjacency>,
    slots: usize,
    /// The number of edges now, and before the last change.
    edges: [usize; 2],
}

impl Edges {
    pub(crate) fn build(device: &Device, graph: &EdgeList, storage: Storage, room: Room) -> Result<Self> {
        device.preload(Module::Stores)?;
        let slots = graph.slots.max(room.vertices);
        let side = |_| {
            let items = graph.ends.len().max(room.items).saturating_mul(if graph.directed { 1 } else { 2 });
            let mut side = match storage {
                Storage::Blocks => Adjacency::Blocks(Blocks::new(device, slots, items)?.into(), None),
                _ => Adjacency::Pma(Pma::new(device)?.into(), None),
            };
            side.reserve(slots, false).map(|()| side)
        };
        let sides = (0..=usize::from(graph.directed)).map(side).collect::<Result<_>>()?;
        let mut store = Self { device: device.clone(), sides, slots: 0, edges: [0; 2] };
        store.change(graph.slots, &graph.ends, &vec![Edit::Set; graph.weights.len()], &graph.weights)?;
        store.sides.iter_mut().for_each(Adjacency::forget);
        Ok(store)
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.sides.len() == 2
    }

    pub(crate) fn rows(&self, direction: Direction) -> Rows<'_> {
        self.sides[usize::from(self.is_directed() && direction == Direction::In)].rows(self.slots)
    }

    fn change(&mut self, slots: usize, ends: &[[u32; 2]], kinds: &[Edit], weights: &[f64]) -> Result<Vec<Unexpected>> {
        let weighted = weights.iter().any(|&weight| weight != 1.0);
        let ways: &[Ways] = if self.is_directed() { &[Ways::Forward, Ways::Backward] } else { &[Ways::Both] };
        self.sides.iter_mut().try_for_each(|side| side.reserve(slots, weighted))?;
        let uploaded = Uploaded::new(&self.device, ends, kinds, weights)?;
        let (mut prepared, mut arcs, mut unexpected) = (Vec::new(), 0, Vec::new());
        for (side, &ways) in self.sides.iter_mut().zip(ways).filter(|_| !ends.is_empty()) {
            let mut edits = uploaded.resolve(side.rows(slots), ways)?;
            (arcs, unexpected) = (arcs + edits.growth, std::mem::take(&mut edits.unexpected));
            prepared.push(side.prepare(edits)?);
        }
        self.sides.iter_mut().zip(prepared).try_for_each(|(side, prepared)| side.commit(prepared))?;
        (self.slots, self.edges) = (slots, [self.edges[0].saturating_add_signed(arcs / 2), self.edges[0]]);
        Ok(unexpected)
    }
}

impl EdgeStore for Edges {
    fn slots(&self) -> usize {
        self.slots
    }

    fn edge_count(&self) -> usize {
        self.edges[0]
    }

    fn degrees(&self, direction: Direction, slots: &[u32]) -> Result<Vec<u32>> {
        self.rows(direction).lengths(slots)
    }

    fn read(&self, direction: Direction, slots: &[u32]) -> Result<Neighbours> {
        self.rows(direction).read(slots).map(|(lists, weights)| Neighbours { lists, weights })
    }

    fn find(&self, ends: &[[u32; 2]]) -> Result<Vec<Option<f64>>> {
        let (count, ends, weights) = (ends.len(), self.device.upload(ends)?, self.device.alloc::<f64>(ends.len())?);
        launch!(self.device, Stores::find_weights, Threads(count), self.rows(Direction::Out), ends, count, weights)?;
        Ok(weights.download()?.into_iter().map(|weight| (!weight.is_nan()).then_some(weight)).collect())
    }

    fn apply(&mut self, edits: &EdgeEdits) -> Result<Vec<Unexpected>> {
        self.change(edits.slots, &edits.ends, &edits.kinds, &edits.weights)
    }

    fn take_back(&mut self, _: &EdgeEdits) -> Result<()> {
        self.edges[0] = self.edges[1];
        self.sides.iter_mut().try_for_each(Adjacency::restore)
    }

    fn bytes(&self) -> usize {
        self.sides.iter().map(Adjacency::bytes).sum()
    }

    fn check(&self) -> Result<(), String> {
        self.sides.iter().try_for_each(Adjacency::check)?;
        let slots = Vec::from_iter(0..self.slots as u32);
        let all = |direction| -> Result<Lists, String> { Ok(described(self.read(direction, &slots))?.lists) };
        let out = all(Direction::Out)?;
        ensure(out.items().len() * self.sides.len() == 2 * self.edges[0], "the count of edges is wrong")?;
        ensure(out.transposed(self.slots) == all(Direction::In)?, "the two directions disagree")
    }
}
