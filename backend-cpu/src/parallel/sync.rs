//! All atomics and hand-written synchronisation come from here. Under `--cfg loom` the primitives are loom's.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::Range;

pub(crate) use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
#[cfg(not(loom))]
pub(crate) use std::sync::atomic::{AtomicBool, AtomicI64, AtomicPtr, AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

#[cfg(loom)]
pub(crate) use loom::sync::atomic::{AtomicBool, AtomicI64, AtomicPtr, AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

macro_rules! shared_number {
    ($($name:ident($atomic:ty): $number:ty),*) => {$(
        /// A number that tasks write through a shared reference. All accesses are relaxed, so they order no other
        /// memory: only the end of the tasks does.
        #[derive(Debug, Default)]
        pub(crate) struct $name($atomic);

        impl $name {
            #[inline(always)]
            pub(crate) fn get(&self) -> $number {
                self.0.load(Relaxed)
            }

            #[inline(always)]
            pub(crate) fn set(&self, number: $number) {
                self.0.store(number, Relaxed);
            }

            /// Adds with wrapping, and returns the number before. That takes a locked instruction only if other
            /// threads may write the number meanwhile, which the caller says by `shared`.
            #[inline(always)]
            pub(crate) fn add(&self, step: $number, shared: bool) -> $number {
                if shared {
                    return self.0.fetch_add(step, Relaxed);
                }
                let before = self.get();
                self.set(before.wrapping_add(step));
                before
            }
        }

        impl From<$number> for $name {
            fn from(number: $number) -> Self {
                Self(number.into())
            }
        }

        impl Clone for $name {
            fn clone(&self) -> Self {
                self.get().into()
            }
        }
    )*};
}
shared_number!(SharedU32(AtomicU32): u32, SharedU64(AtomicU64): u64, SharedI64(AtomicI64): i64);

impl SharedU32 {
    #[inline(always)]
    pub(crate) fn swap(&self, number: u32) -> u32 {
        self.0.swap(number, Relaxed)
    }

    /// Replaces the number by `change(it)`, which may be the same, and returns the number before. The meaning of
    /// `shared` is that in [`add`](Self::add).
    #[inline(always)]
    pub(crate) fn update(&self, shared: bool, change: impl Fn(u32) -> u32) -> u32 {
        if shared {
            let changed = |number| Some(change(number)).filter(|&new| new != number);
            return self.0.fetch_update(Relaxed, Relaxed, changed).unwrap_or_else(|number| number);
        }
        let before = self.get();
        self.set(change(before));
        before
    }
}

/// A word that threads can sleep on.
#[derive(Debug, Default)]
pub(crate) struct Futex {
    pub(crate) word: AtomicU32,
    /// loom has no futex, so it gets the kernel's queue of sleepers spelled out.
    #[cfg(loom)]
    sleepers: (loom::sync::Mutex<()>, loom::sync::Condvar),
}

#[cfg(not(loom))]
impl Futex {
    /// Sleeps until woken, unless the word has changed from `expected`.
    pub(crate) fn wait(&self, expected: u32) {
        atomic_wait::wait(&self.word, expected);
    }

    pub(crate) fn wake_one(&self) {
        atomic_wait::wake_one(&self.word);
    }
}

#[cfg(loom)]
impl Futex {
    pub(crate) fn wait(&self, expected: u32) {
        let queue = self.sleepers.0.lock().unwrap();
        // Unlike a load, an exchange sees the latest value, as the kernel does.
        if self.word.compare_exchange(expected, expected, Relaxed, Relaxed).is_ok() {
            drop(self.sleepers.1.wait(queue).unwrap());
        }
    }

    pub(crate) fn wake_one(&self) {
        let _queue = self.sleepers.0.lock().unwrap();
        self.sleepers.1.notify_one();
    }
}

/// Tries `attempt` for about as long as going to sleep would take, and says whether it succeeded.
/// Under loom it gives up at once, so that the models reach the sleeping path.
pub(crate) fn spin(mut attempt: impl FnMut() -> bool) -> bool {
    let backoff = crossbeam::utils::Backoff::new();
    while cfg!(not(loom)) && !backoff.is_completed() {
        if attempt() {
            return true;
        }
        backoff.snooze();
    }
    false
}

/// An array whose leaves, of `LEAF` cells each, different threads may write at once.
#[derive(Debug)]
pub(crate) struct Cells<T, const LEAF: usize> {
    cells: Box<[UnsafeCell<T>]>,
    /// Each access to a leaf touches its witness, so that loom reports any two accesses that are not ordered.
    #[cfg(loom)]
    witnesses: Vec<loom::cell::UnsafeCell<()>>,
}

// SAFETY: every access is through an unsafe method whose caller rules out races.
unsafe impl<T: Send + Sync, const LEAF: usize> Sync for Cells<T, LEAF> {}

impl<T: Copy + Send + Sync, const LEAF: usize> Cells<T, LEAF> {
    pub(crate) fn new(leaves: usize, value: T) -> Self {
        let cells = Box::into_raw(super::collect::map_indices(leaves * LEAF, |_| value).into_boxed_slice());
        Self {
            // SAFETY: `UnsafeCell<T>` has the layout of `T`, and the box has just been given up.
            cells: unsafe { Box::from_raw(cells as *mut [UnsafeCell<T>]) },
            #[cfg(loom)]
            witnesses: (0..leaves).map(|_| loom::cell::UnsafeCell::new(())).collect(),
        }
    }

    /// Returns the address of a cell, for prefetching.
    #[inline]
    pub(crate) fn address(&self, cell: usize) -> *const T {
        self.cells.as_ptr().wrapping_add(cell).cast()
    }

    /// Borrows some cells to read them.
    ///
    /// # Safety
    /// No thread writes their leaves while the slice lives.
    #[inline]
    pub(crate) unsafe fn read(&self, cells: Range<usize>) -> &[T] {
        #[cfg(loom)]
        self.witnesses[cells.start / LEAF..cells.end.div_ceil(LEAF)].iter().for_each(|leaf| leaf.with(drop));
        let cells = &self.cells[cells];
        // SAFETY: the cells are in bounds, and the caller rules out writes.
        unsafe { std::slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
    }

    /// Borrows a whole leaf to write it.
    ///
    /// # Safety
    /// Nothing else reads or writes that leaf while the slice lives.
    #[inline]
    #[expect(clippy::mut_from_ref, reason = "the caller has the leaf to itself")]
    pub(crate) unsafe fn write(&self, leaf: usize) -> &mut [T] {
        #[cfg(loom)]
        self.witnesses[leaf].with_mut(drop);
        let cells = &self.cells[leaf * LEAF..][..LEAF];
        // SAFETY: the cells are in bounds and inside `UnsafeCell`s, and the caller has them to itself.
        unsafe { std::slice::from_raw_parts_mut(UnsafeCell::raw_get(cells.as_ptr()), LEAF) }
    }
}
