//! Gathering hyperedges whose pins come in any order.

use hypertide_core::{HypergraphData, Key, Lists, Vertex};
use rustc_hash::FxHashMap;

/// Named hyperedges in order of first mention, and their pins.
#[derive(Debug, Default)]
pub(crate) struct Pins {
    /// How many of the first keys count up by one, as in most files. Those need no entry in `indices`.
    counting: usize,
    indices: FxHashMap<Key, usize>,
    keys: Vec<Key>,
    /// The vertex of each pin, in the file's order.
    vertices: Vec<Vertex>,
    /// The hyperedge and the length of each run of `vertices` that has one hyperedge.
    runs: Vec<(usize, usize)>,
}

impl Pins {
    /// The index of a hyperedge, which is created if it is new.
    pub(crate) fn hyperedge(&mut self, key: Key) -> usize {
        let offset = self.keys.first().map_or(0, |first| key.0.wrapping_sub(first.0));
        if offset == self.counting as u64 && self.counting == self.keys.len() {
            self.keys.push(key);
            self.counting += 1;
        }
        if offset < self.counting as u64 {
            return offset as usize;
        }
        *self.indices.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        })
    }

    /// Adds a pin, and returns the index of its hyperedge.
    pub(crate) fn add(&mut self, key: Key, vertex: Vertex) -> usize {
        let index = self.hyperedge(key);
        self.add_to(index, vertex);
        index
    }

    /// Adds a pin to the hyperedge with this index.
    #[inline]
    pub(crate) fn add_to(&mut self, index: usize, vertex: Vertex) {
        self.vertices.push(vertex);
        match self.runs.last_mut() {
            Some((last, length)) if *last == index => *length += 1,
            _ => self.runs.push((index, 1)),
        }
    }

    /// Whether all vertices and all keys pass these tests.
    pub(crate) fn fits(&self, vertex: impl Fn(Vertex) -> bool, key: impl Fn(Key) -> bool) -> bool {
        self.vertices.iter().copied().all(vertex) && self.keys.iter().copied().all(key)
    }

    /// Sets the members and keys of `data`.
    pub(crate) fn finish(self, data: &mut HypergraphData) {
        let mut offsets = vec![0; self.keys.len() + 1];
        self.runs.iter().for_each(|&(index, length)| offsets[index + 1] += length);
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        let mut items = self.vertices;
        if !self.runs.is_sorted() {
            let (mut next, mut rest) = (offsets.clone(), items.clone().into_iter());
            for (index, length) in self.runs {
                items[next[index]..][..length].iter_mut().zip(&mut rest).for_each(|(item, vertex)| *item = vertex);
                next[index] += length;
            }
        }
        data.members = Lists::from_parts(offsets, items).expect("prefix sums ascend");
        data.keys = self.keys;
    }
}
