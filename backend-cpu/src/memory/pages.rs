//! Huge pages for large arrays that are read at random, where a miss in the TLB costs as much as the read.
#![allow(unsafe_code)]

/// A vector of `len` values. Its memory is asked to be in huge pages before it is first written.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut items = reserved(len);
    items.resize(len, value);
    items
}

/// The same from an iterator.
pub(crate) fn collected<T>(from: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut items = reserved(from.len());
    items.extend(from);
    items
}

fn reserved<T>(len: usize) -> Vec<T> {
    let items = Vec::with_capacity(len);
    advise(&items);
    items
}

/// Asks for the parts of a vector that are not yet written to come in huge pages. Only Linux listens.
#[allow(clippy::ptr_arg, reason = "its capacity counts")]
pub(crate) fn advise<T>(items: &Vec<T>) {
    const HUGE: usize = 2 << 20;
    let start = items.as_ptr().addr();
    let inside = start.next_multiple_of(HUGE)..(start + items.capacity() * size_of::<T>()) / HUGE * HUGE;
    if !inside.is_empty() {
        #[cfg(all(target_os = "linux", not(miri)))]
        // SAFETY: the range lies in the vector's own memory, and this advice changes no contents. It may be refused.
        unsafe {
            libc::madvise(items.as_ptr().with_addr(inside.start).cast_mut().cast(), inside.len(), libc::MADV_HUGEPAGE);
        }
    }
}
