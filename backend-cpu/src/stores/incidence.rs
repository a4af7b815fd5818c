//! A hypergraph in the block store: both directions and, on request, the line graph.

use hypertide_core::backend::{Change, Fate, IncidenceStore, Side};
use hypertide_core::{Lists, Result};

use super::blocks::{BlockLists, Edit};
use super::multiset::{KeptMultiset, Multiset};
use crate::parallel::{POOL, collect_lists, emit_chunks, join, transpose};
use crate::schedule::Schedule;

/// A hypergraph in the CPU's block store.
#[derive(Clone, Debug)]
pub struct Incidence {
    /// The vertices of each hyperedge.
    pub(crate) members: BlockLists,
    /// The hyperedges of each vertex.
    pub(crate) holders: BlockLists,
    pub(crate) pins: usize,
    pub(crate) schedule: Schedule,
    /// The neighbours of each hyperedge. Its slots are never freed: they follow those of `members`.
    line_graph: Option<BlockLists>,
    multiset: KeptMultiset,
}

impl Incidence {
    pub(crate) fn build(members: &Lists, vertices: usize, may_merge: bool) -> Result<Self> {
        let pins = members.items().len();
        let (members, holders) =
            join(|| BlockLists::build(members), || BlockLists::build(&transpose(members, vertices)));
        let (schedule, multiset) = (Schedule::default(), KeptMultiset::new(may_merge));
        Ok(Self { members: members?, holders: holders?, pins, schedule, line_graph: None, multiset })
    }

    /// Returns the distinct sets with their multiplicities, if the store is small or mostly repeats.
    pub(crate) fn multiset(&self) -> Option<&Multiset> {
        self.multiset.get(&self.members, self.pins)
    }

    /// Whether the store has had a batch, and so is likely to be computed on again and again.
    pub(crate) fn has_changed(&self) -> bool {
        self.multiset.has_changed
    }

    fn side(&self, side: Side) -> &BlockLists {
        match side {
            Side::Hyperedges => &self.members,
            Side::Vertices => &self.holders,
            Side::LineGraph => self.line_graph.as_ref().expect("the line graph is kept"),
        }
    }

    /// Returns the neighbours of `count` hyperedges, from the two directions.
    fn neighbours(&self, count: usize, hyperedge: impl Fn(usize) -> u32 + Sync) -> Lists {
        collect_lists(count, 16, |at, list| {
            let hyperedge = hyperedge(at);
            let met = self.members.iter(hyperedge).flat_map(|vertex| self.holders.iter(vertex));
            list.extend(met.filter(|&other| other != hyperedge));
            list.sort();
            list.dedup();
        })
    }

    /// Changes both directions, or neither.
    fn apply_pins(&mut self, change: &Change) -> Result<()> {
        let edits = emit_chunks(change.hyperedges.len(), |part, edits| {
            let pins = |lists: &Lists| lists.offsets()[part.end] - lists.offsets()[part.start];
            edits.reserve(pins(&change.before) + pins(&change.after));
            change.for_each_pin_in(part, |hyperedge, vertex, add| {
                edits.push(Edit { list: vertex, item: hyperedge, add })
            });
        });
        let with_fate = |wanted: Fate| -> Vec<u32> {
            let fates = change.hyperedges.iter().zip(&change.fates);
            fates.filter_map(|(&slot, &fate)| (fate == wanted).then_some(slot)).collect()
        };
        let tasks = POOL.for_items(edits.len());
        let (edit, replace) = tasks.join(
            || self.holders.prepare_edit(edits),
            || self.members.prepare_replace(&change.hyperedges, &change.after),
        );
        let (edit, replace) = (edit?, replace?);
        let write_holders = || {
            edit(&mut self.holders);
            self.holders.end_batch(&change.removed_vertices, &change.added_vertices);
        };
        let write_members = || {
            replace(&mut self.members);
            self.members.end_batch(&with_fate(Fate::Deleted), &with_fate(Fate::Inserted));
        };
        tasks.join(write_holders, write_members);
        self.pins = self.pins + change.after.items().len() - change.before.items().len();
        self.multiset.follow(change, self.members.slots(), self.pins);
        Ok(())
    }

    /// Brings the line graph in step with the two directions, in which `changed` have changed.
    fn update_line_graph(&self, line_graph: &mut BlockLists, changed: &[u32]) -> Result<()> {
        let added: Vec<u32> = (line_graph.slots() as u32..self.members.slots() as u32).collect();
        line_graph.end_batch(&[], &added);
        // The lines of a hyperedge change as its pins do, so the same walk finds them.
        let lines = Change {
            hyperedges: changed.to_vec(),
            before: line_graph.read(changed),
            after: self.neighbours(changed.len(), |at| changed[at]),
            ..Change::default()
        };
        let mut sorted = changed.to_vec();
        sorted.sort_unstable();
        let mut edits = Vec::new();
        lines.for_each_pin(|hyperedge, other, add| {
            edits.push(Edit { list: hyperedge, item: other, add });
            if sorted.binary_search(&other).is_err() {
                edits.push(Edit { list: other, item: hyperedge, add });
            }
        });
        line_graph.prepare_edit(edits)?(line_graph);
        line_graph.end_batch(&[], &[]);
        Ok(())
    }
}

impl IncidenceStore for Incidence {
    fn slots(&self, side: Side) -> usize {
        self.side(side).slots()
    }

    fn free_slots(&self, side: Side, count: usize) -> Result<Vec<u32>> {
        self.side(side).free_slots(count, if side == Side::Vertices { "vertices" } else { "hyperedges" })
    }

    fn lengths(&self, side: Side, slots: &[u32]) -> Result<Vec<u32>> {
        let lists = self.side(side);
        Ok(slots.iter().map(|&slot| lists.len(slot) as u32).collect())
    }

    fn read(&self, side: Side, slots: &[u32]) -> Result<Lists> {
        Ok(self.side(side).read(slots))
    }

    fn find(&self, sets: &Lists) -> Result<Lists> {
        Ok(collect_lists(sets.len(), 256, |at, found| {
            let set = &sets[at];
            let same =
                |&slot: &u32| self.members.len(slot) == set.len() && self.members.iter(slot).eq(set.iter().copied());
            match set.iter().min_by_key(|&&vertex| self.holders.len(vertex)) {
                Some(&rarest) => self.holders.iter(rarest).filter(same).for_each(|slot| found.push(slot)),
                None => found
                    .extend((0..self.members.slots() as u32).filter(|slot| same(slot) && !self.members.is_free(*slot))),
            }
        }))
    }

    fn apply(&mut self, change: &Change) -> Result<()> {
        self.apply_pins(change)?;
        let Some(mut line_graph) = self.line_graph.take() else { return Ok(()) };
        let updated = self.update_line_graph(&mut line_graph, &change.hyperedges);
        self.line_graph = Some(line_graph);
        if updated.is_err() {
            self.apply_pins(&change.inverse())?;
        }
        updated
    }

    fn keep_line_graph(&mut self, keep: bool) -> Result<()> {
        if keep != self.line_graph.is_some() {
            let build = || BlockLists::build(&self.neighbours(self.members.slots(), |at| at as u32));
            self.line_graph = keep.then(build).transpose()?;
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        let kept = self.line_graph.as_ref().map_or(0, BlockLists::bytes) + self.multiset.bytes();
        self.members.bytes() + self.holders.bytes() + kept
    }

    fn check(&self) -> Result<(), String> {
        let all = |lists: &BlockLists| lists.check().map(|()| lists.read_all());
        if all(&self.members)?.transposed(self.holders.slots()) != all(&self.holders)? {
            return Err("the two directions disagree".into());
        }
        self.multiset.check(&self.members)?;
        match &self.line_graph {
            Some(lines) if all(lines)? != self.neighbours(self.members.slots(), |at| at as u32) => {
                Err("the line graph disagrees with the pins".into())
            }
            _ => Ok(()),
        }
    }
}
