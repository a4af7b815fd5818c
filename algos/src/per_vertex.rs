//! A value for each vertex, under the users' ids.

use hypertide_core::{Vertex, VertexMap};

/// A value for each vertex: the part that all per-vertex outputs share.
#[derive(Clone, Debug)]
pub struct PerVertex<T> {
    vertices: VertexMap,
    /// By slot; meaningless in free ones.
    values: Vec<T>,
}

/// What a batch changed in a [`PerVertex`].
#[derive(Debug)]
pub struct VertexPatch<T> {
    added: Vec<(u32, Vertex)>,
    removed: Vec<u32>,
    values: Vec<(u32, T)>,
}

impl<T> VertexPatch<T> {
    /// From the map after the batch, the slots that came and went, and the new values by slot.
    /// An added vertex that is not among `values` gets the default.
    pub fn new(vertices: &VertexMap, added: &[u32], removed: &[u32], values: Vec<(u32, T)>) -> Self {
        let added = added.iter().map(|&slot| (slot, vertices.vertex(slot))).collect();
        Self { added, removed: removed.to_vec(), values }
    }
}

impl<T: Copy + Default> PerVertex<T> {
    /// From a value for each slot.
    pub fn new(vertices: &VertexMap, values: Vec<T>) -> Self {
        Self { vertices: vertices.clone(), values }
    }

    /// The value of a vertex, if it exists.
    pub fn get(&self, vertex: Vertex) -> Option<T> {
        self.vertices.slot(vertex).map(|slot| self.values[slot as usize])
    }

    /// Each vertex with its value, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, T)> + Clone + '_ {
        self.vertices.iter().map(|(slot, vertex)| (vertex, self.values[slot as usize]))
    }

    /// Follows a batch.
    pub fn patch(&mut self, patch: VertexPatch<T>) {
        patch.removed.iter().for_each(|&slot| self.vertices.remove(slot));
        patch.added.iter().for_each(|&(slot, vertex)| self.vertices.insert(vertex, slot));
        self.values.resize(self.values.len().max(self.vertices.slots()), T::default());
        patch.added.iter().for_each(|&(slot, _)| self.values[slot as usize] = T::default());
        patch.values.into_iter().for_each(|(slot, value)| self.values[slot as usize] = value);
    }
}
