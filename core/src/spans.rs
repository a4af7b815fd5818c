//! Lists that are always one slice each, and can grow.

use std::ops::Index;

use crate::Lists;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Lists in one array. A list that outgrows its place moves to the end.
#[derive(Clone, Debug, Default)]
pub struct Spans<T = u32> {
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
    pub fn from_parts(offsets: &[usize], items: Vec<T>) -> Self {
        let span = |ends: &[usize]| {
            let len = (ends[1] - ends[0]) as u32;
            Span { start: ends[0], len, capacity: len }
        };
        Self { spans: offsets.windows(2).map(span).collect(), used: items.len(), items }
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The length of a list, which may lie past the end.
    #[inline]
    pub fn len_of(&self, list: u32) -> usize {
        self.spans.get(list as usize).map_or(0, |span| span.len as usize)
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The number of items in all lists.
    pub fn items(&self) -> usize {
        self.used
    }

    /// A list, which may lie past the end.
    #[inline]
    pub fn get(&self, list: u32) -> &[T] {
        self.spans.get(list as usize).map_or(&[], |span| &self.items[span.start..][..span.len as usize])
    }

    /// Calls `fetch` with the addresses that a pass over `lists` will read soon after index `at`.
    #[inline]
    pub fn look_ahead(&self, lists: &[u32], at: usize, fetch: impl Fn(*const u8)) {
        if let Some(&far) = lists.get(at + 16) {
            self.fetch_span(far, &fetch);
            fetch(self.items.as_ptr().wrapping_add(self.spans[lists[at + 8] as usize].start).cast());
        }
    }

    /// Calls `fetch` with the address that tells where a list is.
    #[inline]
    pub fn fetch_span(&self, list: u32, fetch: impl Fn(*const u8)) {
        fetch(self.spans.as_ptr().wrapping_add(list as usize).cast());
    }

    /// Puts new items into a list, which may lie past the end. Both ascend by `key`.
    pub fn merge<K: Ord>(&mut self, list: u32, new: &[T], key: impl Fn(&T) -> K) {
        let mut old = self.len_of(list);
        self.extend(list, new);
        let items = self.get_mut(list);
        for (before, item) in new.iter().enumerate().rev() {
            let place = items[..old].partition_point(|other| key(other) < key(item));
            items.copy_within(place..old, place + before + 1);
            (items[place + before], old) = (*item, place);
        }
    }

    /// Takes the items at these ascending places out of a list.
    pub fn remove(&mut self, list: u32, places: &[usize]) {
        let items = self.get_mut(list);
        let len = items.len();
        for (before, &place) in places.iter().enumerate() {
            items.copy_within(place + 1..places.get(before + 1).copied().unwrap_or(len), place - before);
        }
        self.truncate(list, len - places.len());
    }

    /// Gives a list, which may lie past the end, other items.
    pub fn replace(&mut self, list: u32, items: &[T]) {
        if self.len_of(list) > 0 {
            self.truncate(list, 0);
        }
        self.extend(list, items);
    }

    /// Appends to a list, which may lie past the end.
    pub fn extend(&mut self, list: u32, more: &[T]) {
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

    /// A list, to rewrite in place.
    #[inline]
    pub fn get_mut(&mut self, list: u32) -> &mut [T] {
        let span = self.spans[list as usize];
        &mut self.items[span.start..][..span.len as usize]
    }

    /// Keeps the items of a list that pass, in order.
    pub fn retain(&mut self, list: u32, mut keep: impl FnMut(T) -> bool) {
        let (items, mut kept) = (self.get_mut(list), 0);
        for at in 0..items.len() {
            items[kept] = items[at];
            kept += usize::from(keep(items[at]));
        }
        self.truncate(list, kept);
    }

    /// Keeps the first `len` items of a list.
    pub fn truncate(&mut self, list: u32, len: usize) {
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
