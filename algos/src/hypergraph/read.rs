//! Reading a hypergraph in users' ids.

use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::{Backend, Hyperedge, Key, Result, Vertex};

use super::Hypergraph;

impl<B: Backend> Hypergraph<B> {
    /// The number of vertices, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The number of hyperedges, empty ones and repeats included.
    pub fn hyperedge_count(&self) -> usize {
        self.catalog.len()
    }

    /// The sum of the sizes of the hyperedges.
    pub fn pin_count(&self) -> usize {
        self.pins
    }

    /// The size of the largest hyperedge.
    pub fn max_size(&self) -> Result<usize> {
        self.longest(Side::Hyperedges)
    }

    /// The most hyperedges that hold one vertex.
    pub fn max_degree(&self) -> Result<usize> {
        self.longest(Side::Vertices)
    }

    /// The vertices, ascending.
    pub fn vertices(&self) -> Vec<Vertex> {
        sorted(self.vertices.iter().map(|(_, vertex)| vertex))
    }

    /// The hyperedges, in order of arrival.
    pub fn hyperedges(&self) -> Vec<Hyperedge> {
        self.handles(self.catalog.slots())
    }

    /// Whether a vertex exists.
    pub fn has_vertex(&self, vertex: Vertex) -> bool {
        self.vertices.slot(vertex).is_some()
    }

    /// Whether a handle's hyperedge is still there.
    pub fn has_hyperedge(&self, hyperedge: Hyperedge) -> bool {
        self.catalog.slot(hyperedge).is_ok()
    }

    /// The hyperedge that has this key now.
    pub fn find(&self, key: Key) -> Option<Hyperedge> {
        self.catalog.find(key.0).map(|slot| self.catalog.handle(slot))
    }

    /// A hyperedge's key.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if the hyperedge is not there.
    pub fn key(&self, hyperedge: Hyperedge) -> Result<Key> {
        Ok(Key(self.catalog.record(self.catalog.slot(hyperedge)?).key))
    }

    /// A hyperedge's time, if it has one.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if the hyperedge is not there.
    pub fn time(&self, hyperedge: Hyperedge) -> Result<Option<i64>> {
        Ok(self.catalog.record(self.catalog.slot(hyperedge)?).time)
    }

    /// A hyperedge's weight; 1 unless it was given another.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if the hyperedge is not there.
    pub fn weight(&self, hyperedge: Hyperedge) -> Result<f64> {
        Ok(self.catalog.record(self.catalog.slot(hyperedge)?).weight)
    }

    /// A hyperedge's vertices, ascending.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if the hyperedge is not there.
    pub fn members(&self, hyperedge: Hyperedge) -> Result<Vec<Vertex>> {
        let members = self.incidence.read(Side::Hyperedges, &[self.catalog.slot(hyperedge)?])?;
        Ok(sorted(members.items().iter().map(|&slot| self.vertices.vertex(slot))))
    }

    /// The hyperedges that hold a vertex, in order of arrival.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the vertex is not there.
    pub fn incident(&self, vertex: Vertex) -> Result<Vec<Hyperedge>> {
        let holders = self.incidence.read(Side::Vertices, &[self.vertices.known(vertex)?])?;
        Ok(self.handles(holders.items().iter().copied()))
    }

    /// How many hyperedges hold a vertex.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) if the vertex is not there.
    pub fn degree(&self, vertex: Vertex) -> Result<usize> {
        Ok(self.incidence.lengths(Side::Vertices, &[self.vertices.known(vertex)?])?[0] as usize)
    }

    /// Each vertex with the number of hyperedges that hold it, ascending by vertex.
    pub fn degrees(&self) -> Result<Vec<(Vertex, usize)>> {
        let (slots, vertices): (Vec<u32>, Vec<Vertex>) = self.vertices.iter().unzip();
        let degrees = self.incidence.lengths(Side::Vertices, &slots)?;
        Ok(sorted(vertices.into_iter().zip(degrees.into_iter().map(|degree| degree as usize))))
    }

    /// Each hyperedge with the number of its vertices, in order of arrival.
    pub fn sizes(&self) -> Result<Vec<(Hyperedge, usize)>> {
        let hyperedges = self.hyperedges();
        let slots = Vec::from_iter(hyperedges.iter().map(|handle| handle.slot_hint()));
        let sizes = self.incidence.lengths(Side::Hyperedges, &slots)?;
        Ok(hyperedges.into_iter().zip(sizes.into_iter().map(|size| size as usize)).collect())
    }

    /// The other hyperedges that share a vertex with this one, in order of arrival.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if the hyperedge is not there.
    pub fn neighbours(&self, hyperedge: Hyperedge) -> Result<Vec<Hyperedge>> {
        let slot = self.catalog.slot(hyperedge)?;
        let met = if self.has_line_graph {
            self.incidence.read(Side::LineGraph, &[slot])?
        } else {
            self.incidence.read(Side::Vertices, self.incidence.read(Side::Hyperedges, &[slot])?.items())?
        };
        Ok(self.handles(met.items().iter().copied().filter(|&other| other != slot)))
    }

    fn handles(&self, slots: impl Iterator<Item = u32>) -> Vec<Hyperedge> {
        sorted(slots.map(|slot| self.catalog.handle(slot)))
    }

    fn longest(&self, side: Side) -> Result<usize> {
        let slots: Vec<u32> = (0..self.incidence.slots(side) as u32).collect();
        Ok(self.incidence.lengths(side, &slots)?.into_iter().max().unwrap_or(0) as usize)
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
