//! A value for each vertex, under the users' ids.

use hypertide_core::backend::ValuePatch;
use hypertide_core::{Vertex, VertexMap};

use crate::SetChange;

/// A value for each vertex: the part that all per-vertex outputs share.
///
/// Looking one vertex up takes constant time.
///
/// # Example
/// ```
/// use std::collections::BTreeMap;
///
/// use hypertide::{Cores, Cpu, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [1, 2], [2, 3]])?;
/// let cores = hypergraph.compute(Cores::new())?;
/// assert_eq!(BTreeMap::from_iter(cores.iter()), [(1, 2), (2, 2), (3, 1)].into());
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PerVertex<T> {
    vertices: VertexMap,
    /// The value of each slot. It means nothing in a free slot.
    values: Vec<T>,
}

/// What a batch changed in a [`PerVertex`].
#[derive(Debug)]
pub(crate) struct VertexPatch<T> {
    added: Vec<(u32, Vertex)>,
    removed: Vec<u32>,
    values: Vec<(u32, T)>,
    /// How many rounds of the repair went over the whole store.
    pub(crate) rounds: usize,
}

impl<T> VertexPatch<T> {
    /// Makes a patch from the map after the batch, the slots that came and went, and the new values by slot.
    /// An added vertex that is not among those values gets the default.
    pub(crate) fn new(vertices: &VertexMap, added: &[u32], removed: &[u32], patch: ValuePatch<T>) -> Self {
        let added = added.iter().map(|&slot| (slot, vertices.vertex(slot))).collect();
        Self { added, removed: removed.to_vec(), values: patch.values, rounds: patch.rounds }
    }
}

impl<T: Copy + Default> PerVertex<T> {
    /// Takes a value for each slot.
    #[doc(hidden)]
    pub fn new(vertices: &VertexMap, values: Vec<T>) -> Self {
        Self { vertices: vertices.clone(), values }
    }

    /// The edit that follows a change, given the map after it and the new values by slot.
    #[doc(hidden)]
    pub fn edit(
        vertices: &VertexMap,
        change: &SetChange<'_>,
        values: Vec<(u32, T)>,
    ) -> impl FnOnce(&mut Self) + use<T> {
        let values = ValuePatch { values, rounds: 0 };
        let patch = VertexPatch::new(vertices, &change.added_vertices, &change.removed_vertices, values);
        move |old| old.patch(patch)
    }

    /// The value of a vertex, if it exists.
    pub fn get(&self, vertex: Vertex) -> Option<T> {
        self.vertices.slot(vertex).map(|slot| self.values[slot as usize])
    }

    /// Each vertex with its value, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, T)> + Clone + '_ {
        self.vertices.iter().map(|(slot, vertex)| (vertex, self.values[slot as usize]))
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    /// The largest value, if there are vertices. Takes a pass over them.
    pub fn max(&self) -> Option<T>
    where
        T: PartialOrd,
    {
        // One test of both is seldom true, and so well predicted, wherever the free slots lie.
        let (first, slots) = (self.iter().next()?.1, self.values.iter().zip(self.vertices.used()));
        Some(slots.fold(first, |most, (&value, &is_used)| if is_used & (value > most) { value } else { most }))
    }

    /// Follows a batch.
    pub(crate) fn patch(&mut self, patch: VertexPatch<T>) {
        self.patch_watched(patch, |_, _| {});
    }

    /// Follows a batch, and shows `watch` each step as the value before and after; `None` is an absent vertex.
    pub(crate) fn patch_watched(&mut self, patch: VertexPatch<T>, mut watch: impl FnMut(Option<T>, Option<T>)) {
        for slot in patch.removed {
            self.vertices.remove(slot);
            watch(Some(self.values[slot as usize]), None);
        }
        patch.added.iter().for_each(|&(slot, vertex)| self.vertices.insert(vertex, slot));
        self.values.resize(self.values.len().max(self.vertices.slots()), T::default());
        for (slot, _) in patch.added {
            self.values[slot as usize] = T::default();
            watch(None, Some(T::default()));
        }
        for (slot, value) in patch.values {
            if self.vertices.used().get(slot as usize) == Some(&true) {
                watch(Some(std::mem::replace(&mut self.values[slot as usize], value)), Some(value));
            }
        }
    }
}
