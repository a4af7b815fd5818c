//! Distinct sets, indexed so that those inside a set and those around it can be found.

use hashbrown::HashTable;
use hypertide_core::Spans;
use hypertide_cpu::toolkit::{group, join, map_indices, signature, transpose};

use crate::Lists;

/// Looking up one subset costs about as much as testing this many signatures.
const LOOK_UP: usize = 12;

/// A set in the list of its owner.
#[derive(Clone, Copy, Debug, Default)]
struct Owned {
    signature: u64,
    id: u32,
}

/// Sets of two or more vertices, each under an id that is used again when the set has gone.
pub(super) struct SetTable {
    members: Spans,
    signatures: Vec<u64>,
    free: Vec<u32>,
    by_hash: HashTable<u32>,
    /// Each set is listed at one of its vertices, its **owner**: the one with the fewest sets when it came.
    owners: Vec<u32>,
    owned: Spans<Owned>,
    /// The ids of all sets at each vertex, ascending. Only a repair needs these.
    holders: Spans,
}

/// The hash of a set is the exclusive or of these, so that of the next subset in Gray code takes one step. It is the
/// last stage of SplitMix64.
#[inline]
fn mixed(vertex: u32) -> u64 {
    let word = (u64::from(vertex) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ word >> 31
}

#[inline]
fn hash(set: &[u32]) -> u64 {
    set.iter().fold(0, |hash, &vertex| hash ^ mixed(vertex))
}

#[inline]
fn lies_in(inner: &[u32], outer: &[u32]) -> bool {
    inner.len() < outer.len() && inner.iter().all(|vertex| outer.binary_search(vertex).is_ok())
}

impl SetTable {
    /// Takes distinct sets, whose ids are their places. Sets can come and go only if the table is to `change`.
    pub(super) fn new(sets: Lists, vertices: usize, change: bool) -> Self {
        let hashed = || {
            let mut by_hash = HashTable::with_capacity(sets.len());
            for (set, id) in sets.iter().zip(0..) {
                by_hash.insert_unique(hash(set), id, |&id| hash(&sets[id as usize]));
            }
            by_hash
        };
        let listed = || {
            let mut degrees = vec![0_u32; vertices];
            sets.items().iter().for_each(|&vertex| degrees[vertex as usize] += 1);
            let rarest = |set: &[u32]| set.iter().copied().min_by_key(|&vertex| degrees[vertex as usize]);
            let owners = map_indices(sets.len(), |id| rarest(&sets[id]).expect("no set is empty"));
            let signatures = map_indices(sets.len(), |id| signature(sets[id].iter().copied()));
            let entry = |_, id: usize| Owned { signature: signatures[id], id: id as u32 };
            let (starts, owned) = group(&[0, owners.len()], &owners, vertices, entry);
            (owners, signatures, Spans::from_parts(&starts, owned))
        };
        let (by_hash, (owners, signatures, owned)) = join(hashed, listed);
        let holders = if change { transpose(&sets, vertices).into() } else { Spans::default() };
        Self { members: sets.into(), signatures, free: Vec::new(), by_hash, owners, owned, holders }
    }

    pub(super) fn members(&self, id: u32) -> &[u32] {
        &self.members[id]
    }

    pub(super) fn find(&self, set: &[u32]) -> Option<u32> {
        self.by_hash.find(hash(set), |&id| self.members[id] == *set).copied()
    }

    /// Returns about the nanoseconds of [`for_each_inside`](Self::for_each_inside), and whether it looks up all
    /// subsets.
    #[inline]
    pub(super) fn cost_inside(&self, set: &[u32]) -> (usize, bool) {
        let listed = set.iter().map(|&vertex| self.owned.len_of(vertex)).sum();
        let subsets = if set.len() < 24 { LOOK_UP << set.len() } else { usize::MAX };
        (subsets.min(listed), subsets < listed)
    }

    /// Calls `visit` with each smaller set that lies in this one.
    #[inline]
    pub(super) fn for_each_inside(&self, set: &[u32], mut visit: impl FnMut(u32)) {
        if set.len() < 3 {
            return;
        }
        if !self.cost_inside(set).1 {
            let absent = !signature(set.iter().copied());
            for &vertex in set {
                let fitting = self.owned.get(vertex).iter().filter(|owned| owned.signature & absent == 0);
                fitting.filter(|owned| lies_in(&self.members[owned.id], set)).for_each(|owned| visit(owned.id));
            }
            return;
        }
        let (mut chosen, mut hash) = (0_u32, 0);
        for place in (1_u32..1 << set.len()).map(u32::trailing_zeros) {
            (chosen, hash) = (chosen ^ 1 << place, hash ^ mixed(set[place as usize]));
            if (2..set.len()).contains(&(chosen.count_ones() as usize)) {
                let subset = || (0..set.len()).filter(|place| chosen >> place & 1 == 1).map(|place| &set[place]);
                self.by_hash
                    .find(hash, |&id| self.members[id].iter().eq(subset()))
                    .into_iter()
                    .for_each(|&id| visit(id));
            }
        }
    }

    fn rarest(&self, set: &[u32]) -> u32 {
        *set.iter().min_by_key(|&&vertex| self.holders.len_of(vertex)).expect("no set is empty")
    }

    /// Returns each larger set that holds this one.
    pub(super) fn around(&self, set: &[u32]) -> impl Iterator<Item = u32> {
        let (own, holders) = (signature(set.iter().copied()), self.holders.get(self.rarest(set)).iter().copied());
        holders.filter(move |&id| own & !self.signatures[id as usize] == 0 && lies_in(set, &self.members[id]))
    }

    /// Adds a set that is not there, and returns its id.
    pub(super) fn insert(&mut self, set: &[u32]) -> u32 {
        let id = self.free.pop().unwrap_or(self.owners.len() as u32);
        let (owner, signature) = (self.rarest(set), signature(set.iter().copied()));
        self.owners.resize(self.owners.len().max(id as usize + 1), 0);
        self.signatures.resize(self.owners.len(), 0);
        (self.owners[id as usize], self.signatures[id as usize]) = (owner, signature);
        self.members.replace(id, set);
        self.owned.extend(owner, &[Owned { signature, id }]);
        self.by_hash.insert_unique(hash(set), id, |&id| hash(&self.members[id]));
        for &vertex in set {
            self.holders.insert(vertex, self.holders.get(vertex).partition_point(|&other| other < id), id);
        }
        id
    }

    pub(super) fn remove(&mut self, id: u32) {
        let (set, owner) = (&self.members[id], self.owners[id as usize]);
        self.by_hash.find_entry(hash(set), |&other| other == id).expect("each set is hashed").remove();
        self.owned.remove(owner, self.owned[owner].iter().position(|owned| owned.id == id).expect("and is owned"));
        for &vertex in set {
            self.holders.remove(vertex, self.holders[vertex].partition_point(|&other| other < id));
        }
        self.members.truncate(id, 0);
        self.free.push(id);
    }
}
