//! Edits of a list in place. Each returns the list's new length.

/// Keeps the items that pass, in order.
#[inline]
pub fn retain<T: Copy>(items: &mut [T], keep: impl Fn(T) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..items.len() {
        items[kept] = items[at];
        kept += usize::from(keep(items[at]));
    }
    kept
}

/// Takes out the items at these ascending places.
#[inline]
pub fn remove<T: Copy>(items: &mut [T], places: impl Iterator<Item = usize>) -> usize {
    let (mut places, mut removed) = (places.peekable(), 0);
    while let Some(place) = places.next() {
        let end = places.peek().copied().unwrap_or(items.len());
        items.copy_within(place + 1..end, place - removed);
        removed += 1;
    }
    items.len() - removed
}

/// Puts each new item before the one that had its place; the places ascend. The list ends in `count` spare cells, one for each.
#[inline]
pub fn insert<T: Copy>(items: &mut [T], count: usize, new: impl DoubleEndedIterator<Item = (usize, T)>) -> usize {
    let mut end = items.len() - count;
    for (before, (place, item)) in (0..count).rev().zip(new.rev()) {
        items.copy_within(place..end, place + before + 1);
        (items[place + before], end) = (item, place);
    }
    items.len()
}
