//! The distinct vertex sets of a hypergraph, in both directions: what motifs are counted on.

mod distinct;

use hypertide_core::slices::retain;
use hypertide_core::{Error, Lists, Result, Spans};

pub(crate) use self::distinct::Distinct;
pub use self::distinct::{distinct_sets, occurrences};
use crate::parallel::{POOL, fill_lists, join, map_indices, sort_by_key, transpose};

/// Counts of sets share their words with a few flags.
const MAX_SETS: usize = 1 << 30;

/// Distinct sets that are not empty. A free number has no members.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    /// The vertices of each set, ascending.
    pub(crate) members: Spans,
    /// The sets of each vertex: ascending as built, in no order after a change.
    pub(crate) holders: Spans,
    /// The [`signature`] of each set.
    pub(crate) signatures: Vec<u64>,
    free: Vec<u32>,
}

/// Hashes each vertex to one of 64 bits. A set lies in another only if its signature does.
#[inline]
pub fn signature(vertices: impl IntoIterator<Item = u32>) -> u64 {
    vertices.into_iter().fold(0, |bits, vertex| bits | 1 << (vertex.wrapping_mul(0x9E37_79B1) >> 26))
}

fn check_count(sets: usize) -> Result<()> {
    if sets < MAX_SETS { Ok(()) } else { Err(Error::out_of_ids("distinct sets for motifs", MAX_SETS as u64 - 1)) }
}

impl Sets {
    /// Builds the sets, of which number `i` is `all[chosen[i]]`.
    pub(crate) fn new(all: &Lists, chosen: &[u32], vertices: usize) -> Result<Self> {
        check_count(chosen.len())?;
        let set = |at: usize| &all[chosen[at] as usize];
        let members = fill_lists(chosen.len(), |at| set(at).len(), |at, to| to.copy_from_slice(set(at)));
        let signatures = map_indices(members.len(), |at| signature(members[at].iter().copied()));
        let holders = transpose(&members, vertices);
        let (holders, members) = join(|| holders.into(), || members.into());
        Ok(Self { members, holders, signatures, free: Vec::new() })
    }

    /// Returns one more than the highest number ever used.
    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Returns the sum of the degrees of these vertices: a bound on a set's neighbours.
    pub(crate) fn reach(&self, vertices: &[u32]) -> u64 {
        vertices.iter().map(|&vertex| self.holders.len_of(vertex) as u64).sum()
    }

    /// Returns the number of each of these ascending sets, where it has one.
    pub(crate) fn find(&self, sets: &[&[u32]]) -> Vec<Option<u32>> {
        let find = |&set: &&[u32]| {
            let wanted = signature(set.iter().copied());
            self.fewest(set).find(|&one| self.signatures[one as usize] == wanted && self.members[one] == *set)
        };
        map_indices(sets.len(), |at| find(&sets[at]))
    }

    /// Returns some set that holds all these vertices.
    pub(crate) fn find_holder(&self, vertices: &[u32]) -> Option<u32> {
        let wanted = signature(vertices.iter().copied());
        let holds = |&one: &u32| vertices.iter().all(|vertex| self.members[one].binary_search(vertex).is_ok());
        self.fewest(vertices).filter(|&one| self.signatures[one as usize] & wanted == wanted).find(holds)
    }

    /// Returns the holders of the rarest of these vertices.
    pub(crate) fn fewest(&self, vertices: &[u32]) -> impl Iterator<Item = u32> {
        let lists = vertices.iter().map(|&vertex| self.holders.get(vertex));
        lists.min_by_key(|holders| holders.len()).unwrap_or_default().iter().copied()
    }

    /// Adds a set that is not there, and returns its number.
    pub(crate) fn insert(&mut self, vertices: &[u32]) -> Result<u32> {
        check_count(self.len() + usize::from(self.free.is_empty()))?;
        let set = self.free.pop().unwrap_or(self.len() as u32);
        self.members.extend(set, vertices);
        self.signatures.resize(self.len(), 0);
        self.signatures[set as usize] = signature(vertices.iter().copied());
        vertices.iter().for_each(|&vertex| self.holders.extend(vertex, &[set]));
        Ok(set)
    }

    /// Takes distinct sets away.
    pub(crate) fn remove(&mut self, sets: &[u32]) {
        let pins_of = |&set: &u32| self.members[set].iter().map(move |&vertex| (vertex, set));
        let mut pins = Vec::from_iter(sets.iter().flat_map(pins_of));
        sort_by_key(&mut pins, self.holders.len(), |&(vertex, _)| vertex);
        let groups = Vec::from_iter(pins.chunk_by(|a, b| a.0 == b.0));
        for &set in sets {
            self.members.truncate(set, 0);
            self.signatures[set as usize] = 0;
        }
        let edit = |at: usize, holders: &mut [u32]| match groups[at] {
            // A few searches, which go in vectors, beat a look at each holder's signature.
            few if few.len() <= 16 => few.iter().fold(holders.len(), |len, &(_, set)| {
                holders.swap(position(&holders[..len], set), len - 1);
                len - 1
            }),
            _ => retain(holders, |set| self.signatures[set as usize] != 0),
        };
        self.holders.edit_all(POOL, &Vec::from_iter(groups.iter().map(|group| group[0].0)), |_| 0, edit);
        self.free.extend(sets);
    }
}

/// Returns the place of an item that is there.
fn position(items: &[u32], item: u32) -> usize {
    let has_it = |chunk: &[u32]| chunk.iter().fold(false, |any, &other| any | (other == item));
    let start = 32 * items.chunks(32).take_while(|chunk| !has_it(chunk)).count();
    start + items[start..].iter().take_while(|&&other| other != item).count()
}
