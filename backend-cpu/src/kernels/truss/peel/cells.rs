//! Numbers that the tasks of a round write through a shared reference. The end of each phase orders them.

use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64, Ordering::Relaxed};

macro_rules! cell {
    ($name:ident($atomic:ty): $number:ty) => {
        #[derive(Debug, Default)]
        pub(super) struct $name($atomic);

        impl $name {
            #[inline(always)]
            pub(super) fn get(&self) -> $number {
                self.0.load(Relaxed)
            }

            #[inline(always)]
            pub(super) fn set(&self, number: $number) {
                self.0.store(number, Relaxed);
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
    };
    ($name:ident($atomic:ty): $number:ty, with add) => {
        cell!($name($atomic): $number);

        impl $name {
            /// Returns what it was. Unless it is `shared` with other threads, that needs no locked instruction.
            #[inline(always)]
            pub(super) fn add(&self, step: $number, shared: bool) -> $number {
                if shared {
                    return self.0.fetch_add(step, Relaxed);
                }
                let before = self.get();
                self.set(before.wrapping_add(step));
                before
            }
        }
    };
}

cell!(Count(AtomicU32): u32, with add);
cell!(Sum(AtomicI64): i64, with add);
cell!(Word(AtomicU64): u64);

impl Count {
    #[inline(always)]
    pub(super) fn swap(&self, number: u32) -> u32 {
        self.0.swap(number, Relaxed)
    }
}
