//! A net change that stays in slots until somebody reads it.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hypertide_core::{Borrower, Vertex, VertexMap};
use rustc_hash::FxHashMap;

use super::Parts;

/// What a store knows of a batch anyway, in slots.
pub trait Effect: Send + Sync + RefUnwindSafe + 'static {
    /// Every vertex slot that [`translate`](Self::translate) will look up. Slots may repeat.
    fn vertex_slots(&self) -> Vec<u32>;

    /// The net change in ids, in any order.
    fn translate(&self, id: &dyn Fn(u32) -> Vertex) -> Parts;
}

/// The ids of the vertex slots, as they were just after the batch. A freed slot still has its last id.
enum Ids {
    /// The store's own table, which has not been written since.
    Borrowed(Arc<Vec<Vertex>>),
    /// The slots that the effect names, each with its id.
    Copied(Vec<(u32, Vertex)>),
}

pub(crate) struct Lazy<E: ?Sized> {
    ids: Mutex<Ids>,
    parts: OnceLock<Box<Parts>>,
    pub(crate) effect: E,
}

impl<E: Effect> Lazy<E> {
    /// Call this just after the commit.
    pub(crate) fn new(effect: E, vertices: &mut VertexMap) -> Arc<Self> {
        vertices.lend_ids(|table| Self { ids: Mutex::new(Ids::Borrowed(table)), parts: OnceLock::new(), effect })
    }
}

impl Lazy<dyn Effect> {
    pub(super) fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| {
            let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
            let mut parts = match std::mem::replace(&mut *ids, Ids::Copied(Vec::new())) {
                Ids::Borrowed(table) => self.effect.translate(&|slot| table[slot as usize]),
                Ids::Copied(entries) => {
                    let table = FxHashMap::from_iter(entries);
                    self.effect.translate(&|slot| table[&slot])
                }
            };
            parts.added_vertices.sort_unstable();
            parts.removed_vertices.sort_unstable();
            parts.hyperedges.sort_unstable_by_key(|change| change.hyperedge);
            parts.edges.sort_unstable_by_key(|change| change.ends);
            Box::new(parts)
        })
    }
}

impl<E: Effect> Borrower for Lazy<E> {
    fn give_back(&self) {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ids::Borrowed(table) = &*ids {
            *ids =
                Ids::Copied(self.effect.vertex_slots().into_iter().map(|slot| (slot, table[slot as usize])).collect());
        }
    }
}
