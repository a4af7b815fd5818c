//! The first pass over a batch: all that planning needs from the store, in a few whole-batch calls.

use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::{Backend, Batch, Lists, NONE, Operation, Result, Target, Vertex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Hypergraph;

/// What the store says about the things that a batch names.
pub(super) struct Survey {
    /// The vertices of each operation, as ascending slots.
    pub(super) vertices: Lists,
    /// The vertices that the store lacks, each with the free slot that it gets if the batch inserts it.
    pub(super) unknown: Vec<(Vertex, u32)>,
    /// The slots of the vertices that some operation deletes.
    pub(super) deleted_vertices: Vec<u32>,
    /// Whether some operation deletes a set.
    pub(super) deletes_sets: bool,
    /// Whether two operations name the same key, which the store lacks.
    pub(super) repeats_new_keys: bool,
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
        super::column::cell(&mut positions.0, store.incidence.slots(Side::Hyperedges) as u32, NONE);
        let (operations, tasks, mut touched) = (batch.operations(), B::HOST.for_items(batch.len()), Vec::new());
        let aim = || {
            let slots =
                tasks.each(operations, |operation| target(operation).and_then(|to| store.resolve(to)).unwrap_or(NONE));
            let mut touch = |&slot: &u32| if slot == NONE { NONE } else { positions.touch(&mut touched, slot) };
            tasks.join(|| Vec::from_iter(slots.iter().map(&mut touch)), || repeats_new_keys(operations, &slots))
        };
        let ((targets, repeats_new_keys), slots) = tasks.join(aim, || to_slots(store, batch.vertices()));
        let (vertices, unknown) = slots?;

        let is_known = |slot: &u32| store.vertices.used().get(*slot as usize) == Some(&true);
        let (mut deleted_vertices, mut deletes_sets, mut creations) = (Vec::new(), false, 0);
        let mut deleted_sets: FxHashMap<&[u32], usize> = FxHashMap::default();
        for (at, operation) in operations.iter().enumerate() {
            match *operation {
                Operation::Insert | Operation::AddPins(Target::Key(_)) => creations += 1,
                Operation::DeleteSet => {
                    deletes_sets = true;
                    if vertices[at].iter().all(is_known) {
                        *deleted_sets.entry(&vertices[at]).or_default() += 1;
                    }
                }
                Operation::DeleteVertex | Operation::DeleteVertexWithHyperedges => {
                    deleted_vertices.extend(&vertices[at])
                }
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
        Ok(Self {
            vertices,
            unknown,
            deleted_vertices,
            deletes_sets,
            repeats_new_keys,
            targets,
            touched,
            members,
            free,
        })
    }
}

/// The hyperedge that an operation names.
#[inline]
fn target(operation: &Operation) -> Option<Target> {
    match *operation {
        Operation::Delete(target) | Operation::AddPins(target) | Operation::RemovePins(target) => Some(target),
        _ => None,
    }
}

/// Whether two operations name the same key, among those that have found no slot.
fn repeats_new_keys(operations: &[Operation], slots: &[u32]) -> bool {
    let mut keys = operations.iter().zip(slots).filter_map(|(operation, &slot)| match target(operation) {
        Some(Target::Key(key)) if slot == NONE => Some(key),
        _ => None,
    });
    // The keys of a stream ascend, and need no table.
    if keys.clone().is_sorted_by(|a, b| a < b) {
        return false;
    }
    let mut seen = FxHashSet::with_capacity_and_hasher(keys.clone().count(), Default::default());
    !keys.all(|key| seen.insert(key))
}

/// Lists of ids as sets of slots, and the free slots lent to the ids that the store lacks.
fn to_slots<B: Backend>(store: &Hypergraph<B>, ids: &Lists) -> Result<(Lists, Vec<(Vertex, u32)>)> {
    let mut slots = B::HOST.each(ids.items(), |&id| store.vertices.slot(id).unwrap_or(NONE));
    let lacked = if slots.contains(&NONE) { &slots[..] } else { &[] }.iter().zip(ids.items());
    let mut absent: Vec<Vertex> = lacked.filter_map(|(&slot, &id)| (slot == NONE).then_some(id)).collect();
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
