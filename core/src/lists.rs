//! A list of lists in two flat arrays.

use std::ops::Index;

/// Lists of `u32`, end to end, such as the members of each hyperedge. Collect it from lists.
///
/// # Example
/// ```
/// let lists = hypertide::Lists::from_iter([vec![1, 2], vec![], vec![2, 3]]);
/// assert_eq!((lists.len(), lists.items(), &lists[2]), (3, &[1, 2, 2, 3][..], &[2, 3][..]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    /// List `i` is `items[offsets[i]..offsets[i + 1]]`. Starts with 0, ascends, ends with `items.len()`.
    pub(crate) offsets: Vec<usize>,
    pub(crate) items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Lists {
    /// No lists, with room for this many lists and items.
    #[doc(hidden)]
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut offsets = Vec::with_capacity(lists + 1);
        offsets.push(0);
        Self { offsets, items: Vec::with_capacity(items) }
    }

    /// Takes compressed sparse rows: list `i` is `items[offsets[i]..offsets[i + 1]]`. Returns `None` unless the
    /// offsets ascend from 0 to `items.len()`.
    pub fn from_parts(offsets: Vec<usize>, items: Vec<u32>) -> Option<Self> {
        let spans = offsets.first() == Some(&0) && offsets.last() == Some(&items.len());
        (spans && offsets.is_sorted()).then_some(Self { offsets, items })
    }

    /// The boundaries and the items, as [`from_parts`](Self::from_parts) takes them.
    #[doc(hidden)]
    pub fn into_parts(self) -> (Vec<usize>, Vec<u32>) {
        (self.offsets, self.items)
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where each list starts in [`items`](Self::items), and where the last one ends.
    #[doc(hidden)]
    #[inline]
    pub fn offsets(&self) -> &[usize] {
        &self.offsets
    }

    /// All lists, end to end.
    #[inline]
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// All lists, end to end, to rewrite in place.
    #[doc(hidden)]
    pub fn items_mut(&mut self) -> &mut [u32] {
        &mut self.items
    }

    /// Appends a list.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.offsets.push(self.items.len());
    }

    /// The lists of all parts, in order.
    #[doc(hidden)]
    pub fn joined<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let (lists, items) = (parts.clone().map(Self::len).sum(), parts.clone().map(|part| part.items.len()).sum());
        let mut all = Self::with_capacity(lists, items);
        for part in parts {
            let base = all.items.len();
            all.offsets.extend(part.offsets[1..].iter().map(|end| base + end));
            all.items.extend_from_slice(&part.items);
        }
        all
    }

    /// Lists of the same lengths with other items, of which there must be as many.
    #[doc(hidden)]
    pub fn with_items(&self, items: Vec<u32>) -> Self {
        assert_eq!(items.len(), self.items.len());
        Self { offsets: self.offsets.clone(), items }
    }

    /// Each list sorted and without repeats.
    #[must_use]
    pub fn into_sets(mut self) -> Self {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            let list = &mut self.items[start..*end];
            if kept == start && list.is_sorted_by(|a, b| a < b) {
                kept = *end;
            } else {
                list.sort_unstable();
                for at in start..*end {
                    self.items[kept] = self.items[at];
                    kept += usize::from(at + 1 == *end || self.items[at] != self.items[at + 1]);
                }
            }
            start = std::mem::replace(end, kept);
        }
        self.items.truncate(kept);
        self
    }

    /// The lists in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// For each item below `universe`, the lists that hold it, ascending.
    #[doc(hidden)]
    pub fn transposed(&self, universe: usize) -> Self {
        let mut offsets = vec![0; universe + 2];
        for &item in &self.items {
            offsets[item as usize + 2] += 1;
        }
        for at in 2..offsets.len() {
            offsets[at] += offsets[at - 1];
        }
        let mut items = vec![0; self.items.len()];
        for (index, list) in self.iter().enumerate() {
            for &item in list {
                let next = &mut offsets[item as usize + 1];
                items[*next] = index as u32;
                *next += 1;
            }
        }
        offsets.pop();
        Self { offsets, items }
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, index: usize) -> &[u32] {
        &self.items[self.offsets[index]..self.offsets[index + 1]]
    }
}

impl<L: IntoIterator<Item = u32>> FromIterator<L> for Lists {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_sorted_and_distinct() {
        let lists = Lists::from_iter([vec![3, 1, 3, 2, 1], vec![], vec![0, 3]]).into_sets();
        assert_eq!(lists, Lists::from_iter([vec![1, 2, 3], vec![], vec![0, 3]]));
        assert_eq!(lists.transposed(4), Lists::from_iter([vec![2], vec![0], vec![0], vec![0, 2]]));
    }

    #[test]
    fn bad_boundaries_are_refused() {
        assert_eq!(Lists::from_parts(vec![], vec![]), None);
        assert_eq!(Lists::from_parts(vec![0, 2, 1], vec![7]), None);
        assert_eq!(Lists::from_parts(vec![0, 2], vec![7]), None);
    }
}
