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
    pins: Vec<(usize, Vertex)>,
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
        self.pins.push((index, vertex));
        index
    }

    /// Sets the members and keys of `data`.
    pub(crate) fn finish(self, data: &mut HypergraphData) {
        let mut next = vec![0; self.keys.len() + 2];
        self.pins.iter().for_each(|&(index, _)| next[index + 2] += 1);
        (2..next.len()).for_each(|at| next[at] += next[at - 1]);
        let mut items = vec![0; self.pins.len()];
        for (index, vertex) in self.pins {
            items[next[index + 1]] = vertex;
            next[index + 1] += 1;
        }
        next.pop();
        data.members = Lists::from_parts(next, items).expect("prefix sums ascend");
        data.keys = self.keys;
    }
}
