//! The two-way map between users' vertex ids and dense slots.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::shared_ids::SharedIds;
use crate::{Borrower, Error, NONE, Result, Tasks, Vertex};

/// Ids up to this many times the number of vertices go in a plain table, which then costs no more than
/// hashing them would.
const SPREAD: usize = 4;
/// Ids this small go in the table however few vertices there are.
const ALWAYS_NEAR: usize = 64;

/// Vertex ids to slots and back, in memory that follows the number of vertices.
#[derive(Clone, Debug, Default)]
pub struct VertexMap {
    /// The slot of each small id, or [`NONE`].
    near: Vec<u32>,
    /// The slots of the ids from `near.len()` on.
    far: FxHashMap<Vertex, u32>,
    /// The id in each slot. It is the last one, or means nothing, where `used` is false.
    ids: SharedIds,
    used: Vec<bool>,
    /// Each id below this is in the slot of its own number, as in most files, and needs no look-up.
    plain: u32,
    len: usize,
}

impl VertexMap {
    /// Gives the ids in `groups` the slots 0, 1, 2, … in ascending order. Ids may repeat.
    pub fn ascending(groups: &[&[Vertex]], tasks: Tasks) -> Result<Self> {
        let parts = || groups.iter().flat_map(|group| group.chunks(1 << 16));
        let largest = tasks.map(parts(), |ids| ids.iter().copied().fold(0, Vertex::max)).into_iter().max();
        let end = largest.map_or(0, |largest| largest as usize + 1);
        let ids: Vec<Vertex> = if end <= SPREAD * groups.iter().map(|group| group.len()).sum::<usize>() {
            let seen = Vec::from_iter((0..end.div_ceil(64)).map(|_| AtomicU64::new(0)));
            tasks.map(parts(), |ids| {
                for (word, bit) in ids.iter().map(|&id| (&seen[id as usize / 64], 1 << (id % 64))) {
                    if word.load(Relaxed) & bit == 0 {
                        word.fetch_or(bit, Relaxed);
                    }
                }
            });
            (0..end).filter(|&id| seen[id / 64].load(Relaxed) >> (id % 64) & 1 != 0).map(|id| id as Vertex).collect()
        } else {
            let mut ids = groups.concat();
            ids.sort_unstable();
            ids.dedup();
            ids.shrink_to_fit();
            ids
        };
        if ids.len() > NONE as usize {
            return Err(Error::out_of_ids("vertices", NONE.into()));
        }
        let len = ids.len();
        if end == len {
            let (far, plain) = (FxHashMap::default(), len as u32);
            return Ok(Self { near: ids.clone(), far, ids: SharedIds::new(ids), used: vec![true; len], plain, len });
        }
        let near = vec![NONE; end.min(SPREAD * len + ALWAYS_NEAR)];
        let mut map =
            Self { near, far: FxHashMap::default(), ids: SharedIds::default(), used: vec![true; len], plain: 0, len };
        ids.iter().zip(0..).for_each(|(&id, slot)| map.point(id, slot));
        map.ids = SharedIds::new(ids);
        Ok(map)
    }

    /// The same vertices, with the one from `slots[i]` in slot `i`. Every slot in use must come once.
    #[must_use]
    pub fn reordered(&self, slots: &[u32]) -> Self {
        let (near, far, len) = (self.near.clone(), self.far.clone(), self.len);
        let ids: Vec<Vertex> = slots.iter().map(|&slot| self.vertex(slot)).collect();
        let mut map = Self { near, far, ids: SharedIds::default(), used: vec![true; len], plain: 0, len };
        ids.iter().zip(0..).for_each(|(&id, slot)| map.point(id, slot));
        Self { ids: SharedIds::new(ids), ..map }
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// One more than the highest slot ever used.
    pub fn slots(&self) -> usize {
        self.ids.table.len()
    }

    /// The slots in use, by ascending id. That order does not depend on the store's history.
    pub fn slots_by_id(&self) -> Vec<u32> {
        let mut slots = Vec::from_iter(self.iter().map(|(slot, _)| slot));
        slots.sort_unstable_by_key(|&slot| self.vertex(slot));
        slots
    }

    /// The slot of a vertex.
    #[inline]
    pub fn slot(&self, vertex: Vertex) -> Option<u32> {
        if vertex < self.plain {
            return Some(vertex);
        }
        match self.near.get(vertex as usize) {
            Some(&slot) => (slot != NONE).then_some(slot),
            None => self.far.get(&vertex).copied(),
        }
    }

    /// The slot of a vertex that must exist.
    #[inline]
    pub fn known(&self, vertex: Vertex) -> Result<u32> {
        self.slot(vertex).ok_or(Error::UnknownVertex(vertex))
    }

    /// The vertex in a slot that is in use, or the last one that was in it.
    #[inline]
    pub fn vertex(&self, slot: u32) -> Vertex {
        self.ids.table[slot as usize]
    }

    /// Makes something that holds the id of each slot as it is now, without copying the ids.
    pub fn lend_ids<B: Borrower + 'static>(&mut self, borrow: impl FnOnce(Arc<Vec<Vertex>>) -> B) -> Arc<B> {
        self.ids.lend(borrow)
    }

    /// For each slot, whether a vertex is in it.
    pub fn used(&self) -> &[bool] {
        &self.used
    }

    /// Each slot in use with its vertex, by ascending slot.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Vertex)> + Clone + '_ {
        self.ids.table.iter().zip(&self.used).zip(0..).filter_map(|((&id, &used), slot)| used.then_some((slot, id)))
    }

    /// Puts an absent vertex in a free slot.
    pub fn insert(&mut self, vertex: Vertex, slot: u32) {
        let ids = self.ids.table_mut();
        if slot as usize >= ids.len() {
            ids.resize(slot as usize + 1, 0);
            self.used.resize(slot as usize + 1, false);
        }
        (ids[slot as usize], self.used[slot as usize]) = (vertex, true);
        self.len += 1;
        // Doubling keeps the scans of `far` few.
        let wanted = (vertex as usize + 1).max(2 * self.near.len());
        if vertex as usize >= self.near.len() && wanted <= 2 * SPREAD * self.len + ALWAYS_NEAR {
            self.near.resize(wanted, NONE);
            self.far.retain(|&id, slot| self.near.get_mut(id as usize).map(|near| *near = *slot).is_none());
            self.far.shrink_to_fit();
        }
        self.point(vertex, slot);
    }

    /// Frees a slot that is in use.
    pub fn remove(&mut self, slot: u32) {
        let vertex = self.vertex(slot);
        self.used[slot as usize] = false;
        self.len -= 1;
        self.plain = self.plain.min(slot);
        match self.near.get_mut(vertex as usize) {
            Some(near) => *near = NONE,
            None => drop(self.far.remove(&vertex)),
        }
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        4 * (self.near.capacity() + self.ids.table.capacity()) + self.used.capacity() + 9 * self.far.capacity()
    }

    fn point(&mut self, vertex: Vertex, slot: u32) {
        self.plain += u32::from(vertex == slot && slot == self.plain);
        match self.near.get_mut(vertex as usize) {
            Some(near) => *near = slot,
            None => drop(self.far.insert(vertex, slot)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn huge_ids_cost_little() {
        let map = VertexMap::ascending(&[&[4_000_000_000, 7], &[u32::MAX, 7]], Tasks::IN_TURN).unwrap();
        assert_eq!(map.iter().collect::<Vec<_>>(), [(0, 7), (1, 4_000_000_000), (2, u32::MAX)]);
        assert_eq!((map.slot(u32::MAX), map.slot(8)), (Some(2), None));
        assert!(map.bytes() < 1000);
    }

    #[test]
    fn ids_survive_the_growth_of_the_table() {
        let mut map = VertexMap::default();
        let id = |slot: u32| slot * 7919 % 5003;
        (0..5000).for_each(|slot| map.insert(id(slot), slot));
        (0..5000).step_by(2).for_each(|slot| map.remove(slot));
        assert!((0..5000).all(|slot| map.slot(id(slot)) == (slot % 2 == 1).then_some(slot)));
        assert_eq!(map.len(), 2500);
    }
}
