//! A hypergraph as its distinct vertex sets, each with its multiplicity.
//!
//! Real streams repeat their sets: a day of contacts has tens of thousands of hyperedges and a few thousand sets.
//! Cores, trussness and PageRank treat all repeats of a set alike, so their kernels can work on this smaller form.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use hypertide_core::NONE;
use hypertide_core::backend::Change;
use rustc_hash::FxBuildHasher;

use super::{Adjacency, BlockLists};
use crate::parallel::sync::{AtomicU64, Relaxed};

/// Up to this many pins a multiset is always worth having, since its kernels work within the cache of one core.
const FEW_PINS: usize = 1 << 18;
/// Past this many hyperedges none is built, since one thread does that while the other kernels use all.
const MOST_HYPEREDGES: usize = 1 << 22;
/// Between the two, building stops at a multiple of this many hyperedges if over half of them were distinct.
const SAMPLE: usize = 1 << 15;
/// Each size below this has the group of its own number.
const SMALL: usize = 32;

/// The distinct sets of one size. A loop over them has no branch that depends on the data.
#[derive(Debug, Default)]
pub(crate) struct Group {
    pub(crate) size: usize,
    /// The ascending vertices of each set, end to end.
    pub(crate) members: Vec<u32>,
    /// How many hyperedges have each set.
    pub(crate) counts: Vec<u32>,
    numbers: Vec<u32>,
}

impl Group {
    #[inline]
    pub(crate) fn sets(&self) -> impl Iterator<Item = (&[u32], u32)> {
        self.members.chunks_exact(self.size).zip(self.counts.iter().copied())
    }

    #[inline]
    fn set(&self, index: u32) -> &[u32] {
        &self.members[index as usize * self.size..][..self.size]
    }
}

/// The distinct sets that are not empty. Each has a **number** that lasts while the set does, and an **index**, which
/// counts through the groups in order and holds only until the next change.
#[derive(Debug)]
pub(crate) struct Multiset {
    groups: Vec<Group>,
    /// For each number, the group of its set and its place there.
    places: Vec<[u32; 2]>,
    free: Vec<u32>,
    /// The numbers, by the hashes of their sets.
    table: HashTable<u32>,
    /// The number of each hyperedge slot's set, or `NONE` if it has no vertices.
    set_of: Vec<u32>,
}

#[inline]
fn hash(set: &[u32]) -> u64 {
    FxBuildHasher.hash_one(set)
}

impl Multiset {
    /// Builds the multiset of these lists, unless they are many and mostly distinct.
    fn of(members: &BlockLists, pins: usize) -> Option<Self> {
        let groups = (0..SMALL).map(|size| Group { size, ..Group::default() }).collect();
        let (places, free, table) = Default::default();
        let (mut sets, mut scratch) = (Self { groups, places, free, table, set_of: Vec::new() }, Vec::new());
        for slot in 0..members.slots() {
            if pins > FEW_PINS && slot % SAMPLE == 0 && (2 * sets.len() > slot || members.slots() > MOST_HYPEREDGES) {
                return None;
            }
            let number = sets.add(members.slice(slot as u32, &mut scratch));
            sets.set_of.push(number);
        }
        // A store of few and large hyperedges has not reached the first test.
        (pins <= FEW_PINS || 2 * sets.len() <= members.slots()).then_some(sets)
    }

    /// The number of distinct sets.
    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    /// The groups that have sets.
    pub(crate) fn groups(&self) -> impl Iterator<Item = &Group> + Clone {
        self.groups.iter().filter(|group| !group.counts.is_empty())
    }

    /// Returns the index of each hyperedge slot's set. A slot without vertices gets [`len`](Self::len).
    pub(crate) fn indices(&self) -> Vec<u32> {
        let mut index_of = vec![0; self.places.len()];
        self.groups()
            .flat_map(|group| &group.numbers)
            .zip(0..)
            .for_each(|(&number, at)| index_of[number as usize] = at);
        self.set_of.iter().map(|&number| index_of.get(number as usize).copied().unwrap_or(self.len() as u32)).collect()
    }

    /// Counts one more hyperedge with these ascending vertices, and returns the number of its set.
    #[inline]
    fn add(&mut self, set: &[u32]) -> u32 {
        if set.is_empty() {
            return NONE;
        }
        let Self { groups, places, free, table, .. } = self;
        let set_with = |groups: &'_ [Group], [group, index]: [u32; 2]| groups[group as usize].set(index) == set;
        if let Some(&number) = table.find(hash(set), |&number| set_with(groups, places[number as usize])) {
            let [group, index] = places[number as usize];
            groups[group as usize].counts[index as usize] += 1;
            return number;
        }
        let first = set.len().min(SMALL);
        let at = first + groups[first..].iter().take_while(|group| group.size != set.len()).count();
        if at == groups.len() {
            groups.push(Group { size: set.len(), ..Group::default() });
        }
        let (group, number) = (&mut groups[at], free.pop().unwrap_or(places.len() as u32));
        places.resize(places.len().max(number as usize + 1), [0; 2]);
        places[number as usize] = [at as u32, group.counts.len() as u32];
        group.members.extend_from_slice(set);
        group.counts.push(1);
        group.numbers.push(number);
        table.insert_unique(hash(set), number, |&number| {
            let [group, index] = places[number as usize];
            hash(groups[group as usize].set(index))
        });
        number
    }

    /// Counts one hyperedge less. If that was the last, the last set of the group takes its place.
    #[inline]
    fn remove(&mut self, number: u32) {
        let Some(&[at, index]) = self.places.get(number as usize) else { return };
        let (group, place) = (&mut self.groups[at as usize], index as usize);
        group.counts[place] -= 1;
        if group.counts[place] > 0 {
            return;
        }
        if let Ok(entry) = self.table.find_entry(hash(group.set(index)), |&other| other == number) {
            entry.remove();
        }
        let last = group.counts.len() - 1;
        self.places[group.numbers[last] as usize] = [at, index];
        group.members.copy_within(last * group.size.., place * group.size);
        group.members.truncate(last * group.size);
        group.counts.swap_remove(place);
        group.numbers.swap_remove(place);
        self.free.push(number);
    }

    fn follow(&mut self, change: &Change, slots: usize) {
        self.set_of.resize(self.set_of.len().max(slots), NONE);
        for (&slot, after) in change.hyperedges.iter().zip(change.after.iter()) {
            let new = self.add(after);
            let old = std::mem::replace(&mut self.set_of[slot as usize], new);
            self.remove(old);
        }
        self.set_of.truncate(slots);
    }

    fn bytes(&self) -> usize {
        let cells = |group: &Group| group.members.capacity() + group.counts.capacity() + group.numbers.capacity();
        let cells = self.groups.iter().map(cells).sum::<usize>() + self.free.capacity() + self.set_of.capacity();
        4 * cells + 8 * self.places.capacity() + self.table.allocation_size()
    }

    fn check(&self, members: &BlockLists) -> Result<(), String> {
        let sets = Vec::from_iter(self.groups().flat_map(Group::sets).chain([(&[][..], 0)]));
        let mut counts = vec![0; sets.len()];
        for (index, slot) in self.indices().into_iter().zip(0..) {
            counts[index as usize] += u32::from(members.degree(slot) > 0);
            if !members.iter(slot).eq(sets[index as usize].0.iter().copied()) {
                return Err(format!("the multiset has another set for slot {slot}"));
            }
        }
        let distinct = std::collections::HashSet::<_>::from_iter(sets.iter().map(|set| set.0)).len();
        let is_right = counts.iter().eq(sets.iter().map(|set| &set.1)) && distinct == sets.len();
        if is_right && self.set_of.len() == members.slots() { Ok(()) } else { Err("the multiset miscounts".into()) }
    }
}

/// A store's multiset, which is built when a kernel first asks for it and then follows the batches. It is dropped once
/// following unused has cost as much as building it again would.
#[derive(Debug, Default)]
pub(crate) struct KeptMultiset {
    /// This holds `None` where a multiset is not worth having.
    sets: OnceLock<Option<Multiset>>,
    /// The pins that have changed since it was last asked for.
    unused: AtomicU64,
    /// Whether the store has had a batch.
    pub(super) has_changed: bool,
    /// Tests turn it off, to reach the kernels for large stores.
    is_off: bool,
}

impl KeptMultiset {
    pub(super) fn new(may_merge: bool) -> Self {
        Self { is_off: !may_merge, ..Self::default() }
    }

    pub(super) fn get(&self, members: &BlockLists, pins: usize) -> Option<&Multiset> {
        self.unused.store(0, Relaxed);
        self.sets.get_or_init(|| if self.is_off { None } else { Multiset::of(members, pins) }).as_ref()
    }

    /// Follows a change after which the store has this many hyperedge slots and pins.
    pub(super) fn follow(&mut self, change: &Change, slots: usize, pins: usize) {
        self.has_changed = true;
        let moved = (change.before.items().len() + change.after.items().len()) as u64;
        let is_unused = self.unused.fetch_add(moved, Relaxed) + moved > pins as u64;
        match self.sets.get_mut() {
            Some(Some(sets)) if !is_unused && (pins <= 2 * FEW_PINS || 2 * sets.len() <= slots) => {
                sets.follow(change, slots);
            }
            Some(None) if !is_unused && pins > FEW_PINS => {}
            _ => self.sets = OnceLock::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.sets.get().and_then(Option::as_ref).map_or(0, Multiset::bytes)
    }

    pub(super) fn check(&self, members: &BlockLists) -> Result<(), String> {
        self.sets.get().and_then(Option::as_ref).map_or(Ok(()), |sets| sets.check(members))
    }
}

/// A copy builds its own multiset when it needs one.
impl Clone for KeptMultiset {
    fn clone(&self) -> Self {
        Self::new(!self.is_off)
    }
}
