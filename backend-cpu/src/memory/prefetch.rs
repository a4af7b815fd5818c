//! Software prefetching.

#![allow(unsafe_code)]

/// Asks for `items[index]` to be brought into the cache. Any index will do.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index));
}

/// Asks for an address to be brought into the cache. Any address will do.
#[inline(always)]
pub(crate) fn prefetch_address<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, whatever the address; SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// For a pass whose reads depend on one another: calls `fetch(stage, index)` for indices below `end` that come soon
/// after `at`. Each index goes through the stages in order, `gap` steps apart, so a stage can read what the last asked for.
#[inline(always)]
pub(crate) fn look_ahead<const STAGES: usize>(at: usize, end: usize, gap: usize, fetch: impl Fn(usize, usize)) {
    if at + STAGES * gap < end {
        for stage in 0..STAGES {
            fetch(stage, at + (STAGES - stage) * gap);
        }
    }
}
