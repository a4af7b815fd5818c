//! A set-associative cache with least-recently-used replacement.

use crate::Cache;

/// A line of an array: the array's number in the high 32 bits, and the line's index in the low 32.
pub(crate) type Line = u64;

const EMPTY: Line = Line::MAX;

/// Scatters lines over the sets of L3, its banks and the controllers.
pub(crate) fn hash(line: Line) -> usize {
    let mixed = (line ^ line >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

/// Lines, each with a state `T`.
#[derive(Clone, Debug)]
pub(crate) struct Sets<T> {
    /// The sets lie end to end, each with its most recent line first and its empty ways last.
    entries: Vec<(Line, T)>,
    sets: usize,
    ways: usize,
    hashed: bool,
}

impl<T: Copy + Default> Sets<T> {
    pub(crate) fn new(cache: Cache, line: usize, hashed: bool) -> Self {
        let lines = (cache.bytes / line).max(1);
        let ways = cache.ways.min(lines);
        Self { entries: vec![(EMPTY, T::default()); lines / ways * ways], sets: lines / ways, ways, hashed }
    }

    fn set(&mut self, line: Line) -> &mut [(Line, T)] {
        // Arrays do not all start in the same set.
        let index = if self.hashed { hash(line) } else { line as u32 as usize + 37 * (line >> 32) as usize };
        &mut self.entries[index % self.sets * self.ways..][..self.ways]
    }

    /// Returns the state of a cached line, and leaves its recency as it is.
    pub(crate) fn peek(&mut self, line: Line) -> Option<&mut T> {
        self.set(line).iter_mut().find(|entry| entry.0 == line).map(|entry| &mut entry.1)
    }

    /// Returns the state of a cached line, and makes that line the most recent.
    pub(crate) fn get(&mut self, line: Line) -> Option<&mut T> {
        let set = self.set(line);
        let way = set.iter().position(|entry| entry.0 == line)?;
        set[..=way].rotate_right(1);
        Some(&mut set[0].1)
    }

    /// Inserts a line that is absent, and returns the one that it evicts.
    pub(crate) fn insert(&mut self, line: Line, state: T) -> Option<(Line, T)> {
        let set = self.set(line);
        set.rotate_right(1);
        Some(std::mem::replace(&mut set[0], (line, state))).filter(|victim| victim.0 != EMPTY)
    }

    pub(crate) fn remove(&mut self, line: Line) {
        let set = self.set(line);
        if let Some(way) = set.iter().position(|entry| entry.0 == line) {
            set[way].0 = EMPTY;
            set[way..].rotate_left(1);
        }
    }
}
