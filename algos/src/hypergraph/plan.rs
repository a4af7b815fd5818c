//! The second pass over a batch: its operations one after another on drafts, and their net effect.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypertide_core::backend::Fate;
use hypertide_core::{Backend, Batch, Error, Hyperedge, Lists, NONE, Operation, Result, Target};
use rustc_hash::FxHashMap;

use super::Hypergraph;
use super::catalog::{Counters, Record, check_weight, successor};
use super::effect::{Edited, HypergraphPlan};
use super::survey::{Positions, Survey};
use crate::Applied;

/// A hyperedge as the operations so far have left it.
struct Draft<'a> {
    record: Record,
    members: Cow<'a, [u32]>,
    alive: bool,
}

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
    /// The records of `survey.touched`, as they are stored.
    records: Vec<Record>,
    /// The drafts of `survey.touched`, and after them the drafts of the hyperedges that the batch creates.
    drafts: Vec<Draft<'a>>,
    vertex_drafts: FxHashMap<u32, VertexDraft>,
    /// For each set that the batch deletes, the drafts that have had it, first arrival first.
    by_set: FxHashMap<&'a [u32], ByArrival>,
    /// The latest created draft with each key. It is filled only as far as a search has needed.
    by_key: FxHashMap<u64, usize>,
    keyed: usize,
    next: Counters,
    ignored: usize,
}

pub(super) fn plan<B: Backend>(
    store: &Hypergraph<B>,
    batch: &Batch,
    positions: &mut Positions,
) -> Result<(HypergraphPlan, Applied)> {
    let survey = Survey::new(store, batch, positions)?;
    let mut planner = Planner::new(store, &survey, positions, batch);
    for (at, (&operation, vertices)) in batch.operations().iter().zip(survey.vertices.iter()).enumerate() {
        let aim = Some(survey.targets[at] as usize).filter(|&draft| draft != NONE as usize);
        planner.step(operation, aim, vertices, batch.time(at), batch.weight(at).map(check_weight).transpose()?)?;
    }
    Ok(planner.finish())
}

impl<'a, B: Backend> Planner<'a, B> {
    fn new(store: &'a Hypergraph<B>, survey: &'a Survey, positions: &'a Positions, batch: &Batch) -> Self {
        let mut drafts = Vec::with_capacity(survey.touched.len() + survey.free.len());
        let records = B::HOST.each(&survey.touched, |&slot| store.catalog.record(slot));
        let stored = |(&record, members): (&Record, &'a [u32])| Draft { record, members: members.into(), alive: true };
        drafts.extend(records.iter().zip(survey.members.iter()).map(stored));
        let mut vertex_drafts: FxHashMap<u32, VertexDraft> = FxHashMap::default();
        vertex_drafts.extend(
            survey
                .deleted_vertices
                .iter()
                .map(|&slot| (slot, VertexDraft { present: true, holders: Some(Vec::new()) })),
        );
        survey.unknown.iter().for_each(|&(_, slot)| vertex_drafts.entry(slot).or_default().present = false);
        let operations = batch.operations().iter().zip(survey.vertices.iter());
        let deleted_sets = operations.filter(|(operation, _)| matches!(operation, Operation::DeleteSet));
        let mut planner = Self {
            store,
            survey,
            positions,
            records,
            drafts,
            vertex_drafts,
            by_set: deleted_sets.map(|(_, set)| (set, BinaryHeap::new())).collect(),
            by_key: FxHashMap::default(),
            keyed: survey.touched.len(),
            next: store.catalog.next,
            ignored: 0,
        };
        if !survey.deleted_vertices.is_empty() || !planner.by_set.is_empty() {
            survey.members.iter().enumerate().for_each(|(draft, members)| planner.note(draft, members));
        }
        planner
    }

    /// `aim` is the draft of the stored hyperedge that the operation names.
    #[inline]
    fn step(
        &mut self,
        operation: Operation,
        aim: Option<usize>,
        vertices: &'a [u32],
        time: Option<i64>,
        weight: Option<f64>,
    ) -> Result<()> {
        match operation {
            Operation::Insert => {
                while self.next.key < self.next.key_bound && self.is_taken(self.next.key) {
                    self.next.key += 1;
                }
                self.create(self.next.key, vertices, time, weight)?;
                self.next.key += 1;
            }
            Operation::AddPins(target) => match (self.target(target, aim)?, target) {
                (Some(draft), _) => self.add_pins(draft, vertices, weight),
                (None, Target::Key(key)) => self.create(key.0, vertices, time, weight)?,
                (None, _) => unreachable!("only a key can be absent without an error"),
            },
            Operation::Delete(target) => {
                let draft = self.target(target, aim)?;
                self.delete(draft);
            }
            Operation::DeleteSet => {
                let candidates = self.by_set.get_mut(vertices).expect("every deleted set has a heap");
                let mut earliest = std::iter::from_fn(|| candidates.pop().map(|Reverse((_, draft))| draft));
                let draft =
                    earliest.find(|&draft| self.drafts[draft].alive && *self.drafts[draft].members == *vertices);
                self.delete(draft);
            }
            Operation::RemovePins(target) => match self.target(target, aim)? {
                Some(draft) => self.ignored += vertices.len() - self.remove_pins(draft, vertices),
                None => self.ignored += 1,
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
    fn target(&mut self, target: Target, aim: Option<usize>) -> Result<Option<usize>> {
        let stored = aim.filter(|&draft| self.drafts[draft].alive);
        match target {
            Target::Handle(handle) => stored.map(Some).ok_or(Error::StaleHandle(handle)),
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
        if self.keyed < self.drafts.len() {
            self.by_key.reserve(self.drafts.capacity() - self.keyed);
            self.by_key.extend((self.keyed..self.drafts.len()).map(|draft| (self.drafts[draft].record.key, draft)));
            self.keyed = self.drafts.len();
        }
        self.by_key.get(&key).copied().filter(|&draft| self.drafts[draft].alive)
    }

    /// Whether a hyperedge has this key now.
    fn is_taken(&mut self, key: u64) -> bool {
        let stays = |slot| self.positions.get(&self.survey.touched, slot).is_none_or(|draft| self.drafts[draft].alive);
        self.store.catalog.find(key).is_some_and(stays) || self.created_with(key).is_some()
    }

    #[inline]
    fn create(&mut self, key: u64, members: &'a [u32], time: Option<i64>, weight: Option<f64>) -> Result<()> {
        let slot = self.survey.free[self.drafts.len() - self.survey.touched.len()];
        let record = Record { slot, arrival: self.next.arrival, key, time, weight: weight.unwrap_or(1.0) };
        self.next.arrival = successor(self.next.arrival)?;
        self.next.key_bound = self.next.key_bound.max(successor(key)?);
        self.drafts.push(Draft { record, members: members.into(), alive: true });
        self.note(self.drafts.len() - 1, members);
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
        let Draft { record, members, .. } = &self.drafts[draft];
        if !self.by_set.is_empty()
            && let Some(candidates) = self.by_set.get_mut(&**members)
        {
            candidates.push(Reverse((record.arrival, draft)));
        }
    }

    #[inline]
    fn delete(&mut self, draft: Option<usize>) {
        match draft {
            Some(draft) => self.drafts[draft].alive = false,
            None => self.ignored += 1,
        }
    }

    fn add_pins(&mut self, draft: usize, vertices: &[u32], weight: Option<f64>) {
        let Draft { record, members, .. } = &mut self.drafts[draft];
        record.weight = weight.unwrap_or(record.weight);
        let members = members.to_mut();
        if let &[vertex] = vertices {
            members.binary_search(&vertex).err().into_iter().for_each(|at| members.insert(at, vertex));
        } else {
            members.extend(vertices);
            members.sort();
            members.dedup();
        }
        self.note(draft, vertices);
    }

    /// Returns how many of the vertices were there.
    fn remove_pins(&mut self, draft: usize, vertices: &[u32]) -> usize {
        let members = self.drafts[draft].members.to_mut();
        let before = members.len();
        if let [vertex] = vertices {
            members.binary_search(vertex).into_iter().for_each(|at| _ = members.remove(at));
        } else {
            members.retain(|member| vertices.binary_search(member).is_err());
        }
        let removed = before - members.len();
        self.note(draft, &[]);
        removed
    }

    fn delete_vertex(&mut self, slot: u32, with_hyperedges: bool) {
        let vertex = self.vertex_drafts.get_mut(&slot).expect("every deleted vertex has a draft");
        self.ignored += usize::from(!std::mem::take(&mut vertex.present));
        for draft in vertex.holders.replace(Vec::new()).unwrap_or_default() {
            if self.remove_pins(draft, &[slot]) > 0 && with_hyperedges {
                self.drafts[draft].alive = false;
            }
        }
    }

    fn finish(self) -> (HypergraphPlan, Applied) {
        let Self { store, survey, .. } = self;
        let (stored, created) = self.drafts.split_at(survey.touched.len());
        let mut plan = HypergraphPlan { counters: [store.catalog.next, self.next], ..HypergraphPlan::default() };
        plan.deleted.reserve(stored.len());
        plan.created.reserve(created.len());
        let change = &mut plan.change;
        change.before = Lists::with_capacity(self.drafts.len(), survey.members.items().len());
        change.after = Lists::with_capacity(self.drafts.len(), survey.vertices.items().len());
        let mut push = |slot, fate, before: &[u32], after: &[u32]| {
            change.hyperedges.push(slot);
            change.fates.push(fate);
            change.before.push(before.iter().copied());
            change.after.push(after.iter().copied());
        };
        for ((draft, before), old) in stored.iter().zip(survey.members.iter()).zip(self.records) {
            if !draft.alive {
                push(old.slot, Fate::Deleted, before, &[]);
                plan.deleted.push(old);
                continue;
            }
            let has_moved = *draft.members != *before;
            if has_moved {
                push(old.slot, Fate::Edited, before, &draft.members);
            }
            if has_moved || draft.record.weight != old.weight {
                let same_members = (!has_moved).then(|| before.to_vec());
                plan.edited.push(Edited { old, new_weight: draft.record.weight, same_members });
            }
        }
        for draft in created.iter().filter(|draft| draft.alive) {
            push(draft.record.slot, Fate::Inserted, &[], &draft.members);
            plan.created.push(draft.record);
        }

        let present = |slot: &u32| self.vertex_drafts[slot].present;
        (plan.added_ids, change.added_vertices) =
            survey.unknown.iter().filter(|(_, slot)| present(slot)).copied().unzip();
        let was_present = |slot: &u32| store.vertices.used().get(*slot as usize) == Some(&true);
        change.removed_vertices =
            survey.deleted_vertices.iter().filter(|slot| was_present(slot) && !present(slot)).copied().collect();
        let inserted =
            created.iter().map(|draft| Hyperedge::at_slot(draft.record.arrival, draft.record.slot)).collect();
        (plan, Applied { inserted, ignored: self.ignored, ..Applied::default() })
    }
}
