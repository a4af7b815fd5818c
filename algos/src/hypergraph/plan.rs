//! The second pass over a batch: its operations one after another, each of which finds the draft that it means.
//!
//! Only this pass depends on the order of the operations, and so runs on one thread. It takes a few steps for each. The
//! work on vertices and records is shared among threads, in the survey before it and in the drafts after it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypertide_core::{Backend, Batch, Error, Hyperedge, NONE, Operation, Result, Target};
use rustc_hash::FxHashMap;

use super::Hypergraph;
use super::catalog::{Counters, check_weight, successor};
use super::draft::Drafts;
use super::effect::HypergraphPlan;
use super::survey::{Positions, Survey};
use crate::Applied;

/// A vertex that the batch may insert or delete.
#[derive(Default)]
struct VertexDraft {
    present: bool,
    /// The drafts that have held it, if the batch deletes it.
    holders: Option<Vec<usize>>,
}

/// Drafts with their arrivals, earliest on top.
type ByArrival = BinaryHeap<Reverse<(u64, usize)>>;

struct Planner<'a, B: Backend> {
    store: &'a Hypergraph<B>,
    survey: &'a Survey,
    positions: &'a Positions,
    drafts: Drafts<'a>,
    vertex_drafts: FxHashMap<u32, VertexDraft>,
    /// For each set that the batch deletes, the drafts that have had it, first arrival first.
    by_set: FxHashMap<&'a [u32], ByArrival>,
    /// The latest created draft with each key. It has the first `keyed` of them, as far as a search has needed.
    by_key: FxHashMap<u64, usize>,
    keyed: usize,
    next: Counters,
}

pub(super) fn plan<B: Backend>(
    store: &Hypergraph<B>,
    batch: &Batch,
    positions: &mut Positions,
) -> Result<(HypergraphPlan, Applied)> {
    let survey = Survey::new(store, batch, positions)?;
    let mut planner = Planner::new(store, &survey, positions, batch);
    for (at, &operation) in batch.operations().iter().enumerate() {
        batch.weight(at).map(check_weight).transpose()?;
        planner.step(at, operation)?;
    }
    Ok(planner.finish())
}

impl<'a, B: Backend> Planner<'a, B> {
    fn new(store: &'a Hypergraph<B>, survey: &'a Survey, positions: &'a Positions, batch: &'a Batch) -> Self {
        let deleted = |&slot: &u32| (slot, VertexDraft { present: true, holders: Some(Vec::new()) });
        let mut vertex_drafts = FxHashMap::from_iter(survey.deleted_vertices.iter().map(deleted));
        survey.unknown.iter().for_each(|&(_, slot)| vertex_drafts.entry(slot).or_default().present = false);
        let operations = if survey.deletes_sets { batch.operations() } else { &[] }.iter().zip(survey.vertices.iter());
        let deleted_sets = operations.filter(|(operation, _)| matches!(operation, Operation::DeleteSet));
        let mut planner = Self {
            store,
            survey,
            positions,
            drafts: Drafts::new(&store.catalog, batch, survey),
            vertex_drafts,
            by_set: deleted_sets.map(|(_, set)| (set, BinaryHeap::new())).collect(),
            by_key: FxHashMap::default(),
            keyed: 0,
            next: store.catalog.next,
        };
        if !survey.deleted_vertices.is_empty() || survey.deletes_sets {
            survey.members.iter().enumerate().for_each(|(draft, members)| planner.note(draft, members));
        }
        planner
    }

    #[inline]
    fn step(&mut self, at: usize, operation: Operation) -> Result<()> {
        let vertices = &self.survey.vertices[at];
        match operation {
            Operation::Insert => {
                while self.next.key < self.next.key_bound && self.is_taken(self.next.key) {
                    self.next.key += 1;
                }
                self.create(at, self.next.key)?;
                self.next.key += 1;
            }
            Operation::AddPins(target) => match (self.target(at, target)?, target) {
                (Some(draft), _) => {
                    self.drafts.edit(draft, at);
                    self.note(draft, vertices);
                }
                (None, Target::Key(key)) => self.create(at, key.0)?,
                (None, _) => unreachable!("only a key can be absent without an error"),
            },
            Operation::Delete(target) => {
                let draft = self.target(at, target)?;
                self.delete(draft);
            }
            Operation::DeleteSet => {
                let candidates = self.by_set.get_mut(vertices).expect("every deleted set has a heap");
                let mut earliest = std::iter::from_fn(|| candidates.pop().map(|Reverse((_, draft))| draft));
                let draft =
                    earliest.find(|&draft| self.drafts.is_alive(draft) && self.drafts.members(draft) == vertices);
                self.delete(draft);
            }
            Operation::RemovePins(target) => match self.target(at, target)? {
                Some(draft) => {
                    self.drafts.edit(draft, at);
                    self.note(draft, &[]);
                }
                None => self.drafts.ignored += 1,
            },
            Operation::InsertVertex => {
                self.vertex_drafts.get_mut(&vertices[0]).into_iter().for_each(|v| v.present = true)
            }
            Operation::DeleteVertex => self.delete_vertex(vertices[0], false),
            Operation::DeleteVertexWithHyperedges => self.delete_vertex(vertices[0], true),
        }
        Ok(())
    }

    /// The living draft that an operation aims at.
    #[inline]
    fn target(&mut self, at: usize, target: Target) -> Result<Option<usize>> {
        let aim = Some(self.survey.targets[at]).filter(|&draft| draft != NONE).map(|draft| draft as usize);
        let stored = aim.filter(|&draft| self.drafts.is_alive(draft));
        // A key that the store lacks and that is named only once can have been given only by an insertion.
        let was_counted = |key: u64| (self.store.catalog.next.key..self.next.key).contains(&key);
        match target {
            Target::Handle(handle) => stored.map(Some).ok_or(Error::StaleHandle(handle)),
            Target::Key(key) if aim.is_none() && !self.survey.repeats_new_keys && !was_counted(key.0) => Ok(None),
            Target::Key(key) => Ok(stored.or_else(|| self.created_with(key.0))),
            _ => unreachable!("there are two kinds of target"),
        }
    }

    /// The living draft with this key, among those created.
    fn created_with(&mut self, key: u64) -> Option<usize> {
        // The keys of a stream ascend, and need no table.
        if key >= self.next.key_bound {
            return None;
        }
        let (creations, first) = (&self.drafts.creations, self.survey.touched.len());
        if self.keyed < creations.len() {
            self.by_key.reserve(creations.capacity() - self.keyed);
            self.by_key.extend((self.keyed..creations.len()).map(|nth| (creations[nth].key, first + nth)));
            self.keyed = creations.len();
        }
        self.by_key.get(&key).copied().filter(|&draft| self.drafts.is_alive(draft))
    }

    /// Whether a hyperedge has this key now.
    fn is_taken(&mut self, key: u64) -> bool {
        let stays = |slot| self.positions.get(&self.survey.touched, slot).is_none_or(|at| self.drafts.is_alive(at));
        self.store.catalog.find(key).is_some_and(stays) || self.created_with(key).is_some()
    }

    #[inline]
    fn create(&mut self, at: usize, key: u64) -> Result<()> {
        self.next.arrival = successor(self.next.arrival)?;
        self.next.key_bound = self.next.key_bound.max(successor(key)?);
        let draft = self.drafts.create(at, key);
        self.note(draft, &self.survey.vertices[at]);
        Ok(())
    }

    /// Indexes a draft that has changed, and has been given the vertices `gained`.
    #[inline]
    fn note(&mut self, draft: usize, gained: &[u32]) {
        if !self.vertex_drafts.is_empty() {
            for vertex in gained {
                if let Some(vertex) = self.vertex_drafts.get_mut(vertex) {
                    vertex.present = true;
                    vertex.holders.iter_mut().for_each(|holders| holders.push(draft));
                }
            }
        }
        if !self.by_set.is_empty()
            && let Some(candidates) = self.by_set.get_mut(self.drafts.members(draft))
        {
            candidates.push(Reverse((self.drafts.first_record(draft).arrival, draft)));
        }
    }

    #[inline]
    fn delete(&mut self, draft: Option<usize>) {
        match draft {
            Some(draft) => self.drafts.delete(draft),
            None => self.drafts.ignored += 1,
        }
    }

    fn delete_vertex(&mut self, slot: u32, with_hyperedges: bool) {
        let vertex = self.vertex_drafts.get_mut(&slot).expect("every deleted vertex has a draft");
        self.drafts.ignored += usize::from(!std::mem::take(&mut vertex.present));
        for draft in vertex.holders.replace(Vec::new()).unwrap_or_default() {
            if self.drafts.remove_vertex(draft, slot) && with_hyperedges {
                self.drafts.delete(draft);
            }
            self.note(draft, &[]);
        }
    }

    fn finish(self) -> (HypergraphPlan, Applied) {
        let Self { store, survey, .. } = self;
        let (mut plan, ignored) = self.drafts.to_plan::<B>();
        plan.counters = [store.catalog.next, self.next];
        let present = |slot: &u32| self.vertex_drafts[slot].present;
        (plan.added_ids, plan.change.added_vertices) =
            survey.unknown.iter().filter(|(_, slot)| present(slot)).copied().unzip();
        let was_present = |slot: &u32| store.vertices.used().get(*slot as usize) == Some(&true);
        plan.change.removed_vertices =
            survey.deleted_vertices.iter().filter(|slot| was_present(slot) && !present(slot)).copied().collect();
        let arrivals = store.catalog.next.arrival..self.next.arrival;
        let inserted = arrivals.zip(&survey.free).map(|(arrival, &slot)| Hyperedge::at_slot(arrival, slot)).collect();
        (plan, Applied { inserted, ignored, ..Applied::default() })
    }
}
