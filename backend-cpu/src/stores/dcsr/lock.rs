//! The lock of one leaf.

use crate::parallel::sync::{Acquire, Futex, Relaxed, Release, spin};

const FREE: u32 = 0;
const HELD: u32 = 1;
/// The lock is held, and some thread may be asleep on it.
const CONTENDED: u32 = 2;

/// A lock in four bytes that spins briefly and then sleeps.
#[derive(Debug, Default)]
pub(super) struct Lock(Futex);

#[cfg(not(loom))]
const _: () = assert!(size_of::<Lock>() == 4);

/// Holds a [`Lock`] until it is dropped.
pub(super) struct Guard<'a>(&'a Futex);

impl Lock {
    #[inline]
    pub(super) fn lock(&self) -> Guard<'_> {
        if !self.try_take() {
            self.wait_and_take();
        }
        Guard(&self.0)
    }

    #[inline]
    fn try_take(&self) -> bool {
        self.0.word.compare_exchange(FREE, HELD, Acquire, Relaxed).is_ok()
    }

    #[cold]
    fn wait_and_take(&self) {
        if spin(|| self.0.word.load(Relaxed) == FREE && self.try_take()) {
            return;
        }
        while self.0.word.swap(CONTENDED, Acquire) != FREE {
            self.0.wait(CONTENDED);
        }
    }
}

impl Drop for Guard<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.0.word.swap(FREE, Release) == CONTENDED {
            self.0.wake_one();
        }
    }
}
