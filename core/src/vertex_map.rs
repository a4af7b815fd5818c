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
    /// A write copies this first if another map shares it.
    index: Arc<Index>,
    /// The id in each slot. It is the last one, or means nothing, where the slot is not in use.
    ids: SharedIds,
    /// Each id below this is in the slot of its own number, as in most files, and needs no look-up.
    plain: u32,
    len: usize,
}

/// The slots of ids, and which slots are in use.
#[derive(Clone, Debug, Default)]
struct Index {
    /// The ids below this are left out, as long as each is in the slot of its own number.
    skipped: u32,
    /// The slot of each small id from `skipped` on, or [`NONE`].
    near: Vec<u32>,
    /// The slots of the ids past those.
    far: FxHashMap<Vertex, u32>,
    used: Vec<bool>,
}

impl Index {
    /// The first id past `near`.
    fn near_end(&self) -> usize {
        self.skipped as usize + self.near.len()
    }

    /// Gives an id a slot, or with [`NONE`] takes its slot away.
    fn point(&mut self, vertex: Vertex, slot: u32) {
        if vertex < self.skipped {
            self.near.splice(..0, 0..std::mem::take(&mut self.skipped));
        }
        match self.near.get_mut((vertex - self.skipped) as usize) {
            Some(near) => *near = slot,
            None if slot == NONE => drop(self.far.remove(&vertex)),
            None => drop(self.far.insert(vertex, slot)),
        }
    }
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
            ids
        };
        if ids.len() > NONE as usize {
            return Err(Error::out_of_ids("vertices", NONE.into()));
        }
        Ok(Self::of_ids(ids, end))
    }

    /// The same vertices, with the one from `slots[i]` in slot `i`. Every slot in use must come once.
    #[must_use]
    pub fn reordered(&self, slots: &[u32]) -> Self {
        Self::of_ids(slots.iter().map(|&slot| self.vertex(slot)).collect(), self.index.near_end())
    }

    /// The map with `ids[i]` in slot `i`. Its plain table ends at the id `end` at the latest.
    fn of_ids(mut ids: Vec<Vertex>, end: usize) -> Self {
        ids.shrink_to_fit();
        let (len, plain) = (ids.len(), ids.iter().zip(0..).take_while(|&(&id, slot)| id == slot).count());
        let near = vec![NONE; end.min(SPREAD * len + ALWAYS_NEAR).saturating_sub(plain)];
        let mut index = Index { skipped: plain as u32, near, far: FxHashMap::default(), used: vec![true; len] };
        (plain..len).for_each(|slot| index.point(ids[slot], slot as u32));
        Self { index: Arc::new(index), ids: SharedIds::new(ids), plain: plain as u32, len }
    }

    /// The same map in the same memory. Whichever of the two changes first makes itself a copy then.
    #[must_use]
    pub fn shared(&self) -> Self {
        Self { index: Arc::clone(&self.index), ids: self.ids.shared(), ..*self }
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
        // No id from `plain` on is skipped: the first removal of a skipped one lists them all.
        match self.index.near.get((vertex - self.index.skipped) as usize) {
            Some(&slot) => (slot != NONE).then_some(slot),
            None => self.index.far.get(&vertex).copied(),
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
        &self.index.used
    }

    /// Each slot in use with its vertex, by ascending slot.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Vertex)> + Clone + '_ {
        self.ids.table.iter().zip(self.used()).zip(0..).filter_map(|((&id, &used), slot)| used.then_some((slot, id)))
    }

    /// Puts an absent vertex in a free slot.
    pub fn insert(&mut self, vertex: Vertex, slot: u32) {
        let (ids, index) = (self.ids.table_mut(), Arc::make_mut(&mut self.index));
        if slot as usize >= ids.len() {
            ids.resize(slot as usize + 1, 0);
            index.used.resize(slot as usize + 1, false);
        }
        (ids[slot as usize], index.used[slot as usize]) = (vertex, true);
        self.len += 1;
        self.plain += u32::from(vertex == slot && slot == self.plain);
        if vertex == slot && slot == index.skipped && index.near.is_empty() {
            index.skipped += 1;
            return;
        }
        // Doubling keeps the scans of `far` few.
        let wanted = (vertex as usize + 1).max(index.near_end() + index.near.len());
        if vertex as usize >= index.near_end() && wanted <= 2 * SPREAD * self.len + ALWAYS_NEAR {
            let Index { skipped, near, far, .. } = index;
            near.resize(wanted - *skipped as usize, NONE);
            far.retain(|&id, slot| near.get_mut((id - *skipped) as usize).map(|near| *near = *slot).is_none());
            far.shrink_to_fit();
        }
        index.point(vertex, slot);
    }

    /// Frees a slot that is in use.
    pub fn remove(&mut self, slot: u32) {
        let (vertex, index) = (self.vertex(slot), Arc::make_mut(&mut self.index));
        index.used[slot as usize] = false;
        index.point(vertex, NONE);
        self.len -= 1;
        self.plain = self.plain.min(slot);
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        let Index { near, far, used, .. } = &*self.index;
        4 * (near.capacity() + self.ids.table.capacity()) + used.capacity() + 9 * far.capacity()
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
    fn ids_in_their_own_slots_need_no_table_until_one_goes() {
        let mut map = VertexMap::ascending(&[&Vec::from_iter(0..1000)], Tasks::IN_TURN).unwrap();
        assert_eq!(map.bytes(), 5 * 1000);
        [(1000, 1000), (1003, 1001), (900_000, 1002)].into_iter().for_each(|(id, slot)| map.insert(id, slot));
        let before = map.shared();
        map.remove(7);
        map.insert(1001, 7);
        let ids = [6, 7, 8, 1000, 1001, 1003, 900_000];
        assert_eq!(ids.map(|id| map.slot(id).unwrap_or(0)), [6, 0, 8, 1000, 7, 1001, 1002]);
        assert_eq!(ids.map(|id| before.slot(id).unwrap_or(0)), [6, 7, 8, 1000, 0, 1001, 1002]);
        assert_eq!([before.vertex(7), map.vertex(7)], [7, 1001]);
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
