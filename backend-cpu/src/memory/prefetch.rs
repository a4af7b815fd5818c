//! Software prefetching.

#![allow(unsafe_code)]

/// Prefetches `items[index]` into the cache. The index may be out of bounds.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index));
}

/// Prefetches an address into the cache. The address may be invalid.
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

/// Runs one step of a prefetch pipeline, for a pass whose reads depend on one another. It calls `fetch(stage, index)`
/// for indices below `end` that come soon after `at`. Each index goes through the stages in order, `gap` steps apart,
/// so a stage can read what the one before has prefetched.
#[inline(always)]
pub(crate) fn look_ahead<const STAGES: usize>(at: usize, end: usize, gap: usize, fetch: impl Fn(usize, usize)) {
    if at + STAGES * gap < end {
        for stage in 0..STAGES {
            fetch(stage, at + (STAGES - stage) * gap);
        }
    }
}

/// Takes each index below `count` through the stages of a pipeline, by calling `step(stage, index)`. The last stage
/// does the work, in the order of the indices, and each of the others prefetches what the next one reads.
///
/// The stages run `gap` indices apart. That many steps must last as long as a read from memory, and must not prefetch
/// many more lines than the processor can wait for at once, which is about two dozen.
#[inline(always)]
pub(crate) fn pipeline<const STAGES: usize>(count: usize, gap: usize, mut step: impl FnMut(usize, usize)) {
    if count <= gap {
        for stage in 0..STAGES {
            for index in 0..count {
                step(stage, index);
            }
        }
        return;
    }
    for front in 0..count + (STAGES - 1) * gap {
        for stage in 0..STAGES {
            let index = front.wrapping_sub(stage * gap);
            if index < count {
                step(stage, index);
            }
        }
    }
}
