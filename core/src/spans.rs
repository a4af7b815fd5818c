//! Lists that are always one slice each, and can grow.

use std::ops::Index;

use crate::{Lists, Tasks};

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
            self.prefetch_span(far, &fetch);
            fetch(self.items.as_ptr().wrapping_add(self.spans[lists[at + 8] as usize].start).cast());
        }
    }

    /// Calls `fetch` with the address that tells where a list is.
    #[inline]
    pub fn prefetch_span(&self, list: u32, fetch: impl Fn(*const u8)) {
        fetch(self.spans.as_ptr().wrapping_add(list as usize).cast());
    }

    /// Rewrites distinct lists, which may lie past the end, in tasks. List number `at` of them first gets `room(at)`
    /// more items; then `edit(at, items)` says how many it keeps.
    pub fn edit_all(
        &mut self,
        tasks: Tasks,
        lists: &[u32],
        room: impl Fn(usize) -> usize,
        edit: impl Fn(usize, &mut [T]) -> usize + Sync,
    ) where
        T: Send,
    {
        /// About as many items in one task.
        const GRAIN: usize = 1 << 14;
        lists.iter().enumerate().for_each(|(at, &list)| _ = self.grow(list, room(at)));
        let mut order = Vec::from_iter(lists.iter().enumerate().map(|(at, &list)| (self.spans[list as usize], at)));
        order.sort_unstable_by_key(|(span, _)| (span.start, span.len));
        let (mut rest, mut end, mut load, mut parts) = (&mut self.items[..], 0, 0, vec![Vec::new()]);
        for (span, at) in order {
            let (gap, len) = (span.start.checked_sub(end).expect("the lists are distinct"), span.len as usize);
            let items = &mut rest.split_off_mut(..gap + len).expect("spans lie in the items")[gap..];
            if load > GRAIN {
                parts.push(Vec::new());
                load = 0;
            }
            parts.last_mut().expect("never empty").push((at, items));
            (end, load) = (span.start + len, load + len + 64);
        }
        let edit_part = |part: Vec<(usize, &mut [T])>| {
            Vec::from_iter(part.into_iter().map(|(at, items)| (lists[at], edit(at, items))))
        };
        tasks.map(parts, edit_part).into_iter().flatten().for_each(|(list, len)| self.truncate(list, len));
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
        self.grow(list, more.len()).copy_from_slice(more);
    }

    /// Puts an item at a place in a list, which may lie past the end.
    pub fn insert(&mut self, list: u32, place: usize, item: T) {
        self.grow(list, 1);
        let items = self.get_mut(list);
        items.copy_within(place..items.len() - 1, place + 1);
        items[place] = item;
    }

    /// Takes out the item at a place in a list.
    pub fn remove(&mut self, list: u32, place: usize) {
        self.get_mut(list).copy_within(place + 1.., place);
        self.truncate(list, self.len_of(list) - 1);
    }

    /// Lengthens a list, and returns its new items, which have any values.
    #[inline]
    fn grow(&mut self, list: u32, more: usize) -> &mut [T] {
        self.spans.resize(self.spans.len().max(list as usize + 1), Span::default());
        let (old, len) = (self.spans[list as usize], self.len_of(list) + more);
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
        span.len = len as u32;
        self.used += more;
        &mut self.items[span.start..][len - more..len]
    }

    /// A list, to rewrite in place.
    #[inline]
    pub fn get_mut(&mut self, list: u32) -> &mut [T] {
        let span = self.spans[list as usize];
        &mut self.items[span.start..][..span.len as usize]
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
