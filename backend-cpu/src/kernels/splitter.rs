//! Grouping by key, level upon level: the step of a depth-first walk over shared subsets.

use std::ops::Range;

use crate::memory::ThinMarks;

/// A stack of groups of items. Items are staged under keys; those that share a key become a group.
#[derive(Debug)]
pub(super) struct Splitter<T> {
    /// No key is this or more.
    keys: usize,
    counts: ThinMarks<u32>,
    staged: Vec<(u32, T)>,
    /// The items of all groups. The first is a bin for those that share no key.
    pub(super) items: Vec<T>,
    /// Where each group ends.
    ends: Vec<usize>,
}

impl<T: Default> Default for Splitter<T> {
    fn default() -> Self {
        Self { keys: 0, counts: ThinMarks::default(), staged: Vec::new(), items: vec![T::default()], ends: vec![1] }
    }
}

impl<T: Copy + Default> Splitter<T> {
    /// Drops all groups, and allows keys below `keys`.
    pub(super) fn reset(&mut self, keys: usize) {
        self.keys = keys;
        self.pop(0);
    }

    #[inline]
    pub(super) fn stage(&mut self, key: u32, item: T) {
        self.staged.push((key, item));
    }

    pub(super) fn staged(&self) -> usize {
        self.staged.len()
    }

    /// Pushes a group for each key that was staged twice or more, in order of staging, and returns them.
    pub(super) fn split(&mut self) -> Range<usize> {
        /// This bit marks a count that has been replaced by the place of its group's next item.
        const PLACED: u32 = 1 << 31;
        let (first, base) = (self.ends.len() - 1, self.items.len());
        if self.staged.len() < 2 {
            self.staged.clear();
            return first..first;
        }
        self.items.resize(base + self.staged.len(), T::default());
        self.counts.reset(self.keys, self.staged.len());
        for (key, _) in &mut self.staged {
            *key = self.counts.place(*key) as u32;
            self.counts.values[*key as usize] += 1;
        }
        let (counts, mut used) = (&mut self.counts.values[..], 0);
        for &(place, item) in &self.staged {
            let count = &mut counts[place as usize];
            if (2..PLACED).contains(count) {
                (used, *count) = (used + *count, PLACED | used);
                self.ends.push(base + used as usize);
            }
            let placed = *count >= PLACED;
            self.items[if placed { base + (*count - PLACED) as usize } else { 0 }] = item;
            *count += 1;
        }
        self.staged.drain(..).for_each(|(place, _)| counts[place as usize] = 0);
        self.items.truncate(base + used as usize);
        first..self.ends.len() - 1
    }

    /// Returns where a group lies in `items`.
    #[inline]
    pub(super) fn group(&self, group: usize) -> Range<usize> {
        self.ends[group]..self.ends[group + 1]
    }

    /// Drops the groups from `first` on.
    #[inline]
    pub(super) fn pop(&mut self, first: usize) {
        self.ends.truncate(first + 1);
        self.items.truncate(self.ends[first]);
    }
}
