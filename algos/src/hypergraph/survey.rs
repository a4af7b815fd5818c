//! The first pass over a batch: all that planning needs from the store, in a few whole-batch calls.

use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::{Backend, Batch, Lists, NONE, Operation, Result, Target, Vertex};
use rustc_hash::FxHashMap;

use super::Hypergraph;

/// What the store says about the things that a batch names.
pub(super) struct Survey {
    /// The vertices of each operation, as ascending slots.
    pub(super) vertices: Lists,
    /// The vertices that the store lacks, each with the free slot that it gets if the batch inserts it.
    pub(super) unknown: Vec<(Vertex, u32)>,
    /// The slots of the vertices that some operation deletes.
    pub(super) deleted_vertices: Vec<u32>,
    /// The place in `touched` of the stored hyperedge that each operation aims at, or [`NONE`].
    pub(super) targets: Vec<u32>,
    /// The stored hyperedges that the batch may touch, each once.
    pub(super) touched: Vec<u32>,
    /// The vertices of each of `touched`.
    pub(super) members: Lists,
    /// A free slot for each hyperedge that the batch may create.
    pub(super) free: Vec<u32>,
}

/// The position of each hyperedge slot in [`Survey::touched`]. It is kept from batch to batch and
/// never cleared: an entry counts only if `touched` points back at it.
#[derive(Clone, Debug, Default)]
pub(super) struct Positions(Vec<u32>);

impl Positions {
    #[inline]
    pub(super) fn get(&self, touched: &[u32], slot: u32) -> Option<usize> {
        let position = self.0[slot as usize] as usize;
        (touched.get(position) == Some(&slot)).then_some(position)
    }

    #[inline]
    fn touch(&mut self, touched: &mut Vec<u32>, slot: u32) -> u32 {
        if self.get(touched, slot).is_none() {
            self.0[slot as usize] = touched.len() as u32;
            touched.push(slot);
        }
        self.0[slot as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.0.capacity()
    }
}

impl Survey {
    pub(super) fn new<B: Backend>(store: &Hypergraph<B>, batch: &Batch, positions: &mut Positions) -> Result<Self> {
        let (vertices, unknown) = to_slots(store, batch.vertices())?;
        super::column::cell(&mut positions.0, store.incidence.slots(Side::Hyperedges) as u32, NONE);
        let is_known = |slot: &u32| store.vertices.used().get(*slot as usize) == Some(&true);
        let (mut touched, mut deleted_vertices, mut creations) = (Vec::new(), Vec::new(), 0);
        let mut deleted_sets: FxHashMap<&[u32], usize> = FxHashMap::default();
        let mut targets = B::HOST.each(batch.operations(), |operation| match *operation {
            Operation::Delete(target) | Operation::AddPins(target) | Operation::RemovePins(target) => {
                store.resolve(target).unwrap_or(NONE)
            }
            _ => NONE,
        });
        for target in targets.iter_mut().filter(|slot| **slot != NONE) {
            *target = positions.touch(&mut touched, *target);
        }
        for (operation, vertices) in batch.operations().iter().zip(vertices.iter()) {
            match *operation {
                Operation::Insert | Operation::AddPins(Target::Key(_)) => creations += 1,
                Operation::DeleteSet if vertices.iter().all(is_known) => {
                    *deleted_sets.entry(vertices).or_default() += 1
                }
                Operation::DeleteVertex | Operation::DeleteVertexWithHyperedges => deleted_vertices.extend(vertices),
                _ => {}
            }
        }
        deleted_vertices.sort_unstable();
        deleted_vertices.dedup();
        let stored: Vec<u32> = deleted_vertices.iter().copied().filter(is_known).collect();
        for &slot in store.incidence.read(Side::Vertices, &stored)?.items() {
            positions.touch(&mut touched, slot);
        }

        // No other operation reaches the repeats left, so n deletions of a set take at most the first n.
        let sets: Lists = deleted_sets.keys().map(|set| set.iter().copied()).collect();
        let mut repeats = Vec::new();
        for (found, &deletions) in store.incidence.find(&sets)?.iter().zip(deleted_sets.values()) {
            repeats.extend(found.iter().filter(|&&slot| positions.get(&touched, slot).is_none()));
            if deletions < repeats.len() {
                repeats.select_nth_unstable_by_key(deletions, |&slot| store.catalog.handle(slot));
            }
            repeats.drain(..).take(deletions).for_each(|slot| _ = positions.touch(&mut touched, slot));
        }

        let members = store.incidence.read(Side::Hyperedges, &touched)?;
        let free = store.incidence.free_slots(Side::Hyperedges, creations)?;
        Ok(Self { vertices, unknown, deleted_vertices, targets, touched, members, free })
    }
}

/// Lists of ids as sets of slots, and the free slots lent to the ids that the store lacks.
fn to_slots<B: Backend>(store: &Hypergraph<B>, ids: &Lists) -> Result<(Lists, Vec<(Vertex, u32)>)> {
    let mut slots = B::HOST.each(ids.items(), |&id| store.vertices.slot(id).unwrap_or(NONE));
    let mut absent: Vec<Vertex> =
        slots.iter().zip(ids.items()).filter_map(|(&slot, &id)| (slot == NONE).then_some(id)).collect();
    absent.sort_unstable();
    absent.dedup();
    let free = store.incidence.free_slots(Side::Vertices, absent.len())?;
    let unknown: Vec<(Vertex, u32)> = absent.into_iter().zip(free).collect();
    if !unknown.is_empty() {
        let lent: FxHashMap<Vertex, u32> = unknown.iter().copied().collect();
        slots.iter_mut().zip(ids.items()).filter(|(slot, _)| **slot == NONE).for_each(|(slot, id)| *slot = lent[id]);
    }
    Ok((B::HOST.sets(ids.with_items(slots)), unknown))
}
