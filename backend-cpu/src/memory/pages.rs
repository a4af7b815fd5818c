//! Huge pages for large arrays that are read at random, where a miss in the TLB costs as much as the read.
#![allow(unsafe_code)]

/// Returns a vector of `len` values, in huge pages where the system grants them.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    collected(std::iter::repeat_n(value, len))
}

/// Collects an iterator into a vector, in huge pages where the system grants them.
pub(crate) fn collected<T>(from: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::with_capacity(from.len());
    advise(&items);
    items.extend(from);
    items
}

/// Advises the system to back the unwritten parts of a vector with huge pages. Only Linux takes the advice.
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
