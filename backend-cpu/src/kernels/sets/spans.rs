//! Lists that are always one slice each, and can grow.

use std::ops::Index;

use hypertide_core::Lists;

use crate::simd::prefetch;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Lists in one array. A list that outgrows its place moves to the end.
#[derive(Debug, Default)]
pub(crate) struct Spans<T = u32> {
    spans: Vec<Span>,
    items: Vec<T>,
    /// The items in lists.
    used: usize,
}

impl From<Lists> for Spans {
    fn from(lists: Lists) -> Self {
        let (offsets, items) = lists.into_parts();
        Self::from_parts(&offsets, items)
    }
}

impl<T: Copy + Default> Spans<T> {
    /// List `i` is `items[offsets[i]..offsets[i + 1]]`.
    pub(crate) fn from_parts(offsets: &[usize], items: Vec<T>) -> Self {
        let span = |ends: &[usize]| {
            let len = (ends[1] - ends[0]) as u32;
            Span { start: ends[0], len, capacity: len }
        };
        Self { spans: offsets.windows(2).map(span).collect(), used: items.len(), items }
    }

    /// The number of lists.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The length of a list, which may lie past the end.
    #[inline]
    pub(crate) fn len_of(&self, list: u32) -> usize {
        self.spans.get(list as usize).map_or(0, |span| span.len as usize)
    }

    /// Asks for the lists that a pass over `lists` will reach soon after index `at`.
    #[inline]
    pub(crate) fn prefetch_after(&self, lists: &[u32], at: usize) {
        if let Some(&far) = lists.get(at + 16) {
            prefetch(&self.spans, far as usize);
            prefetch(&self.items, self.spans[lists[at + 8] as usize].start);
        }
    }

    /// Appends to a list, which may lie past the end.
    pub(crate) fn extend(&mut self, list: u32, more: &[T]) {
        self.spans.resize(self.spans.len().max(list as usize + 1), Span::default());
        let (old, len) = (self.spans[list as usize], self.len_of(list) + more.len());
        if len > old.capacity as usize {
            if self.items.len() > 3 * self.used + self.spans.len() + 64 {
                self.compact();
            }
            let (old, start, capacity) = (self.spans[list as usize], self.items.len(), len + old.len as usize / 2);
            self.items.extend_from_within(old.start..old.start + old.len as usize);
            self.items.resize(start + capacity, T::default());
            self.spans[list as usize] = Span { start, capacity: capacity as u32, ..old };
        }
        let span = &mut self.spans[list as usize];
        self.items[span.start..][span.len as usize..len].copy_from_slice(more);
        span.len = len as u32;
        self.used += more.len();
    }

    pub(crate) fn get_mut(&mut self, list: u32) -> &mut [T] {
        let span = self.spans[list as usize];
        &mut self.items[span.start..][..span.len as usize]
    }

    /// Keeps the items of a list that pass, in order.
    pub(crate) fn retain(&mut self, list: u32, mut keep: impl FnMut(T) -> bool) {
        let (items, mut kept) = (self.get_mut(list), 0);
        for at in 0..items.len() {
            items[kept] = items[at];
            kept += usize::from(keep(items[at]));
        }
        self.truncate(list, kept);
    }

    /// Keeps the first `len` items of a list.
    pub(crate) fn truncate(&mut self, list: u32, len: usize) {
        self.used -= self.len_of(list) - len;
        self.spans[list as usize].len = len as u32;
    }

    fn compact(&mut self) {
        let mut items = Vec::with_capacity(2 * self.used);
        for span in &mut self.spans {
            let start = items.len();
            items.extend_from_slice(&self.items[span.start..][..span.len as usize]);
            *span = Span { start, len: span.len, capacity: span.len };
        }
        self.items = items;
    }
}

impl<T> Index<u32> for Spans<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        let span = self.spans[list as usize];
        &self.items[span.start..][..span.len as usize]
    }
}
