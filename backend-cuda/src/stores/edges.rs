//! A graph in any store.

use hypertide_core::backend::{Direction, EdgeEdits, EdgeList, EdgeStore, Edit, Neighbours, Storage, Unexpected};
use hypertide_core::{Lists, Result};

use super::adjacency::Adjacency;
use super::edits::{Uploaded, Ways};
use super::{Packed, Room, Rows, described, ensure};
use crate::device::{Device, Module};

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
            Adjacency::new(device, storage, slots, items)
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

    fn side(&self, direction: Direction) -> &Adjacency {
        &self.sides[usize::from(self.is_directed() && direction == Direction::In)]
    }

    /// The lists as kernels read them. Levels are merged for this, once for each version.
    pub(crate) fn rows(&self, direction: Direction) -> Result<Rows<'_>> {
        self.side(direction).rows(self.slots)
    }

    fn change(&mut self, slots: usize, ends: &[[u32; 2]], kinds: &[Edit], weights: &[f64]) -> Result<Vec<Unexpected>> {
        let weighted = weights.iter().any(|&weight| weight != 1.0);
        let ways: &[Ways] = if self.is_directed() { &[Ways::Forward, Ways::Backward] } else { &[Ways::Both] };
        self.sides.iter_mut().try_for_each(|side| side.reserve(slots, weighted))?;
        let uploaded = Uploaded::new(&self.device, ends, kinds, weights)?;
        let (mut prepared, mut arcs, mut unexpected) = (Vec::new(), 0, Vec::new());
        for (side, &ways) in self.sides.iter_mut().zip(ways).filter(|_| !ends.is_empty()) {
            let mut edits = side.resolve(&uploaded, slots, ways)?;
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
        self.side(direction).lengths(self.slots, slots)
    }

    fn read(&self, direction: Direction, slots: &[u32]) -> Result<Neighbours> {
        let (lists, weights) = Packed::read(&self.device, slots, |slots| self.side(direction).copy(self.slots, slots))?;
        Ok(Neighbours { lists, weights })
    }

    fn find(&self, ends: &[[u32; 2]]) -> Result<Vec<Option<f64>>> {
        let weights = self.side(Direction::Out).find(self.slots, &self.device.upload(ends)?)?;
        Ok(weights.download()?.into_iter().map(|weight| (!weight.is_nan()).then_some(weight)).collect())
    }

    fn apply(&mut self, edits: &EdgeEdits) -> Result<Vec<Unexpected>> {
        self.change(edits.slots, &edits.ends, &edits.kinds, &edits.weights)
    }

    fn take_back(&mut self, _: &EdgeEdits) -> Result<()> {
        self.edges[0] = self.edges[1];
        self.sides.iter_mut().try_for_each(Adjacency::restore)
    }

    fn view(&self) -> Option<Self> {
        let sides = self.sides.iter().map(Adjacency::view).collect::<Option<_>>()?;
        Some(Self { device: self.device.clone(), sides, slots: self.slots, edges: [self.edges[0]; 2] })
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
