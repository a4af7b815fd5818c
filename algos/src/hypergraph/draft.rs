//! The hyperedges that a batch touches or creates, as its operations leave them, and the plan that follows from those.

use std::borrow::Cow;
use std::ops::Range;

use hypertide_core::backend::Fate;
use hypertide_core::{Backend, Batch, Operation};

use super::catalog::{Catalog, Record};
use super::effect::{Edited, HypergraphPlan};
use super::survey::Survey;

/// The number of drafts in one task.
const GRAIN: usize = 2048;
/// This stands for no place in a vector.
const NOWHERE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Draft {
    is_alive: bool,
    /// Its latest entry in [`Drafts::edits`], and its entry in [`Drafts::copies`].
    last_edit: usize,
    copy: usize,
}

const UNCHANGED: Draft = Draft { is_alive: true, last_edit: NOWHERE, copy: NOWHERE };

/// An operation that adds or removes pins, and the entry of the one before it on the same draft.
struct Edit {
    operation: usize,
    earlier: usize,
}

/// A hyperedge that the batch creates.
pub(super) struct Creation {
    pub(super) operation: usize,
    pub(super) key: u64,
}

/// The drafts of `survey.touched`, and after them those of the hyperedges that the batch creates.
///
/// Operations on pins are only noted. They are made when the plan is written, by a task for each run of drafts. But a
/// batch that deletes sets or vertices looks at the members on its way, and then each is made at once, on a copy.
pub(super) struct Drafts<'a> {
    catalog: &'a Catalog,
    batch: &'a Batch,
    survey: &'a Survey,
    drafts: Vec<Draft>,
    pub(super) creations: Vec<Creation>,
    edits: Vec<Edit>,
    copies: Vec<Vec<u32>>,
    is_eager: bool,
    /// The number of pins and operations that have had no effect.
    pub(super) ignored: usize,
}

impl<'a> Drafts<'a> {
    pub(super) fn new(catalog: &'a Catalog, batch: &'a Batch, survey: &'a Survey) -> Self {
        let mut drafts = Vec::with_capacity(survey.touched.len() + survey.free.len());
        drafts.resize(survey.touched.len(), UNCHANGED);
        let (creations, (edits, copies)) = (Vec::with_capacity(survey.free.len()), Default::default());
        let is_eager = survey.deletes_sets || !survey.deleted_vertices.is_empty();
        Self { catalog, batch, survey, drafts, creations, edits, copies, is_eager, ignored: 0 }
    }

    #[inline]
    pub(super) fn is_alive(&self, draft: usize) -> bool {
        self.drafts[draft].is_alive
    }

    #[inline]
    pub(super) fn delete(&mut self, draft: usize) {
        self.drafts[draft].is_alive = false;
    }

    /// Adds the draft that an operation creates, and returns it.
    #[inline]
    pub(super) fn create(&mut self, operation: usize, key: u64) -> usize {
        self.creations.push(Creation { operation, key });
        self.drafts.push(UNCHANGED);
        self.drafts.len() - 1
    }

    /// Gives a draft an operation that adds or removes pins.
    #[inline]
    pub(super) fn edit(&mut self, draft: usize, operation: usize) {
        let earlier = std::mem::replace(&mut self.drafts[draft].last_edit, self.edits.len());
        self.edits.push(Edit { operation, earlier });
        if self.is_eager {
            let (batch, survey) = (self.batch, self.survey);
            self.ignored += edit_members(self.copy(draft), batch.operations()[operation], &survey.vertices[operation]);
        }
    }

    /// Takes a vertex out of a draft, in a batch that deletes vertices. Returns whether it was there.
    pub(super) fn remove_vertex(&mut self, draft: usize, vertex: u32) -> bool {
        remove_members(self.copy(draft), &[vertex]) == 0
    }

    /// Returns the vertices of a draft, without the operations that have only been noted.
    #[inline]
    pub(super) fn members(&self, draft: usize) -> &[u32] {
        match (self.copies.get(self.drafts[draft].copy), draft.checked_sub(self.survey.touched.len())) {
            (Some(copy), _) => copy,
            (None, Some(creation)) => &self.survey.vertices[self.creations[creation].operation],
            (None, None) => &self.survey.members[draft],
        }
    }

    fn copy(&mut self, draft: usize) -> &mut Vec<u32> {
        if self.drafts[draft].copy == NOWHERE {
            self.copies.push(self.members(draft).to_vec());
            self.drafts[draft].copy = self.copies.len() - 1;
        }
        &mut self.copies[self.drafts[draft].copy]
    }

    /// Returns the record that a draft had in the store, or was created with.
    #[inline]
    pub(super) fn first_record(&self, draft: usize) -> Record {
        let Some(nth) = draft.checked_sub(self.survey.touched.len()) else {
            return self.catalog.record(self.survey.touched[draft]);
        };
        let Creation { operation, key } = self.creations[nth];
        let (time, weight) = (self.batch.time(operation), self.batch.weight(operation).unwrap_or(1.0));
        Record { slot: self.survey.free[nth], arrival: self.catalog.next.arrival + nth as u64, key, time, weight }
    }

    /// Returns the net effect on the hyperedges, and the number of pins and operations that have had none.
    pub(super) fn to_plan<B: Backend>(&self) -> (HypergraphPlan, usize) {
        let len = self.drafts.len();
        if len <= GRAIN {
            let (plan, ignored) = self.plan_of(0..len);
            return (plan, self.ignored + ignored);
        }
        let parts = B::HOST.map((0..len).step_by(GRAIN), |first| self.plan_of(first..len.min(first + GRAIN)));
        let (plans, ignored): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        (HypergraphPlan::joined(plans, B::HOST), self.ignored + ignored.iter().sum::<usize>())
    }

    fn plan_of(&self, drafts: Range<usize>) -> (HypergraphPlan, usize) {
        let (mut plan, mut ignored, mut operations) = (HypergraphPlan::default(), 0, Vec::new());
        // A pass of their own lets the reads of the records overlap.
        let records = Vec::from_iter(drafts.clone().map(|draft| self.first_record(draft)));
        for (draft, first) in drafts.zip(records) {
            let Draft { is_alive, last_edit, .. } = self.drafts[draft];
            let edits = std::iter::successors(self.edits.get(last_edit), |edit| self.edits.get(edit.earlier));
            operations.extend(edits.map(|edit| edit.operation));
            let (mut members, mut weight) = (Cow::Borrowed(self.members(draft)), first.weight);
            while let Some(at) = operations.pop() {
                weight = self.batch.weight(at).unwrap_or(weight);
                if !self.is_eager {
                    ignored += edit_members(members.to_mut(), self.batch.operations()[at], &self.survey.vertices[at]);
                }
            }
            let before = (draft < self.survey.touched.len()).then(|| &self.survey.members[draft]);
            match (before, is_alive) {
                (Some(before), false) => {
                    plan.push(first.slot, Fate::Deleted, before, &[]);
                    plan.deleted.push(first);
                }
                (Some(before), true) if *members != *before => {
                    plan.push(first.slot, Fate::Edited, before, &members);
                    plan.edited.push(Edited { old: first, new_weight: weight, same_members: None });
                }
                (Some(before), true) if weight != first.weight => {
                    plan.edited.push(Edited { old: first, new_weight: weight, same_members: Some(before.to_vec()) });
                }
                (None, true) => {
                    plan.push(first.slot, Fate::Inserted, &[], &members);
                    plan.created.push(Record { weight, ..first });
                }
                _ => {}
            }
        }
        (plan, ignored)
    }
}

/// Adds or removes vertices, as the operation says. Returns how many of those to remove were not there.
fn edit_members(members: &mut Vec<u32>, operation: Operation, vertices: &[u32]) -> usize {
    if matches!(operation, Operation::RemovePins(_)) {
        return remove_members(members, vertices);
    }
    if let &[vertex] = vertices {
        members.binary_search(&vertex).err().into_iter().for_each(|at| members.insert(at, vertex));
    } else {
        members.extend(vertices);
        members.sort();
        members.dedup();
    }
    0
}

/// Returns how many of the vertices were not there.
fn remove_members(members: &mut Vec<u32>, vertices: &[u32]) -> usize {
    let before = members.len();
    if let [vertex] = vertices {
        members.binary_search(vertex).into_iter().for_each(|at| _ = members.remove(at));
    } else {
        members.retain(|member| vertices.binary_search(member).is_err());
    }
    vertices.len() - (before - members.len())
}
