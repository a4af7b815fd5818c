//! A table from the text of an id to its place in a list of ids.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Each entry keeps its hash. A plain hash map would read every text again whenever it grows, which was a tenth of the
/// time to read a file of names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Codes(HashTable<Entry>);

#[derive(Clone, Debug)]
struct Entry {
    text: Box<str>,
    hash: u32,
    place: u32,
}

#[inline]
fn hash_of(text: &str) -> u32 {
    (FxBuildHasher.hash_one(text.as_bytes()) >> 16) as u32
}

/// The table takes a bucket from the low bits of a hash, and a tag from the high ones.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Codes {
    #[inline]
    pub(crate) fn get(&self, text: &str) -> Option<u32> {
        let hash = hash_of(text);
        self.0.find(widened(hash), |entry| entry.hash == hash && *entry.text == *text).map(|entry| entry.place)
    }

    /// Adds a text that is not there.
    pub(crate) fn insert(&mut self, text: &str, place: u32) {
        let hash = hash_of(text);
        self.0.insert_unique(widened(hash), Entry { text: text.into(), hash, place }, |entry| widened(entry.hash));
    }

    pub(crate) fn remove(&mut self, text: &str) {
        _ = self.0.find_entry(widened(hash_of(text)), |entry| *entry.text == *text).map(|entry| entry.remove());
    }
}

/// The table follows from the list of ids beside it, which is compared in its place.
impl PartialEq for Codes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
